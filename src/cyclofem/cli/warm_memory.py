"""Memory that a second core takes from the system, while the first one loads libraries and meshes.

The first write to each page stops a program for a moment, above all in a virtual machine. These stops take a tenth of
a single solution. glibc gives freed blocks to the next arrays, and their pages then cause no stop.
"""

import _thread
import os
import sys
from argparse import Namespace
from typing import Any

# glibc takes blocks of this size from its heap, once `__main__` has freed a larger one. numpy gives them huge pages.
_BLOCK = 20_000_000  # bytes
_BLOCKS = {"resolved": 8, "reduced": 4}  # a little less than a small drive needs at normal quality
_heap_end: list[object] = []


def warm_memory(arguments: Namespace) -> None:
    """Begin in the background, if this process is the command's own and the model has a mesh."""
    if sys.platform == "linux" and arguments.own_process and arguments.model in _BLOCKS:
        if len(os.sched_getaffinity(0)) < 2 or arguments.quality == "draft":
            return
        import numpy as np

        blocks = [np.empty(_BLOCK, np.uint8) for _ in range(_BLOCKS[arguments.model] + 1)]
        _heap_end.append(blocks.pop())  # or glibc would give the freed blocks back to the system
        # A thread of the module `threading` would keep a sweep from forking. This one holds no lock.
        _thread.start_new_thread(_write_and_free, (blocks,))


def _write_and_free(blocks: list[Any]) -> None:
    while blocks:
        blocks.pop(0).fill(0)
