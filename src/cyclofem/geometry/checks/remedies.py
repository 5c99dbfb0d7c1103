"""What would make a faulty drive work: the nearest value of a key, or the undoing of a usual input mistake."""

import math
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from cyclofem.case.conflicts import conflicts, tried
from cyclofem.case.guesses import value_at
from cyclofem.case.schema import Case
from cyclofem.geometry.checks.fault import Fault
from cyclofem.geometry.checks.proportions import proportions
from cyclofem.geometry.checks.rules import Rule, faults
from cyclofem.geometry.profile import without_file
from cyclofem.parsing.suggestions import key_parts

_FEWEST = {"output_pins.count": 3, "cranks.count": 2, "bearing.rollers": 3, "housing.bolts": 2}
_STEPS = (1.01, 1.03, *(1.06**n for n in range(1, 19)), *(3 * 1.25**n for n in range(28)))

_SIZES = (
    *("drive.eccentricity", "pins.circle_diameter", "pins.diameter", "satellite.width", "satellite.outer_diameter"),
    *("output_pins.circle_diameter", "output_pins.diameter", "output_pins.hole_diameter", "cranks.circle_diameter"),
    *("bearing.outer_diameter", "bearing.roller_diameter", "satellite.bore_diameter"),
    *("housing.outer_diameter", "housing.width", "housing.bore_diameter", "housing.bolt_circle_diameter"),
    *("housing.bolt_diameter", "crankshaft.diameter", "spur_stage.width"),
    *("pins.sleeve.bore_diameter", "output_pins.sleeve.bore_diameter"),
)
_SMALL = (
    "satellite.equidistant_modification",
    "satellite.shift_modification",
    "output_pins.clearance",
    "bearing.clearance",
    "satellite.spacing",
)
_MISTAKES = {
    **{10: "in cm, or is a digit missing", 25.4: "in inches", 1000: "in metres"},
    **{0.1: "ten times too large", 1 / 25.4: "converted from inches twice", 0.001: "in microns"},
}


def _with(table: Any, key: str | list[str | int], value: Any) -> Any:
    """A copy of a case, with the value at a key and no check of it."""
    first, *rest = key_parts(key) if isinstance(key, str) else key
    if isinstance(first, int):
        return (*table[:first], _with(table[first], rest, value), *table[first + 1 :])
    return table.model_copy(update={first: _with(getattr(table, first), rest, value) if rest else value})


def nearest_values(case: Case, rule: Rule, fault: Fault, others: Collection[str], whole: bool) -> dict[str, float]:
    """For each of the fault's keys, the nearest value that clears it and brings no fault beyond the named `others`."""
    # The search goes by the keys alone, as laying a file on each trial would be slow.
    typed = without_file(case)
    clashes = len(conflicts(case, whole))
    found = {}
    for key in fault.keys:

        def works(value: float, key: str = key, drive: Case = typed) -> bool:
            changed = _with(drive, key, value)
            with np.errstate(all="ignore"):  # the rule is tried first as it is quick, though the profile may loop
                if any(each.name == fault.name for each in tried(rule, changed, whole)):
                    return False
            if len(conflicts(changed, whole)) > clashes:
                return False
            return all(each.name in others for _, each in faults(changed, whole))

        nearest: float | None = None
        value = value_at(typed, key)
        if key in fault.trials and works(fault.trials[key]):
            nearest = fault.trials[key]
        elif isinstance(value, int):
            nearest = next(filter(works, range(value - 1, _FEWEST.get(key, 1) - 1, -1)), None)
        elif key.endswith(".phase"):
            nearest = _nearest_phase(value, works, 180 / value_at(typed, key.replace(".phase", ".count")))
        elif isinstance(value, float):
            nearest = _nearest(value, works, key in _SMALL)
        if nearest is not None and (typed is case or works(nearest, drive=case)):
            found[key] = nearest
    return found


def _nearest_phase(value: float, works: Callable[[float], bool], half_pitch: float) -> float | None:
    """In whole degrees. Openings repeat after their pitch, so half of it each way is all there is to try."""
    steps = range(1, math.ceil(half_pitch) + 2)
    turns = (float((round(value) + sense * step + 180) % 360 - 180) for step in steps for sense in (1, -1))
    return next(filter(works, turns), None)


def _nearest(value: float, works: Callable[[float], bool], may_vanish: bool) -> float | None:
    candidates = [value * step**sense for step in _STEPS for sense in (-1, 1)] + [0.0] * may_vanish
    good = next(filter(works, candidates), None)
    if not good:
        return good
    edge = good
    bad = value
    while abs(edge - bad) > 2e-3 * abs(edge):
        middle = (edge + bad) / 2
        edge, bad = (middle, bad) if works(middle) else (edge, middle)
    # At the very edge a tooth or a web has no thickness left.
    inside = edge + math.copysign(0.015 * edge, good - value)
    return next(filter(works, (float(f"{inside:.3g}"), float(f"{good:.3g}"), float(f"{good:.6g}"))), None)


def input_mistakes(case: Case, whole: bool = True) -> list[str]:
    """The likeliest input mistakes in one key, without which the drive is sound and of usual proportions."""
    found = []
    for key, factor, words in _candidates(case):
        value = value_at(case, key)
        mended = _with(case, key, float(f"{value * factor:.6g}"))
        shape = proportions(mended)
        # Slim pins make a doubled pin circle doubtful, unless the holes show that the given one is too small.
        shown = key == "pins.circle_diameter" and 0.8 * value < _hole_circle(case) < 1.6 * value
        with suppress(ArithmeticError):
            if (
                all(each.meant if shown else each.usual for each in shape)
                and not conflicts(mended, whole)
                and not faults(mended, whole)
            ):
                line = f"{key}: is {value:g} {words}? With {value * factor:.6g} mm the drive works"
                found.append((sum(each.oddness for each in shape) + 0.1 * (factor == 0.5), key, line))
    best = {key: (odd, line) for odd, key, line in sorted(found, reverse=True)}
    return [line for odd, line in sorted(best.values())[:2] if odd < min(found)[0] + 0.2]


def _hole_circle(case: Case) -> float:
    return value_at(case, "output_pins.circle_diameter") or value_at(case, "cranks.circle_diameter") or 0.0


def _candidates(case: Case) -> Iterator[tuple[str, float, str]]:
    for key in (*_SIZES, *_SMALL):
        if not value_at(case, key):
            continue
        if key in _SMALL:
            if abs(value_at(case, key)) >= 0.1:  # nobody means nanometres
                yield key, 0.001, _MISTAKES[0.001]
            continue
        yield from ((key, factor, words) for factor, words in _MISTAKES.items())
        if key.endswith("diameter"):
            yield key, 2, "a radius"
        elif key == "drive.eccentricity" and any(each.key == key and each.ratio > 1.1 for each in proportions(case)):
            yield key, 0.5, "the stroke or the tooth height, which is twice the eccentricity"
