"""Timoshenko's beam, with a shear factor of 1.2."""

import numpy as np

from cyclofem.arrays import Floats

SHEAR_FACTOR = 1.2


def tip_compliance(length: float, bending: float, shear: float) -> float:
    """How far a clamped cantilever's tip moves in mm/N, for EI in N·mm² and GF in N."""
    return length**3 / (3 * bending) + SHEAR_FACTOR * length / shear


def flexibility(position: Floats, bending: float, shear: float, springs: Floats) -> Floats:
    """[i, j]: the deflection at one position for a unit force at another, on springs in N/mm at the positions."""
    x = position - position[0]
    near = np.minimum.outer(x, x)
    far = np.maximum.outer(x, x)
    clamped = near**2 * (3 * far - near) / (6 * bending) + SHEAR_FACTOR * near / shear
    # The clamp is free to move and carries nothing, so the springs alone balance each force.
    rigid = np.stack([np.ones_like(x), x / x[-1]], axis=1)
    system = np.block([[np.eye(len(x)) + clamped * springs, -rigid], [rigid.T * springs, np.zeros((2, 2))]])
    return np.linalg.solve(system, np.vstack([clamped, rigid.T]))[: len(x)]
