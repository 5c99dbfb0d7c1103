"""The efficiency of the whole drive, with its loss by source, and a map over torque and speed.

Each loss is a torque at the crank against the carrier, so that its power is that torque times load.speed. The model
solves the sliding friction. The other two losses are added to it, and do not change the contact forces.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cyclofem.analyses.common.angles import scattered_angles
from cyclofem.analyses.common.series import solve_series
from cyclofem.analytic.bearing_friction import crank_bearing_lever, support_lever
from cyclofem.analytic.friction import efficiency
from cyclofem.arrays import Floats
from cyclofem.case.reading import change_case
from cyclofem.case.schema import Case
from cyclofem.models.registry import Model
from cyclofem.models.result import Solution
from cyclofem.parsing.units import RPM

_TORQUES = np.array([0.1, 0.2, 0.35, 0.6, 1.0])
_SPEEDS = np.array([0.1, 0.4, 0.7, 1.0])
_MAP_ANGLES = 3


@dataclass(frozen=True, eq=False)
class EfficiencyMap:
    """`efficiency` is [speed, torque], for `speeds` of the crank in rpm and `torques` in N·m.

    If the case has no speed, there is one row, with a speed of 0. Where the drive locks itself, the efficiency is 0.
    """

    speeds: Floats
    torques: Floats
    efficiency: Floats


@dataclass(frozen=True, eq=False)
class Efficiency:
    """`losses` are torques at the crank in N·m, by source, as means over the cycle.

    The sources are "pins", "output_pins", "crank_bearings", "crank_supports" and "no_load". `efficiency` is the
    driven power over the driving one. `input_torque` in N·m is that at the fast shaft. The powers are in W, and need
    load.speed. `input_power` is that at the fast shaft and `output_power` that at the slow one, whichever
    of them drives.
    """

    losses: dict[str, float]
    efficiency: float
    input_torque: float
    input_power: float | None
    output_power: float | None
    map: EfficiencyMap | None = None
    warnings: tuple[str, ...] = ()


def _input_per_crank(case: Case) -> float:
    """The input's turns against the held member, for one turn of a crank against the carrier."""
    return abs(case.total_ratio) / case.pins.count


def _no_load_loss(case: Case, speed: float) -> float:
    """In N·m at the crank, for its speed in rpm. A table keeps its first and last values beyond its ends."""
    given = (case.friction and case.friction.no_load_torque) or 0.0
    torque = np.interp(speed * _input_per_crank(case), *np.transpose(given)) if isinstance(given, tuple) else given
    return float(torque * _input_per_crank(case))


def _load_losses(case: Case, solutions: Sequence[Solution]) -> dict[str, float]:
    """The losses that grow with the load. A bearing's is M = μ·F·d/2."""
    kinds = ("pins", "output_pins") if case.output_pins else ("pins",)
    sliding = [each.friction.kinds for each in solutions if each.friction]
    losses = {kind: float(np.mean([each[kind].loss_torque for each in sliding])) for kind in kinds}
    in_satellites = [[satellite.bearing_forces for satellite in each.satellites] for each in solutions]
    losses["crank_bearings"] = _mean_sum(np.array(in_satellites)) * crank_bearing_lever(case) / 1e3
    if solutions[0].support_forces is not None:
        on_supports = np.array([each.support_forces for each in solutions])
        losses["crank_supports"] = _mean_sum(on_supports) * support_lever(case) / 1e3
    return losses


def _mean_sum(forces: Floats) -> float:
    return float(np.linalg.norm(forces, axis=-1).sum() / len(forces))


def drive_efficiency(case: Case, solutions: Sequence[Solution], chart: EfficiencyMap | None = None) -> Efficiency:
    """From the solutions of a cycle, in which the model has applied friction."""
    speed = abs(case.load.speed or 0)
    losses = _load_losses(case, solutions) | {"no_load": _no_load_loss(case, speed)}
    whole = sum(losses.values())
    useful = abs(case.load.torque) / case.pins.count
    at_crank = useful + whole if case.friction is None or case.friction.driver == "crank" else useful - whole
    locked = "friction.driver: with all its losses, the drive is self-locking. The output cannot turn the input unaided"
    return Efficiency(
        losses=losses,
        efficiency=efficiency(case, whole),
        input_torque=at_crank / _input_per_crank(case),
        input_power=at_crank * speed * RPM if speed else None,
        output_power=useful * speed * RPM if speed else None,
        map=chart,
        warnings=(*_warnings(case, speed), *[locked] * (at_crank <= 0)),
    )


def _warnings(case: Case, speed: float) -> list[str]:
    table = case.friction and case.friction.no_load_torque
    if not isinstance(table, tuple):
        return []
    if not speed:
        return ["friction.no_load_torque: the table needs load.speed, which is not given. The first row is used"]
    if table[0][0] <= (input_speed := speed * _input_per_crank(case)) <= table[-1][0]:
        return []
    return [
        f"friction.no_load_torque: the input turns at {input_speed:.4g} rpm, which is outside the table. The nearest "
        "row is used. Add a row for this speed"
    ]


def efficiency_map(case: Case, model: Model, cycle: Sequence[Solution]) -> EfficiencyMap:
    """Up to the case's torque and speed. A few angles are solved at each point, and scaled to the whole cycle."""
    speeds = abs(case.load.speed) * _SPEEDS if case.load.speed else np.zeros(1)
    points = [
        change_case(case, {"load.torque": share * case.load.torque, "load.speed": speed or None, "lubricant": None})
        for speed in speeds.tolist()
        for share in _TORQUES.tolist()
    ]
    jobs = [(point, angle) for point in points for angle in scattered_angles(case, _MAP_ANGLES)]
    solutions = solve_series(model, jobs, "efficiency against torque and speed")
    groups = [solutions[first : first + _MAP_ANGLES] for first in range(0, len(jobs), _MAP_ANGLES)]
    sampled = np.array([sum(_load_losses(case, group).values()) for group in groups])
    sampled *= sum(_load_losses(case, cycle).values()) / (sampled[-1] or 1)
    values = [
        efficiency(point, loss + _no_load_loss(case, point.load.speed or 0))
        for point, loss in zip(points, sampled.tolist(), strict=True)
    ]
    return EfficiencyMap(speeds, _TORQUES * abs(case.load.torque), np.maximum(values, 0).reshape(len(speeds), -1))
