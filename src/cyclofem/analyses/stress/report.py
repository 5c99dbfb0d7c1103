"""A stress field's hot spots and probes as JSON, tables and charts."""

from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from cyclofem.analyses.stress.compute import StressStudy
from cyclofem.analyses.stress.field_plot import plot_field
from cyclofem.analyses.stress.hot_spots import HotSpot, clear_of_contacts
from cyclofem.analyses.stress.housing_report import housing_chapter
from cyclofem.analyses.stress.probes import DepthProbe, Probe
from cyclofem.export.vtu import write_fields
from cyclofem.geometry.disc import satellite_disc
from cyclofem.models.names import kind_name
from cyclofem.models.result import SatelliteSolution
from cyclofem.reporting.chapters import Chapter, Chart
from cyclofem.reporting.plots import Canvas, new_canvas
from cyclofem.reporting.shapes import colour_limit
from cyclofem.reporting.tables import TextTable, figure

COMPONENTS = "xx", "yy", "zz", "xy"
LOCAL_NAMES = "along the surface", "normal to it", "across the face", "orthogonal shear"


def _measures(probe: Probe) -> dict[str, Any]:
    columns = dict(zip(COMPONENTS, probe.stress.T, strict=True))
    columns |= {f"principal_{number}": values for number, values in enumerate(probe.principal.T, 1)}
    return {**columns, "von_mises": probe.von_mises, "max_shear": probe.max_shear}


def _columns(probe: Probe) -> dict[str, Any]:
    columns = {"position": probe.position, "x": probe.points[:, 0], "y": probe.points[:, 1], **_measures(probe)}
    if isinstance(probe, DepthProbe):
        columns |= {f"mcewen_{key}": values for key, values in _measures(probe.mcewen).items()}
    return columns


def _tenths(*values: float) -> tuple[str, ...]:
    return tuple(f"{round(value, 1) + 0.0:.1f}" for value in values)


def hot_spot_table(spots: Sequence[HotSpot]) -> TextTable:
    """The hot spots of all satellites."""
    several = any(spot.satellite for spot in spots)
    rows = [
        (
            spot.name + f" (satellite {spot.satellite})" * several,
            *_tenths(spot.von_mises, spot.max_shear, spot.principal[0], spot.principal[2]),
            *(f"{value:.2f}" for value in spot.point),
            f"{spot.depth:.3f}",
        )
        for spot in spots
    ]
    header = "Place", "von Mises", "Max. shear", "σ₁", "σ₃", "x", "y", "Depth"
    return TextTable("Hot spots, in MPa and mm", header, rows)


def _point_table(probe: Probe) -> TextTable:
    values = np.array(list(_measures(probe).values())).T
    rows = [(f"{x:g}, {y:g}", *_tenths(*row)) for (x, y), row in zip(probe.points, values, strict=True)]
    header = "x, y in mm", "σ_xx", "σ_yy", "σ_zz", "σ_xy", "σ₁", "σ₂", "σ₃", "von Mises", "Max. shear"
    return TextTable("At the points, in MPa", header, rows)


def _depth_table(probe: DepthProbe, contact: str) -> TextTable:
    rows = []
    for name, each in (("finite elements", probe), ("McEwen", probe.mcewen)):
        peak = int(np.argmax(each.max_shear))
        shear, depth = each.max_shear[peak], each.position[peak]
        shares = f"{shear / probe.peak_pressure:.3f}", f"{depth:.4f}", f"{depth / probe.half_width:.2f}"
        rows.append((name, figure(shear), *shares, figure(each.von_mises.max())))
    header = "Source", "Max. shear, MPa", "Shear / p₀", "At depth, mm", "Depth / a", "von Mises, MPa"
    title = (
        f"Stress under {contact}, with Hertz's peak pressure p₀ = {figure(probe.peak_pressure)} MPa and half-width a = "
        f"{probe.half_width:.3g} mm"
    )
    return TextTable(title, header, rows)


def stress_chapter(
    study: StressStudy,
    satellite: int | None = None,
    points: Sequence[Sequence[float]] = (),
    boundaries: Sequence[str] = (),
    contact: tuple[str, int | None] = ("pins", None),
) -> Chapter:
    """The hot spots, and probes on one satellite: by default its profile, its worst web, window and pin."""
    j = study.chosen(satellite)
    if not boundaries and study.field(j).boundaries:
        own = [spot for spot in study.hot_spots if spot.satellite == j]
        disc = satellite_disc(study.case, j)
        worst = [spot for region in ("web", "window") for spot in [each for each in own if each.region == region][:1]]
        boundaries = ["profile", *(disc.names[disc.locate(complex(*spot.point))[0]] for spot in worst)]
    along = {name: study.along(name, j) for name in boundaries}
    kind = contact[0]
    index = study.contact(*contact, j)
    depth = study.into_depth(kind, index, j)
    label = f"{kind_name(kind)} {index}"
    parts: list[TextTable | str] = [hot_spot_table(study.hot_spots), _depth_table(depth, label)]
    tables = {f"stress_{name}.csv": _columns(probe) for name, probe in {**along, "depth": depth}.items()}
    rows = []
    if len(points):
        at = study.at(points, j)
        parts.append(_point_table(at))
        table = tables["stress_points.csv"] = {key: values for key, values in _columns(at).items() if key != "position"}
        rows = [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]
    housing = housing_chapter(study.case, study.solution, "stress_")
    parts += housing.parts if housing else []
    parts.append(
        f"These results are from the {study.solution.model} model at a crank angle of {study.solution.angle:.5g}°. The "
        f"probes are on satellite {j}."
    )
    record = {
        "model": study.solution.model,
        "angle_deg": study.solution.angle,
        "satellite": j,
        "hot_spots": [*map(asdict, study.hot_spots)],
        "points": rows,
        "boundaries": {name: _columns(probe) for name, probe in along.items()},
        "depth": {
            **{"kind": kind, "index": index, "half_width": depth.half_width, "peak_pressure": depth.peak_pressure},
            **_columns(depth),
        },
        "warnings": study.warnings,
    }
    charts = {
        "stress.png": Chart("The von Mises stress and the hot spots.", partial(_plot_field, study, j)),
        "stress_depth.png": Chart("The stress against depth under the contact.", partial(_plot_depth, depth, label)),
        **{
            f"stress_{name}.png": Chart(name, partial(_plot_boundary, probe, study.solution.satellites[j], name))
            for name, probe in along.items()
        },
    }
    if housing:
        record["housing"] = housing.record
        charts |= housing.charts
        tables |= {name: dict(columns) for name, columns in housing.tables.items()}
    write = partial(write_fields, study.case, study.solution, index="stress", prefix="stress_")
    return Chapter("stress", "Stress field", record, parts, charts, tables=tables, write=write)


def _plot_field(study: StressStudy, satellite: int) -> Canvas:
    field = study.field(satellite)
    spots = [spot for spot in study.hot_spots if spot.satellite == satellite]
    title = f"Satellite {satellite} at a crank angle of {study.solution.angle:.5g}°"
    return plot_field(field, colour_limit(field.points, field.triangles, field.von_mises), spots, title)


def _plot_depth(probe: DepthProbe, contact: str) -> Canvas:

    canvas, (components, measures) = new_canvas(4.8, 1, 2, sharey=True)
    names = dict(zip(COMPONENTS, LOCAL_NAMES, strict=True)) | {"von_mises": "von Mises", "max_shear": "maximum shear"}
    ours = _measures(probe)
    theirs = _measures(probe.mcewen)
    for number, (key, name) in enumerate(names.items()):
        axes = components if key in COMPONENTS else measures
        axes.plot(theirs[key], probe.position, color=f"C{number}", linewidth=1)
        axes.plot(ours[key][::8], probe.position[::8], "os^vDo"[number], color=f"C{number}", markersize=3.5, label=name)
    components.set(ylabel="Depth, mm", ylim=(probe.position[-1], 0))
    measures.set_xlim(0, None)
    for axes in (components, measures):
        axes.set_xlabel("Stress, MPa")
        axes.legend(frameon=False, loc="lower left" if axes is components else "lower right")
    canvas.suptitle(f"Under {contact}: finite elements (marks) and McEwen's closed form (lines)")
    return canvas


def _plot_boundary(probe: Probe, satellite: SatelliteSolution, name: str) -> Canvas:

    canvas, (whole, body) = new_canvas(5.6, 2, sharex=True)
    whole.plot(probe.position, probe.stress[:, 1], color="#e08214", linewidth=2.2, label="normal to the surface")
    whole.plot(probe.position, probe.stress[:, 0], color="#08306b", linewidth=1, label="along the surface (hoop)")
    hoop = np.where(clear_of_contacts(satellite, probe.points), probe.stress[:, 0], np.nan)
    body.plot(probe.position, hoop, color="#08306b", linewidth=1.2)
    whole.set(ylabel="Stress, MPa", xlim=(0, probe.position[-1]), title=f"Stress along {name}")
    body.set(ylabel="Stress, MPa", title="The hoop stress between the contacts")
    body.set_xlabel("Along the boundary, counter-clockwise from +x, mm")
    canvas.legend(frameon=False, loc="outside lower center", ncols=2)
    return canvas
