"""The trochoid's equidistant that lies closest to a set of points."""

from functools import lru_cache

import numpy as np
from scipy.optimize import least_squares

from cyclofem.arrays import Floats, Vectors, dot
from cyclofem.geometry.curve import Curve
from cyclofem.geometry.initial_alignment import Placement


def curve_of(teeth: int, side: int, unknowns: Floats) -> Curve:
    """The unknowns are the centre's x and y, the turn, the pin circle's radius, e, and the pin's radius."""
    x, y, turn, radius, eccentricity, offset = map(float, unknowns)
    winding = side * (teeth + side)
    return Curve(radius, side, complex(x, y), eccentricity, winding, (1 - winding) * turn, offset)


def by_polar_angle(points: Vectors, curve: Curve) -> Floats:
    """The t at which the curve has each point's polar angle, from a table of one tooth."""
    pitch = 2 * np.pi / curve.lobes
    turn = curve.turn
    # Crowded at both ends and in the middle: at one of them the normal swings quickly.
    even = np.linspace(0, 1, 257)
    t = pitch * (even - 0.9 * np.sin(4 * np.pi * even) / (4 * np.pi))
    table = t + np.angle((curve.point(turn + t) - curve.centre) * np.exp(-1j * (turn + t)))
    tooth, within = np.divmod(np.angle(points - curve.centre) - turn, pitch)
    return turn + tooth * pitch + np.interp(within, np.maximum.accumulate(table), t)


def distances(points: Vectors, curve: Curve) -> tuple[Floats, Floats]:
    """Each point's distance out of the material, and its derivatives by the unknowns."""
    return _residuals_at(points, curve, curve.project(points, by_polar_angle(points, curve)))


def _residuals_at(points: Vectors, curve: Curve, t: Floats) -> tuple[Floats, Floats]:
    surface, normal, _ = curve.surface(t)
    # The projection is where the distance is least, so its own movement changes nothing at first order.
    lobe = np.exp(1j * (curve.winding * t + curve.phase))
    moves = 1, 1j, 1j * (surface - curve.centre), np.exp(1j * t), -lobe, -normal
    return dot(normal, points - surface), -np.column_stack([dot(normal, move) for move in moves])


def first_guess(points: Vectors, placement: Placement, side: int) -> Floats:
    """Tips and roots fix e and one sum of the two radii. The pin's radius is the best of a row of them."""
    pins = placement.teeth + side
    middle = (placement.greatest_radius + placement.least_radius) / 2
    eccentricity = (placement.greatest_radius - placement.least_radius) / 2
    best = (np.inf, np.zeros(6))
    for offset in np.geomspace(0.02, 1.5, 24) * np.pi * middle / pins:
        if (radius := middle + side * offset) > 0:
            e = min(eccentricity, 0.98 * radius / pins)
            unknowns = np.array([placement.centre.real, placement.centre.imag, placement.turn, radius, e, offset])
            curve = curve_of(placement.teeth, side, unknowns)
            miss = np.sum(np.abs(curve.point(by_polar_angle(points[:600], curve)) - points[:600]) ** 2)
            best = min(best, (miss, unknowns), key=lambda each: each[0])
    return best[1]


def descend(points: Vectors, teeth: int, side: int, start: Floats) -> tuple[Floats, float, bool]:
    """The unknowns, the mean square distance, and whether they are at rest."""

    @lru_cache(1)
    def evaluate(*step: float) -> tuple[Floats, Floats]:
        curve = curve_of(teeth, side, start + step)
        if not 0 < curve.eccentricity * abs(curve.winding) < curve.radius:  # a looped path: step back
            return np.full(len(points), np.inf), np.zeros((len(points), 6))
        return distances(points, curve)

    result = least_squares(
        lambda step: evaluate(*(step - 1))[0],
        np.ones(6),  # the solver's first trust region and its tolerance go by the size of these
        lambda step: evaluate(*(step - 1))[1],
        x_scale="jac",
        ftol=1e-10,
        xtol=1e-10,
        gtol=None,
        max_nfev=60,
    )
    return start + (result.x - 1), 2 * result.cost / len(points), result.status > 0


def radial_shift(points: Vectors, curve: Curve) -> Floats:
    """How far the unknowns move if each point is matched along its ray from the centre, and not by the closest point.

    The first is right for noise in the radius alone, and the second for noise in all directions. The two differ by a
    bias that goes as the square of the noise. The kind of noise is not known, so that counts as uncertainty.
    """
    residuals, slopes = _residuals_at(points, curve, by_polar_angle(points, curve))
    return np.linalg.lstsq(slopes, residuals)[0]
