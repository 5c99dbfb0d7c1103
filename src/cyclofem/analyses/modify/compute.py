"""The profile modifications that give a named backlash at the least pressure.

To first order, the equidistant Δr and the shift Δs leave a gap of Δr + Δs at tips and valleys, and of
Δr + Δs·√(1 − λ²) where the lever is longest. The ratio of the two gaps is the pair's shape, and the backlash
sets its size. So the search for a pair runs over one number. The rotation angle and a table of relief add more.
"""

import logging
import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cyclofem.analyses.common.angles import default_steps, even_angles, scattered_angles
from cyclofem.analyses.sweep.compute import sweep_cycle
from cyclofem.analyses.sweep.torsion import backlash_at
from cyclofem.case.guesses import value_at
from cyclofem.case.reading import change_case
from cyclofem.case.schema import Case
from cyclofem.errors import ConvergenceError, InputError, distinct
from cyclofem.geometry.checks.findings import check_geometry
from cyclofem.geometry.profile import NO_MODIFICATION
from cyclofem.models.capabilities import capabilities_of
from cyclofem.models.registry import Model
from cyclofem.parsing.arguments import check_choice
from cyclofem.parsing.units import ARCMIN
from cyclofem.result_base import Result

log = logging.getLogger(__name__)

FURTHER = {"rotation": "rotation_modification", "relief": "relief"}
"""What may be searched beside the pair, and its key."""

# Radial gap over flank gap. 1 is the equidistant alone; the shift alone is added for each drive.
_SHAPES = (0.03, 0.06, 0.12, 0.25, 0.45, 0.7, 1.0, 2.2, 4.0)
_ROTATION_SHARES = (0.3, 0.6, 0.85, 1.0)
_RELIEF_STEPS = (0.2, 0.07, 0.02)  # in flank gaps
_RELIEF_ROWS = 5
_CLEARANCES = (
    *("bearing.clearance", "output_pins.clearance", "output_pins.sleeve.clearance", "pins.sleeve.clearance"),
    *("housing.groove_clearance", "spur_stage.backlash"),
)


def set_aside(search: Collection[str] = ()) -> dict[str, Any]:
    """The changes that remove a case's own values of the modifications that are searched. Those may interfere."""
    for name in search:
        check_choice("search", name, FURTHER)
    keys = "equidistant_modification", "shift_modification", *(FURTHER[name] for name in search)
    return {f"satellite.{key}": NO_MODIFICATION[key] for key in keys}


@dataclass(frozen=True, order=True)
class _Form:
    """Modifications apart from their size.

    `shape` is the pair's, and `rotation` is the share of the gap at the longest lever that the rotation angle gives in
    the pair's place. `relief` has the rows of the table, as shares of that gap.
    """

    shape: float
    rotation: float = 0.0
    relief: tuple[float, ...] = ()


@dataclass(frozen=True)
class Candidate:
    """Modifications in mm and their cycle: rad, N, MPa, and the mean stiffness in N·m/arcmin.

    `rotation_modification` is in rad, and the rows of `relief` have the position in degrees.
    """

    equidistant_modification: float
    shift_modification: float
    backlash: float
    max_pin_force: float
    max_pin_pressure: float
    transmission_error: float
    torsional_stiffness: float
    rotation_modification: float = 0.0
    relief: tuple[tuple[float, float], ...] = ()

    @property
    def radial_clearance(self) -> float:
        """The gap in mm at tips and valleys; with a table of relief, the smaller of the two."""
        relief = min(self.relief[0][1], self.relief[-1][1]) if self.relief else 0.0
        return self.equidistant_modification + self.shift_modification + relief


@dataclass(frozen=True, eq=False)
class ModificationStudy(Result):
    """The modifications tried; plain pairs run from the tightest at the tips to the loosest.

    `backlash` is the aim in rad."""

    case: Case
    model: str
    backlash: float
    steps: int
    candidates: tuple[Candidate, ...]
    warnings: tuple[str, ...]

    @property
    def best(self) -> Candidate:
        """The candidate with the least peak pressure."""
        return min(self.candidates, key=lambda each: each.max_pin_pressure)

    @property
    def trade_off(self) -> tuple[Candidate, ...]:
        """The candidates that no other beats in both pressure and transmission error, by rising pressure."""
        front: list[Candidate] = []
        for each in sorted(self.candidates, key=lambda each: each.max_pin_pressure):
            if not front or each.transmission_error < front[-1].transmission_error:
                front.append(each)
        return tuple(front)


def find_modifications(
    case: Case, backlash: float, model: Model, steps: int | None = None, search: Collection[str] = ()
) -> ModificationStudy:
    """Search the modifications whose mean backlash is the given one in rad.

    The pair is always searched, and so is each of FURTHER that `search` names. The case's others are kept.
    """
    if capabilities_of(model).leaves_out("gaps"):
        raise InputError(f"model: {model.name} ignores profile modifications. Use reduced or rigid")
    if case.satellite.profile and case.satellite.profile.teeth:
        raise InputError(
            "satellite.profile: the teeth from a file already include their modifications. To search for other "
            "modifications, set satellite.profile.teeth = false, which keeps the openings from the file"
        )
    steps = len(even_angles(case, default_steps(case, 180) if steps is None else steps))
    trials = _Trials(change_case(case, set_aside(search)), backlash, model, steps)
    _search_pair(trials)
    if "rotation" in search:
        _search_rotation(trials)
    if "relief" in search:
        _search_relief(trials)
    warnings = trials.warnings
    forms = sorted(trials.found, key=lambda form: (form.relief, form.rotation, form.shape))
    if trials.refused:
        warnings.append(
            (
                f"modify: {len(trials.refused)} trial(s) were left out, because they give no valid drive. The first "
                f"had this problem: {next(iter(trials.refused.values()))}",
            )
        )
    if trials.best.shape in (min(forms).shape, max(forms).shape) and trials.best == _Form(trials.best.shape):
        warnings.append(
            (
                "modify: the best pair of modifications lies at the end of the range that was searched. Check that its "
                "radial clearance suits the drive",
            )
        )
    if trials.best.rotation == 1 and not trials.best.relief:
        warnings.append(
            ("modify: the best design has no radial clearance, so it leaves no room for oil or for thermal expansion",)
        )
    candidates = tuple(trials.found[form] for form in forms)
    return ModificationStudy(case, model.name, backlash, steps, candidates, distinct(warnings))


class _Trials:
    """The forms that have been sized to the backlash and swept, and the reasons why others could not be."""

    def __init__(self, case: Case, backlash: float, model: Model, steps: int) -> None:
        self.case = case
        self.backlash = backlash
        self._model = model
        self._steps = steps
        self.found: dict[_Form, Candidate] = {}
        self.refused: dict[_Form, str] = {}
        self.warnings: list[tuple[str, ...]] = []
        self._least = float(backlash_at(case, scattered_angles(case)).mean())
        if backlash <= self._least:
            raise InputError(
                f"backlash: must be over {self._least / ARCMIN:.3g} arcmin, got {backlash / ARCMIN:g} arcmin. That "
                f"minimum is the backlash of the drive without the modifications that are searched{_clearances(case)}"
            )

    @property
    def best(self) -> _Form:
        """The form with the least peak pressure so far."""
        return min(self.found, key=lambda form: self.found[form].max_pin_pressure)

    def pressure(self, form: _Form) -> float:
        """The form's peak pressure in MPa, or twice the highest so far if it is refused."""
        if form not in self.found and form not in self.refused:
            log.info("modify: trial %d", len(self.found) + len(self.refused) + 1)
            try:
                self.found[form] = self._candidate(form)
            except InputError as error:
                self.refused[form] = str(error)
        if form in self.found:
            return self.found[form].max_pin_pressure
        return 2 * max((each.max_pin_pressure for each in self.found.values()), default=0)

    def _candidate(self, form: _Form) -> Candidate:
        modified, reached = _sized(self.case, form, self.backlash, self._least)
        sweep = sweep_cycle(modified, self._model, self._steps, torsion=False)
        table = modified.satellite
        self.warnings.append(sweep.warnings)
        return Candidate(
            equidistant_modification=table.equidistant_modification,
            shift_modification=table.shift_modification,
            backlash=reached,
            max_pin_force=sweep.max_pin_force,
            max_pin_pressure=sweep.max_pin_pressure,
            transmission_error=sweep.transmission_error,
            torsional_stiffness=float(sweep.torsional_stiffness.mean()),
            rotation_modification=math.radians(table.rotation_modification),
            relief=table.relief,
        )


def _clearances(case: Case) -> str:
    """The keys that give the drive a backlash of its own, as the end of a message."""
    keys = [key for key in _CLEARANCES if value_at(case, key)]
    return f". For less backlash, reduce {' or '.join(keys)}" if keys else ""


def _search_pair(trials: _Trials) -> None:
    from scipy.optimize import minimize_scalar  # slow to load, and every command loads this module

    shapes = sorted((*_SHAPES, 1 / _flank_cosine(trials.case)))
    for shape in shapes:
        trials.pressure(_Form(shape))
    if not trials.found:
        arcmin = trials.backlash / ARCMIN
        raise InputError(
            f"backlash: no pair of modifications gives a valid drive with {arcmin:g} arcmin. The equidistant "
            f"modification alone has this problem:\n{trials.refused[_Form(1.0)]}"
        )
    best = shapes.index(trials.best.shape)
    around = np.log([shapes[max(best - 1, 0)], shapes[min(best + 1, len(shapes) - 1)]])
    minimize_scalar(
        lambda x: trials.pressure(_Form(math.exp(x))), bounds=around, method="bounded", options={"xatol": 0.1}
    )


def _search_rotation(trials: _Trials) -> None:
    """Each share of rotation, with the pair that keeps the best radial gap so far, and with a quarter of that gap."""
    radial = trials.best.shape
    for share in _ROTATION_SHARES:
        for gap in (radial, radial / 4) if share < 1 else (0,):
            trials.pressure(_Form(gap / (1 - share) if share < 1 else 1.0, share))


def _search_relief(trials: _Trials) -> None:
    """A compass search: each row in turn is deepened or eased by a step, and the steps get smaller."""
    for step in _RELIEF_STEPS:
        for row in range(_RELIEF_ROWS):
            start = trials.best
            for sense in (1, -1):
                depths = list(start.relief or [0.0] * _RELIEF_ROWS)
                depths[row] = round(depths[row] + sense * step, 9)
                if depths[row] >= 0 and any(depths):
                    trials.pressure(replace(start, relief=tuple(depths)))
                if trials.best != start:
                    break


def _flank_cosine(case: Case) -> float:
    """√(1 − λ²): the cosine between the normal and the pin's radius, where the lever is longest."""
    return math.sqrt(1 - case.shortening**2)


def _keys(case: Case, form: _Form, flank: float) -> dict[str, Any]:
    """The modifications of a form whose gap at the longest lever is `flank` mm, before any relief."""
    pair = flank * (1 - form.rotation)
    shift = pair * (form.shape - 1) / (1 - _flank_cosine(case))
    lengths = {"equidistant_modification": pair * form.shape - shift, "shift_modification": shift}
    keys: dict[str, Any] = {key: round(value, 12) + 0.0 for key, value in lengths.items()}
    if form.rotation:
        keys["rotation_modification"] = math.degrees(flank * form.rotation / (case.drive.eccentricity * case.teeth))
    if form.relief:
        # The lever is longest where the cosine of the mesh phase is λ.
        longest = math.degrees(math.acos(case.shortening))
        positions = np.round([0, longest, *np.linspace(longest, 180, _RELIEF_ROWS - 1)[1:]]).tolist()
        keys["relief"] = [
            (place, round(flank * depth, 12)) for place, depth in zip(positions, form.relief, strict=True)
        ]
    return {f"satellite.{key}": value for key, value in keys.items()}


def _sized(case: Case, form: _Form, backlash: float, least: float) -> tuple[Case, float]:
    """The case with the modifications of this form that have the backlash, and the backlash reached."""
    angles = scattered_angles(case)
    flank = (backlash - least) / case.twist_ratio * case.drive.eccentricity * case.pins.count / 2
    last_flank = 0.0
    last = least
    for _ in range(30):
        modified = check_geometry(change_case(case, _keys(case, form, flank)))
        reached = float(backlash_at(modified, angles).mean())
        if abs(reached / backlash - 1) < 1e-3:
            return modified, reached
        slope = (reached - last) / (flank - last_flank)
        # Errors may swallow the whole gap, so that there is no slope to follow yet.
        step = (backlash - reached) / slope if slope > 0 else flank * np.sign(backlash - reached)
        last_flank = flank
        last = reached
        flank = flank + float(np.clip(step, -flank / 2, 3 * flank))
    raise ConvergenceError(
        "modify: the search did not converge on modifications that give this backlash. Try another backlash"
    )
