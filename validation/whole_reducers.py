"""Reducers with shafts, carrier and housing, as a regression test against our own prototype.

`khv240_shafts` has an overhung crankshaft and cantilevered output pins. `khv120_housing` has loose pins in a bolted
housing. `rv157_carrier` has three crankshafts in a solid carrier, and `rv157_whole` adds the housing. A row of forces
gives the worst contact on any disc, as a share of the largest force of its kind.
"""

import json

import cyclofem
from cyclofem.analyses.validate.verdicts import Check

from . import run_alone
from .references import DATA
from .windowed_disc import against_discs

KIND = "consistency"
SOURCE = "our prototype"
TOLERANCES = """
The tolerance of `resolved` is the general one of the comparison `references`. That of `reduced` is the one of
`windowed_disc`.
"""


REDUCERS = DATA / "reducer"
NAMES = ("khv240_shafts", "khv120_housing", "rv157_carrier", "rv157_whole")
ALLOWED = {"resolved": 0.015, "reduced": 0.02}


def checks() -> list[Check]:
    rows = []
    for name in NAMES:
        reference = json.loads((REDUCERS / f"{name}.json").read_text())
        for model, tolerance in ALLOWED.items():
            solution = cyclofem.solve(REDUCERS / f"{name}.toml", model, reference["angle"])
            rows += against_discs(f"{name}, {model}", solution, reference, tolerance)
    return rows


if __name__ == "__main__":
    run_alone(__file__)
