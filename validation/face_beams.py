"""Cantilevers, and beams on elastic foundations.

With λ = (k/4EI)^¼, a free beam of length L deflects under a central force P by
(Pλ/2k)·(cosh λL + cos λL + 2)/(sinh λL + sin λL). A cantilever of length l, against which the foundation is moved
by Δ, carries k·Δ·2·cosh λl·cos λl/(cosh²λl + cos²λl) at its tip.
"""

import numpy as np

from cyclofem.analyses.validate.verdicts import Check
from cyclofem.analytic import beam
from cyclofem.arrays import trapezoid_weights
from cyclofem.fem import cantilever
from cyclofem.fem.contact.line import solve_line
from cyclofem.fem.prism import Prism
from cyclofem.fem.section import mesh_section
from cyclofem.geometry.tooth_sections import beam_section, involute_tooth

from . import run_alone

SOURCE = "Timoshenko"

POISSON, SHEAR_MODULUS = 0.3, 1 / 2.6  # E = 1


def _plane_cantilevers() -> list[Check]:
    found = []
    for length in (10, 20):
        timoshenko = 4 * length**3 + 1.2 * length / SHEAR_MODULUS
        ours = cantilever.tip_compliance(length, 1, 1, POISSON)
        found.append(Check(f"2D cantilever, {length} depths long: tip", ours, timoshenko, 0.02))
    return found


def _solid_cantilevers() -> list[Check]:
    """An involute tooth of module 1, freed over 200 modules at each end by the real slot."""
    tooth, root, length = involute_tooth(1, 40, np.radians(20)), 4, 200
    planes = np.concatenate([[0, 2, 3.3], root + np.array([0, 0.7, 2, 5, 12, 25, 50, 75, 100, 125, 150, 175, length])])
    solid = Prism(mesh_section(tooth, 0.5, 0.5, 0.7), planes, root, POISSON)
    section, z = beam_section(tooth), np.linspace(root, root + length, 401)
    flexibility, bending = solid.flexibility(z), section.second_moment
    timoshenko = beam.tip_compliance(z[-2] - root, bending, SHEAR_MODULUS * section.area)
    modulus = 4 * bending / length**4  # λ·l = 1
    load, moved = solve_line(z, flexibility, lambda q: (np.full(len(q), 1 / modulus),) * 2, 0 * z, 1.0)
    hetenyi = 2 * np.cosh(1) * np.cos(1) / (np.cosh(1) ** 2 + np.cos(1) ** 2)
    return [
        # The root deflects too, which a clamp does not; at this length that is about 1 %.
        Check("3D freed tooth, 200 modules long: tip", flexibility[-2, -2], timoshenko, 0.02),
        Check(
            "3D freed tooth on a foundation: tip load over k·Δ",
            load[-1] / (modulus * moved),
            hetenyi,
            0.02,
            source="Hetényi",
        ),
    ]


def _beam_on_foundation() -> list[Check]:
    x, found = np.linspace(0, 1, 201), []
    for span in (1.0, 3.0, 10.0):
        modulus = 4 * span**4
        ours = beam.flexibility(x, 1, np.inf, modulus * trapezoid_weights(x))[100, 100]
        hetenyi = span / (2 * modulus) * (np.cosh(span) + np.cos(span) + 2) / (np.sinh(span) + np.sin(span))
        found.append(Check(f"the beam model on its foundation, λL = {span:g}", ours, hetenyi, 0.001, source="Hetényi"))
    return found


def checks() -> list[Check]:
    return _plane_cantilevers() + _solid_cantilevers() + _beam_on_foundation()


if __name__ == "__main__":
    run_alone(__file__)
