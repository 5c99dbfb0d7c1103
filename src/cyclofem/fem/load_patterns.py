"""Load patterns: the ways in which a force is spread over a body's nodes.

Pattern k has two columns, 2k and 2k + 1, in a sparse matrix over the dofs. Their resultants are a unit force in x and
in y.
"""

import numpy as np

from cyclofem.arrays import Floats, Ints, Vectors
from cyclofem.fem.elasticity import Elasticity
from cyclofem.fem.meshing import Mesh
from cyclofem.fem.nodal_loads import NodalLoads
from cyclofem.geometry.disc import Disc


def spread_patterns(shares: NodalLoads) -> NodalLoads:
    """Patterns that spread a force over nodes without turning it; each column of `shares` sums to 1."""
    row, col = ((2 * each[:, None] + np.arange(2)).ravel() for each in (shares.row, shares.col))
    return NodalLoads(row, col, shares.data.repeat(2), (2 * shares.shape[0], 2 * shares.shape[1]))


def node_patterns(node_count: int, nodes: Ints) -> NodalLoads:
    """One pattern on each of the nodes."""
    return spread_patterns(NodalLoads(nodes, np.arange(len(nodes)), np.ones(len(nodes)), (node_count, len(nodes))))


def tributary_lengths(loop: Vectors) -> Floats:
    """∫φ ds in mm for each node of a closed loop of second-order edges."""
    halves = np.abs(np.roll(loop, -1) - loop)
    edges = halves[::2] + halves[1::2]
    return np.stack([(edges + np.roll(edges, 1)) / 6, 2 * edges / 3], axis=1).ravel()


def cosine_traction(mesh: Mesh, disc: Disc, boundary: int) -> Floats:
    """[node, x or y of the nodal force, x or y of a unit force]: how a bearing's spring loads its circle.

    A spring presses and pulls radially, as the cosine of the angle from its force. Like a frictionless
    bearing it carries no moment, and it does not stiffen the bore.
    """
    nodes = mesh.loops[disc.names[boundary]]
    radial = mesh.points[nodes] - disc.curves[boundary].centre
    normal = np.stack([radial.real, radial.imag], axis=1) / np.abs(radial)[:, None]
    pattern = np.einsum("n,ni,nj->nij", tributary_lengths(mesh.points[nodes]), normal, normal)
    columns = np.zeros((len(mesh.points), 2, 2))
    columns[nodes] = pattern @ np.linalg.inv(pattern.sum(axis=0))
    return columns


def whole_body_patterns(body: Elasticity, disc: Disc) -> NodalLoads:
    """A pattern for each bearing's spring, then one for the body's own inertia."""
    patterns = [NodalLoads.of(cosine_traction(body.mesh, disc, boundary).reshape(-1, 2)) for boundary in disc.bearings]
    areas = body.nodal_areas()
    return NodalLoads.joined([*patterns, spread_patterns(NodalLoads.of(areas[:, None] / areas.sum()))])


def spring_patterns(disc: Disc, boundary: Ints, pattern_count: int) -> Ints:
    """The pattern of the spring on each boundary, where `whole_body_patterns` come last."""
    return pattern_count - 1 - len(disc.bearings) + np.searchsorted(disc.bearings, boundary)
