r"""Cantilevers, and beams on elastic foundations.

These rows check the models of a freed tooth end. The foundation has the modulus $k$, and $\lambda = (k/4EI)^{1/4}$. A
free beam of length $L$ has the deflection $w$ under a central force $P$. A cantilever of length $l$ carries the line
load $q$ at its tip, if the foundation is moved against it by $\Delta$:

$$
w = \frac{P\lambda}{2k} \, \frac{\cosh\lambda L + \cos\lambda L + 2}{\sinh\lambda L + \sin\lambda L}, \qquad
q = \frac{2k\Delta \cosh\lambda l \cos\lambda l}{\cosh^2\lambda l + \cos^2\lambda l}.
$$

The last row tests the beam formula, and no FE model. It gives the worst of $\lambda L$ = 1, 3 and 10.
"""

import numpy as np

from cyclofem.analyses.validate.verdicts import Check, worst_of
from cyclofem.analytic import beam
from cyclofem.arrays import trapezoid_weights
from cyclofem.fem import cantilever
from cyclofem.fem.contact.line import solve_line
from cyclofem.fem.prism import Prism
from cyclofem.fem.section import mesh_section
from cyclofem.geometry.tooth_sections import beam_section, involute_tooth

from . import run_alone

KIND = "closed form"
SOURCE = "Timoshenko's beam theory"
TOLERANCES = """
Beam theory neglects the deformation at the root. We estimate its share at about 1 % for these slender beams. The FE
rows are allowed that, plus the acceptance limit of 1 %. The beam formula has 200 springs in place of the foundation.
Its tolerance of 0.1 % lies below (λ·Δx)² = 0.25 %, which is the order of that error for the longest beam.
"""


POISSON, SHEAR_MODULUS = 0.3, 1 / 2.6  # E = 1


def _plane_cantilevers() -> list[Check]:
    length = 10
    timoshenko = 4 * length**3 + 1.2 * length / SHEAR_MODULUS
    ours = cantilever.tip_compliance(length, 1, 1, POISSON)
    return [Check(f"2D cantilever, {length} depths long: tip", ours, timoshenko, 0.02)]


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
            source="Hetényi (1946)",
        ),
    ]


def _beam_on_foundation() -> list[Check]:
    x, found = np.linspace(0, 1, 201), []
    for span in (1.0, 3.0, 10.0):
        modulus = 4 * span**4
        ours = beam.flexibility(x, 1, np.inf, modulus * trapezoid_weights(x))[100, 100]
        hetenyi = span / (2 * modulus) * (np.cosh(span) + np.cos(span) + 2) / (np.sinh(span) + np.sin(span))
        found.append(
            Check(
                f"the beam model on its foundation, λL = {span:g}",
                ours,
                hetenyi,
                0.001,
                source="Hetényi (1946)",
                fe=False,
            )
        )
    return [worst_of(found)]


def checks() -> list[Check]:
    return _plane_cantilevers() + _solid_cantilevers() + _beam_on_foundation()


if __name__ == "__main__":
    run_alone(__file__)
