"""The freed tooth ends as springs in `reduced`, against the model `solid`.

Both models are ours, so this is no validation. The drives have no misalignment, and the crank angle is 10°. Each drive
is solved with the springs of `face.in_plane_models`, and without them. One row gives the difference in the ring's
rotation. The other gives the largest difference of a pin force, as a share of the largest force.
[The manual](face.md#freed-ends-in-the-plane-models) quotes these differences.

The results of `solid` are stored. `python -m benchmarks.end_springs` computes them again.
"""

import json
import warnings

import numpy as np

import cyclofem
from cyclofem.analyses.validate.verdicts import Check, baseline

from . import run_alone
from .references import DATA

SOURCE = "our model `solid`, stored"
KIND = "consistency"
TOLERANCES = """
No theory bounds the difference between the two models, so each row pins the present difference. It may move by half a
percentage point, which allows for another mesh.
"""

STORED = DATA / "end_springs.json"
ANGLE = 10
DRIVES = {
    "khv120_freed, 3.5 mm": ("khv120_freed", 3.5),
    "khv120_freed, 5.4 mm": ("khv120_freed", 5.4),
    "khv240, 9 mm": ("khv240", 9.0),
    "hypo240, 6 mm": ("hypo240", 6.0),
}
"""Each with the length that is freed."""


def drive(name: str, length: float) -> cyclofem.Case:
    source = DATA / "solid" / f"{name}.toml" if name == "khv120_freed" else cyclofem.example(name)
    return cyclofem.load_case(source, {"face.cantilever_length": length, "face.misalignment": 0})


def checks() -> list[Check]:
    stored = json.loads(STORED.read_text())
    rows = []
    for title, which in DRIVES.items():
        theirs = np.array(stored[title]["pin_forces"])
        for asked, label in ((True, "with springs"), (False, "without springs")):
            case = cyclofem.load_case(drive(*which), {"face.in_plane_models": asked})
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", ".*ignores the slot", cyclofem.RangeWarning)
                solution = cyclofem.solve(case, "reduced", ANGLE)
            ours = solution.table("pins", "force").ravel()
            rotation = 100 * (1e6 * solution.ring_rotation / stored[title]["rotation"] - 1)
            force = 100 * np.abs(ours - theirs).max() / theirs.max()
            rows.append(baseline(f"{title}, {label}: difference in rotation, %", rotation, 0.005, 100))
            rows.append(baseline(f"{title}, {label}: largest difference in force, %", force, 0.005, 100))
    return rows


if __name__ == "__main__":
    run_alone(__file__)
