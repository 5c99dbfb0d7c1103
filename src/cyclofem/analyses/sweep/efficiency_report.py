"""The efficiency as JSON, a table and a chart."""

from functools import partial
from typing import Any

import numpy as np

from cyclofem.analyses.sweep.efficiency import Efficiency, EfficiencyMap
from cyclofem.case.schema import Case
from cyclofem.parsing.units import RPM
from cyclofem.reporting.chapters import Chart
from cyclofem.reporting.plots import Canvas, new_canvas
from cyclofem.reporting.records import Record
from cyclofem.reporting.tables import TextTable, figure


def efficiency_record(found: Efficiency | None) -> Record:
    """The key `efficiency`, if the model applied friction."""
    if found is None:
        return {}
    chart = found.map
    record = {
        "efficiency": found.efficiency,
        "loss_torques_Nm": found.losses,
        "input_torque_Nm": found.input_torque,
        "input_power_W": found.input_power,
        "output_power_W": found.output_power,
        "map": chart and {"speed_rpm": chart.speeds, "torque_Nm": chart.torques, "efficiency": chart.efficiency},
    }
    return {"efficiency": record}


def _source_name(case: Case, source: str) -> str:
    if source in ("pins", "output_pins"):
        pins = "ring pins" if source == "pins" else "output pins"
        return f"sleeves on the {pins}" if getattr(case, source).sleeve else f"sliding at the {pins}"
    return "no-load torque" if source == "no_load" else source.replace("_", " ")


def efficiency_parts(case: Case, found: Efficiency | None) -> list[TextTable | str]:
    """The loss by source, and what is left out of it."""
    if found is None or case.friction is None:
        return []
    whole = sum(found.losses.values())
    speed = abs(case.load.speed or 0) * RPM
    named = {_source_name(case, source): loss for source, loss in found.losses.items()} | {"all": whole}
    rows: list[tuple[str, ...]] = [
        (name, figure(loss), figure(loss * speed) if speed else "", f"{100 * loss / (whole or 1):.1f}")
        for name, loss in named.items()
    ]
    text = f"The efficiency is {100 * found.efficiency:.1f} %, with {figure(found.input_torque)} N·m at the input."
    if case.friction.bearings is None:
        text += (
            " The bearings have the usual friction coefficients of their types. To change these, give "
            "friction.bearings."
        )
    if case.friction.no_load_torque is None:
        text += (
            " Seals and oil churning often lose more than all these sources together. Give their loss as "
            "friction.no_load_torque."
        )
    text += " The sliding of the spur gears is left out." * bool(case.spur_stage)
    return [TextTable("Loss by source", ("Source", "At the crank, N·m", "Power, W", "Share, %"), rows), text]


def efficiency_files(case: Case, found: Efficiency | None) -> tuple[dict[str, Chart[Canvas]], dict[str, Any]]:
    """The chart and the CSV table, by file name."""
    if found is None or (chart := found.map) is None:
        return {}, {}
    speed, torque = np.meshgrid(chart.speeds, chart.torques, indexing="ij")
    columns = {"speed_rpm": speed.ravel(), "torque_Nm": torque.ravel(), "efficiency": chart.efficiency.ravel()}
    caption = "The efficiency against torque and speed, and the loss by source under the load of the case."
    return {"efficiency.png": Chart(caption, partial(_plot, case, found, chart))}, {"efficiency.csv": columns}


def _plot(case: Case, found: Efficiency, chart: EfficiencyMap) -> Canvas:
    canvas, (left, right) = new_canvas(4.2, 1, 2, width_ratios=(3, 2))
    for speed, row, marker in zip(chart.speeds, chart.efficiency, "ov^s", strict=False):
        left.plot(chart.torques, 100 * row, marker=marker, markersize=4, label=f"{speed:.4g} rpm")
    left.set(xlabel=f"Torque on the {case.load.on}, N·m", ylabel="Efficiency, %", xlim=(0, None))
    if chart.speeds.any():
        left.legend(frameon=False, title="Speed of the crank")
    bars = right.barh([_source_name(case, source) for source in found.losses], found.losses.values(), color="#4292c6")
    right.bar_label(bars, fmt="%.3g", padding=3)
    right.invert_yaxis()
    right.grid(False, axis="y")
    right.margins(x=0.25)
    right.set(xlabel="Loss at the crank, N·m")
    return canvas
