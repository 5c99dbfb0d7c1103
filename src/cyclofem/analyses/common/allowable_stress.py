"""What a case says of its material's resistance to pitting."""

from dataclasses import dataclass

from cyclofem.analytic import fatigue
from cyclofem.analytic.fatigue import FatigueCurve
from cyclofem.case.materials import poisson_ratio
from cyclofem.case.method_tables import Life
from cyclofem.case.schema import Case
from cyclofem.errors import InputError
from cyclofem.models.load_check import harder_contacts
from cyclofem.models.names import kind_name
from cyclofem.models.result import Solution

METHODS = {"gost": "GOST 21354-87", "endurance_limit": "the endurance limit"}


def fatigue_curves(case: Case) -> dict[str, FatigueCurve]:
    """The curve of each method that the case has the data for."""
    life = case.life or Life()
    curves = {}
    if life.hardness_hb:
        curves["gost"] = fatigue.gost_curve(life.hardness_hb)
    if life.tensile_strength:
        curves["endurance_limit"] = fatigue.endurance_curve(
            life.tensile_strength, poisson_ratio(case.satellite.material)
        )
    return curves


def material_warnings(case: Case, methods: list[str]) -> list[str]:
    """Where the material lies outside the range of the methods in use."""
    life = case.life or Life()
    material = case.satellite.material
    found = []
    if material != "rigid" and not 190_000 <= material.youngs_modulus <= 220_000:
        found.append("life: both methods are for steel, and satellite.material is not as stiff as steel is")
    if "gost" in methods and (life.surface_hardened or not 120 <= (life.hardness_hb or 0) <= 350):
        found.append("life.hardness_hb: 2·HB + 70 is for normalised or tempered steel, of 120 to 350 HB")
    if "endurance_limit" in methods and not 400 <= (life.tensile_strength or 0) <= 1800:
        found.append("life.tensile_strength: the estimate of σ₋₁ is taken to hold from 400 to 1800 MPa")
    return found


def crank_speed(case: Case) -> float:
    """n in rpm."""
    if not case.load.speed:
        raise InputError("load.speed: missing or 0; the crank's speed turns hours into cycles")
    return abs(case.load.speed)


@dataclass(frozen=True)
class AllowedStress:
    """σ_HP in MPa, which includes `safety_factor`, and where it comes from."""

    value: float
    safety_factor: float
    source: str
    warnings: tuple[str, ...] = ()


def allowed_stress(case: Case) -> AllowedStress | None:
    """The case's own figure, or σ_Hlim·Z_N/S_H with Z_N bounded as in Sinitsyna (2020), or None."""
    if case.rating and case.rating.allowed_stress:
        return AllowedStress(case.rating.allowed_stress, 1.0, "rating.allowed_stress")
    if not (curves := fatigue_curves(case)):
        return None
    life = case.life or Life()
    method, curve = next(iter(curves.items()))
    warnings = material_warnings(case, [method])
    factor = 1.0
    if life.hours:
        least, most = fatigue.life_factor_bounds(life.surface_hardened)
        free = curve.life_factor(life.hours, crank_speed(case), fatigue.equivalence_factor(life.spectrum))
        factor = min(max(free, least), most)
    source = f"σ_Hlim·Z_N/S_H = {curve.limit:.4g}·{factor:.3f}/{life.safety_factor:g} by {METHODS[method]}"
    return AllowedStress(curve.limit * factor / life.safety_factor, life.safety_factor, source, tuple(warnings))


def unrated_contacts(method: str, solution: Solution, limit: float) -> list[str]:
    """The published methods judge the teeth alone. A warning for each contact over theirs, and over a limit in MPa."""
    return [
        f"{method}: this judges the teeth alone, and the {kind_name(kind)}s press harder on the satellite: "
        f"{pressure:.4g} MPa by the {solution.model} model, where the ring pins have {solution.max_pin_pressure:.4g}"
        for kind, pressure in harder_contacts(solution).items()
        if pressure > limit
    ]
