"""The life to pitting, by both methods of Medovshchikov and Sinitsyna (2025)."""

from dataclasses import dataclass

import numpy as np

from cyclofem.analyses.common.allowable_stress import (
    METHODS,
    crank_speed,
    fatigue_curves,
    material_warnings,
    unrated_contacts,
)
from cyclofem.analyses.common.series import solve_series
from cyclofem.analyses.sweep.worst_angle import quick_stand_in
from cyclofem.analytic import fatigue
from cyclofem.arrays import Floats
from cyclofem.case.method_tables import Life
from cyclofem.case.reading import change_case
from cyclofem.case.schema import Case
from cyclofem.errors import InputError, distinct
from cyclofem.models.registry import Model
from cyclofem.models.result import Solution

_TORQUES = np.array([0.25, 0.35, 0.5, 0.7, 1.0, 1.25, 1.5])


@dataclass(frozen=True, eq=False)
class MethodLife:
    """One method: the life in h, σ_Hlim in MPa, N_HG, the Z_N that this life means, and the life at other torques."""

    hours: float
    stress_limit: float
    base_cycles: float
    life_factor: float
    hours_by_torque: Floats


@dataclass(frozen=True, eq=False)
class PittingLife:
    """The life at `stress` in MPa, which comes from `model` or is "given". A method with no data is None.

    `torques` in N·m and `stresses` go with each method's `hours_by_torque`.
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


def check_life_data(case: Case) -> None:
    """Refuse a case that gives no life, before any work is spent."""
    if not fatigue_curves(case):
        raise InputError(
            "life.hardness_hb, life.tensile_strength: life needs the first (GOST method) or the second "
            "(endurance-limit method); give at least one"
        )
    crank_speed(case)


def life_at_stress(case: Case, stress: float) -> PittingLife:
    """From a given peak stress in MPa, which is taken to go as the root of the torque."""
    return _life(case, "given", stress, stress * np.sqrt(_TORQUES), ())


def life_of_solution(case: Case, model: Model, worst: Solution) -> PittingLife:
    """From the model's solution at the worst angle. Other torques are solved at that angle."""
    jobs = [(change_case(case, {"load.torque": share * case.load.torque}), worst.angle) for share in _TORQUES]
    series = solve_series(quick_stand_in(model), jobs, "stress against torque")
    stresses = np.array([each.max_pin_pressure for each in series])
    stresses *= worst.max_pin_pressure / stresses[_TORQUES == 1]
    own = distinct([worst.warnings, series[int(np.argmax(_TORQUES == 1))].warnings])
    others = [text for each in series for text in each.warnings if text not in own]
    further = [f"life, at other torques than the case's: {text}" for text in others]
    limit = min(curve.limit for curve in fatigue_curves(case).values()) / (case.life or Life()).safety_factor
    warnings = distinct([own, unrated_contacts("life", worst, limit), further])
    return _life(case, worst.model, worst.max_pin_pressure, stresses, warnings)


def _life(case: Case, model: str, stress: float, stresses: Floats, inherited: tuple[str, ...]) -> PittingLife:
    life = case.life or Life()
    curves = fatigue_curves(case)
    speed = crank_speed(case)
    equivalence = fatigue.equivalence_factor(life.spectrum)
    least, most = fatigue.life_factor_bounds(life.surface_hardened)
    warnings = material_warnings(case, list(curves))
    methods = {}
    for name, curve in curves.items():
        factor = life.safety_factor * stress / curve.limit
        hours, others = (curve.hours(life.safety_factor * each, speed, equivalence) for each in (stress, stresses))
        methods[name] = MethodLife(float(hours), curve.limit, curve.base_cycles, factor, np.asarray(others))
        if not least <= factor <= most:
            meaning = (
                "the stress is under the limit, and the life may be unlimited"
                if factor < least
                else "the flank may yield at once"
            )
            warnings.append(
                f"life by {METHODS[name]}: Z_N = {factor:.2f} lies outside {least:g} to {most:g}; {meaning}"
            )
    torques = _TORQUES * abs(case.load.torque)
    gost, endurance = (methods.get(name) for name in METHODS)
    return PittingLife(case, model, stress, equivalence, gost, endurance, torques, stresses, (*inherited, *warnings))
