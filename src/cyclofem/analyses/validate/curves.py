"""The values behind a row, so that the manual's pictures come from the same run as its tables."""

from dataclasses import dataclass, field, replace

from cyclofem.analyses.validate.verdicts import Check
from cyclofem.arrays import Floats


@dataclass(frozen=True, eq=False)
class Curve:
    """Our values and those of the reference over `x`. A closed form may have its own, finer `reference_x`."""

    label: str
    x: Floats
    ours: Floats
    reference: Floats
    reference_x: Floats | None = None


@dataclass(frozen=True)
class CheckWithCurves(Check):
    """A row that a picture can show."""

    curves: tuple[Curve, ...] = field(default=(), compare=False, repr=False)


def with_curves(row: Check, *curves: Curve) -> Check:
    """The same row, with the values behind it."""
    return replace(CheckWithCurves(**vars(row)), curves=curves)
