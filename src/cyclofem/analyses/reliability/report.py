"""The reliability as JSON, tables and a chart."""

from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from cyclofem.analyses.reliability.compute import Reliability
from cyclofem.analyses.reliability.grade_report import (
    grade_columns,
    grades_record,
    grades_table,
    plot_grades,
    torque_text,
)
from cyclofem.analyses.reliability.spread_report import plot_spreads, spread_columns, spread_parts, spread_record
from cyclofem.arrays import Floats
from cyclofem.case.method_tables import Band, Tolerances
from cyclofem.reporting.chapters import Chapter, Chart
from cyclofem.reporting.plots import Canvas, new_canvas
from cyclofem.reporting.tables import TextTable, figure


def _solved(result: Reliability) -> Floats:
    return result.peak_pressure[~np.isnan(result.peak_pressure)]


def _histogram(result: Reliability) -> tuple[Floats, Floats]:
    solved = _solved(result)
    counts, edges = np.histogram(solved, 40, (0.999 * solved.min(), 1.001 * solved.max()))
    return counts.astype(float), edges


def _curve(result: Reliability) -> dict[str, Floats]:
    torque = np.linspace(0, 1.1 * (result.limit_torque.max() or abs(result.case.load.torque)), 101)[1:]
    return {"torque_Nm": torque, "survival_probability": result.survival_at(torque)}


def _field(key: str, band: Band) -> str:
    """In µm, or else with its unit."""
    scale, unit = (3600, " arcsec") if key == "crank_phase" else (1e3, "")
    return "{:+g} to {:+g}".format(*(round(scale * end, 3) for end in band)) + unit


def reliability_chapter(result: Reliability, survival: float = 0.9) -> Chapter:
    """All forms of a reliability, with the torque for the given survival."""
    solved = _solved(result)
    counts, edges = _histogram(result)
    low, high = result.confidence_interval
    spread = {"mean": solved.mean(), "std": solved.std(), "min": solved.min(), "max": solved.max()}
    table = result.case.tolerances or Tolerances()
    bands = table.bands | table.part_bands
    torque = result.torque_for(survival)
    count = len(result.peak_pressure)
    rows: list[tuple[str, ...]] = [
        ("Survival, with its 95 % interval", f"{result.survival_probability:.4f} ({low:.4f} to {high:.4f})"),
        ("Allowed stress, MPa", figure(result.allowed.value)),
        ("Peak pressure of the perfect drive, MPa", figure(result.nominal_pressure)),
        ("Peak pressure, mean ± standard deviation, MPa", f"{figure(spread['mean'])} ± {spread['std']:.3g}"),
        ("Peak pressure, minimum to maximum, MPa", f"{figure(spread['min'])} to {figure(spread['max'])}"),
        (f"Torque for a survival of {survival:g}, N·m", torque_text(torque)),
        ("Samples with interference, solved as preload", f"{100 * result.interference_share:.1f} %"),
        ("Samples that did not converge", str(result.failed_samples)),
    ]
    title = f"Monte Carlo of Sinitsyna (2020): {count} samples, {result.model} model, seed {result.seed}"
    parts: list[TextTable | str] = [TextTable(title, ("Quantity", "Value"), rows)]
    if result.shares:
        alone: list[tuple[str, ...]] = [
            (
                key,
                _field(key, bands[key]),
                f"{each.survival_probability:.3f}",
                f"{figure(each.mean)} ± {each.std:.3g}",
                f"{100 * each.variance_share:.0f} %",
            )
            for key, each in result.shares.items()
        ]
        parts.append(
            TextTable("Each tolerance alone", ("Tolerance", "µm", "Survival", "Peak, MPa", "Share of variance"), alone)
        )
    pins = result.case.pins.count
    seen = len(result.angles)
    if seen == 1:
        scope = f"Each sample is solved at a crank angle of {result.angles[0]:.5g}°."
    else:
        scope = f"Each sample is solved at {seen} crank angles, starting at {result.angles[0]:.5g}°."
    if seen < pins:
        scope += (
            f" In service, all {pins} ring pins pass through that position, so the survival is lower. "
            f"Use --angles {pins} to include them all."
        )
    parts.append(f"The allowed stress is {result.allowed.source}. No load factor is applied. {scope}")
    parts.append(result.supports_note)
    record = {
        "model": result.model,
        "samples": count,
        "seed": result.seed,
        "angles_deg": result.angles,
        "tolerances": bands,
        "survival_probability": result.survival_probability,
        "confidence_interval": (low, high),
        "allowed_stress": result.allowed.value,
        "nominal_pressure": result.nominal_pressure,
        "peak_pressure": spread,
        "histogram": {"edges": edges, "counts": counts.astype(int)},
        "interference_share": result.interference_share,
        "failed_samples": result.failed_samples,
        "torque_for_survival": {"survival_probability": survival, "torque_Nm": torque},
        "by_torque": _curve(result),
        "shares": {key: asdict(each) for key, each in result.shares.items()},
        "supports_note": result.supports_note,
        "warnings": result.warnings,
    }
    chart = Chart("Peak pressures and survival, by the method of Sinitsyna (2020).", partial(_plot, result, survival))
    charts = {"reliability.png": chart}
    tables: dict[str, Any] = {}
    if spreads := result.spreads:
        record["spreads"] = spread_record(spreads)
        parts += spread_parts(spreads, result.case.load.on)
        caption = "The spread of transmission error, backlash and stiffness."
        charts["reliability_spreads.png"] = Chart(caption, partial(plot_spreads, spreads))
        tables["reliability_spreads.csv"] = spread_columns(spreads)
    if result.grades:
        record["grades"] = grades_record(result, survival)
        parts.append(grades_table(result, survival))
        caption = "The survival against torque, for each tolerance grade."
        charts["reliability_grades.png"] = Chart(caption, partial(plot_grades, result, survival))
        tables["reliability_grades.csv"] = grade_columns(result)
    return Chapter("reliability", "Reliability", record, parts, charts, _curve(result), tables)


def _plot(result: Reliability, survival: float) -> Canvas:
    canvas, (left, right) = new_canvas(4.4, 1, 2)
    left.stairs(*_histogram(result), fill=True, color="#9ecae1")
    left.axvline(result.allowed.value, color="#d62718", label="allowed")
    left.axvline(result.nominal_pressure, color="#555555", linestyle="--", label="perfect drive")
    left.set(xlabel="Peak pin pressure, MPa", ylabel="Samples")
    right.plot(*_curve(result).values(), color="#08306b")
    right.plot(abs(result.case.load.torque), result.survival_probability, "s", color="#555555", label="this case")
    if torque := result.torque_for(survival):
        right.plot(torque, survival, "o", color="#d62718", label=f"{survival:g} at {figure(torque)} N·m")
    else:
        right.axhline(survival, color="#d62718", linestyle=":", label=f"{survival:g} is not reached")
    right.set(xlabel=f"Torque on the {result.case.load.on}, N·m", ylabel="Survival", ylim=(-0.03, 1.03))
    canvas.legend(frameon=False, loc="outside lower center", ncols=4)
    canvas.suptitle(f"Monte Carlo of Sinitsyna (2020), {result.model} model")
    return canvas
