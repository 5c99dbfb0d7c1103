"""The assembled drive as a drawing. A drive that cannot be made is drawn too, as that shows why."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.collections import PatchCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Patch

from cyclofem.analyses.check.section import section_blocks
from cyclofem.analyses.check.section_drawing import COLOURS, draw_section, section_height
from cyclofem.arrays import Vectors
from cyclofem.case.schema import Case
from cyclofem.geometry.assembly import assemble, crank_raceway_radius
from cyclofem.geometry.boundary import Boundary
from cyclofem.geometry.checks.opening_rules import opening_shapes
from cyclofem.geometry.curve import Curve
from cyclofem.geometry.housing import housing_shape, ring_phase
from cyclofem.geometry.links import Kind
from cyclofem.geometry.profile import as_designed, nominal_curve, tooth_phase, without_file
from cyclofem.models.names import kind_name
from cyclofem.reporting.plots import empty_canvas, plain, plain_axes
from cyclofem.reporting.shapes import housing_outlines

_SATELLITE = COLOURS["satellite"]
_COLOURS = {Kind.PINS: COLOURS["ring pins"], Kind.OUTPUT_PINS: COLOURS["output pins"], Kind.ROLLERS: COLOURS["rollers"]}
_PLAN_HEIGHT = 5.6  # inches


def _outline(curve: Boundary) -> Vectors:
    """With most points in the valleys, where the normal swings quickly as λ nears 1."""
    if not isinstance(curve, Curve):
        return curve.outline()
    lobes = curve.lobes
    valley = curve.valley(0)
    t = np.linspace(0, 2 * np.pi, max(32 * lobes, 6000 if lobes > 1 else 180) + 1)
    return curve.point(valley + t - 0.9 * (lobes > 1) * np.sin(lobes * t) / lobes)


def _drawable(case: Case, sound: bool) -> Case:
    """The drive with its designed teeth. A refused one loses what may have no shape at all."""
    if sound:
        return as_designed(case)
    beamless = {
        key: table.model_copy(update={"supports": ()})
        for key in ("pins", "output_pins")
        if (table := getattr(case, key))
    }
    case = case.model_copy(update=dict.fromkeys(("crankshaft", "carrier", "housing", "spur_stage")) | beamless)
    openings = () if any(opening_shapes(case)) else case.satellite.openings
    satellite = case.satellite.model_copy(update={"openings": openings, "rotation_modification": 0.0, "relief": ()})
    return without_file(case.model_copy(update={"satellite": satellite}))


def _parts_fit_a_page(case: Case) -> bool:
    """Whether the parts around the satellites can be drawn. A refused drive may have any size."""
    most = 100 * case.pins.circle_diameter
    sizes = [place for block in section_blocks(case) for place in (*block.x, *block.z)]
    sizes += [size for _, size in case.housing or () if isinstance(size, float)]
    return all(abs(size) < most for size in sizes)


def draw_drive(axes: Any, case: Case, sound: bool = True) -> None:
    """The first satellite as designed, with its cylinders and the housing, at a crank angle of 0."""
    with np.errstate(all="ignore"):  # a cusp has no normal
        assembly = assemble(_drawable(case, sound), 0)
        disc = assembly.discs[0]
        contacts = assembly.contacts
        outlines = [(curve.side, _outline(curve)) for curve in disc.curves]
    housing = []
    if case.housing and _parts_fit_a_page(case):
        turn = np.exp(1j * ring_phase(case, 0, disc.profile.phase))
        housing = [turn * each - case.drive.eccentricity for each in housing_outlines(housing_shape(case))]
    for number, points in enumerate(housing):
        axes.fill(points.real, points.imag, color="white" if number else COLOURS["housing"], lw=0)
        axes.plot(points.real, points.imag, color="black", lw=0.5, zorder=3)
    for side, points in sorted(outlines, key=lambda each: -each[0]):
        points = points[np.isfinite(points)]
        axes.fill(points.real, points.imag, color=_SATELLITE if side > 0 else "white", lw=0)
        axes.plot(points.real, points.imag, color="black", lw=0.7, zorder=3)
    for kind in Kind:
        rows = (contacts.kind == kind) & (contacts.satellite == 0)
        centres = contacts.connections.centre[rows]
        circles = [Circle((c.real, c.imag), r) for c, r in zip(centres, contacts.radius[rows], strict=True)]
        axes.add_collection(PatchCollection(circles, fc=_COLOURS[kind], ec="black", lw=0.4, alpha=0.8))
        for index, centre in enumerate(centres[: 2 * (kind != Kind.ROLLERS)]):
            axes.text(centre.real, centre.imag, str(index), ha="center", va="center", size=7, clip_on=True)
    for centre in (disc.curves[i].centre for i in disc.bearings if case.roller_count):
        axes.add_patch(Circle((centre.real, centre.imag), crank_raceway_radius(case, disc), fill=False, ls="--"))
    extent = max(np.nanmax(np.abs(points)) for points in (*housing, *(points for _, points in outlines)))
    limit = 1.05 * np.max(np.abs(contacts.connections.centre) + contacts.radius, initial=extent)
    axes.set(xlim=(-limit, limit), ylim=(-limit, limit), aspect=1)


def plot_drive(case: Case, sound: bool) -> Figure:
    """The drive from its end, and under that its axial section."""
    heights = [_PLAN_HEIGHT, section_height(case)] if _parts_fit_a_page(case) else [_PLAN_HEIGHT]
    canvas = empty_canvas(sum(heights))
    plan, *section = canvas.subfigures(len(heights), height_ratios=heights, squeeze=False).flat
    _draw_plan(plan, case, sound)
    for figure in section:
        draw_section(figure, plain_axes(figure)[0], case)
    verdict = "" if sound else ": refused"
    canvas.suptitle(f"{plain(case.name[:60])}{verdict}", color="black" if sound else "#b2182b")
    return canvas


def _draw_plan(canvas: Any, case: Case, sound: bool) -> None:
    """The whole drive, and two of its teeth with the path of the pins' centres."""
    whole, teeth = plain_axes(canvas, 1, 2, width_ratios=(3, 2))
    for axes in (whole, teeth):
        draw_drive(axes, case, sound)
        axes.set(xlabel="x, mm", ylabel="y, mm")
    nominal = replace(nominal_curve(case), phase=tooth_phase(case) if sound else 0.0)
    t = np.linspace(-1, 1, 2001) * min(4 * np.pi / case.teeth, np.pi)
    path = nominal.path(t)[0]
    (line,) = teeth.plot(path.real, path.imag, "--", color="#c51b7d", lw=0.9, zorder=4, label="path of the pin centres")
    half = 1.25 * min(2 * np.pi / case.teeth, 1) * nominal.radius
    middle = nominal.radius - case.side * min(nominal.offset / 2, half / 3)
    teeth.set(xlim=(middle - 0.6 * half, middle + 0.6 * half), ylim=(-half, half))
    kinds = [Kind.PINS] + [Kind.OUTPUT_PINS] * bool(case.output_pins) + [Kind.ROLLERS] * bool(case.roller_count)
    keys = [Patch(fc=_COLOURS[kind], label=f"{kind_name(kind.name.lower())}s") for kind in kinds]
    keys += [Patch(fc=COLOURS["housing"], label="housing")] * bool(case.housing)
    handles = [Patch(fc=_SATELLITE, label="satellite"), *keys, line]
    canvas.legend(handles=handles, frameon=False, loc="outside lower center", ncols=6, fontsize=9)
