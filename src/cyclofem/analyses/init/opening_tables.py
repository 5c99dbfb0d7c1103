"""Drawn openings as tables [[satellite.openings]], where they are circles or sectors."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from cyclofem.arrays import Floats
from cyclofem.case.openings import Opening
from cyclofem.geometry.boundary import Boundary, dense_points, radial_range
from cyclofem.geometry.curve import Curve
from cyclofem.geometry.drawn_features import coincide
from cyclofem.geometry.openings import largest_corner_radius, opening_boundaries, sector


def rounded(value: float, slack: float) -> float:
    """The number with the fewest decimals that lies within `slack` of the value, as a designer would have typed it."""
    return (
        next((round(value, places) for places in range(6) if abs(round(value, places) - value) <= slack), value) + 0.0
    )


def opening_tables(outlines: Sequence[Boundary], tolerance: float) -> tuple[list[Opening], int]:
    """The tables that give outlines to within `tolerance` mm, and how many outlines are of no such shape."""
    left = sorted(outlines, key=lambda each: (np.angle(each.centre) + 1e-3) % (2 * np.pi))
    tables = []
    irregular = 0
    while left:
        keys = _circle(left[0], tolerance) if isinstance(left[0], Curve) else _sector(left[0], tolerance)
        for count in range(len(left), 0, -1) if keys else ():
            table = Opening(count=count, **keys)
            rest = _without(left, opening_boundaries(table), tolerance)
            if rest is not None:
                tables.append(table)
                left = rest
                break
        else:
            irregular += 1
            del left[0]
    return tables, irregular


def _without(outlines: list[Boundary], typed: Sequence[Boundary], tolerance: float) -> list[Boundary] | None:
    """The outlines that are not among the typed ones, or None if one of those is not drawn."""
    for each in typed:
        rest = [outline for outline in outlines if not coincide(each, outline, tolerance)]
        if len(rest) == len(outlines):
            return None
        outlines = rest
    return outlines


def _degrees(angle: float, radius: float, tolerance: float) -> float:
    return rounded(math.degrees(angle), math.degrees(tolerance / 4 / max(radius, tolerance)))


def _circle(circle: Curve, tolerance: float) -> dict[str, Any]:
    distance = abs(circle.centre)
    return {
        "shape": "circle",
        "phase": _degrees(float(np.angle(circle.centre)), distance, tolerance) % 360,
        "circle_diameter": rounded(2 * distance, tolerance / 4),
        "diameter": rounded(2 * circle.radius, tolerance / 4),
    }


def _sector(outline: Boundary, tolerance: float) -> dict[str, Any]:
    """The keys of the sector that fits best, or none if the outline runs round the centre."""
    phase = float(np.angle(outline.centre))
    inner, outer = radial_range(outline)
    points = dense_points(outline)[::4] * np.exp(-1j * phase)
    span = float(np.ptp(np.angle(points)))
    if span > 1.9 * np.pi or inner < tolerance:
        return {}

    def corner_of(sizes: Floats) -> float:
        return sizes[3] * largest_corner_radius(*sizes[:3])

    def misfit(sizes: Floats) -> Floats:
        return sector(sizes[0], sizes[1], sizes[2], corner_of(sizes)).depth(points * np.exp(-1j * sizes[4]))

    room = min(inner, outer - inner) / 4
    bounds = [inner - room, outer - room, 0.8 * span, 0, -0.1], [inner + room, outer + room, 1.05 * span, 1, 0.1]
    sizes = least_squares(misfit, [inner, outer, span, 0.5, 0], bounds=bounds, x_scale="jac", max_nfev=40).x
    # A corner that is too small to see in the drawing is a sharp one.
    corner = rounded(corner_of(sizes), tolerance / 2) if corner_of(sizes) > 2 * tolerance else 0.0
    keys: dict[str, Any] = {
        "shape": "sector",
        "phase": _degrees(phase + sizes[4], outer, tolerance) % 360,
        "inner_diameter": rounded(2 * sizes[0], tolerance / 2),
        "outer_diameter": rounded(2 * sizes[1], tolerance / 2),
        "span": _degrees(sizes[2], outer / 2, tolerance),
    }
    most = largest_corner_radius(keys["inner_diameter"] / 2, keys["outer_diameter"] / 2, math.radians(keys["span"]))
    return keys | {"corner_radius": corner if corner <= most * (1 + 1e-9) else math.floor(1e4 * most) / 1e4}
