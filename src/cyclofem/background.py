"""Work that a second thread does meanwhile. It pays for long calls into C, which release Python's lock."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from typing import TypeVar

_Done = TypeVar("_Done")


@contextmanager
def in_background(jobs: Sequence[Callable[[], _Done]]) -> Iterator[list[Future[_Done]]]:
    """The results of the jobs, which one thread does in turn. That thread ends with the block.

    A ThreadPoolExecutor would refuse the work of a caller's thread that outlives the main one.
    """
    results: list[Future[_Done]] = [Future() for _ in jobs]

    def work() -> None:
        for job, result in zip(jobs, results, strict=True):
            if result.set_running_or_notify_cancel():
                try:
                    result.set_result(job())
                except BaseException as error:  # the caller gets it with the result
                    result.set_exception(error)

    thread = threading.Thread(target=work, name="cyclofem")
    thread.start()
    try:
        yield results
    finally:
        for result in results:
            result.cancel()
        thread.join()
