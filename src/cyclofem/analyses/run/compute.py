"""The main job: the comparison of the models, and each method that the case has a table for."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from cyclofem.analyses.common.allowable_stress import allowed_stress
from cyclofem.analyses.face.compute import face_load
from cyclofem.analyses.life.compute import check_life_data, life_of_solution
from cyclofem.analyses.rate.compute import needs_face_factor, rate_stress
from cyclofem.analyses.reliability.compute import SIDE_SAMPLES, estimate_reliability, needed_strength
from cyclofem.analyses.run.all_models import Comparison, compare_models
from cyclofem.analyses.size.compute import size_drive
from cyclofem.analyses.sweep.worst_angle import worst_of
from cyclofem.case.schema import Case
from cyclofem.errors import InputError
from cyclofem.geometry.tooth_sections import slot_of
from cyclofem.models.registry import ModelChoice, checked_assembly, make_model, solve_assembly

_DRIVE: dict[str, Any] = dict.fromkeys(("drive", "pins", "satellite", "output_pins", "cranks", "bearing"), True)
_DRIVE["load"] = {"torque", "on"}


def main_job(
    case: Case, angle: float | str | None, quality: str, steps: int | None, further: Sequence[ModelChoice]
) -> Comparison:
    """A method whose table lacks what it needs is left out, with a warning."""
    if case.face:
        slot_of(case)  # refuse a slot that does not fit before any work is spent
    skipped, wanted = [], set()
    for name, table, check in (
        ("rating", case.rating or case.life, allowed_stress),
        ("life", case.life, check_life_data),
        ("reliability", case.tolerances, needed_strength),
    ):
        try:
            if table:
                check(case)
                wanted.add(name)
        except InputError as error:
            skipped.append(f"{name} is left out, as {error}")
    sized = size_drive(case.sizing) if case.sizing else None
    result = compare_models(case, angle, quality, steps, further)
    resolved, worst = make_model("resolved", quality), result.resolved
    if (wanted or sized) and result.angle != result.cycle.worst_angle:
        worst = solve_assembly(resolved, checked_assembly(case, result.cycle.worst_angle))
    if case.face:
        loaded = worst_of(result.cycle, "force") if angle is None else result.resolved
        result = replace(result, face=face_load(case, loaded, "fem", quality, "force"))
    if "rating" in wanted:
        solutions = [*map(worst_of, result.sweeps.values()), worst]
        across = face_load(case, worst, "fem", quality, "pressure") if needs_face_factor(case) else None
        result = replace(result, rating=rate_stress(case, solutions, across))
    if "life" in wanted:
        result = replace(result, life=life_of_solution(case, resolved, worst))
    if "reliability" in wanted:
        sampled = estimate_reliability(case, make_model("reduced", quality), SIDE_SAMPLES, 0, angle=worst.angle)
        result = replace(result, reliability=sampled)
    if sized:
        same = sized.case.model_dump(include=_DRIVE) == case.model_dump(include=_DRIVE)
        skipped += [] if same else ["sizing: the case has changed since it was sized, so the proposal is not verified"]
        result = replace(result, sizing=sized.verified(worst) if same else sized)
    return replace(result, skipped=(*result.skipped, *skipped))
