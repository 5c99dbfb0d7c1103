"""Stress histories and their maps as JSON, tables and charts."""

from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from cyclofem.analyses.history.compute import MEASURES, PointHistory, StressHistory
from cyclofem.analyses.stress.report import COMPONENTS, LOCAL_NAMES
from cyclofem.reporting.chapters import Chapter, Chart
from cyclofem.reporting.plots import Canvas, new_canvas
from cyclofem.reporting.tables import TextTable, figure

_NAMES = dict(zip(MEASURES, ("Orthogonal shear range", "Dang Van", "Dang Van, tension only"), strict=True))


def _series(point: PointHistory) -> dict[str, Any]:
    return {"angle_deg": point.angles, **dict(zip(COMPONENTS, point.stress.T, strict=True))}


def _point_record(point: PointHistory) -> dict[str, Any]:
    return {key: value for key, value in asdict(point).items() if key not in ("angles", "stress")} | _series(point)


def history_chapter(history: StressHistory) -> Chapter:
    """All forms of a history."""
    places = {f"worst for {_NAMES[key].replace('Orth', 'orth')}": each for key, each in history.worst.items()}
    places |= {f"point {number}, by {each.boundary}": each for number, each in enumerate(history.points)}
    rows = [
        (name, *(f"{x:.3f}" for x in (*each.point, each.depth)), *(figure(getattr(each, key)) for key in MEASURES))
        for name, each in places.items()
    ]
    title = f"Tooth {history.tooth} of satellite {history.satellite} over a cycle, in mm and MPa"
    text = (
        f"Dang Van's stress uses α = {history.sensitivity:.3f}. Compare it with the fatigue limit in reversed torsion. "
        "The criterion counts hydrostatic compression as a benefit, which is optimistic for rolling contact. The last "
        "column leaves that benefit out."
    )
    maps = {key: getattr(history, key) for key in MEASURES}
    record = {
        "model": "reduced",
        "satellite": history.satellite,
        "tooth": history.tooth,
        "sensitivity": history.sensitivity,
        "worst": {key: _point_record(each) for key, each in history.worst.items()},
        "points": [*map(_point_record, history.points)],
        "map": {"position": history.position, "depth": history.depth}
        | {key: np.ma.masked_invalid(values).tolist() for key, values in maps.items()},
        "warnings": history.warnings,
    }
    position, depth = np.meshgrid(history.position, history.depth, indexing="ij")
    columns = {"position": position, "depth": depth, "x": history.map_points[..., 0], "y": history.map_points[..., 1]}
    shown = {"worst": history.worst[MEASURES[0]], **{f"point_{n}": each for n, each in enumerate(history.points)}}
    charts = {
        "history.png": Chart(
            "The fatigue stresses over one tooth, against position and depth.", partial(_plot_maps, history)
        )
    }
    charts |= {f"history_{name}.png": Chart(name, partial(_plot_point, each)) for name, each in shown.items()}
    return Chapter(
        "history",
        "Stress over a cycle",
        record,
        [TextTable(title, ("Place", "x", "y", "Depth", *_NAMES.values()), rows), text],
        charts,
        {key: values.ravel() for key, values in (columns | maps).items()},
        {f"history_{name}.csv": _series(each) for name, each in shown.items()},
    )


def _plot_maps(history: StressHistory) -> Canvas:

    canvas, panels = new_canvas(7.6, 3, sharex=True)
    for axes, (key, name) in zip(panels, _NAMES.items(), strict=True):
        values = getattr(history, key)
        filled = axes.contourf(history.position, history.depth, values.T, 12, cmap="YlGnBu")
        i, k = np.unravel_index(np.nanargmax(values), values.shape)
        axes.plot(history.position[i], history.depth[k], "o", color="#d62718", mfc="none", clip_on=False)
        axes.set(ylabel="Depth, mm", ylim=(history.depth[-1], 0))
        axes.set_title(f"{name}: up to {figure(values[i, k])} MPa", fontsize=11)
        axes.grid(False)
        canvas.colorbar(filled, label="MPa", pad=0.015, aspect=10)
    panels[-1].set_xlabel(
        f"Along tooth {history.tooth} of satellite {history.satellite}, counter-clockwise from valley to valley, mm"
    )
    return canvas


def _plot_point(point: PointHistory) -> Canvas:
    from cyclofem.analytic.stress import von_mises

    canvas, (cycle, near) = new_canvas(4.6, 1, 2, sharey=True)
    for axes in (cycle, near):
        for values, name, style in zip(point.stress.T, LOCAL_NAMES, ("-", "--", ":", "-"), strict=True):
            axes.plot(point.angles, values, style, linewidth=1.2, label=name)
        axes.set_xlabel("Crank angle, °")
    size = von_mises(point.stress)
    peak = int(np.argmax(size))
    low = np.flatnonzero(size < 0.1 * size.max())
    start = low[low < peak].max(initial=0)
    end = low[low > peak].min(initial=len(size) - 1)
    cycle.set(ylabel="Stress, MPa", title="The cycle", xlim=point.angles[[0, -1]])
    near.set(title="Around its peak", xlim=point.angles[[start, end]])
    x, y = point.point
    canvas.suptitle(f"The point ({x:.3f}, {y:.3f}), {point.depth:.3g} mm under {point.boundary}")
    canvas.legend(*cycle.get_legend_handles_labels(), frameon=False, loc="outside lower center", ncols=4)
    return canvas
