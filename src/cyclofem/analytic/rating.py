"""The contact stress in the form of ISO 6336, by Zaytseva (2023)."""

import math

import numpy as np

from cyclofem.arrays import Floats

BEST_SHORTENING = math.sqrt(0.5)
SHORTENING_RANGE = (0.55, 0.85)
PIN_RATIO_RANGE = (1.0, 2.4)
FEWEST_TEETH = 20


def elasticity_factor(compliance: float) -> float:
    """Z_E = √(E*/π) in √MPa, for 1/E* in 1/MPa."""
    return 1 / math.sqrt(math.pi * compliance)


def zone_factor(shortening: Floats | float, pin_ratio: Floats | float, teeth: float, side: int) -> Floats:
    """Z_H from 1/Z_H² = (ψλ/8)·[1 − ψ·√((1 + 4s/z_c)/(27(1 − λ²)))]; NaN where that says undercut."""
    bracket = 1 - pin_ratio * np.sqrt(max(1 + 4 * side / teeth, 0) / (27 * (1 - np.square(shortening))))
    return np.sqrt(8 / np.where(bracket > 0, pin_ratio * shortening * bracket, np.nan))


def best_pin_ratio(teeth: float, side: int) -> float:
    """The ψ = d_p/m of the least Z_H, which lies at λ = 0.707: 1.84/√(1 + 4s/z_c)."""
    return math.sqrt(27 / 8 / (1 + 4 * side / teeth))


def contact_stress(factors: float, force: float, circle: float, total_width: float, pins: int, teeth: int) -> float:
    """Formula 7: σ_H = Z_E·Z_H·√(F/(a_p·b·z_s)·z_p/z_c) in MPa, where `factors` is Z_E·Z_H·√K_H."""
    return factors * math.sqrt(force / (circle * total_width) * pins / teeth)
