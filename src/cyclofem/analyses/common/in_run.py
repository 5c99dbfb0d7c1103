"""What `run` and an analysis that takes part in it know of each other.

Such an analysis has a module `in_run.py` with two functions. `plan(case)` is called before any work is spent. It gives
None if the case does not ask for the analysis, and else the function that computes the result from a `SolvedDrive`.
That result has `warnings`, and `chapter(result)` gives its part of the report.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from types import ModuleType
from typing import Any

from cyclofem.analyses.sweep.compute import Sweep
from cyclofem.case.schema import Case
from cyclofem.errors import InputError
from cyclofem.models.registry import Model, checked_assembly, solve_assembly
from cyclofem.models.result import Solution


@dataclass(frozen=True, eq=False)
class SolvedDrive:
    """What `run` has solved before it calls the analyses.

    Attributes:
        reference: The reference model.
        solution: Its solution at the angle of the run.
        angle_given: Whether the user named that angle.
        sweeps: The cycle of each quick plane model.
        cycle: The elastic one among them.
        solid: The solid model and its cycle, if the run has solved them.
    """

    case: Case
    quality: str
    reference: Model
    solution: Solution
    angle_given: bool
    sweeps: tuple[Sweep, ...]
    cycle: Sweep
    solid: tuple[Model, Sweep] | None = None

    @cached_property
    def worst(self) -> Solution:
        """The reference model's solution at the angle of the cycle's largest pin pressure."""
        if self.solution.angle == self.cycle.worst_angle:
            return self.solution
        return solve_assembly(self.reference, checked_assembly(self.case, self.cycle.worst_angle))


Plan = Callable[[SolvedDrive], Any] | None


class LeftOutError(InputError):
    """From `plan`: the case lacks what the analysis needs. `run` goes on without it, and warns."""


@contextmanager
def or_left_out(title: str) -> Iterator[None]:
    """Bad input in this block leaves the analysis out, and does not stop the run."""
    try:
        yield
    except InputError as error:
        raise LeftOutError(f"{title} is left out of this run because of this problem: {error}") from None


def hooks(analysis: str) -> ModuleType:
    """The module `in_run` of an analysis."""
    return import_module(f"cyclofem.analyses.{analysis}.in_run")
