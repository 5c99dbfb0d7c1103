"""The limit of one thread on BLAS and OpenMP."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from functools import cache, partial
from typing import Any

from threadpoolctl import ThreadpoolController

from cyclofem.process_state import shared

_WORTH_THREADS = 1200  # rows of a dense matrix


def threads_for(rows: int = 0) -> AbstractContextManager[None]:
    """One thread for many small matrices, and the caller's threads if the work is on a matrix with many rows.

    On small matrices, a second thread makes the work slower by a quarter, and on a busy machine by ten times.
    """
    return one_blas_thread(_own_pools()) if rows < _WORTH_THREADS else nullcontext()


@cache
def _own_pools() -> ThreadpoolController:
    import scipy.linalg.blas  # noqa: F401  It brings a BLAS of its own, beside that of numpy.

    return ThreadpoolController().select(user_api="blas")


@contextmanager
def one_blas_thread(controller: ThreadpoolController | None = None) -> Iterator[None]:
    """Like threadpool_limits(1), but blocks may overlap in threads. A given controller saves the search for them."""
    pools = ThreadpoolController() if controller is None else controller
    with ExitStack() as limits:
        for library in pools.lib_controllers:
            limit = partial(_limited, pools, library)
            # The OpenBLAS of the wheels has one setting for all threads. Others may have one for each.
            for_all = library.internal_api == "openblas" and library.threading_layer != "openmp"
            limits.enter_context(shared(library.filepath, limit) if for_all else limit())
        yield


@contextmanager
def _limited(pools: ThreadpoolController, library: Any) -> Iterator[None]:
    before = library.get_num_threads()
    if before in (1, None):  # this may be another thread's limit, which must not come back after that has ended
        yield
        return
    _set(pools, library, 1)
    try:
        yield
    finally:
        _set(pools, library, before)


def _set(pools: ThreadpoolController, library: Any, threads: int) -> None:
    # From 3.8 on, threadpoolctl ignores all other threads until the one that set the number leaves a `limit` block.
    with pools.select(filepath=[]).limit():
        library.set_num_threads(threads)
