"""The whole drive on a finer mesh.

`resolved` solves `khv240` at a crank angle of 184°, once at normal and once at fine quality. The error of the pin force
is a share of the largest pin force. Each hot spot is the principal stress of the largest magnitude in its region. These
rows show that the mesh has converged. They do not show that the model is right.
"""

import numpy as np

import cyclofem
from cyclofem.analyses.stress.compute import StressStudy
from cyclofem.analyses.validate.verdicts import Check

from . import run_alone

KIND = "consistency"
SOURCE = "our fine mesh"
TOLERANCES = """
Forces and rotation are allowed half of their acceptance limit, which leaves the other half for other errors. The
pressure and the stresses have their acceptance limits.
"""


def _peak(study: StressStudy, region: str) -> float:
    return max(np.abs(spot.principal).max() for spot in study.hot_spots if spot.region == region)


def checks() -> list[Check]:
    normal, fine = (cyclofem.stress(cyclofem.example("khv240"), angle=184, quality=each) for each in ("normal", "fine"))
    ours, theirs = (each.solution.table("pins", "force")[0] for each in (normal, fine))
    i = np.argmax(np.abs(ours - theirs))
    return [
        Check("worst pin force, N", ours[i], theirs[i], 0.005, theirs.max()),
        Check("peak pressure, MPa", normal.solution.max_pin_pressure, fine.solution.max_pin_pressure, 0.01),
        Check("ring rotation, rad", normal.solution.ring_rotation, fine.solution.ring_rotation, 0.005),
        Check("von Mises under the worst pin, MPa", normal.hot_spots[0].von_mises, fine.hot_spots[0].von_mises, 0.02),
        *(
            Check(f"hot spot of the {name}s, MPa", _peak(normal, name), _peak(fine, name), 0.03)
            for name in ("root", "web")
        ),
    ]


if __name__ == "__main__":
    run_alone(__file__)
