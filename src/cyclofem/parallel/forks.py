"""Short jobs on forked copies of this process."""

import logging
import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from typing import Any

from cyclofem.errors import CyclofemError
from cyclofem.parallel.pool import DIED, Done, Job, interrupts_held, process_count, serve

_inheritance: list[Callable[[Any], Any]] = []  # in a forked copy, its work
_MOST_COPIES = 8


def can_fork() -> bool:
    """Whether a copy of this process is safe: system libraries elsewhere, and other threads' locks, do not survive."""
    return sys.platform == "linux" and threading.active_count() == 1


def forked(work: Callable[[Job], Done], items: Sequence[Job], jobs: int | None = None) -> Iterator[Done]:
    """The results in order, from copies of this process where it `can_fork`, and else from itself.

    A copy starts in milliseconds, with all that has been factored. It must not mesh, and what it changes is lost.
    """
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    count = min(len(items) // 2, _MOST_COPIES) if can_fork() and not multiprocessing.current_process().daemon else 1
    if count <= 1 or (count := min(count, process_count(jobs))) == 1:
        yield from map(work, items)
        return
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("fork"), _inherit, (work, os.getpid()))
    try:
        with interrupts_held(), warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            results = pool.map(_inherited_work, items)  # Python takes the idle threads of BLAS for a risk
        yield from results
    except BrokenExecutor:
        raise CyclofemError(DIED) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _inherit(work: Callable[[Any], Any], parent: int) -> None:
    _inheritance.append(work)
    logging.disable()  # progress is the parent's to show
    serve(parent)


def _inherited_work(item: Any) -> Any:
    return _inheritance[0](item)
