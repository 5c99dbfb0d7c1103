"""Pins on a profile that has hollows tighter than a pin.

The distance from a pin's centre then has several minima, and the gap is that of the true closest point. A pin that
is pressed into a hollow rests on its two edges. The centre of such a pin lies at a corner C of the profile's offset
curve, so a centre z that is pressed past that corner has the gap −|z − C|, and its force points along z − C.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from cyclofem.arrays import Bools, Floats, Ints, Vectors, cross, dot
from cyclofem.geometry.curve import Curve
from cyclofem.geometry.heights import even_places

_PER_TOOTH = 256
_WINDOW = np.arange(-160, 161)  # the entries of the table that are searched, around a guess
_LEAST_CURVATURE = 1e-3  # of pin and profile together, over the pin's own


@dataclass(frozen=True, eq=False)
class Seat:
    """Where pins come closest to the profile, one entry each.

    `normal` points out of the material, and `distance` in mm runs along it to the pin's centre. `curvature` in 1/mm
    is that of pin and profile together. Where a pin bridges a hollow, it is the one for which Hertz's formula
    gives the higher of the pressures at the two edges. `bridge` is then the arc length in mm from t to the farther
    edge, and else 0.
    """

    t: Floats
    point: Vectors
    normal: Vectors
    distance: Floats
    curvature: Floats
    bridge: Floats


class Hollows:
    """A profile of phase 0, and the stretches of it that a pin of the radius in mm cannot touch."""

    def __init__(self, profile: Curve, radius: float) -> None:
        self.profile = profile
        self.radius = radius
        self._t = even_places(profile.without_heights(), _PER_TOOTH * profile.lobes)
        self._step = np.diff(self._t, append=2 * np.pi)
        self._points, normal, curvature = profile.surface(self._t)
        centres = self._points + radius * normal
        rows = np.array_split(np.arange(len(centres)), profile.lobes)
        least = np.concatenate([self._distances(centres[each], each)[1].min(axis=1) for each in rows])
        between = profile.surface(self._t + self._step * np.array([[0.25], [0.5], [0.75]]))[2].min(axis=0)
        tight = np.minimum(curvature, between) * radius < -1
        hidden = (least < radius * (1 - 1e-9)) | tight
        # The table cannot see the very ends of a hollow, so Newton's method also starts from further out.
        starts = [np.any([np.roll(hidden, shift) for shift in range(-n, n + 1)], axis=0) for n in (0, 1, 3)]
        # A ripple next to a hollow runs together with it in the table, and only its curvature sets it apart.
        edges, corners = zip(*map(self._bridges, [*starts, tight]), strict=True)
        self._edges = np.hstack(edges)
        self._corners = np.concatenate(corners)

    def _distances(self, centres: Vectors, near: Ints) -> tuple[Ints, Floats]:
        rows = (near[:, None] + _WINDOW) % len(self._t)
        return rows, np.abs(self._points[rows] - centres[:, None])

    def _bridges(self, hidden: Bools) -> tuple[Floats, Vectors]:
        """[edge, hollow] of t, and the centre of a pin that rests on both edges, by Newton's method."""
        before = np.flatnonzero(~hidden & np.roll(hidden, -1))
        after = np.flatnonzero(~hidden & np.roll(hidden, 1))
        rows = np.array([before, after[np.searchsorted(after, before, "right") % max(len(after), 1)]])
        edges = self._t[rows]
        edges[1] += 2 * np.pi * (edges[1] < edges[0])
        for _ in range(20):
            point, normal, _ = self.profile.surface(edges)
            offset = point + self.radius * normal
            sine = cross(normal[0], normal[1])
            # The two edges of a hollow that is too shallow to matter run together.
            apart = np.abs(sine) > 1e-4
            corners = offset[0] + 1j * normal[0] * dot(normal[1], offset[1] - offset[0]) / np.where(apart, sine, np.inf)
            edges = self.profile.descend(np.broadcast_to(corners, edges.shape), edges, self._step[rows] / 4, 8)
        miss = np.abs(np.abs(self.profile.point(edges) - corners) - self.radius).max(axis=0)
        kept = apart & (edges[1] > edges[0]) & (miss < 1e-8 * self.radius)
        edges = edges[:, kept]
        corners = corners[kept]
        clear = np.abs(self.profile.point(self.closest(corners, edges[0])) - corners) > (1 - 1e-8) * self.radius
        return edges[:, clear], corners[clear]

    def closest(self, centres: Vectors, guess: Floats) -> Floats:
        """The t of the true closest point to each centre, from a guess within half a tooth of it."""
        rows, distance = self._distances(centres, np.searchsorted(self._t, guess % (2 * np.pi)))
        before = distance[:, :-2]
        here = distance[:, 1:-1]
        after = distance[:, 2:]
        # The parabola through three entries ranks two minima that differ by less than the table resolves.
        vertex = here - (after - before) ** 2 / np.maximum(8 * (before + after - 2 * here), 1e-300)
        best = np.argmin(np.where((here <= before) & (here <= after), vertex, here), axis=1)
        row = rows[np.arange(len(rows)), best + 1]
        start = guess + (self._t[row] - guess + np.pi) % (2 * np.pi) - np.pi
        return self.profile.descend(centres, start, self._step[row])

    def seat(self, centres: Vectors, guess: Floats) -> Seat:
        """Where pins with these centres meet the profile."""
        t = self.closest(centres, guess)
        pressed = np.abs(self.profile.point(t) - centres) < self.radius
        into = (t[:, None] - self._edges[0]) % (2 * np.pi)
        pins, hollow = np.nonzero((into < np.diff(self._edges, axis=0)) & pressed[:, None])
        edges = self._edges[:, hollow] - self._edges[0, hollow] + t[pins] - into[pins, hollow]
        _, sides, bends = self.profile.surface(edges)
        back = self._corners[hollow] - centres[pins]
        # The shares of the force that the two edges carry, along their own normals.
        shares = np.array([cross(back, sides[1]), cross(sides[0], back)]) / cross(sides[0], sides[1])
        both = (shares > 0).all(axis=0)
        # A pin that lifts off one edge lies on the other, though the two distances may be too close to rank.
        alone = np.where(shares[0] > shares[1], *edges)[~both]
        t[pins[~both]] = self.profile.descend(centres[pins[~both]], alone, self._step.min() / 4)
        point, normal, curvature = self.profile.surface(t)
        distance = dot(normal, centres - point)
        curvature = np.maximum(curvature + 1 / self.radius, _LEAST_CURVATURE / self.radius)
        pins = pins[both]
        edges = edges[:, both]
        back = back[both]
        shares = shares[:, both] / np.abs(back)
        t[pins] = np.sum(edges * shares, axis=0) / shares.sum(axis=0)
        normal[pins] = back / np.abs(back)
        distance[pins] = self.radius - np.abs(back)
        point[pins] = centres[pins] - distance[pins] * normal[pins]
        at_edges = np.maximum(bends[:, both] + 1 / self.radius, _LEAST_CURVATURE / self.radius)
        curvature[pins] = (shares * at_edges).max(axis=0)
        bridge = np.zeros(len(t))
        bridge[pins] = np.diff(self.profile.arc(edges), axis=0)[0] * shares.max(axis=0) / shares.sum(axis=0)
        return Seat(t, point, normal, distance, curvature, bridge)


def has_hollows(profile: Curve, radius: float) -> bool:
    """Whether the profile is anywhere more tightly curved than a pin of the radius in mm."""
    if profile.deviation is None:
        return bool((radius - profile.offset) * -profile.path_curvature_range()[0] >= 1)
    return bool(radius * -profile.surface(profile.arc_table()[0])[2].min() >= 1)


@lru_cache(maxsize=16)
def hollows_of(profile: Curve, radius: float) -> Hollows | None:
    """Those of a profile of phase 0, or None if a pin of the radius in mm can touch all of it."""
    return Hollows(profile, radius) if has_hollows(profile, radius) else None
