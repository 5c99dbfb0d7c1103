"""Medovshchikov and Sinitsyna (2025): the life to pitting.

From the paper's peak stress, both of its lives follow to within its rounding of intermediate values. The stress itself
is not reproduced, because the paper gives neither the disc's width nor the bearing's stiffness. Both are guessed here.

The paper's table of the drive, σ_B, the base of 4·10⁶ cycles and the coefficients from GOST are inputs. The table's
modulus of "215 kPa" is read as 215 GPa. Figures 2 to 4 were not available, apart from their captions.
"""

import cyclofem
from cyclofem.analyses.sweep.worst_angle import worst_solution
from cyclofem.analyses.validate.verdicts import Check, not_reproduced, printed
from cyclofem.models.registry import make_model

from . import run_alone
from .zaytseva_2023 import recomputed

SOURCE = "Medovshchikov and Sinitsyna (2025)"
KIND = "paper"
FE = False
TOLERANCES = """
A printed or recomputed figure must agree to half a unit of its last digit. No row uses a mesh, so a pinned value may
move by only 0.01 %.
"""

DRIFT = 1e-4


def stress() -> list[Check]:
    """The paper's solver is `rigid` with a spring for the bearing. The width of 20 mm is guessed."""
    stiff, soft = (
        worst_solution(cyclofem.load_case(cyclofem.example("khv240"), {"bearing.stiffness": each}), make_model("rigid"))
        for each in (1e12, 1e6)
    )
    why = (
        "The width of 20 mm and the bearing's stiffness of 10⁶ N/mm are guessed. The paper's stress lies between this "
        "value and that with a rigid bearing."
    )
    chosen = (
        "The count depends on the guessed bearing, so the agreement is no evidence. A rigid bearing loads 12 teeth."
    )
    loaded = int((soft.table("pins", "force") > 0).sum())
    return [
        not_reproduced(
            "peak stress, guessed bearing, MPa", soft.max_pin_pressure, 740, why, f"{SOURCE}, figure 4", DRIFT
        ),
        not_reproduced("teeth under load, guessed bearing", loaded, 17, chosen, f"{SOURCE}, figure 2", DRIFT),
        recomputed("peak stress, rigid bearing, MPa", stiff.max_pin_pressure, 686, 1),
    ]


def life() -> list[Check]:
    """Both methods, at the paper's 740 MPa."""
    table = {"load.speed": 500, "life": {"hardness_hb": 250, "tensile_strength": 570}}
    table["satellite.material.density"] = 7850  # it acts only on the bearings, which the paper does not rate
    found = cyclofem.life(cyclofem.load_case(cyclofem.example("khv240"), table), stress=740)
    gost, endurance = found.gost, found.endurance_limit
    two_digits = "The paper's figure is ours, rounded to two digits."
    carried = (
        "The paper continues with its rounded σ₋₁ = 280 MPa. That gives σ_Hlim = 700 MPa and 95.5 h, "
        "which it prints as 95."
    )
    cut = "The paper compares its rounded lives. Its 95 h is 13.6 % less than 110 h, and 12.7 % less than 108.8 h."
    fatigue_limit = endurance.stress_limit * (1 - 2 * 0.3)
    shorter = 100 * (1 - endurance.hours / gost.hours)
    return [
        printed("σ_Hlim by GOST 21354-87, MPa", gost.stress_limit, 570, 1, f"{SOURCE}, table"),
        not_reproduced("life by GOST 21354-87, h", gost.hours, 110, two_digits, f"{SOURCE}, formula 1", DRIFT),
        not_reproduced("σ₋₁, MPa", fatigue_limit, 280, two_digits, f"{SOURCE}, formula 3", DRIFT),
        not_reproduced("life by the endurance limit, h", endurance.hours, 95, carried, drift=DRIFT),
        not_reproduced("the second life is shorter by, %", shorter, 13, cut, f"{SOURCE}, conclusion 1", DRIFT),
    ]


def checks() -> list[Check]:
    return stress() + life()


if __name__ == "__main__":
    run_alone(__file__)
