"""The chapter of the model `solid` in the main job's report."""

from functools import partial

from cyclofem.analyses.run.peaks import cycle_answer
from cyclofem.analyses.run.solid import SolidResult
from cyclofem.analyses.solve.face_report import line_load_chart, line_load_columns, solid_scenes
from cyclofem.analyses.solve.report import solution_record
from cyclofem.analyses.sweep.face_report import face_parts, pattern_files
from cyclofem.analyses.sweep.report import cycle_columns, sweep_record
from cyclofem.export.vtu import write_fields
from cyclofem.parsing.units import ARCMIN
from cyclofem.reporting.chapters import Chapter

_ROLE = (
    "The solid model solves each satellite in 3D, with its tilt, its crowning and its freed tooth ends. Its pressures "
    "already include the uneven load across the face and between the satellites. They are therefore used for the "
    "result at the top of this report, for the verdict of the rating, and for the life. The other models spread the "
    "load evenly across the face."
)


def solid_answer(solid: SolidResult) -> str:
    """The peaks of the cycle, K_Hβ and the tilt."""
    cycle = solid.cycle
    text = cycle_answer(cycle, solid.solution, solid.solution)
    tilt = (cycle.max_tilt or 0) / ARCMIN
    factor = cycle.face_load_factor
    return f"{text} Over the cycle, K_Hβ is {factor:.3f} and a satellite tilts by up to {tilt:.2f} arcmin."


def solid_chapter(solid: SolidResult) -> Chapter:
    """All its forms."""
    cycle = solid.cycle
    solution = solid.solution
    charts, tables = pattern_files(cycle)
    return Chapter(
        "solid",
        "The satellites in 3D",
        {"sweep": sweep_record(cycle), "solution": solution_record(solution)},
        [_ROLE, *face_parts(cycle)],
        {**charts, "solid_line_load.png": line_load_chart(solution)},
        tables={**tables, "solid_line_load.csv": line_load_columns(solution), "solid_cycle.csv": cycle_columns(cycle)},
        write=partial(write_fields, cycle.case, solution, index="solid", prefix="solid_"),
        scenes=solid_scenes(solution, "solid_"),
    )
