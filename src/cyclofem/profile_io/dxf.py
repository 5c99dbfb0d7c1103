"""The entities of a DXF drawing as strokes: exact curves in the drawing's own coordinates."""

import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from cyclofem.arrays import Floats, from_xy, to_xyz
from cyclofem.parsing.text import read_bytes, read_text
from cyclofem.profile_io.outline_tracing import OutlineError
from cyclofem.profile_io.strokes import DEEPEST_BLOCK, LESS, MOST_BYTES, Sheet, Stroke, check_counts, damaged, divided

MOST_LINES = 2_400_000

_UNITS = {0: None, 1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 13: "um"}

Shape = tuple[Floats, Callable[[Floats], Floats] | None]
"""Rows (x, y, z) and None; or else values of a parameter that follow a curve roughly, and its rows at any values."""


@dataclass(frozen=True)
class _Look:
    """How an entity is shown. Those in a block inherit it."""

    layer: str = "0"
    dashed: bool = False
    hidden: bool = False


def read_sheets(file: Path) -> list[Sheet]:
    """All lines, circles, arcs, polylines, splines and points of the model space."""
    raw = read_bytes(file, MOST_BYTES)
    _check_size(raw)
    # ezdxf reads the code page from the header, but knows neither byte-order marks nor lone carriage returns.
    unusual = raw.startswith((b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff")) or b"\n" not in raw
    text = read_text(file, MOST_BYTES) if unusual else None
    if text:
        _check_size(text.encode())
    from ezdxf import filemanagement

    try:
        drawing = filemanagement.read(io.StringIO(text)) if text else filemanagement.readfile(file)
        _expanded_size(drawing.modelspace(), 0, {})
        with np.errstate(all="raise", under="ignore"):
            strokes = list(_strokes(drawing.modelspace(), np.eye(4), _Look()))
        # Release 12 has no unit, and ezdxf fills a missing header with metres.
        code = drawing.header.get("$INSUNITS", 0) if b"$INSUNITS" in raw or "$INSUNITS" in (text or "") else 0
    except (OutlineError, MemoryError):
        raise
    except Exception as error:  # a damaged drawing raises errors of every kind in ezdxf
        raise damaged("DXF", str(error).replace(str(file), file.name)) from None
    return [Sheet(strokes, _UNITS.get(code, f"unit number {code}"))]


def _check_size(raw: bytes) -> None:
    """Count before parsing, which would take many seconds."""
    if re.match(rb"AC1\d{3}", raw):
        raise OutlineError("is a DWG drawing; save it as DXF in your CAD program")
    if raw.startswith(b"AutoCAD Binary DXF"):
        entities = len(re.findall(rb"\0(?:LINE|ARC|CIRCLE|POINT|VERTEX|INSERT|SPLINE|LWPOLYLINE|M?TEXT)\0", raw))
        vertices = len(re.findall(rb"(?s)\n\0.{8}\x14\0", raw))
    else:
        if max(raw.count(b"\n"), raw.count(b"\r")) > MOST_LINES:
            raise OutlineError(f"is over the limit of {MOST_LINES} lines; {LESS}")
        codes = raw.translate(None, b" \r").split(b"\n")
        entities = codes[::2].count(b"0")
        vertices = sum(map(codes[::2].count, (b"10", b"11")))
    check_counts(entities, vertices)


def _expanded_size(layout: Iterable[Any], depth: int, known: dict[tuple[str, int], tuple[int, int]]) -> tuple[int, int]:
    """The entities and vertices once all blocks are put in, counted without putting them in."""
    if depth > DEEPEST_BLOCK:
        raise OutlineError(
            f"has blocks that contain themselves, or are nested over the limit of {DEEPEST_BLOCK} levels; {LESS}"
        )
    entities = vertices = 0
    for entity in layout:
        kind = entity.dxftype()
        entities += 1
        if kind == "INSERT":
            if (key := (entity.dxf.name, depth)) not in known:
                known[key] = _expanded_size(entity.block() or (), depth + 1, known)
            copies = max(entity.dxf.row_count, 1) * max(entity.dxf.column_count, 1)
            entities = entities + copies * (known[key][0] + 1)
            vertices = vertices + copies * known[key][1]
        elif kind == "SPLINE":
            vertices += entity.control_point_count() or entity.fit_point_count()
        elif kind in ("LWPOLYLINE", "POLYLINE"):
            vertices += len(entity)
        check_counts(entities, vertices)
    return entities, vertices


def _strokes(layout: Iterable[Any], placing: Floats, inherited: _Look) -> Iterator[Stroke]:
    from ezdxf.lldxf.encoding import decode_dxf_unicode

    for entity in layout:
        kind = entity.dxftype()
        if kind != "INSERT" and kind not in _SHAPES:
            continue
        look = _look(entity, inherited)
        if kind == "INSERT":
            for each in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield from _strokes(entity.block() or (), np.array([*each.matrix44().rows()]) @ placing, look)
            continue
        values, rows_at = _SHAPES[kind](entity)
        if len(values):
            fitted = kind == "SPLINE" and not entity.control_point_count()
            name = "FIT" if fitted else "ARC" if kind == "CIRCLE" else kind
            stroke = _placed(name, decode_dxf_unicode(look.layer), values, rows_at, _own_axes(entity) @ placing)
            given = (
                from_xy(np.reshape(entity.fit_points, (-1, 3)) @ placing[:3, :2] + placing[3, :2]) if fitted else None
            )
            yield replace(stroke, dashed=look.dashed, hidden=look.hidden, fit_points=given)


def _look(entity: Any, inherited: _Look) -> _Look:
    name = inherited.layer if entity.dxf.layer == "0" else entity.dxf.layer
    linetype = entity.dxf.linetype
    layers = entity.doc.layers
    linetypes = entity.doc.linetypes
    layer = layers.get(name) if layers.has_entry(name) else None
    if linetype.upper() == "BYLAYER" and layer:
        linetype = layer.dxf.linetype
    if linetype.upper() == "BYBLOCK":
        dashed = inherited.dashed
    elif linetypes.has_entry(linetype):
        dashed = len(linetypes.get(linetype).simplified_line_pattern()) > 1
    else:
        dashed = bool(re.search("DASH|CENT|HIDDEN|PHANTOM|DOT", linetype.upper()))
    off = layer is not None and (layer.is_frozen() or layer.is_off())
    return _Look(name, dashed, bool(inherited.hidden or entity.dxf.invisible or off))


def _own_axes(entity: Any) -> Floats:
    """Flat entities have axes of their own, which a flipped extrusion mirrors."""
    axes = np.eye(4)
    kind = entity.dxftype()
    if kind in ("ARC", "CIRCLE", "LWPOLYLINE") or (kind == "POLYLINE" and entity.is_2d_polyline):
        own = entity.ocs()
        axes[:3, :3] = own.ux.xyz, own.uy.xyz, own.uz.xyz
    return axes


def _placed(
    kind: str, layer: str, values: Floats, rows_at: Callable[[Floats], Floats] | None, matrix: Floats
) -> Stroke:
    rows = (rows_at(values) if rows_at else values) @ matrix[:3, :3] + matrix[3, :3]
    if not np.abs(rows).max() < 1e12:
        raise OutlineError(f"has a {kind} on layer {layer!r} whose coordinates are not finite; export it again")
    at = None if rows_at is None else lambda t: from_xy(rows_at(t) @ matrix[:3, :2] + matrix[3, :2])
    return Stroke(kind, layer, from_xy(rows), (rows[:, 2].min(), rows[:, 2].max()), values, at)


def _rough_parts(sweep: Any) -> Any:
    return np.ceil(np.abs(sweep) / 0.1).astype(int) + 1


def _arc(entity: Any) -> Shape:
    centre = entity.dxf.center
    radius = entity.dxf.radius
    start = 0.0
    sweep = 2 * np.pi
    if entity.dxftype() == "ARC" and abs(entity.dxf.end_angle - entity.dxf.start_angle) != 360:
        start = np.radians(entity.dxf.start_angle)
        sweep = np.radians((entity.dxf.end_angle - entity.dxf.start_angle) % 360)
    t = np.linspace(start, start + sweep, _rough_parts(sweep) + 1)
    return t, lambda t: to_xyz(complex(centre.x, centre.y) + radius * np.exp(1j * t), centre.z)


def _ellipse(entity: Any) -> Shape:
    start = entity.dxf.start_param
    centre = np.array(entity.dxf.center.xyz)
    sweep = (entity.dxf.end_param - start) % (2 * np.pi) or 2 * np.pi
    major = entity.dxf.major_axis.xyz
    minor = entity.minor_axis.xyz
    t = np.linspace(start, start + sweep, _rough_parts(sweep) + 1)
    return t, lambda t: centre + np.outer(np.cos(t), major) + np.outer(np.sin(t), minor)


def _bulged(rows: Floats, bulges: Floats, closed: bool) -> Shape:
    """A bulge is the tangent of a quarter of its arc's sweep."""
    rows = np.concatenate([rows, rows[:1]]) if closed else rows
    sweeps = 4 * np.arctan(bulges[: max(len(rows) - 1, 0)])
    corners = from_xy(rows)
    if not sweeps.any():
        return rows, None

    def at(t: Floats) -> Floats:
        i = np.minimum(t.astype(int), len(sweeps) - 1)
        share = t - i
        half = sweeps[i] / 2
        # The chord to a place on the arc, in a form that holds as the arc straightens.
        chord_share = share * np.sinc(share * half / np.pi) / np.sinc(half / np.pi) * np.exp(1j * (share - 1) * half)
        return to_xyz(corners[i] + chord_share * (corners[i + 1] - corners[i]), rows[0, 2])

    return divided(np.arange(len(rows), dtype=float), _rough_parts(sweeps)), at


def _light_polyline(entity: Any) -> Shape:
    table = np.array(entity.get_points("xyb"), dtype=float).reshape(-1, 3)
    return _bulged(to_xyz(from_xy(table), entity.dxf.elevation), table[:, 2], entity.closed)


def _polyline(entity: Any) -> Shape:
    # Flag 16 marks the control frame of a smoothed polyline, which is off the curve.
    vertices = [each for each in entity.vertices if not each.dxf.flags & 16]
    if not (entity.is_2d_polyline or entity.is_3d_polyline):
        vertices = []
    rows = np.array([each.dxf.location.xyz for each in vertices]).reshape(-1, 3)
    return _bulged(rows, np.array([each.dxf.bulge for each in vertices]), entity.is_closed)


def _spline(entity: Any) -> Shape:
    from scipy.interpolate import BSpline

    if not entity.control_point_count():
        return _through_fit_points(entity)
    control = np.array(entity.control_points)
    degree = entity.dxf.degree
    knots = np.array(entity.knots if len(entity.knots) else entity.construction_tool().knots())
    if len(knots) != len(control) + degree + 1 or degree > 25:
        raise ValueError("a spline's knots do not match its control points")
    weights = np.array(entity.weights if len(entity.weights) else np.ones(len(control)))[:, None]
    curve = BSpline(knots, np.hstack([control * weights, weights]), degree)

    def at(t: Floats) -> Floats:
        rows = curve(t)
        return rows[:, :3] / rows[:, 3:]

    breaks = np.unique(knots[degree : len(control) + 1])
    return (at(breaks), None) if degree == 1 else (divided(breaks, max(4, 32 // len(breaks))), at)


def _through_fit_points(entity: Any) -> Shape:
    """The file leaves the curve to its reader. CAD programs lay a cubic by chord length."""
    from scipy.interpolate import CubicSpline

    rows = np.array(entity.fit_points).reshape(-1, 3)
    rows = np.concatenate([rows, rows[:1]]) if entity.closed else rows
    chords = np.linalg.norm(np.diff(rows, axis=0), axis=1)
    distinct = chords > 1e-9 * chords.max(initial=0)
    if distinct.sum() < 2:
        return rows, None
    rows = rows[np.append(True, distinct)]
    t = np.append(0, np.cumsum(chords[distinct]))
    tangents = entity.dxf.get("start_tangent"), entity.dxf.get("end_tangent")
    ends: Any = [(1, np.array(each.normalize().xyz)) if each else "natural" for each in tangents]
    if entity.closed and not any(tangents):
        rows[-1] = rows[0]
        ends = "periodic"
    return divided(t, max(2, 32 // len(t))), CubicSpline(t, rows, bc_type=ends)


_SHAPES: dict[str, Callable[[Any], Shape]] = {
    "POINT": lambda entity: (np.array([entity.dxf.location.xyz]), None),
    "LINE": lambda entity: (np.array([entity.dxf.start.xyz, entity.dxf.end.xyz]), None),
    "ARC": _arc,
    "CIRCLE": _arc,
    "ELLIPSE": _ellipse,
    "LWPOLYLINE": _light_polyline,
    "POLYLINE": _polyline,
    "SPLINE": _spline,
}
