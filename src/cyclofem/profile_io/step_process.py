"""The child process that cuts the solids of a STEP file with gmsh's OpenCASCADE. Its arguments are IN.step OUT.json."""

import json
import sys
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from cyclofem.arrays import Floats, Vectors, from_xy, to_xy
from cyclofem.errors import CyclofemError
from cyclofem.gmsh_session import gmsh_session
from cyclofem.profile_io.outline_tracing import FLAT, OutlineError
from cyclofem.profile_io.solid_section import MOST_SOLIDS, Solid, frame_about, toothed_sections
from cyclofem.profile_io.strokes import SAG, Sheet, Stroke, damaged

_SPREAD = np.array([[0.5, 0.5], [0.13, 0.21], [0.83, 0.37], [0.29, 0.91]])  # where a face's normals are compared


def sheets_of(gmsh: Any, file: str) -> list[Sheet]:
    """See `step_strokes.read_sheets`."""
    gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
    try:
        gmsh.model.occ.importShapes(file, highestDimOnly=False)
        gmsh.model.occ.synchronize()
    except Exception:  # gmsh raises nothing more specific
        raise damaged("STEP", "OpenCASCADE finds no shapes in it") from None
    model = gmsh.model
    volumes = sorted((tag for _, tag in model.getEntities(3)), key=lambda tag: -round(_size(model, 3, tag), 3))
    if not volumes:
        return [_flat_sheet(model)]
    return toothed_sections([_solid(model, tag, f"solid {n}") for n, tag in enumerate(volumes[:MOST_SOLIDS], 1)], "mm")


def _size(model: Any, dimension: int, tag: int) -> float:
    """The diagonal of the bounding box."""
    return float(np.linalg.norm(np.diff(np.reshape(model.getBoundingBox(dimension, tag), (2, 3)), axis=0)))


def _solid(model: Any, volume: int, layer: str) -> Solid:
    normals = []
    areas = []
    points = []
    for _, face in model.getBoundary([(3, volume)], oriented=False):
        low, high = map(np.array, model.getParametrizationBounds(2, face))
        places = (low + _SPREAD * (high - low)).ravel()
        own = np.reshape(model.getNormal(face, places), (-1, 3))
        if np.abs(own - own[0]).max() < 1e-7:
            normals.append(own[0])
            areas.append(abs(model.occ.getMass(2, face)))
            points.append(model.getValue(2, face, places[:2]))
    middle = np.reshape(model.getBoundingBox(3, volume), (2, 3)).mean(axis=0)
    cut = partial(_cut, model, volume, layer, middle, _size(model, 3, volume))
    return Solid(np.reshape(normals, (-1, 3)), np.array(areas), np.reshape(points, (-1, 3)), cut)


def _cut(model: Any, volume: int, layer: str, middle: Floats, size: float, frame: Floats, level: float) -> list[Stroke]:
    centre = middle + (level - middle @ frame[2]) * frame[2]
    plane = model.occ.addDisk(*centre, size, size, zAxis=list(frame[2]), xAxis=list(frame[0]))
    faces = model.occ.intersect([(2, plane)], [(3, volume)], removeTool=False)[0]
    model.occ.synchronize()
    curves = {abs(tag) for _, tag in model.getBoundary(faces, combined=False, oriented=False)}
    return [_stroke(model, curve, layer, frame, size) for curve in sorted(curves)]


def _flat_sheet(model: Any) -> Sheet:
    """A sketch or a single face."""
    curves = [tag for _, tag in model.getEntities(1)]
    if not curves:
        raise OutlineError("contains no solid and no curves; export the cycloid disc as a solid")
    points = np.concatenate([_points(model, curve, np.linspace(0, 1, 7)) for curve in curves])
    axes = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)[2]
    size = float(np.ptp(points @ axes[0]))
    if np.ptp(points @ axes[2]) > FLAT * size:
        raise OutlineError(
            "contains surfaces that form no solid, and do not lie in one plane; export the disc as a solid"
        )
    frame = frame_about(axes[2])
    return Sheet([_stroke(model, curve, "0", frame, size) for curve in curves], "mm")


def _points(model: Any, curve: int, share: Floats) -> Floats:
    (low,), (high,) = model.getParametrizationBounds(1, curve)
    return np.reshape(model.getValue(1, curve, low + share * (high - low)), (-1, 3))


def _stroke(model: Any, curve: int, layer: str, frame: Floats, size: float) -> Stroke:
    """A curve as a polyline that follows it closely. A straight one gives its ends alone."""

    def at(share: Floats) -> Vectors:
        return from_xy(_points(model, curve, share) @ frame[:2].T)

    rough = at(np.linspace(0, 1, 9))
    chord = rough[-1] - rough[0]
    arm = rough - rough[0]
    if np.abs((arm * np.conj(chord)).imag).max() < 1e-7 * size * abs(chord):
        return Stroke("POLYLINE", layer, rough[[0, -1]])
    breaks = np.linspace(0, 1, int(np.clip(1000 * np.abs(np.diff(rough)).sum() / size, 2, 4000)) + 1)
    return Stroke("POLYLINE", layer, Stroke("CURVE", layer, at(breaks), breaks=breaks, at=at).sample(SAG))


def main(source: str, answer: str) -> None:
    """Write the sheets, or the reason why there are none."""
    found: dict[str, Any]
    try:
        with gmsh_session() as gmsh:
            sheets = sheets_of(gmsh, source)
        found = {"sheets": [_record(sheet) for sheet in sheets]}
    except CyclofemError as error:
        found = {"error": str(error)}
    Path(answer).write_text(json.dumps(found), encoding="utf-8")


def _record(sheet: Sheet) -> dict[str, Any]:
    strokes = [(stroke.layer, to_xy(stroke.rough).tolist()) for stroke in sheet.strokes]
    return {"strokes": strokes, "width": sheet.width, "notes": sheet.notes, "warnings": sheet.warnings}


if __name__ == "__main__":
    main(*sys.argv[1:])
