"""A solid of 18-node prisms: one plane mesh, extruded in layers that each fill some of its triangles.

The shape functions are products of P2 in the plane and P2 along z, and so are the element matrices. The nodes above a
point of the plane are its levels. `Condensation` wants its unknowns in pairs, so the x, y and z of these levels are
numbered upwards after one blank, and taken two at a time. A prism has nine above each of its six points, and so five
pairs.
"""

import logging
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from cyclofem.arrays import Bools, Floats, Ints, Vectors, to_xyz
from cyclofem.fem.condensation import Condensation
from cyclofem.fem.curved_basis import curved_basis
from cyclofem.fem.disk_cache import cached_matrix
from cyclofem.fem.prism import line_forms
from cyclofem.fem.section import isotropic

log = logging.getLogger(__name__)

_PAIRS = 5  # of a prism, above each point of the plane
_BELOW = 4  # unknowns that a column starts with: the blank, and the three of the lowest face


@dataclass(frozen=True, eq=False)
class Cuts:
    """Cuts of no width above the plane `root`. At and under it, each point is one with its point in `joined`."""

    joined: Ints
    root: int


class LayeredSolid:
    """A body with E = 1. Layer k lies between two `planes`, and has the triangles `filled[k]`.

    The lowest face is held along the axes in `held`, where 0, 1 and 2 are x, y and z. Each of the `anchors` is a point
    of that face and an axis, and gets a spring. They take away the rigid motion that is left, and carry nothing under
    loads that are in balance. A load is a column over all unknowns above all points of the plane.
    """

    def __init__(
        self,
        points: Vectors,
        triangles: Ints,
        planes: Floats,
        filled: Bools,
        poisson_ratio: float,
        held: Sequence[int] = (0, 1, 2),
        anchors: Sequence[tuple[int, int]] = (),
        cuts: Cuts | None = None,
    ) -> None:
        self._planes = planes
        self._points = len(points)
        self._layer, self._triangle = np.nonzero(filled)
        self._centres = points[triangles[self._triangle, :3]].mean(axis=1)
        height = 3 * len(filled) + 2  # pairs above a point
        pair_at = np.arange(self._points * height).reshape(self._points, height)
        if cuts:
            pair_at[:, : 3 * cuts.root + 2] = pair_at[cuts.joined, : 3 * cuts.root + 2]
        if len(held) == 3:
            pair_at[:, : _BELOW // 2] = 0
        in_column = 3 * self._layer[:, None, None] + np.arange(_PAIRS)
        used, pairs = np.unique(pair_at[triangles[self._triangle][:, :, None], in_column], return_inverse=True)
        self._pairs = pairs.reshape(len(self._layer), -1)
        self._plane = _plane_forms(points, triangles).reshape(-1, 36, 9)
        self._along = _layer_forms(planes, poisson_ratio, held).reshape(len(filled), 9, -1)

        # The unknowns that are held, or only fill a pair, are coupled to nothing. They get a stiffness of their own.
        unknowns = (2 * self._pairs[:, :, None] + np.arange(2)).reshape(len(self._layer), 6, -1)
        free = np.setdiff1d(np.arange(1, 2 * _PAIRS), np.add(held, 1))
        stiff = np.zeros(2 * len(used), bool)
        stiff[unknowns[self._layer == 0][:, :, free]] = True
        stiff[unknowns[self._layer > 0, :, 1:]] = True
        place = np.minimum(np.searchsorted(used, pair_at), len(used) - 1)
        unknown_at = (2 * place[:, :, None] + np.arange(2)).ravel()
        moves = np.flatnonzero(np.repeat(used[place] == pair_at, 2) & stiff[unknown_at])
        entries = np.ones(len(moves)), (unknown_at[moves], moves)
        self._gather = sp.csr_array(entries, shape=(len(stiff), len(unknown_at)))
        stiff[[unknown_at[2 * height * point + 1 + axis] for point, axis in anchors]] = False
        self._idle = ~stiff[unknowns].reshape(len(self._layer), -1)

    def __getitem__(self, elements: Ints) -> Floats:
        """The matrices of some prisms. Those of all would take more memory than their condensation."""
        size = 2 * _PAIRS
        blocks = self._plane[self._triangle[elements]] @ self._along[self._layer[elements]]
        matrices = blocks.reshape(-1, 6, 6, size, size).transpose(0, 1, 3, 2, 4).reshape(-1, 6 * size, 6 * size)
        diagonal = np.arange(6 * size)
        matrices[:, diagonal, diagonal] += self._idle[elements]
        return matrices

    def spread_load(self, force: Vectors, layers: Bools) -> sp.sparray:
        """A force x + iy on each point of the plane, spread evenly over the thickness of the layers."""
        thickness = np.diff(self._planes) * layers
        share = level_shares(self._planes, self._planes) @ thickness / thickness.sum()
        return as_loads(share[:, None, None] * to_xyz(force)[:, None, :, None])

    def nodal_loads(self, points: Ints, layers: Bools, axis: complex) -> sp.sparray:
        """Unit forces on each free node of the layers above the points: along the axis, across it, and along z."""
        levels = np.flatnonzero(np.convolve(np.insert(layers, range(1, len(layers)), False), [1, 1, 1]))
        frame = np.array([[axis.real, -axis.imag, 0], [axis.imag, axis.real, 0], [0, 0, 1]])
        column = np.kron(np.eye(2 * len(layers) + 1)[:, levels[levels > 0]], frame)
        return sp.kron(sp.eye_array(self._points, format="csc")[:, points], np.pad(column, ((1, 0), (0, 0))), "coo")

    def flexibility(self, loads: sp.sparray) -> Floats:
        """PᵀK⁻¹P in 1/mm, for the loads P. It is kept on disk, as a solid takes long to condense."""
        inputs = self._pairs, self._centres, self._triangle, self._layer, self._plane, self._along, self._idle
        return cached_matrix((*inputs, self._gather, loads), lambda: self._condensed(loads, keep_factor=False).matrix)

    def displacement(self, load: Floats) -> Floats:
        """K⁻¹·load, where both are [point, level, axis]. It factors the body anew."""
        condensed = self._condensed(as_loads(load[..., None]), keep_factor=True)
        moved = self._gather.T @ condensed.displacement(np.ones(1))
        return np.asarray(moved.reshape(self._points, -1)[:, 1:].reshape(load.shape))

    def _condensed(self, loads: sp.sparray, keep_factor: bool) -> Condensation:
        log.info("factoring a solid body")
        heights = self._planes[self._layer]
        return Condensation(self._pairs, self, self._centres, self._gather @ loads, heights, keep_factor)


def as_loads(nodal: Floats) -> sp.sparray:
    """The columns for forces that are given as [point, level, axis, load]."""
    columns = np.pad(nodal.reshape(len(nodal), -1, nodal.shape[-1]), ((0, 0), (1, 0), (0, 0)))
    return sp.coo_array(columns.reshape(-1, nodal.shape[-1]))


def extruded_loads(plane: sp.sparray, levels: Floats) -> sp.sparray:
    """The product of each column of `plane` [point, load] with each of `levels` [level, axis, load], in that order."""
    return sp.kron(plane, as_loads(levels[None]), "csc")


def level_shares(planes: Floats, edges: Floats) -> Floats:
    """[level, stretch]: the nodal forces of a unit force that is spread evenly between each two `edges` in z."""
    x = np.clip((edges - planes[:-1, None]) / np.diff(planes)[:, None], 0, 1)
    integrals = [x - 3 * x**2 / 2 + 2 * x**3 / 3, 2 * x**2 - 4 * x**3 / 3, 2 * x**3 / 3 - x**2 / 2]
    shares = np.zeros((2 * len(planes) - 1, len(edges) - 1))
    for level, integral in enumerate(integrals):
        shares[level:][: 2 * len(x) : 2] += np.diff(integral) * np.diff(planes)[:, None] / np.diff(edges)
    return shares


def _plane_forms(points: Vectors, triangles: Ints) -> Floats:
    """[triangle, a, b, i, j] = ∫∂ᵢφₐ·∂ⱼφ_b dA, where 0 and 1 are x and y, and 2 is no derivative."""
    basis = curved_basis(points, triangles)
    shapes = np.array([[*shape[0].grad, shape[0]] for shape in basis.basis])
    return np.einsum("aiep,bjep->eabij", shapes * basis.dx, shapes, optimize=True)


def _layer_forms(planes: Floats, poisson_ratio: float, held: Sequence[int]) -> Floats:
    """[layer, i, j, row, column]: what the plane form [i, j] of two points adds between the ten unknowns above them."""
    unit = np.array([[form.toarray() for form in row] for row in line_forms(np.array([0, 0.5, 1]))])
    along_z = (np.arange(3) == 2).astype(int)
    # Each derivative by z divides the integral over a layer by its thickness.
    scale = np.diff(planes)[:, None, None] ** (1 - along_z[:, None] - along_z)
    line = unit[np.ix_(along_z, along_z)] * scale[..., None, None]
    moduli = elastic_moduli(poisson_ratio)
    forms = np.einsum("minj,lijab->lijambn", moduli, line).reshape(-1, 3, 3, 9, 9)
    forms = np.pad(forms, [(0, 0)] * 3 + [(1, 0)] * 2)
    forms[0, :, :, np.add(held, 1)] = 0
    forms[0, :, :, :, np.add(held, 1)] = 0
    return forms


def elastic_moduli(poisson_ratio: float) -> Floats:
    """C[m, i, n, j] for E = 1, such that the strain energy density is C·∂ᵢuₘ·∂ⱼuₙ/2."""
    # With ∂ᵢφₐ = δᵢₐ for three "nodes", the stiffness matrix is the tensor itself.
    gradients = [[sp.csr_array(np.outer(row, column)) for column in np.eye(3)] for row in np.eye(3)]
    return isotropic(gradients, poisson_ratio).toarray().reshape(3, 3, 3, 3)
