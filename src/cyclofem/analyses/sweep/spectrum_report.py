"""The transmission error over a turn of the output as JSON, a table and a chart."""

import numpy as np

from cyclofem.analyses.sweep.compute import Sweep
from cyclofem.analyses.sweep.spectrum import Spectrum, order_sources
from cyclofem.arrays import Floats, Ints
from cyclofem.parsing.units import ARCSEC
from cyclofem.reporting.plots import Canvas, new_canvas
from cyclofem.reporting.records import Record
from cyclofem.reporting.tables import TextTable, figure

_CRANK_TURNS_SHOWN = 3


def spectrum_columns(spectrum: Spectrum) -> dict[str, Floats | Ints]:
    """One row for each order."""
    return {"order": spectrum.orders, "amplitude": spectrum.amplitudes, "phase": spectrum.phases}


def turn_columns(sweep: Sweep) -> dict[str, Floats]:
    """One row for each step in a turn of the output."""
    return {"output_angle_deg": sweep.output_angles, "error": sweep.output_error}


def turn_record(sweep: Sweep) -> Record:
    """The curve is that of the first period, as the others repeat it."""
    spectrum = sweep.spectrum
    first_period = {key: values[: len(sweep.angles)] for key, values in turn_columns(sweep).items()}
    return {
        "output_turn": {"periods": spectrum.periods, **first_period},
        "spectrum": {**spectrum_columns(spectrum), "mesh_order": spectrum.mesh_order, "warnings": spectrum.warnings},
    }


def order_parts(sweep: Sweep) -> list[TextTable | str]:
    """The table of the largest orders. An aliased spectrum gets its warning in place of a table."""
    spectrum = sweep.spectrum
    if spectrum.warnings:
        return [
            f"The orders of the transmission error are not listed because of this warning: {text}."
            for text in spectrum.warnings
        ]
    rows = [
        (str(order), figure(amplitude / ARCSEC), order_sources(sweep.case, order))
        for order, amplitude in spectrum.largest.items()
    ]
    title = f"The largest orders of the transmission error, for one turn of the {sweep.case.load.on}"
    return [TextTable(title, ("Order", "Amplitude, arcsec", "Source"), rows)] if rows else []


def plot_turn(sweep: Sweep) -> Canvas:
    """The error over the whole turn and over its beginning, and the spectrum."""
    canvas, (whole, beginning, orders) = new_canvas(7.5, 3)
    member = sweep.case.load.on
    angles = sweep.output_angles
    error = sweep.output_error / ARCSEC
    shown = angles <= 360 * _CRANK_TURNS_SHOWN / sweep.case.pins.count
    whole.plot(angles, error, color="#08306b", linewidth=0.6)
    whole.set(xlim=(0, 360), xticks=np.arange(0, 361, 45))
    whole.set_title(f"Transmission error over one turn of the {member} ({sweep.model} model)", fontsize=11)
    beginning.plot(angles[shown], error[shown], color="#08306b", linewidth=1.1)
    beginning.margins(x=0)
    beginning.set_title(f"The first {_CRANK_TURNS_SHOWN} turns of the crank", fontsize=11)
    for axes in (whole, beginning):
        axes.set(xlabel=f"Angle of the {member}, °", ylabel="Error, arcsec")
    spectrum = sweep.spectrum
    orders.vlines(spectrum.orders, 0, spectrum.amplitudes / ARCSEC, color="#08306b", linewidth=1.4)
    labelled: list[int] = []
    for order, amplitude in spectrum.largest.items():
        if all(abs(np.log(order / other)) > 0.25 for other in labelled):  # labels that are nearer would overlap
            labelled.append(order)
            place = order, amplitude / ARCSEC
            orders.annotate(str(order), place, (0, 3), textcoords="offset points", ha="center", fontsize=9)
    orders.set(xlabel=f"Order, for one turn of the {member}", ylabel="Amplitude, arcsec")
    if len(spectrum.orders):
        orders.set(xscale="log", ylim=(0, 1.15 * orders.get_ylim()[1]))
    orders.set_title("Order spectrum" + ", aliased by too few steps" * bool(spectrum.warnings), fontsize=11)
    return canvas
