"""The load across the face in one solution: a table, the line loads as CSV, a chart, and the deformed satellites."""

from functools import partial
from typing import Any

import numpy as np

from cyclofem.models.names import KINDS, kind_name
from cyclofem.models.result import Solution
from cyclofem.parsing.units import ARCMIN
from cyclofem.reporting.chapters import Chart
from cyclofem.reporting.plots import MARKING_COLOURS, Canvas, new_canvas, pin_axis
from cyclofem.reporting.scenes import Scene
from cyclofem.reporting.solid_scene import solid_scene
from cyclofem.reporting.tables import TextTable, figure


def face_table(solution: Solution) -> TextTable:
    """K_Hβ of each kind of contact, and the tilt of each satellite."""
    rows: list[tuple[str, ...]] = []
    for kind, factor in solution.face_load_factors.items():
        rows.append((f"K_Hβ of the {kind_name(kind)}s", f"{factor:.3f}"))
        rows.append((f"Largest {kind_name(kind)} line load", f"{figure(solution.table(kind, 'line_load').max())} N/mm"))
    for j, satellite in enumerate(solution.satellites):
        if satellite.tilt is not None:
            tilt = f"{satellite.tilt / ARCMIN:.3f}"
            towards = f", towards {satellite.tilt_direction:.0f}°" * (float(tilt) > 0)
            rows.append((f"Tilt of satellite {j}", f"{tilt} arcmin{towards}"))
    return TextTable(f"Across the face at {solution.angle:.5g}°", ("Quantity", "Value"), rows)


def line_load_columns(solution: Solution) -> dict[str, Any]:
    """One row for each slice of each loaded contact. z is in mm from the middle of the face."""
    rows = []
    for kind in solution.face_load_factors:
        edges = solution.table(kind, "slice_edges")
        line_load = solution.table(kind, "line_load")
        for j, index in np.argwhere(solution.table(kind, "force") > 0).tolist():
            slices = zip(edges[j, index, :-1], edges[j, index, 1:], line_load[j, index], strict=True)
            rows += [(kind, j, index, *map(float, values)) for values in slices]
    names = "kind", "satellite", "index", "z_from", "z_to", "line_load"
    return dict(zip(names, map(list, zip(*rows, strict=True)), strict=True))


def line_load_chart(solution: Solution) -> Chart[Canvas]:
    """The line loads at one crank angle."""
    caption = (
        f"The line loads at a crank angle of {solution.angle:.5g}°. The left side shows all ring pins, and is white "
        "where they do not touch. The right side shows the contact of each kind that has the largest line load."
    )
    return Chart(caption, partial(_plot_line_loads, solution))


def _plot_line_loads(solution: Solution) -> Canvas:
    line_load = solution.table("pins", "line_load")
    count, pins, _ = line_load.shape
    canvas, panels = new_canvas(1.2 + 2.4 * count, count, 2, sharex="col", sharey=True, width_ratios=(2, 1))
    for j, (left, right) in enumerate(panels.reshape(count, 2)):
        edges = solution.table("pins", "slice_edges")[j, 0]
        marked = np.ma.masked_equal(line_load[j].T, 0)
        cells = left.pcolormesh(
            np.arange(pins + 1) - 0.5, edges, marked, cmap=MARKING_COLOURS, vmin=0, vmax=line_load.max()
        )
        left.grid(False)
        left.set(ylabel="Across the face, z in mm", title=f"Ring pins of satellite {j} at {solution.angle:.5g}°")
        for kind in solution.face_load_factors:
            loads = solution.table(kind, "line_load")[j]
            index = int(loads.max(axis=1).argmax())
            number = KINDS.index(kind)
            style = {"color": f"C{number}", "linestyle": ("-", "--", ":")[number], "linewidth": 1.6}
            own = solution.table(kind, "slice_edges")[j, index]
            label = f"{kind_name(kind)} {index}"
            right.stairs(loads[index], own, orientation="horizontal", baseline=None, label=label, **style)
        right.legend(frameon=False, fontsize=8, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
    pin_axis(panels[-2], pins, 20)
    largest = max(solution.table(kind, "line_load").max() for kind in solution.face_load_factors)
    panels[-1].set(xlabel="Line load, N/mm", xlim=(0, 1.06 * largest))
    # A label at its side would read as that of the next panel's axis.
    canvas.colorbar(cells, ax=list(panels[::2]), pad=0.02).ax.set_title("N/mm", fontsize=9, loc="left")
    return canvas


def solid_scenes(solution: Solution, prefix: str) -> dict[str, Chart[Scene]]:
    """Each satellite that has a solid field, by the name of its picture."""
    caption = (
        "Satellite {}, with its deflection and its tilt magnified. The red bars are the line loads. The mesh spreads "
        "each contact over three elements, so the stress is valid only away from the contacts and from the sharp "
        "corners of a slot."
    )
    return {
        f"{prefix}satellite_{j}.png": Chart(caption.format(j), partial(solid_scene, solution, j))
        for j, satellite in enumerate(solution.satellites)
        if satellite.solid_field is not None
    }
