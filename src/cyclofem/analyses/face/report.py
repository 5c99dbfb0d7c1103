"""The load across the face as JSON, tables, a chart and a scene."""

from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from cyclofem.analyses.face.compute import FaceLoad
from cyclofem.analyses.face.confirm_report import confirmed_parts, confirmed_record
from cyclofem.analyses.face.fillet import FilletStress
from cyclofem.analyses.face.solid import SolidTooth
from cyclofem.analyses.face.tooth_pair import LineLoad
from cyclofem.arrays import Floats, to_xy
from cyclofem.fem.section import RIM
from cyclofem.fem.triangle6 import FOUR_TRIANGLES
from cyclofem.geometry.tooth_sections import slot_of
from cyclofem.parsing.units import ARCMIN
from cyclofem.reporting.chapters import Chapter, Chart
from cyclofem.reporting.plots import Canvas, new_canvas
from cyclofem.reporting.records import Record
from cyclofem.reporting.tables import TextTable, figure


def _load_record(load: LineLoad, fillet: FilletStress | None) -> Record:
    return {
        "load_factor": load.load_factor,
        "force": load.force,
        "misalignment": load.misalignment,
        **asdict(load.relief),
        "peak_pressure": load.peak_pressure,
        "root_stress": load.root_stress,
        "fillet_radius": fillet and fillet.radius,
        "fillet_stress": fillet and fillet.von_mises,
        "fillet_tension": fillet and fillet.tension,
        "approach": load.approach,
        "position": load.position,
        "line_load": load.line_load,
    }


def face_chapter(face: FaceLoad) -> Chapter:
    """All forms of the load across the face."""
    designs = {name: load.line_load for name, load in face.designs.items()}
    columns = {"position": face.load.position, "line_load": face.load.line_load, **designs}
    charts = {"face.png": Chart("The line load at the most loaded pin.", partial(_plot, face))}
    scenes = {}
    if isinstance(face.solver, SolidTooth):
        caption = "The tooth with its neighbours and the rim below them. The pin is not shown."
        scenes["tooth.png"] = Chart(caption, partial(_tooth_scene, face, face.solver))
    parts: list[TextTable | str] = [_table(face), _answer(face), *_roots(face), *confirmed_parts(face)]
    return Chapter("face", "Across the face", _record(face), parts, charts, columns, scenes=scenes)


def _record(face: FaceLoad) -> Record:
    """The case's own tooth at the top, and the optimised ones under `designs`."""
    return {
        "model": face.model,
        "sharing": face.sharing,
        "angle_deg": face.angle,
        "satellite": face.satellite,
        "pin": face.pin,
        "formula_5": face.formula_5,
        "compliances": face.compliances,
        "slot": asdict(slot_of(face.case)),
        "root_stress_limit": face.root_stress_limit,
        "warnings": face.warnings,
        "notes": (),
        **_load_record(face.load, face.fillet),
        "designs": {name: _load_record(load, face.design_fillets.get(name)) for name, load in face.designs.items()},
        **confirmed_record(face),
    }


def _teeth(face: FaceLoad) -> dict[str, LineLoad]:
    """The designs by name, after the case's own tooth unless that is among them."""
    designs = {name.replace("_", " "): load for name, load in face.designs.items()}
    own = not any(np.array_equal(load.line_load, face.load.line_load) for load in designs.values())
    return {"this case": face.load, **designs} if own else designs


def _answer(face: FaceLoad) -> str:
    """The load factor and where its force comes from, in words."""
    return (
        f"The face load factor is K_Hβ = {face.load_factor:.3f} under {figure(face.load.force)} N at pin {face.pin} of "
        f"satellite {face.satellite} ({face.sharing} model, crank angle {face.angle:.5g}°). For a plain tooth, our "
        f"reconstruction of formula 5 of Ermolaev and Zaytseva (2025) gives {face.formula_5:.3f}. The pressures in the "
        "table are those at this pin. With a plane model, the rating takes K_Hβ at the pin with the largest pressure, "
        "which may be a different pin."
    )


def _table(face: FaceLoad) -> TextTable:
    """The teeth side by side."""
    rows: list[tuple[str, ...]] = []
    for name, load in _teeth(face).items():
        relief = load.relief
        crown = f"{1e3 * relief.crowning:.3g} {relief.crowning_shape}" if relief.crowning else "0"
        stresses = figure(load.peak_pressure), figure(load.root_stress)
        rows.append((name, figure(relief.cantilever_length), crown, f"{load.load_factor:.3f}", *stresses))
    header = "Tooth", "Freed, mm", "Crown, µm", "Load factor", "Pressure, MPa", "Root stress, MPa"
    tilt = face.load.misalignment / ARCMIN
    title = f"Across the face, at a tilt of {tilt:.3g} arcmin ({face.model} model)"
    return TextTable(title + _kept_crowns(face), header, rows)


def _roots(face: FaceLoad) -> list[TextTable | str]:
    """The finite-element stresses at the roots of the freed teeth, if there are any."""
    fillets = {"this case": face.fillet} | {name.replace("_", " "): each for name, each in face.design_fillets.items()}
    rows: list[tuple[str, ...]] = [
        (name, *map(figure, (each.radius, each.nominal, each.von_mises, each.tension)))
        for name in _teeth(face)
        if (each := fillets.get(name))
    ]
    header = "Tooth", "Fillet radius, mm", "M/W, MPa", "Fillet stress, MPa", "Tension, MPa"
    note = (
        "The fillet stress is the peak von Mises stress on the fillets, and the tension is the largest principal "
        "stress at the root. Neither includes the ends of the cuts in the valleys, which must be rounded separately."
    )
    return [TextTable("The root of the freed ends", header, rows), note] if rows else []


def _kept_crowns(face: FaceLoad) -> str:
    """What all teeth in the table share, as the end of its title."""
    text = ""
    if straight := face.load.relief.straight_length:
        text += f"; a tooth's crown leaves {straight:g} mm straight"
    if (pins := face.case.face and face.case.face.pins) and pins.crowning:
        text += f"; the pin has a {pins.crowning_shape} crown of {1e3 * pins.crowning:.3g} µm"
    return text


def _plot(face: FaceLoad) -> Canvas:
    """The line load across the face."""

    canvas, (axes,) = new_canvas(4.4)
    width = face.load.position[-1]
    for (name, load), dashes in zip(_teeth(face).items(), ("-", "--", "-.", ":", "-"), strict=False):
        line = axes.plot(load.position, load.line_load, dashes, label=f"{name}: {load.load_factor:.3f}")[0]
        if freed := load.relief.cantilever_length:
            roots = [freed, width - freed]
            axes.plot(roots, np.interp(roots, load.position, load.line_load), "|", color=line.get_color(), ms=14)
    axes.axhline(face.load.force / width, color="#999999", linewidth=0.8, label="mean")
    axes.set(xlabel="Across the face, mm", ylabel="Line load, N/mm", xlim=(0, width), ylim=(0, 1.08 * axes.dataLim.y1))
    ticks = "; ticks mark freed ends" * any(load.relief.cantilever_length for load in _teeth(face).values())
    axes.set_title(f"Pin {face.pin} at a tilt of {face.load.misalignment / ARCMIN:.3g} arcmin{ticks}")
    axes.legend(frameon=False, title="Load factor")
    return canvas


def _tooth_scene(face: FaceLoad, solver: SolidTooth) -> dict[str, Any]:
    """The deformed solid, seen from the pin's side and from the end that the tilt presses."""
    prism, halves = solver.deformed(face.load)
    tooth = solver.pair.tooth
    width = solver.pair.width
    section = prism.section
    size = np.abs(np.concatenate(tooth.tooth) - tooth.point).max()
    middle = np.concatenate(tooth.tooth).mean()
    turn = 1j * face.case.side * np.conj(middle) / abs(middle)  # the teeth point up
    flat = (section.points - middle) * turn
    corners = section.triangles[:, FOUR_TRIANGLES]
    shown = (section.region != RIM) | (np.abs(flat[section.triangles]).min(axis=1) < 3 * size)
    points = np.zeros((2, len(halves[0]), 3))
    moved = np.array(halves)
    wedges = []
    for elements, layers, numbers in prism.blocks:
        points[:, numbers, :2] = to_xy(flat)[:, None]
        points[:, numbers, 2] = np.array([1, -1])[:, None, None] * prism.z
        columns = numbers[corners[elements[shown[elements]]].reshape(-1, 3)][:, :, layers]
        wedges.append(np.concatenate([columns[:, :, :-1], columns[:, :, 1:]], axis=1).transpose(0, 2, 1).reshape(-1, 6))
    moved[..., :2] = to_xy((moved[..., 0] + 1j * moved[..., 1]) * turn)
    largest = np.linalg.norm(moved, axis=2).max()
    scale = float(f"{0.1 * size / largest:.0e}") if largest else 1.0
    base = (tooth.point - middle) * turn
    outward = -tooth.direction * turn
    load, z = face.load.line_load[::10], solver.pair.position[::10]
    bars: Floats = np.stack(
        [np.column_stack([to_xy(base + outward * height), z]) for height in (0 * load, 0.6 * size * load / load.max())],
        1,
    )
    distance = 2.3 * max(2 * size, width)
    end = np.copysign(1, face.load.misalignment)
    return {
        "solid_points": (points + scale * moved).reshape(-1, 3),
        "wedges": np.vstack([*wedges, *(each + points.shape[1] for each in wedges)]),
        "displacement": 1e3 * np.linalg.norm(moved, axis=2).ravel(),
        "bars": bars[load > 0],
        "eye": distance * np.array([0.5 * np.copysign(1, outward.real), 0.42, 0.8 * end]),
        "title": f"The tooth under pin {face.pin}, deformation magnified {scale:g} times. Red bars: line load",
    }
