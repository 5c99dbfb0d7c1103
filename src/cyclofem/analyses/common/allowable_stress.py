"""What a case says of its material's resistance to pitting."""

from dataclasses import dataclass

from cyclofem.analytic import fatigue
from cyclofem.analytic.fatigue import FatigueCurve, IsoCurve
from cyclofem.case.materials import is_like_steel, poisson_ratio
from cyclofem.case.method_tables import Life
from cyclofem.case.schema import Case
from cyclofem.case.steels import STEELS, SteelQuality
from cyclofem.errors import InputError
from cyclofem.models.load_check import harder_contacts
from cyclofem.models.names import kind_name
from cyclofem.models.result import Solution

METHODS = {"iso_6336": "ISO 6336-5", "gost": "GOST 21354-87", "endurance_limit": "the endurance limit"}
"""By their JSON keys. The first one for which a case has the data gives its allowed stress."""

CARRIED_OVER = (
    "The limits of ISO 6336-5 were measured on involute gears, and are carried over to this drive. The factors for "
    "lubricant, speed, roughness and size are taken as 1."
)


def fatigue_curves(case: Case) -> dict[str, FatigueCurve]:
    """The curve of each method that the case has the data for."""
    life = case.life or Life()
    curves: dict[str, FatigueCurve] = {}
    if life.steel:
        kind = STEELS[life.steel]
        bounds = fatigue.ISO_LEAST_FACTOR, kind.static_factor
        curves["iso_6336"] = IsoCurve(life.pitting_limit(life.steel), kind.base_cycles, bounds)
    if life.hardness_hb:
        curves["gost"] = fatigue.gost_curve(life.hardness_hb, life.surface_hardened)
    if life.tensile_strength:
        poisson = poisson_ratio(case.satellite.material)
        curves["endurance_limit"] = fatigue.endurance_curve(life.tensile_strength, poisson, life.surface_hardened)
    return curves


def steel_warnings(quality: SteelQuality, steel: str | None, table: str) -> list[str]:
    """A warning if the hardness is outside the range of the steel's grade."""
    if steel is None or quality.vickers is None:
        return []
    least, most = quality.hardness_range(steel)
    if least <= quality.vickers <= most:
        return []
    return [
        f"{table}: ISO 6336-5 gives the pitting limit of {steel} steel of grade {quality.grade or 'MQ'} only for "
        f"{least:g} to {most:g} HV, but this steel has {quality.vickers:.0f} HV. Check the hardness and the grade"
    ]


def material_warnings(case: Case, methods: list[str]) -> list[str]:
    """Where the material lies outside the range of the methods in use."""
    life = case.life or Life()
    found = steel_warnings(life, life.steel, "life") if "iso_6336" in methods else []
    if methods and not is_like_steel(case.satellite.material):
        found.append(
            "life: all the life methods are for steel, but satellite.material is not as stiff as steel. The life may "
            "not hold for this material"
        )
    has_case = life.surface_hardened or (life.steel and STEELS[life.steel].has_case)
    if "gost" in methods and (has_case or not 120 <= (life.hardness_hb or 0) <= 350):
        found.append(
            "life.hardness_hb: the GOST limit 2·HB + 70 is for normalised or tempered steel of 120 to 350 HB, and this "
            "steel is outside that range. For a surface-hardened steel, give life.steel instead"
        )
    if "endurance_limit" in methods and not 400 <= (life.tensile_strength or 0) <= 1800:
        found.append(
            "life.tensile_strength: the estimate of the endurance limit σ₋₁ is taken to hold from 400 to 1800 MPa, and "
            "this value is outside that range"
        )
    return found


def crank_speed(case: Case) -> float:
    """n in rpm."""
    if not case.load.speed:
        raise InputError(
            "load.speed: the value is missing or 0. Give the speed of the crank in rpm, which is needed to convert "
            "hours into load cycles"
        )
    return abs(case.load.speed)


@dataclass(frozen=True)
class AllowedStress:
    """σ_HP in MPa, which includes `safety_factor`, and where it comes from."""

    value: float
    safety_factor: float
    source: str
    warnings: tuple[str, ...] = ()


def allowed_stress(case: Case) -> AllowedStress | None:
    """The case's own figure, or σ_Hlim·Z_N/S_H with Z_N within the bounds of its method, or None."""
    if case.rating and case.rating.allowed_stress:
        return AllowedStress(case.rating.allowed_stress, 1.0, "rating.allowed_stress")
    if not (curves := fatigue_curves(case)):
        return None
    life = case.life or Life()
    method, curve = next(iter(curves.items()))
    warnings = material_warnings(case, [method])
    factor = curve.life_factor(60 * crank_speed(case) * life.hours, life.spectrum) if life.hours else 1.0
    source = f"σ_Hlim·Z_N/S_H = {curve.limit:.4g}·{factor:.3f}/{life.safety_factor:g} by {METHODS[method]}"
    source += ", carried over from involute gears" * (method == "iso_6336")
    return AllowedStress(curve.limit * factor / life.safety_factor, life.safety_factor, source, tuple(warnings))


def unrated_contacts(method: str, solution: Solution, limit: float) -> list[str]:
    """The published methods judge the teeth alone. A warning for each contact over theirs, and over a limit in MPa."""
    return [
        f"{method}: this judges the teeth alone, and the {kind_name(kind)}s press harder on the satellite. The "
        f"{solution.model} model gives {pressure:.4g} MPa there, and {solution.max_pin_pressure:.4g} MPa at the ring "
        "pins. Run `cyclofem life` to rate these contacts too"
        for kind, pressure in harder_contacts(solution).items()
        if pressure > limit
    ]
