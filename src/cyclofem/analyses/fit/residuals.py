"""A fit's residuals, split into noise and the patterns that noise cannot explain."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri, ndtri

from cyclofem.arrays import Floats

_FALSE_ALARM = 1e-4


@dataclass(frozen=True)
class Scatter:
    """Each an rms in mm. `shape` is the part of `systematic` that is alike on every tooth; both are 0 unless sure."""

    noise: float
    systematic: float
    shape: float


def split_residuals(angle: Floats, residuals: Floats, teeth: int) -> Scatter:
    """`angle` is each residual's polar angle in rad."""
    square = float(np.mean(residuals**2))
    shape = _binned(angle * teeth / (2 * np.pi) % 1, residuals, 24)
    round_the_disc = _binned(angle / (2 * np.pi) % 1, residuals, 12)
    # Noise leaves the product of neighbours at 0 on average, and any smooth pattern leaves its mean square.
    ordered = residuals[np.argsort(angle)]
    products = ordered * np.roll(ordered, 1)
    smooth = products.mean() if products.sum() > -ndtri(_FALSE_ALARM) * np.linalg.norm(products) else 0
    systematic = min(max(shape + round_the_disc, smooth), square)
    return Scatter(*(float(np.sqrt(each)) for each in (square - systematic, systematic, shape)))


def _binned(phase: Floats, residuals: Floats, bins: int) -> float:
    """The mean square that goes with a phase from 0 to 1, or 0 if chance could give as much."""
    bins = max(min(bins, len(phase) // 8), 2)
    where = np.unique(np.minimum((phase * bins).astype(int), bins - 1), return_inverse=True)[1]
    count, total, squares = (np.bincount(where, weights) for weights in (None, residuals, residuals**2))
    # Each bin is judged by its own scatter, which differs between tips and flanks.
    if np.sum(total**2 / np.maximum(squares, 1e-300)) < chdtri(len(count), _FALSE_ALARM):
        return 0.0
    return max(float(np.sum((total**2 - squares) / np.maximum(count - 1, 1))) / len(phase), 0.0)
