"""`reduced` against `resolved`, on eight random drives.

The drives are of metal, and cover KHV and 2KV with both trochoids and both directions of torque. Most have
modifications and clearances. Each row gives the drive on which that quantity differs most. The error of a pin force is
a share of the largest pin force. [A wider survey](speed.md#surveys) includes larger drives and plastic ones.
"""

import warnings

import numpy as np

import cyclofem
from cyclofem.analyses.run.compute import AGREEMENT
from cyclofem.analyses.validate.verdicts import Check, worst_of

from . import run_alone
from .drives import random_drive

KIND = "consistency"
SOURCE = "our model `resolved`"
TOLERANCES = """
The tolerance is 2.5 %. Beyond that difference between the two models, `cyclofem run` warns the user.
"""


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
    found = []
    for seed in range(1000, 1008):
        case, angle = random_drive(seed, most_pins=24, most_satellites=2)
        found.append(compare(case, angle) or [Check(f"{case.name} warns", None, None, None)] * 3)
    return [worst_of(rows) for rows in zip(*found, strict=True)]


if __name__ == "__main__":
    run_alone(__file__)
