"""What every reader of drawings gives: curves in one plane, in the drawing's own coordinates."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cyclofem.arrays import Floats, Vectors, cross
from cyclofem.profile_io.outline_tracing import MOST_POINTS, OutlineError

MOST_BYTES = 20_000_000
MOST_ENTITIES = 50_000
MOST_VERTICES = 200_000
DEEPEST_BLOCK = 16
LESS = "save the disc alone in a new file"

SAG = 5e-5
"""How far, in mm, the chords between the points may stray from a drawn arc or spline."""

_AUXILIARY_LAYER = re.compile(r"construct|defpoints|pitch|dimension|cent(er|re)[ _-]?line|konstrukt|вспомог", re.I)


@dataclass(frozen=True, eq=False)
class Stroke:
    """One entity. `rough` are points on it in order, its ends among them; `z` is its least and greatest height.

    A curved one has its points `at` any values of a parameter, and `breaks` are those of the rough points. A `dashed`
    stroke is no edge of an opening, and a `hidden` one is not shown in the drawing. `fit_points` are those of a
    spline that the file gives by nothing else.
    """

    kind: str
    layer: str
    rough: Vectors
    z: tuple[float, float] = (0.0, 0.0)
    breaks: Floats = field(default_factory=lambda: np.empty(0))
    at: Callable[[Floats], Vectors] | None = None
    dashed: bool = False
    hidden: bool = False
    fit_points: Vectors | None = None

    @property
    def auxiliary(self) -> bool:
        """Whether its line type or its layer marks it as a construction line."""
        return self.dashed or bool(_AUXILIARY_LAYER.search(self.layer))

    def sample(self, sag: float) -> Vectors:
        """Points on the entity whose chords stay within `sag` of it. Straight parts give their vertices alone."""
        if self.at is None:
            return self.rough
        t = self.breaks
        points = self.rough
        while len(t) <= MOST_POINTS:
            middle = (t[1:] + t[:-1]) / 2
            chord = np.diff(points)
            # Two probes, as one in the middle sees nothing of an inflection.
            probes = (self.at(t[:-1] + share * np.diff(t)) - points[:-1] for share in (1 / 3, 2 / 3))
            split = np.flatnonzero(np.maximum(*(abs(cross(chord, probe)) for probe in probes)) > 0.8 * sag * abs(chord))
            if not len(split):
                return points
            t = np.insert(t, split + 1, middle[split])
            points = np.insert(points, split + 1, self.at(middle[split]))
        raise OutlineError(f"has a curve that is over the limit of {MOST_POINTS} points")


@dataclass(frozen=True, eq=False)
class Sheet:
    """A flat drawing, or the section of one solid. `unit` is the one that the file declares, and that of `width`."""

    strokes: list[Stroke]
    unit: str | None
    width: float | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def check_counts(entities: int, vertices: int) -> None:
    """Refuse a drawing that is too large to read."""
    if entities > MOST_ENTITIES or vertices > MOST_VERTICES:
        raise OutlineError(f"is over the limit of {MOST_ENTITIES} entities or {MOST_VERTICES} vertices; {LESS}")


def divided(breaks: Floats, parts: Any) -> Floats:
    """Each interval in so many equal parts."""
    ends = np.concatenate([[0], np.cumsum(np.broadcast_to(parts, len(breaks) - 1))])
    return np.interp(np.arange(ends[-1] + 1), ends, breaks)


def damaged(kind: str, error: object) -> OutlineError:
    """The error for a file that its library cannot read."""
    cause = str(error).strip().split("\n")[0][:120] or "it is cut short"
    return OutlineError(f"cannot be read as {kind} ({cause}); export it again")
