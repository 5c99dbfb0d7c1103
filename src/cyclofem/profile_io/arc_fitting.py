"""A closed run of points as few lines and circular arcs, with its corners kept."""

import numpy as np

from cyclofem.arrays import Floats, Vectors, cross

FACET = np.radians(35)
"""Even chords that turn by less than this angle in rad from one to the next are the facets of an arc."""

_FEWEST_SIDES = 7  # of a regular polygon that stands for a circle; a hexagon may be meant

Arcs = tuple[Vectors, Floats]
"""Vertices, and the bulge tan(sweep/4) from each to the next. A circle is two vertices with bulges of 1."""


def fit_arcs(points: Vectors, tolerance: float) -> Arcs | None:
    """Lines and arcs within `tolerance` of the points, or None if the points enclose nothing."""
    points = points[np.abs(points - np.roll(points, 1)) > tolerance / 100]
    if len(points) < 3 or abs(cross(points - points[0], np.roll(points, -1) - points[0]).sum()) < 1e4 * tolerance**2:
        return None
    chords = np.roll(points, -1) - points
    turns = np.abs(np.angle(chords / np.roll(chords, 1)))
    regular = len(points) >= _FEWEST_SIDES and np.ptp(turns) < 0.02 and np.ptp(np.abs(chords)) < 0.02 * abs(chords[0])
    if (regular or turns.max() < FACET) and (circle := _circle(points, tolerance)):
        return circle
    # A start at a corner, or else at the longest line, splits no arc.
    start = np.argmax(turns) if turns.max() >= FACET else np.argmax(np.abs(chords))
    points = np.roll(points, -start)
    points = np.append(points, points[0])
    first = 0
    vertices = []
    bulges = []
    while first < len(points) - 1:
        # No piece takes the whole loop, as it would have no chord.
        count, bulge = _longest_arc(points[first : len(points) - (first == 0)], tolerance)
        vertices.append(points[first])
        bulges.append(bulge)
        first += count
    return np.array(vertices), np.array(bulges)


def _circle(points: Vectors, tolerance: float) -> Arcs | None:
    arm = points - points.mean()
    basis = np.column_stack([2 * arm.real, 2 * arm.imag, np.ones(len(arm))])
    centre = complex(*np.linalg.lstsq(basis, np.abs(arm) ** 2)[0][:2])
    radius = np.abs(arm - centre)
    # Four Bézier curves miss their circle by 0.03 %, and the points of a mesh may lie on its chords.
    if np.ptp(radius) > max(6e-4 * radius.mean(), min(20 * tolerance, 0.01 * radius.mean())):
        return None
    return points.mean() + centre + radius.mean() * np.array([1, -1]), np.ones(2)


def _longest_arc(points: Vectors, tolerance: float) -> tuple[int, float]:
    """How many chords from the start one piece can replace, and its bulge."""
    good = 1
    bulge = 0.0
    count = 2
    while count < len(points):
        if (found := _bulge(points[: count + 1], tolerance)) is not None:
            good = count
            bulge = found
        elif count > 2:  # two facets say nothing of an arc, and three may
            break
        count += max(count // 2, 1)
    bad = min(count, len(points))
    while bad - good > 1:
        count = (good + bad) // 2
        if (found := _bulge(points[: count + 1], tolerance)) is None:
            bad = count
        else:
            good = count
            bulge = found
    return good, bulge


def _bulge(points: Vectors, tolerance: float) -> float | None:
    """That of the arc from the first point to the last, if it follows all the points."""
    chords = np.diff(points)
    whole = points[-1] - points[0]
    length = np.abs(chords)
    middle = points[1 + np.argmin(np.abs(np.cumsum(length)[:-1] - length.sum() / 2))]
    half = np.angle((points[-1] - middle) / (middle - points[0]))
    if abs(half) > 0.75 * np.pi or abs(whole) < tolerance:
        return None
    tangent = whole / abs(whole) * np.exp(-1j * half)
    curvature = 2 * np.sin(half) / abs(whole)
    arm = points - points[0]
    if np.abs(cross(tangent, arm) - curvature * np.abs(arm) ** 2 / 2).max() > tolerance:
        return None
    close = abs(curvature) * length.max() ** 2 / 8 <= tolerance
    faceted = len(chords) > 2 and length.max() < 3 * np.median(length) and abs(curvature) * length.max() < FACET
    return float(np.tan(half / 2)) if close or faceted else None
