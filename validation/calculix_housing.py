"""Loose pins in a bolted housing: `resolved` against CalculiX.

In the deck of `khv120_housing`, the housing has a mesh of its own, and each pin is a whole, free cylinder. CalculiX
finds the contact on the tooth and the contact in the groove. So it uses neither our formula for a free pin nor our
solver for the grooves. Our solution gives it only the fine zones of the meshes, the pins that can close, and the
starting position. The meshes are of draft quality. The rows are skipped if `ccx` is not on the path.
"""

import json
import shutil
from dataclasses import replace

import numpy as np

import cyclofem
from cyclofem.analyses.validate.verdicts import Check
from cyclofem.export.calculix import Forces
from cyclofem.models.names import KINDS

from . import run_alone
from .calculix import compare, compare_forces, skipped, solve_with_ccx
from .whole_reducers import REDUCERS
from .whole_reducers import SOURCE as PROTOTYPE

KIND = "outside solver"
SOURCE = "CalculiX, run here"
TOLERANCES = """
The tolerance is 1 %, for the reason that the comparison `calculix` gives.
"""


def three_ways(name: str, quality: str) -> list[Check]:
    """A reference drive: `resolved` against ccx, and ccx against the prototype."""
    reference = json.loads((REDUCERS / f"{name}.json").read_text())
    case = cyclofem.load_case(REDUCERS / f"{name}.toml")
    theirs = solve_with_ccx(case, reference["angle"], quality)
    ours = cyclofem.solve(case, "resolved", reference["angle"], quality=quality)
    tables = (np.array([disc[kind]["force"] for disc in reference["satellites"]]) for kind in KINDS)
    rows = compare_forces(f"{name}, CalculiX and prototype", theirs, Forces(*tables, reference["ring_rotation"]))
    return [*compare(f"{name}, resolved", ours, theirs), *(replace(row, source=PROTOTYPE) for row in rows)]


def checks() -> list[Check]:
    label = "khv120_housing, resolved"
    if shutil.which("ccx") is None:
        return skipped(label)
    # A groove carries the force of its pin, and CalculiX against the prototype says nothing of cyclofem.
    rows = three_ways("khv120_housing", "draft")
    return [row for row in rows if row.name.startswith(label) and "groove" not in row.name]


if __name__ == "__main__":
    run_alone(__file__)
