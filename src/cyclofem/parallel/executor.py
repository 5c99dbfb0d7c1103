"""Jobs on this machine's cores or on a Dask cluster, such that a lost worker loses nothing."""

import logging
import pickle
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self

from threadpoolctl import ThreadpoolController

from cyclofem.errors import CyclofemError, InputError
from cyclofem.parallel.dask import Cluster
from cyclofem.parallel.fingerprint import own_build, packed, source_digest
from cyclofem.parallel.pool import Done, Job, Lost, become_worker, process_count
from cyclofem.parallel.processes import Processes

log = logging.getLogger(__name__)

KILLED = "its worker process died each time, also with no other running; it may crash the model or exhaust the memory"

# A Dask worker may have several threads, but gmsh and the limit on BLAS threads belong to the whole process.
_one_at_a_time = threading.Lock()


class Executor:
    """The workers of one run. `sources` are the digests of the packages that they must have as we do."""

    def __init__(self, jobs: int | None, scheduler: str | None, sources: Mapping[str, str]) -> None:
        self.processes, self.remote, self._sources = process_count(jobs), scheduler is not None, tuple(sources.items())
        self._pool = Processes(self.processes) if scheduler is None else Cluster(scheduler, jobs)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.close()

    def map(self, work: Callable[[Job], Done], items: Iterable[Job]) -> Iterator[tuple[Job, Done | Lost]]:
        """Each item with its result, as they are finished; `Lost` only for one that kills a worker every time.

        An item whose worker died is tried again at the end, and alone: the cause may have been its neighbour, or the
        memory that both took.
        """
        if (content := packed(work)) is None:
            raise InputError("model: this object cannot be pickled, and so not sent to a worker; pass its class")
        parcel = _Parcel(own_build(), self._sources, content)
        for attempt in range(1 + self._pool.retries):
            lost = []
            for item, result in self._pool.run(parcel, iter(items), alone=attempt > 0):
                if isinstance(result, Lost) and attempt < self._pool.retries:
                    log.info("a worker died; its work will be done again")
                    lost.append(item)
                else:
                    yield item, result
            items = lost


@dataclass(frozen=True)
class _Parcel:
    """Work that a worker unpacks once, so that what it prepares serves all its items."""

    build: str
    sources: tuple[tuple[str, str], ...]
    content: bytes

    def __call__(self, item: Any) -> Any:
        with _one_at_a_time:
            work, threads = _unpack(self)
            # Threads would change the order of sums, and with it the last digits.
            with threads.limit(limits=1):
                return work(item)


@lru_cache(maxsize=2)
def _unpack(parcel: _Parcel) -> tuple[Callable[[Any], Any], ThreadpoolController]:
    import scipy.linalg  # noqa: F401 (it has its own BLAS, which the controller finds only once it is loaded)

    become_worker()
    if own_build() != parcel.build:
        raise CyclofemError(f"a worker has cyclofem {own_build()}, and this run began with {parcel.build}")
    for package, wanted in parcel.sources:
        if (found := source_digest(package)) != wanted:
            state = "has other code in" if found else "lacks"
            raise CyclofemError(f"a worker {state} the model's package {package}; install the same on all machines")
    try:
        return pickle.loads(parcel.content), ThreadpoolController()
    except Exception as error:
        raise CyclofemError(f"a worker cannot load the model: {type(error).__name__}: {error}") from None
