"""A profile's departure from a trochoid's equidistant, as heights along that curve's normal."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cyclofem.arrays import Floats, dot
from cyclofem.geometry.curve import Curve
from cyclofem.geometry.smoothing import Waves


@dataclass(frozen=True, eq=False)
class Heights:
    """Heights in mm, positive where there is more material than `nominal` has, as waves along its arc length."""

    nominal: Curve
    waves: Waves

    @cached_property
    def length(self) -> float:
        """Of the nominal profile, in mm."""
        return self.nominal.length

    @cached_property
    def fitted(self) -> Floats:
        """The heights that the models see, at evenly spaced places."""
        return self.waves.on_grid(16 * max(len(self.waves.kept), 16 * self.nominal.lobes))

    @property
    def rounding(self) -> float:
        """A length in mm that is too small to be told from none."""
        return 4e-6 * self.nominal.radius

    @property
    def doubt(self) -> float:
        """The overlap with a pin, in mm, that does not count as interference."""
        return self.rounding

    @cached_property
    def _spline(self) -> Any:
        from scipy.interpolate import CubicSpline

        count = len(self.fitted)
        table = np.stack([self.waves.on_grid(count, n) / self.length**n for n in range(3)], axis=-1)
        return CubicSpline(np.linspace(0, self.length, count + 1), np.vstack([table, table[:1]]), bc_type="periodic")

    def at(self, t: Floats) -> Floats:
        """The height and its first two derivatives by the arc length, at the nominal curve's t."""
        return np.moveaxis(self._spline(self.nominal.arc(t)), -1, 0)


def even_places(nominal: Curve, count: int, teeth: int | None = None) -> Floats:
    """So many values of t at equal arc lengths from t = 0, over the whole profile or over its first teeth."""
    teeth = teeth or nominal.lobes
    table = np.linspace(0, 2 * np.pi * teeth / nominal.lobes, max(512 * teeth, 2048) + 1)
    arc = nominal.arc(table)
    wanted = arc[-1] * np.arange(count) / count
    t = np.interp(wanted, arc, table)
    return np.interp(2 * wanted - nominal.arc(t), arc, table)  # a second pass cancels the error of the first


def clearance(profile: Curve, nominal: Curve, t: Floats) -> Floats:
    """The least gap in mm that any nominal pin leaves at the points t of a profile. Both curves have the phase 0.

    The pins sweep out the nominal profile, so this is each point's depth under that.
    """
    points = profile.point(t)
    surface, normal, _ = nominal.surface(nominal.project(points, t))
    return dot(normal, surface - points)
