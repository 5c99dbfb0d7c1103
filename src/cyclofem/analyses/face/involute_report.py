"""The load along an involute tooth with freed ends, as a table and a chart."""

from functools import partial

from cyclofem.analytic.freed_involute import InvoluteLoad
from cyclofem.reporting.chapters import Chapter, Chart
from cyclofem.reporting.plots import Canvas, new_canvas
from cyclofem.reporting.tables import TextTable


def _plot(load: InvoluteLoad) -> Canvas:
    canvas, (axes,) = new_canvas(4)
    axes.plot(load.position, load.line_load, color="#08306b")
    axes.set(xlabel="Across the face, in modules", ylabel="Line load / mean line load")
    return canvas


def involute_chapter(load: InvoluteLoad) -> Chapter:
    """All forms of that load."""
    figures = {"Load factor": load.load_factor, "Load factor of a plain tooth": load.plain_factor, "Gain": load.gain}
    rows: list[tuple[str, ...]] = [(name, f"{value:.3f}") for name, value in figures.items()]
    table = TextTable("An involute tooth with freed ends", ("Quantity", "Value"), rows)
    charts = {"line_load.png": Chart("The load across the face.", partial(_plot, load))}
    return Chapter(
        "line_load", table.title, {}, [table], charts, {"position": load.position, "line_load": load.line_load}
    )
