"""The part of a body's flexibility that the links use."""

import numpy as np

from cyclofem.arrays import Floats, Ints


class GatheredBlock:
    """The rows and columns of F for the patterns in use, in the order of the links.

    The block is costly to gather, and only a few of its patterns change from one step or crank angle to the next.
    """

    def __init__(self, flexibility: Floats) -> None:
        # Taking x and y together, from the flat array, is several times quicker than a 2D index.
        self._pairs = flexibility.view(complex)
        self._patterns: Ints = np.empty(0, int)
        self.columns: Ints = np.empty(0, int)
        self.matrix: Floats = np.empty((0, 0))

    def update(self, patterns: Ints) -> None:
        """Make `matrix` the block for these patterns, and `columns` their columns in F."""
        if len(patterns) != len(self._patterns):
            changed = np.arange(len(patterns))
        elif not len(changed := (patterns != self._patterns).nonzero()[0]):
            return
        self._patterns = patterns
        self.columns = (2 * patterns[:, None] + np.arange(2)).ravel()
        if 2 * len(changed) > len(patterns) or not self.matrix.flags.writeable:
            self.matrix = self._whole()
            return
        own = (2 * changed[:, None] + np.arange(2)).ravel()
        rows = self._rows(self.columns[own])
        self.matrix[own] = rows
        self.matrix[:, own] = rows.T  # F is symmetric

    def _whole(self) -> Floats:
        if np.any(self._patterns != np.arange(len(self._patterns))):
            return self._rows(self.columns)
        # The nodes of `resolved` have the first patterns in order, and need no copy.
        corner = self._pairs.view(float)[: len(self.columns), : len(self.columns)]
        corner.flags.writeable = False
        return corner

    def _rows(self, rows: Ints) -> Floats:
        return self._pairs.take(rows[:, None] * self._pairs.shape[1] + self._patterns).view(float)
