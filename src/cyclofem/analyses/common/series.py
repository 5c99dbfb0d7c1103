"""Many solutions in a row, with progress in the log."""

import logging
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial

from cyclofem.blas_threads import one_blas_thread
from cyclofem.case.schema import Case
from cyclofem.errors import ConvergenceError
from cyclofem.models.capabilities import capabilities_of, is_solid
from cyclofem.models.continuation import continued
from cyclofem.models.registry import Model, checked_assembly, solve_assembly
from cyclofem.models.result import Solution
from cyclofem.parallel.executor import Executor, Work
from cyclofem.parallel.workers import process_count

log = logging.getLogger(__name__)


_MOST_PROCESSES = 4  # each solution of a slow model may hold a gigabyte or two
_MOST_FORKS = 8
# The shortest and the longest run of jobs that start from each other. The last digits of a solution depend on them.
_RUN = 10, 60
_SOLID_RUN = 4, 4  # these do not start from each other, and short runs keep the progress moving

Job = tuple[Case, float] | tuple[Case, float, float]
"""A case and a crank angle in degrees. The position of the rollers' cages may follow, as `assemble` takes it."""

_Job = tuple[int, Job]


def solve_each(model: Model, jobs: Sequence[Job], title: str) -> Generator[tuple[int, Solution], None, None]:
    """Each job's number and solution, as they are finished. A model that declares no capabilities takes one core.

    Close it after use: the traceback of an error would keep it alive, and BLAS on one thread.
    """
    log.info("%s: %s", model.name, title)
    capabilities = capabilities_of(model)
    numbered = list(enumerate(jobs))
    if capabilities.stand_in:
        solved = _one_by_one(model, title, numbered)
    elif capabilities.forks:
        solved = _in_runs(model, title, numbered)
    else:
        solved = map(partial(_solve, continued(model), title), numbered)
    # The matrices are too small to gain by threads, and on a busy machine the threads wait on each other.
    with one_blas_thread():
        for done, found in enumerate(solved, 1):
            yield found
            log.debug("%s: %s", model.name, title, extra={"progress": (done, len(jobs))})


def _one_by_one(model: Model, title: str, jobs: list[_Job]) -> Iterator[tuple[int, Solution]]:
    with Executor(min(process_count(None), _MOST_PROCESSES) if len(jobs) > 3 else 1) as executor:
        yield from (found for _, found in executor.map(partial(_solve, model, title), jobs, Work.LONG))


def _in_runs(model: Model, title: str, jobs: list[_Job]) -> Iterator[tuple[int, Solution]]:
    """The runs depend only on the number of jobs and share no start, so the number of cores changes no digit."""
    lengths, most = (_SOLID_RUN, _MOST_PROCESSES) if is_solid(model) else (_RUN, _MOST_FORKS)

    def run(span: range) -> list[tuple[int, Solution]]:
        own = continued(model)
        return [_solve(own, title, jobs[number]) for number in span]

    yield from (_solve(model, title, job) for job in jobs[:1])  # this one meshes, and the rest share its drive's shape
    runs = _shrinking_runs(range(1, len(jobs)), *lengths)
    worthwhile = max(len(runs) // 2, 1)  # a worker pays from two runs on
    with Executor(min(process_count(None), worthwhile, most)) as executor:
        for _, found in executor.map(run, runs, Work.FORKABLE):
            yield from found


def _shrinking_runs(numbers: range, shortest: int, longest: int) -> list[range]:
    """Long runs come first, as they have few cold starts. Short runs at the end let the workers finish together."""
    runs = []
    while numbers:
        length = min(max(len(numbers) // 5, shortest), longest)
        runs.append(numbers[:length])
        numbers = numbers[length:]
    return runs


def _solve(model: Model, title: str, job: _Job) -> tuple[int, Solution]:
    number, (case, angle, *cage) = job
    try:
        return number, solve_assembly(model, checked_assembly(case, angle, *cage))
    except ConvergenceError as error:
        raise ConvergenceError(f"{title}, at {angle:g}° and {case.load.torque:g} N·m: {error}") from None


def solve_series(model: Model, jobs: Sequence[Job], title: str) -> tuple[Solution, ...]:
    """Solve each case at its angle in degrees. Stress fields are dropped, as they would fill the memory."""
    with closing(solve_each(model, jobs, title)) as solutions:
        found = {number: _without_fields(solution) for number, solution in solutions}
    return tuple(found[number] for number in range(len(jobs)))


def _without_fields(solution: Solution) -> Solution:
    if not (solution.housing or any(each.field or each.solid_field for each in solution.satellites)):
        return solution
    satellites = tuple(replace(each, field=None, solid_field=None) for each in solution.satellites)
    housing = solution.housing and replace(solution.housing, field=None)
    return replace(solution, satellites=satellites, housing=housing)
