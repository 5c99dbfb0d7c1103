"""Workers on a Dask cluster."""

import asyncio
import logging
import pickle
import queue
import re
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

from cyclofem.build_identity import own_build
from cyclofem.errors import CyclofemError, InputError
from cyclofem.parallel.workers import Done, Job, Lost

log = logging.getLogger(__name__)

_CONNECT_SECONDS = 3
_PATIENCE_SECONDS = 120  # with no worker at all
_AHEAD = 3  # items for each worker, so that none waits for the next
_NOISY = "distributed.batched", "distributed.client"
_ADDRESS = re.compile(r"(?:(tcp|tls)://)?([a-z0-9_][a-z0-9_.-]*|\[[0-9a-f:.]+\])(?::([0-9]{1,5}))?/?", re.IGNORECASE)


def scheduler_address(given: object) -> str:
    """The full address. Left to itself, Dask takes some others as a wish for a new cluster."""
    match = _ADDRESS.fullmatch(given.strip()) if isinstance(given, str) else None
    if match is None or match[2].isdigit() or not 0 < int(match[3] or 8786) < 65536:
        raise InputError(f"scheduler: must be an address such as tcp://10.0.0.5:8786, got {given!r}")
    return f"{(match[1] or 'tcp').lower()}://{match[2]}:{match[3] or 8786}"


def _guarded() -> Callable[..., tuple[str | None, Any]]:
    """What a worker runs: it names its build, and does the work only if that is the wanted one.

    A nested function travels as code, so it also runs where cyclofem is missing or older, and the scheduler needs none.
    """

    def guarded(wanted: str | None = None, job: bytes = b"") -> tuple[str | None, Any]:
        import pickle

        try:
            from cyclofem._version import __version__
            from cyclofem.errors import CyclofemError
        except ImportError:
            return None, None
        try:
            from cyclofem.build_identity import own_build
        except ImportError:
            return __version__, None
        if own_build() != wanted:
            return own_build(), None
        work, item = pickle.loads(job)
        try:
            return wanted, work(item)
        except CyclofemError as error:
            return wanted, error

    return guarded


def _knock(address: str) -> None:
    """Raise unless a scheduler answers. Dask's client waits for ever on a server that accepts it and says nothing."""
    from distributed import Security, rpc

    async def ask() -> None:
        async with rpc(address, connection_args=Security().get_connection_args("client")) as server:
            if "workers" not in (identity := await asyncio.wait_for(server.identity(), _CONNECT_SECONDS)):
                raise ValueError(f"it is a {identity['type']}")

    with ThreadPoolExecutor(1) as thread:  # in a notebook, this thread has an event loop already
        thread.submit(asyncio.run, ask()).result()


class Cluster:
    """A connection to a scheduler. At most `jobs` items are there at a time, if that is given."""

    retries = 1  # Dask itself has tried several workers before it gives an item up

    def __init__(self, scheduler: str, jobs: int | None) -> None:
        self._address = scheduler_address(scheduler)
        self._jobs = jobs
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                'scheduler: this option needs Dask. Install it with: pip install "cyclofem[dask]"'
            ) from None
        try:
            _knock(self._address)
            self._client = Client(
                self._address, timeout=_CONNECT_SECONDS, set_as_default=False, direct_to_workers=False, name="cyclofem"
            )
        except Exception as error:  # whatever else listens there may answer anything
            raise InputError(
                f"scheduler: no Dask scheduler answers at {self._address} ({str(error) or 'timed out'}). Check the "
                "address, which `dask scheduler` prints when it starts"
            ) from None
        self._workers = 0
        self._counted = 0.0
        self._manned = time.monotonic()
        for name in _NOISY:
            logging.getLogger(name).addFilter(self._untraced)
        try:
            with self._connected():
                # A worker that is lost just now is no reason to stop; each item checks its worker again.
                for worker, answer in self._client.run(_guarded(), on_error="ignore").items():
                    _check_build(answer[0], f"the worker {worker}")
                if max(self._client.nthreads().values(), default=1) > 1:
                    log.info(
                        "each worker solves one item at a time. To use all cores, start the workers with --nworkers N "
                        "--nthreads 1"
                    )
        except BaseException:
            self.close()
            raise

    def run(self, work: Callable[[Job], Done], items: Iterator[Job], alone: bool) -> Iterator[tuple[Job, Done | Lost]]:
        """Each item with its result, as they are finished."""
        guarded = _guarded()
        sent: dict[Any, Job] = {}
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._manned = time.monotonic()
        while True:
            with self._connected():
                room = self._room()
                while len(sent) < (1 if alone else room) and (item := next(items, None)) is not None:
                    job = pickle.dumps((work, item))
                    future = self._client.submit(guarded, own_build(), job, pure=False)
                    sent[future] = item
                    future.add_done_callback(finished.put)
                if not sent:
                    return
                try:
                    future = finished.get(timeout=1)
                except queue.Empty:
                    continue
                try:
                    result = _result(future)
                except TimeoutError:  # its worker died with the result, and Dask is solving it again
                    future.add_done_callback(finished.put)
                    continue
            yield sent.pop(future), result

    def _room(self) -> int:
        """How many items to have at the scheduler. Workers come and go, so they are counted every second."""
        now = time.monotonic()
        if now > self._counted + 1:
            self._workers = len(self._client.nthreads())
            self._counted = now
            if self._workers:
                self._manned = now
            elif now > self._manned + _PATIENCE_SECONDS:
                raise CyclofemError(
                    f"the scheduler at {self._address} has had no worker for {_PATIENCE_SECONDS:g} s. Start one with "
                    f"`dask worker {self._address}`, and run this again"
                )
            else:
                log.info("waiting for a worker to join %s", self._address)
        return self._jobs or _AHEAD * max(self._workers, 1)

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except CyclofemError:
            raise
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise CyclofemError(
                    f"the cluster at {self._address} failed: {type(error).__name__}: {error}"
                ) from error
            raise CyclofemError(
                f"the connection to the scheduler at {self._address} is lost. Run this again to continue"
            ) from None

    def close(self) -> None:
        """Leave the cluster, which drops what we have sent and goes on running."""
        with suppress(OSError):
            self._client.close(timeout=_CONNECT_SECONDS)
        for name in _NOISY:
            logging.getLogger(name).removeFilter(self._untraced)

    def _untraced(self, record: logging.LogRecord) -> bool:
        """Dask logs a lost connection with tracebacks, where we say it in a line."""
        return not record.exc_info


def _result(future: Any) -> Any:
    from distributed import KilledWorker

    try:
        build, result = future.result(timeout=1)
    except KilledWorker:
        return Lost()
    _check_build(build, "a worker")
    if isinstance(result, CyclofemError):
        raise result
    return result


def _check_build(build: str | None, worker: str) -> None:
    if build != own_build():
        found = f"cyclofem {build}" if build else "no cyclofem"
        raise InputError(
            f"scheduler: {worker} has {found}, but this machine has {own_build()}. Install the same version on all "
            "machines"
        )
