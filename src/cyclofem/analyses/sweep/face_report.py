"""The load across the face over a cycle: its JSON keys, its table, and the contact pattern as a chart and as CSV."""

from functools import partial
from typing import Any

import numpy as np

from cyclofem.analyses.common.freed_ends import fillet_record, fillet_text
from cyclofem.analyses.solve.report import face_record
from cyclofem.analyses.sweep.compute import Sweep
from cyclofem.analyses.sweep.contact_pattern import ContactPattern
from cyclofem.models.names import kind_name
from cyclofem.parsing.units import ARCMIN
from cyclofem.reporting.chapters import Chart
from cyclofem.reporting.plots import MARKING_COLOURS, Canvas, new_canvas
from cyclofem.reporting.records import Record
from cyclofem.reporting.tables import TextTable, figure


def cycle_face_record(sweep: Sweep) -> Record:
    """K_Hβ, the largest tilt and the fillets' stress, as far as the sweep has them."""
    return {**face_record(sweep.face_load_factors, sweep.max_tilt), **fillet_record(sweep.fillet, sweep.fillet_angle)}


def face_columns(sweep: Sweep) -> dict[str, Any]:
    """The values at each angle."""
    columns = {f"max_{kind[:-1]}_line_load": sweep.envelope(kind, "line_load") for kind in sweep.face_load_factors}
    if (tilt := sweep.tilt) is not None:
        columns |= {f"satellite_{j}_tilt": each for j, each in enumerate(tilt.T)}
    return columns


def face_parts(sweep: Sweep) -> list[TextTable | str]:
    """The table and the words, if the model gives line loads."""
    if sweep.face_load_factor is None:
        return []
    rows: list[tuple[str, ...]] = []
    for kind, factor in sweep.face_load_factors.items():
        rows.append((f"K_Hβ of the {kind_name(kind)}s", f"{factor:.3f}"))
        rows.append((f"Largest {kind_name(kind)} line load, N/mm", figure(sweep.envelope(kind, "line_load").max())))
    rows.append(("K_Hs, between the satellites", f"{sweep.satellite_load_factor:.3f}"))
    if (tilt := sweep.tilt) is not None:
        rows += [
            (f"Largest tilt of satellite {j}, arcmin", f"{each.max() / ARCMIN:.3f}") for j, each in enumerate(tilt.T)
        ]
    table = TextTable(
        f"Across the face, over {len(sweep.angles)} angles ({sweep.model} model)", ("Quantity", "Value"), rows
    )
    return [table, *fillet_text(sweep.fillet, sweep.fillet_angle)]


def pattern_files(sweep: Sweep) -> tuple[dict[str, Chart[Canvas]], dict[str, Any]]:
    """The chart and the CSV of the contact pattern by their file names, if there is a pattern."""
    if (pattern := sweep.contact_pattern) is None:
        return {}, {}
    caption = (
        "The contact pattern, as a marking test would show it. The colour is the largest pressure at each place on a "
        "tooth during the cycle. White places are never touched. The cross marks the peak."
    )
    freed = sweep.case.face.cantilever_length if sweep.case.face else 0.0
    caption += " The dashed lines are the roots of the freed ends." * bool(freed)
    chart = Chart(caption, partial(_plot_pattern, pattern, freed))
    return {"contact_pattern.png": chart}, {"contact_pattern.csv": _pattern_columns(pattern)}


def _pattern_columns(pattern: ContactPattern) -> dict[str, Any]:
    satellite, strip, number = np.indices(pattern.pressure.shape).reshape(3, -1)
    return {
        "satellite": satellite,
        "flank_from": pattern.flank_edges[strip],
        "flank_to": pattern.flank_edges[strip + 1],
        "z_from": pattern.slice_edges[number],
        "z_to": pattern.slice_edges[number + 1],
        "line_load": pattern.line_load.ravel(),
        "pressure": pattern.pressure.ravel(),
    }


def _plot_pattern(pattern: ContactPattern, freed: float) -> Canvas:
    along = pattern.flank_edges
    across = pattern.slice_edges
    count = len(pattern.pressure)
    canvas, panels = new_canvas(1 + 2.5 * count, count, sharex=True)
    for j, (axes, pressure) in enumerate(zip(panels, pattern.pressure, strict=True)):
        marked = np.ma.masked_equal(pressure.T, 0)
        cells = axes.pcolormesh(along, across, marked, cmap=MARKING_COLOURS, vmin=0, vmax=pattern.pressure.max())
        strip, number = np.unravel_index(pressure.argmax(), pressure.shape)
        axes.plot(
            along[strip : strip + 2].mean(),
            across[number : number + 2].mean(),
            "+",
            color="#ff4d3d",
            ms=11,
            mew=2,
            clip_on=False,
        )
        axes.axvline(0, color="#555555", linewidth=0.8)
        for root in (across[0] + freed, across[-1] - freed) if freed else ():
            axes.axhline(root, color="#999999", linestyle="--", linewidth=1)
        axes.grid(False)
        axes.set(ylabel="Across the face, z in mm", title=f"Satellite {j}: up to {figure(pressure.max())} MPa")
    panels[-1].set_xlabel(
        "Along the profile from a valley, mm. Both ends are tips, and the working flank is on the right"
    )
    canvas.colorbar(cells, ax=list(panels), label="Largest pressure, MPa", pad=0.02)
    return canvas
