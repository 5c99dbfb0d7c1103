"""The quick ways of assembling and factoring give what the plain ones do."""

import numpy as np
import pytest
import scipy.sparse as sp
import skfem
from scipy.sparse.linalg import splu
from skfem.models.elasticity import linear_elasticity

from cyclofem.errors import CyclofemError
from cyclofem.fem.condensation import Condensation
from cyclofem.fem.elasticity import Elasticity
from cyclofem.fem.meshing import triangulate
from cyclofem.fem.outline import Outline

NU = 0.4


def ring(edges):
    """A disc with a hole off its centre: its mesh, its elements' matrices, and their dofs."""
    circle = np.exp(1j * np.pi * np.arange(2 * edges) / edges)
    mesh = triangulate(Outline({"rim": 10 * circle, "hole": 2 + 4 * circle}, "rim", 60 / edges, 0.3))
    return mesh, Elasticity(mesh, NU).element_stiffness(), (2 * mesh.triangles[..., None] + [0, 1]).reshape(-1, 12)


def assembled(matrices, dofs):
    return sp.csc_array((matrices.ravel(), (np.repeat(dofs, 12, axis=1).ravel(), np.tile(dofs, 12).ravel())))


def test_the_elements_matrices_are_those_of_scikit_fems_own_form():
    mesh, matrices, _ = ring(16)
    curved = skfem.MeshTri2(np.stack([mesh.points.real, mesh.points.imag]), mesh.triangles.T.copy())
    basis = skfem.CellBasis(curved, skfem.ElementVector(skfem.ElementTriP2()), intorder=4)
    theirs = linear_elasticity(NU / (1 - NU**2), 1 / (2 + 2 * NU)).assemble(basis)
    assert abs(assembled(matrices, basis.element_dofs.T) - theirs).max() < 1e-12


@pytest.mark.parametrize(("edges", "columns"), [(8, 1), (8, 6), (30, 7), (90, 40), (40, 601)])
def test_condensation_meets_a_sparse_factoring(edges, columns):
    (mesh, matrices, dofs), random = ring(edges), np.random.default_rng(edges)
    matrices += 1e-3 * np.eye(12)  # so that the body does not float
    loads = random.normal(size=(dofs.max() + 1, columns)) * (random.random((dofs.max() + 1, columns)) < 0.03)
    loads[:, 2:4] = 0  # a station that loads nothing
    condensed = Condensation(mesh.triangles, matrices, mesh.points[mesh.triangles].mean(axis=1), sp.csc_array(loads))
    moved, cases = splu(assembled(matrices, dofs)).solve(loads), random.normal(size=(3, columns))
    assert condensed.matrix == pytest.approx(loads.T @ moved, abs=1e-9 * np.abs(loads.T @ moved).max())
    assert condensed.displacement(cases) == pytest.approx(cases @ moved.T, abs=1e-9 * np.abs(moved).max())
    assert condensed.displacement(cases[0]) == pytest.approx(moved @ cases[0], abs=1e-9 * np.abs(moved).max())


def test_condensation_refuses_a_matrix_that_is_not_definite():
    mesh, matrices, dofs = ring(8)
    with pytest.raises(CyclofemError, match="singular"):
        Condensation(mesh.triangles, -matrices, mesh.points[mesh.triangles[:, 0]], sp.eye_array(dofs.max() + 1, 2))
