"""The stress history of a material point, against single solutions.

`history` adds McEwen's field to the slowly varying part of a coarse FE field. Here `resolved` solves `khv240` with a
friction coefficient of 0.1, at the instants of the largest and the least orthogonal shear. Its stress at the same
material point is the expected value. The first two rows give the worst component, as a share of the peak pressure.
"""

import numpy as np

import cyclofem
from cyclofem.analyses.validate.verdicts import Check
from cyclofem.analytic.stress import turned
from cyclofem.geometry.disc import satellite_disc

from . import run_alone

KIND = "consistency"
SOURCE = "our model `resolved`"
TOLERANCES = """
The tolerance is the acceptance limit of 2 % for a stress under the surface.
"""


def checks() -> list[Check]:
    case = cyclofem.load_case(cyclofem.example("khv240"), {"friction.coefficient": 0.1})
    point, disc, rows = cyclofem.history(case, steps=72).worst["orthogonal_shear_range"], satellite_disc(case), []
    tangent = 1j * disc.profile.surface(np.array(disc.locate(complex(*point.point))[1]))[1]
    shear = []
    for name, instant in (("largest", np.argmax(point.stress[:, 3])), ("least", np.argmin(point.stress[:, 3]))):
        study = cyclofem.stress(case, angle=point.angles[instant])
        ours, theirs, pins = (
            point.stress[instant],
            turned(study.at(point.point).stress, tangent)[0],
            study.solution.satellites[0].pins,
        )
        pin, i = np.argmin(np.linalg.norm(pins.point - point.point, axis=1)), np.argmax(np.abs(ours - theirs))
        rows.append(Check(f"at the {name} shear, MPa", ours[i], theirs[i], 0.02, pins.peak_pressure[pin]))
        shear.append(theirs[3])
    return [*rows, Check("range of orthogonal shear, MPa", point.orthogonal_shear_range, shear[0] - shear[1], 0.02)]


if __name__ == "__main__":
    run_alone(__file__)
