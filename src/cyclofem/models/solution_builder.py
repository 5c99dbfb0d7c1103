"""From a model's flat arrays to a Solution, with the balance of forces checked on the way."""

from dataclasses import dataclass

import numpy as np

from cyclofem.analytic import hertz
from cyclofem.analytic.contact_compliance import ContactCompliance
from cyclofem.analytic.friction import SlidingFriction, efficiency
from cyclofem.analytic.loads import load_vector
from cyclofem.arrays import Floats, Vectors, to_xy
from cyclofem.geometry.assembly import Assembly, ContactGeometry, Kind
from cyclofem.models.result import ContactLoads, FrictionLoss, MeshSize, SatelliteSolution, Sliding, Solution
from cyclofem.parsing.units import ARCMIN, RPM


@dataclass(frozen=True, eq=False)
class RawSolution:
    """`force` holds the contacts, then the springs; the other arrays hold the contacts.

    `geometry_dofs` is the pose at which the model measures directions and levers. `compliance` is in
    rad/(N·mm). `friction` has a row for each contact. `pressed` is the sum of a contact's normal forces, where they
    fan out and so exceed their resultant.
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


def hertz_stress(force: Floats, geometry: ContactGeometry, compliances: ContactCompliance) -> tuple[Floats, Floats]:
    """The contacts' peak pressure in MPa and half-width in mm; `force` may end with the springs'."""
    state = force[: len(geometry.t)] / compliances.width, geometry.curvature, compliances.pair
    return hertz.peak_pressure(*state), hertz.half_width(*state)


def to_solution(
    model: str, assembly: Assembly, raw: RawSolution, warnings: list[str], mesh: MeshSize | None = None
) -> Solution:
    """Sort the outcome by satellite and kind."""
    contacts, connections, geometry, force = assembly.contacts, assembly.connections, raw.geometry, raw.force
    direction: Vectors = np.concatenate([geometry.direction, assembly.springs.direction])
    closing = connections.closing(raw.geometry_dofs, direction)
    loads, unbalanced = closing * force[:, None], -load_vector(assembly)
    columns = [
        force,
        raw.pressure,
        raw.half_width,
        *map(to_xy, (geometry.point, geometry.direction, connections.centres(raw.geometry_dofs))),
        contacts.radius,
        geometry.curvature,
    ]
    loss = None
    if raw.friction is not None:
        count = len(contacts.kind)
        friction, pressed = raw.friction, force[:count] if raw.pressed is None else raw.pressed
        tangential = friction.coefficient * force[:count]
        loads[:count] += contacts.connections.closing(raw.geometry_dofs, 1j * tangential * geometry.direction)
        loads[:count] += friction.couple * pressed[:, None]
        unbalanced[-1] += friction.feedback @ pressed
        columns += [tangential, friction.slip]
        loss = _friction_loss(assembly, friction, pressed)
        if loss.efficiency <= 0:
            warnings = [*warnings, "friction.driver: the drive locks itself; the output cannot turn the crank unaided"]
    residual = loads.sum(axis=0) + unbalanced
    on_satellites = residual[:-1].reshape(-1, 3)
    boundary = np.concatenate([contacts.boundary, assembly.springs.boundary])
    satellites = []
    for j, disc in enumerate(assembly.discs):
        own = connections.satellite == j
        groups = (np.flatnonzero(own[: len(contacts.kind)] & (contacts.kind == kind)) for kind in Kind)
        pins, output_pins, rollers = (ContactLoads(*(column[rows] for column in columns)) for rows in groups)
        bearings = to_xy((boundary == np.array(disc.bearings)[:, None]) @ (own * force * direction))
        torque = float(loads[own, -1].sum()) / 1e3
        satellites.append(SatelliteSolution(pins, output_pins, rollers, bearings, torque))
    return Solution(
        model=model,
        angle=assembly.angle,
        ring_rotation=float(raw.ring_rotation),
        satellites=tuple(satellites),
        torsional_stiffness=ARCMIN / (1e3 * raw.compliance * assembly.case.twist_ratio**2),
        stored_energy=None if raw.energy is None else float(raw.energy),
        force_residual=float(np.hypot(on_satellites[:, 0], on_satellites[:, 1]).max()),
        moment_residual=float(max(np.abs(on_satellites[:, 2]).max(), abs(residual[-1]))),
        max_penetration=max(float(raw.penetration), 0.0) + 0.0,
        mesh=mesh,
        warnings=tuple(warnings),
        friction=loss,
    )


def _friction_loss(assembly: Assembly, friction: SlidingFriction, pressed: Floats) -> FrictionLoss:
    case, kinds, work = assembly.case, {}, friction.coefficient * friction.slip * pressed / 1e3
    for kind in Kind:
        loaded = (assembly.contacts.kind == kind) & (pressed > 0)
        kinds[kind.name.lower()] = Sliding(
            float(np.abs(friction.slip[loaded]).max(initial=0)), float(work[loaded].sum())
        )
    speed = None if case.load.speed is None else abs(case.load.speed) * RPM
    return FrictionLoss(kinds, efficiency(case, float(work.sum())), speed)
