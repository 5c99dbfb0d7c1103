"""One cylinder pressed on one meshed body, by the resolved model's mesher, contact solver and stress recovery."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cyclofem.analytic.contact_compliance import ContactCompliance
from cyclofem.analytic.friction import SlidingFriction
from cyclofem.analytic.stress import von_mises
from cyclofem.arrays import Bools, Floats, Ints, Vectors, to_xy
from cyclofem.case.materials import STEEL, Material, plane_compliance, plane_poisson_ratio
from cyclofem.fem.contact.coupling import ElasticBody
from cyclofem.fem.contact.law import SpringLaw
from cyclofem.fem.contact.nodal import NodalContact, NodalPatch
from cyclofem.fem.contact.solver import State, Structure, solve_contact
from cyclofem.fem.elasticity import Elasticity
from cyclofem.fem.flexibility import Flexibility
from cyclofem.fem.load_patterns import node_patterns
from cyclofem.fem.meshing import Mesh, triangulate
from cyclofem.fem.nodal_loads import NodalLoads
from cyclofem.fem.outline import Outline
from cyclofem.geometry.bodies import Body, DofMap
from cyclofem.geometry.kinematics import Connections, Kinematics
from cyclofem.geometry.links import Springs
from cyclofem.models.result import StressField

MODULUS, POISSON = 210_000.0, 0.3
"""Steel, as the closed forms take it. The solver takes its own steel, by the product's own table and formulas."""

RADIUS, WIDTH = 10.0, 20.0


@dataclass(frozen=True)
class Pressed:
    """The pressure in MPa at the patch's nodes `x`, and the half-width in mm that `resolved` would report.

    `middle` is the x of the load's centre in mm, and `skewness` that of its distribution along +x.
    """

    x: Floats
    pressure: Floats
    half_width: float
    middle: float
    skewness: float
    field: StressField


def with_middles(corners: Floats | Vectors, period: float = 0.0) -> Vectors:
    """Corner, middle, corner, middle, … of a closed loop."""
    return np.stack([corners, (corners + np.append(corners[1:], corners[0] + period)) / 2], axis=1).ravel()


def graded(step: float, fine: int, growth: float, end: float) -> Floats:
    """From 0: so many equal steps, then ever longer ones up to the end."""
    wider = fine * step + step * np.cumsum((1 + growth) ** np.arange(1, 200))
    return np.concatenate([step * np.arange(fine + 1), wider[wider < 0.8 * end], [end]])


def steel_field(body: Elasticity, displacement: Vectors, loaded: Bools) -> StressField:
    """The stress in plane strain, from a displacement for E′ = 1."""
    xx, yy, xy = body.stress(displacement, loaded).T
    stress, mesh = np.stack([xx, yy, POISSON * (xx + yy), xy], axis=1), body.mesh
    return StressField(to_xy(mesh.points), mesh.triangles, to_xy(displacement), stress, von_mises(stress), mesh.loops)


def press(
    mesh: Mesh,
    nodes: Ints,
    bases: Vectors,
    force: float,
    cylinder: Material = STEEL,
    friction: float = 0.0,
    support: Callable[[Floats], Floats] | None = None,
) -> Pressed:
    """A cylinder that touches a steel body at (0, 0) is pressed down, and its friction pulls the body along +x.

    The body stands on springs at the nodes nearest to two `bases`. `support` adds to the cylinder's indentation at
    an angle.
    """
    body, lever = Elasticity(mesh, plane_poisson_ratio(STEEL, "strain")), 1e4
    under = np.argmin(np.abs(mesh.points - bases[:, None]), axis=1)
    no_inertia = NodalLoads.of(np.zeros((2 * len(mesh.points), 2)))
    patterns = node_patterns(len(mesh.points), np.append(nodes, under))
    flexibility = Flexibility(body, NodalLoads.joined([patterns, no_inertia]))
    one, zeros = np.ones(1), np.zeros(2, int)
    compliance = plane_compliance(STEEL, "strain")
    own = plane_compliance(cylinder, "strain") * one, plane_poisson_ratio(cylinder, "strain") * one
    compliances = ContactCompliance(WIDTH, compliance, *own, RADIUS * one, 0 * one, 0 * one, 1.0, one, one)
    # The cylinder sits at the end of a long lever, which the torque turns.
    bodies = Body("block"), Body("lever", axis=1j * RADIUS + lever, dofs=("rz",)), Body("ground", dofs=())
    dof_map = DofMap(bodies, held=(), output=("lever", "rz"))
    contact = Connections(zeros[:1], zeros[:1] + 1, zeros[:1], zeros[:1], 1j * RADIUS * one, 0 * one)
    seats = mesh.points[under]
    anchors = Connections(zeros, zeros + 2, len(nodes) + np.arange(2), zeros, seats, 0 * seats.real)
    springs = Springs.radial(anchors, seats, 1e7)
    patch = NodalPatch(0, mesh.points[nodes], np.arange(len(nodes)))
    law = NodalContact([patch], contact, compliances, friction * one)
    if support:
        law.kernel += support(np.maximum(np.abs(patch.arc[:, None] - patch.arc) / RADIUS, 1e-9)) / WIDTH
    couple = -friction * RADIUS * dof_map.rotation[:1]
    sliding = SlidingFriction(friction * one, 0 * one, couple, 0 * one, 0 * one).take(law.contact, len(springs))
    connections = Connections.joined([contact.take(law.contact), springs.connections])
    structure = Structure(
        Kinematics(connections, dof_map, 0),
        {0: ElasticBody(flexibility.matrix, compliance / WIDTH)},
        SpringLaw(springs, springs.connections.site_a),
        dof_map.at_output(force * lever),
        sliding if friction else None,
    )
    unloaded = np.zeros(len(connections))
    solved = solve_contact(law, structure, State(np.zeros(len(dof_map)), unloaded, unloaded + 0j))
    loads, displacement = solved.force[: len(nodes)], flexibility.displacement(solved.pattern_loads[0]) / WIDTH
    middle, half_width = np.average(patch.points.real, weights=loads), patch.extent(loads)[1]
    skewness = np.average((2 * (patch.points.real - middle) / half_width) ** 3, weights=loads)
    return Pressed(
        patch.points.real,
        patch.pressure(loads, WIDTH),
        half_width,
        middle,
        skewness,
        steel_field(body, displacement, flexibility.loaded(solved.pattern_loads[0])),
    )


def press_block(
    force: float, step: float, fine: int, growth: float, cylinder: Material, friction: float = 0.0
) -> Pressed:
    """The body is a square of 80 mm whose top is y = 0, with so many fine elements to each side of the middle."""
    side = 80.0
    right = graded(step, fine, growth, side / 2)
    down, across = -1j * np.linspace(0, side, 9)[1:], np.linspace(-side / 2, side / 2, 9)[1:-1]
    corners = np.concatenate([right[::-1], -right[1:], down - side / 2, across - 1j * side, down[::-1] + side / 2])
    mesh = triangulate(
        Outline({"block": with_middles(np.roll(corners, fine + 1 - len(right)))}, "block", side / 8, growth)
    )
    bases = side * (np.array([-0.25, 0.25]) - 1j)
    return press(mesh, mesh.loops["block"][: 4 * fine + 1], bases, force, cylinder, friction)


def hertz_contact(force: float, bodies: int) -> tuple[float, float]:
    """Half-width in mm and peak pressure in MPa of the cylinder on a flat, where so many of the two are steel."""
    half_width = np.sqrt(4 * force / WIDTH * RADIUS * bodies * (1 - POISSON**2) / (np.pi * MODULUS))
    return half_width, 2 * force / (np.pi * WIDTH * half_width)
