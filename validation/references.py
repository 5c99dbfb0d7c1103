"""Five drives with solid discs, as a regression test against our own prototype.

The prototype was written for this project. It shares no code with cyclofem, but it makes the same assumptions. So these
rows check the implementation and not the assumptions. The file validation/data/README.md describes the drives, and says
how far the prototype's results hold.

A row of forces or pressures gives the contact that comes closest to its tolerance. The error of a force is a share of
the largest pin force. Pressures are compared where the force is over a fifth of the largest pin force.
"""

import json
from pathlib import Path

import numpy as np

import cyclofem
from cyclofem.analyses.validate.verdicts import Check, worst_of

from . import run_alone

KIND = "consistency"
SOURCE = "our prototype"
TOLERANCES = """
The general tolerance is 1.5 %. It is the acceptance limit of 1 %, plus 0.5 % because the prototype's pressures are
stored to 1 MPa. For `resolved`, the pin forces are held to 0.2 % and the drive's peak pressure to 0.5 %. These two
figures were set from our results, so that any drift shows.
"""


DATA = Path(__file__).with_name("data")
NAMES = ("khv240", "khv240_clearance", "khv240_rigid_cylinders", "rv155", "hypo240")
TOLERANCE = 0.015
TIGHT_PIN_FORCE = 0.002
TIGHT_PEAK_PRESSURE = 0.005


def compare(name: str, model: str) -> list[Check]:
    reference = json.loads((DATA / f"{name}.json").read_text())
    solution = cyclofem.solve(DATA / f"{name}.toml", model, reference["angle"])
    label, largest = f"{name}, {model}", max(reference["pins"]["force"])
    tight = model == "resolved"
    peak, peak_tolerance = max(reference["pins"]["peak_pressure"]), TIGHT_PEAK_PRESSURE if tight else TOLERANCE
    rotation = Check(f"{label}: rotation", solution.ring_rotation, reference["ring_rotation"], TOLERANCE)
    forces = []
    pressures = [Check(f"{label}: peak pressure", solution.max_pin_pressure, peak, peak_tolerance)]
    for kind in ("pins", "output_pins", "rollers"):
        force, pressure = (np.array(reference[kind][key]) for key in ("force", "peak_pressure"))
        ours, our_pressure = solution.table(kind, "force")[0], solution.table(kind, "peak_pressure")[0]
        assert ours.shape == force.shape
        if len(force):
            i = np.argmax(np.abs(ours - force))
            tolerance = TIGHT_PIN_FORCE if tight and kind == "pins" else TOLERANCE
            forces.append(Check(f"{label}: worst force, {kind}[{i}]", ours[i], force[i], tolerance, largest))
            converged = np.flatnonzero(force > largest / 5)
            i = converged[np.argmax(np.abs(our_pressure[converged] / pressure[converged] - 1))]
            pressures.append(Check(f"{label}: worst pressure, {kind}[{i}]", our_pressure[i], pressure[i], TOLERANCE))
    return [rotation, worst_of(forces), worst_of(pressures)]


def checks() -> list[Check]:
    return [row for name in NAMES for model in ("resolved", "reduced") for row in compare(name, model)]


if __name__ == "__main__":
    run_alone(__file__)
