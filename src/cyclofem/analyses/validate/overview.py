"""The validation suite as Python shows it: the verdicts by comparison, and each row's error."""

from functools import partial

from cyclofem.analyses.validate.report import VERDICT_TITLES, kind_table, validation_record
from cyclofem.analyses.validate.suite import Validation
from cyclofem.reporting.chapters import Chapter, Chart
from cyclofem.reporting.plots import Canvas, new_canvas
from cyclofem.reporting.tables import TextTable


def _plot(validation: Validation) -> Canvas:
    count = len(validation.comparisons)
    canvas, (axes,) = new_canvas(1.4 + 0.25 * count)
    for line, each in enumerate(validation.comparisons):
        shares = [abs(row.error) / row.tolerance for row in each.rows if row.tolerance and row.error is not None]
        axes.plot(shares, [line] * len(shares), "o", color="#08306b", alpha=0.4)
    axes.axvline(1, color="#d62718")
    axes.set_yticks(range(count), [each.name for each in validation.comparisons])
    axes.set(xlabel="Each row's error over its tolerance", ylim=(count - 0.5, -0.5))
    return canvas


def validation_chapter(validation: Validation) -> Chapter:
    """All forms of it."""
    rows: list[tuple[str, ...]] = [
        (each.name, *map(str, Validation((each,)).counts.values())) for each in validation.comparisons
    ]
    table = TextTable("Rows by verdict", ("Comparison", *VERDICT_TITLES), rows)
    charts = {"validation.png": Chart("Errors and tolerances.", partial(_plot, validation))}
    return Chapter("validation", "Validation", validation_record(validation), [table, kind_table(validation)], charts)
