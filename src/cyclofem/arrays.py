"""Array types, and plane vectors as complex numbers x + iy."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Vectors = NDArray[np.complexfloating[Any, Any]]


def dot(a: Vectors | complex, b: Vectors | complex) -> Floats:
    """Scalar product."""
    return (np.conj(a) * b).real


def cross(a: Vectors | complex, b: Vectors | complex) -> Floats:
    """Moment of the vector b at the arm a, counter-clockwise positive."""
    return (np.conj(a) * b).imag


def mean_by(labels: Ints, vectors: Vectors) -> Vectors:
    """For each label from 0, the mean of its vectors. It is 0 for a label that has none."""
    sums = np.stack([np.bincount(labels, vectors.real), np.bincount(labels, vectors.imag)], axis=1)
    return from_xy(sums.astype(float)) / np.maximum(np.bincount(labels), 1)


def to_xy(vectors: Vectors) -> Floats:
    """Vectors as rows (x, y)."""
    return np.array(vectors, complex, order="C")[..., None].view(float)


def to_xyz(vectors: Vectors, z: float = 0.0) -> Floats:
    """Vectors as rows (x, y, z), for formats that know only space."""
    return np.stack([vectors.real, vectors.imag, np.full(vectors.shape, z)], axis=-1)


def from_xy(rows: Floats) -> Vectors:
    """Rows (x, y) as vectors."""
    return rows[..., 0] + 1j * rows[..., 1]


def trapezoid_weights(position: Floats) -> Floats:
    """The length that each position stands for."""
    return np.convolve(np.diff(position), [0.5, 0.5])


def with_middles(corners: Floats) -> Floats:
    """The values, with the mean of each two between them."""
    return np.interp(np.arange(2 * len(corners) - 1) / 2, np.arange(len(corners)), corners)
