"""The warnings about what a Monte Carlo run assumes or leaves out."""

from collections.abc import Iterator

from cyclofem.case.method_tables import Tolerances
from cyclofem.case.schema import Case
from cyclofem.models.result import Solution


def _has_rigid_supports(case: Case, nominal: Solution) -> bool:
    """Whether the ring pins were solved with no elastic housing, spring or beam behind them."""
    pins = case.pins
    springs = pins.seat_stiffness, pins.housing_stiffness, pins.bending_stiffness
    return not (nominal.housing or pins.supports or any(springs))


def supports_note(case: Case, nominal: Solution) -> str:
    """Every result has this note, so it is no warning. Its advice names only what this drive can have."""
    fact = "The survival depends strongly on the stiffness of the ring pins' supports."
    if not _has_rigid_supports(case, nominal):
        return f"{fact} Check that [housing], pins.supports or pins.seat_stiffness describes your drive."
    if case.housing:
        advice = "Use the reduced model, which includes [housing]"
    elif case.drive.trochoid == "hypo" or case.pins.sleeve:
        advice = "Give pins.seat_stiffness in N/mm"
    else:
        advice = (
            "Give pins.seat_stiffness in N/mm, or add [housing] with its outer_diameter and use the reduced model "
            "with a few hundred samples"
        )
    return (
        f"{fact} This run takes them as rigid. Elastic supports even out the errors, so the real survival is usually "
        f"higher. {advice}."
    )


def grade_warnings(case: Case, other_grades: bool) -> Iterator[str]:
    """A warning if the paper's tolerances are used on a drive of another size."""
    table = case.tolerances or Tolerances()
    all_given = table.pin_diameter and table.seat_diameter and table.position
    uses_grade = other_grades or (table.grade and not all_given)
    if uses_grade and not 2 / 3 < case.pins.circle_diameter / 240 < 3 / 2:
        yield (
            "tolerances.grade: the grades are for a pin circle of 240 mm, and are not scaled to this drive's "
            f"{case.pins.circle_diameter:g} mm. Give pin_diameter, seat_diameter and position in [tolerances]"
        )


def load_factor_warnings(case: Case, solid: bool) -> Iterator[str]:
    """A warning if the case has load factors. The model `solid` solves the load across the face itself."""
    factors = [value for key, value in case.rating or () if key.endswith("_factor") and isinstance(value, float)]
    given = max(factors, default=1) > 1
    if solid and given:
        yield "reliability: the samples take no load factor from [rating]"
    elif not solid and (given or (case.face and case.face.misalignment)):
        yield (
            "reliability: the samples take no load factor from [rating] or [face]. Their load is constant in time "
            "and even across the face"
        )
