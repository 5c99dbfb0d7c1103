"""`reduced` against `resolved`, on random drives.

Seeded metal drives of all four layouts, with either sense of torque, and modifications and clearances on most. Pin
forces are over the largest. [A wider survey](speed.md#surveys) takes larger drives, and plastic ones.
"""

import warnings

import numpy as np

import cyclofem
from cyclofem.analyses.run.compute import AGREEMENT
from cyclofem.analyses.validate.verdicts import Check

from . import run_alone
from .drives import random_drive

SOURCE = "resolved"


def compare(case: cyclofem.Case, angle: float) -> list[Check]:
    """The checks on one drive; none if `reduced` says that the drive is outside its range of validity."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cyclofem.RangeWarning)
        reduced = cyclofem.solve(case, "reduced", angle)
        label = f"{case.name}, {case.drive.scheme} {case.drive.trochoid}, {case.pins.count} pins"
        if any("yield" not in text for text in reduced.warnings):  # yield is the drive's limit, not the model's
            return []
        resolved = cyclofem.solve(case, "resolved", angle)
    ours, theirs = reduced.table("pins", "force").ravel(), resolved.table("pins", "force").ravel()
    i = np.argmax(np.abs(ours - theirs))
    return [
        Check(f"{label}: worst pin force", ours[i], theirs[i], AGREEMENT, theirs.max()),
        Check(f"{label}: peak pressure", reduced.max_pin_pressure, resolved.max_pin_pressure, AGREEMENT),
        Check(f"{label}: rotation", reduced.ring_rotation, resolved.ring_rotation, AGREEMENT),
    ]


def checks() -> list[Check]:
    drives = (random_drive(seed, most_pins=24, most_satellites=2) for seed in range(1000, 1008))
    return [row for each in drives for row in compare(*each) or [Check(f"{each[0].name} warns", None, None, None)]]


if __name__ == "__main__":
    run_alone(__file__)
