"""From a model's flat arrays to a Solution, with the balance of forces checked on the way."""

from dataclasses import dataclass

import numpy as np

from cyclofem.analytic import hertz
from cyclofem.analytic.contact_compliance import Supports
from cyclofem.analytic.friction import Drag, efficiency
from cyclofem.analytic.loads import load_vector
from cyclofem.arrays import Floats, Vectors, to_xy
from cyclofem.geometry.assembly import Assembly, Kind, Touch
from cyclofem.models.result import ContactLoads, FrictionLoss, MeshSize, SatelliteSolution, Sliding, Solution
from cyclofem.parsing.units import ARCMIN, RPM


@dataclass(frozen=True, eq=False)
class Outcome:
    """`force` holds the contacts, then the springs; the other arrays hold the contacts.

    `geometry_pose` is the pose at which the model measures directions and levers. `compliance` is in
    rad/(N·mm). `drag` has a row for each contact. `pressed` is the sum of a contact's normal forces, where they
    fan out and so exceed their resultant.
    """

    force: Floats
    touch: Touch
    pressure: Floats
    half_width: Floats
    ring_rotation: float
    geometry_pose: Floats
    compliance: float
    energy: float | None
    penetration: float
    drag: Drag | None = None
    pressed: Floats | None = None


def hertz_stress(force: Floats, touch: Touch, supports: Supports) -> tuple[Floats, Floats]:
    """The contacts' peak pressure in MPa and half-width in mm; `force` may end with the springs'."""
    state = force[: len(touch.t)] / supports.width, touch.curvature, supports.pair
    return hertz.peak_pressure(*state), hertz.half_width(*state)


def to_solution(
    model: str, assembly: Assembly, outcome: Outcome, warnings: list[str], mesh: MeshSize | None = None
) -> Solution:
    """Sort the outcome by satellite and kind."""
    contacts, linkage, touch, force = assembly.contacts, assembly.linkage, outcome.touch, outcome.force
    direction: Vectors = np.concatenate([touch.direction, assembly.springs.direction])
    closing = linkage.closing(outcome.geometry_pose, direction)
    carried, unbalanced = closing * force[:, None], -load_vector(assembly)
    columns = [
        force,
        outcome.pressure,
        outcome.half_width,
        *map(to_xy, (touch.point, touch.direction, linkage.centres(outcome.geometry_pose))),
        contacts.radius,
        touch.curvature,
    ]
    loss = None
    if outcome.drag is not None:
        count = len(contacts.kind)
        drag, pressed = outcome.drag, force[:count] if outcome.pressed is None else outcome.pressed
        friction = drag.coefficient * force[:count]
        carried[:count] += contacts.linkage.closing(outcome.geometry_pose, 1j * friction * touch.direction)
        carried[:count] += drag.couple * pressed[:, None]
        unbalanced[-1] += drag.feedback @ pressed
        columns += [friction, drag.slip]
        loss = _friction_loss(assembly, drag, pressed)
        if loss.efficiency <= 0:
            warnings = [*warnings, "friction.driver: the drive locks itself; the output cannot turn the crank unaided"]
    residual = carried.sum(axis=0) + unbalanced
    on_satellites = residual[:-1].reshape(-1, 3)
    boundary = np.concatenate([contacts.boundary, assembly.springs.boundary])
    satellites = []
    for j, disc in enumerate(assembly.discs):
        own = linkage.satellite == j
        groups = (np.flatnonzero(own[: len(contacts.kind)] & (contacts.kind == kind)) for kind in Kind)
        pins, output_pins, rollers = (ContactLoads(*(column[rows] for column in columns)) for rows in groups)
        bearings = to_xy((boundary == np.array(disc.bearings)[:, None]) @ (own * force * direction))
        torque = float(carried[own, -1].sum()) / 1e3
        satellites.append(SatelliteSolution(pins, output_pins, rollers, bearings, torque))
    return Solution(
        model=model,
        angle=assembly.angle,
        ring_rotation=float(outcome.ring_rotation),
        satellites=tuple(satellites),
        torsional_stiffness=ARCMIN / (1e3 * outcome.compliance * assembly.case.twist_ratio**2),
        stored_energy=None if outcome.energy is None else float(outcome.energy),
        force_residual=float(np.hypot(on_satellites[:, 0], on_satellites[:, 1]).max()),
        moment_residual=float(max(np.abs(on_satellites[:, 2]).max(), abs(residual[-1]))),
        max_penetration=max(float(outcome.penetration), 0.0) + 0.0,
        mesh=mesh,
        warnings=tuple(warnings),
        friction=loss,
    )


def _friction_loss(assembly: Assembly, drag: Drag, pressed: Floats) -> FrictionLoss:
    case, kinds, work = assembly.case, {}, drag.coefficient * drag.slip * pressed / 1e3
    for kind in Kind:
        loaded = (assembly.contacts.kind == kind) & (pressed > 0)
        kinds[kind.name.lower()] = Sliding(float(np.abs(drag.slip[loaded]).max(initial=0)), float(work[loaded].sum()))
    speed = None if case.load.speed is None else abs(case.load.speed) * RPM
    return FrictionLoss(kinds, efficiency(case, float(work.sum())), speed)
