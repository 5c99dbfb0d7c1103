"""The bodies of a drive, and the map of their unknowns.

Each body has rigid-body degrees of freedom (dofs). The solvers see all free dofs as one vector χ, in mm and rad, and
`DofMap` is the only place that knows where a dof stands in that vector.
"""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from cyclofem.arrays import Floats, Vectors
from cyclofem.geometry.disc import Disc

RING = "ring"
CARRIER = "carrier"
FRAME = "frame"
"""Whatever else is held: the input pinion of a spur stage, or the seats of a KHV drive's crank."""
OUTPUT = "output"
"""Where the torque acts, if a spring stands for the carrier."""

PLANE = ("x", "y", "rz")
"""The dofs of a body that moves in its plane. A body may also have the small tilts "rx" and "ry"."""

Dof = tuple[str, str]
"""A body's name and one of its dofs, such as ("ring", "rz")."""


@dataclass(frozen=True, eq=False)
class Body:
    """A part of the drive. Its own frame is parallel to the carrier's, and it rotates about that frame's origin.

    Attributes:
        name: What the list of held dofs and the map call the body.
        axis: The point about which the origin circles, in mm from the ring's axis.
        throw: The origin's distance from `axis` in mm.
        phase: The direction of the throw in rad, at a crank angle of 0.
        z: The axial position of the origin in mm.
        dofs: The rigid-body dofs that the body has.
        disc: The shape of a satellite, which the FE models mesh.
        flexibility: For any other elastic body, the matrix in mm/N between its load points, in the order
            x, y, x, y, …. It holds the deflection that comes on top of the rigid motion.
        elastic: In place of `flexibility`, the table of the case from which models/elastic_parts.py computes it.
        is_crank: Whether the satellites ride on eccentrics of this body.
    """

    name: str
    axis: complex = 0j
    throw: float = 0.0
    phase: float = 0.0
    z: float = 0.0
    dofs: tuple[str, ...] = PLANE
    disc: Disc | None = None
    flexibility: Floats | None = None
    elastic: str | None = None
    is_crank: bool = False

    def origin(self, angle: float) -> complex:
        """The origin in mm from the ring's axis, at a crank angle in degrees."""
        return self.axis + self.throw * cmath.exp(1j * (math.radians(angle) + self.phase))


class DofMap:
    """The place in χ of each dof that is not held. `dof_map["ring", "rz"]` gives that place.

    Attributes:
        bodies: The bodies, with the satellites first. Connections name a body by its index in this tuple.
        held: The dofs that are held at 0.
        free: The dofs in the order of χ.
        is_satellite, is_crank: One flag for each body.
        output: The place of the dof on which the torque acts. It is always the last, as `SpringLinks` promises,
            so it also holds for a part of χ.
        translation: The matrix [body, dof] that gives each body's displacement x + iy from χ.
        rotation: The same for rz.
        tilt: The same for rx + i·ry.
        has_tilts: Whether any body can tilt.
        satellite_rotations, satellite_tilts, crank_rotations: Vectors like χ that are 1 at these dofs, and else 0.
    """

    output = -1

    def __init__(self, bodies: Sequence[Body], held: Iterable[Dof], output: Dof) -> None:
        self.bodies = tuple(bodies)
        self.held = tuple(held)
        self._body_index = {body.name: index for index, body in enumerate(self.bodies)}
        self.is_satellite = np.array([body.disc is not None for body in self.bodies])
        self.is_crank = np.array([body.is_crank for body in self.bodies])
        known = [(body.name, dof) for body in self.bodies for dof in body.dofs]
        if len(self._body_index) < len(self.bodies):
            raise ValueError("two bodies have the same name")
        if np.any(self.is_satellite[1:] > self.is_satellite[:-1]):
            raise ValueError("the satellites must be the first bodies, as a satellite's number is its index")
        if unknown := [dof for dof in (*self.held, output) if dof not in known]:
            raise ValueError(f"no body has the dof {unknown[0]}")
        if output in self.held:
            raise ValueError(f"the torque acts on {output}, which is held")
        self.free = (*(dof for dof in known if dof not in self.held and dof != output), output)
        self.translation: Vectors = self._selector("x") + 1j * self._selector("y")
        self.rotation: Floats = self._selector("rz")
        self.tilt: Vectors = self._selector("rx") + 1j * self._selector("ry")
        self.has_tilts = bool(self.tilt.any())
        self.satellite_rotations: Floats = self.rotation[self.is_satellite].sum(axis=0)
        self.satellite_tilts: Floats = np.abs(self.tilt[self.is_satellite]).sum(axis=0)
        self.crank_rotations: Floats = self.rotation[self.is_crank].sum(axis=0)

    def _selector(self, dof: str) -> Floats:
        return np.array([[each == (body.name, dof) for each in self.free] for body in self.bodies], float)

    def __len__(self) -> int:
        return len(self.free)

    def __getitem__(self, dof: Dof) -> int:
        if dof not in self.free:
            raise KeyError(f"{dof} is no free dof")
        return self.free.index(dof)

    def body_index(self, name: str) -> int:
        """The index of a body in `bodies`."""
        return self._body_index[name]

    def at_output(self, value: float) -> Floats:
        """A vector like χ that is 0 except at the output."""
        vector = np.zeros(len(self))
        vector[self.output] = value
        return vector

    def loads(self, forces: Vectors, torque: float) -> Floats:
        """Q, for a force in N at the origin of each body and a torque in N·mm at the output."""
        return (forces.conj() @ self.translation).real + self.at_output(torque)
