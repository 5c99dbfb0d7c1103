"""The main job: the quick models' cycles, all models at the worst angle, and each analysis that the case asks for."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from cyclofem.analyses import ANALYSES
from cyclofem.analyses.common.in_run import LeftOutError, SolvedDrive, hooks
from cyclofem.analyses.common.solid_model import asks_for_solid, own_solid
from cyclofem.analyses.compare.differences import Discrepancy, discrepancy
from cyclofem.analyses.run.solid import SolidResult, solve_solid
from cyclofem.analyses.sweep.compute import Sweep, sweep_cycle
from cyclofem.case.schema import Case
from cyclofem.errors import ConvergenceError, InputError, PluginError, distinct
from cyclofem.models.capabilities import capabilities_of, is_solid
from cyclofem.models.names import CYCLE_MODEL, PLANE_MODELS, REFERENCE_MODEL, SOLID_MODEL
from cyclofem.models.omissions import without_omissions
from cyclofem.models.plugins import built_in_names
from cyclofem.models.registry import Model, ModelChoice, check_model_name, checked_assembly, make_model, solve_assembly
from cyclofem.models.result import Solution
from cyclofem.result_base import Result

if TYPE_CHECKING:
    from cyclofem.analyses.face.compute import FaceLoad
    from cyclofem.analyses.life.compute import PittingLife
    from cyclofem.analyses.rate.compute import StressRating
    from cyclofem.analyses.reliability.compute import Reliability
    from cyclofem.analyses.size.compute import SizedDrive

AGREEMENT = 0.025
"""How far `reduced` may lie from `resolved` before its cycle is in doubt."""

# These analyses have a promised field in the result. Any other is kept in `further`, and needs no entry here.
_OWN_FIELDS = {"face": "face", "rate": "rating", "life": "life", "reliability": "reliability", "size": "sizing"}


@dataclass(frozen=True, eq=False)
class Comparison(Result):
    """By model: `solutions` at `angle` in degrees, and `sweeps` over the cycle for all but `resolved`.

    The main job adds each analysis that the case has a table for. A warning says why one is missing. `solid`
    is there if the case or the caller asks for that model, which is then also among the solutions and the sweeps.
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
    further: dict[str, Any] = field(default_factory=dict)
    solid: SolidResult | None = None

    @property
    def resolved(self) -> Solution:
        """The solution of the reference model, which is the answer in the plane."""
        return self.solutions[REFERENCE_MODEL]

    @property
    def cycle(self) -> Sweep:
        """The elastic cycle."""
        return self.sweeps[CYCLE_MODEL]

    @property
    def analyses(self) -> dict[str, Any]:
        """The result of each analysis that was run, by the name of its command."""
        found = self.further | {name: getattr(self, key) for name, key in _OWN_FIELDS.items()}
        return {each.name: found[each.name] for each in ANALYSES if found.get(each.name) is not None}

    @property
    def deviations(self) -> dict[str, Discrepancy]:
        """The other models against `resolved`."""
        others = (each for each in self.solutions.values() if each is not self.resolved)
        return {each.model: discrepancy(each, self.resolved) for each in others}

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of all models and analyses, and one more if the two elastic models disagree."""
        of_models = [each.warnings for each in self.solutions.values()]
        of_models += [each.warnings for each in self.sweeps.values()]
        # The answer includes the openings and all elastic parts, and the face has its own chapter.
        groups = [without_omissions(distinct(of_models), "openings", "elastic_bodies", "housing", "face")]
        groups += [self.skipped, *(each.warnings for each in self.analyses.values())]
        if (worst := self.deviations[CYCLE_MODEL].worst) > AGREEMENT:
            doubt = (
                f"the reduced model differs from resolved by {worst:.1%}. Trust resolved. To check the results over "
                "the cycle, run `cyclofem sweep --model resolved`"
            )
            groups.append((doubt,))
        return distinct(groups)


def main_job(
    case: Case, angle: float | str | None, quality: str, steps: int | None, further: Sequence[ModelChoice]
) -> Comparison:
    """An analysis whose table lacks what it needs is left out, with a warning."""
    plans = {}
    skipped = []
    for name in (each.name for each in ANALYSES if each.in_run):
        try:
            plans[name] = hooks(name).plan(case)
        except LeftOutError as error:
            skipped.append(str(error))
    result = _solve_models(case, angle, quality, steps, further)
    solid_model = _solid_model(case, further, quality)
    if solid_model and solid_model.name not in result.solutions:
        result = _with_solid(result, solid_model, steps, angle is not None)
    reference = make_model(REFERENCE_MODEL, quality)
    solid = (solid_model, result.solid.cycle) if solid_model and result.solid else None
    sweeps = tuple(each for each in result.sweeps.values() if not solid or each is not solid[1])
    drive = SolvedDrive(case, quality, reference, result.resolved, angle is not None, sweeps, result.cycle, solid)
    analyses = {name: compute(drive) for name, compute in plans.items() if compute}
    own = {key: analyses.pop(name, None) for name, key in _OWN_FIELDS.items()}
    return replace(result, **own, further=analyses, skipped=(*result.skipped, *skipped))


def _solid_model(case: Case, further: Sequence[ModelChoice], quality: str) -> Model | None:
    """The solid model, if it is among the further ones or if the case asks for it."""
    if given := next(filter(is_solid, further), None):
        return make_model(given, quality)
    named = SOLID_MODEL in further and SOLID_MODEL in built_in_names()
    return own_solid(quality) if named or asks_for_solid(case) else None


def _with_solid(result: Comparison, model: Model, steps: int | None, angle_given: bool) -> Comparison:
    """The plane models have taken the case, so whatever this one refuses costs only its own results."""
    case = result.case
    try:
        solution = solve_assembly(model, checked_assembly(case, result.angle))
        solid = solve_solid(case, model, result.quality, steps, result.angle if angle_given else None)
    except (InputError, ConvergenceError) as error:
        lost = (
            f"the {model.name} model is left out, so all results are those of the plane models. It failed with this "
            f"message: {error}"
        )
        return replace(result, skipped=(*result.skipped, lost))
    solutions = {**result.solutions, model.name: solution}
    return replace(result, solutions=solutions, sweeps={**result.sweeps, model.name: solid.cycle}, solid=solid)


def _solve_models(
    case: Case, angle: float | str | None, quality: str, steps: int | None, further: Sequence[ModelChoice]
) -> Comparison:
    """Solve at the given crank angle in degrees, or else at that of the largest pin pressure."""
    models = {name: make_model(name, quality) for name in PLANE_MODELS}
    for choice in further:
        check_model_name(choice)
    given = None if angle is None else checked_assembly(case, angle)
    quick = {name: model for name, model in models.items() if not capabilities_of(model).stand_in}
    cycle_model = models[CYCLE_MODEL]
    sweeps = {name: sweep_cycle(case, model, steps, torsion=model is cycle_model) for name, model in quick.items()}
    assembly = given or checked_assembly(case, sweeps[CYCLE_MODEL].worst_angle)
    solutions = {name: solve_assembly(model, assembly) for name, model in models.items()}
    skipped = []
    for choice in further:
        try:
            model = make_model(choice, quality)
            if model.name not in solutions and not is_solid(model):
                solution = solve_assembly(model, assembly)
                sweeps[model.name] = sweep_cycle(case, model, steps, torsion=False)
                solutions[model.name] = solution
        except (PluginError, ConvergenceError) as error:
            skipped.append(f"a model is left out, because it failed: {error}")
    return Comparison(case, quality, assembly.angle, solutions, sweeps, skipped=tuple(skipped))
