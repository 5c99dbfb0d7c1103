"""Fresh worker processes on this machine. The death of one does not disturb the others."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from typing import Any

from cyclofem.errors import CyclofemError
from cyclofem.parallel.workers import Done, Job, Lost, interrupts_held, serve
from cyclofem.process_state import c_variable, shared

_FAILED_STARTS = 3
# Without it a new Python looks in the current folder first, where a user's random.py would replace the real one.
_SAFE_PATH = "PYTHONSAFEPATH"


def _fresh_process() -> Any:
    """A pool of one new process with one thread.

    Unlike multiprocessing, loky does not run the user's script again in it.
    """
    from loky import ProcessPoolExecutor

    one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    # Where psutil is installed, loky takes our few cached factorings for a leak, restarts the worker and warns.
    env = {**one_thread, "LOKY_MAX_MEMORY_LEAK_SIZE": "1e13", _SAFE_PATH: "1"}
    return ProcessPoolExecutor(1, initializer=serve, initargs=(os.getpid(),), env=env)


def _start_trackers() -> None:
    """Start the processes that clean up after the workers. Each lifts the mask of signals, so they go first."""
    from multiprocessing import resource_tracker

    from loky.backend import resource_tracker as loky_tracker

    with shared(_SAFE_PATH, lambda: c_variable(_SAFE_PATH, "1")), interrupts_held():
        loky_tracker.ensure_running()
        if os.name == "posix":
            resource_tracker.ensure_running()


class _Lane:
    """A pool of one process. In a larger pool one death breaks all, and nobody knows which item caused it."""

    def __init__(self) -> None:
        _start_trackers()
        self.pool = _fresh_process()
        with interrupts_held():
            self.started: Future[int] = self.pool.submit(os.getpid)

    def submit(self, work: Callable[[Any], Any], item: Any) -> Future[Any]:
        try:
            return self.pool.submit(work, item)
        except BrokenExecutor as error:  # it died while it was idle
            failed: Future[Any] = Future()
            failed.set_exception(error)
            return failed


class OwnProcess:
    """In place of workers, where this process may start none. A crash ends it."""

    retries = 0

    def run(self, work: Callable[[Job], Done], items: Iterator[Job], alone: bool) -> Iterator[tuple[Job, Done | Lost]]:
        """Each item with its result, in turn."""
        return ((item, work(item)) for item in items)

    def close(self) -> None:
        """There is nothing to end."""


class Processes:
    """Workers on this machine. They start as they are needed, and one that dies is replaced."""

    retries = 2

    def __init__(self, count: int) -> None:
        self._count = count
        self._failed_starts = 0
        self._idle: list[_Lane] = []
        self._busy: dict[Future[Any], tuple[_Lane, Any]] = {}

    def run(self, work: Callable[[Job], Done], items: Iterator[Job], alone: bool) -> Iterator[tuple[Job, Done | Lost]]:
        """Each item with its result, as they are finished."""

        def fill() -> None:
            while len(self._busy) < (1 if alone else self._count) and (item := next(items, None)) is not None:
                lane = self._idle.pop() if self._idle else _Lane()
                self._busy[lane.submit(work, item)] = lane, item

        fill()
        while self._busy:
            # Windows delivers Ctrl-C only between two waits.
            for future in wait(self._busy, 1, FIRST_COMPLETED).done:
                lane, item = self._busy.pop(future)
                if isinstance(future.exception(), BrokenExecutor):
                    self._bury(lane)
                    yield item, Lost()
                    fill()
                else:
                    self._idle.append(lane)
                    result = future.result()
                    self._failed_starts = 0
                    fill()  # the worker need not wait while its result is stored
                    yield item, result

    def _bury(self, lane: _Lane) -> None:
        lane.pool.shutdown(kill_workers=True)
        self._failed_starts = self._failed_starts + 1 if lane.started.exception() else 0
        if self._failed_starts >= self._count + _FAILED_STARTS:
            raise CyclofemError(
                "the worker processes die as they start. If they have printed no error of their own, there may be too "
                "little memory. Try fewer processes with --jobs"
            )

    def close(self) -> None:
        """End all workers, busy or not."""
        for lane in [*self._idle, *(lane for lane, _ in self._busy.values())]:
            lane.pool.shutdown(kill_workers=True)
