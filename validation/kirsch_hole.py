"""A free hole in a large plate under tension.

The hole is meshed as coarsely as `resolved` ever meshes one, so this is the accuracy of stress in the webs. The hoop
stress is σ·(1 − 2·cos 2θ), and across the section σ·(1 + R²/2r² + 3R⁴/2r⁴). The rows for the whole hole and the whole
section give the worst probe, over the peak of 3σ.
"""

import numpy as np
import scipy.sparse as sp

from cyclofem.analyses.stress.probes import along_boundary, at_points
from cyclofem.analyses.validate.verdicts import Check
from cyclofem.fem.elasticity import Elasticity
from cyclofem.fem.flexibility import Flexibility
from cyclofem.fem.load_patterns import tributary_lengths
from cyclofem.fem.meshing import triangulate
from cyclofem.fem.outline import Outline
from cyclofem.geometry.curve import Curve
from cyclofem.models.refinement_zones import FINENESS

from . import run_alone
from .rig import POISSON, steel_field

SOURCE = "Kirsch"
PLATE = 100


def _rows(quality: str, tolerance: float) -> list[Check]:
    fineness = FINENESS[quality]
    edges = int(np.ceil(2 * np.pi / fineness.growth))
    loops = {
        "hole": np.exp(1j * np.pi * np.arange(2 * edges) / edges),
        "rim": PLATE * np.exp(1j * np.pi * np.arange(48) / 24),
    }
    mesh = triangulate(Outline(loops, "rim", PLATE / 4, fineness.growth))
    body, loads = Elasticity(mesh, POISSON / (1 - POISSON)), np.zeros(len(mesh.points), complex)
    loads[mesh.loops["rim"]] = tributary_lengths(loops["rim"]) * loops["rim"].real / PLATE
    field = steel_field(
        body, Flexibility(body, sp.csc_array(loads.view(float)[:, None])).displacement(np.ones(1)), loads != 0
    )
    hole, r = along_boundary(field, "hole", Curve(1.0, -1)), np.linspace(1, 5, 81)
    pairs = {
        "around the hole": (hole.stress[:, 0], 1 - 2 * np.cos(2 * np.arctan2(*hole.points.T[::-1]))),
        "across the section": (at_points(field, 1j * r).stress[:, 0], 1 + 0.5 / r**2 + 1.5 / r**4),
    }
    rows = [Check(f"{quality}: the peak over σ", field.principal[:, 0].max(), 3, tolerance)]
    for name, (ours, expected) in pairs.items():
        i = np.argmax(np.abs(ours - expected))
        rows.append(Check(f"{quality}: {name}", ours[i], expected[i], tolerance, 3))
    return rows


def checks() -> list[Check]:
    return _rows("normal", 0.03) + _rows("fine", 0.015)


if __name__ == "__main__":
    run_alone(__file__)
