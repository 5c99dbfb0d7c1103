"""Connections between two bodies, and how the bodies' rigid motion closes them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Self

import numpy as np

from cyclofem.arrays import Floats, Ints, Vectors
from cyclofem.geometry.bodies import DofMap


@dataclass(frozen=True, eq=False)
class Connections:
    """One entry for each link between a body a and a body b. Either body may be elastic.

    Body a has the boundary or the seat, and body b carries the cylinder or the anchor that faces it. A satellite is
    always body a. Positions and directions are measured in the frame of a.

    Attributes:
        body_a, body_b: Indices into the bodies of the `DofMap`.
        site_a, site_b: Where the link loads each body. On a satellite this is the index of a boundary, and on a body
            with a flexibility it is the index of a load point. A rigid body ignores it.
        centre: The unloaded centre of the cylinder, or the anchor, in mm.
        z: The axial position of the link in mm.
    """

    body_a: Ints
    body_b: Ints
    site_a: Ints
    site_b: Ints
    centre: Vectors
    z: Floats

    def __len__(self) -> int:
        return len(self.centre)

    def take(self, rows: Ints) -> Self:
        """The given links."""
        return type(self)(*(getattr(self, each.name)[rows] for each in fields(self)))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """The links of all parts, one part after the other."""
        return cls(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)))


@dataclass(frozen=True, eq=False)
class MaterialPoints:
    """One point for each link, fixed in one of its two bodies.

    Attributes:
        arm: The point in mm from the origin of its body.
        translation: The matrix [link, dof] that gives the body's displacement at the link's z.
        rotation: The matrix [link, dof] that gives the body's rotation about z.
    """

    arm: Vectors
    translation: Vectors
    rotation: Floats

    @classmethod
    def of(cls, dof_map: DofMap, body: Ints, arm: Vectors, z: Floats) -> Self:
        """The points at `arm` and `z` in the given bodies."""
        translation = dof_map.translation.take(body, axis=0)
        if dof_map.has_tilts:
            height = z - np.array([each.z for each in dof_map.bodies])[body]
            translation = translation - 1j * height[:, None] * dof_map.tilt[body]
        return cls(arm, translation, dof_map.rotation.take(body, axis=0))

    def displacement(self, dofs: Floats) -> Vectors:
        """How far each point has moved in mm, in the carrier's frame."""
        return self.translation @ dofs + self.arm * np.expm1(1j * (self.rotation @ dofs))

    def velocity(self, dofs: Floats) -> Vectors:
        """The derivative [link, dof] of `displacement`."""
        tangent = 1j * self.arm * np.exp(1j * (self.rotation @ dofs))
        return self.translation + tangent[:, None] * self.rotation


class Kinematics:
    """The motion of the links' centres as body a sees it, at one crank angle in degrees.

    With u for a body's displacement, α and β for the rotations of a and b, and r for the arm from the origin of b,

        c(χ) = (c₀ + u_b + r·(exp(iβ) − 1) − u_a)·exp(−iα).

    Rotations about z are not linearised. `a` and `b` are the unloaded centres as points of either body. The links in
    `couples` feel only the tilt of body a, on the lever of their z, and so put a moment on it and no force.
    """

    def __init__(self, connections: Connections, dof_map: DofMap, angle: float, couples: Ints | None = None) -> None:
        self.connections = connections
        self.dof_map = dof_map
        origins = np.array([body.origin(angle) for body in dof_map.bodies])
        self.position: Vectors = origins[connections.body_a] + connections.centre
        self.a = MaterialPoints.of(dof_map, connections.body_a, connections.centre, connections.z)
        if couples is not None:
            self.a.translation[couples] -= dof_map.translation[connections.body_a[couples]]
        # Rollers go with the centre of their eccentric, and do not turn with the crank.
        self.on_eccentric = dof_map.is_satellite[connections.body_a] & dof_map.is_crank[connections.body_b]
        arm = np.where(self.on_eccentric, origins[connections.body_a], self.position - origins[connections.body_b])
        self.b = MaterialPoints.of(dof_map, connections.body_b, arm, connections.z)

    def centres(self, dofs: Floats) -> Vectors:
        """c(χ) in mm."""
        moved = self.connections.centre + self.b.displacement(dofs) - self.a.translation @ dofs
        return moved * np.exp(-1j * (self.a.rotation @ dofs))

    def jacobian(self, dofs: Floats, direction: Vectors) -> Floats:
        """B = B_b − B_a as [link, dof]: how far each centre advances along its direction for a unit change of a dof."""
        return self.jacobians(dofs, direction, self.centres(dofs))[0]

    def jacobians(self, dofs: Floats, direction: Vectors, centres: Vectors) -> tuple[Floats, Floats]:
        """B along the normals, which is the contact Jacobian, and along the tangents, which gives the sliding.

        `centres` are those at these dofs.
        """
        a = self.a
        b = self.b
        translation, a_rotation, b_rotation = self._complex_motions
        to_link = direction.conj()
        from_carrier = to_link * np.exp(-1j * (a.rotation @ dofs))
        by_a = 1j * centres * to_link
        by_b = 1j * b.arm * np.exp(1j * (b.rotation @ dofs)) * from_carrier
        both = from_carrier[:, None] * translation + by_b[:, None] * b_rotation - by_a[:, None] * a_rotation
        return both.real.copy(), both.imag.copy()

    @cached_property
    def _complex_motions(self) -> tuple[Vectors, Vectors, Vectors]:
        """The translation of b against a, and the rotations of both, converted once."""
        return self.b.translation - self.a.translation, self.a.rotation + 0j, self.b.rotation + 0j
