"""The one way to do work in parallel: on this machine's cores, or on a Dask cluster."""

import logging
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from enum import Enum, auto
from typing import NoReturn, Protocol, Self

from cyclofem.build_identity import own_build
from cyclofem.errors import CyclofemError, InputError
from cyclofem.parallel.fingerprint import packed
from cyclofem.parallel.forks import can_fork, forked
from cyclofem.parallel.parcel import Parcel
from cyclofem.parallel.processes import OwnProcess, Processes
from cyclofem.parallel.workers import Done, Job, Lost, may_have_children, process_count

log = logging.getLogger(__name__)

KILLED = (
    "its worker process died on every attempt, even when no other worker was running. The model may crash on this "
    "input, or there may be too little memory"
)

_START_COST = 4.0  # seconds, with a margin, until a fresh process has loaded its code and factored the satellite


class Work(Enum):
    """What the caller knows of its items. On this machine, the executor chooses the workers from that."""

    FORKABLE = auto()
    """Short items that neither mesh nor keep a state. They go to forked copies, and else count as UNKNOWN."""
    UNKNOWN = auto()
    """The first item is timed. The others go to fresh processes if that saves more time than their start takes."""
    LONG = auto()
    """Items that are worth the start of fresh processes."""
    ISOLATED = auto()
    """Items that may crash their process. They go to fresh processes, even with one core, if this one may start any."""


class _Workers(Protocol):
    """Fresh processes, this one, or a cluster. An item whose worker has died is tried `retries` more times."""

    retries: int

    def run(
        self, work: Callable[[Job], Done], items: Iterator[Job], alone: bool
    ) -> Iterator[tuple[Job, Done | Lost]]: ...

    def close(self) -> None: ...


def _raise_killed(_: object) -> NoReturn:
    raise CyclofemError(f"a part of the work is not done: {KILLED}")


class Executor:
    """The workers of one run, as a context manager. A worker that dies loses no work.

    Args:
        jobs: The most items that are worked on at a time. By default there is one for each core.
        scheduler: The address of a Dask scheduler, whose cluster then takes all items.
        sources: The digests of the packages that the workers must have as this process has them.
    """

    def __init__(
        self, jobs: int | None = None, scheduler: str | None = None, sources: Mapping[str, str] | None = None
    ) -> None:
        self._count = process_count(jobs)
        self._remote = scheduler is not None
        self._sources = tuple((sources or {}).items())
        self._forgone = 0.0  # the seconds that fresh processes would have saved so far
        self._workers: _Workers = Processes(self._count) if may_have_children() else OwnProcess()
        if scheduler is not None:
            from cyclofem.parallel.dask import Cluster

            self._workers = Cluster(scheduler, jobs)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._workers.close()

    def map(
        self, work: Callable[[Job], Done], items: Sequence[Job], kind: Work, lost: Callable[[Job], Done] = _raise_killed
    ) -> Iterator[tuple[Job, Done]]:
        """Each item with its result, as they are finished.

        `lost` gives the result of an item that kills its worker every time. By default that raises CyclofemError.
        """
        if self._remote or kind is Work.ISOLATED:
            yield from self._on_workers(work, items, lost)
            return
        count = min(self._count, len(items))
        if count > 1 and kind is Work.FORKABLE and can_fork():
            finished = 0
            for finished, result in enumerate(forked(work, items, count), 1):
                yield items[finished - 1], result
            if finished < len(items):
                log.info("a worker died; its work will be done again")
                yield from self._on_workers(work, items[finished:], lost)
            return
        if count > 1 and kind is not Work.LONG and self._forgone <= _START_COST:
            began = time.perf_counter()
            first = work(items[0])
            self._forgone += (time.perf_counter() - began) * (len(items) - 1) * (1 - 1 / count)
            yield items[0], first
            items = items[1:]
        if count > 1 and (kind is Work.LONG or self._forgone > _START_COST) and packed(work):
            yield from self._on_workers(work, items, lost)
        else:
            yield from ((item, work(item)) for item in items)

    def _on_workers(
        self, work: Callable[[Job], Done], items: Iterable[Job], lost: Callable[[Job], Done]
    ) -> Iterator[tuple[Job, Done]]:
        """An item whose worker died is tried again at the end, and alone.

        The cause may have been its neighbour, or the memory that both took.
        """
        if (content := packed(work)) is None:
            raise InputError(
                "model: this object cannot be pickled, so it cannot be sent to a worker process. Pass its class instead"
            )
        parcel = Parcel(own_build(), self._sources, content)
        for attempt in range(1 + self._workers.retries):
            again = []
            for item, result in self._workers.run(parcel, iter(items), alone=attempt > 0):
                if not isinstance(result, Lost):
                    yield item, result
                elif attempt < self._workers.retries:
                    log.info("a worker died; its work will be done again")
                    again.append(item)
                else:
                    yield item, lost(item)
            items = again
