"""The period of a drive, and crank angles that sample it. Angles are in degrees."""

import math
from collections.abc import Iterator

import numpy as np

from cyclofem.arrays import Floats
from cyclofem.case.error_table import PIN_ERRORS
from cyclofem.case.openings import Opening
from cyclofem.case.part_conflicts import error_counts
from cyclofem.case.schema import Case
from cyclofem.geometry.disc import drawn_openings
from cyclofem.geometry.profile import file_deviation
from cyclofem.parsing import limits
from cyclofem.parsing.arguments import check_whole

_PHASES_WANTED = 24
_PHASES_NEEDED = 8


def period(case: Case) -> float:
    """The crank's turn after which every load repeats.

    Turn the whole drive by 360°/g, where g divides the counts of teeth, holes and openings, and leaves their errors
    the same. Only the ring is then out of its kinematic place, by z_c/g pins. Where its pins or bolts tell such places
    apart, the period is `turns_to_repeat` times as long. The teeth and the openings of a file may all differ.
    """
    counts = case.teeth, case.holes.count, *(table.count for table in case.satellite.openings if _is_off_centre(table))
    deviation = file_deviation(case)
    drawn = drawn_openings(case)
    irregular = (deviation and deviation.treatment != "design") or (drawn and drawn.openings)
    return 360 / (1 if irregular else math.gcd(*counts, *_error_symmetries(case))) * turns_to_repeat(case)


def _is_off_centre(table: Opening) -> bool:
    return table.circle_diameter != 0


def _error_symmetries(case: Case) -> Iterator[int]:
    """For each list of errors that stands still in the carrier: how often its pattern repeats in a circle."""
    # The one eccentric of a KHV drive turns with the loads, and the direction of no runout is no error.
    harmless = ("runout_direction", *PIN_ERRORS, *(("crank_throw", "crank_phase") if case.crank_count == 1 else ()))
    for key, (count, _) in error_counts(case).items():
        values = getattr(case.errors, key)
        if key not in harmless and any(values):
            rows = np.reshape(values, (-1, count))
            yield sum(np.array_equal(rows, np.roll(rows, shift, axis=1)) for shift in range(count))


def turns_to_repeat(case: Case) -> int:
    """The turns of the crank after which a tooth meets pins like the same again, in a housing like the same."""
    return max(_turns_of_pins(case), _turns_of_bolts(case))


def _turns_of_pins(case: Case) -> int:
    alike = all(len(set(getattr(case.errors, key))) <= 1 for key in PIN_ERRORS)
    return 1 if alike else case.pins.count


def _turns_of_bolts(case: Case) -> int:
    """Grooves and bolts together repeat gcd(z_p, bolts) times in a circle. A rigid housing does not feel its bolts."""
    housing = case.housing
    if housing is None or housing.bolts is None or housing.material == "rigid":
        return 1
    return case.pins.count // math.gcd(case.pins.count, housing.bolts)


def _teeth_passed(case: Case) -> int:
    return round(period(case) * case.teeth / 360)


def mesh_cycles(case: Case) -> int:
    """How often the ripple of the mesh repeats in a period.

    Satellites that meet their pins in turn cancel each other's first harmonics.
    """
    count = case.satellite.count
    return _teeth_passed(case) * count // math.gcd(count, case.pins.count)


def _phases(case: Case, steps: int) -> int:
    """At how many different places the steps catch a pin on its tooth."""
    return steps // math.gcd(steps, _teeth_passed(case))


def default_steps(case: Case, least: int = 360) -> int:
    """A number of steps that follows the teeth and does not fall in step with them.

    A solution with a housing is slow, so the turns that its bolts add share the steps of the shorter period. No two
    of these turns are then sampled at the same angles, and the steps are still enough for the ripple of the mesh.
    """
    added_turns = turns_to_repeat(case) // _turns_of_pins(case)
    wanted = least * _teeth_passed(case) // (40 * added_turns)
    if added_turns > 1:
        wanted = max(wanted, least * mesh_cycles(case) // 144)  # 2.5 steps a cycle, where `least` is 360
    steps = max(least, min(wanted, 10 * least))
    while _phases(case, steps) < _PHASES_WANTED or math.gcd(steps, added_turns) > 1:
        steps += 1
    return steps


def even_angles(case: Case, steps: int, most: int = limits.STEPS) -> Floats:
    """Equal steps over one period, from 0."""
    results = check_whole("steps", steps, 1, most) * case.cylinders
    advice = "steps are the most that this drive can take"
    most = limits.CONTACT_RESULTS
    limits.check_limit("steps", results, most, "contact results", f"{most // case.cylinders} {advice}")
    return period(case) * np.arange(steps) / steps


def sampling_warnings(case: Case, steps: int, key: str = "steps") -> list[str]:
    """A warning if the steps see too few mesh phases of a tooth. `key` is the argument by which the user gave them."""
    if (phases := _phases(case, steps)) >= _PHASES_NEEDED:
        return []
    return [
        f"{key}: with {steps} {key}, the ring pins land on only {phases} place(s) on a tooth, so the sweep may miss "
        f"the peaks. Use {default_steps(case)} {key}"
    ]


def scattered_angles(case: Case, count: int = 24) -> Floats:
    """A few angles by the golden ratio, which fall in step with neither teeth nor holes."""
    return period(case) * np.sort(np.arange(count) * (math.sqrt(5) - 1) / 2 % 1)


def angles_over_turn(case: Case, count: int) -> Floats:
    """A few crank angles over a whole turn of the output, which is 360°·z_p.

    Their places within a turn of the crank and their whole turns follow two unrelated irrational numbers, so that they
    go round both the satellite and the ring, whatever the counts.
    """
    number = np.arange(count)
    within = number * (math.sqrt(5) - 1) / 2 % 1
    turns = np.floor(number * math.sqrt(2) % 1 * case.pins.count)
    return 360 * np.sort(turns + within)
