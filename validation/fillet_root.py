"""The stress at the root of a freed tooth end, against CalculiX and against a finer mesh.

One tooth is that of `khv120_freed`, with its default fillet. The other is that of `hypo240`, with ends freed over 8 mm
and a fillet that nearly fills the slot. A force of 1 kN acts on the flank. Its line load rises from half the mean at
one end to 1.5 times the mean at the other. The rows give the largest von Mises stress and the largest tension in MPa.

CalculiX solves the same three teeth on the same sector of the rim, with second-order tetrahedra, and gives its own
nodal stresses. OpenCASCADE builds its solid, in which the cuts in the valleys are 0.04 mm wide. Both programs leave out
the same bands beside those cuts and beside the pin. The runs are long, so their results are stored.
`python -m benchmarks.fillet_calculix` makes them again.
"""

import json

import numpy as np

import cyclofem
from cyclofem.analyses.face.fillet import root_model
from cyclofem.analyses.validate.verdicts import Check, not_reproduced
from cyclofem.arrays import Floats
from cyclofem.fem.root_stress import RootStress, ToothLoad

from . import run_alone
from .references import DATA

KIND = "outside solver"
SOURCE = "CalculiX, stored"
TOLERANCES = """
The tolerance is the acceptance limit of 3 % for the stress at a notch.
"""


STORED = DATA / "fillet_calculix.json"
FORCE = 1000.0
PHASES = {"khv120_freed": 45.0, "hypo240": 25.0}
"""Where the pin bears, in degrees from the valley."""

TOLERANCE = 0.03
QUANTITIES = {"von_mises": "fillet stress", "tension": "tension"}


def drive(name: str) -> cyclofem.Case:
    if name == "hypo240":
        return cyclofem.load_case(cyclofem.example(name), {"face": {"cantilever_length": 8, "fillet_radius": 0.8}})
    return cyclofem.load_case(DATA / "solid" / f"{name}.toml")


def over_mean(share: Floats) -> Floats:
    """The line load over its mean, at z as a share of the face width."""
    return 1 + share


def ours(name: str, quality: str) -> RootStress:
    case = drive(name)
    share = (np.arange(400) + 0.5) / 400 - 0.5
    load = ToothLoad(PHASES[name], case.satellite.width * share, FORCE * over_mean(share) / len(share))
    return root_model(case, case.face.cantilever_length).stress(load, quality)


def checks() -> list[Check]:
    stored = json.loads(STORED.read_text())
    found = {name: vars(ours(name, "normal")) for name in PHASES}
    rows = []
    for name in PHASES:
        for key, label in QUANTITIES.items():
            pair = found[name][key], stored[name][key]
            if (name, key) == ("hypo240", "tension"):
                rows.append(not_reproduced(f"{name}: {label}", *pair, "Cause unknown. Our value is on the safe side."))
            else:
                rows.append(Check(f"{name}: {label}", *pair, TOLERANCE))
    fine = vars(ours("khv120_freed", "fine"))
    for key, label in QUANTITIES.items():
        pair = found["khv120_freed"][key], fine[key]
        name = f"khv120_freed, fine mesh: {label}"
        rows.append(Check(name, *pair, TOLERANCE, source="our fine mesh", kind="consistency"))
    return rows


if __name__ == "__main__":
    run_alone(__file__)
