"""An RV drive with two windowed discs, as a regression test against our own prototype.

The drive has the discs of the example `rv157`, with rigid parts around them, at a crank angle of 30°. A row of forces
gives the worst contact on either disc, as a share of the largest force of its kind. The window stress is the largest
stress along the edges of the windows.
"""

import json

import numpy as np

import cyclofem
from cyclofem.analyses.validate.verdicts import Check, worst_of

from . import run_alone
from .references import DATA

KIND = "consistency"
SOURCE = "our prototype"
TOLERANCES = """
`resolved` has the acceptance limit of 1 %. `reduced` is allowed twice that, as it approximates each contact by Hertz's
law. The window stress has the acceptance limit of 3 % for a notch.
"""


DRIVE = DATA / "rv157_windows.toml"
ALLOWED = {"resolved": 0.01, "reduced": 0.02}
STRESS_TOLERANCE = 0.03


def against_discs(label: str, solution: cyclofem.Solution, reference: dict, tolerance: float) -> list[Check]:
    """The rotation, the worst force and the worst peak pressure, for a reference that lists its discs."""
    rotation = Check(f"{label}: rotation", solution.ring_rotation, reference["ring_rotation"], tolerance)
    forces = []
    pressures = []
    for kind in ("pins", "output_pins", "rollers"):
        own = [disc[kind] for disc in reference["satellites"]]
        force, pressure = (np.ravel([each[key] for each in own]) for key in ("force", "peak_pressure"))
        if len(force):
            ours = solution.table(kind, "force").ravel()
            peak = solution.table(kind, "peak_pressure").max()
            worst = np.argmax(np.abs(ours - force))
            forces.append(Check(f"{label}: worst force, {kind}", ours[worst], force[worst], tolerance, force.max()))
            pressures.append(Check(f"{label}: peak pressure, {kind}", peak, pressure.max(), tolerance))
    return [rotation, worst_of(forces), worst_of(pressures)]


def checks() -> list[Check]:
    reference = json.loads(DRIVE.with_suffix(".json").read_text())
    discs, study = reference["satellites"], cyclofem.stress(DRIVE, angle=reference["angle"])
    rows = []
    for solution in (study.solution, cyclofem.solve(DRIVE, "reduced", reference["angle"])):
        rows += against_discs(solution.model, solution, reference, ALLOWED[solution.model])
    windows = []
    for number, disc in enumerate(discs):
        edge = max(np.abs(study.along(f"opening_{k}", number).stress[:, 0]).max() for k in range(3))
        windows.append(Check(f"resolved: window stress, disc {number}", edge, disc["window_stress"], STRESS_TOLERANCE))
    return [*rows, worst_of(windows)]


if __name__ == "__main__":
    run_alone(__file__)
