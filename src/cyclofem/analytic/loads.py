"""The loads on the drive."""

from functools import lru_cache

import numpy as np

from cyclofem.arrays import Floats, Vectors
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


def inertia_forces(assembly: Assembly) -> Vectors:
    """The centrifugal force on each body in N. Only the satellites have one."""
    forces = np.zeros(len(assembly.dof_map.bodies), complex)
    if force := centrifugal_force(assembly.case):
        forces[: len(assembly.discs)] = force * crank_directions(assembly.case, assembly.angle)
    return forces


def load_vector(assembly: Assembly) -> Floats:
    """Q, the loads on the dofs: the satellites' centrifugal forces in N, and the torque in N·mm."""
    return assembly.dof_map.loads(inertia_forces(assembly), 1e3 * assembly.case.ring_torque)
