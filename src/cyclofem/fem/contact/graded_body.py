"""One satellite on a mesh that is graded into its contacts."""

import numpy as np

from cyclofem.arrays import Floats, Vectors
from cyclofem.fem.contact.nodal import NodalPatch
from cyclofem.fem.elasticity import Elasticity
from cyclofem.fem.flexibility import Flexibility
from cyclofem.fem.load_patterns import node_patterns, whole_body_patterns
from cyclofem.fem.meshing import Mesh
from cyclofem.fem.nodal_loads import NodalLoads
from cyclofem.fem.outline import Patch
from cyclofem.geometry.disc import Disc


class GradedBody:
    """The mesh and its flexibility at the nodes of the patches. `spans` are the patches' places in their loops."""

    def __init__(
        self, disc: Disc, mesh: Mesh, patches: dict[int, Patch], first_nodes: list[int], poisson: float
    ) -> None:
        self.mesh = mesh
        self.spans: dict[int, slice] = {}
        self.patches: list[NodalPatch] = []
        loaded = [np.empty(0, int)]
        count = 0
        for (contact, patch), first in zip(patches.items(), first_nodes, strict=True):
            self.spans[contact] = slice(first, first + 2 * patch.elements + 1)
            nodes = mesh.loops[disc.names[patch.boundary]][self.spans[contact]]
            loaded.append(nodes)
            self.patches.append(NodalPatch(contact, mesh.points[nodes], count + np.arange(len(nodes))))
            count += len(nodes)
        self.elasticity = Elasticity(mesh, poisson)
        patterns = [node_patterns(len(mesh.points), np.concatenate(loaded)), whole_body_patterns(self.elasticity, disc)]
        self.flexibility = Flexibility(self.elasticity, NodalLoads.joined(patterns))


def displacement_near(loop: Vectors, displacement: Vectors, points: Vectors) -> Vectors:
    """The displacement at points of a boundary, from the parabola through the three nearest nodes."""
    nearest = np.argmin(np.abs(points[:, None] - loop), axis=1)
    stencil = (nearest[:, None] + np.arange(-1, 2)) % len(loop)
    x: Floats = ((loop[stencil] - points[:, None]) / np.diff(loop[stencil[:, ::2]])).real
    weights = np.linalg.inv(x[:, :, None] ** np.arange(3))[:, 0]
    return np.sum(weights * displacement[stencil], axis=1)
