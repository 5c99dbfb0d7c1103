"""The life of a drive: pitting of its teeth by up to three methods, its bearings, and what fails first."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from cyclofem.analyses.common.allowable_stress import METHODS, crank_speed, fatigue_curves, material_warnings
from cyclofem.analyses.common.series import solve_series
from cyclofem.analyses.life.bearing_groups import bearing_groups
from cyclofem.analyses.life.bearing_loads import bearing_forces, cycle_jobs
from cyclofem.analyses.life.bearings import BearingLife, BearingLives, bearing_lives, torque_levels
from cyclofem.analyses.life.hardening import CaseDepth, needed_case_depth
from cyclofem.analyses.life.verdict import PartLife, first_to_fail, rated_parts
from cyclofem.analyses.sweep.worst_angle import quick_stand_in
from cyclofem.analytic import fatigue
from cyclofem.analytic.bearing_rating import joint_life
from cyclofem.arrays import Floats
from cyclofem.case.method_tables import Life
from cyclofem.case.reading import change_case
from cyclofem.case.schema import Case
from cyclofem.errors import InputError, distinct
from cyclofem.models.capabilities import is_solid
from cyclofem.models.registry import Model
from cyclofem.models.result import Solution
from cyclofem.result_base import Result

_TORQUES = np.array([0.25, 0.35, 0.5, 0.7, 1.0, 1.25, 1.5])
_ANGLES = 13  # for each position of the cage
_SOLID_ANGLES = 7


@dataclass(frozen=True, eq=False)
class MethodLife:
    """One method: the life in h, σ_Hlim in MPa, N_HG, the Z_N that this life means, and the life at other torques."""

    hours: float
    stress_limit: float
    base_cycles: float
    life_factor: float
    hours_by_torque: Floats


@dataclass(frozen=True, eq=False)
class PittingLife(Result):
    """The teeth's life at `stress` in MPa, which comes from `model` or is "given". A method with no data is None.

    `torques` in N·m and `stresses` go with each method's `hours_by_torque`, and with `bearing_hours_by_torque`, which
    is an estimate for the bearing with the shortest life. `system_hours_by_torque` is the same for all bearings
    together. `parts` lists every part of the drive.
    """

    case: Case
    model: str
    stress: float
    equivalence_factor: float
    gost: MethodLife | None
    endurance_limit: MethodLife | None
    torques: Floats
    stresses: Floats
    warnings: tuple[str, ...]
    iso_6336: MethodLife | None = None
    case_depth: CaseDepth | None = None
    bearings: BearingLives | None = None
    bearing_hours_by_torque: Floats | None = field(default=None, repr=False)
    parts: tuple[PartLife, ...] = ()
    system_hours_by_torque: Floats | None = field(default=None, repr=False)

    @property
    def first_to_fail(self) -> PartLife | None:
        """A part that is overloaded statically, or else the rated part with the shortest life."""
        return first_to_fail(self.parts)


def check_life_data(case: Case, stress_given: bool = False) -> None:
    """Refuse a case that gives no life, before any work is spent."""
    groups = bearing_groups(case)
    can_rate = any(each.dynamic_rating for each in groups) and not stress_given
    is_wanted = case.life is not None or any(each.given_dynamic for each in groups)
    if not fatigue_curves(case) and not (can_rate and is_wanted):
        raise InputError(
            "life.steel, life.hardness_hb, life.tensile_strength: the life of the teeth needs life.steel (ISO 6336-5), "
            "life.hardness_hb (GOST method) or life.tensile_strength (endurance-limit method). Give at least one of "
            "them" + ". To rate only the bearings, add an empty table [life]" * can_rate
        )
    crank_speed(case)


def _at_share(case: Case, share: float) -> Case:
    """The film does not act on the loads, so the many solutions of a life leave it out."""
    return change_case(case, {"load.torque": share * case.load.torque, "lubricant": None})


def life_at_stress(case: Case, model: Model, stress: float) -> PittingLife:
    """From a given peak stress in MPa, which is taken to go as the root of the torque. The model solves the rest."""
    return _life(case, model, "given", stress, stress * np.sqrt(_TORQUES), None, [])


def life_of_solution(case: Case, model: Model, worst: Solution) -> PittingLife:
    """From the model's solution at the worst angle. Other torques are solved at that angle."""
    jobs = [(_at_share(case, share), worst.angle) for share in _TORQUES]
    series = solve_series(quick_stand_in(model), jobs, "stress against torque")
    stresses = np.array([each.max_pin_pressure for each in series])
    stresses *= worst.max_pin_pressure / stresses[_TORQUES == 1]
    return _life(case, model, worst.model, worst.max_pin_pressure, stresses, worst, series)


def _life(
    case: Case,
    model: Model,
    source: str,
    stress: float,
    stresses: Floats,
    worst: Solution | None,
    by_torque: Sequence[Solution],
) -> PittingLife:
    quick = quick_stand_in(model)
    angles = _SOLID_ANGLES if is_solid(quick) else _ANGLES
    cycles = {
        share: solve_series(quick, cycle_jobs(_at_share(case, share), angles), f"bearings at {share:.0%} of the torque")
        for share in sorted({*torque_levels(case), 1.0})
    }
    at_torque = [*cycles[1.0], *([worst] if worst else [])]
    bearings, bearing_warnings = bearing_lives(case, cycles)
    depth, depth_warnings = needed_case_depth(case, at_torque, stress)
    methods, method_warnings = _teeth(case, stress, stresses)
    own = distinct(each.warnings for each in reversed(at_torque))
    elsewhere = distinct(each.warnings for solutions in (by_torque, *cycles.values()) for each in solutions)
    further = [f"life, at other torques than the case's: {text}" for text in elsewhere if text not in own]
    return PittingLife(
        case=case,
        model=source,
        stress=stress,
        equivalence_factor=fatigue.equivalence_factor((case.life or Life()).spectrum),
        gost=methods.get("gost"),
        endurance_limit=methods.get("endurance_limit"),
        torques=_TORQUES * abs(case.load.torque),
        stresses=stresses,
        warnings=distinct([own, further, method_warnings, depth_warnings, bearing_warnings]),
        iso_6336=methods.get("iso_6336"),
        case_depth=depth,
        bearings=bearings,
        bearing_hours_by_torque=_bearing_hours_by_torque(case, bearings.shortest, by_torque) if bearings else None,
        parts=rated_parts(case, stress, at_torque, bearings),
        system_hours_by_torque=_system_hours_by_torque(case, bearings, by_torque) if bearings else None,
    )


def _bearing_hours_by_torque(case: Case, bearing: BearingLife, by_torque: Sequence[Solution]) -> Floats:
    """The load is taken to grow as the group's largest force at one angle does, or else as the torque."""
    group = next(each for each in bearing_groups(case) if each.key == bearing.group)
    forces = bearing_forces(group, by_torque) if by_torque else None
    load = _TORQUES if forces is None else np.abs(forces).max(axis=1)
    return np.asarray(bearing.hours * (load[_TORQUES == 1] / load) ** group.exponents.life)


def _system_hours_by_torque(case: Case, bearings: BearingLives, by_torque: Sequence[Solution]) -> Floats:
    slope_of = {group.key: group.exponents.weibull for group in bearing_groups(case)}
    slopes = np.array([slope_of[each.group] for each in bearings.each])
    hours = np.array([_bearing_hours_by_torque(case, each, by_torque) for each in bearings.each])
    return np.array([joint_life(at_torque, slopes) for at_torque in hours.T])


def _teeth(case: Case, stress: float, stresses: Floats) -> tuple[dict[str, MethodLife], list[str]]:
    life = case.life or Life()
    curves = fatigue_curves(case)
    per_hour = 60 * crank_speed(case)
    warnings = material_warnings(case, list(curves))
    if not curves:
        warnings.append(
            "life: the teeth are not rated. To rate them, give life.steel, life.hardness_hb or life.tensile_strength"
        )
    methods = {}
    for name, curve in curves.items():
        factor = life.safety_factor * stress / curve.limit
        hours = curve.cycles(life.safety_factor * np.append(stress, stresses), life.spectrum) / per_hour
        methods[name] = MethodLife(float(hours[0]), curve.limit, curve.base_cycles, factor, hours[1:])
        least, most = curve.bounds
        if not least <= factor <= most:
            under = "The stress is below the pitting limit, so the life may be unlimited"
            under += ". The hours shown are those of 10¹⁰ cycles, where the fatigue curve ends" * (name == "iso_6336")
            meaning = under if factor < least else "The stress is so high that the flank may yield at once"
            outside = f"the life factor Z_N = {factor:.2f} lies outside the method's range of {least:g} to {most:g}"
            warnings.append(f"life by {METHODS[name]}: {outside}. {meaning}")
    return methods, warnings
