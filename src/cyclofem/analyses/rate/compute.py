"""The contact stress by Zaytseva (2023), beside that of the models."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from cyclofem.analyses.common.allowable_stress import AllowedStress, allowed_stress, unrated_contacts
from cyclofem.analyses.common.torque_sharing import given_factor, has_beams, solves_sharing
from cyclofem.analyses.sweep.compute import Sweep
from cyclofem.analytic import rating
from cyclofem.case.materials import plane_compliance
from cyclofem.case.method_tables import Rating
from cyclofem.case.schema import Case
from cyclofem.errors import distinct
from cyclofem.models.omissions import without_omissions
from cyclofem.models.result import Solution
from cyclofem.result_base import Result

if TYPE_CHECKING:
    from cyclofem.analyses.face.compute import FaceLoad


@dataclass(frozen=True)
class RatedStress:
    """A stress in MPa before and after its load factor, and the strength over the latter, if the case has one."""

    nominal: float
    load_factor: float
    stress: float
    safety_factor: float | None


@dataclass(frozen=True, eq=False)
class StressRating(Result):
    """λ, ψ, Z_E in √MPa, Z_H, the factors of K_H by symbol, and the stresses by source.

    The sources are "formula", "formula_with_F_e" and the models. Where the formula sees an undercut, Z_H is None
    and its stresses are left out. `solved_satellite_factor` is the K_Hs of the last model's cycle, where the case has a
    cause for one. Each model's stress then takes only that part of K_Hs which its own solution does not hold. In the
    same way, `solved_face_factor` is the K_Hβ of the last model's cycle, where that model gives line loads.
    """

    case: Case
    shortening: float
    pin_ratio: float
    elasticity_factor: float
    zone_factor: float | None
    load_factors: dict[str, float]
    allowed: AllowedStress | None
    stresses: dict[str, RatedStress]
    warnings: tuple[str, ...]
    solved_satellite_factor: float | None = None
    solved_face_factor: float | None = None


def needs_face_factor(case: Case, cycle: Sweep) -> bool:
    """Whether K_Hβ is to come from the solid tooth, as neither the case nor the last model's cycle gives one."""
    return bool(case.face) and not (case.rating and case.rating.face_load_factor) and cycle.face_load_factor is None


def rate_stress(case: Case, solved: Sequence[tuple[Solution, Sweep]], across: "FaceLoad | None") -> StressRating:
    """Rate by the formula, and each model's solution at the worst angle of its cycle.

    `across` gives K_Hβ, unless the case or the last cycle does.
    """
    worst = [solution for solution, _ in solved]
    shared = {solution.model: cycle.satellite_load_factor for solution, cycle in solved if solves_sharing(case)}
    solved_factor = shared.get(worst[-1].model)
    solved_across = {solution.model: cycle.face_load_factor for solution, cycle in solved}
    face_factor = solved_across[worst[-1].model]
    pins = case.pins
    table = case.rating or Rating()
    allowed = allowed_stress(case)
    module = pins.circle_diameter / pins.count
    shortening = case.shortening
    pin_ratio = pins.diameter / module
    materials = case.contact_material("pins")[1], case.satellite.material
    compliance = sum(plane_compliance(each, case.analysis.plane) for each in materials)
    elasticity = rating.elasticity_factor(compliance)
    zone = float(rating.zone_factor(shortening, pin_ratio, case.teeth, case.side))
    factors = {
        "K_A": table.application_factor,
        "K_Hv": table.dynamic_factor,
        "K_Halpha": table.pin_load_factor,
        "K_Hbeta": table.face_load_factor or face_factor or (across.load_factor if across else 1.0),
        "K_Hs": given_factor(case) or solved_factor or 1.0,
    }
    whole = math.prod(factors.values())

    def rated(nominal: float, model: str = "") -> RatedStress:
        factor = whole / min(shared.get(model, 1.0), factors["K_Hs"])
        if held := solved_across.get(model):
            factor /= min(held, factors["K_Hbeta"])
        stress = nominal * math.sqrt(factor)
        return RatedStress(nominal, factor, stress, allowed.value * allowed.safety_factor / stress if allowed else None)

    stresses = {}
    warnings = _range_warnings(case, shortening, pin_ratio)
    if math.isnan(zone):
        warnings.append(
            "rate: the formula for Z_H finds an undercut in this drive, so it gives no stress. Use the stresses of the "
            "models"
        )
    else:
        torque = 1e3 * abs(case.ring_torque)
        size = (pins.circle_diameter, case.satellite.width * case.satellite.count)
        forces = {
            "formula": 2 * torque * case.teeth / pins.count / pins.circle_diameter,
            "formula_with_F_e": torque / (case.drive.eccentricity * pins.count),
        }
        for name, force in forces.items():
            stresses[name] = rated(rating.contact_stress(elasticity * zone, force, *size, pins.count, case.teeth))
    stresses |= {each.model: rated(each.max_pin_pressure, each.model) for each in worst}
    warnings += _sharing_warnings(case, solved_factor)
    if face_factor and face_factor > factors["K_Hbeta"] + 0.005:
        warnings.append(
            f"rating.face_load_factor: {factors['K_Hbeta']:g} is below the solved K_Hβ of {face_factor:.3f}, so the "
            "stresses of the formulas and the plane models are too low. Remove the key to use the solved factor"
        )
    if factors["K_Halpha"] > 1 and any(value for _, value in case.errors):
        warnings.append(
            "rating.pin_load_factor: the models already include the effect of [errors], so this factor counts that "
            "effect twice in their stresses"
        )
    if factors["K_Halpha"] > max(pins.count / 4, 1):
        warnings.append(
            "rating.pin_load_factor: the value is over z_p/4. At z_p/4, one pin already carries the whole load, so "
            "check the value"
        )
    last_factor = stresses[worst[-1].model].load_factor
    warnings += unrated_contacts("rate", worst[-1], allowed.value / math.sqrt(last_factor)) if allowed else ()
    warnings += allowed.warnings if allowed else ()
    warnings += across.warnings if across else ()
    # K_Hβ stands for the face, and the models that are only shown beside the chosen one are known to be simpler.
    beside = (without_omissions(each.warnings, "openings") for each in worst[:-1])
    notes = without_omissions(distinct([*beside, worst[-1].warnings, warnings]), "face")
    zone_factor = None if math.isnan(zone) else zone
    return StressRating(
        case,
        shortening,
        pin_ratio,
        elasticity,
        zone_factor,
        factors,
        allowed,
        stresses,
        notes,
        solved_factor,
        face_factor,
    )


def _sharing_warnings(case: Case, solved: float | None) -> list[str]:
    given = given_factor(case)
    if solved is None:
        return []
    if given and solved > given + 0.005:
        return [
            f"rating.satellite_load_factor: {given:g} is below the solved K_Hs of {solved:.3f}, so the stresses of the "
            'formulas are too low. Set the key to "solved" to use the solved factor'
        ]
    if not given and not has_beams(case):
        return [
            f"rating.satellite_load_factor: the solved K_Hs of {solved:.3f} includes no bending of the shafts, because "
            "this case leaves them rigid. Add [crankshaft], or give the factor as a number"
        ]
    return []


def _range_warnings(case: Case, shortening: float, pin_ratio: float) -> list[str]:
    found = [
        f"rate: {name} = {value:.3g} lies outside the formula's range of {least:g} to {most:g}. Prefer the stresses of "
        "the models"
        for name, value, (least, most) in (
            ("λ", shortening, rating.SHORTENING_RANGE),
            ("ψ", pin_ratio, rating.PIN_RATIO_RANGE),
        )
        if not least <= round(value, 9) <= most
    ]
    if case.teeth < rating.FEWEST_TEETH:
        found.append(
            f"rate: the formula is for {rating.FEWEST_TEETH} teeth or more, but this drive has {case.teeth}. Prefer "
            "the stresses of the models"
        )
    return found
