"""What all worker processes share."""

import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeVar

from cyclofem.parsing.arguments import check_whole

Job = TypeVar("Job")
Done = TypeVar("Done")

_serving = False  # a worker starts no workers of its own


class Lost:
    """In place of a result: the worker died over the item."""


def become_worker() -> None:
    """From now on this process starts no others."""
    global _serving
    _serving = True


def may_have_children() -> bool:
    """A daemon may not, and the workers of multiprocessing.Pool are daemons."""
    from multiprocessing import current_process

    return not current_process().daemon


def process_count(jobs: int | None) -> int:
    """The number asked for, or else that of the cores that this process may use."""
    if jobs is not None:
        jobs = check_whole("jobs", jobs, 1, 1024)
    if not may_have_children():
        return 1
    if jobs is None:
        from loky.backend.context import cpu_count

        return 1 if _serving else int(cpu_count())
    return jobs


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
