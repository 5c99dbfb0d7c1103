"""The pair of profile modifications that gives a named backlash at the least pressure.

To first order, the equidistant Δr and the shift Δs leave a gap of Δr + Δs at tips and valleys, and of
Δr + Δs·√(1 − λ²) where the lever is longest. The ratio of the two gaps is the pair's shape, and the backlash
sets its size. So the search runs over one number.
"""

import logging
import math
from dataclasses import dataclass

import numpy as np

from cyclofem.case.reading import change_case
from cyclofem.case.schema import Case
from cyclofem.case.units import ARCMIN
from cyclofem.errors import ConvergenceError, InputError, distinct
from cyclofem.geometry.checks import check_geometry
from cyclofem.geometry.profile import unmodified
from cyclofem.models.ideal import Ideal
from cyclofem.models.registry import Model
from cyclofem.studies.angles import default_steps, even_angles, scattered_angles
from cyclofem.studies.cycle import sweep_cycle
from cyclofem.studies.torsion import backlash_at

log = logging.getLogger(__name__)

NO_MODIFICATION = {"satellite.equidistant_modification": 0, "satellite.shift_modification": 0}
"""The changes that set a case's own pair aside, which may be one that interferes."""

# Radial gap over flank gap. 1 is the equidistant alone; the shift alone is added for each drive.
_SHAPES = (0.03, 0.06, 0.12, 0.25, 0.45, 0.7, 1.0, 2.2, 4.0)


@dataclass(frozen=True)
class Candidate:
    """A pair of modifications in mm and its cycle: rad, N, MPa, and the mean stiffness in N·m/arcmin."""

    equidistant_modification: float
    shift_modification: float
    backlash: float
    max_pin_force: float
    max_pin_pressure: float
    transmission_error: float
    torsional_stiffness: float

    @property
    def radial_clearance(self) -> float:
        """The gap in mm at tips and valleys."""
        return self.equidistant_modification + self.shift_modification


@dataclass(frozen=True, eq=False)
class ModificationStudy:
    """The pairs tried, from the tightest at tips and valleys to the loosest. `backlash` is the aim in rad."""

    case: Case
    model: str
    backlash: float
    steps: int
    candidates: tuple[Candidate, ...]
    warnings: tuple[str, ...]

    @property
    def best(self) -> Candidate:
        """The pair with the least peak pressure."""
        return min(self.candidates, key=lambda each: each.max_pin_pressure)

    @property
    def trade_off(self) -> tuple[Candidate, ...]:
        """The pairs that no other beats in both pressure and transmission error, by rising pressure."""
        front: list[Candidate] = []
        for each in sorted(self.candidates, key=lambda each: each.max_pin_pressure):
            if not front or each.transmission_error < front[-1].transmission_error:
                front.append(each)
        return tuple(front)


def find_modifications(case: Case, backlash: float, model: Model, steps: int | None = None) -> ModificationStudy:
    """Search the pairs whose mean backlash is the given one in rad. The case's own pair is set aside."""
    from scipy.optimize import minimize_scalar  # slow to load, and every command loads this module

    if isinstance(model, Ideal):
        raise InputError("model: ideal knows no modifications; use reduced or rigid")
    if case.satellite.profile:
        raise InputError(
            "satellite.profile: a measured profile has its modifications in it; remove the key to seek others"
        )
    steps = len(even_angles(case, default_steps(case, 180) if steps is None else steps))
    least = float(backlash_at(unmodified(case), scattered_angles(case)).mean())
    if backlash <= least:
        raise InputError(
            f"backlash: must be over {least / ARCMIN:.3g} arcmin, which the drive has with no modification; "
            f"got {backlash / ARCMIN:g} arcmin"
        )
    found: dict[float, Candidate] = {}
    refused: dict[float, str] = {}
    warnings: list[tuple[str, ...]] = []

    def pressure(shape: float) -> float:
        log.info("modify: trying pair %d", len(found) + len(refused) + 1)
        try:
            modified, reached = _sized(case, shape, backlash, least)
            sweep = sweep_cycle(modified, model, steps, torsion=False)
        except InputError as error:
            refused[shape] = str(error)
            return 2 * max((each.max_pin_pressure for each in found.values()), default=0)
        pair = modified.satellite.equidistant_modification, modified.satellite.shift_modification
        peaks = sweep.max_pin_force, sweep.max_pin_pressure, sweep.transmission_error
        found[shape] = Candidate(*pair, reached, *peaks, float(sweep.torsional_stiffness.mean()))
        warnings.append(sweep.warnings)
        return sweep.max_pin_pressure

    for shape in (*_SHAPES, 1 / _flank_cosine(case)):
        pressure(shape)
    if not found:
        raise InputError(f"backlash: no pair gives {backlash / ARCMIN:g} arcmin, as\n{refused[1.0]}")
    shapes = sorted([*found, *refused])
    best = shapes.index(min(found, key=lambda shape: found[shape].max_pin_pressure))
    around = np.log([shapes[max(best - 1, 0)], shapes[min(best + 1, len(shapes) - 1)]])
    minimize_scalar(lambda x: pressure(math.exp(x)), bounds=around, method="bounded", options={"xatol": 0.1})
    if refused:
        warnings.append((f"modify: {len(refused)} pair(s) were left out, as {next(iter(refused.values()))}",))
    if min(found, key=lambda shape: found[shape].max_pin_pressure) in (min(found), max(found)):
        warnings.append(("modify: the best pair lies at the end of those tried; check its radial clearance",))
    candidates = tuple(found[shape] for shape in sorted(found))
    return ModificationStudy(case, model.name, backlash, steps, candidates, distinct(warnings))


def _flank_cosine(case: Case) -> float:
    """√(1 − λ²): the cosine between the normal and the pin's radius, where the lever is longest."""
    return math.sqrt(1 - case.shortening**2)


def _sized(case: Case, shape: float, backlash: float, least: float) -> tuple[Case, float]:
    """The case with the pair of this shape that has the backlash, and the backlash reached."""
    cosine, angles = _flank_cosine(case), scattered_angles(case)
    flank = (backlash - least) / case.twist_ratio * case.drive.eccentricity * case.pins.count / 2
    last_flank, last = 0.0, least
    for _ in range(30):
        shift = flank * (shape - 1) / (1 - cosine)
        pair = {"equidistant_modification": flank * shape - shift, "shift_modification": shift}
        rounded = {f"satellite.{key}": round(value, 12) + 0.0 for key, value in pair.items()}
        modified = check_geometry(change_case(case, rounded))
        reached = float(backlash_at(modified, angles).mean())
        if abs(reached / backlash - 1) < 1e-3:
            return modified, reached
        slope = (reached - last) / (flank - last_flank)
        # Errors may swallow the whole gap, so that there is no slope to follow yet.
        step = (backlash - reached) / slope if slope > 0 else flank * np.sign(backlash - reached)
        last_flank, last, flank = flank, reached, flank + float(np.clip(step, -flank / 2, 3 * flank))
    raise ConvergenceError("modify: the size of a pair of modifications did not converge on the backlash")
