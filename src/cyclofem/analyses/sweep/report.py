"""A sweep as JSON, a table, charts and an animation."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from cyclofem.analyses.solve.report import friction_parts, friction_record
from cyclofem.analyses.sweep.compute import Sweep
from cyclofem.analyses.sweep.torsion import Torsion
from cyclofem.arrays import Floats
from cyclofem.models.names import KINDS, kind_name
from cyclofem.parsing.units import ARCMIN
from cyclofem.reporting.chapters import Chapter, Chart
from cyclofem.reporting.plots import Canvas, new_canvas
from cyclofem.reporting.records import Record
from cyclofem.reporting.tables import TextTable, figure


def _envelopes(sweep: Sweep) -> dict[str, Floats]:
    return {
        f"max_{kind[:-1]}_{name}": sweep.envelope(kind, quantity)
        for kind in KINDS
        for name, quantity in (("force", "force"), ("pressure", "peak_pressure"))
    }


def _columns(sweep: Sweep) -> dict[str, Any]:
    """The values at each angle, one number a column."""
    columns: dict[str, Any] = {"angle_deg": sweep.angles, **_envelopes(sweep)}
    columns |= {"ring_rotation": sweep.ring_rotation, "twist": sweep.twist}
    columns["torsional_stiffness_Nm_per_arcmin"] = sweep.torsional_stiffness
    loaded = sweep.loaded_pins
    share = sweep.torque_share
    bearings = sweep.bearing_forces
    for j in range(sweep.case.satellite.count):
        columns |= {f"satellite_{j}_loaded_pins": loaded[:, j], f"satellite_{j}_torque_share": share[:, j]}
        columns |= {f"satellite_{j}_bearing_{k}_force": bearings[:, j, k] for k in range(bearings.shape[2])}
    if losses := [each.friction for each in sweep.solutions if each.friction]:
        columns |= {f"{kind}_loss_torque_Nm": [each.kinds[kind].loss_torque for each in losses] for kind in KINDS}
    return columns


def _spread(values: Any) -> Record:
    return {"min": np.min(values), "mean": np.mean(values), "max": np.max(values)}


def _torsion(torsion: Torsion) -> Record:
    return {
        "backlash": _spread(torsion.backlash),
        "lost_motion": _spread(torsion.lost_motion),
        "torque_twist": {"angle_deg": torsion.curve_angle, "torque_Nm": torsion.torque, "twist": torsion.twist},
    }


def _record(sweep: Sweep) -> Record:
    """One model over the cycle."""
    return {
        "model": sweep.model,
        "period_deg": sweep.period,
        "steps": len(sweep.angles),
        "worst_angle_deg": sweep.worst_angle,
        **{key: values.max() for key, values in _envelopes(sweep).items()},
        "max_bearing_force": sweep.bearing_forces.max(),
        "max_torque_share": sweep.torque_share.max(),
        "loaded_pins": _spread(sweep.loaded_pins),
        "measured_on": sweep.case.load.on,
        "transmission_error": sweep.transmission_error,
        "torsional_stiffness_Nm_per_arcmin": _spread(sweep.torsional_stiffness),
        **(_torsion(sweep.torsion) if sweep.torsion else {}),
        **friction_record(sweep.friction),
        "warnings": sweep.warnings,
        "by_angle": _columns(sweep),
    }


def _table(sweep: Sweep) -> TextTable:
    """The cycle in figures."""

    def row(name: str, values: Floats) -> tuple[str, ...]:
        return name, figure(values.min()), figure(values.mean()), figure(values.max())

    rows = []
    for kind in KINDS:
        if (force := sweep.envelope(kind, "force")).any():
            rows.append(row(f"Largest {kind_name(kind)} force, N", force))
            rows.append(row(f"Largest {kind_name(kind)} pressure, MPa", sweep.envelope(kind, "peak_pressure")))
    rows.append(row("Loaded pins on a satellite", sweep.loaded_pins.astype(float)))
    rows.append(row("Bearing reaction, N", sweep.bearing_forces))
    if sweep.case.satellite.count > 1:
        rows.append(row("A satellite's share of the torque, %", 100 * sweep.torque_share))
    rows.append(row(f"Twist of the {sweep.case.load.on}, arcmin", sweep.twist / ARCMIN))
    rows.append(("Transmission error, peak to peak, arcsec", "", "", figure(60 * sweep.transmission_error / ARCMIN)))
    rows.append(row("Torsional stiffness, N·m/arcmin", sweep.torsional_stiffness))
    if sweep.torsion:
        rows.append(row("Backlash, arcmin", sweep.torsion.backlash / ARCMIN))
        rows.append(row("Lost motion at ±3 % torque, arcmin", sweep.torsion.lost_motion / ARCMIN))
    title = f"The {sweep.model} model at {len(sweep.angles)} angles over {sweep.period:.5g}°"
    return TextTable(title, ("Quantity", "Least", "Mean", "Most"), rows)


def _plot_cycle(sweep: Sweep) -> Canvas:
    """Envelopes, loaded pins, bearing reactions, transmission error and stiffness against the crank angle."""
    canvas, panels = new_canvas(8.5, 3, 2, sharex=True)
    force, pressure, loaded, bearings, error, stiffness = panels
    style: dict[str, Any] = {"linewidth": 1.1, "marker": "." if len(sweep.angles) < 60 else ""}
    for number, kind in enumerate(KINDS):
        if sweep.envelope(kind, "force").any():
            for axes, quantity in ((force, "force"), (pressure, "peak_pressure")):
                values = sweep.envelope(kind, quantity)
                axes.plot(sweep.angles, values, f"C{number}", label=f"{kind_name(kind)}s", **style)
    for j in range(sweep.case.satellite.count):
        # Satellites often carry alike, and a whole line would hide the one under it.
        line = {**style, "color": ("#08306b", "#c51b7d", "#7f7f7f")[j], "linestyle": ("-", "--", ":")[j]}
        loaded.step(sweep.angles, sweep.loaded_pins[:, j], where="mid", label=f"satellite {j}", **line)
        bearings.plot(sweep.angles, sweep.bearing_forces[:, j], **line)
    error.plot(sweep.angles, 60 * (sweep.twist - sweep.twist.mean()) / ARCMIN, color="#08306b", **style)
    stiffness.plot(sweep.angles, sweep.torsional_stiffness, color="#08306b", **style)
    titles = (
        *("Largest force, N", "Largest pressure, MPa", "Loaded ring pins", "Bearing reactions, N"),
        *("Transmission error, arcsec", "Torsional stiffness, N·m/arcmin"),
    )
    for axes, title in zip(panels, titles, strict=True):
        axes.set_title(title, fontsize=11)
        axes.set_xlim(0, sweep.period)
        if axes is not error:
            axes.set_ylim(0, 1.1 * axes.dataLim.y1)
    loaded.locator_params(axis="y", integer=True)
    for axes in (force, pressure):
        axes.legend(frameon=False, ncols=3, fontsize=9, loc="lower center", columnspacing=1)
    if sweep.case.satellite.count > 1:
        loaded.legend(frameon=False, ncols=3, fontsize=9, loc="lower center", columnspacing=1)
    canvas.supxlabel(f"Crank angle, ° ({sweep.model} model)", fontsize=11)
    return canvas


def _plot_twist(torsion: Torsion, member: str) -> Canvas:
    """The torque–twist curve."""
    canvas, (axes,) = new_canvas(4.2)
    axes.plot(torsion.torque, torsion.twist / ARCMIN, "o-", color="#08306b", markersize=4)
    axes.set(xlabel=f"Torque on the {member}, N·m", ylabel=f"Twist of the {member}, arcmin")
    axes.set_title(f"Torque and twist at a crank angle of {torsion.curve_angle:.5g}°")
    return canvas


def sweep_chapter(sweep: Sweep) -> Chapter:
    """All forms of a sweep."""

    def animate(folder: Path) -> None:
        from cyclofem.analyses.sweep.animation import write_animation

        write_animation(sweep, folder / "cycle.gif")

    note = "Stiffness and backlash are those of satellites, pins and rollers alone. A whole reducer is softer."
    parts = [_table(sweep), note, *friction_parts(sweep.friction, "over the cycle")]
    charts = {"cycle.png": Chart(f"The {sweep.model} model over one period.", partial(_plot_cycle, sweep))}
    tables = {"cycle.csv": _columns(sweep)}
    if torsion := sweep.torsion:
        caption = "The twist under torque in both directions, with the crank held."
        charts["twist.png"] = Chart(caption, partial(_plot_twist, torsion, sweep.case.load.on))
        tables["twist.csv"] = {"torque_Nm": torsion.torque, "twist": torsion.twist}
    return Chapter("sweep", "The cycle", _record(sweep), parts, charts, tables=tables, write=animate)
