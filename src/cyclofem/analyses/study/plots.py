"""The charts of a parameter study."""

import math
import textwrap
from collections import defaultdict
from typing import Any

import numpy as np
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from cyclofem.analyses.study.axes import Axis
from cyclofem.analyses.study.compute import Study
from cyclofem.arrays import Floats
from cyclofem.parsing.units import ARCMIN
from cyclofem.reporting.plots import model_style, new_canvas, plain

_MOST_KEYS = 12
_MOST_LINES = 30
_MOST_VECTOR_MARKS = 5000
_MARKERS = "osD^vP"
_UNSOLVED: dict[str, Any] = {"color": "#d62718", "marker": "x", "linestyle": "", "markersize": 6}


def _varied(study: Study) -> list[Axis]:
    return [axis for axis in study.plan.axes if axis.count != 1]


def _by_model(study: Study, name: str) -> Floats:
    """[model, point] of a column, with NaN where a row has no numbers."""
    return np.array(study.columns[name], float).reshape(-1, len(study.models)).T


def _values(study: Study, axis: Axis) -> list[Any]:
    return study.columns[axis.key][:: len(study.models)]


def _label(text: object, width: int) -> str:
    shown = "".join(each if each.isprintable() else " " for each in str(text))
    return plain(textwrap.fill(shown, width, max_lines=4, placeholder="…"))


def _place(study: Study, axis: Axis, scale: Any) -> Floats:
    """Each point's place along one side of a panel, which is labelled for it."""
    values = _values(study, axis)
    scale.set_label_text(axis.title)
    spread = axis.numeric and axis.values and 0 < 20 * min(values) < max(values)
    if spread or (axis.logarithmic and axis.ends[0] > 0):
        scale.axes.set(**{f"{scale.axis_name}scale": "log"})
    elif axis.numeric:
        scale.set_major_locator(MaxNLocator(4, integer=axis.whole, steps=[1, 2, 5, 10]))
        scale.set_major_formatter(lambda value, _: f"{value:.8g}")  # a common factor would run into the label
    if axis.numeric:
        return np.array(values, float)
    words = {word: number for number, word in enumerate(dict.fromkeys(values))}
    scale.set_ticks(range(len(words)), [_label(word, 18) for word in words], fontsize=8)
    if len(words) > 3 and scale.axis_name == "x":
        scale.set_tick_params(rotation=45)
    scale.axes.set(**{f"{scale.axis_name}lim": (-0.5, len(words) - 0.5)})
    return np.array([words[value] for value in values], float)


def _families(study: Study, axis: Axis) -> dict[tuple[Any, ...], list[int]]:
    """The points of a grid that differ in this key alone, by their other values; none if lines would be a tangle."""
    others = [_values(study, each) for each in _varied(study) if each is not axis]
    families = defaultdict(list)
    for number in range(len(study.points)):
        families[tuple(values[number] for values in others)].append(number)
    return {} if study.plan.draw or len(families) > _MOST_LINES else families


def plot_trends(study: Study, title: str) -> Figure:
    """A row of panels for each key. A line holds the other keys fixed, and breaks at a point with no numbers."""
    shown = {
        "Pin pressure,\nMPa": _by_model(study, "max_pin_pressure"),
        "Pin force,\nN": _by_model(study, "max_pin_force"),
        "Stiffness,\nN·m/arcmin": _by_model(study, "torsional_stiffness_Nm_per_arcmin"),
    }
    if study.plan.angle is None:
        shown["Transmission error,\narcsec"] = 60 / ARCMIN * _by_model(study, "transmission_error")
    if "K_Hbeta" in study.columns:
        shown["Load factor\nK_Hβ"] = _by_model(study, "K_Hbeta")
    keys = _varied(study)[:_MOST_KEYS] or [study.plan.axes[0]]
    canvas, panels = new_canvas(1.1 + 2.5 * len(keys), len(keys), len(shown), sharey="col")
    colours = [model_style(name, number)["color"] for number, name in enumerate(study.models)]
    unsolved = np.isnan(shown["Pin force,\nN"]).any(axis=0)
    many = len(study.findings) > _MOST_VECTOR_MARKS
    for axis, row in zip(keys, panels.reshape(len(keys), -1), strict=True):
        families = _families(study, axis)
        told_apart = 1 < len(families) <= len(_MARKERS) and len(keys) == 2
        for axes, (name, results) in zip(row, shown.items(), strict=True):
            x = _place(study, axis, axes.xaxis)
            for colour, y in zip(colours, results, strict=True):
                for number, members in enumerate(families.values() or [list(range(len(x)))]):
                    order = np.array(members)[np.argsort(x[members], kind="stable")]
                    marker = _MARKERS[number * told_apart]
                    line = "-" if families and axis.numeric else ""
                    size = 1 if many else 4 if len(members) < 50 else 2.5
                    axes.plot(x[order], y[order], marker + line, color=colour, ms=size, lw=0.9, rasterized=many)
            if unsolved.any():
                at = np.unique(x[unsolved])
                axes.plot(at, 0 * at, transform=axes.get_xaxis_transform(), clip_on=False, rasterized=many, **_UNSOLVED)
            if axes is not row[1]:  # several long keys would run into each other
                axes.set_xlabel("")
            if axis is keys[0]:
                axes.set_title(name, fontsize=11)
        if told_apart:
            marks = [
                Line2D([], [], color="#555555", marker=marker, ls="", ms=4) for marker in _MARKERS[: len(families)]
            ]
            labels = [_label(f"{value:g}" if isinstance(value, float) else value, 18) for (value,) in families]
            other = next(each.title for each in keys if each is not axis).replace(".", ".\n").replace("_", "_\n")
            style = {"frameon": False, "fontsize": 8, "title_fontsize": 8}
            row[-1].legend(marks, labels, title=other, loc="center left", bbox_to_anchor=(1, 0.5), **style)
    for axes, results in zip(panels, shown.values(), strict=False):
        # From zero, so that rounding noise on a constant does not look like a trend.
        axes.set_ylim(0, 1.08 * np.nanmax(results, initial=0) or 1)
    marks = [Line2D([], [], color=colour, linewidth=3) for colour in colours]
    labels = [_label(name, 30) for name in study.models]
    if unsolved.any():
        marks = [*marks, Line2D([], [], **_UNSOLVED)]
        labels = [*labels, "a point with no result"]
    canvas.legend(marks, labels, frameon=False, loc="outside lower center", ncols=5)
    canvas.suptitle(plain(title))
    return canvas


def plot_map(study: Study, title: str) -> Figure:
    """The peak pin pressure over the first two keys, model by model. Of points in one place, the largest shows."""
    first, second, *rest = _varied(study)
    pressure = _by_model(study, "max_pin_pressure")
    count = len(study.models)
    rows = math.ceil(count / 2)
    solved = pressure[~np.isnan(pressure)]
    canvas, panels = new_canvas(1.2 + 3.4 * rows, rows, min(count, 2), sharex=True, sharey=True)
    # One scale for all models, and one no narrower than a per cent, or rounding noise would fill it.
    scale = Normalize(solved.min(), max(solved.max(), 1.01 * solved.min())) if solved.size else Normalize(0, 1)
    many = len(study.findings) > _MOST_VECTOR_MARKS
    for axes, name, values in zip(panels, study.models, pressure, strict=False):
        x, y = _place(study, first, axes.xaxis), _place(study, second, axes.yaxis)
        across = math.sqrt(len(x)) * 2 if study.plan.draw else max(len(set(x)), len(set(y)))
        size = min(20, max(1.5, 170 / across))
        unsolved = np.isnan(values)
        order = np.argsort(values)[: np.sum(~unsolved)]
        marker = "o" if study.plan.draw else "s"
        marks = axes.scatter(x[order], y[order], size**2, values[order], marker=marker, norm=scale, rasterized=many)
        crosses = {**_UNSOLVED, "markersize": min(size, 7), "rasterized": many}
        axes.plot(x[unsolved], y[unsolved], **crosses)
        axes.set_title(_label(name, 30), fontsize=11)
        axes.margins(0.08)
        if axes is not panels[0] and not axes.get_subplotspec().is_first_col():
            axes.set_ylabel("")
    for axes in panels[count:]:
        axes.set_visible(False)
    if solved.size:
        over = ",\nthe largest over the other keys" if rest and not study.plan.draw else ""
        canvas.colorbar(marks, ax=list(panels), label=f"Pin pressure, MPa{over}")
    if solved.size < pressure.size:
        canvas.legend(
            [Line2D([], [], **_UNSOLVED)], ["a point with no result"], frameon=False, loc="outside lower center"
        )
    canvas.suptitle(plain(title))
    return canvas
