"""The housing's stress and the loads in its grooves, as JSON, tables and charts."""

from collections.abc import Sequence
from dataclasses import asdict
from functools import partial

import numpy as np

from cyclofem.analyses.stress.field_plot import plot_field
from cyclofem.analyses.stress.housing_spots import HousingSpot, housing_spots
from cyclofem.case.schema import Case
from cyclofem.models.result import HousingSolution, Solution
from cyclofem.reporting.chapters import Chapter, Chart
from cyclofem.reporting.plots import Canvas, new_canvas, pin_axis
from cyclofem.reporting.records import Record
from cyclofem.reporting.shapes import colour_limit
from cyclofem.reporting.tables import TextTable, figure

_MESH_NOTE = (
    "A peak of stress or pressure at the lip of a groove or at a bolt hole depends on the mesh. That is because the "
    "model has sharp lips and holds each hole rigidly. The housing is a plane ring, so its stress is the mean over its "
    "width. The real stress is higher where a satellite presses a pin into its groove."
)
_LOADED = 1e-3  # of the largest force; an idle pin rests in its groove with far less


def housing_chapter(case: Case, solution: Solution, prefix: str = "") -> Chapter | None:
    """The chapter of a solution that has a housing. The names of its files start with the prefix."""
    if (housing := solution.housing) is None:
        return None
    spots = housing_spots(case, solution)
    satellite, pin = map(int, np.unravel_index(np.argmax(housing.groove_pressure), housing.groove_pressure.shape))
    record: Record = {
        "max_groove_pressure": housing.groove_pressure.max(),
        "max_groove_pressure_at": {"satellite": satellite, "pin": pin},
        "max_von_mises": spots[0].von_mises if spots else None,
        "hot_spots": [*map(asdict, spots)],
        **(loads := _loads(housing)),
    }
    summary = (
        f"At this crank angle, the largest groove pressure is {figure(housing.groove_pressure.max())} MPa, at pin {pin}"
    )
    summary += f" of satellite {satellite}." if case.satellite.count > 1 else "."
    parts: list[TextTable | str] = [_groove_table(housing)]
    charts = {
        f"{prefix}grooves.png": Chart("The loads in the grooves.", partial(_plot_grooves, housing, solution.angle))
    }
    if housing.field is not None:
        summary += (
            f" The largest von Mises stress in the housing is {figure(spots[0].von_mises)} MPa ({spots[0].name})."
        )
        parts.append(_spot_table(spots))
        title = f"The housing at a crank angle of {solution.angle:.5g}°"
        field = housing.field
        draw = partial(plot_field, field, colour_limit(field.points, field.triangles, field.von_mises), spots, title)
        charts[f"{prefix}housing.png"] = Chart("Von Mises stress in the housing, and its hot spots.", draw)
    satellites, pins = np.indices(housing.groove_force.shape).reshape(2, -1)
    columns = {"satellite": satellites, "pin": pins, **{key: values.ravel() for key, values in loads.items()}}
    tables = {f"{prefix}grooves.csv": columns}
    return Chapter("housing", "The housing", record, [*parts, summary, _MESH_NOTE], charts, tables=tables)


def _loads(housing: HousingSolution) -> Record:
    return {
        "groove_force": housing.groove_force,
        "groove_pressure": housing.groove_pressure,
        "groove_angle_deg": housing.groove_angle,
    }


def _groove_table(housing: HousingSolution) -> TextTable:
    rows: list[tuple[str, ...]] = []
    for j, pin in enumerate(np.argmax(housing.groove_pressure, axis=1)):
        values = housing.groove_pressure[j, pin], housing.groove_force[j, pin]
        rows.append((str(j), str(pin), *map(figure, values), f"{housing.groove_angle[j, pin]:.1f}"))
    header = "Satellite", "Pin", "Peak pressure, MPa", "Force, N", "Angle from the groove's axis, °"
    return TextTable("The groove with the largest pressure", header, rows)


def _spot_table(spots: Sequence[HousingSpot]) -> TextTable:
    rows = [
        (
            spot.name + " (depends on the mesh)" * spot.mesh_dependent,
            *(f"{round(value, 1) + 0.0:.1f}" for value in (spot.von_mises, spot.max_shear, *spot.principal[::2])),
            *(f"{value:.2f}" for value in spot.point),
        )
        for spot in spots
    ]
    header = "Place", "von Mises", "Max. shear", "σ₁", "σ₃", "x", "y"
    return TextTable("Hot spots of the housing, in MPa and in mm from the ring's axis", header, rows)


def _plot_grooves(housing: HousingSolution, angle: float) -> Canvas:
    canvas, (pressure, direction) = new_canvas(5.4, 2, sharex=True, height_ratios=(3, 2))
    count, pins = housing.groove_force.shape
    loaded = housing.groove_force > _LOADED * housing.groove_force.max()
    for j in range(count):
        colour = ("#08306b", "#c51b7d", "#7f7f7f")[j]
        places = np.arange(pins) + 0.8 * (j - (count - 1) / 2) / count
        pressure.bar(places, housing.groove_pressure[j], 0.8 / count, color=colour, label=f"satellite {j}")
        direction.plot(places[loaded[j]], housing.groove_angle[j, loaded[j]], "os^"[j], color=colour, markersize=4)
    pressure.set(ylabel="Peak pressure, MPa", title=f"The grooves at a crank angle of {angle:.5g}°")
    direction.set(ylabel="Load angle from the axis, °")
    pin_axis(direction, pins, 24)
    if count > 1:
        canvas.legend(frameon=False, loc="outside lower center", ncols=count)
    return canvas
