"""Plane elasticity on curved six-node triangles, with scikit-fem's shape functions and quadrature.

Everything here is for E′ = 1 and unit width: a body loaded by forces has stresses that do not depend on its
modulus, so one assembly serves any stiffness, a rigid one included. Dof 2n is x of node n, and 2n + 1 is y.
"""

import numpy as np
from skfem.element import ElementTriP2
from skfem.quadrature import get_quadrature

from cyclofem.arrays import Bools, Floats, Vectors, cross
from cyclofem.errors import CyclofemError
from cyclofem.fem.meshing import Mesh
from cyclofem.fem.recovery import recovered, surface_strain

_STRAINS = np.array([[[1, 0, 0], [0, 0, 1]], [[0, 0, 1], [0, 1, 0]]])
"""[axis of the derivative, axis of the displacement, (ε_xx, ε_yy, γ_xy)]"""

_ELEMENT = ElementTriP2()
_CHUNK = 400  # elements whose work stays in the cache


class _Rule:
    """Gauss points [axis, point] of an order, their weights, and the shape functions [node, point] there."""

    def __init__(self, order: int) -> None:
        self.points, self.weights = get_quadrature(_ELEMENT.refdom, order)
        shapes, slopes = zip(*(_ELEMENT.lbasis(self.points, node) for node in range(6)), strict=True)
        self.shapes = np.array(shapes)
        self.along, self.across = np.stack(slopes, axis=1)  # the derivatives by the element's own ξ and η

    def areas(self, nodes: Vectors) -> Floats:
        """The area in mm² for which each point stands, as [element, point], from the places [element, node]."""
        return cross(nodes @ self.along, nodes @ self.across) * self.weights

    def gradients(self, nodes: Vectors, values: Floats) -> Vectors:
        """∂/∂x + i·∂/∂y as [element, field, point], of fields with the `values` [(element,) field, node].

        With z = x + iy and the Jacobian J = z_ξ × z_η, the gradient of f is i·(z_ξ·f_η − z_η·f_ξ)/J.
        """
        along = (nodes @ self.along)[:, None]
        across = (nodes @ self.across)[:, None]
        scale = 1j / cross(along, across)
        return (scale * along) * (values @ self.across) - (scale * across) * (values @ self.along)


_FOR_STIFFNESS = _Rule(4)
_FOR_STRESS = _Rule(2)


class Elasticity:
    """A meshed body with Poisson's ratio ν′."""

    def __init__(self, mesh: Mesh, poisson_ratio: float) -> None:
        self.mesh = mesh
        self.poisson_ratio = poisson_ratio
        self._nodes = mesh.points[mesh.triangles]
        self._nodes -= self._nodes[:, :1].copy()  # a tiny element far from the origin would lose digits
        self._areas = _FOR_STIFFNESS.areas(self._nodes)
        if self._areas.min() <= 0:
            raise CyclofemError("the mesh has a folded element. Try a finer quality")

    def element_stiffness(self) -> Floats:
        """Each element's matrix, over x and y of its six nodes."""
        # K = Σ over the Gauss points of (Rᵀ·B)ᵀ·(Rᵀ·B)·dA, with the elasticity matrix D = R·Rᵀ.
        nu = self.poisson_ratio
        root = np.linalg.cholesky(np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]]) / (1 - nu**2))
        count, points = self._areas.shape
        # From [point, axis of the derivative] to [axis of the displacement, strain, point].
        to_strains = np.einsum("das,pq->pdasq", _STRAINS @ root, np.eye(points)).reshape(2 * points, -1)
        stiffness = np.empty((count, 12, 12))
        for first in range(0, count, _CHUNK):
            own = slice(first, first + _CHUNK)
            slopes = _FOR_STIFFNESS.gradients(self._nodes[own], np.eye(6)) * np.sqrt(self._areas[own, None])
            strains = (slopes.view(float).reshape(-1, 2 * points) @ to_strains).reshape(len(slopes), 12, -1)
            np.matmul(strains, strains.mT.copy(), out=stiffness[own])
        return stiffness

    def nodal_areas(self) -> Floats:
        """∫φ dA of each node in mm²: its share of an even body force."""
        return np.bincount(self.mesh.triangles.ravel(), (self._areas @ _FOR_STIFFNESS.shapes.T).ravel()).astype(float)

    def stress(self, displacement: Vectors, loaded: Bools | None = None) -> Floats:
        """Rows (σ_xx, σ_yy, σ_xy) at the nodes.

        Patch recovery reads up to a tenth too low at the edge of a hole. So where `loaded` shows a boundary to be
        free of traction, its stress is taken from its own strain.
        """
        rule = _FOR_STRESS
        at_nodes = displacement[self.mesh.triangles]
        of_x, of_y = rule.gradients(self._nodes, np.stack([at_nodes.real, at_nodes.imag], axis=1)).swapaxes(0, 1)
        ux, uy = of_x.real, of_x.imag
        vx, vy = of_y.real, of_y.imag
        nu = self.poisson_ratio
        nodes = self.mesh.triangles.T.ravel()
        values = np.stack([ux + nu * vy, vy + nu * ux, (1 - nu) / 2 * (uy + vx)], axis=2) / (1 - nu**2)
        # Each element's own linear stress, carried to its nodes, overshoots a peak by several per cent. It
        # serves only where a web is a single element thick.
        linear = np.vstack([np.ones(6), _ELEMENT.doflocs.T]).T @ np.linalg.inv(np.vstack([np.ones(3), rule.points]).T)
        own = linear @ values.transpose(2, 1, 0)  # [component, node, element]
        mean = np.stack([np.bincount(nodes, each.ravel()) for each in own], axis=1) / np.bincount(nodes)[:, None]
        stress = recovered(self.mesh, self.mesh.points[self.mesh.triangles] @ rule.shapes, values, mean)
        if loaded is not None:
            for loop in self.mesh.loops.values():
                free = ~loaded[loop.take(np.arange(-3, 4)[:, None] + np.arange(len(loop)), mode="wrap")].any(axis=0)
                hoop, t = (each[free] for each in surface_strain(self.mesh.points[loop], displacement[loop]))
                stress[loop[free]] = hoop[:, None] * np.stack([t.real**2, t.imag**2, t.real * t.imag], axis=1)
        return stress
