"""How far one model's results lie from a reference. `compare` and `run` both measure it here."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cyclofem.arrays import Floats
from cyclofem.errors import distinct
from cyclofem.models.result import Solution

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
    """Errors against the reference, as fractions, over all pins and angles.

    With d the differences in pin force F: `largest` is max|d|/max F, `l2` is ‖d‖₂/‖F‖₂, and `l1` is Σ|d|/ΣF. The others
    are the signed errors of the peaks.
    """

    largest: float
    l2: float
    l1: float
    max_pin_force: float
    max_pin_pressure: float | None
    ring_rotation: float | None


def norms(column: Column, reference: Column) -> Norms:
    """How far a column lies from the reference."""
    off = np.abs(column.force - reference.force)
    force = reference.force
    pairs = zip(column.peaks.values(), reference.peaks.values(), strict=True)
    peak, *others = (None if ours is None or not theirs else ours / theirs - 1 for ours, theirs in pairs)
    assert peak is not None
    spread = off.max() / force.max(), np.linalg.norm(off) / np.linalg.norm(force), off.sum() / force.sum()
    return Norms(float(spread[0]), float(spread[1]), float(spread[2]), peak, others[0], others[1])


def column_of(solutions: Sequence[Solution]) -> Column:
    """The column of one model's solutions, which are one for each angle."""
    force, pressure = (np.array([each.table("pins", key) for each in solutions]) for key in ("force", "peak_pressure"))
    rotation = np.array([each.ring_rotation for each in solutions])
    return Column(force, pressure, rotation, distinct(each.warnings for each in solutions))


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


def discrepancy(solution: Solution, reference: Solution) -> Discrepancy:
    """The norms at one crank angle. The rotation keeps its sign there, which a preload may reverse."""
    off = norms(column_of([solution]), column_of([reference]))
    assert off.max_pin_pressure is not None
    rotation = solution.ring_rotation / reference.ring_rotation - 1
    return Discrepancy(off.largest, off.max_pin_force, off.max_pin_pressure, rotation)
