"""Values at any point of a mesh of curved six-node triangles."""

import numpy as np
import scipy.sparse as sp
from scipy.spatial import cKDTree

from cyclofem.arrays import Bools, Floats, Ints, Vectors, cross, to_xy

_SLACK = 0.02
"""How far outside its element a point may lie, in that element's size: an edge is a parabola, the true curve is not."""


def interpolation(nodes: Vectors, triangles: Ints, points: Vectors) -> tuple[sp.csr_array, Bools]:
    """The matrix from nodal values to values at the points, and which points lie in the mesh."""
    corners = nodes[triangles]
    tree = cKDTree(to_xy(corners.mean(axis=1)))
    element = np.zeros(len(points), int)
    weights = np.zeros((len(points), 6))
    outside = np.full(len(points), np.inf)
    # Beside a fine patch, the element that holds a point may be far down the list of the nearest.
    for count in (4, 24, 200):
        open_rows = np.flatnonzero(outside > 1e-9 if count < 200 else outside > _SLACK)
        near = tree.query(to_xy(points[open_rows]), range(1, min(count, len(corners)) + 1))[1]
        shape, beyond = _shape_functions(corners[near], points[open_rows, None])
        best = np.arange(len(open_rows)), beyond.argmin(axis=1)
        element[open_rows] = near[best]
        weights[open_rows] = shape[best]
        outside[open_rows] = beyond[best]
    inside = outside <= _SLACK
    entries = np.where(inside[:, None], weights, 0).ravel(), triangles[element].ravel(), 6 * np.arange(len(points) + 1)
    return sp.csr_array(entries, shape=(len(points), len(nodes))), inside


def _shape_functions(nodes: Vectors, target: Vectors) -> tuple[Floats, Floats]:
    """Each element's six shape functions at its target, and how far beyond its edges the target lies."""
    n0, n1, n2, m01, m12, m20 = np.moveaxis(nodes - target[..., None], -1, 0)
    b, c = np.full((2, *n0.shape), 1 / 3)
    for _ in range(7):
        a = 1 - b - c
        shape = np.stack([a * (2 * a - 1), b * (2 * b - 1), c * (2 * c - 1), 4 * a * b, 4 * b * c, 4 * c * a], axis=-1)
        miss = np.sum(shape * (nodes - target[..., None]), axis=-1)
        along_b = (1 - 4 * a) * n0 + (4 * b - 1) * n1 + 4 * ((a - b) * m01 + c * (m12 - m20))
        along_c = (1 - 4 * a) * n0 + (4 * c - 1) * n2 + 4 * ((a - c) * m20 + b * (m12 - m01))
        # Far outside a curved element its map folds over; the bounds keep Newton's steps away from there.
        area = np.maximum(cross(along_b, along_c), 1e-3 * cross(n1 - n0, n2 - n0))
        b, c = np.clip(b - cross(miss, along_c) / area, -0.3, 1.3), np.clip(c - cross(along_b, miss) / area, -0.3, 1.3)
    return shape, np.maximum(-np.minimum(np.minimum(b, c), 1 - b - c), 0) + np.abs(miss) / np.abs(n1 - n0)
