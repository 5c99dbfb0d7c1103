"""The period of a drive, and crank angles that sample it. Angles are in degrees."""

import math

import numpy as np

from cyclofem.arrays import Floats
from cyclofem.case.openings import Opening
from cyclofem.case.schema import Case
from cyclofem.geometry.disc import drawn_openings
from cyclofem.geometry.profile import file_deviation
from cyclofem.parsing import limits
from cyclofem.parsing.arguments import check_whole

_PHASES_WANTED = 24
_PHASES_NEEDED = 8


def period(case: Case) -> float:
    """The crank's turn after which every load repeats.

    Teeth repeat after 360°/z_c, and holes and openings after 360°/count, while the rollers keep their places to the
    crank. Pins that differ must also come round to the same place, which takes z_p times as long. The teeth and the
    openings of a file may all differ.
    """
    counts = case.teeth, case.holes.count, *(table.count for table in case.satellite.openings if _is_off_centre(table))
    deviation = file_deviation(case)
    drawn = drawn_openings(case)
    irregular = (deviation and deviation.treatment != "design") or (drawn and drawn.openings)
    return 360 / (1 if irregular else math.gcd(*counts)) * turns_to_repeat(case)


def _is_off_centre(table: Opening) -> bool:
    return table.circle_diameter != 0


def turns_to_repeat(case: Case) -> int:
    """The turns of the crank after which a tooth meets pins like the same again."""
    errors = case.errors
    alike = all(len(set(each)) <= 1 for each in (errors.pin_diameter, errors.pin_radial, errors.pin_tangential))
    return 1 if alike else case.pins.count


def _teeth_passed(case: Case) -> int:
    return round(period(case) * case.teeth / 360)


def _phases(case: Case, steps: int) -> int:
    """At how many different places the steps catch a pin on its tooth."""
    return steps // math.gcd(steps, _teeth_passed(case))


def default_steps(case: Case, least: int = 360) -> int:
    """A number of steps that follows the teeth and does not fall in step with them."""
    steps = max(least, min(least * _teeth_passed(case) // 40, 10 * least))
    while _phases(case, steps) < _PHASES_WANTED:
        steps += 1
    return steps


def even_angles(case: Case, steps: int, most: int = limits.STEPS) -> Floats:
    """Equal steps over one period, from 0."""
    results = check_whole("steps", steps, 1, most) * case.cylinders
    advice = "steps are the most for this drive"
    most = limits.CONTACT_RESULTS
    limits.check_limit("steps", results, most, "contact results", f"{most // case.cylinders} {advice}")
    return period(case) * np.arange(steps) / steps


def sampling_warnings(case: Case, steps: int) -> list[str]:
    """A warning if the steps see too few mesh phases of a tooth."""
    if (phases := _phases(case, steps)) >= _PHASES_NEEDED:
        return []
    return [
        f"steps: {steps} steps catch the pins at only {phases} place(s) on a tooth, and may miss the peaks; "
        f"{default_steps(case)} would serve"
    ]


def scattered_angles(case: Case, count: int = 24) -> Floats:
    """A few angles by the golden ratio, which fall in step with neither teeth nor holes."""
    return period(case) * np.sort(np.arange(count) * (math.sqrt(5) - 1) / 2 % 1)
