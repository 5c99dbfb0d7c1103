"""`reduced` against `resolved` on 48 random drives with up to 44 pins and three satellites.

With --plastic, satellites of 2.4 GPa are loaded up to and past the limits of `reduced`. Each must agree, or warn.
Run it from the checkout as `python -m benchmarks.agreement`.
"""

import sys
import warnings

import numpy as np

import cyclofem
from validation.drives import random_drive
from validation.reduced_against_resolved import compare

DRIVES = 48


def plastic_drive(seed: int) -> tuple[cyclofem.Case, float]:
    """A random drive with a plastic satellite, at a textbook pressure of 30 to 130 MPa."""
    case, angle = random_drive(seed, most_pins=30, most_satellites=1)
    case = cyclofem.load_case(case, {"name": f"{seed}_plastic", "satellite.material": "plastic", "load.torque": 1e-3})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cyclofem.RangeWarning)
        factor = np.random.default_rng(seed).uniform(30, 130) / cyclofem.solve(case, "ideal").max_pin_pressure
    return cyclofem.load_case(case, {"load.torque": 1e-3 * factor**2}), angle


if __name__ == "__main__":
    warnings.simplefilter("ignore", cyclofem.DesignWarning)
    # The limits of `reduced` were set on the plastic drives of seeds 100 to 147, so these are new to it.
    draw, first = (plastic_drive, 200) if "--plastic" in sys.argv else (random_drive, 0)
    compared = [found for seed in range(first, first + DRIVES) if (found := compare(*draw(seed)))]
    print(f"{len(compared)} of {DRIVES} drives lie within the range of validity. The worst:")
    worst = [max(column, key=lambda row: abs(row.error)) for column in zip(*compared, strict=True)]
    for row in worst:
        print(f"{row.name}: {100 * row.error:+.2f} %, {row.verdict}")
    sys.exit(any(row.verdict != "pass" for row in worst))
