"""Static condensation of a mesh onto its loads, by nested dissection (George 1973).

The elements are halved again and again. Going back up, each part eliminates the nodes that no other part has, and
hands a dense matrix on. The load patterns are further unknowns that no part eliminates, so that of the system
[[K, P], [Pᵀ, 0]] the last part is left with −PᵀK⁻¹P. All the work is LAPACK's on dense blocks. SciPy's sparse
factoring gives the same block in about five times as long.

Unknowns come in pairs: x and y of a node, or two neighbouring columns of P. Pairs are numbered in the order of their
elimination, so the upper triangle of a part lands in the upper triangle of the next, and no lower one is read.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Protocol

import numpy as np
from scipy.linalg import blas, lapack

from cyclofem.arrays import Floats, Ints, Vectors
from cyclofem.errors import CyclofemError
from cyclofem.fem.dissection import dissect_plane, dissect_solid
from cyclofem.fem.nodal_loads import NodalLoads

if TYPE_CHECKING:
    from scipy.sparse import sparray

_BAND = 64  # pairs of rows that are moved at a time, so that their index stays in the cache


class ElementMatrices(Protocol):
    """An array [element, row, column], or anything that computes its entries when they are asked for."""

    def __getitem__(self, elements: Ints, /) -> Floats: ...


@dataclass(frozen=True, eq=False)
class _Level:
    """The parts of one size. Part i has the pairs `members[starts[i]:starts[i + 1]]`, and eliminates `own[i]`.

    `places` gives the place in its part of each pair that comes in: from the elements and loads, or from the level
    below, whose part i hands on those from `handed[i]`.
    """

    members: Ints
    starts: list[int]
    own: list[int]
    handed: list[int]
    places: Ints

    @cached_property
    def rows(self) -> Ints:
        """The two rows of each of the `places`."""
        return np.stack([2 * self.places, 2 * self.places + 1], axis=1)


@dataclass(frozen=True, eq=False)
class _Step:
    """One part's pairs, Cholesky's L of its own block, and the block below that times L⁻ᵀ."""

    members: Ints
    root: Floats
    coupling: Floats


class Condensation:
    """`matrix` = PᵀK⁻¹P, for the elements' nodes [element, node], their matrices, their centres, and the loads P.

    The elements of a solid also have `heights`, the z of their centres. Without `keep_factor`, which takes most of
    the memory, there is no `displacement` and no `solve`.
    """

    def __init__(
        self,
        nodes: Ints,
        stiffness: ElementMatrices,
        centres: Vectors,
        loads: "NodalLoads | sparray",
        heights: Floats | None = None,
        keep_factor: bool = True,
    ) -> None:
        leaf = dissect_plane(nodes, centres) if heights is None else dissect_solid(nodes, centres, heights)
        depth = int(leaf.max()).bit_length()
        self._keep_factor = keep_factor
        self._dofs: int = loads.shape[0]
        self._columns: int = loads.shape[1]
        count = self._dofs // 2
        patterns = (self._columns + 1) // 2

        # A node is eliminated in the smallest part that has both the first and the last of its leaves.
        first = np.full(count, 2**depth)
        last = np.zeros(count, int)
        np.minimum.at(first, nodes.ravel(), np.repeat(leaf, nodes.shape[1]))
        np.maximum.at(last, nodes.ravel(), np.repeat(leaf, nodes.shape[1]))
        height = np.pad(np.frexp(first ^ last)[1], (0, patterns), constant_values=depth + 1)
        self._number = np.argsort(np.argsort(height, kind="stable"))

        entries = loads.tocoo()
        loaded_nodes = entries.row // 2
        home = first[loaded_nodes]  # each entry of P goes to the first leaf of its node
        # The first leaf also has every pattern that loads nothing, so that the last part has all.
        idle = np.flatnonzero(np.bincount(entries.col // 2, minlength=patterns) == 0)
        carried, of_entry = _unique(np.append(home * patterns + entries.col // 2, idle))
        parts = np.concatenate([np.repeat(leaf, nodes.shape[1]), carried // patterns])
        pairs = np.concatenate([nodes.ravel(), count + carried % patterns])
        levels = _levels(parts, self._number[pairs], np.sort(height), depth)
        of_nodes = levels[0].places[: nodes.size].reshape(nodes.shape)
        dofs = levels[0].rows[: nodes.size].reshape(len(nodes), -1)
        at_home = np.zeros(count, int)
        is_home = first[nodes] == leaf[:, None]
        at_home[nodes[is_home]] = of_nodes[is_home]
        rows = 2 * at_home[loaded_nodes] + entries.row % 2
        columns = 2 * levels[0].places[nodes.size + of_entry[: len(home)]] + entries.col % 2
        elements_of, entries_of = _groups(leaf, 2**depth), _groups(home, 2**depth)

        self._steps: list[_Step] = []
        # Depth first, so that few matrices wait at a time.
        waiting: list[Floats] = []
        for number, (elements, loaded) in enumerate(zip(elements_of, entries_of, strict=True)):
            size = levels[0].starts[number + 1] - levels[0].starts[number]
            own_rows = size * dofs.take(elements, axis=0)
            own_columns = of_nodes.take(elements, axis=0)
            flat = own_rows.repeat(nodes.shape[1]) + own_columns.repeat(dofs.shape[1], axis=0).ravel()
            whole = np.zeros(2 * size**2, complex)  # x and y together, as in `_joined`
            np.add.at(whole, flat, stiffness[elements].ravel().view(complex))
            front = whole.view(float).reshape(2 * size, 2 * size)
            front[rows[loaded], columns[loaded]] = entries.data[loaded]
            level = 0
            part = number
            eliminated = 2 * levels[0].own[part]
            waiting.append(self._eliminate(front[:eliminated], front[eliminated:, eliminated:], levels[0], part))
            while part % 2:
                level = level + 1
                part = part // 2
                panel, rest = _joined(waiting, levels[level - 1], levels[level], part)
                waiting.append(self._eliminate(panel, rest, levels[level], part))
        self.matrix: Floats = _negated_whole(waiting.pop(), self._columns)

    def _eliminate(self, panel: Floats, rest: Floats, level: _Level, part: int) -> Floats:
        """What a part hands on, from the rows that it eliminates and from the block of the rest, which is overwritten.

        To LAPACK, which counts by columns, our upper triangle is the lower.
        """
        own = len(panel)
        if own == 0:
            return rest
        root, failed = lapack.dpotrf(panel[:, :own].T, lower=1, clean=0)
        if failed:
            raise CyclofemError("the stiffness matrix is singular, because the mesh is degenerate. Try another quality")
        coupling = blas.dtrsm(1.0, root, panel[:, own:].T, side=1, lower=1, trans_a=1)
        if self._keep_factor:
            self._steps.append(_Step(level.members[level.starts[part] : level.starts[part + 1]], root, coupling))
        return blas.dsyrk(-1.0, coupling, 1.0, rest.T, lower=1, overwrite_c=1).T

    def displacement(self, loads: Floats) -> Floats:
        """K⁻¹P·loads, for loads [column] or [case, column]."""
        assert self._keep_factor
        if loads.ndim == 1:
            return self._one_displacement(loads)
        cases = loads.reshape(-1, self._columns).T
        pairs = np.pad(-cases, ((self._dofs, self._columns % 2), (0, 0))).reshape(-1, 2 * cases.shape[1])
        for step in reversed(self._steps):
            own = len(step.root) // 2
            rest = pairs.take(step.members[own:], axis=0).reshape(-1, cases.shape[1])
            solved = blas.dtrsm(1.0, step.root, blas.dgemm(-1.0, step.coupling, rest, trans_a=1), lower=1, trans_a=1)
            pairs[step.members[:own]] = solved.reshape(own, -1)
        by_dof = pairs[self._number[: self._dofs // 2]].reshape(self._dofs, -1)
        return np.ascontiguousarray(by_dof.T).reshape(*loads.shape[:-1], self._dofs)

    def _one_displacement(self, loads: Floats) -> Floats:
        """The routines for vectors read the factor once, and those for matrices copy it first."""
        pairs = np.pad(-loads.astype(float), (self._dofs, self._columns % 2)).view(complex)
        for step in reversed(self._steps):
            own = len(step.root) // 2
            pushed = blas.dgemv(-1.0, step.coupling, pairs[step.members[own:]].view(float), trans=1)
            pairs[step.members[:own]] = blas.dtrsv(step.root, pushed, lower=1, trans=1).view(complex)
        return pairs[self._number[: self._dofs // 2]].view(float)

    def solve(self, forces: Floats) -> Floats:
        """K⁻¹·forces, for any forces [unknown, case]."""
        assert self._keep_factor
        cases = forces.shape[1]
        of_nodes = self._number[: self._dofs // 2]
        pairs = np.zeros((len(self._number), 2, cases))
        pairs[of_nodes] = forces.reshape(-1, 2, cases)
        for step in self._steps:
            own, rest = np.split(step.members, [len(step.root) // 2])
            solved = blas.dtrsm(1.0, step.root, pairs[own].reshape(-1, cases), lower=1)
            pairs[own] = solved.reshape(-1, 2, cases)
            pairs[rest] -= (step.coupling @ solved).reshape(-1, 2, cases)
        pairs[self._dofs // 2 :] = 0  # the patterns carry nothing
        for step in reversed(self._steps):
            own, rest = np.split(step.members, [len(step.root) // 2])
            left = pairs[own].reshape(-1, cases) - step.coupling.T @ pairs[rest].reshape(-1, cases)
            pairs[own] = blas.dtrsm(1.0, step.root, left, lower=1, trans_a=1).reshape(-1, 2, cases)
        return pairs[of_nodes].reshape(forces.shape)


def _joined(waiting: list[Floats], below: _Level, level: _Level, part: int) -> tuple[Floats, Floats]:
    """The sum of what a part's two halves hand on, as the rows that the part eliminates and the block of the rest.

    The two matrices are taken off the end of `waiting`.
    """
    size = level.starts[part + 1] - level.starts[part]
    own = level.own[part]
    kept = size - own
    # As complex numbers, x and y move together, which halves the cost of the index.
    halves = [
        (waiting.pop().view(complex), slice(below.handed[half], below.handed[half + 1]))
        for half in (2 * part + 1, 2 * part)
    ]
    if size <= 2 * _BAND:  # the calls cost more than the entries here
        whole = np.zeros(2 * size**2, complex)
        for handed, pairs in halves:
            np.add.at(whole, (size * level.rows[pairs].reshape(-1, 1) + level.places[pairs]).ravel(), handed.ravel())
        front = whole.view(float).reshape(2 * size, 2 * size)
        return front[: 2 * own], front[2 * own :, 2 * own :]
    panel = np.zeros(2 * own * size, complex)
    rest = np.zeros(2 * kept**2, complex)
    for handed, pairs in halves:
        places = level.places[pairs]
        rows = level.rows[pairs].ravel()
        first = int(places.searchsorted(own))
        _add_upper(panel, size * rows[: 2 * first], places, handed)
        _add_upper(rest, kept * (rows[2 * first :] - 2 * own), places[first:] - own, handed[2 * first :, first:])
    return panel.view(float).reshape(2 * own, 2 * size), rest.view(float).reshape(2 * kept, 2 * kept)


def _add_upper(target: Vectors, rows: Ints, columns: Ints, block: Vectors) -> None:
    """Add the upper triangle of the block's first rows to the flat target, at the places `rows` + `columns`."""
    for first in range(0, len(rows) // 2, _BAND):
        band = slice(2 * first, min(2 * (first + _BAND), len(rows)))
        np.add.at(target, (rows[band, None] + columns[first:]).ravel(), block[band, first:].ravel())


def _negated_whole(upper: Floats, size: int) -> Floats:
    """The negative of the symmetric matrix that has this upper triangle, in its memory if that has the size."""
    matrix = np.ascontiguousarray(upper[:size, :size])
    for first in range(0, size, 2 * _BAND):
        band = slice(first, first + 2 * _BAND)
        matrix[band, first:] *= -1
        matrix[band, band] = np.triu(matrix[band, band]) + np.triu(matrix[band, band], 1).T
        matrix[band.stop :, band] = matrix[band, band.stop :].T
    return matrix


def _groups(labels: Ints, count: int) -> list[Ints]:
    """For each label from 0, where it stands."""
    order = np.argsort(labels.astype(np.min_scalar_type(count)), kind="stable")  # short integers sort fastest
    return [order[start:end] for start, end in pairwise([0, *np.cumsum(np.bincount(labels, minlength=count)).tolist()])]


def _unique(keys: Ints) -> tuple[Ints, Ints]:
    """As np.unique with its inverse. Each key carries its place in its last bits, as sort is quicker than argsort."""
    bits = len(keys).bit_length()
    ordered = np.sort(keys.astype(np.int64) << bits | np.arange(len(keys)))
    values = ordered >> bits
    is_new = np.diff(values, prepend=-1) > 0
    where = np.empty(len(keys), int)
    where[ordered & (2**bits - 1)] = np.cumsum(is_new) - 1
    return values[is_new], where


def _levels(part: Ints, pair: Ints, height: Ints, depth: int) -> list[_Level]:
    """From the pairs that the leaves have, and the level at which each pair is eliminated."""
    levels = []
    count = len(height)
    for level in range(depth + 1):
        keys, where = _unique(part * count + pair)
        owner, members = np.divmod(keys, count)
        parts = 2 ** (depth - level)
        starts = np.searchsorted(owner, np.arange(parts + 1))
        kept = height[members] > level
        handed = np.searchsorted(owner[kept], np.arange(parts + 1))
        levels.append(
            _Level(members, starts.tolist(), np.diff(starts - handed).tolist(), handed.tolist(), where - starts[part])
        )
        part = owner[kept] // 2
        pair = members[kept]
    return levels
