"""Nodal values from values at the Gauss points, by the patch recovery of Zienkiewicz and Zhu."""

import numpy as np

from cyclofem.arrays import Floats, Vectors
from cyclofem.fem.meshing import Mesh


def _quadratics(z: Vectors) -> list[Floats]:
    x = z.real.copy()
    y = z.imag.copy()
    return [np.ones_like(x), x, y, x * x, x * y, y * y]


def _solved(systems: Floats) -> Floats:
    """[unknown, right side, system] from normal equations [row, column and right side, system], which are overwritten.

    They need no pivoting, so Gauss's elimination can run on all at once. LAPACK would take them one by one.
    """
    size = len(systems)
    for k in range(size):
        systems[k, k + 1 :] /= systems[k, k]
        for i in (*range(k), *range(k + 1, size)):
            systems[i, k + 1 :] -= systems[i, k] * systems[k, k + 1 :]
    return systems[:, size:]


def recovered(mesh: Mesh, places: Vectors, values: Floats, fallback: Floats) -> Floats:
    """[node, component] from `values` [element, point, component] at `places` [element, point].

    A quadratic is fitted over the elements around each inner corner, and gives the values at that corner, at
    the middles of its edges, and at the boundary nodes of those elements. All other nodes keep `fallback`.
    """
    count = len(mesh.points)
    triangles = mesh.triangles
    outer = np.zeros(count, bool)
    outer[np.concatenate(list(mesh.loops.values()))] = True
    element, slot = np.nonzero(~outer[triangles[:, :3]])
    is_corner = np.bincount(triangles[element, slot], minlength=count) > 0
    corners = np.flatnonzero(is_corner)
    patch = (np.cumsum(is_corner) - 1)[triangles[element, slot]]
    # Sums over each patch's points, with the terms first so that each is one long row.
    offset = np.ascontiguousarray(places.T).take(element, axis=1) - mesh.points[corners][patch]
    scale = np.bincount(patch, np.abs(offset).mean(axis=0)) / np.bincount(patch)
    terms = _quadratics(offset / scale[patch])
    given = np.ascontiguousarray(values.T).take(element, axis=2)
    normal = np.empty((6, 6 + len(given), len(corners)))
    for i, term in enumerate(terms):
        for j, other in enumerate([*terms[i:], *given], i):
            normal[i, j] = np.bincount(patch, np.einsum("pe,pe->e", term, other))
        normal[i:, i] = normal[i, i:6]
    fits = _solved(normal)
    # Each edge at an inner corner leads on from it in just one element, so its middle is taken once for each patch.
    is_outer = outer[triangles]
    at_boundary = np.flatnonzero(np.any(is_outer, axis=1).take(element))
    row, boundary_column = np.nonzero(is_outer[element[at_boundary]])
    boundary_row = at_boundary[row]
    nodes = np.append(triangles[element, 3 + slot], triangles[element[boundary_row], boundary_column])
    patch = np.append(patch, patch[boundary_row])
    terms = _quadratics((mesh.points[nodes] - mesh.points[corners][patch]) / scale[patch])
    votes = np.bincount(nodes, minlength=count)
    voted = votes > 0
    result = fallback.copy()
    for column, fit in zip(result.T, fits.swapaxes(0, 1), strict=True):
        at_nodes = sum(term * coefficient.take(patch) for term, coefficient in zip(terms, fit, strict=True))
        np.divide(np.bincount(nodes, at_nodes, count), votes, out=column, where=voted)
    result[corners] = fits[0].T
    return result


def surface_strain(loop: Vectors, displacement: Vectors) -> tuple[Floats, Vectors]:
    """The strain along a closed loop of second-order edges, and its unit tangent, at each node.

    An edge's strain is most exact at its two Gauss points. A parabola is fitted to the four nearest for a
    corner, and to the six nearest for a middle node.
    """
    s = np.array([-1, 1]) / np.sqrt(3)
    edges = (2 * np.arange(len(loop) // 2)[:, None] + np.arange(3)) % len(loop)
    slope = np.array([s - 0.5, -2 * s, s + 0.5])
    along = loop[edges] @ slope
    strain = ((displacement[edges] @ slope) / along).real.ravel()
    place = (loop[edges] @ np.array([s * (s - 1) / 2, 1 - s**2, s * (s + 1) / 2])).ravel()
    ends = loop[edges] @ np.array([[-1.5, -0.5, 0.5], [2, 0, -2], [-0.5, 0.5, 1.5]])
    ends /= np.abs(ends)
    tangent = np.stack([ends[:, 0] + np.roll(ends[:, 2], 1), ends[:, 1]], axis=1).ravel()
    values = np.empty(len(loop))
    for first, offsets in ((0, np.arange(-2, 2)), (1, np.arange(-2, 4))):
        near = (edges[:, :1] + offsets) % len(loop)
        x = np.sign(offsets + 0.5 - first) * np.abs(place[near] - loop[first::2, None])
        x /= np.abs(x).max(axis=1, keepdims=True)
        terms = np.stack([np.ones_like(x), x, x * x], axis=1)
        values[first::2] = np.linalg.solve(terms @ terms.mT, terms @ strain[near][..., None])[:, 0, 0]
    return values, tangent / np.abs(tangent)
