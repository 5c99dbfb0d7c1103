"""A straight cut through an outline, so that two cores can mesh one half each."""

from dataclasses import dataclass

import numpy as np

from cyclofem.arrays import Bools, Floats, Ints, Vectors
from cyclofem.fem.outline import Outline, element_count

_DIRECTIONS = 24
_SHARES = 0.5, 0.46, 0.54  # of the corners on one side
_ROOM = 0.6  # between the cut and any other corner, in lengths of that corner's longer edge
_SAMPLES = (1 - np.cos(np.linspace(0, np.pi, 33))) / 2  # along a stretch of the cut, closer at its ends


@dataclass(frozen=True, eq=False)
class Bisection:
    """The outline's corners count through all loops in order, and the new `points` on the cut follow them.

    `is_left` tells the half of the edge that begins at each corner, and `edges` are the cut's as rows of two nodes.
    """

    is_left: Bools
    points: Vectors
    edges: Ints


def bisection(outline: Outline) -> Bisection | None:
    """The cut that keeps farthest from the fine edges, if there is one that leaves two whole and sound halves."""
    polygon = _Polygon(outline)
    turned = np.exp(-1j * np.pi * (np.arange(_DIRECTIONS) + 0.5) / _DIRECTIONS)[:, None] * polygon.corners
    levels = np.sort(turned.imag, axis=1)[:, (np.array(_SHARES) * len(polygon.corners)).astype(int)]
    # Each line has its own frame, in which it is the x axis.
    frames = (turned - 1j * levels.T[:, :, None]).reshape(-1, len(polygon.corners))
    finest = np.min(polygon.lengths + outline.growth * np.abs(frames.imag), axis=1)
    for frame in frames[np.argsort(-finest, kind="stable")]:
        if found := polygon.cut_along(frame):
            return found
    return None


class _Polygon:
    """The corners of all loops. Edge i runs from corner i to corner `following[i]`."""

    def __init__(self, outline: Outline) -> None:
        loops = [loop[::2] for loop in outline.loops.values()]
        sizes = [len(loop) for loop in loops]
        self._outline = outline
        self._loop = np.repeat(np.arange(len(loops)), sizes)
        self._outer = list(outline.loops).index(outline.outer)
        self.corners = np.concatenate(loops)
        numbers = np.split(np.arange(len(self.corners)), np.cumsum(sizes)[:-1])
        self.following = np.concatenate([np.roll(each, -1) for each in numbers])
        self.lengths = np.abs(self.corners[self.following] - self.corners)

    def cut_along(self, frame: Vectors) -> Bisection | None:
        """The cut near the x axis of a frame, which is given by the corners' places in it."""
        following = self.following
        is_above = frame.imag > 0
        crossed = np.flatnonzero(is_above != is_above[following])
        # A line that enters a loop twice may cut off an island, and gmsh fills only one piece of a surface.
        crossings = np.bincount(self._loop[crossed], minlength=self._outer + 1)
        if crossings.max() > 2 or crossings[self._outer] == 0:
            return None
        at_start = np.abs(frame[crossed].imag) < np.abs(frame[following[crossed]].imag)
        ends = np.where(at_start, crossed, following[crossed])
        stretches = ends[np.argsort(frame[ends].real)].reshape(-1, 2)
        if len(set(ends.tolist())) < len(ends) or not all(self._has_room(*each) for each in stretches):
            return None
        is_left = is_above.copy()
        is_left[crossed[at_start]] ^= True
        points = [self._nodes(*self.corners[each]) for each in stretches]
        numbers = np.split(len(frame) + np.arange(sum(map(len, points))), np.cumsum([*map(len, points)])[:-1])
        chains = [
            np.concatenate([[start], inner, [end]]) for (start, end), inner in zip(stretches, numbers, strict=True)
        ]
        edges = np.vstack([np.stack([chain[:-1], chain[1:]], axis=1) for chain in chains])
        return Bisection(is_left, np.concatenate(points), edges)

    def _has_room(self, start: int, end: int) -> bool:
        """Whether the stretch between two corners keeps clear of all others. It then crosses and grazes no edge."""
        span = self.corners[end] - self.corners[start]
        relative = (self.corners - self.corners[start]) / span
        distance = np.abs((relative - np.clip(relative.real, 0, 1)) * span)
        distance[[start, end]] = np.inf
        needed = _ROOM * self.lengths
        return bool(np.all((distance > needed) & (distance[self.following] > needed)))

    def _nodes(self, start: complex, end: complex) -> Vectors:
        """The inner nodes of a stretch."""
        count = element_count(abs(end - start) * _SAMPLES, self._size_at(start + (end - start) * _SAMPLES))
        steps = np.linspace(0, count[-1], int(np.ceil(count[-1])) + 1)[1:-1]
        return start + (end - start) * np.interp(steps, count, _SAMPLES)

    def _size_at(self, points: Vectors) -> Floats:
        """The elements' length in mm that gmsh's field asks for (see `meshing.size_field`)."""
        outline = self._outline
        distance = np.abs(points[:, None] - (self.corners + self.corners[self.following]) / 2)
        grown = np.minimum(distance.min(axis=1) * outline.growth / outline.far_size, 1)
        return (1 - grown) * self.lengths[distance.argmin(axis=1)] + grown * outline.far_size
