"""The load ratings that we compute from a bearing's elements, against the tables of ISO 281 and makers' catalogues.

These rows test formulas, and no FE model. We read all sources in the copies of third parties. A row for a table gives
the worst of its four or five entries.
"""

import math

from cyclofem.analyses.validate.verdicts import Check, printed, worst_of
from cyclofem.analytic.bearing_rating import Elements

from . import run_alone

KIND = "paper"
FE = False
SOURCE = "ISO 281, tables of f_c"
TOLERANCES = """
An entry of a table is allowed half of its last digit. A catalogue's rating is allowed 2 %, which corresponds to 1 % in
the diameter of the elements. That figure is a judgement, because the makers do not publish their elements.
"""


ROLLER_FACTORS = {0.01: 52.1, 0.05: 74.1, 0.10: 84.2, 0.18: 88.8}
BALL_FACTORS = {0.01: 29.1, 0.10: 55.5, 0.19: 60.0, 0.30: 56.0, 0.40: 48.4}


def checks() -> list[Check]:
    rows = [
        worst_of(
            printed(f"f_c of {name} at γ = {gamma:g}", Elements(12, gamma, 1, length).geometry_factor, factor, 0.1)
            for gamma, factor in table.items()
        )
        for name, length, table in (("rollers", 1.0, ROLLER_FACTORS), ("balls", None, BALL_FACTORS))
    ]
    ball = Elements(9, 7.94, 39.04, None)
    skf = "SKF's catalogue; the balls are those of the Case Western Reserve University's bearing data"
    tapered = Elements(14, 10.530, 51, 11.65, math.radians(11.859))
    return [
        *rows,
        Check("6205: C, N", ball.dynamic_rating, 14_000, 0.02, source=skf),
        Check("6205: C₀, N", ball.static_rating, 7800, 0.02, source=skf),
        Check(
            "HR30306J: C₀, N", tapered.static_rating, 59_800, 0.02, source="NSK's rating, with a third party's rollers"
        ),
    ]


if __name__ == "__main__":
    run_alone(__file__)
