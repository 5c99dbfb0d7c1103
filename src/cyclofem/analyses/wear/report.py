"""The wear as JSON, a table, charts and the worn profile."""

from functools import partial
from pathlib import Path

import numpy as np

from cyclofem.analyses.common.flank import flank_label
from cyclofem.analyses.wear.compute import WearHistory
from cyclofem.arrays import Floats
from cyclofem.export.profile import write_profile
from cyclofem.geometry.disc import satellite_disc
from cyclofem.parsing.units import ARCMIN, ARCSEC
from cyclofem.reporting.chapters import Chapter, Chart
from cyclofem.reporting.plots import Canvas, new_canvas
from cyclofem.reporting.tables import TextTable, figure

PROFILE_FILES = "worn_profile.csv", "worn_profile.dxf"

# The quantities against time, each with its title and the size of that unit.
_SHOWN = {
    "max_depth": ("Deepest wear, µm", 1e-3),
    "volume": ("Volume, mm³", 1.0),
    "backlash": ("Backlash, arcmin", ARCMIN),
    "lost_motion": ("Lost motion, arcmin", ARCMIN),
    "transmission_error": ("Transmission error, arcsec", ARCSEC),
    "max_pin_pressure": ("Peak pressure, MPa", 1.0),
}


def _deepest_tooth(wear: WearHistory) -> int:
    return int(np.argmax(wear.depth[-1].max(axis=1)))


def _flank_columns(wear: WearHistory) -> dict[str, Floats]:
    last = wear.depth[-1]
    return {"flank": wear.flank, "depth": last[_deepest_tooth(wear)], "mean_depth": last.mean(axis=0)}


def _few_times(wear: WearHistory, count: int) -> list[int]:
    return list(np.unique(np.rint(np.linspace(0, len(wear.hours) - 1, count)).astype(int)))


def wear_chapter(wear: WearHistory) -> Chapter:
    """All forms of the wear."""
    columns = {key: getattr(wear, key) for key in ("hours", *_SHOWN)}
    tooth = _deepest_tooth(wear)
    record = {
        "model": wear.model,
        "coefficient_mm3_per_Nm": wear.coefficient,
        "angles": wear.angles,
        "cycles": wear.cycles,
        **{key: values[-1] for key, values in columns.items()},
        "deepest_tooth": tooth,
        "by_time": columns,
        "along_flank": _flank_columns(wear),
        "warnings": wear.warnings,
    }
    rows: list[tuple[str, ...]] = [
        (f"{wear.hours[i]:.4g}", *(figure(round(columns[key][i] / unit, 4)) for key, (_, unit) in _SHOWN.items()))
        for i in _few_times(wear, 11)
    ]
    title = f"Wear by Archard's law, with {wear.coefficient:g} mm³/(N·m) and the {wear.model} model"
    text = (
        f"After {wear.hours[-1]:g} h, a satellite has lost {figure(wear.volume[-1])} mm³. The wear is deepest on tooth "
        f"{tooth}, {wear.flank[np.argmax(wear.depth[-1, tooth])]:.3g} mm from its valley. Only the loaded flanks wear "
        "in this model. The pins, the holes and the bearings stay new. The least worn place sets the backlash, so the "
        "lost motion at ±3 % of the torque shows the wear sooner."
    )
    table = TextTable(title, ("Hours", *(title for title, _ in _SHOWN.values())), rows)
    charts = {
        "wear_flank.png": Chart("The wear along the flank.", partial(_plot_flank, wear)),
        "wear.png": Chart("The wear and its effects against the running time.", partial(_plot_history, wear)),
    }
    tables = {"wear_flank.csv": _flank_columns(wear)}
    return Chapter("wear", "Wear", record, [table, text], charts, columns, tables, partial(_write_profiles, wear))


def _write_profiles(wear: WearHistory, folder: Path) -> None:
    for name in PROFILE_FILES:
        write_profile(satellite_disc(wear.worn_case), folder / name)


def _plot_flank(wear: WearHistory) -> Canvas:
    canvas, (axes,) = new_canvas(4.2)
    tooth = _deepest_tooth(wear)
    last = 1e3 * wear.depth[-1]
    axes.fill_between(wear.flank, last.min(axis=0), last.max(axis=0), color="#dddddd", label="all teeth at the end")
    times = _few_times(wear, 5)[1:]
    for i, colour in zip(times[::-1], ("#08306b", "#2171b5", "#6baed6", "#9ecae1"), strict=False):
        axes.plot(
            wear.flank, 1e3 * wear.depth[i, tooth], color=colour, label=f"tooth {tooth} after {wear.hours[i]:.4g} h"
        )
    axes.set(xlabel=flank_label(wear.case), ylabel="Wear, µm", ylim=(0, None))
    axes.legend(frameon=False, loc="upper left")
    return canvas


def _plot_history(wear: WearHistory) -> Canvas:
    canvas, panels = new_canvas(7.5, 3, 2, sharex=True)
    for axes, (key, (title, unit)) in zip(panels, _SHOWN.items(), strict=True):
        axes.plot(wear.hours, getattr(wear, key) / unit, ".-", color="#08306b")
        axes.set_title(title, fontsize=11)
        axes.set_ylim(0, 1.1 * axes.dataLim.y1 or 1)
    canvas.supxlabel(f"Running time, h ({wear.model} model)", fontsize=11)
    return canvas
