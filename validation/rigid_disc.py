"""The rigid-disc models `ideal` and `rigid` against other programs.

These rows test formulas, and no FE model. The outside programs are cycloidgen and the simulator at
github.com/ka1e27/Cycloidal-Gearbox-Simulator, whose figures are in its file docs/SPEC.md. "Our own script" evaluates
the formulas of Zaytseva (2023) and of Medovshchikov and Sinitsyna (2025). Its rows are regression tests.
"""

from dataclasses import replace

import numpy as np

import cyclofem
from cyclofem.analyses.validate.verdicts import Check, printed

from . import run_alone

KIND = "outside solver"
FE = False
SOURCE = "our own script"
TOLERANCES = """
Each figure is allowed half of its last printed digit.
"""


# khv240 with bearing.stiffness = 1e6 at angle 0, in N: pins 7 to 22, and output pins 5 to 7 (our own script).
PINS = (39.4, 266.5, 480.5, 678.9, 858.8, 1017.4, 1151.9, 1259.5)
PINS += (1337.6, 1383.5, 1394.1, 1365.3, 1290.8, 1158.9, 944.1, 585.2)
OUTPUT_PINS = (3027.5, 4702.9, 3027.5)


def _small_drive() -> cyclofem.Case:
    """The source gives the pins and E*; `ideal`'s pin forces do not depend on the holes and the bearing."""
    return cyclofem.load_case(
        {
            "format": 1,
            "drive": {"scheme": "khv", "eccentricity": 1.3},
            "pins": {"count": 18, "circle_diameter": 85, "diameter": 5, "material": "rigid"},
            "satellite": {"width": 6.35, "material": {"youngs_modulus": 57_259, "poisson_ratio": 0.0}},
            "output_pins": {"count": 6, "circle_diameter": 48, "diameter": 6},
            "bearing": {"outer_diameter": 21, "stiffness": 1e6},
            "load": {"torque": 1},
        }
    )


def checks() -> list[Check]:
    khv = cyclofem.example("khv240")
    steel = {"pins.material": "steel", "satellite.material": "steel", "load.on": "carrier"}
    found = []
    for name, source, case, force, pressure, digit in (
        ("khv240", SOURCE, khv, 1192.8, 685.9, 0.1),
        ("hypo240", SOURCE, cyclofem.example("hypo240"), None, 617.7, 0.1),
        ("khv240 at 210 GPa on the carrier", "cycloidgen 8.0.0", cyclofem.load_case(khv, steel), 1244.7, 692.4, 0.1),
        ("18 pins on 85 mm", "the simulator", _small_drive(), 10.04, 118.56, 0.01),
    ):
        cycle = cyclofem.sweep(case, "ideal", 360, torsion=False)
        if force:
            found.append(printed(f"ideal, {name}: N", cycle.max_pin_force, force, digit, source))
        found.append(printed(f"ideal, {name}: MPa", cycle.max_pin_pressure, pressure, digit, source))
    solution = cyclofem.solve(cyclofem.load_case(khv, {"bearing.stiffness": 1e6}), "rigid")
    for kind, expected in (("pins", np.pad(PINS, (7, 1))), ("output_pins", np.pad(OUTPUT_PINS, (5, 0)))):
        force = solution.table(kind, "force")[0]
        i, largest = np.argmax(np.abs(force - expected)), expected.max()
        found.append(
            Check(f"rigid, khv240 on a spring: worst, {kind}[{i}]", force[i], expected[i], 0.05 / largest, largest)
        )
    return [replace(row, kind="consistency") if row.source in ("", SOURCE) else row for row in found]


if __name__ == "__main__":
    run_alone(__file__)
