"""Models and outside results against a referee, and where the gap between the textbook and the FE answer comes from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from cyclofem.analyses.common.series import solve_series
from cyclofem.analyses.compare.external_results import OutsideForces
from cyclofem.arrays import Floats
from cyclofem.case.schema import Case
from cyclofem.errors import ConvergenceError, InputError, PluginError, distinct
from cyclofem.geometry.bodies import RING
from cyclofem.models.batch_solvers import pin_rows
from cyclofem.models.omissions import perfect_drive
from cyclofem.models.reduced import Reduced
from cyclofem.models.registry import Model, ModelChoice, checked_assembly, make_model
from cyclofem.models.spring_links import SpringLinks

PEAKS = ("max_pin_force", "max_pin_pressure", "ring_rotation")


@dataclass(frozen=True, eq=False)
class Column:
    """One model's or one file's pin forces [angle, satellite, pin] in N. A file has no pressures and rotations."""

    force: Floats
    pressure: Floats | None = None
    rotation: Floats | None = None
    warnings: tuple[str, ...] = ()

    @property
    def peaks(self) -> dict[str, float | None]:
        """The largest force in N, pressure in MPa and rotation in rad, each over all angles."""
        values = self.force, self.pressure, self.rotation
        return {
            key: None if each is None else float(np.abs(each).max()) for key, each in zip(PEAKS, values, strict=True)
        }


@dataclass(frozen=True)
class Norms:
    """Errors against the referee, as fractions, over all pins and angles.

    With d the differences in pin force F: `largest` is max|d|/max F, `l2` is ‖d‖₂/‖F‖₂, and `l1` is Σ|d|/ΣF. The others
    are the signed errors of the peaks.
    """

    largest: float
    l2: float
    l1: float
    max_pin_force: float
    max_pin_pressure: float | None
    ring_rotation: float | None


def norms(column: Column, referee: Column) -> Norms:
    """How far a column lies from the referee."""
    off, force = np.abs(column.force - referee.force), referee.force
    pairs = zip(column.peaks.values(), referee.peaks.values(), strict=True)
    peak, *others = (None if ours is None or not theirs else ours / theirs - 1 for ours, theirs in pairs)
    assert peak is not None
    spread = off.max() / force.max(), np.linalg.norm(off) / np.linalg.norm(force), off.sum() / force.sum()
    return Norms(float(spread[0]), float(spread[1]), float(spread[2]), peak, others[0], others[1])


@dataclass(frozen=True, eq=False)
class Cause:
    """What one assumption changes when it is dropped: the peaks by their keys, and each pin's force in N."""

    peaks: dict[str, float]
    force: Floats


@dataclass(frozen=True, eq=False)
class ModelComparison:
    """`columns` by name, at `angles` in degrees. `failed` says why a model has none.

    `causes` lead from `ideal` to the model `split_to`, and add up to the gap between the two.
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
        """Those of every column but the referee."""
        referee = self.columns[self.referee]
        return {name: norms(each, referee) for name, each in self.columns.items() if each is not referee}


def _solved(case: Case, model: Model, angles: Floats) -> Column:
    solutions = solve_series(model, [(case, angle) for angle in angles], f"solving {len(angles)} angle(s)")
    force, pressure = (np.array([each.table("pins", key) for each in solutions]) for key in ("force", "peak_pressure"))
    rotation = np.array([each.ring_rotation for each in solutions])
    return Column(force, pressure, rotation, distinct(each.warnings for each in solutions))


def _causes(case: Case, angles: Floats, quality: str, ideal: Column, model: Model, last: Column) -> dict[str, Cause]:
    """Drop the textbook's assumptions one by one. The effects do not add linearly, so this order is part of them."""
    smooth, rigid = case.model_copy(update={"friction": None}), make_model("rigid")
    stages = {
        "": ideal,
        "floating_centre": _solved(perfect_drive(smooth), rigid, angles),
        "clearance": _solved(smooth, rigid, angles),
        "contact_law": _solved(smooth, Reduced(quality, bulk=False), angles),
        "elasticity": _solved(smooth, model, angles) if case.has_friction else last,
    }
    if case.has_friction:
        stages["friction"] = last
    return {
        name: Cause({key: (new.peaks[key] or 0) - (old.peaks[key] or 0) for key in PEAKS}, new.force - old.force)
        for (_, old), (name, new) in pairwise(stages.items())
    }


def _outside_column(case: Case, name: str, given: OutsideForces, angles: Floats) -> Column:
    if given.angles is None and len(angles) > 1:
        raise InputError(f"{name}: has no column named angle, so it cannot stand for a cycle")
    force = given.force
    if given.angles is not None:
        apart = np.abs(angles[:, None] - given.angles)
        if apart.min(axis=1).max() > 1e-3:
            raise InputError(f"{name}: has no forces at a crank angle of {angles[apart.min(axis=1).argmax()]:g}°")
        force = force[apart.argmin(axis=1)]
    torques = []
    for angle, pins in zip(angles, force, strict=True):
        assembly = checked_assembly(case, angle)
        levers = SpringLinks.of(assembly).closing[pin_rows(assembly), assembly.dof_map[RING, "rz"]]
        torques.append(levers @ pins.ravel() / 1e3)
    worst = max(torques, key=lambda torque: abs(torque - case.ring_torque))
    doubt = (
        f"{name}: its forces carry {worst:.4g} N·m on the ring, where the case has {case.ring_torque:.4g}; "
        "check its unit, its crank angle and the order of its pins"
    )
    # Friction carries a part of the torque that normal forces do not show.
    allowed = 0.05 + (4 * case.friction.of("pins") if case.friction else 0)
    return Column(force, warnings=(*given.notes, *[doubt] * bool(abs(worst / case.ring_torque - 1) > allowed)))


def compare_columns(
    case: Case,
    models: Mapping[str, ModelChoice],
    outside: Mapping[str, OutsideForces],
    referee: str,
    angles: Floats,
    quality: str,
    split: bool,
    notes: Sequence[str] = (),
) -> ModelComparison:
    """A model that fails is named and left out, unless it is the referee."""
    files = {name: _outside_column(case, name, given, angles) for name, given in outside.items()}
    columns, failed = {}, {}
    for name, choice in models.items():
        try:
            columns[name] = _solved(case, make_model(choice, quality), angles)
        except (PluginError, ConvergenceError) as error:
            if name == referee:
                raise
            failed[name] = str(error)
    ours: Sequence[str] = [name for name in ("resolved", "reduced") if name in columns and models[name] == name]
    split_to = ours[0] if split and ours and models.get("ideal") == "ideal" and "ideal" in columns else None
    causes, lost = {}, [f"{name} is left out, as {why}" for name, why in failed.items()]
    if split_to:
        try:
            causes = _causes(case, angles, quality, columns["ideal"], make_model(split_to, quality), columns[split_to])
        except ConvergenceError as error:
            split_to, lost = None, [*lost, f"the gap is not split into its causes, as {error}"]
    columns |= files
    warnings = distinct([notes, lost, *(each.warnings for each in columns.values())])
    return ModelComparison(case, angles, referee, columns, failed, split_to, causes, warnings)
