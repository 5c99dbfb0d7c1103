"""The spreads of transmission error, backlash and stiffness as JSON, a table and a chart."""

from typing import NamedTuple

import numpy as np

from cyclofem.analyses.reliability.spreads import Spreads
from cyclofem.arrays import Floats, Ints
from cyclofem.parsing.units import ARCMIN, ARCSEC
from cyclofem.reporting.plots import Canvas, new_canvas
from cyclofem.reporting.records import Record
from cyclofem.reporting.tables import TextTable, figure


class _Quantity(NamedTuple):
    attribute: str
    key: str
    label: str
    unit: float


_QUANTITIES = (
    _Quantity("transmission_error", "transmission_error", "Transmission error, arcsec", ARCSEC),
    _Quantity("backlash", "backlash", "Backlash, arcmin", ARCMIN),
    _Quantity("torsional_stiffness", "torsional_stiffness_Nm_per_arcmin", "Stiffness, N·m/arcmin", 1),
)


def _solved(spreads: Spreads, attribute: str) -> Floats:
    values: Floats = getattr(spreads, attribute)
    return values[~np.isnan(values)]


def _statistics(spreads: Spreads, attribute: str) -> dict[str, float]:
    values = _solved(spreads, attribute)
    found = {"mean": values.mean(), "std": values.std(), "min": values.min(), "max": values.max()}
    return {"nominal": spreads.nominal[attribute], **found}


def spread_record(spreads: Spreads) -> Record:
    """The statistics of the samples that were solved."""
    return {
        "samples": len(spreads.backlash),
        "failed_samples": spreads.failed_samples,
        "angles_deg": spreads.angles,
        **{each.key: _statistics(spreads, each.attribute) for each in _QUANTITIES},
    }


def spread_columns(spreads: Spreads) -> dict[str, Floats | Ints]:
    """One row for each sample that was solved."""
    solved = np.flatnonzero(~np.isnan(spreads.backlash))
    return {"sample": solved, **{each.key: _solved(spreads, each.attribute) for each in _QUANTITIES}}


def spread_parts(spreads: Spreads, member: str) -> list[TextTable | str]:
    """The table, and how to read it."""
    rows = [
        (each.label, *(figure(value / each.unit) for value in _statistics(spreads, each.attribute).values()))
        for each in _QUANTITIES
    ]
    title = f"The spread at the {member}: {len(spreads.backlash)} samples, each at {len(spreads.angles)} crank angles"
    header = "Quantity", "Nominal", "Mean", "Std. deviation", "Minimum", "Maximum"
    note = (
        "The transmission error is taken from peak to peak over these angles only, so it is lower than that of a "
        "sweep. Raise --spread-angles to reduce the difference. Backlash and stiffness are means over the angles."
    )
    return [TextTable(title, header, rows), note]


def plot_spreads(spreads: Spreads) -> Canvas:
    """A histogram of each quantity."""
    canvas, panels = new_canvas(3.6, 1, 3)
    for axes, each in zip(panels, _QUANTITIES, strict=True):
        values = _solved(spreads, each.attribute) / each.unit
        nominal = spreads.nominal[each.attribute] / each.unit
        ends = np.array([values.min(initial=nominal), values.max(initial=nominal)])
        margin = 1e-3 * ends[1] or 1e-3  # the samples may all be alike
        axes.hist(values, 15, range=(ends[0] - margin, ends[1] + margin), color="#9ecae1")
        axes.axvline(nominal, color="#555555", linestyle="--", label="nominal drive")
        axes.locator_params(axis="x", nbins=4)
        axes.set_xlabel(each.label)
        axes.locator_params(axis="y", integer=True)
    panels[0].set_ylabel("Samples")
    canvas.legend(*panels[0].get_legend_handles_labels(), frameon=False, loc="outside lower center")
    return canvas
