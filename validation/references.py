"""A regression test against our own prototype.

The prototype was written for this project. It shares no code with cyclofem, but it makes the same assumptions, so these
rows check the implementation and not the assumptions. [The notes on the drives](../validation/data/README.md) say how
far its results hold. Each row of forces or pressures is the worst contact of its kind. Errors of force are shares of
the largest pin force. The two figures that the README quotes are guarded at those figures.
"""

import json
from pathlib import Path

import numpy as np

import cyclofem
from cyclofem.analyses.validate.verdicts import Check

from . import run_alone

SOURCE = "our prototype"

DATA = Path(__file__).with_name("data")
NAMES = ("khv240", "khv240_clearance", "khv240_rigid_cylinders", "rv155", "hypo240")
TOLERANCE = 0.015
QUOTED_PIN_FORCE = 0.002
QUOTED_PEAK_PRESSURE = 0.005


def compare(name: str, model: str) -> list[Check]:
    reference = json.loads((DATA / f"{name}.json").read_text())
    solution = cyclofem.solve(DATA / f"{name}.toml", model, reference["angle"])
    label, largest = f"{name}, {model}", max(reference["pins"]["force"])
    quoted = model == "resolved"
    peak, peak_tolerance = max(reference["pins"]["peak_pressure"]), QUOTED_PEAK_PRESSURE if quoted else TOLERANCE
    found = [
        Check(f"{label}: rotation", solution.ring_rotation, reference["ring_rotation"], TOLERANCE),
        Check(f"{label}: peak", solution.max_pin_pressure, peak, peak_tolerance),
    ]
    for kind in ("pins", "output_pins", "rollers"):
        force, pressure = (np.array(reference[kind][key]) for key in ("force", "peak_pressure"))
        ours, our_pressure = solution.table(kind, "force")[0], solution.table(kind, "peak_pressure")[0]
        assert ours.shape == force.shape
        if len(force):
            i = np.argmax(np.abs(ours - force))
            tolerance = QUOTED_PIN_FORCE if quoted and kind == "pins" else TOLERANCE
            found.append(Check(f"{label}: worst force, {kind}[{i}]", ours[i], force[i], tolerance, largest))
            converged = np.flatnonzero(force > largest / 5)
            i = converged[np.argmax(np.abs(our_pressure[converged] / pressure[converged] - 1))]
            found.append(Check(f"{label}: worst pressure, {kind}[{i}]", our_pressure[i], pressure[i], TOLERANCE))
    return found


def checks() -> list[Check]:
    return [row for name in NAMES for model in ("resolved", "reduced") for row in compare(name, model)]


if __name__ == "__main__":
    run_alone(__file__)
