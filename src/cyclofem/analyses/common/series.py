"""Many solutions in a row, with progress in the log."""

import copy
import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from threadpoolctl import threadpool_limits

from cyclofem.case.schema import Case
from cyclofem.errors import ConvergenceError
from cyclofem.models.registry import Model, built_in, checked_assembly, solve_assembly
from cyclofem.models.result import Solution
from cyclofem.parallel.forks import forked
from cyclofem.parallel.pool import process_count, side_by_side

log = logging.getLogger(__name__)


_MOST_PROCESSES = 4  # each resolved solution may hold a gigabyte or two
_RUN = 30  # jobs of a quick model that follow each other; their last digits depend on it

_Job = tuple[int, tuple[Case, float]]


def solve_each(model: Model, jobs: Sequence[tuple[Case, float]], title: str) -> Iterator[tuple[int, Solution]]:
    """Each job's number and solution, as they are finished. Our models take all cores; a user's takes one."""
    log.info("%s: %s", model.name, title)
    numbered, solve = [*enumerate(jobs)], partial(_solve, model, title)
    solved: Iterable[tuple[int, Solution]] = map(solve, numbered)
    if built_in(model) and model.name == "resolved":
        solved = side_by_side(solve, numbered, min(process_count(None), _MOST_PROCESSES) if len(jobs) > 3 else 1)
    elif built_in(model) and not getattr(model, "fields", False):
        solved = _in_runs(model, title, numbered)
    # The matrices are too small to gain by threads, and on a busy machine the threads wait on each other.
    with threadpool_limits(1):
        for done, found in enumerate(solved, 1):
            yield found
            log.debug("%s: %s", model.name, title, extra={"progress": (done, len(jobs))})


def _in_runs(model: Model, title: str, jobs: list[_Job]) -> Iterator[tuple[int, Solution]]:
    """Every run starts from the model as the first job left it, so the number of cores changes no digit."""

    def run(start: int) -> list[tuple[int, Solution]]:
        own = copy.copy(model)
        return [_solve(own, title, job) for job in jobs[start : start + _RUN]]

    yield from (_solve(model, title, job) for job in jobs[:1])  # this one meshes, and the rest share its drive's shape
    for found in forked(run, range(1, len(jobs), _RUN)):
        yield from found


def _solve(model: Model, title: str, job: _Job) -> tuple[int, Solution]:
    number, (case, angle) = job
    try:
        return number, solve_assembly(model, checked_assembly(case, angle))
    except ConvergenceError as error:
        raise ConvergenceError(f"{title}, at {angle:g}° and {case.load.torque:g} N·m: {error}") from None


def solve_series(model: Model, jobs: Sequence[tuple[Case, float]], title: str) -> tuple[Solution, ...]:
    """Solve each case at its angle in degrees. Stress fields are dropped, as they would fill the memory."""
    found = {
        number: replace(solution, satellites=tuple(replace(each, field=None) for each in solution.satellites))
        for number, solution in solve_each(model, jobs, title)
    }
    return tuple(found[number] for number in range(len(jobs)))
