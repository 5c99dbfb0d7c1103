"""The model `solid`, as a regression test against our own prototype.

`khv120_tilted` has a misalignment of 1 arcmin, and `khv120_freed` adds freed tooth ends. `khv120_overhung` has two
discs on an overhung crankshaft, and cantilevered output pins. Each row gives the worst contact on any disc. The centre
of the load is compared on the contacts that carry over half the largest force of their kind. Its error is a share of
the face width.
"""

import json

import numpy as np

import cyclofem
from cyclofem.analyses.validate.verdicts import Check, worst_of
from cyclofem.models.names import KINDS

from . import run_alone
from .references import DATA

KIND = "consistency"
SOURCE = "our prototype"
TOLERANCES = """
Forces and rotation are allowed 2 %. That is the 1 % of the plane models, plus the 0.9 % by which the prototype's forces
move with its mesh. The centre of the load has its acceptance limit.
"""


SOLIDS = DATA / "solid"
NAMES = ("khv120_tilted", "khv120_overhung", "khv120_freed")


def worst(name: str, ours: np.ndarray, expected: np.ndarray, tolerance: float, scale: float) -> Check:
    """The entry that differs most."""
    place = np.argmax(np.abs(ours - expected))
    return Check(name, float(ours.flat[place]), float(expected.flat[place]), tolerance, float(scale))


def checks() -> list[Check]:
    rows = []
    for name in NAMES:
        reference = json.loads((SOLIDS / f"{name}.json").read_text())
        solution = cyclofem.solve(SOLIDS / f"{name}.toml", "solid", reference["angle"])
        rows.append(Check(f"{name}: rotation", solution.ring_rotation, reference["ring_rotation"], 0.02))
        forces = []
        centres = []
        for kind in KINDS:
            force = np.array([disc[kind]["force"] for disc in reference["satellites"]])
            centre = np.array([disc[kind]["load_centre"] for disc in reference["satellites"]])
            loaded = force > force.max() / 2
            ours = solution.table(kind, "load_centre")[loaded]
            forces.append(
                worst(f"{name}: worst force, {kind}", solution.table(kind, "force"), force, 0.02, force.max())
            )
            centres.append(worst(f"{name}: worst centre of the load, {kind}", ours, centre[loaded], 0.01, 1))
        rows += [worst_of(forces), worst_of(centres)]
    return rows


if __name__ == "__main__":
    run_alone(__file__)
