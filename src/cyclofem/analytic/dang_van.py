"""Dang Van's measure of multiaxial fatigue: the largest τ(t) + α·σ_h(t) over a cycle.

τ is the greatest shear of what is left of the stress deviator once its path is centred on the least sphere around it,
and σ_h is the hydrostatic stress. A crack starts where the measure exceeds the fatigue limit in reversed torsion.
"""

import math
from itertools import combinations

import numpy as np

from cyclofem.analytic.stress import max_shear
from cyclofem.arrays import Floats
from cyclofem.errors import ConvergenceError

SENSITIVITY = math.sqrt(3) - 1.5
"""α = 3·(τ_w/σ_w − ½) for the usual ratio of steel's fatigue limits, τ_w/σ_w = 1/√3."""

# An orthonormal basis of the deviators (xx, yy, zz, xy), in which σ_xy counts twice.
_BASIS = np.array([[1, -1, 0, 0], [-1, -1, 2, 0], [0, 0, 0, 1]]) / np.sqrt([[2], [6], [2]])


def dang_van(history: Floats, sensitivity: float = SENSITIVITY) -> tuple[Floats, Floats]:
    """For histories [path, time, (σ_xx, σ_yy, σ_zz, σ_xy)]: the measure, with and without credit for compression."""
    deviator = (history * [1, 1, 1, 2]) @ _BASIS.T
    shear = max_shear((deviator - enclosing_centres(deviator)[:, None]) @ _BASIS)
    relief = sensitivity * history[..., :3].mean(axis=-1)
    return (shear + relief).max(axis=1), (shear + np.maximum(relief, 0)).max(axis=1)


def enclosing_centres(paths: Floats) -> Floats:
    """The centre of the least sphere around each of the paths [path, point, 3].

    Each sphere rests on at most four points. The farthest point joins them in turn, until none lies outside.
    """
    origin = paths[:, :1]
    size = np.abs(paths - paths[:, :1]).max(axis=(1, 2), keepdims=True) + 1e-300
    paths = (paths - origin) / size
    centre = np.zeros((len(paths), 3))
    support = np.zeros((len(paths), 4, 3))
    radius = np.zeros(len(paths))
    for _ in range(200):
        distance = np.linalg.norm(paths - centre[:, None], axis=2)
        growing = np.flatnonzero(distance.max(axis=1) > radius + 1e-6)
        if len(growing) == 0:
            return origin[:, 0] + size[:, 0] * centre
        farthest = paths[growing, distance[growing].argmax(axis=1)]
        centre[growing], support[growing], radius[growing] = _sphere_through(farthest, support[growing])
    raise ConvergenceError(
        "Dang Van's criterion did not converge, because the smallest sphere around a stress path was not found"
    )


def _sphere_through(new: Floats, old: Floats) -> tuple[Floats, Floats, Floats]:
    """Centre, support and radius of the least sphere that has the new point on it and the four old ones within."""
    centre = new.copy()
    support = old.copy()
    radius = np.full(len(new), np.inf)
    for count in (1, 2, 3):
        for chosen in map(list, combinations(range(4), count)):
            edges = old[:, chosen] - new[:, None]
            gram = edges @ edges.transpose(0, 2, 1)
            shares = np.linalg.solve(gram + 1e-14 * np.eye(count), np.diagonal(gram, 0, 1, 2)[..., None] / 2)
            trial = new + np.sum(shares * edges, axis=1)
            enclosing = np.linalg.norm(np.hstack([old, new[:, None]]) - trial[:, None], axis=2).max(axis=1)
            inside = (shares.min(axis=(1, 2)) > -1e-7) & (shares.sum(axis=(1, 2)) < 1 + 1e-7)
            better = inside & (enclosing < radius)
            points = np.hstack([old[:, chosen], np.repeat(new[:, None], 4 - count, axis=1)])
            centre[better] = trial[better]
            support[better] = points[better]
            radius[better] = enclosing[better]
    return centre, support, np.where(np.isfinite(radius), radius, 0)
