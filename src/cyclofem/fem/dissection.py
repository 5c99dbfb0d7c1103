"""The halving of a mesh, again and again, for nested dissection.

The result is each element's leaf. The binary digits of that number, from the first, tell the half at each halving.
"""

import numpy as np

from cyclofem.arrays import Floats, Ints, Vectors, mean_by

_PLANE_LEAF = 36  # triangles, at most on average
_STRIPS = 24  # of a plane part, between which it may be cut
_SOLID_LEAF = 16  # prisms, at most on average
_DIRECTIONS = 8  # of the cuts that are tried in the plane
_LEAST_SHARE = 0.3  # of a part's elements in its smaller half


def _depth(elements: int, leaf: int) -> int:
    return max(int(np.ceil(np.log2(elements / leaf))), 0)


def dissect_plane(triangles: Ints, centres: Vectors) -> Ints:
    """Each six-node triangle's leaf, when every part is cut where the cut is short and its halves are about equal.

    A cut through the middle element would run through the finest zones, where most elements are. So a few cuts along
    and across the part's longest axis are tried, and the edges that each one crosses are counted.
    """
    order = np.argsort(triangles[:, 3:], axis=None)
    shared = np.flatnonzero(np.diff(triangles[:, 3:].ravel()[order]) == 0)
    neighbours = order[[shared, shared + 1]] // 3
    part = np.zeros(len(centres), int)
    for level in range(_depth(len(centres), _PLANE_LEAF)):
        parts = 2**level
        count = np.maximum(np.bincount(part, minlength=parts), 1)
        offset = centres - mean_by(part, centres)[part]
        offset *= np.exp(-0.5j * np.angle(mean_by(part, offset**2)))[part]
        neighbours = neighbours.compress(np.equal(*part[neighbours]), axis=1)
        strips = []
        costs = []
        for along in (offset.real, offset.imag):
            spread = np.sqrt(np.bincount(part, along**2, parts) / count) + 1e-300
            strips.append(np.clip((along / spread[part] + 1) * (_STRIPS / 2), 0, _STRIPS - 1).astype(int))
            strip = _STRIPS * part + strips[-1]
            first, second = strip[neighbours]
            begun, ended, filled = (
                np.bincount(each, minlength=parts * _STRIPS).reshape(parts, -1).cumsum(axis=1)
                for each in (np.minimum(first, second), np.maximum(first, second), strip)
            )
            share = filled / count[:, None]
            costs.append((begun - ended + 1) / (share * (1 - share) + 1e-9) ** 4)
        axis, last = np.divmod(np.hstack(costs).argmin(axis=1), _STRIPS)
        part = 2 * part + (np.where(axis[part], strips[1], strips[0]) > last[part])
    return part


def dissect_solid(nodes: Ints, centres: Vectors, heights: Floats) -> Ints:
    """Each element's leaf, when every part is cut where its halves share few nodes and are about equal.

    The elements have the `nodes`, and their centres are at x + iy and z. The work grows with the cube of a cut's
    nodes, so on a carrier this search for the thin webs saves three quarters of it.
    """
    directions = np.exp(1j * np.pi * np.arange(_DIRECTIONS) / _DIRECTIONS)
    sweeps = [*np.outer(directions, centres).real, heights]
    elements = np.arange(len(nodes))
    part = np.zeros(len(nodes), int)
    for _ in range(_depth(len(nodes), _SOLID_LEAF)):
        # A cut has the number of the first element behind it, with the elements in order of part and sweep.
        count = np.bincount(part)
        start = np.cumsum(count) - count
        owner = np.sort(part)
        share = (elements - start[owner]) / count[owner]
        own_nodes = np.unique(part[:, None] * (nodes.max() + 1) + nodes, return_inverse=True)[1].reshape(nodes.shape)
        ranks = np.array([np.argsort(np.lexsort((sweep, part))) for sweep in sweeps])
        shared = np.array([_shared_nodes(own_nodes, rank) for rank in ranks])
        allowed = np.minimum(share, 1 - share) >= _LEAST_SHARE
        cost = np.divide(shared, (share * (1 - share)) ** 2, out=np.full(shared.shape, np.inf), where=allowed)
        cut = np.lexsort((cost.min(axis=0), owner))[start[part]]
        part = 2 * part + (ranks[cost.argmin(axis=0)[cut], elements] >= cut)
    return part


def _shared_nodes(nodes: Ints, rank: Ints) -> Ints:
    """For each k, how many nodes belong both to an element of a rank under k and to one that is not."""
    count = len(rank)
    first = np.full(nodes.max() + 1, count)
    last = np.zeros(nodes.max() + 1, int)
    np.minimum.at(first, nodes.ravel(), np.repeat(rank, nodes.shape[1]))
    np.maximum.at(last, nodes.ravel(), np.repeat(rank, nodes.shape[1]))
    change = np.bincount(first, minlength=count) - np.bincount(last, minlength=count)
    return np.cumsum(change) - change
