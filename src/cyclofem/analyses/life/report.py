"""The life as JSON, a table and a chart."""

from dataclasses import asdict
from functools import partial

from cyclofem.analyses.common.allowable_stress import METHODS
from cyclofem.analyses.life.compute import MethodLife, PittingLife
from cyclofem.analytic.fatigue import life_factor_bounds
from cyclofem.case.method_tables import Life
from cyclofem.reporting.chapters import Chapter, Chart
from cyclofem.reporting.plots import Canvas, new_canvas
from cyclofem.reporting.tables import TextTable, figure

_PAPER = "formula 1 of Medovshchikov and Sinitsyna (2025)"


def _methods(life: PittingLife) -> dict[str, MethodLife]:
    return {name: getattr(life, name) for name in METHODS if getattr(life, name)}


def life_chapter(life: PittingLife) -> Chapter:
    """All forms of a life."""
    methods = _methods(life)
    table = life.case.life or Life()
    rows: list[tuple[str, ...]] = []
    for name, each in methods.items():
        enough = ("yes" if each.hours >= table.hours else "no",) if table.hours else ()
        numbers = figure(each.stress_limit), f"{each.base_cycles:.3g}", f"{each.life_factor:.2f}", figure(each.hours)
        rows.append((METHODS[name], *numbers, *enough))
    header = (
        "σ_Hlim by",
        "σ_Hlim, MPa",
        "N_HG",
        "Z_N",
        "Life, h",
        *([f"Reaches {table.hours:g} h"] if table.hours else []),
    )
    source = "as given" if life.model == "given" else f"the cycle's peak by the {life.model} model, with no load factor"
    text = (
        f"The stress is {figure(life.stress)} MPa, {source}. S_H = {table.safety_factor:g}, "
        f"μ_H = {life.equivalence_factor:.3g}, n = {abs(life.case.load.speed or 0):g} rpm."
    )
    columns = {"torque_Nm": life.torques, "stress": life.stresses}
    record = {
        "model": life.model,
        "stress": life.stress,
        "equivalence_factor": life.equivalence_factor,
        **dict.fromkeys(METHODS),
        **{name: asdict(each) for name, each in methods.items()},
        "by_torque": columns,
        "warnings": life.warnings,
    }
    parts: list[TextTable | str] = [TextTable(f"Life by {_PAPER}", header, rows), text]
    chart = Chart(f"Life against torque, by {_PAPER}.", partial(_plot_life, life))
    hours = {f"{name}_hours": each.hours_by_torque for name, each in methods.items()}
    return Chapter("life", "Life", record, parts, {"life.png": chart}, {**columns, **hours})


def _plot_life(life: PittingLife) -> Canvas:

    canvas, (axes,) = new_canvas(4.4)
    table = life.case.life or Life()
    least, most = life_factor_bounds(table.surface_hardened)
    for name, each in _methods(life).items():
        line = axes.semilogy(life.torques, each.hours_by_torque, "o-", mfc="white", label=f"σ_Hlim by {METHODS[name]}")[
            0
        ]
        factor = each.life_factor * life.stresses / life.stress
        within = (least <= factor) & (factor <= most)
        axes.plot(life.torques[within], each.hours_by_torque[within], "o", color=line.get_color())
    axes.axvline(abs(life.case.load.torque), color="#999999", linewidth=0.8)
    if table.hours:
        axes.axhline(table.hours, color="#d62718", linestyle="--", linewidth=1, label=f"wanted: {table.hours:g} h")
    axes.set(xlabel=f"Torque on the {life.case.load.on}, N·m", ylabel="Life, h")
    axes.set_title(f"Life by {_PAPER}; open marks have Z_N out of range", fontsize=11)
    axes.legend(frameon=False)
    return canvas
