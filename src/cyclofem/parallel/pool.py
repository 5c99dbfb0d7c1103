"""What all worker processes share, and independent jobs on a pool of them."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, as_completed
from contextlib import contextmanager
from typing import Any, TypeVar

from cyclofem.errors import CyclofemError
from cyclofem.parsing.arguments import check_whole

Job = TypeVar("Job")
Done = TypeVar("Done")

_serving = False  # a worker starts no workers of its own
DIED = "a worker process died, perhaps out of memory; take fewer with --jobs, or LOKY_MAX_CPU_COUNT"


class Lost:
    """In place of a result: the worker died over the item."""


def become_worker() -> None:
    """From now on this process starts no others."""
    global _serving
    _serving = True


def process_count(jobs: int | None) -> int:
    """The number asked for, or else that of the cores that this process may use."""
    if jobs is not None:
        return check_whole("jobs", jobs, 1, 1024)
    from loky import cpu_count

    return 1 if _serving else int(cpu_count())


def side_by_side(work: Callable[[Job], Done], items: Sequence[Job], jobs: int | None = None) -> Iterator[Done]:
    """The results as they are finished. One job, or one item, runs in this process.

    loky starts fresh processes, as gmsh does not survive a fork, and unlike multiprocessing it does not run the
    user's script again in each.
    """
    count = min(process_count(jobs), len(items))
    if count <= 1:
        yield from map(work, items)
        return
    pool = new_pool(count)
    try:
        for future in as_completed(pool.submit(work, item) for item in items):
            yield future.result()
    except BrokenExecutor:
        raise CyclofemError(DIED) from None
    finally:
        pool.shutdown(kill_workers=True)


def new_pool(count: int) -> Any:
    """So many fresh processes, each with one thread."""
    from loky import ProcessPoolExecutor

    one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    # Where psutil is installed, loky takes our few cached factorings for a leak, restarts the worker and warns.
    env = {**one_thread, "LOKY_MAX_MEMORY_LEAK_SIZE": "1e13"}
    return ProcessPoolExecutor(count, initializer=serve, initargs=(os.getpid(),), env=env)


@contextmanager
def interrupts_held() -> Iterator[None]:
    """A process that starts in here inherits the mask, so Ctrl-C during its imports prints no traceback."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def serve(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end when it does."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    become_worker()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":  # elsewhere an orphan keeps its parent's number
        threading.Thread(target=watch, daemon=True).start()
