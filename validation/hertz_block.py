"""A cylinder on a flat block.

The resolved model's mesher and contact solver, against a = √(4qR/(πE*)) and p₀ = 2q/(πa). On the axis of a
half-plane, at the depth ζ·a, σ_x = −p₀·((1 + 2ζ²)/√(1 + ζ²) − 2ζ) and σ_z = −p₀/√(1 + ζ²). The second mesh of each pair
has no node at the edge of the contact.
"""

import numpy as np

from cyclofem.analyses.validate.verdicts import Check
from cyclofem.case.materials import STEEL
from cyclofem.models.refinement_zones import FINENESS

from . import run_alone
from .rig import POISSON, hertz_contact, press_block

SOURCE = "Hertz"
FORCE = 2000.0


def checks() -> list[Check]:
    found, fineness = [], FINENESS["normal"]
    depth = np.linspace(0, 2, 2001)
    x, z = (1 + 2 * depth**2) / np.hypot(1, depth) - 2 * depth, 1 / np.hypot(1, depth)
    y = POISSON * (x + z)
    below = np.sqrt(((x - y) ** 2 + (y - z) ** 2 + (z - x) ** 2) / 2).max()
    for name, cylinder, bodies in (("rigid", "rigid", 1), ("steel", STEEL, 2)):
        half_width, peak = hertz_contact(FORCE, bodies)
        for misfit in (1.0, 1.07):
            step = misfit * half_width / fineness.per_half_width
            pressed = press_block(FORCE, step, 12, fineness.growth, cylinder)
            label, near = f"{name}, {half_width / step:.2f} elements to a", np.hypot(*pressed.field.points.T) < 1
            found += [
                Check(f"{label}: p₀, MPa", pressed.pressure.max(), peak, 0.01),
                Check(f"{label}: a, mm", pressed.half_width, half_width, 0.01),
                Check(f"{label}: von Mises, MPa", pressed.field.von_mises[near].max(), below * peak, 0.02),
            ]
    return found


if __name__ == "__main__":
    run_alone(__file__)
