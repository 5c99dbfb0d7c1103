"""Load factors of Ermolaev and Zaytseva (2025)."""

import math


def pin_stiffness(compliance: float, width: float) -> float:
    """c_p = (π/4)·E*·b in N/mm, for 1/E* in 1/MPa."""
    return math.pi / 4 * width / compliance


def face_load_factor(stiffness: float, tilt: float, width: float, force: float) -> float:
    """K_Hβ = 1 + x with x = c_p·θ·b/(2F), and 2√x once the contact is partial.

    This is our reconstruction of the paper's formula 5, whose printed form was not available to us.
    """
    x = stiffness * abs(tilt) * width / (2 * force)
    return 1 + x if x <= 1 else 2 * math.sqrt(x)
