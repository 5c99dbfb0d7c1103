"""The exact boundary curves of a satellite: the trochoid's equidistant, and the circle as its special case."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Protocol, Self

import numpy as np

from cyclofem.arrays import Floats, Ints, Vectors, cross, dot, to_xy
from cyclofem.geometry.smoothing import Waves


class Departure(Protocol):
    """What a curve needs to know of the heights on it. `heights.Heights` is the implementation."""

    @property
    def nominal(self) -> "Curve":
        """The curve on which the heights stand."""

    @property
    def waves(self) -> Waves:
        """The heights as waves along the arc length of that curve."""

    @property
    def fitted(self) -> Floats:
        """The heights in mm, at evenly spaced places."""

    @property
    def doubt(self) -> float:
        """The overlap with a pin, in mm, that does not count as interference."""

    def at(self, t: Floats) -> Floats:
        """The height and its first two derivatives by the arc length, at the nominal curve's t."""


@dataclass(frozen=True)
class Curve:
    """The curve `offset` mm into the material from the path

        P(t) = centre + radius·exp(it) − eccentricity·exp(i·(winding·t + phase)),  0 ≤ t < 2π.

    `side` is +1 where the material lies inside the curve, and −1 where it lies outside. The fields are
    numbers, or arrays that hold one curve for each value of t (see `stack`). Where `deviates` is 1, the heights of
    `deviation` lie on top of the curve; the path stays the nominal one. It is a `Boundary` with no corners.
    """

    radius: Any
    side: Any
    centre: Any = 0j
    eccentricity: Any = 0.0
    winding: Any = 2
    phase: Any = 0.0
    offset: Any = 0.0
    deviates: Any = 0.0
    deviation: Departure | None = None

    @classmethod
    def stack(cls, curves: Sequence[Self]) -> Self:
        """Many curves as one, to be evaluated side by side."""
        shapes = {each.name: np.array([getattr(curve, each.name) for curve in curves]) for each in fields(cls)[:-1]}
        return cls(**shapes, deviation=next((curve.deviation for curve in curves if curve.deviation), None))

    def take(self, rows: Ints) -> Self:
        """The given curves of a stack."""
        return replace(self, **{each.name: getattr(self, each.name)[rows] for each in fields(self)[:-1]})

    @property
    def lobes(self) -> Any:
        """The number of teeth; 1 for a circle."""
        return abs(self.winding - 1)

    def with_heights(self, heights: Departure) -> Self:
        """The curve with these heights on it, in place of any that it has."""
        return replace(self, deviation=heights, deviates=1.0)

    def without_heights(self) -> Self:
        """The plain equidistant."""
        return replace(self, deviation=None, deviates=0.0)

    @property
    def turn(self) -> Any:
        """The angle in rad by which `phase` turns the teeth."""
        return self.phase / (1 - self.winding)

    @property
    def corners(self) -> tuple[Floats, Floats]:
        """None, as the curve is smooth."""
        return np.empty(0), np.empty(0)

    @property
    def enclosed_area(self) -> float:
        """In mm², by Steiner's formula for a parallel curve, in terms of that curve's own length."""
        by_path = np.pi * (self.radius**2 + self.winding * self.eccentricity**2)
        return float(by_path - np.pi * self.offset**2 - self.side * self.offset * self.arc_table()[1][-1])

    @property
    def valley_radius(self) -> float:
        """Of a profile's valleys in mm, without the deviation. Its tips stand 2e further from the material."""
        return float(self.radius - self.side * (self.eccentricity + self.offset))

    @property
    def first_valley(self) -> float:
        """The t of one of a profile's valleys. There the polar angle equals t."""
        return float(((self.side < 0) * np.pi - self.side * self.phase) / self.lobes)

    def path(self, t: Floats) -> tuple[Vectors, Vectors, Vectors]:
        """P(t) and its first two derivatives."""
        radius, eccentric, winding = self._complex_constants
        turned = 1j * t
        orbit = radius * np.exp(turned)
        lobe = eccentric * np.exp(winding * turned)
        lobe_rate = winding * lobe
        return self.centre + orbit - lobe, 1j * (orbit - lobe_rate), winding * lobe_rate - orbit

    @cached_property
    def _complex_constants(self) -> tuple[Any, Any, Any]:
        """On short arrays, numpy takes longer to convert real numbers than to multiply them."""
        return self.radius + 0j, self.eccentricity * np.exp(1j * self.phase), self.winding + 0j

    def surface(self, t: Floats) -> tuple[Vectors, Vectors, Floats]:
        """Points, unit normals out of the material, and curvatures in 1/mm, convex positive."""
        return self._surface(t)[:3]

    def _surface(self, t: Floats) -> tuple[Vectors, Vectors, Floats, Floats]:
        """The same, and the arc length in mm for each unit of t."""
        position, velocity, acceleration = self.path(t)
        speed = np.abs(velocity)
        normal = -1j * self.side * velocity / speed
        curvature = self.side * cross(velocity, acceleration) / speed**3
        shrink = 1 - self.offset * curvature
        point = position - self.offset * normal
        curvature = curvature / shrink
        speed = speed * shrink
        if self.deviation is None:
            return point, normal, curvature, speed
        height, slope, bend = self.deviates * self.deviation.at(t - self.turn)
        along = 1 + height * curvature
        stretch = np.hypot(along, slope)
        # The term in height·slope·dκ/ds is of third order, and left out.
        bent = (curvature * (along**2 + 2 * slope**2) - along * bend) / stretch**3
        return point + height * normal, normal * (along - 1j * self.side * slope) / stretch, bent, speed * stretch

    def point(self, t: Floats) -> Vectors:
        """Points of the curve."""
        return self.surface(t)[0]

    def outline(self, per_lobe: int = 48) -> Vectors:
        """A closed polyline, for drawing."""
        return self.point(np.linspace(0, 2 * np.pi, max(per_lobe * self.lobes, 180) + 1))

    def project(self, target: Vectors, guess: Floats) -> Floats:
        """The closest-point projection: the t of the point nearest to each target, from a guess on the same tooth."""
        t = guess
        for _ in range(200):
            position, velocity, acceleration = self.path(t)
            separation = np.conj(position - target)
            speed2 = np.abs(velocity) ** 2
            # The floor keeps Newton descending where the target lies beyond the centre of curvature.
            step = (separation * velocity).real / np.maximum(speed2 + (separation * acceleration).real, 0.1 * speed2)
            if np.abs(step).max(initial=0) < 1e-7:  # the next step would be of the order of its square
                t = t - step
                break
            t = t - np.minimum(np.maximum(step, -self._longest_step), self._longest_step)
        return t if self.deviation is None else self.descend(target, t, self._longest_step / 2)

    @cached_property
    def _longest_step(self) -> Any:
        """In t, such that a search stays on its tooth."""
        return 0.4 / self.lobes

    def mesh_phase(self, t: Floats) -> Floats:
        """The place on the tooth in degrees, from 0 at the valley to 180 at the tip, on both flanks alike."""
        return np.abs(np.angle(np.exp(1j * self.lobes * (t - self.valley(0))), deg=True))

    def descend(self, target: Vectors, t: Floats, longest: Any, steps: int = 200) -> Floats:
        """Newton's steps on the curve itself, towards the next minimum of the distance from each target.

        No step in t is over `longest`. One that turns back halves that bound, so the steps close in.
        """
        longest = np.broadcast_to(longest, np.shape(t))
        last = np.zeros(np.shape(t))
        for _ in range(steps):
            point, normal, curvature, speed = self._surface(t)
            separation = (target - point) / normal
            step = self.side * separation.imag / (speed * np.maximum(1 + curvature * separation.real, 1e-4))
            longest = np.where(step * last < 0, np.abs(last) / 2, longest)
            last = np.clip(step, -longest, longest)
            t = t + last
            if np.abs(last).max(initial=0) < 1e-9:
                break
        return t

    def nearest(self, targets: Vectors) -> Floats:
        """The t of the point nearest to each target, over the whole curve."""
        from scipy.spatial import cKDTree

        t = self.arc_table()[0]
        guess = t[cKDTree(to_xy(self.point(t))).query(to_xy(targets))[1]]
        exact = self.project(targets, guess)
        # Deep under a valley a point has several projections on the path, and Newton may leave for a farther one.
        return np.where(np.abs(self.point(exact) - targets) <= np.abs(self.point(guess) - targets), exact, guess)

    def depth(self, targets: Vectors) -> Floats:
        """Each target's distance from the curve in mm, positive on the side of the material."""
        if not self.eccentricity:
            return self.side * (self.radius - np.abs(targets - self.centre)) - self.offset
        surface, normal, _ = self.surface(self.nearest(targets))
        return dot(normal, surface - targets)

    def valley(self, tooth: int) -> float:
        """The t at the bottom of the valley from which a tooth rises counter-clockwise."""
        return float((2 * tooth + (self.side < 0)) * np.pi / self.lobes + self.turn)

    def tooth_at(self, t: float) -> int:
        """The tooth that a place belongs to."""
        return int((t - self.valley(0)) * self.lobes // (2 * np.pi) % self.lobes)

    def path_curvature_range(self) -> tuple[float, float]:
        """The least and the greatest curvature of a trochoid's path in 1/mm, convex positive."""
        shortening = self.eccentricity * abs(self.winding) / self.radius
        # The curvature depends on t through c = cos(z_c·t) alone, and has one stationary point in c.
        a = 1 + self.winding * shortening**2
        b = shortening * (self.winding + 1)
        stationary = (3 * shortening * a - b * (1 + shortening**2)) / (shortening * b)
        c = np.array([-1, 1, np.clip(stationary, -1, 1)])
        curvature = self.side * (a - b * c) / (self.radius * (1 + shortening**2 - 2 * shortening * c) ** 1.5)
        return float(curvature.min()), float(curvature.max())

    def arc(self, t: Floats) -> Floats:
        """The arc length in mm from t = 0, without the deviation, by the elliptic integral of the second kind."""
        from scipy.special import ellipeinc

        shortening = self.eccentricity * abs(self.winding) / self.radius
        rate = self.winding - 1

        def integral(t: Floats) -> Floats:
            wave = rate * t + self.phase + np.pi * (self.winding < 0)
            along_path = ellipeinc((wave - np.pi) / 2, 4 * shortening / (1 + shortening) ** 2)
            turn = t + np.angle(1 - shortening * np.exp(1j * wave))
            return 2 * self.radius * (1 + shortening) / rate * along_path - self.side * self.offset * turn

        return integral(t) - integral(np.zeros(()))

    @property
    def length(self) -> float:
        """Once round, in mm, without the deviation."""
        return float(self.arc(np.array(2 * np.pi)))

    def arc_table(self) -> tuple[Floats, Floats]:
        """Dense values of t over one turn, and the arc length in mm up to each."""
        t = np.linspace(0, 2 * np.pi, max(256 * self.lobes, 1024) + 1)
        velocity = self.path(t)[1]
        along_path = np.abs(self.path((t[1:] + t[:-1]) / 2)[1]) * np.diff(t)
        # The offset's share is exact, which matters in a valley where the normal swings quickly.
        turn = np.angle(velocity[1:] / velocity[:-1])
        steps = along_path - self.side * self.offset * turn
        if self.deviation is not None:
            steps *= np.abs(np.diff(self.point(t))) / np.abs(np.diff(self.without_heights().point(t)))
        return t, np.concatenate([[0], np.cumsum(steps)])
