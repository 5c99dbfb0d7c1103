"""The 3D line contact of a roller on a plate.

Teutsch and Sauer (2004, doi:10.1115/1.1739244) fit their own FE results within 1.5 % by
δ = 2.66·t^0.09·(Q·(1 − ν²)/(E·L))^0.91, in mm and N. The approach δ counts from the roller's mid-plane to the base of a
plate of thickness t. Their roller has D = L = 10 mm and E = 208,000 MPa. Here Q is 3000 N. The formula does not say how
long the plate is, so the rows try three guesses.

The last row uses Lundberg's crown, (q/πE*)·ln(1/(1 − (2z/L)²)). In theory, that crown loads a half-space evenly.
"""

from dataclasses import replace

import numpy as np

from cyclofem.analyses.face.solid import SolidTooth
from cyclofem.analyses.face.tooth_pair import LineLoad, Relief, ToothPair
from cyclofem.analyses.validate.verdicts import Check, not_reproduced
from cyclofem.case.materials import Elastic, Material
from cyclofem.geometry.tooth_sections import block, half_pin

from . import run_alone

SOURCE = "Teutsch and Sauer (2004)"
KIND = "outside solver"
TOLERANCES = """
The plate's length is guessed, so no approach counts as a pass, even where it lies within the fit's 1.5 %. Each pinned
approach may move by 1 % with the mesh. Lundberg's crown is exact only for a half-space and an unbounded drop at the
ends. The 3 % for our finite plate is not derived. Treat it as chosen after the result was known.
"""

STEEL, LENGTH, FORCE = Elastic(youngs_modulus=208_000, poisson_ratio=0.3), 10.0, 3000.0
COMPLIANCE, ROLLER = 0.91 / 208_000, half_pin(5)
_WHY = (
    "Cause unknown. None of our three plates meets the fit within 1.5 % at every thickness, and the 3D plates differ "
    "by up to 8 %. We have not seen the authors' model."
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
        solids = {"a flush plate": flush, "a plate that is 3t longer at each end": longer, "plane strain": plane}
        found += [
            not_reproduced(f"t = {thickness} mm, {name}: δ, mm", ours, fit, _WHY) for name, ours in solids.items()
        ]
    middle = _lundberg(_roller(20, 100, "rigid")).line_load[20:-20]
    name = "a crowned rigid roller: smallest over largest line load, middle 80 %"
    return [*found, Check(name, middle.min() / middle.max(), 1, 0.03, source="Lundberg", kind="closed form")]


if __name__ == "__main__":
    run_alone(__file__)
