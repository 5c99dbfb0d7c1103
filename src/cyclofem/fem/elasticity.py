"""Plane elasticity on curved P2 triangles, by scikit-fem.

Everything here is for E′ = 1 and unit width: a body loaded by forces has stresses that do not depend on its
modulus, so one assembly serves any stiffness, a rigid one included. Dof 2n is x of node n, and 2n + 1 is y.
"""

from dataclasses import dataclass

import numpy as np
from skfem.assembly import CellBasis
from skfem.element import Element, ElementTriP2
from skfem.mesh import MeshTri1DG
from skfem.quadrature import get_quadrature

from cyclofem.arrays import Bools, Floats, Ints, Vectors, cross
from cyclofem.errors import CyclofemError
from cyclofem.fem.meshing import Mesh
from cyclofem.fem.recovery import recovered, surface_strain

_STRAINS = np.array([[[1, 0, 0], [0, 0, 1]], [[0, 0, 1], [0, 1, 0]]])
"""[axis of the derivative, axis of the displacement, (ε_xx, ε_yy, γ_xy)]"""

_POINTS, _WEIGHTS = get_quadrature(ElementTriP2().refdom, 4)
_SHAPES = np.array([ElementTriP2().lbasis(_POINTS, node)[0] for node in range(6)])
_SLOPES = np.stack([ElementTriP2().lbasis(_POINTS, node)[1] for node in range(6)], axis=1)

_CHUNK = 1000  # elements at a time, as the basis of all would take more memory than their matrices


class _LooseP2(ElementTriP2):  # type: ignore[misc]
    nodal_dofs = 0
    facet_dofs = 0
    interior_dofs = 6
    dofnames = ["u"] * 6


@dataclass(repr=False)
class _LooseTriangles(MeshTri1DG):  # type: ignore[misc]
    """Six-node triangles that share no dofs."""

    elem: type[Element] = _LooseP2


def curved_basis(points: Vectors, triangles: Ints, order: int = 4) -> CellBasis:
    """P2 on curved triangles, integrated to an order. Its dofs are the entries of `triangles`, row by row.

    The triangles are given loose, or scikit-fem would spend longer on numbering edges than on the integrals.
    """
    places = points[triangles].ravel()
    mesh = _LooseTriangles(np.stack([places.real, places.imag]), triangles[:, :3].T.copy(), validate=False)
    return CellBasis(mesh, _LooseP2(), intorder=order, disable_doflocs=True)


class Elasticity:
    """A meshed body with Poisson's ratio ν′."""

    def __init__(self, mesh: Mesh, poisson_ratio: float) -> None:
        self.mesh = mesh
        self.poisson_ratio = poisson_ratio
        along, across = (mesh.points[mesh.triangles] @ slopes for slopes in _SLOPES)
        self._areas = cross(along, across) * _WEIGHTS  # [element, Gauss point]
        if self._areas.min() <= 0:
            raise CyclofemError("the mesh has a folded element. Try a finer quality")

    def element_stiffness(self) -> Floats:
        """Each element's matrix, over x and y of its six nodes."""
        # K = Σ over the Gauss points of (Rᵀ·B)ᵀ·(Rᵀ·B)·dA, with the elasticity matrix D = R·Rᵀ.
        nu = self.poisson_ratio
        root = np.linalg.cholesky(np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]]) / (1 - nu**2))
        triangles = self.mesh.triangles
        stiffness = np.empty((len(triangles), 12, 12))
        for first in range(0, len(triangles), _CHUNK):
            own = slice(first, first + _CHUNK)
            basis = curved_basis(self.mesh.points, triangles[own])
            points = basis.dx.shape[1]
            # [element, node, axis, Gauss point]
            slopes = np.stack([shape[0].grad.swapaxes(0, 1) for shape in basis.basis], axis=1)
            slopes *= np.sqrt(basis.dx[:, None, None])
            to_strains = np.kron((_STRAINS @ root).reshape(2, 6), np.eye(points))
            strains = (slopes.reshape(-1, 2 * points) @ to_strains).reshape(len(slopes), 12, -1)
            np.matmul(strains, strains.mT.copy(), out=stiffness[own])
        return stiffness

    def nodal_areas(self) -> Floats:
        """∫φ dA of each node in mm²: its share of an even body force."""
        return np.bincount(self.mesh.triangles.ravel(), (self._areas @ _SHAPES.T).ravel()).astype(float)

    def stress(self, displacement: Vectors, loaded: Bools | None = None) -> Floats:
        """Rows (σ_xx, σ_yy, σ_xy) at the nodes.

        Patch recovery reads up to a tenth too low at the edge of a hole. So where `loaded` shows a boundary to be
        free of traction, its stress is taken from its own strain.
        """
        basis = curved_basis(self.mesh.points, self.mesh.triangles, order=2)
        at_nodes = displacement[self.mesh.triangles.T]
        slope = np.einsum("naep,ne->aep", np.array([shape[0].grad for shape in basis.basis]), at_nodes)
        ux, uy = slope.real
        vx, vy = slope.imag
        nu = self.poisson_ratio
        nodes = self.mesh.triangles.ravel()
        values = np.stack([ux + nu * vy, vy + nu * ux, (1 - nu) / 2 * (uy + vx)], axis=2) / (1 - nu**2)
        # Each element's own linear stress, carried to its nodes, overshoots a peak by several per cent. It
        # serves only where a web is a single element thick.
        linear = np.vstack([np.ones(6), basis.elem.doflocs.T]).T @ np.linalg.inv(np.vstack([np.ones(3), basis.X]).T)
        own = (linear @ values).reshape(-1, 3)
        mean = np.stack([np.bincount(nodes, column) for column in own.T], axis=1) / np.bincount(nodes)[:, None]
        x, y = np.asarray(basis.global_coordinates())
        stress = recovered(self.mesh, x + 1j * y, values, mean)
        if loaded is not None:
            for loop in self.mesh.loops.values():
                free = ~np.any([np.roll(loaded[loop], shift) for shift in range(-3, 4)], axis=0)
                hoop, t = (each[free] for each in surface_strain(self.mesh.points[loop], displacement[loop]))
                stress[loop[free]] = hoop[:, None] * np.stack([t.real**2, t.imag**2, t.real * t.imag], axis=1)
        return stress
