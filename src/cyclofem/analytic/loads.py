"""The loads on the drive."""

from functools import lru_cache

import numpy as np

from cyclofem.arrays import Floats
from cyclofem.case.materials import STEEL
from cyclofem.case.schema import Case
from cyclofem.geometry.assembly import Assembly, crank_directions
from cyclofem.geometry.disc import satellite_disc
from cyclofem.parsing.units import RPM


def given_density(case: Case) -> float | None:
    """The satellite's density in kg/m³, if the case gives one."""
    material = case.satellite.material
    return None if material == "rigid" else material.density


@lru_cache(maxsize=8)
def centrifugal_force(case: Case) -> float:
    """m·ω²·e of one satellite in N. With the carrier held, all its points circle at the crank's speed."""
    if not case.load.speed:
        return 0.0
    density = given_density(case) or STEEL.density or 0
    mass = density * 1e-9 * satellite_disc(case).area * case.satellite.width
    return mass * (case.load.speed * RPM) ** 2 * case.drive.eccentricity * 1e-3


def load_vector(assembly: Assembly) -> Floats:
    """Q, the loads on the entries of the pose: (F_x, F_y, 0) for each satellite, then the torque in N·mm."""
    case = assembly.case
    outward = centrifugal_force(case) * crank_directions(case, assembly.angle)
    return np.append(np.stack([outward.real, outward.imag, 0 * outward.real], axis=1), 1e3 * case.ring_torque)
