"""The cycle by the quick models, then all four side by side at the worst angle."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from cyclofem.analyses.sweep.compute import Sweep, sweep_cycle
from cyclofem.case.schema import Case
from cyclofem.errors import ConvergenceError, PluginError, distinct
from cyclofem.models.names import MODELS
from cyclofem.models.registry import ModelChoice, check_model_name, checked_assembly, make_model, solve_assembly
from cyclofem.models.result import Solution

if TYPE_CHECKING:
    from cyclofem.analyses.face.compute import FaceLoad
    from cyclofem.analyses.life.compute import PittingLife
    from cyclofem.analyses.rate.compute import StressRating
    from cyclofem.analyses.reliability.compute import Reliability
    from cyclofem.analyses.size.compute import SizedDrive

AGREEMENT = 0.025
"""How far `reduced` may lie from `resolved` before its cycle is in doubt."""


@dataclass(frozen=True)
class Discrepancy:
    """A solution against a reference, as fractions of the reference's values.

    `pin_forces` is the largest difference at any pin over the largest pin force; the others have a sign.
    """

    pin_forces: float
    max_pin_force: float
    max_pin_pressure: float
    ring_rotation: float

    @property
    def worst(self) -> float:
        """The largest of them all."""
        return max(self.pin_forces, abs(self.max_pin_pressure), abs(self.ring_rotation))


def deviation(solution: Solution, reference: Solution) -> Discrepancy:
    """How far a solution lies from the reference."""
    difference = np.abs(solution.table("pins", "force") - reference.table("pins", "force")).max()
    return Discrepancy(
        float(difference) / reference.max_pin_force,
        solution.max_pin_force / reference.max_pin_force - 1,
        solution.max_pin_pressure / reference.max_pin_pressure - 1,
        solution.ring_rotation / reference.ring_rotation - 1,
    )


@dataclass(frozen=True, eq=False)
class Comparison:
    """By model: `solutions` at `angle` in degrees, and `sweeps` over the cycle for all but `resolved`.

    The main job adds each method that the case has a table for; a warning says why one is missing.
    """

    case: Case
    quality: str
    angle: float
    solutions: dict[str, Solution]
    sweeps: dict[str, Sweep]
    face: "FaceLoad | None" = None
    rating: "StressRating | None" = None
    life: "PittingLife | None" = None
    reliability: "Reliability | None" = None
    sizing: "SizedDrive | None" = None
    skipped: tuple[str, ...] = ()

    @property
    def resolved(self) -> Solution:
        """The answer."""
        return self.solutions["resolved"]

    @property
    def cycle(self) -> Sweep:
        """The elastic cycle."""
        return self.sweeps["reduced"]

    @property
    def deviations(self) -> dict[str, Discrepancy]:
        """The other models against `resolved`."""
        others = (each for each in self.solutions.values() if each is not self.resolved)
        return {each.model: deviation(each, self.resolved) for each in others}

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of all models, and one more if the two elastic models disagree."""
        groups = [each.warnings for each in self.solutions.values()]
        groups += [each.warnings for each in self.sweeps.values()]
        methods = self.face, self.rating, self.life, self.reliability, self.sizing
        groups += [self.skipped, *(each.warnings for each in methods if each)]
        if (worst := self.deviations["reduced"].worst) > AGREEMENT:
            doubt = f"reduced differs from resolved by {worst:.1%}; trust resolved, and sweep with it if need be"
            groups.append((doubt,))
        return distinct(groups)


def compare_models(
    case: Case, angle: float | str | None, quality: str, steps: int | None, further: Sequence[ModelChoice] = ()
) -> Comparison:
    """Compare at the given crank angle in degrees, or else at that of the largest pin pressure."""
    models = {name: make_model(name, quality) for name in MODELS}
    for choice in further:
        check_model_name(choice)
    given = None if angle is None else checked_assembly(case, angle)
    quick = [name for name in MODELS if name != "resolved"]
    sweeps = {name: sweep_cycle(case, models[name], steps, torsion=name == "reduced") for name in quick}
    assembly = given or checked_assembly(case, sweeps["reduced"].worst_angle)
    solutions = {name: solve_assembly(model, assembly) for name, model in models.items()}
    skipped = []
    for choice in further:
        try:
            model = make_model(choice, quality)
            if model.name not in solutions:
                solution, sweeps[model.name] = solve_assembly(model, assembly), sweep_cycle(case, model, steps, False)
                solutions[model.name] = solution
        except (PluginError, ConvergenceError) as error:
            skipped.append(f"a model is left out, as {error}")
    return Comparison(case, quality, assembly.angle, solutions, sweeps, skipped=tuple(skipped))
