"""The shapes of an SVG drawing as strokes, through svgelements. The y axis is turned to point up, as it is seen."""

import io
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from cyclofem.arrays import Floats, Vectors
from cyclofem.parsing.text import read_text
from cyclofem.profile_io.outline_tracing import OutlineError
from cyclofem.profile_io.strokes import DEEPEST_BLOCK, LESS, MOST_BYTES, Sheet, Stroke, check_counts, damaged, divided

_MILLIMETRES = {"mm": 1, "cm": 10, "in": 25.4, "pt": 25.4 / 72, "pc": 25.4 / 6}
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_LABEL = "{http://www.inkscape.org/namespaces/inkscape}label"
_ARC_STEP = np.radians(10)  # a cubic follows so much of a circle to 1e-9 of its radius


def read_sheets(file: Path) -> list[Sheet]:
    """All paths and shapes, with their transforms applied. A layer is an outermost named group."""
    import svgelements

    text = re.sub(r"^\s*<\?xml[^>]*>", "", read_text(file, MOST_BYTES))
    try:
        root = ElementTree.fromstring(text.strip())
        _check_size(root)
        scale, unit = _user_unit(root)
        # Without these three, the shapes come in the drawing's own units.
        for name in ("width", "height", "viewBox"):
            root.attrib.pop(name, None)
        drawing = svgelements.SVG.parse(io.BytesIO(ElementTree.tostring(root)), reify=False, on_error="raise")
        strokes = [stroke for child in drawing for stroke in _strokes(child, "", scale)]
    except (OutlineError, MemoryError):
        raise
    except Exception as error:  # a damaged drawing raises errors of every kind
        raise damaged("SVG", error) from None
    note = (
        "the scale is taken from the page size in the file"
        if unit
        else "if the drawing is in pixels or points, give px or pt as its unit"
    )
    return [Sheet(strokes, unit, notes=(note,))]


def _check_size(root: ElementTree.Element) -> None:
    """Count with every <use> put in, without putting it in."""
    named = {element.get("id"): element for element in root.iter() if element.get("id")}

    @cache
    def size(element: ElementTree.Element, depth: int) -> tuple[int, int]:
        if depth > DEEPEST_BLOCK:
            raise OutlineError(f"has <use> elements nested over the limit of {DEEPEST_BLOCK} levels; {LESS}")
        links = (value[1:] for name, value in element.items() if name.endswith("href") and element.tag.endswith("use"))
        parts = [size(child, depth) for child in element] + [size(named[to], depth + 1) for to in links if to in named]
        numbers = len(re.findall(_NUMBER, element.get("d", "") + " " + element.get("points", "")))
        counts = 1 + sum(each[0] for each in parts), numbers // 2 + sum(each[1] for each in parts)
        check_counts(*counts)
        return counts

    size(root, 0)


def _user_unit(root: ElementTree.Element) -> tuple[float, str | None]:
    """The factor from the drawing's own units to a unit of length, and that unit if the file gives one."""
    box = [float(each) for each in re.findall(_NUMBER, root.get("viewBox", ""))]
    sizes = [
        re.fullmatch(rf"({_NUMBER})\s*([a-z]*)", root.get(name, "").strip().lower()) for name in ("width", "height")
    ]
    sides = box[2:] if len(box) == 4 else []
    given = [(float(size[1]) / side, size[2]) for size, side in zip(sizes, sides, strict=False) if size and side > 0]
    if physical := [factor * _MILLIMETRES[unit] for factor, unit in given if unit in _MILLIMETRES]:
        return min(physical), "mm"
    if not any(size and size[2] for size in sizes):
        return 1.0, None
    return min((factor for factor, _ in given), default=1.0), "px"


def _strokes(element: Any, layer: str, scale: float) -> Iterator[Stroke]:
    import svgelements

    if isinstance(element, svgelements.Group | svgelements.Use):
        name = layer or element.values["attributes"].get(_LABEL) or element.id or ""
        for child in element:
            yield from _strokes(child, name, scale)
    elif isinstance(element, svgelements.Shape):
        matrix = element.transform
        style = element.values
        dashed = style.get("stroke-dasharray", "none").strip() not in ("none", "", "0")
        hidden = style.get("visibility") in ("hidden", "collapse")
        for controls, straight in _subpaths(element.segments(transformed=False)):
            x = controls.real
            y = controls.imag
            placed = matrix.a * x + matrix.c * y + matrix.e - 1j * (matrix.b * x + matrix.d * y + matrix.f)
            yield _stroke(scale * placed, straight, layer or "0", dashed, hidden)


def _subpaths(segments: Any) -> Iterator[tuple[Vectors, np.ndarray]]:
    """Each as the four control points of cubic Bézier curves, and which of those are straight."""
    import svgelements

    rows: list[list[complex]] = []
    straight: list[bool] = []
    for segment in (*segments, svgelements.Move()):
        if isinstance(segment, svgelements.Move):
            if rows:
                yield np.array(rows), np.array(straight)
            rows = []
            straight = []
            continue
        start, end = complex(*segment.start), complex(*segment.end)
        if isinstance(segment, svgelements.Arc) and segment.sweep:
            curves = segment.as_cubic_curves(int(abs(segment.sweep) / _ARC_STEP) + 1)
            new = [[complex(*point) for point in curve] for curve in curves]
        elif isinstance(segment, svgelements.CubicBezier):
            new = [[complex(*point) for point in segment]]
        elif isinstance(segment, svgelements.QuadraticBezier):
            control = complex(*segment.control)
            new = [[start, (start + 2 * control) / 3, (end + 2 * control) / 3, end]]
        else:
            new = [list(np.linspace(start, end, 4))] * (start != end)
        rows += new
        straight += [isinstance(segment, svgelements.Linear)] * len(new)


def _stroke(controls: Vectors, straight: np.ndarray, layer: str, dashed: bool, hidden: bool) -> Stroke:
    if not np.abs(controls).max() < 1e12:
        raise OutlineError("has a shape whose coordinates are not finite; export it again")

    def at(t: Floats) -> Vectors:
        curve = np.minimum(t.astype(int), len(controls) - 1)
        s = (t - curve)[:, None]
        return np.sum(
            controls[curve] * np.array([1, 3, 3, 1]) * s ** np.arange(4) * (1 - s) ** np.arange(4)[::-1], axis=1
        )

    breaks = divided(np.arange(len(controls) + 1.0), np.where(straight, 1, max(4, 32 // len(controls))))
    return Stroke(
        "PATH", layer, at(breaks), breaks=breaks, at=None if straight.all() else at, dashed=dashed, hidden=hidden
    )
