r"""A free hole in a large plate under tension.

The hole has the coarsest mesh that `resolved` gives to any hole. So these rows show the accuracy of the stress in the
webs of a disc. Under a remote tension $\sigma$, the hoop stress at the hole is $\sigma (1 - 2\cos 2\theta)$. Across the
section it is $\sigma (1 + R^2/2r^2 + 3R^4/2r^4)$. Each row gives the worst probe, as a share of the peak $3\sigma$.
"""

import numpy as np

from cyclofem.analyses.stress.probes import along_boundary, at_points
from cyclofem.analyses.validate.curves import Curve, with_curves
from cyclofem.analyses.validate.verdicts import Check
from cyclofem.fem.elasticity import Elasticity
from cyclofem.fem.flexibility import Flexibility
from cyclofem.fem.load_patterns import tributary_lengths
from cyclofem.fem.meshing import triangulate
from cyclofem.fem.nodal_loads import NodalLoads
from cyclofem.fem.outline import Outline
from cyclofem.geometry import curve
from cyclofem.models.refinement_zones import FINENESS

from . import run_alone
from .rig import POISSON, steel_field

KIND = "closed form"
SOURCE = "Kirsch (1898)"
TOLERANCES = """
The strain is linear in each element. If an element spans the angle h of the hole, a straight line misses the hoop
stress at the element's ends by h²/12 times its second derivative, which is at most 8σ. The tolerance is that error, as
a share of 3σ.
"""

PLATE = 100


def _rows(quality: str) -> list[Check]:
    fineness = FINENESS[quality]
    edges = int(np.ceil(2 * np.pi / fineness.growth))
    tolerance = (2 * np.pi / edges) ** 2 / 12 * 8 / 3
    loops = {
        "hole": np.exp(1j * np.pi * np.arange(2 * edges) / edges),
        "rim": PLATE * np.exp(1j * np.pi * np.arange(48) / 24),
    }
    mesh = triangulate(Outline(loops, "rim", PLATE / 4, fineness.growth))
    body, loads = Elasticity(mesh, POISSON / (1 - POISSON)), np.zeros(len(mesh.points), complex)
    loads[mesh.loops["rim"]] = tributary_lengths(loops["rim"]) * loops["rim"].real / PLATE
    field = steel_field(
        body, Flexibility(body, NodalLoads.of(loads.view(float)[:, None])).displacement(np.ones(1)), loads != 0
    )
    hole, r = along_boundary(field, "hole", curve.Curve(1.0, -1)), np.linspace(1, 5, 81)
    theta = np.arctan2(*hole.points.T[::-1])
    probes = {
        "around the hole": (np.degrees(theta), hole.stress[:, 0], 1 - 2 * np.cos(2 * theta)),
        "across the section": (r, at_points(field, 1j * r).stress[:, 0], 1 + 0.5 / r**2 + 1.5 / r**4),
    }
    rows = []
    for name, (x, ours, expected) in probes.items():
        i = np.argmax(np.abs(ours - expected))
        row = Check(f"{quality} mesh: {name}", ours[i], expected[i], tolerance, 3)
        rows.append(with_curves(row, Curve("hoop stress", x, ours, expected)))
    return rows


def checks() -> list[Check]:
    return _rows("normal") + _rows("fine")


if __name__ == "__main__":
    run_alone(__file__)
