"""Meshes of the cylinders, each about its centre and facing +x, and the boundary faces of any mesh."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from cyclofem.arrays import Bools, Ints, Vectors, with_middles
from cyclofem.fem.meshing import triangulate
from cyclofem.fem.outline import Outline, element_count
from cyclofem.fem.triangle6 import SIDES

_RIGID_TURN = 0.05  # rad; a parabola then leaves its circle by 1e-8 of the radius


@dataclass(frozen=True, eq=False)
class Faces:
    """Sides of six-node triangles. `nodes` has rows of two corners and the middle."""

    element: Ints
    side: Ints
    nodes: Ints

    def where(self, wanted: Bools) -> Self:
        """The wanted faces."""
        return type(self)(self.element[wanted], self.side[wanted], self.nodes[wanted])


def boundary_faces(triangles: Ints) -> Faces:
    """The sides that no two triangles share."""
    middles = triangles[:, 3:]
    element, side = np.nonzero(np.bincount(middles.ravel())[middles] == 1)
    return Faces(element, side, triangles[element[:, None], SIDES[side]])


def sector(radius: float, half_length: float) -> tuple[Vectors, Ints]:
    """A fan of triangles that carries a rigid cylinder's surface, `half_length` mm to either side."""
    count = max(2, int(np.ceil(2 * half_length / radius / _RIGID_TURN)))
    arc = radius * np.exp(1j * np.linspace(-half_length, half_length, 2 * count + 1) / radius)
    k = np.arange(count)
    spoke = 1 + len(arc) + k
    triangles = np.stack([0 * k, 1 + 2 * k, 3 + 2 * k, spoke, 2 + 2 * k, spoke + 1], axis=1)
    return np.concatenate([[0], arc, arc[::2] / 2]), triangles


def half_disc(radius: float, fine_length: float, size: float, growth: float) -> tuple[Vectors, Ints]:
    """An elastic cylinder's half, with elements of `size` mm for `fine_length` mm to either side of its crown.

    The nodes of the diametral plane have x = 0 exactly, and one of them is the centre.
    """
    quarter = np.pi / 2 * radius
    far = growth * radius
    arc = np.append(0, np.geomspace(size / 8, quarter, 400))
    count = element_count(arc, np.minimum(size + growth * np.maximum(arc - fine_length, 0), far))
    corners = np.interp(np.linspace(0, count[-1], int(np.ceil(count[-1])) + 1), count, arc)
    rim = radius * np.exp(1j * with_middles(np.concatenate([-corners[:0:-1], corners])) / radius)
    steps = 2 * int(np.ceil(1 / growth))
    plane = 1j * radius * np.arange(steps, -steps - 1, -1) / steps
    mesh = triangulate(Outline({"rim": np.concatenate([plane, rim[1:-1]])}, "rim", far, growth))
    return mesh.points, mesh.triangles
