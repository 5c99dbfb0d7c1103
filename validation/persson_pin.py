"""A steel pin that nearly fills its hole in a large steel plate.

With the contact's half-angle α, b = tan(α/2) and y = tan(θ/2), Persson's solution for the radial clearance Δ is
E′·Δ/q = (2 − 2b⁴ − ln(1 + b²))/(π·b²·(1 + b²)), and
p·R/q = 2√(b² − y²)/(π·(1 + y²)·√(1 + b²)) + artanh √((b² − y²)/(1 + b²))/(π·b²·(1 + b²)).
A row "pressure" is the worst node within 0.8α, over the peak.

His pin is loaded at its centre. The rows "his pin" give our contact solver that pin's closed-form compliance. The rows
"our pin" keep the half-cylinder of the drive, and go up to the half-width of half a radius at which `resolved` warns
that the support matters.
"""

import numpy as np

from cyclofem.analyses.validate.verdicts import Check
from cyclofem.analytic.cylinder import point_indentation
from cyclofem.arrays import Floats
from cyclofem.fem.meshing import triangulate
from cyclofem.fem.outline import Outline
from cyclofem.models.refinement_zones import FINENESS

from . import run_alone
from .rig import MODULUS, POISSON, RADIUS, WIDTH, graded, press, with_middles

SOURCE = "Persson"
CLEARANCE, PLATE = 0.005, 400 * RADIUS
COMPLIANCE, PLANE_POISSON = (1 - POISSON**2) / MODULUS, POISSON / (1 - POISSON)


def _centre_loaded(angle: Floats) -> Floats:
    """The indentation of a disc that is held at its centre, less that of our half-cylinder."""
    disc = (
        -2 * np.cos(angle) * np.log(2 * np.sin(angle / 2))
        - 1
        + (1 - PLANE_POISSON) * (np.pi - angle) * np.sin(angle) / 2
    )
    return COMPLIANCE * disc / np.pi - point_indentation(angle, COMPLIANCE, PLANE_POISSON)


def _rows(degrees: float, his_pin: bool, tolerance: float) -> list[Check]:
    alpha, fineness, hole = np.radians(degrees), FINENESS["normal"], RADIUS + CLEARANCE
    b2 = np.tan(alpha / 2) ** 2
    line_load = CLEARANCE / COMPLIANCE * np.pi * b2 * (1 + b2) / (2 - 2 * b2**2 - np.log(1 + b2))
    fine, step = fineness.per_half_width + 1, alpha / fineness.per_half_width
    half = graded(step, fine, fineness.growth, fine * step + 1)
    half = np.append(half[:-1], np.linspace(half[-2], np.pi, int((np.pi - half[-2]) / fineness.growth) + 2)[1:])
    around = with_middles(np.concatenate([-half[fine:0:-1], half, 2 * np.pi - half[-2:fine:-1]]), 2 * np.pi)
    loops = {"hole": 1j * hole * (1 - np.exp(1j * around)), "rim": PLATE * np.exp(2j * np.pi * np.arange(48) / 48)}
    mesh, count = triangulate(Outline(loops, "rim", PLATE / 4, fineness.growth)), 4 * fine + 1
    support = _centre_loaded if his_pin else None
    ours = press(
        mesh, mesh.loops["hole"][:count], np.array([-PLATE, PLATE]), line_load * WIDTH, support=support
    ).pressure
    within = np.abs(around[:count]) < 0.8 * alpha
    y2, ours = np.tan(around[:count][within] / 2) ** 2, ours[within]
    root = np.sqrt((b2 - y2) / (1 + b2))
    expected = line_load / (np.pi * RADIUS) * (2 * root / (1 + y2) + np.arctanh(root) / (b2 * (1 + b2)))
    label, i = f"{'his' if his_pin else 'our'} pin, α = {degrees:g}°", np.argmax(np.abs(ours - expected))
    return [
        Check(f"{label}: peak, MPa", ours.max(), expected.max(), tolerance),
        Check(f"{label}: pressure, MPa", ours[i], expected[i], 2 * tolerance, expected.max()),
    ]


def checks() -> list[Check]:
    cases = (20, True, 0.01), (45, True, 0.01), (70, True, 0.01), (10, False, 0.01), (28, False, 0.025)
    return [row for each in cases for row in _rows(*each)]


if __name__ == "__main__":
    run_alone(__file__)
