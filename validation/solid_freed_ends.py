"""Plekhanov and Ovsyannikov (2024) on a whole drive: the gain from freed tooth ends by `solid`, beside a crown.

The paper claims a gain in capacity of about 10 % for involute teeth that are freed over 2/15 of the face at each end.
Here the drive is `khv120_tilted`, solved at eight crank angles. Its misalignment is fitted so that the plain tooth has
the paper's load factor. Nothing is fitted to the gain.

The ratio of capacities is the square of the plain tooth's peak pressure over that of the design. On this drive, freed
ends of the paper's length give a third of the claimed gain, and far less than the best crown. Longer ends and finer
teeth gain more. See [the evidence for `solid`](solid-evidence.md#freed-ends-against-a-crown).
"""

import warnings
from dataclasses import dataclass

import cyclofem
from cyclofem.analyses.validate.verdicts import Check, baseline, not_reproduced

from . import run_alone
from .ermolaev_2025 import EXAMPLE, FACTORS, GRAPH
from .plekhanov_2024 import PLAIN
from .references import DATA

SOURCE = "Plekhanov and Ovsyannikov (2024)"
KIND = "paper"
TOLERANCES = """
The load factor and the ratios of capacities may move by 1 %, which allows for another mesh. The pinned gain may move by
the same amount, which is one percentage point. The load factor agrees because the tilt was fitted to it, so its row is
no evidence.
"""

ANGLES = tuple(range(0, 360, 47))
"""In degrees. The step is no multiple of the period of the teeth or of the holes."""

PAPER_LENGTH = 2 / 15
"""The paper's freed length, as a share of the face width."""

TILT = 3.771
"""In arcmin. `benchmarks.solid_relief` finds it, and the best crown too."""

DESIGNS = {
    "ends freed over 2/15 of the face": {"cantilever_length": 1.6},
    "ends freed over 0.3 of the face": {"cantilever_length": 3.6},
    "the best circular crown, 2.5 µm": {"crowning": 0.00254},
}
"""Each with its keys of [face]."""


@dataclass(frozen=True)
class Peaks:
    """Of all ring pins at all angles: the largest line load in N/mm, pressure in MPa and force in N.

    `load_factor` is that of the pin with the largest force.
    """

    line_load: float
    pressure: float
    force: float
    load_factor: float

    def gain_over(self, plain: "Peaks") -> float:
        """The ratio of the capacities in contact strength, as a line load goes as the square of its pressure."""
        return (plain.pressure / self.pressure) ** 2


def drive(pins: int) -> cyclofem.Case:
    """The 120 mm reference drive with 14 pins, or one disc of the example of Ermolaev and Zaytseva with 40 pins."""
    if pins == 14:
        return cyclofem.load_case(DATA / "solid" / "khv120_tilted.toml")
    return cyclofem.load_case(
        cyclofem.size(**EXAMPLE, **FACTORS, **GRAPH).case, {"satellite.count": 1, "load.torque": 50}
    )


def peaks(case: cyclofem.Case, tilt: float, relief: dict, quality: str, angles: tuple[int, ...] = ANGLES) -> Peaks:
    """Solve at a misalignment in arcmin, with further keys of [face]."""
    case = cyclofem.load_case(case, {"face": {"misalignment": tilt / 60} | relief})
    pins = [cyclofem.solve(case, "solid", angle, quality=quality).satellites[0].pins for angle in angles]
    force, factor = max(pair for each in pins for pair in zip(each.force, each.load_factor, strict=True))
    line_load = max(each.line_load.max() for each in pins)
    pressure = max(each.peak_pressure.max() for each in pins)
    return Peaks(*map(float, (line_load, pressure, force, factor)))


def checks() -> list[Check]:
    case = drive(14)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*yield", cyclofem.RangeWarning)  # the ratios are those of elastic teeth
        plain = peaks(case, TILT, {}, "normal")
        gains = {name: peaks(case, TILT, relief, "normal").gain_over(plain) for name, relief in DESIGNS.items()}
    paper, *_, crown = (100 * (each - 1) for each in gains.values())
    why = (
        "This tooth is wide along the profile, so an end of this length is too short to bend much. At the same tilt, "
        f"the best circular crown gains {crown:.0f} %."
    )
    return [
        Check("load factor of the plain tooth, at the fitted tilt", plain.load_factor, PLAIN, 0.01, kind="consistency"),
        not_reproduced("gain in %, ends freed over 2/15 of the face", paper, 10, why, drift=0.1, scale=10),
        *(baseline(f"ratio of capacities, {name}", gains[name]) for name in list(gains)[1:]),
    ]


if __name__ == "__main__":
    run_alone(__file__)
