"""The part of a flexibility that the links use."""

import numpy as np

from cyclofem.fem.contact.gathered_block import GatheredBlock


def test_the_block_follows_its_patterns_and_never_writes_to_the_flexibility():
    flexibility = np.random.default_rng(1).random((20, 20))
    flexibility += flexibility.T
    original = flexibility.copy()
    block = GatheredBlock(flexibility)
    for patterns in ([0, 1, 2, 3], [0, 1, 2, 7], [0, 9, 2, 7], [0, 1, 2, 3], [5, 5, 1], [0, 1, 2], [0, 1, 4]):
        block.update(np.array(patterns))
        columns = [2 * pattern + axis for pattern in patterns for axis in (0, 1)]
        assert np.array_equal(block.matrix, original[np.ix_(columns, columns)])
    assert np.array_equal(flexibility, original)
