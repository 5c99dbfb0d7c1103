"""scikit-fem's basis on curved six-node triangles, for the sections and the layers of solids."""

from dataclasses import dataclass

import numpy as np
import skfem

from cyclofem.arrays import Ints, Vectors


class _LooseP2(skfem.ElementTriP2):  # type: ignore[misc]
    nodal_dofs = 0
    facet_dofs = 0
    interior_dofs = 6
    dofnames = ["u"] * 6


@dataclass(repr=False)
class _LooseTriangles(skfem.MeshTri1DG):  # type: ignore[misc]
    """Six-node triangles that share no dofs."""

    elem: type[skfem.Element] = _LooseP2


def curved_basis(points: Vectors, triangles: Ints) -> skfem.CellBasis:
    """P2 on curved triangles, integrated to order 4. Its dofs are the entries of `triangles`, row by row.

    The triangles are given loose, or scikit-fem would spend longer on numbering edges than on the integrals.
    """
    places = points[triangles].ravel()
    mesh = _LooseTriangles(np.stack([places.real, places.imag]), triangles[:, :3].T.copy(), validate=False)
    return skfem.CellBasis(mesh, _LooseP2(), intorder=4, disable_doflocs=True)
