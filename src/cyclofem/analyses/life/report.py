"""The life as JSON, tables and a chart."""

from dataclasses import asdict
from functools import partial

import numpy as np

from cyclofem.analyses.common.allowable_stress import CARRIED_OVER, METHODS, fatigue_curves
from cyclofem.analyses.life.bearing_report import bearing_parts, bearings_record
from cyclofem.analyses.life.compute import MethodLife, PittingLife
from cyclofem.analyses.life.verdict_report import deciding_part, verdict_parts
from cyclofem.analytic.fatigue import ISO_LEAST_FACTOR
from cyclofem.case.method_tables import Life
from cyclofem.models.names import kind_name
from cyclofem.reporting.chapters import Chapter, Chart
from cyclofem.reporting.plots import Canvas, new_canvas
from cyclofem.reporting.tables import TextTable, figure, hours_figure

_PAPER = "formula 1 of Medovshchikov and Sinitsyna (2025)"


def _methods(life: PittingLife) -> dict[str, MethodLife]:
    return {name: getattr(life, name) for name in METHODS if getattr(life, name)}


def _teeth_parts(life: PittingLife) -> list[TextTable | str]:
    table = life.case.life or Life()
    rows: list[tuple[str, ...]] = []
    for name, each in _methods(life).items():
        enough = ("yes" if each.hours >= table.hours else "no",) if table.hours else ()
        curve = figure(each.stress_limit), f"{each.base_cycles:.3g}", f"{each.life_factor:.2f}"
        at_least = name == "iso_6336" and each.life_factor < ISO_LEAST_FACTOR
        rows.append((METHODS[name], *curve, "over " * at_least + hours_figure(each.hours), *enough))
    if not rows:
        return []
    wanted = [f"Reaches {table.hours:g} h"] if table.hours else []
    header = (
        "σ_Hlim by",
        "σ_Hlim, MPa",
        "N_HG",
        "Z_N at this stress",
        "Life, h",
        *wanted,
    )
    source = (
        "as given"
        if life.model == "given"
        else f"which is the peak of the cycle by the {life.model} model, with no load factor"
    )
    text = (
        f"The contact stress is {figure(life.stress)} MPa, {source}. The safety factor is S_H = "
        f"{table.safety_factor:g}, the load spectrum gives μ_H = {life.equivalence_factor:.3g}, and the crank turns at "
        f"n = {abs(life.case.load.speed or 0):g} rpm."
    )
    text += " The life factor at this stress is Z_N = S_H·σ_H/σ_Hlim, and the fatigue curve gives the life for it."
    text += f" The life of soft steel follows {_PAPER}." * bool(life.gost or life.endurance_limit)
    text += f" {CARRIED_OVER}" * bool(life.iso_6336)
    return [TextTable("Pitting of the teeth", header, rows), text]


def _depth_parts(life: PittingLife) -> list[str]:
    if (depth := life.case_depth) is None:
        return []
    places = ", ".join(f"{value:.2f} mm at the {kind_name(kind)}s" for kind, value in depth.depths.items())
    given = life.case.life and life.case.life.core_hardness_hv
    return [
        f"The hardened case of the satellite must be at least this deep: {places}. Below that depth, a core of "
        f"{depth.core_hardness_hv:g} HV withstands the subsurface stress, by the criterion of ISO/TS 6336-4."
        + " That core hardness is assumed. Give the real one as life.core_hardness_hv."
        * (not given)
    ]


def life_chapter(life: PittingLife) -> Chapter:
    """All forms of a life."""
    methods = _methods(life)
    first = life.first_to_fail
    columns = {"torque_Nm": life.torques, "stress": life.stresses}
    if life.bearing_hours_by_torque is not None:
        columns["bearing_hours"] = life.bearing_hours_by_torque
    if life.system_hours_by_torque is not None:
        columns["system_hours"] = life.system_hours_by_torque
    record = {
        "model": life.model,
        "stress": life.stress,
        "equivalence_factor": life.equivalence_factor,
        **dict.fromkeys(METHODS),
        **{name: asdict(each) for name, each in methods.items()},
        "case_depth": life.case_depth and asdict(life.case_depth),
        "bearings": life.bearings and bearings_record(life.bearings),
        "parts": [asdict(each) for each in life.parts],
        "first_to_fail": first and asdict(first),
        "by_torque": columns,
        "warnings": life.warnings,
    }
    parts = [*_teeth_parts(life), *_depth_parts(life), *bearing_parts(life.case, life.bearings), *verdict_parts(life)]
    caption = "The life of the teeth and of the bearings against torque. A star marks the life of the drive."
    chart = Chart(caption, partial(_plot_life, life))
    hours = {f"{name}_hours": each.hours_by_torque for name, each in methods.items()}
    columns = {"torque_Nm": life.torques, "stress": life.stresses, **hours, **columns}
    return Chapter("life", "Life", record, parts, {"life.png": chart}, columns)


def _plot_life(life: PittingLife) -> Canvas:
    canvas, (axes,) = new_canvas(4.9)
    table = life.case.life or Life()
    curves = fatigue_curves(life.case)
    for name, each in _methods(life).items():
        hours = np.where(each.hours_by_torque > 0, each.hours_by_torque, np.nan)
        (line,) = axes.plot(life.torques, hours, "o-", mfc="white", label=f"teeth, by {METHODS[name]}")
        least, most = curves[name].bounds
        factor = each.life_factor * life.stresses / life.stress
        within = (least <= factor) & (factor <= most)
        axes.plot(life.torques[within], hours[within], "o", color=line.get_color())
    if life.bearings and life.bearing_hours_by_torque is not None:
        label = f"{life.bearings.shortest.name}, by ISO 281"
        axes.plot(life.torques, life.bearing_hours_by_torque, "s-", color="#333333", markersize=4, label=label)
    if life.bearings and len(life.bearings.each) > 1 and life.system_hours_by_torque is not None:
        label = "all rated bearings together, by ISO 281"
        axes.plot(life.torques, life.system_hours_by_torque, "D-", color="#7570b3", markersize=4, label=label)
    if (deciding := deciding_part(life)) and deciding.hours and not deciding.fails_at_once:
        label = f"life of the drive: {'over ' * deciding.at_least}{hours_figure(deciding.hours)} h"
        axes.plot(abs(life.case.load.torque), deciding.hours, "*", color="#d62718", markersize=14, label=label)
    axes.axvline(abs(life.case.load.torque), color="#999999", linewidth=0.8)
    if table.hours:
        axes.axhline(table.hours, color="#d62718", linestyle="--", linewidth=1, label=f"required: {table.hours:g} h")
    axes.set(xlabel=f"Torque on the {life.case.load.on}, N·m", ylabel="Life, h", yscale="log")
    axes.set_title("Life against torque. Open marks: the life factor Z_N is outside the method's range", fontsize=11)
    if axes.get_legend_handles_labels()[0]:
        canvas.legend(frameon=False, loc="outside lower center", ncols=2)
    return canvas
