"""How the bodies move the cylinders against the satellites.

The pose χ holds (u, v, α) of each satellite, in mm and rad, then the ring's rotation β. The carrier and the
cranks are held.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from cyclofem.arrays import Floats, Ints, Vectors, cross


@dataclass(frozen=True, eq=False)
class Connections:
    """One row a link: the unloaded centre of its cylinder or anchor, in the frame of its satellite.

    `arm` runs from the ring's axis to the centre, and is 0 for what the carrier holds.
    """

    centre: Vectors
    arm: Vectors
    satellite: Ints

    def take(self, rows: Ints) -> Self:
        """The given rows."""
        return type(self)(self.centre[rows], self.arm[rows], self.satellite[rows])

    def join(self, other: Self) -> Self:
        """These rows, then the other's."""
        return type(self)(
            np.concatenate([self.centre, other.centre]),
            np.concatenate([self.arm, other.arm]),
            np.concatenate([self.satellite, other.satellite]),
        )

    def centres(self, pose: Floats) -> Vectors:
        """Where each satellite, moved to the pose, sees the centres. Rotations are not linearised."""
        u, v, alpha = pose[:-1].reshape(-1, 3)[self.satellite].T
        return (self.centre + self.arm * np.expm1(1j * pose[-1]) - (u + 1j * v)) * np.exp(-1j * alpha)

    def closing(self, pose: Floats, direction: Vectors) -> Floats:
        """B: how far each centre advances along its direction for a unit change in each entry of the pose."""
        rows, first = np.arange(len(direction)), 3 * self.satellite
        in_carrier = direction * np.exp(1j * pose[first + 2])
        matrix = np.zeros((len(rows), len(pose)))
        matrix[rows, first] = -in_carrier.real
        matrix[rows, first + 1] = -in_carrier.imag
        matrix[rows, first + 2] = -cross(self.centres(pose), direction)
        matrix[:, -1] = cross(self.arm * np.exp(1j * pose[-1]), in_carrier)
        return matrix
