"""A comparison against a reference as JSON, tables and charts."""

from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from cyclofem.analyses.compare.compute import ModelComparison
from cyclofem.analyses.compare.differences import PEAKS
from cyclofem.models.names import TEXTBOOK_MODEL
from cyclofem.parsing.units import ARCMIN
from cyclofem.reporting.chapters import Chapter, Chart
from cyclofem.reporting.plots import Canvas, model_style, new_canvas, pin_axis, plain
from cyclofem.reporting.tables import TextTable, figure, percent

_PEAK_NAMES = "Pin force, N", "Pin pressure, MPa", "Ring rotation, arcmin"
_UNITS = dict(zip(PEAKS, (1, 1, ARCMIN), strict=True))
_CAUSES = {
    "floating_centre": "floating centre",
    "clearance": "clearance and errors",
    "contact_law": "Hertz's law of approach",
    "elasticity": "the disc's elasticity",
    "crankshafts": "cranks and their supports",
    "pin_bending": "bending of the pins",
    "carrier": "the carrier",
    "spur_stage": "the spur stage",
    "housing": "the housing and its grooves",
    "friction": "friction",
}


def _where(result: ModelComparison) -> str:
    angles = result.angles
    return f"at {angles[0]:.5g}°" if len(angles) == 1 else f"over {len(angles)} angles"


def _peak_table(result: ModelComparison) -> TextTable:
    rows = []
    for name, column in result.columns.items():
        cells = []
        off = result.norms.get(name)
        for key, value in column.peaks.items():
            share = None if off is None else getattr(off, key)
            cells.append(
                "" if value is None else figure(value / _UNITS[key]) + ("" if share is None else f" ({percent(share)})")
            )
        rows.append((name, *cells))
    return TextTable(
        f"Peak values {_where(result)}, with their difference from {result.referee}", ("Column", *_PEAK_NAMES), rows
    )


def _norm_table(result: ModelComparison) -> TextTable:
    rows = [(name, *(f"{100 * x:.2f} %" for x in (off.largest, off.l2, off.l1))) for name, off in result.norms.items()]
    header = "Column", "Largest error / largest force", "L2 norm", "L1 norm"
    return TextTable(f"Errors in pin force against {result.referee}", header, rows)


def _pin_table(result: ModelComparison) -> TextTable:
    forces = np.array([column.force[0] for column in result.columns.values()])
    several = result.case.satellite.count > 1
    rows = [
        (f"{pin}" + f" of satellite {j}" * several, *map(figure, forces[:, j, pin].round(3)))
        for j, pin in np.argwhere(forces.max(axis=0) > 1e-9 * forces.max())
    ]
    return TextTable(f"Forces {_where(result)} in N", ("Pin", *result.columns), rows)


def _cause_table(result: ModelComparison) -> TextTable:
    assert result.split_to
    first, last = (result.columns[name].peaks for name in (TEXTBOOK_MODEL, result.split_to))

    def end(name: str, peaks: dict[str, Any]) -> tuple[str, ...]:
        return name, *(figure(peaks[key] / _UNITS[key]) for key in PEAKS), ""

    rows = [end(TEXTBOOK_MODEL, first)]
    for name, cause in result.causes.items():
        digits = {key: max(3 - int(np.log10((last[key] or 1) / _UNITS[key])), 0) for key in PEAKS}
        steps = (f"{round(cause.peaks[key] / _UNITS[key], digits[key]) + 0.0:+.{digits[key]}f}" for key in PEAKS)
        rows.append((f"+ {_CAUSES[name]}", *steps, f"{np.abs(cause.force).max():.0f}"))
    rows.append(end(f"= {result.split_to}", last))
    title = f"From {TEXTBOOK_MODEL} to {result.split_to}, removing one assumption at a time"
    return TextTable(title, ("Step", *_PEAK_NAMES, "Largest change at a pin, N"), rows)


def compare_chapter(result: ModelComparison) -> Chapter:
    """All forms of a comparison."""
    record = {
        "referee": result.referee,
        "angles_deg": result.angles,
        "columns": {
            name: {**column.peaks, "pin_forces": column.force, "norms": (off := result.norms.get(name)) and asdict(off)}
            for name, column in result.columns.items()
        },
        "failed": result.failed,
        "split_to": result.split_to,
        "causes": {name: {**cause.peaks, "pin_forces": cause.force} for name, cause in result.causes.items()},
        "warnings": result.warnings,
    }
    parts: list[TextTable | str] = [_pin_table(result)] if len(result.angles) == 1 else []
    parts += [_peak_table(result), _norm_table(result)]
    charts = {
        "compare.png": Chart(
            "The ring pin forces, and their difference from the reference.", partial(_plot_pins, result)
        )
    }
    if len(result.angles) > 1:
        charts["compare_cycle.png"] = Chart(
            "The peak values and the errors over the cycle.", partial(_plot_cycle, result)
        )
    if result.causes:
        parts.append(_cause_table(result))
        charts["compare_causes.png"] = Chart(
            "The difference between the textbook model and the elastic model, split into its causes.",
            partial(_plot_causes, result),
        )
    step, satellite, pin = np.indices(result.columns[result.referee].force.shape).reshape(3, -1)
    columns = {"angle_deg": result.angles[step], "satellite": satellite, "pin": pin}
    columns |= {f"{name}_force": column.force.ravel() for name, column in result.columns.items()}
    columns |= {f"due_to_{name}": cause.force.ravel() for name, cause in result.causes.items()}
    return Chapter("compare", "Comparison", record, parts, charts, columns)


def _lines(result: ModelComparison) -> dict[str, dict[str, Any]]:

    return {
        name: {
            "linewidth": 1.1,
            **model_style(name, number),
            "label": plain(name) + " (reference)" * (name == result.referee),
        }
        for number, name in enumerate(result.columns)
    }


def _plot_pins(result: ModelComparison) -> Canvas:

    reference = result.columns[result.referee].force
    count = result.case.satellite.count
    step = int(reference.max(axis=(1, 2)).argmax())
    canvas, panels = new_canvas(1.3 + 3 * count, count, 2, sharex=True)
    for j, (forces, errors) in enumerate(panels.reshape(-1, 2)):
        for name, style in _lines(result).items():
            force = result.columns[name].force[step, j]
            forces.plot(force, **style)
            errors.plot(100 * (force - reference[step, j]) / reference[step].max(), **style)
        forces.set(ylabel="Force, N", title=f"Satellite {j} at {result.angles[step]:.5g}°")
        errors.set(ylabel="Error, % of the largest force", title="Difference from the reference")
    for axes in panels[-2:]:
        pin_axis(axes, result.case.pins.count, 12)
    canvas.legend(*panels[0].get_legend_handles_labels(), frameon=False, loc="outside lower center", ncols=5)
    return canvas


def _plot_cycle(result: ModelComparison) -> Canvas:

    reference = result.columns[result.referee].force
    canvas, panels = new_canvas(6.5, 2, 2, sharex=True)
    for name, style in _lines(result).items():
        column = result.columns[name]
        curves = (
            column.force.max(axis=(1, 2)),
            None if column.pressure is None else column.pressure.max(axis=(1, 2)),
            None if column.rotation is None else column.rotation / ARCMIN,
            100 * np.abs(column.force - reference).max(axis=(1, 2)) / reference.max(),
        )
        for axes, curve in zip(panels, curves, strict=True):
            if curve is not None:
                axes.plot(result.angles, curve, **style, markevery=max(len(curve) // 36, 1))
    labels = "Largest pin force, N", "Largest pin pressure, MPa", _PEAK_NAMES[2], "Largest error in force, %"
    for axes, label in zip(panels, labels, strict=True):
        axes.set_ylabel(label)
    for axes in panels[2:]:
        axes.set_xlabel("Crank angle, °")
    canvas.legend(*panels[0].get_legend_handles_labels(), frameon=False, loc="outside lower center", ncols=5)
    return canvas


def _plot_causes(result: ModelComparison) -> Canvas:

    canvas, panels = new_canvas(max(3.8, 1.8 + 0.4 * len(result.causes)), 1, 3, sharey=True)
    names = [TEXTBOOK_MODEL, *(_CAUSES[name] for name in result.causes), result.split_to]
    for axes, key, label in zip(panels, PEAKS, _PEAK_NAMES, strict=True):
        steps = np.array(
            [result.columns[TEXTBOOK_MODEL].peaks[key], *(each.peaks[key] for each in result.causes.values())]
        )
        steps = steps / _UNITS[key]
        ends = np.cumsum(steps)
        colours = ["#7f7f7f", *np.where(steps[1:] > 0, "#d6604d", "#4393c3"), "#08306b"]
        axes.barh(names, [*steps, ends[-1]], left=[*(ends - steps), 0], color=colours)
        digits = max(2 - int(np.log10(ends.max())), 0)
        for row, (value, edge) in enumerate(
            zip([*steps, ends[-1]], [*np.maximum(ends, ends - steps), ends[-1]], strict=True)
        ):
            sign = "+" if 0 < row < len(steps) else ""
            axes.text(edge, row, f" {round(value, digits) + 0.0:{sign}.{digits}f}", va="center", fontsize=9)
        axes.set(xlabel=label, xlim=(0, 1.25 * ends.max()))
        axes.grid(False, axis="y")
    panels[0].invert_yaxis()
    canvas.suptitle(f"Peak values {_where(result)}, removing one assumption at a time")
    return canvas
