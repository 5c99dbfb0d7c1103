"""The teeth's wear over the running time: wear the profile, solve the cycle again, and go on."""

import math
from dataclasses import dataclass, field

import numpy as np

from cyclofem.analyses.common.allowable_stress import crank_speed
from cyclofem.analyses.common.angles import default_steps, even_angles, period, sampling_warnings, scattered_angles
from cyclofem.analyses.common.flank import loaded_side
from cyclofem.analyses.common.series import solve_series
from cyclofem.analyses.sweep.torsion import LOST_MOTION_TORQUE, at_rest, backlash_at
from cyclofem.analyses.wear.archard import PLACES
from cyclofem.analyses.wear.time_steps import Wearing, WornState
from cyclofem.arrays import Floats
from cyclofem.case.schema import Case
from cyclofem.errors import InputError, distinct
from cyclofem.geometry.profile import trochoid_curve
from cyclofem.geometry.worn_teeth import with_wear
from cyclofem.models.capabilities import capabilities_of, is_solid
from cyclofem.models.registry import Model
from cyclofem.parsing.arguments import check_whole
from cyclofem.result_base import Result

_USUAL_ANGLES = 180
_FEWEST_IN_TURN = 36
_BACKLASH_ANGLES = 6
_MOST_STEPS = 1000


@dataclass(frozen=True, eq=False)
class WearHistory(Result):
    """The drive at each of `hours`, from 0. Lengths are in mm, angles in rad and pressures in MPa.

    `depth` is [time, tooth, place]: the wear at the arc lengths `flank` from the tooth's valley, which are positive on
    the loaded flank. `volume` in mm³ is what one satellite has lost, and `backlash` and `lost_motion` are means
    over the crank angles. `coefficient` is in mm³/(N·m). `cycles` counts the cycles that were solved, each at
    `angles` crank angles.
    """

    case: Case
    model: str
    coefficient: float
    angles: int
    cycles: int
    hours: Floats
    flank: Floats = field(repr=False)
    depth: Floats = field(repr=False)
    volume: Floats = field(repr=False)
    backlash: Floats = field(repr=False)
    lost_motion: Floats = field(repr=False)
    transmission_error: Floats = field(repr=False)
    max_pin_pressure: Floats = field(repr=False)
    worn_case: Case = field(repr=False)
    warnings: tuple[str, ...] = ()

    @property
    def max_depth(self) -> Floats:
        """The deepest wear at each time."""
        return np.asarray(self.depth.max(axis=(1, 2)))


def check_wear_data(case: Case, model: Model, steps: int) -> tuple[float, float]:
    """The coefficient and the hours, or InputError before any work is spent."""
    check_whole("steps", steps, 1, _MOST_STEPS)
    capabilities = capabilities_of(model)
    if capabilities.leaves_out("gaps"):
        raise InputError(
            f"model: {model.name} ignores changes of the profile, so it cannot follow wear. Use reduced or rigid"
        )
    if capabilities.stand_in or is_solid(model):
        raise InputError(f"model: {model.name} is too slow for the many cycles that wear needs. Use reduced or rigid")
    if case.pins.sleeve:
        raise InputError(
            "pins.sleeve: sleeves roll on the teeth, and Archard's law gives no wear without sliding. The command "
            "`wear` is only for fixed pins"
        )
    coefficient = case.wear and case.wear.coefficient
    hours = case.wear and case.wear.hours
    missing = [
        "wear.coefficient: missing. Give Archard's coefficient in mm³/(N·m), in the case file or as --coefficient. It "
        "depends on the materials and the oil film, so cyclofem has no default"
    ] * (not coefficient) + ["wear.hours: missing. Give the running time in hours, in the case file or as --hours"] * (
        not hours
    )
    if not (coefficient and hours):
        raise InputError("\n".join(missing))
    crank_speed(case)
    return coefficient, hours


def wear_history(case: Case, model: Model, steps: int, angles: int | None) -> WearHistory:
    """Give the state after each of so many equal steps of time. The method may divide a step further."""
    coefficient, hours = check_wear_data(case, model, steps)
    crank_angles = even_angles(case, default_steps(case, _USUAL_ANGLES) if angles is None else angles)
    if len(crank_angles) < (fewest := math.ceil(_FEWEST_IN_TURN * min(period(case), 360) / 360)):
        raise InputError(
            f"angles: with only {angles} crank angles, the computed wear would be separate dents in the flank. Give at "
            f"least {fewest}"
        )
    wearing = Wearing(case, model, crank_angles, coefficient, hours)
    warnings = [_own_warnings(case, len(crank_angles), wearing.rate.volumes(wearing.state.solutions))]
    times = np.linspace(0, hours, steps + 1)
    depths = []
    rows = []
    for time in times:
        state = wearing.advance(time)
        depths.append(wearing.on_grid(state.wear))
        rows.append(_figures(case, model, state))
        warnings += [list(each.warnings) for each in state.solutions]
    if depths[-1].max() < 1e-6:
        warnings.append(
            [
                "wear.coefficient: the wear is under 1 nm, so the unit may be wrong. A number without a unit is in "
                'mm³/(N·m). For m²/N, write the unit, as in "1e-19 m2/N"'
            ]
        )
    flank, depth = _by_tooth(case, np.array(depths))
    volume = np.mean(depths, axis=1) * trochoid_curve(case).length * case.satellite.width
    backlash, lost_motion, error, pressure = np.transpose(rows)
    return WearHistory(
        case=case,
        model=model.name,
        coefficient=coefficient,
        angles=len(crank_angles),
        cycles=wearing.cycles,
        hours=times,
        flank=flank,
        depth=depth,
        volume=volume,
        backlash=backlash,
        lost_motion=lost_motion,
        transmission_error=error,
        max_pin_pressure=pressure,
        worn_case=with_wear(case, state.wear),
        warnings=distinct(warnings),
    )


def _figures(case: Case, model: Model, state: WornState) -> tuple[float, float, float, float]:
    """Backlash, lost motion, transmission error and peak pressure."""
    angles = scattered_angles(case, _BACKLASH_ANGLES)
    light = [with_wear(at_rest(case, sense * LOST_MOTION_TORQUE), state.wear) for sense in (1, -1)]
    solved = solve_series(model, [(each, angle) for each in light for angle in angles], "lost motion")
    forward, backward = np.reshape([each.ring_rotation for each in solved], (2, -1))
    return (
        float(backlash_at(state.case, angles).mean()),
        case.twist_ratio * float(np.mean(forward - backward)),
        case.twist_ratio * float(np.ptp([each.ring_rotation for each in state.solutions])),
        max(each.max_pin_pressure for each in state.solutions),
    )


def _by_tooth(case: Case, depths: Floats) -> tuple[Floats, Floats]:
    """The places of `flank_positions`, and the depths there."""
    pitch = trochoid_curve(case).length / case.teeth
    side = loaded_side(case)
    from_valley = np.arange(PLACES) - PLACES // 4
    valleys = PLACES * (np.arange(case.teeth) + (side < 0)) + PLACES // 2 * (case.side < 0)
    places = (valleys[:, None] + side * from_valley) % depths.shape[1]
    return pitch * from_valley / PLACES, np.maximum(depths[:, places], 0)


def _own_warnings(case: Case, angles: int, volumes: Floats) -> list[str]:
    found = sampling_warnings(case, angles, "angles")
    if (in_turn := angles * 360 / period(case)) < 120 and period(case) <= 360:
        found.append(
            f"angles: {in_turn:.0f} angles in a turn of the crank leave ripples in the computed wear, and these raise "
            f"the pressure. Use {default_steps(case, _USUAL_ANGLES)} angles"
        )
    by_satellite = volumes.sum(axis=(0, 2))
    if (excess := by_satellite.max() / by_satellite.mean() - 1) > 0.05:
        found.append(
            f"wear: all satellites are given the mean wear, but at the start satellite {np.argmax(by_satellite)} wears "
            f"{100 * excess:.0f} % faster than the mean"
        )
    if case.life and case.life.spectrum:
        found.append(
            "life.spectrum: the wear analysis ignores the load spectrum, and uses load.torque for the whole time"
        )
    return found
