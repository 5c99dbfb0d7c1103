"""A boundary of circular arcs and straight lines, such as a window."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from cyclofem.arrays import Floats, Ints, Vectors, cross, dot

_TABLE = 1024  # entries of the arc table, apart from those that short arcs add
_AT_ONCE = 500_000  # pairs of a target and a piece


@dataclass(frozen=True)
class Contour:
    """Piece k runs from vertex k to the next, counter-clockwise round the contour; see `Boundary`.

    Its bulge is tan(sweep/4), as in a DXF polyline: 0 for a line, and positive for an arc that turns left.
    The parameter t is in proportion to the arc length.
    """

    vertices: tuple[complex, ...]
    bulges: tuple[float, ...]
    side: int = -1
    lobes = 1

    def moved(self, shift: complex, turn: float) -> Self:
        """The contour shifted, and then turned about the origin by an angle in rad."""
        vertices = (self._start + shift) * np.exp(1j * turn)
        return replace(self, vertices=tuple(vertices.tolist()))

    @cached_property
    def _start(self) -> Vectors:
        return np.array(self.vertices, complex)

    @cached_property
    def _chord(self) -> Vectors:
        return np.roll(self._start, -1) - self._start

    @cached_property
    def _sweep(self) -> Floats:
        return 4 * np.arctan(self.bulges)

    @cached_property
    def _length(self) -> Floats:
        return np.abs(self._chord) / np.sinc(self._sweep / (2 * np.pi))

    @cached_property
    def _tangent(self) -> Vectors:
        """At the start of each piece."""
        return self._chord / np.abs(self._chord) * np.exp(-0.5j * self._sweep)

    @cached_property
    def _breaks(self) -> Floats:
        """The t at the ends of the pieces, from 0 to 2π."""
        return 2 * np.pi * np.append(0, np.cumsum(self._length)) / self._length.sum()

    @cached_property
    def corners(self) -> tuple[Floats, Floats]:
        """See `Boundary`."""
        arriving = np.roll(self._tangent * np.exp(1j * self._sweep), 1)
        return self._breaks[:-1], np.angle(self._tangent / arriving)

    @cached_property
    def centre(self) -> complex:
        """The centroid of the contour's line."""
        return complex(self.point(2 * np.pi * np.arange(_TABLE) / _TABLE).mean())

    @cached_property
    def enclosed_area(self) -> float:
        """The polygon of the vertices, and the circular segment r²·(θ − sin θ)/2 on each chord."""
        sweep = self._sweep
        segments = self._length**2 * (sweep - np.sin(sweep)) / np.maximum(2 * sweep**2, 1e-30)
        return float(cross(self._start - self._start[0], self._chord).sum() / 2 + segments.sum())

    def _on_piece(self, piece: Ints | slice, share: Floats) -> Vectors:
        turned = self._sweep[piece] * share
        # The chord to a place on an arc, in a form that also holds for a line.
        chord = self._length[piece] * share * np.sinc(turned / (2 * np.pi)) * np.exp(0.5j * turned)
        return self._start[piece] + self._tangent[piece] * chord

    def surface(self, t: Floats) -> tuple[Vectors, Vectors, Floats]:
        """See `Boundary`. A corner belongs to the piece that begins there."""
        t = np.mod(t, 2 * np.pi)
        piece = np.minimum(np.searchsorted(self._breaks, t, "right") - 1, len(self.vertices) - 1)
        share = (t - self._breaks[piece]) / np.diff(self._breaks)[piece]
        normal = -1j * self.side * self._tangent[piece] * np.exp(1j * self._sweep[piece] * share)
        return self._on_piece(piece, share), normal, self.side * (self._sweep / self._length)[piece]

    def point(self, t: Floats) -> Vectors:
        """See `Boundary`."""
        return self.surface(t)[0]

    def arc_table(self) -> tuple[Floats, Floats]:
        """See `Boundary`. Every vertex is an entry."""
        t = self._divided(_TABLE, 0.05)
        return t, t * self._length.sum() / (2 * np.pi)

    def outline(self, per_lobe: int = 48) -> Vectors:
        """See `Boundary`."""
        return self.point(self._divided(per_lobe, 0.1))

    def _divided(self, count: int, turn: float) -> Floats:
        """At least so many values of t, with arcs in steps of at most `turn` rad."""
        parts = np.ceil(np.maximum(count * np.diff(self._breaks) / (2 * np.pi), np.abs(self._sweep) / turn))
        ends = np.append(0, np.cumsum(parts))
        return np.interp(np.arange(ends[-1] + 1), ends, self._breaks)

    def _closest(self, targets: Vectors) -> tuple[Ints, Floats]:
        """For each target, the piece that comes closest, and the share of its length at which it does."""
        if len(targets) > 1 and len(targets) * len(self.vertices) > _AT_ONCE:
            first, second = map(self._closest, np.array_split(targets, 2))
            return np.concatenate([first[0], second[0]]), np.concatenate([first[1], second[1]])
        every = slice(None)
        middle = self._on_piece(every, np.array(0.5))
        local = (targets[:, None] - middle) * np.abs(self._chord) / self._chord
        curvature = self._sweep / self._length
        straight = np.abs(self._sweep) < 1e-9
        angle = np.arctan2(curvature * local.real, 1 - curvature * local.imag)
        along = np.where(straight, local.real, angle / np.where(straight, 1, curvature))
        share = np.clip(0.5 + along / self._length, 0, 1)
        piece = np.argmin(np.abs(self._on_piece(every, share) - targets[:, None]), axis=1)
        return piece, share[np.arange(len(targets)), piece]

    def nearest(self, targets: Vectors) -> Floats:
        """See `Boundary`."""
        piece, share = self._closest(targets)
        return self._breaks[piece] + share * np.diff(self._breaks)[piece]

    def depth(self, targets: Vectors) -> Floats:
        """See `Boundary`."""
        piece, share = self._closest(targets)
        # At a corner, the mean of the two tangents tells inside from outside.
        turn = self.corners[1]
        half_turn = (np.roll(turn, -1)[piece] * (share == 1) - turn[piece] * (share == 0)) / 2
        inward = 1j * self._tangent[piece] * np.exp(1j * (self._sweep[piece] * share + half_turn))
        away = targets - self._on_piece(piece, share)
        return self.side * np.copysign(np.abs(away), dot(inward, away))


def contour_of(vertices: Vectors, bulges: Floats) -> Contour:
    """An opening from pieces that run either way round. Pieces of no length are left out."""
    chords = np.abs(np.roll(vertices, -1) - vertices)
    kept = chords > 1e-7 * chords.max()
    vertices, bulges = vertices[kept], bulges[kept]
    contour = Contour(tuple(vertices.tolist()), tuple(bulges.tolist()))
    if contour.enclosed_area >= 0:
        return contour
    return Contour(tuple(np.roll(vertices[::-1], 1).tolist()), tuple((-bulges[::-1]).tolist()))
