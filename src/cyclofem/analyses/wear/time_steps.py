"""The integration of the wear over time."""

from dataclasses import dataclass

import numpy as np

from cyclofem.analyses.common.angles import period
from cyclofem.analyses.common.series import solve_series
from cyclofem.analyses.wear.archard import PLACES, WearRate
from cyclofem.arrays import Floats, Vectors
from cyclofem.case.reading import change_case
from cyclofem.case.schema import Case
from cyclofem.errors import ConvergenceError, InputError
from cyclofem.geometry.smoothing import Waves
from cyclofem.geometry.worn_teeth import with_wear
from cyclofem.models.registry import Model
from cyclofem.models.result import Solution
from cyclofem.parsing.units import about

TOLERANCE = 0.02
"""How far the rate at the end of a step may lie from the predicted one, as a share of the largest rate."""

_MOST_CYCLES = 2000
_FIRST_DEPTH = 1 / 500  # of the deepest wear; a longer first step would only be tried and rejected


def deepest_wear(case: Case) -> float:
    """In mm. Up to this depth the wear is small beside the tooth, and a case reads the worn profile as a deviation."""
    return min(case.drive.eccentricity, case.pins.diameter / 2) / 8


@dataclass(frozen=True, eq=False)
class WornState:
    """The wear as waves of depth in mm, the cycle on that profile, and the rate in mm/h that this cycle gives."""

    wear: Vectors
    case: Case
    solutions: tuple[Solution, ...]
    rate: Vectors


class Wearing:
    """The second-order method of Adams and Bashforth, which solves one cycle a step.

    A worn place sheds its load within a depth of about the elastic approach, so a much longer step would be unstable.
    A step is therefore shortened until the rate at its end is as predicted.
    """

    def __init__(self, case: Case, model: Model, angles: Floats, coefficient: float, hours: float) -> None:
        self._case = change_case(case, {"lubricant": None})
        self._model = model
        self._angles = angles
        self._hours = hours
        self._time = 0.0
        self.rate = WearRate(case, angles, period(case), coefficient)
        self.cycles = 0
        self.state = self._solved(np.zeros(1, complex))
        self._slope = np.zeros_like(self.state.rate)
        rate = self.on_grid(self.state.rate)
        self._step = _FIRST_DEPTH * deepest_wear(case) / rate.max()
        # The volume grows about evenly, and lies on half of the profile.
        self._check_depth(2 * rate.mean() * hours, deepest_wear(case) / rate.max())

    def on_grid(self, waves: Vectors) -> Floats:
        """At `PLACES` places on each tooth, from t = 0."""
        return Waves(waves, 0.0).on_grid(PLACES * self._case.teeth)

    def advance(self, until: float) -> WornState:
        """The state at a later time in h."""
        while self._time < until * (1 - 1e-12):
            now = self.state
            step = (until - self._time) / np.ceil((until - self._time) / self._step)
            wear = now.wear + step * now.rate + step**2 / 2 * self._slope
            self._check_depth(self.on_grid(wear).max(), self._time)
            later = self._solved(wear)
            surprise = np.abs(self.on_grid(later.rate - now.rate - step * self._slope)).max()
            error = surprise / (TOLERANCE * self.on_grid(now.rate).max())
            self._step = step * np.clip(0.9 / np.sqrt(error + 1e-12), 0.2, 3)
            if error <= 1:
                self._slope = (later.rate - now.rate) / step
                self._time += step
                self.state = later
        return self.state

    def _solved(self, wear: Vectors) -> WornState:
        self.cycles += 1
        if self.cycles > _MOST_CYCLES:
            raise ConvergenceError(
                f"wear: after the limit of {_MOST_CYCLES} solved cycles, the analysis has reached only "
                f"{self._time:.4g} h. Ask for fewer hours"
            )
        case = with_wear(self._case, wear)
        title = f"wear after {self._time:.4g} of {self._hours:g} h"
        solutions = solve_series(self._model, [(case, angle) for angle in self._angles], title)
        return WornState(wear, case, solutions, self.rate.waves(case, solutions))

    def _check_depth(self, depth: float, safe_hours: float) -> None:
        if depth > (most := deepest_wear(self._case)):
            raise InputError(
                f"wear.hours, wear.coefficient: the wear would be over {most:.3g} mm deep, which is the limit of this "
                f"method. The method can follow about {about(0.95 * safe_hours, 2)} h. Ask for fewer hours, or check "
                "the coefficient, which is in mm³/(N·m) unless it has a unit"
            )
