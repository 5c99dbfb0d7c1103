"""From a model's flat arrays to a Solution, with the balance of forces checked on the way."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cyclofem.analytic import hertz
from cyclofem.analytic.contact_compliance import ContactCompliance
from cyclofem.analytic.friction import SlidingFriction, efficiency
from cyclofem.analytic.loads import load_vector
from cyclofem.arrays import Floats, Vectors, to_xy
from cyclofem.geometry.assembly import Assembly
from cyclofem.geometry.bodies import RING
from cyclofem.geometry.links import ContactGeometry, Kind, SpringPart
from cyclofem.models.result import (
    ContactLoads,
    FrictionLoss,
    HousingSolution,
    MeshSize,
    SatelliteSolution,
    Sliding,
    Solution,
)
from cyclofem.parsing.units import ARCMIN, RPM


@dataclass(frozen=True, eq=False)
class RawSolution:
    """A model's answer as flat arrays. `force` has one entry for each link, and the other arrays one for each contact.

    The springs of the modes in `SpringLinks` may follow in `force`, and are not read.

    Attributes:
        geometry_dofs: The χ at which the model measures directions and levers.
        compliance: The tangent of the ring's rotation to its torque, in rad/(N·mm).
        pressed: The sum of a contact's normal forces, where they fan out and so exceed their resultant.
        body_deflection: How far an elastic body has moved each cylinder that it carries, in mm.
        shares: The shares of `compliance` by part.
    """

    force: Floats
    geometry: ContactGeometry
    pressure: Floats
    half_width: Floats
    ring_rotation: float
    geometry_dofs: Floats
    compliance: float
    energy: float | None
    penetration: float
    friction: SlidingFriction | None = None
    pressed: Floats | None = None
    body_deflection: Vectors | complex = 0j
    shares: dict[str, float] | None = None
    housing: HousingSolution | None = None


def hertz_stress(force: Floats, geometry: ContactGeometry, compliances: ContactCompliance) -> tuple[Floats, Floats]:
    """The contacts' peak pressure in MPa and half-width in mm; `force` may end with the springs'."""
    state = force[: len(geometry.t)] / compliances.width, geometry.curvature, compliances.pair
    return hertz.peak_pressure(*state) * compliances.concentration, hertz.half_width(*state)


def to_solution(
    model: str, assembly: Assembly, raw: RawSolution, warnings: list[str], mesh: MeshSize | None = None
) -> Solution:
    """Sort the answer by satellite and kind."""
    contacts = assembly.contacts
    geometry = raw.geometry
    kinematics = assembly.kinematics
    force = raw.force[: len(kinematics.connections)]
    dof_map = assembly.dof_map
    count = len(contacts)
    direction = assembly.directions(geometry)
    rigid_centres = kinematics.centres(raw.geometry_dofs)
    jacobian, sliding = kinematics.jacobians(raw.geometry_dofs, direction, rigid_centres)
    loads = jacobian * force[:, None]
    unbalanced = -load_vector(assembly)
    centres = rigid_centres[:count] + raw.body_deflection
    vectors = map(to_xy, (geometry.point, geometry.direction, centres))
    columns = [
        force[:count].copy(),
        raw.pressure,
        raw.half_width,
        *vectors,
        contacts.radius.copy(),
        geometry.curvature.copy(),
    ]
    loss = None
    if (friction := raw.friction) is not None:
        pressed = force[:count] if raw.pressed is None else raw.pressed
        tangential = friction.coefficient * force[:count]
        loads[:count] += sliding[:count] * tangential[:, None] + friction.couple * pressed[:, None]
        unbalanced[dof_map.output] += friction.feedback @ pressed
        columns += [tangential, friction.slip]
        loss = _friction_loss(assembly, friction, pressed)
        if loss.efficiency <= 0:
            warnings = [
                *warnings,
                "friction.driver: the drive is self-locking. The output cannot turn the crank unaided",
            ]
    residual = loads.sum(axis=0) + unbalanced
    # The contacts stand in order of satellite, and then of kind.
    starts = np.searchsorted(len(Kind) * contacts.satellite + contacts.kind, range(len(Kind) * len(assembly.discs) + 1))
    satellites = []
    for j, disc in enumerate(assembly.discs):
        own = kinematics.connections.body_a == j
        groups = (slice(*ends) for ends in pairwise(starts[len(Kind) * j :][: len(Kind) + 1]))
        pins, output_pins, rollers = (ContactLoads(*(column[rows] for column in columns)) for rows in groups)
        on_bearing = kinematics.connections.site_a == np.array(disc.bearings)[:, None]
        bearings = to_xy(on_bearing @ (own * force * direction))
        torque = float(loads[own, dof_map[RING, "rz"]].sum()) / 1e3
        satellites.append(SatelliteSolution(pins, output_pins, rollers, bearings, torque))
    return Solution(
        model=model,
        angle=assembly.angle,
        ring_rotation=float(raw.ring_rotation),
        satellites=tuple(satellites),
        torsional_stiffness=ARCMIN / (1e3 * raw.compliance * assembly.case.twist_ratio**2),
        stored_energy=None if raw.energy is None else float(raw.energy),
        force_residual=float(np.abs(dof_map.translation @ residual).max()),
        moment_residual=float(np.hypot(dof_map.rotation @ residual, np.abs(dof_map.tilt @ residual)).max()),
        max_penetration=max(float(raw.penetration), 0.0) + 0.0,
        mesh=mesh,
        warnings=tuple(warnings),
        friction=loss,
        compliance_shares=raw.shares,
        housing=raw.housing,
        support_forces=_support_forces(assembly, force[count:]),
        spur_forces=_spur_forces(assembly, force[count:]),
    )


def _support_forces(assembly: Assembly, spring_force: Floats) -> Floats | None:
    """A spring's force is that on the seat, so the crank takes the opposite one."""
    own = spring_force[assembly.springs.part == SpringPart.SUPPORT]
    return -own.reshape(-1, 2, 2) if len(own) else None


def _spur_forces(assembly: Assembly, spring_force: Floats) -> Floats | None:
    own = spring_force[assembly.springs.part == SpringPart.SPUR_MESH]
    return own[::2] - own[1::2] if len(own) else None


def _friction_loss(assembly: Assembly, friction: SlidingFriction, pressed: Floats) -> FrictionLoss:
    case = assembly.case
    kinds = {}
    work = friction.loss * pressed / 1e3
    for kind in Kind:
        loaded = (assembly.contacts.kind == kind) & (pressed > 0)
        kinds[kind.name.lower()] = Sliding(
            float(np.abs(friction.slip[loaded]).max(initial=0)), float(work[loaded].sum())
        )
    speed = None if case.load.speed is None else abs(case.load.speed) * RPM
    return FrictionLoss(kinds, efficiency(case, float(work.sum())), speed)
