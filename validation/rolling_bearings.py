r"""The formulas for bought bearings, against published factors and a catalogue.

The loads of the rolling elements are compared with the factors in NSK's Technical Report E728g, section 5.1. The
deflections are compared with two rules of thumb that stem from Palmgren. For balls, the deflection is
$0.00044\,Q^{2/3}/D_w^{1/3}$ mm. We quote this rule from memory. For rollers, the stiffness is
$3400\,F^{0.1} Z^{0.9} L^{0.8} \cos^{1.9}\alpha$ N/mm.

If a case gives only the `size` of a bearing, cyclofem estimates the balls. The factor of that estimate was fitted to
the bearings 6203 and 6205, so these two sizes are not among the rows. The static ratings of six other sizes are SKF's,
from the tables of bd_warehouse 0.4.0. Our rating is $ZQ/5$ at a pressure of 4200 MPa. A rating grows as $Z D_w^2$, but
the stiffness grows only as $Z^{2/3} D_w^{1/3}$.
"""

import numpy as np

from cyclofem.analyses.validate.verdicts import Check, not_reproduced, printed
from cyclofem.case.bearing_tables import RollingBearing
from cyclofem.geometry.rolling_bearing import bearing_curve

from . import run_alone

KIND = "paper"
FE = False
SOURCE = "NSK E728g"
TOLERANCES = """
NSK's factors are allowed half of their last digit. A static rating counts as reproduced within 2 %, as in the
comparison `bearing_ratings`. The rules of thumb state no accuracy, so they have no tolerance and our values are pinned.
"""


FORCE = np.array([2000.0])
STATIC_RATINGS = {"608": 1370, "6000": 1960, "6200": 2360, "6300": 3400, "6800": 830, "6900": 1270}  # N
_MISSED_SIZES = "6000", "6800"
_RULES = "The rules take no account of the curvature of the races. We have not shown that this is the whole cause."
_ESTIMATED = "The number and the size of the balls are estimated, and we do not know the true ones."


def checks() -> list[Check]:
    balls = bearing_curve(RollingBearing(balls=9, ball_diameter=7.94, pitch_diameter=39.04))
    rollers = bearing_curve(RollingBearing(rollers=13, roller_diameter=5, roller_length=8, contact_angle=14))
    cosine = np.cos(np.radians(14))
    ball_load = balls.element_load(FORCE)[0]
    found = [
        printed("balls: Q·Z/F", ball_load * 9 / FORCE[0], 4.37, 0.01),
        printed("rollers: Q·Z·cos α/F", rollers.element_load(FORCE)[0] * 13 * cosine / FORCE[0], 4.08, 0.01),
        not_reproduced(
            "balls: deflection, µm",
            1e3 * balls.deflection(FORCE)[0][0],
            0.44 * ball_load ** (2 / 3) / 7.94 ** (1 / 3),
            _RULES,
            "rule of thumb",
        ),
        not_reproduced(
            "rollers: force over deflection, N/µm",
            1e-3 * (FORCE / rollers.deflection(FORCE)[0])[0],
            3.4 * FORCE[0] ** 0.1 * 13**0.9 * 8**0.8 * cosine**1.9,
            _RULES,
            "rule of thumb",
        ),
    ]
    for size, rating in STATIC_RATINGS.items():
        curve = bearing_curve(RollingBearing(size=size))
        ours = curve.count * (4200 / curve.unit_pressure) ** 3 / 5
        name = f"{size}: static rating, N"
        if size in _MISSED_SIZES:
            found.append(not_reproduced(name, ours, rating, _ESTIMATED, "SKF"))
        else:
            found.append(Check(name, ours, rating, 0.02, source="SKF"))
    return found


if __name__ == "__main__":
    run_alone(__file__)
