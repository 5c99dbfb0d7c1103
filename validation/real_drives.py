"""Three real drives: stiffness and bearing life.

None of the published figures is reproduced. Our drives are about twice as stiff as the real ones. No source gives both
a stiffness and all inner dimensions, so **many dimensions are guessed**. Each guess is the middle of a range that was
fixed before the drive was solved, and nothing is fitted. The model is `reduced`.
[Real reducers](real-drives.md) has the results over these ranges, the sources and the possible causes.
"""

import math
import warnings
from collections.abc import Sequence

import numpy as np
from scipy.interpolate import PchipInterpolator

import cyclofem
from cyclofem.analyses.life.bearings import BearingLives
from cyclofem.analyses.validate.verdicts import Check, baseline, not_reproduced

from . import run_alone
from .real_dimensions import DRIVES, RV_80E, RV_160N, RealDrive

SOURCE = "Nabtesco's catalogue, in a third party's copy"
RIG = "XiLab Robotics' test rig"
KIND = "real reducer"
TOLERANCES = """
The ratios follow from tooth counts, so they must be exact. A pinned stiffness may move by 1 % with the mesh. A
bearing's life goes as its load to the power −10/3, so the pinned life may move by 3 %. The slope of the measured rows
is plain arithmetic on stored data, and may move by 0.01 %.
"""

ARCMIN_PER_RAD = 10800 / math.pi
ANGLES = 10.0, 57.0, 133.0
"""Crank angles in degrees. Over a turn, the stiffness varies by about 2 % each way."""

PUBLISHED = {"RV-80E": 196.0, "RV-160N": 27254.58 / 60, "Roozing": 1468 / ARCMIN_PER_RAD}
"""The torsional stiffness in N·m/arcmin. That of the RV-160N is its owners' fit over 0 to 1800 N·m, at all speeds."""

RATED_LIFE = 6000.0
"""In h, at the rated torque and speed."""

MEASURED = (
    (0, -0.019681, -0.010792),
    (100, -0.025492, -0.007707),
    (200, -0.028723, -0.002900),
    (400, -0.035720, 0.004612),
    (500, -0.040607, 0.006866),
    (700, -0.047767, 0.014100),
    (900, -0.053977, 0.022035),
    (1000, -0.057919, 0.025594),
    (1200, -0.064203, 0.033092),
    (1300, -0.069062, 0.036052),
    (1400, -0.071200, 0.037430),
    (1500, -0.075830, 0.041744),
    (1600, -0.079521, 0.045503),
    (1700, -0.083104, 0.049532),
)
"""The RV-160N at 1000 rpm and 30 °C: the torque in N·m, and the mean transmission error in degrees, both ways."""


def twist(case: dict, torque: float, angles: Sequence[float] = ANGLES, model: str = "reduced") -> float:
    """The carrier's twist in arcmin under a torque in N·m, as a mean over the crank angles."""
    loaded = cyclofem.load_case(case, {"load.torque": torque})
    rotations = [cyclofem.solve(loaded, model, angle).ring_rotation for angle in angles]
    return ARCMIN_PER_RAD * loaded.twist_ratio * float(np.mean(rotations))


def stiffness(drive: RealDrive, case: dict, angles: Sequence[float] = ANGLES, model: str = "reduced") -> float:
    """In N·m/arcmin, from the straight line that fits the twist at the drive's torques best."""
    solved = np.geomspace(drive.torques[0], drive.torques[-1], min(len(drive.torques), 4))
    curve = PchipInterpolator(solved, [twist(case, float(torque), angles, model) for torque in solved])
    return 1 / float(np.polyfit(drive.torques, curve(drive.torques), 1)[0])


def measured_stiffness() -> float:
    """The same for the rows of `MEASURED`. Half the difference of both directions is free of the encoders' zero."""
    torque, forward, backward = np.transpose(MEASURED)
    return 1 / float(np.polyfit(torque, 60 * (backward - forward) / 2, 1)[0])


def bearing_lives(case: dict) -> BearingLives:
    """Of the RV-80E at its rated 784 N·m and 15 rpm, at which a crank turns 40 times as fast against the carrier."""
    rated = cyclofem.load_case(case, {"load.torque": 784, "load.speed": 600, "life.steel": "case_hardened"})
    # A given stress saves the teeth's own cycle, which the bearings do not need.
    return cyclofem.life(rated, stress=1500, quality="draft").bearings


def checks() -> list[Check]:
    sources = {"RV-160N": RIG, "Roozing": "Roozing and Roozing (2024), measured; as quoted in arXiv:2504.17249"}
    why = (
        "Cause unknown. Many dimensions are guessed. Our parts have no errors, and we take their joints and the test "
        "rig as rigid."
    )
    rows = [
        Check("RV-80E: total ratio", cyclofem.load_case(RV_80E.case()).total_ratio, 153, 1e-12, fe=False),
        Check("RV-160N: total ratio", cyclofem.load_case(RV_160N.case()).total_ratio, 81, 1e-12, source=RIG, fe=False),
        baseline(
            "RV-160N: slope of the rows measured at 1000 rpm and 30 °C, N·m/arcmin",
            measured_stiffness(),
            1e-4,
            fe=False,
        ),
    ]
    with warnings.catch_warnings():
        # The printed disc is beyond yield at the larger torques, which the page says.
        warnings.simplefilter("ignore", cyclofem.DesignWarning)
        warnings.simplefilter("ignore", cyclofem.RangeWarning)
        for drive in DRIVES:
            ours = stiffness(drive, drive.case())
            name = f"{drive.name}: torsional stiffness, N·m/arcmin"
            rows.append(not_reproduced(name, ours, PUBLISHED[drive.name], why, sources.get(drive.name, "")))
        hours = bearing_lives(RV_80E.case()).shortest.hours
    why = "Cause unknown. All rollers are guessed, and the catalogue does not say which bearing limits its life."
    return [
        *rows,
        not_reproduced("RV-80E: the shortest bearing life by ISO 281, h", hours, RATED_LIFE, why, drift=0.03),
    ]


if __name__ == "__main__":
    run_alone(__file__)
