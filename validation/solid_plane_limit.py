"""The model `solid` against `resolved`, where the two must agree.

With a Poisson's ratio of zero and no tilt, a solid disc is in plane stress and in plane strain at once. Every line load
is then even across the face. The drive is `khv120_tilted` without its misalignment.
"""

import cyclofem
from cyclofem.analyses.validate.verdicts import Check, worst_of
from cyclofem.models.names import KINDS

from . import run_alone
from .solid_references import SOLIDS, worst

KIND = "consistency"
SOURCE = "our resolved model"
TOLERANCES = """
Both models solve the same problem, so they are allowed half of the acceptance limit of the plane models.
"""


TOLERANCE = 0.005
_MATERIAL = {"youngs_modulus": 206000, "poisson_ratio": 0, "yield_strength": 2000}
NO_CONTRACTION = {f"{table}.material": _MATERIAL for table in ("satellite", "pins", "output_pins", "bearing")}


def checks() -> list[Check]:
    case = cyclofem.load_case(SOLIDS / "khv120_tilted.toml", NO_CONTRACTION | {"face": None})
    solid = cyclofem.solve(case, "solid", 25)
    plane = cyclofem.solve(case, "resolved", 25)
    rows = [
        Check("rotation", solid.ring_rotation, plane.ring_rotation, TOLERANCE),
        Check("peak pressure, pins", solid.max_pin_pressure, plane.max_pin_pressure, TOLERANCE),
    ]
    forces = []
    for kind in KINDS:
        force = plane.table(kind, "force")
        forces.append(worst(f"worst force, {kind}", solid.table(kind, "force"), force, TOLERANCE, force.max()))
    return [*rows, worst_of(forces)]


if __name__ == "__main__":
    run_alone(__file__)
