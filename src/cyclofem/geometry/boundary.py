"""What every boundary of a satellite offers, and the material between two of them."""

from enum import StrEnum
from functools import lru_cache
from typing import Any, Protocol

import numpy as np

from cyclofem.arrays import Floats, Vectors
from cyclofem.geometry.curve import Curve

SHARP = np.radians(20)
"""A corner at which the boundary turns by more than this angle in rad is sharp."""

_STRIDE = 16


class Role(StrEnum):
    """What a boundary is for. A hole takes an output pin or a crank, and nothing bears on an opening."""

    PROFILE = "profile"
    HOLE = "hole"
    BORE = "bore"
    RIM = "rim"
    OPENING = "opening"


class Boundary(Protocol):
    """A closed chain of smooth pieces. Its parameter t runs once counter-clockwise from 0 to 2π."""

    def __hash__(self) -> int: ...

    @property
    def side(self) -> Any:
        """+1 where the material lies inside the boundary, and −1 where it lies outside."""

    @property
    def centre(self) -> Any:
        """Its middle, as x + iy in mm."""

    @property
    def lobes(self) -> Any:
        """The number of teeth; 1 if it has none."""

    @property
    def corners(self) -> tuple[Floats, Floats]:
        """The t at which each piece begins, and the angle in rad by which the boundary turns left there."""

    @property
    def enclosed_area(self) -> float:
        """In mm²."""

    def surface(self, t: Floats) -> tuple[Vectors, Vectors, Floats]:
        """Points, unit normals out of the material, and curvatures in 1/mm, convex positive."""

    def point(self, t: Floats) -> Vectors:
        """Points of the boundary."""

    def nearest(self, targets: Vectors) -> Floats:
        """The t of the closest point to each target."""

    def depth(self, targets: Vectors) -> Floats:
        """Each target's distance from the boundary in mm, positive on the side of the material."""

    def arc_table(self) -> tuple[Floats, Floats]:
        """Dense values of t over one turn, and the arc length in mm up to each."""

    def outline(self, per_lobe: int = 48) -> Vectors:
        """A closed polyline, for drawing."""


def sharp_corners(boundary: Boundary) -> Vectors:
    """The points at which the material has a sharp re-entrant corner, where elastic stress is singular."""
    t, turn = boundary.corners
    return boundary.point(t[-boundary.side * turn > SHARP])


@lru_cache(maxsize=256)
def dense_points(boundary: Boundary) -> Vectors:
    """The points of the boundary's arc table."""
    return boundary.point(boundary.arc_table()[0])


@lru_cache(maxsize=256)
def radial_range(boundary: Boundary) -> tuple[float, float]:
    """The least and the greatest distance of the boundary from the satellite's centre, in mm."""
    if isinstance(boundary, Curve) and not boundary.eccentricity:
        return abs(abs(boundary.centre) - boundary.radius), abs(boundary.centre) + boundary.radius
    radius = np.abs(dense_points(boundary))
    return float(radius.min()), float(radius.max())


def web_between(boundary: Boundary, opening: Boundary) -> float:
    """The least material in mm between the two. It is negative if they cross, or one lies beyond the other."""
    if isinstance(boundary, Curve) and not boundary.eccentricity:
        if boundary.side > 0:
            return float(boundary.radius - radial_range(opening)[1])
        return float(opening.depth(np.array([boundary.centre]))[0] - boundary.radius)
    points = dense_points(boundary)
    coarse = points[::_STRIDE]
    depth = opening.depth(coarse)
    # A distance changes no faster than the point moves, so only the stretches near the least one are searched.
    near = np.flatnonzero(depth <= depth.min() + np.abs(np.diff(coarse)).max())
    rows = (_STRIDE * near[:, None] + np.arange(-_STRIDE // 2, _STRIDE // 2)) % len(points)
    web = float(opening.depth(points[rows.ravel()]).min())
    if web <= 0:
        return web
    inside = dense_points(opening)[0] or 1e-9
    # A profile meets each ray from its centre once.
    if boundary.lobes > 1:
        beyond = boundary.side * (abs(inside) - abs(points[np.argmin(np.abs(np.angle(points / inside)))])) > 0
    else:
        beyond = boundary.depth(np.array([inside]))[0] < 0
    return -web if beyond else web


def rings_apart(first: Boundary, second: Boundary) -> float:
    """How far in mm the first lies outside the second at any turn, by their radii alone; negative if it does not."""
    return radial_range(first)[0] - radial_range(second)[1]
