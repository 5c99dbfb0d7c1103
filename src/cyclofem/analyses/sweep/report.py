"""A sweep as JSON, a table, charts and an animation."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from cyclofem.analyses.common.film_report import film_files, film_parts, film_record
from cyclofem.analyses.solve.report import friction_parts, friction_record, shares_table
from cyclofem.analyses.sweep.compute import Sweep, has_own_orders, part_envelopes
from cyclofem.analyses.sweep.efficiency_report import efficiency_files, efficiency_parts, efficiency_record
from cyclofem.analyses.sweep.face_report import cycle_face_record, face_columns, face_parts, pattern_files
from cyclofem.analyses.sweep.spectrum_report import order_parts, plot_turn, spectrum_columns, turn_columns, turn_record
from cyclofem.analyses.sweep.tooth_load import plot_tooth_load, tooth_load
from cyclofem.analyses.sweep.torsion import Torsion
from cyclofem.arrays import Floats
from cyclofem.case.parts import rigid_parts
from cyclofem.models.names import KINDS, PART_NAMES, kind_name
from cyclofem.parsing.units import ARCMIN
from cyclofem.reporting.chapters import Chapter, Chart
from cyclofem.reporting.plots import Canvas, new_canvas
from cyclofem.reporting.records import Record
from cyclofem.reporting.tables import TextTable, figure

_PART_PEAKS = {
    "max_groove_pressure": "Largest groove pressure, MPa",
    "max_support_force": "Largest force on a crank's support, N",
    "max_spur_force": "Largest spur tooth force, N",
}


def _envelopes(sweep: Sweep) -> dict[str, Floats]:
    of_contacts = {
        f"max_{kind[:-1]}_{name}": sweep.envelope(kind, quantity)
        for kind in KINDS
        for name, quantity in (("force", "force"), ("pressure", "peak_pressure"))
    }
    return of_contacts | part_envelopes(sweep)


def cycle_columns(sweep: Sweep) -> dict[str, Any]:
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
    return columns | face_columns(sweep)


def _spread(values: Any) -> Record:
    return {"min": np.min(values), "mean": np.mean(values), "max": np.max(values)}


def _torsion(torsion: Torsion) -> Record:
    catalogue = {
        "rated_torque_Nm": torsion.torque[-1],
        "torsional_stiffness_Nm_per_arcmin": torsion.catalogue_stiffness,
        "lost_motion": torsion.lost_motion.mean(),
    }
    return {
        "catalogue": catalogue,
        "backlash": _spread(torsion.backlash),
        "lost_motion": _spread(torsion.lost_motion),
        "torque_twist": {"angle_deg": torsion.curve_angle, "torque_Nm": torsion.torque, "twist": torsion.twist},
    }


def _input_record(sweep: Sweep) -> Record:
    if sweep.case.spur_stage is None:
        return {}
    return {"input_speed_rpm": sweep.input_speed, "input_twist": _spread(sweep.input_twist)}


def sweep_record(sweep: Sweep) -> Record:
    """One model over the cycle."""
    return {
        "model": sweep.model,
        "period_deg": sweep.period,
        "steps": len(sweep.angles),
        "worst_angle_deg": sweep.worst_angle,
        **{key: values.max() for key, values in _envelopes(sweep).items()},
        "max_bearing_force": sweep.bearing_forces.max(),
        "max_torque_share": sweep.torque_share.max(),
        "K_Hs": sweep.satellite_load_factor,
        **cycle_face_record(sweep),
        "loaded_pins": _spread(sweep.loaded_pins),
        "measured_on": sweep.case.load.on,
        "transmission_error": sweep.transmission_error,
        "torsional_stiffness_Nm_per_arcmin": _spread(sweep.torsional_stiffness),
        "compliance_shares": sweep.compliance_shares,
        "total_ratio": sweep.case.total_ratio,
        **_input_record(sweep),
        **(_torsion(sweep.torsion) if sweep.torsion else {}),
        **friction_record(sweep.friction),
        **efficiency_record(sweep.efficiency),
        **film_record(sweep.case, sweep.solutions),
        "warnings": sweep.warnings,
        **turn_record(sweep),
        "by_angle": cycle_columns(sweep),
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
    rows += [row(_PART_PEAKS[key], values) for key, values in part_envelopes(sweep).items()]
    if sweep.case.satellite.count > 1:
        rows.append(row("A satellite's share of the torque, %", 100 * sweep.torque_share))
        rows.append(("K_Hs, largest share / equal share", "", "", f"{sweep.satellite_load_factor:.3f}"))
    rows.append(row(f"Twist of the {sweep.case.load.on}, arcmin", sweep.twist / ARCMIN))
    if sweep.case.spur_stage:
        rows.append(row("Twist of the input with the output held, °", np.degrees(sweep.input_twist)))
    rows.append(("Transmission error, peak to peak, arcsec", "", "", figure(60 * sweep.transmission_error / ARCMIN)))
    rows.append(row("Torsional stiffness, N·m/arcmin", sweep.torsional_stiffness))
    if sweep.torsion:
        rows.append(row("Backlash, arcmin", sweep.torsion.backlash / ARCMIN))
        rows.append(row("Lost motion at ±3 % torque, arcmin", sweep.torsion.lost_motion / ARCMIN))
    title = f"The {sweep.model} model at {len(sweep.angles)} angles over the period of {sweep.period:.5g}°"
    return TextTable(title, ("Quantity", "Minimum", "Mean", "Maximum"), rows)


def period_note(sweep: Sweep) -> str:
    """What the crank angle and the period are."""
    text = (
        "The crank angle is the rotation of the crank relative to the carrier. The cycle is one period of "
        f"{sweep.period:.5g}°, after which all loads repeat."
    )
    longer = " It is longer than one turn, because the ring pins or the bolts must also return to the same positions."
    return text + longer * (sweep.period > 360)


def _stiffness_note(sweep: Sweep) -> str:
    stiffness = sweep.torsional_stiffness
    one_angle = (
        "The catalogue stiffness is for one crank angle only. Over the cycle, the tangent stiffness ranges from "
        f"{figure(stiffness.min())} to {figure(stiffness.max())} N·m/arcmin. "
    )
    return one_angle * bool(sweep.torsion) + (
        "Expect a real drive to be less stiff: three real reducers were about half as stiff as their models "
        "(docs/real-drives.md)."
    )


def sweep_summary(sweep: Sweep) -> list[TextTable | str]:
    """The cycle in figures, without the rest of its chapter."""
    return [_table(sweep)]


def _catalogue_table(sweep: Sweep, torsion: Torsion) -> TextTable:
    """The figures to set beside a catalogue's."""
    case = sweep.case
    rows = [
        ("Ratio, negative if the output turns backwards", f"{case.total_ratio:.6g}"),
        ("Rated torque, taken as load.torque, N·m", figure(torsion.torque[-1])),
        (
            f"Stiffness from 50 to 100 % of rated torque, at {torsion.curve_angle:.5g}°, N·m/arcmin",
            figure(torsion.catalogue_stiffness),
        ),
        ("Lost motion at ±3 % of rated torque, mean, arcmin", figure(torsion.lost_motion.mean() / ARCMIN)),
    ]
    return TextTable(f"Catalogue figures, with the {case.load.on} as the output", ("Quantity", "Value"), rows)


def _input_parts(sweep: Sweep) -> list[str]:
    case = sweep.case
    if case.spur_stage is None:
        return []
    text = f"With the spur stage, the total ratio to the {case.load.on} is {case.total_ratio:.6g}."
    if sweep.input_speed is None:
        return [f"{text} To get the input speed, give load.speed."]
    output = sweep.input_speed / abs(case.total_ratio)
    return [f"{text} The input turns at {figure(sweep.input_speed)} rpm, and the output at {figure(output)} rpm."]


def _rigid_note(sweep: Sweep) -> list[str]:
    """What the case leaves rigid. A model warns by itself of the parts that it leaves out."""
    if not (parts := rigid_parts(sweep.case)):
        return []
    return [
        f"This case leaves these parts rigid: {', '.join(parts)}. In a real drive they deflect too, so its stiffness "
        "is lower."
    ]


def _plot_shares(shares: dict[str, float], model: str) -> Canvas:
    """One bar a part."""
    canvas, (axes,) = new_canvas(1.2 + 0.35 * len(shares))
    names = [PART_NAMES.get(part, part) for part in shares]
    bars = axes.barh(names, [100 * share for share in shares.values()], color="#4292c6")
    axes.bar_label(bars, fmt="%.1f", padding=3)
    axes.invert_yaxis()
    axes.grid(False, axis="y")
    axes.margins(x=0.08)
    axes.set(xlabel="Share of the compliance, %", title=f"Where the twist comes from ({model} model)")
    return canvas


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
    if (grooves := part_envelopes(sweep).get("max_groove_pressure")) is not None:
        pressure.plot(sweep.angles, grooves, "C3", label="grooves", **style)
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

    shares = sweep.compliance_shares
    parts: list[TextTable | str] = [_table(sweep), period_note(sweep), *face_parts(sweep)]
    parts += [_catalogue_table(sweep, sweep.torsion)] if sweep.torsion else []
    parts += [_stiffness_note(sweep), *_rigid_note(sweep), *_input_parts(sweep)]
    parts += [shares_table(shares, ", over the cycle")] if shares else []
    parts += [*order_parts(sweep), *friction_parts(sweep.friction, "over the cycle")]
    parts += efficiency_parts(sweep.case, sweep.efficiency)
    parts += film_parts(sweep.case, sweep.solutions, "over the cycle")
    charts = {
        "cycle.png": Chart(
            f"The results of the {sweep.model} model over one period of the drive.", partial(_plot_cycle, sweep)
        )
    }
    tables: dict[str, Any] = {"cycle.csv": cycle_columns(sweep), "spectrum.csv": spectrum_columns(sweep.spectrum)}
    caption = "The force and the contact stress on the most stressed tooth, over one turn of the crank."
    charts["tooth_load.png"] = Chart(caption, partial(plot_tooth_load, sweep))
    tables["tooth_load.csv"] = tooth_load(sweep)[2]
    films = film_files(sweep.case, sweep.solutions, "film")
    for more_charts, more_tables in (pattern_files(sweep), efficiency_files(sweep.case, sweep.efficiency), films):
        charts |= more_charts
        tables |= more_tables
    if shares:
        caption = "The share of each part in the torsional compliance, as a mean over the cycle."
        charts["compliance.png"] = Chart(caption, partial(_plot_shares, shares, sweep.model))
    if has_own_orders(sweep.case):  # otherwise the turn only repeats the ripple that cycle.png shows
        caption = "The transmission error over one turn of the output, and its orders."
        charts["transmission_error.png"] = Chart(caption, partial(plot_turn, sweep))
        tables["transmission_error.csv"] = turn_columns(sweep)
    if torsion := sweep.torsion:
        caption = "The twist under torque in both directions, with the input held."
        charts["twist.png"] = Chart(caption, partial(_plot_twist, torsion, sweep.case.load.on))
        tables["twist.csv"] = {"torque_Nm": torsion.torque, "twist": torsion.twist}
    return Chapter("sweep", "The cycle", sweep_record(sweep), parts, charts, tables=tables, write=animate)
