"""The 3D line contact, on a roller and a plate.

Teutsch and Sauer (2004, doi:10.1115/1.1739244) fit their FE results within 1.5 % by δ = 2.66·t^0.09·(Q·(1 −
ν²)/(E·L))^0.91 in mm and N, from the roller's mid-plane to the base of a plate of thickness t, for D = L = 10 and E =
208,000. Here Q = 3000 N. Lundberg's crown, (q/πE*)·ln(1/(1 − (2z/L)²)), is the one that loads a half-space evenly.
"""

from dataclasses import replace

import numpy as np

from cyclofem.analyses.face.solid import SolidTooth
from cyclofem.analyses.face.tooth_pair import LineLoad, Relief, ToothPair
from cyclofem.analyses.validate.verdicts import Check, explained
from cyclofem.case.materials import Elastic, Material
from cyclofem.geometry.tooth_sections import block, half_pin

from . import run_alone

SOURCE = "Teutsch and Sauer (2004)"

STEEL, LENGTH, FORCE = Elastic(youngs_modulus=208_000, poisson_ratio=0.3), 10.0, 3000.0
COMPLIANCE, ROLLER = 0.91 / 208_000, half_pin(5)
_WHY = (
    "None of our three models meets the fit within 1.5 % at every thickness, and the solids are up to 8 % off. The "
    "formula does not say how far the plate runs on past the roller, and we have not seen their model."
)


def _roller(thickness: float, plate_length: float, roller: Material = STEEL, strip: float | None = None) -> SolidTooth:
    pair = ToothPair(ROLLER, block(8 * thickness, thickness), (roller, STEEL), LENGTH, plate_length, 5, 5, 1 / 5, FORCE)
    return SolidTooth(pair, strip=strip)


def _lundberg(solid: SolidTooth) -> LineLoad:
    drop = FORCE / LENGTH * COMPLIANCE / np.pi * (1.1932 + np.log(LENGTH / (2 * solid.pair.half_width)))
    return solid.solve(0, Relief(0, drop, "logarithmic"))


def checks() -> list[Check]:
    found = []
    for thickness in (5, 10, 20, 40):
        fit = 2.66 * thickness**0.09 * (FORCE * COMPLIANCE / LENGTH) ** 0.91
        flush, longer = (
            _roller(thickness, length).solve(0, Relief()).approach for length in (LENGTH, LENGTH + 6 * thickness)
        )
        pair = _roller(thickness, LENGTH).pair
        plane = (
            FORCE
            / LENGTH
            * sum(SolidTooth(replace(pair, tooth=body)).section_compliance() for body in (ROLLER, pair.mate))
        )
        solids = {"a flush plate": flush, "a plate that runs on by 3t": longer, "plane strain": plane}
        found += [explained(f"t = {thickness} mm, {name}: δ, mm", ours, fit, _WHY) for name, ours in solids.items()]
    middle = _lundberg(_roller(20, 100, "rigid")).line_load[20:-20]
    name = "a crowned rigid roller: least over most load, middle 80 %"
    return [*found, Check(name, middle.min() / middle.max(), 1, 0.03, source="Lundberg")]


if __name__ == "__main__":
    run_alone(__file__)
