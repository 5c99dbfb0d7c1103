"""The entries of a sparse matrix of loads. Loading scipy.sparse for them would take 5 % of a plane solution's time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from cyclofem.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class NodalLoads:
    """A matrix [dof or node, load], with the attributes of SciPy's `coo_array`. No place has two entries."""

    row: Ints
    col: Ints
    data: Floats
    shape: tuple[int, int]

    @classmethod
    def summed(cls, row: Ints, col: Ints, data: Floats, shape: tuple[int, int]) -> Self:
        """The matrix in which the entries of one place are added up."""
        places, where = np.unique(row * shape[1] + col, return_inverse=True)
        sums = np.zeros(len(places), data.dtype)
        np.add.at(sums, where, data)
        return cls(places // shape[1], places % shape[1], sums, shape)

    @classmethod
    def of(cls, matrix: Floats) -> Self:
        """The entries of a dense matrix that are not zero."""
        row, col = np.nonzero(matrix)
        return cls(row, col, matrix[row, col], (len(matrix), matrix.shape[1]))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """The columns of all parts, one part after the other."""
        starts = np.cumsum([0, *(part.shape[1] for part in parts)])
        return cls(
            np.concatenate([part.row for part in parts]),
            np.concatenate([part.col + start for part, start in zip(parts, starts[:-1], strict=True)]),
            np.concatenate([part.data for part in parts]),
            (parts[0].shape[0], int(starts[-1])),
        )

    def tocoo(self) -> Self:
        """Itself, so that it serves wherever a sparse array is only read entry by entry."""
        return self

    def __matmul__(self, loads: Floats) -> Floats:
        return np.bincount(self.row, self.data * loads[self.col], self.shape[0]).astype(float)
