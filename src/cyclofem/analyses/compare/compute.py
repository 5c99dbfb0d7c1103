"""Models and outside results against a reference, and the causes of the gap between the textbook and FE."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from cyclofem.analyses.common.series import solve_series
from cyclofem.analyses.compare.added_parts import part_by_part
from cyclofem.analyses.compare.differences import PEAKS, Column, Norms, column_of, norms
from cyclofem.analyses.compare.external_results import OutsideForces
from cyclofem.arrays import Floats
from cyclofem.case.schema import Case
from cyclofem.errors import ConvergenceError, InputError, PluginError, distinct
from cyclofem.geometry.bodies import RING
from cyclofem.models.batch_solvers import pin_rows
from cyclofem.models.capabilities import capabilities_of, is_solid
from cyclofem.models.omissions import perfect_drive
from cyclofem.models.reduced import Reduced
from cyclofem.models.registry import Model, ModelChoice, checked_assembly, make_model
from cyclofem.models.spring_links import SpringLinks
from cyclofem.parsing.limits import LimitError
from cyclofem.result_base import Result


@dataclass(frozen=True, eq=False)
class Cause:
    """What one assumption changes when it is dropped: the peaks by their keys, and each pin's force in N."""

    peaks: dict[str, float]
    force: Floats


@dataclass(frozen=True, eq=False)
class ModelComparison(Result):
    """`columns` by name, at `angles` in degrees. `referee` names the reference among them.

    `failed` says why a model has no column. `causes` lead from `ideal` to the model `split_to`, and add up to the
    gap between the two.
    """

    case: Case
    angles: Floats
    referee: str
    columns: dict[str, Column]
    failed: dict[str, str]
    split_to: str | None
    causes: dict[str, Cause]
    warnings: tuple[str, ...]

    @cached_property
    def norms(self) -> dict[str, Norms]:
        """Those of every column but the reference."""
        reference = self.columns[self.referee]
        return {name: norms(each, reference) for name, each in self.columns.items() if each is not reference}


def _solved(case: Case, model: Model, angles: Floats) -> Column:
    return column_of(solve_series(model, [(case, angle) for angle in angles], f"solving {len(angles)} angle(s)"))


def _causes(case: Case, angles: Floats, quality: str, ideal: Column, model: Model, last: Column) -> dict[str, Cause]:
    """Drop the textbook's assumptions one by one. The effects do not add linearly, so this order is part of them."""
    smooth = case.model_copy(update={"friction": None})
    bare, with_parts = part_by_part(smooth)
    rigid = make_model("rigid")
    stages = {
        "": ideal,
        "floating_centre": _solved(perfect_drive(bare), rigid, angles),
        "clearance": _solved(bare, rigid, angles),
        "contact_law": _solved(bare, Reduced(quality, bulk=False), angles),
    }
    for name, drive in {"elasticity": bare, **with_parts}.items():
        stages[name] = last if drive is smooth and not case.has_friction else _solved(drive, model, angles)
    if case.has_friction:
        stages["friction"] = last
    return {
        name: Cause({key: (new.peaks[key] or 0) - (old.peaks[key] or 0) for key in PEAKS}, new.force - old.force)
        for (_, old), (name, new) in pairwise(stages.items())
    }


def _ends_of_split(models: Mapping[str, Model]) -> tuple[str, str] | None:
    """The names of the textbook's model and of the finest plane FE model, if both are there.

    The steps between them are built-in models, so a user's model, which needs vetting, is never one of the ends.
    """
    own = {name: found for name, model in models.items() if (found := capabilities_of(model)).checks_itself}
    own = {name: each for name, each in own.items() if not is_solid(models[name])}
    textbook = [name for name, each in own.items() if each.leaves_out("gaps")]
    elastic = [name for fields in ("fine", "coarse") for name, each in own.items() if each.fields == fields]
    return (textbook[0], elastic[0]) if textbook and elastic else None


def _outside_column(case: Case, name: str, given: OutsideForces, angles: Floats) -> Column:
    if given.angles is None and len(angles) > 1:
        raise InputError(
            f"{name}: this file has no column named angle, so it cannot be compared over a cycle. Add that column, or "
            "compare at one crank angle"
        )
    force = given.force
    if given.angles is not None:
        apart = np.abs(angles[:, None] - given.angles)
        if apart.min(axis=1).max() > 1e-3:
            raise InputError(
                f"{name}: this file has no forces at a crank angle of {angles[apart.min(axis=1).argmax()]:g}°. Add "
                "them, or compare at an angle that the file has"
            )
        force = force[apart.argmin(axis=1)]
    torques = []
    for angle, pins in zip(angles, force, strict=True):
        assembly = checked_assembly(case, angle)
        levers = SpringLinks.of(assembly).closing[pin_rows(assembly), assembly.dof_map[RING, "rz"]]
        torques.append(levers @ pins.ravel() / 1e3)
    worst = max(torques, key=lambda torque: abs(torque - case.ring_torque))
    doubt = (
        f"{name}: these forces carry {worst:.4g} N·m on the ring, but the case has {case.ring_torque:.4g} N·m. Check "
        "the unit of force, the crank angle and the order of the pins in the file"
    )
    # Friction carries a part of the torque that normal forces do not show.
    allowed = 0.05 + (4 * case.friction.of("pins") if case.friction else 0)
    return Column(force, warnings=(*given.notes, *[doubt] * bool(abs(worst / case.ring_torque - 1) > allowed)))


def compare_columns(
    case: Case,
    models: Mapping[str, ModelChoice],
    outside: Mapping[str, OutsideForces],
    reference: str,
    angles: Floats,
    quality: str,
    split: bool,
    notes: Sequence[str] = (),
) -> ModelComparison:
    """A model that fails is named and left out, unless it is the reference."""
    files = {name: _outside_column(case, name, given, angles) for name, given in outside.items()}
    columns = {}
    solved = {}
    failed = {}
    for name, choice in models.items():
        try:
            model = make_model(choice, quality)
            columns[name] = _solved(case, model, angles)
            solved[name] = model
        except (PluginError, ConvergenceError, LimitError) as error:
            if name == reference:
                raise
            failed[name] = str(error)
    lost = [f"{name} is left out of the comparison, because it failed: {why}" for name, why in failed.items()]
    causes = {}
    split_to = None
    if split and (ends := _ends_of_split(solved)):
        textbook, elastic = ends
        try:
            causes = _causes(case, angles, quality, columns[textbook], solved[elastic], columns[elastic])
            split_to = elastic
        except ConvergenceError as error:
            lost.append(
                f"the difference between the models is not split into its causes, because a solution failed: {error}"
            )
    columns |= files
    warnings = distinct([notes, lost, *(each.warnings for each in columns.values())])
    return ModelComparison(case, angles, reference, columns, failed, split_to, causes, warnings)
