"""What each kind of result shows in Python. All of it comes from the chapters that the commands print and write."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from importlib import import_module
from typing import Any

from cyclofem.reporting.chapters import Chapter, Chart
from cyclofem.reporting.plots import Canvas
from cyclofem.reporting.records import record_tables
from cyclofem.reporting.tables import TextTable

Parts = Sequence[TextTable | str]

# For each class: the module and the function that give its chapter, or its list of chapters.
_CHAPTERS = {
    "Comparison": "analyses.run.report:all_chapters",
    "FaceLoad": "analyses.face.report:face_chapter",
    "Inspection": "analyses.check.report:check_chapter",
    "InvoluteLoad": "analyses.face.involute_report:involute_chapter",
    "ModelComparison": "analyses.compare.report:compare_chapter",
    "ModificationStudy": "analyses.modify.report:modification_chapter",
    "PittingLife": "analyses.life.report:life_chapter",
    "ProfileFit": "analyses.fit.report:fit_chapter",
    "Reliability": "analyses.reliability.report:reliability_chapter",
    "SizedDrive": "analyses.size.report:drawn_sizing_chapter",
    "Solution": "analyses.solve.overview:overview_chapter",
    "StoredResult": "api.stored:stored_chapter",
    "StressHistory": "analyses.history.report:history_chapter",
    "StressRating": "analyses.rate.report:rating_chapter",
    "StressStudy": "analyses.stress.report:stress_chapter",
    "Study": "analyses.study.report:study_chapter",
    "Sweep": "analyses.sweep.report:sweep_chapter",
    "Validation": "analyses.validate.overview:validation_chapter",
    "WearHistory": "analyses.wear.report:wear_chapter",
}
# Where the first table of the chapter is not the best summary, or the chapter takes long to make.
_SUMMARIES = {
    "Comparison": "analyses.run.report:run_summary",
    "PittingLife": "analyses.life.verdict_report:verdict_parts",
    "Solution": "analyses.solve.overview:solution_summary",
    "StressRating": "analyses.rate.report:rating_summary",
    "Sweep": "analyses.sweep.report:sweep_summary",
}


def _function(target: str) -> Callable[[Any], Any]:
    module, name = target.split(":")
    return getattr(import_module(f"cyclofem.{module}"), name)


@dataclass(frozen=True)
class View:
    """Each part is made only when it is asked for."""

    summary: Callable[[], Parts]
    charts: Callable[[], dict[str, Chart[Canvas]]]
    tables: Callable[[], dict[str, Mapping[str, Any]]]


def view_of(result: Any) -> View:
    """The view of a result."""
    kind = next(each.__name__ for each in type(result).__mro__ if each.__name__ in _CHAPTERS)

    @cache
    def chapters() -> list[Chapter]:
        found = _function(_CHAPTERS[kind])(result)
        return found if isinstance(found, list) else [found]

    def first_table() -> Parts:
        parts = chapters()[0].parts
        return (
            [part for part in parts if isinstance(part, TextTable)][:1]
            or parts
            or ["This result has no table to show."]
        )

    summary = partial(_function(_SUMMARIES[kind]), result) if kind in _SUMMARIES else first_table
    return View(
        summary, lambda: {k: v for each in chapters() for k, v in each.charts.items()}, lambda: _tables(chapters())
    )


def _tables(chapters: Sequence[Chapter]) -> dict[str, Mapping[str, Any]]:
    """The CSV tables, and then those in the JSON record. A result with neither gives its printed tables."""
    found: dict[str, Mapping[str, Any]] = {}
    for chapter in chapters:
        found |= {chapter.name: chapter.columns} if chapter.columns else {}
        found |= chapter.tables
    for chapter in chapters:
        prefix = f"{chapter.name}." * (len(chapters) > 1)
        found |= {prefix + name: each for name, each in record_tables(chapter.record).items() if name not in found}
    printed = [part for part in chapters[0].parts if isinstance(part, TextTable)]
    return found or {each.title: dict(zip(each.header, zip(*each.rows, strict=True), strict=True)) for each in printed}
