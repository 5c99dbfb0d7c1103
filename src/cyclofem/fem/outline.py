"""Boundary nodes on the exact curves, spaced for curvature, thin webs and contacts."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from cyclofem.arrays import Floats, Vectors
from cyclofem.geometry.boundary import SHARP, Boundary
from cyclofem.geometry.disc import Disc

_AT_CORNER = 0.3  # a sharp corner is meshed like a radius of this share of the longest element


@dataclass(frozen=True, eq=False)
class Outline:
    """Closed loops of second-order edges, each as corner, middle, corner, middle, … in mm.

    The first loop that encloses the others is `outer`. Inside, elements grow by `growth` for each mm from the
    boundary, up to `far_size`.
    """

    loops: dict[str, Vectors]
    outer: str
    far_size: float
    growth: float


@dataclass(frozen=True)
class Spacing:
    """Limits on boundary elements: length in mm, turn of the normal in rad, length over a web's thickness."""

    longest: float
    turn: float
    web: float
    growth: float


@dataclass(frozen=True)
class Patch:
    """A stretch of equal, fine elements on a boundary; `start` and `length` are arc lengths in mm."""

    boundary: int
    start: float
    length: float
    elements: int


class Ruler:
    """Arc length along a curve, and back to its parameter."""

    def __init__(self, curve: Boundary) -> None:
        self.curve = curve
        self.t, self.arc = curve.arc_table()
        self.length = float(self.arc[-1])
        self.points, _, self.curvature = curve.surface(self.t)
        # The harmonic mean of two steps keeps the cubics between the entries monotone (Fritsch and Butland 1984).
        pace = np.diff(self.t) / np.diff(self.arc)
        after = np.append(pace, pace[0])
        before = np.append(pace[-1], pace)
        self._pace = 2 * after * before / (after + before)
        self._speed = 2 / (after + before)

    def parameter(self, arc: Floats) -> Floats:
        """t at arc lengths in mm, which may run over several turns."""
        turns, within = np.divmod(arc, self.length)
        return _cubic(within, self.arc, self.t, self._pace) + 2 * np.pi * turns

    def arc_length(self, t: Floats) -> Floats:
        """The arc length in mm at t, within one turn."""
        return _cubic(np.mod(t, 2 * np.pi), self.t, self.arc, self._speed)

    def point(self, arc: Floats) -> Vectors:
        """Points of the curve at arc lengths in mm."""
        return self.curve.point(self.parameter(arc))


def _cubic(x: Floats, knots: Floats, values: Floats, slopes: Floats) -> Floats:
    """Hermite's interpolation. Loading scipy.interpolate for it would take a tenth of a whole solution's time."""
    i = np.clip(np.searchsorted(knots, x) - 1, 0, len(knots) - 2)
    step, rise = knots[i + 1] - knots[i], values[i + 1] - values[i]
    s = (x - knots[i]) / step
    return (
        values[i] + s * rise + s * (1 - s) * ((1 - s) * (step * slopes[i] - rise) - s * (step * slopes[i + 1] - rise))
    )


@lru_cache(maxsize=8)
def rulers(disc: Disc) -> tuple[Ruler, ...]:
    """A ruler for each boundary."""
    return tuple(Ruler(curve) for curve in disc.curves)


@lru_cache(maxsize=8)
def _webs(disc: Disc) -> list[Floats]:
    """For each boundary, the distance in mm from each entry of its ruler to the nearest other boundary."""
    everything = rulers(disc)
    profile = disc.profile_index
    webs = [np.full(len(ruler.t), np.inf) for ruler in everything]
    for index, ruler in enumerate(everything):
        if index == profile:
            continue
        distances = {
            other: np.abs(ruler.curve.depth(each.points)) for other, each in enumerate(everything) if other != index
        }
        for other, distance in distances.items():
            webs[other] = np.minimum(webs[other], distance)
        # The profile's own distance function is slow, and a sample of both curves serves here.
        size = 2 * np.abs(ruler.points - ruler.curve.centre).max()
        near = everything[profile].points[::4][distances[profile][::4] < distances[profile].min() + size]
        to_profile = np.abs(ruler.points[::8, None] - near).min(axis=1)
        webs[index] = np.minimum(webs[index], np.interp(ruler.t, ruler.t[::8], to_profile))
    return webs


def element_sizes(disc: Disc, boundary: int, spacing: Spacing) -> Floats:
    """The element length in mm that the shape asks for, at each entry of the boundary's ruler."""
    ruler, web = rulers(disc)[boundary], _webs(disc)[boundary]
    bend = np.maximum(np.abs(ruler.curvature), spacing.turn / spacing.longest)
    size = np.maximum(np.minimum(spacing.turn / bend, spacing.web * web), spacing.longest / 100)
    corners, turns = ruler.curve.corners
    sharp = np.searchsorted(ruler.t, corners[np.abs(turns) > SHARP] - 1e-9)
    size[sharp] = np.minimum(size[sharp], _AT_CORNER * spacing.turn * spacing.longest)
    # Limit the growth both ways along the curve, across its seam too.
    rise = spacing.growth * np.concatenate([ruler.arc + turn * ruler.length for turn in (-1, 0, 1)])
    size = np.tile(size, 3)
    size = np.minimum.accumulate(size - rise) + rise
    size = np.minimum.accumulate((size + rise)[::-1])[::-1] - rise
    return size[len(ruler.t) : 2 * len(ruler.t)]


def element_count(arc: Floats, size: Floats) -> Floats:
    """How many elements of the given sizes fit up to each arc length."""
    return np.concatenate([[0], np.cumsum(2 * np.diff(arc) / (size[1:] + size[:-1]))])


def joints(ruler: Ruler, size: Floats) -> Floats:
    """The arc lengths in mm that must be corner nodes, from 0 to the boundary's length.

    They are the boundary's sharp corners, and the ends of pieces that are long enough for an element of their own.
    """
    corners, turns = ruler.curve.corners
    arc = np.interp(corners, ruler.t, ruler.arc)
    after = np.diff(arc, append=ruler.length)
    roomy = np.minimum(after, np.roll(after, 1)) > np.interp(arc, ruler.arc, size) / 2
    return _distinct(np.append(arc[roomy | (np.abs(turns) > SHARP)], [0, ruler.length]))


def _distinct(values: Floats) -> Floats:
    """As np.unique, which would load numpy's masked arrays."""
    ordered = np.sort(values)
    return ordered[np.diff(ordered, prepend=-np.inf) > 0]


def outer_boundary(disc: Disc) -> str:
    """The name of the curve that has the material inside it."""
    return next(name for name, curve in zip(disc.names, disc.curves, strict=True) if curve.side > 0)


def graded_outline(disc: Disc, patches: Sequence[Patch], spacing: Spacing) -> tuple[Outline, list[int]]:
    """The outline graded into the patches, and where in its loop each patch begins."""
    everything = rulers(disc)
    middle = np.array([everything[p.boundary].point(np.array(p.start + p.length / 2)) for p in patches])
    half_length = np.array([p.length / 2 for p in patches])
    fine = np.array([p.length / p.elements for p in patches])
    loops = {}
    first_node = [0] * len(patches)
    for boundary, (name, ruler) in enumerate(zip(disc.names, everything, strict=True)):
        shape_size = element_sizes(disc, boundary, spacing)

        def stretch(start: float, end: float, ruler: Ruler = ruler, shape_size: Floats = shape_size) -> Floats:
            """Corner nodes from the start up to, but without, the end."""
            near_ends = np.geomspace(fine.min(initial=spacing.longest) / 4, end - start, 120)
            inner = [each[(each > start) & (each < end)] for each in (ruler.arc, ruler.arc + ruler.length)]
            arc = np.concatenate([*inner, [start, end], start + near_ends, end - near_ends])
            arc = _distinct(np.clip(arc, start, end))
            away = np.maximum(np.abs(ruler.point(arc) - middle[:, None]) - half_length[:, None], 0)
            size = np.min(fine[:, None] + spacing.growth * away, axis=0, initial=spacing.longest)
            count = element_count(arc, np.minimum(size, np.interp(arc % ruler.length, ruler.arc, shape_size)))
            return np.interp(np.linspace(0, count[-1], int(np.ceil(count[-1] - 1e-6)) + 1)[:-1], count, arc)

        own = sorted((p.start % ruler.length, i) for i, p in enumerate(patches) if p.boundary == boundary)
        pieces = [] if own else [stretch(*ends) for ends in pairwise(joints(ruler, shape_size))]
        for position, (start, i) in enumerate(own):
            first_node[i] = 2 * sum(map(len, pieces))
            following = own[position + 1][0] if position + 1 < len(own) else own[0][0] + ruler.length
            pieces += [start + fine[i] * np.arange(patches[i].elements), stretch(start + 2 * half_length[i], following)]
        corners = np.concatenate(pieces)
        middles = (corners + np.append(corners[1:], corners[0] + ruler.length)) / 2
        loops[name] = ruler.point(np.stack([corners, middles], axis=1).ravel())
    return Outline(loops, outer_boundary(disc), spacing.longest, spacing.growth), first_node
