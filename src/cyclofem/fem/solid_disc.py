"""A satellite as a free solid, condensed onto the load patterns of its boundaries.

The disc is symmetric about its middle plane, so each load is the sum of an even and an odd one on its upper half. With
a load P on that half and ±P on its mirror image, the flexibility of the whole disc is (F_even ± F_odd)/2.

Each pattern has one column for the normal force on each slice of the half, and one more for a tangential force on the
whole half. The patterns of the boundaries are followed by one for each bearing's spring, and one for the side walls.
These have their x in the first column and their y in the last.

The disc is not held anywhere. A load is balanced by the inertia of its rigid motion, and the deflection has no mean
translation, rotation or tilt. So the rigid-body dofs are those means, and centrifugal force needs no term of its own.
"""

import logging
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy.sparse as sp

from cyclofem.arrays import Floats, Vectors, to_xy, with_middles
from cyclofem.fem.boundary_patterns import BoundaryPatterns, boundary_patterns, spline_shares
from cyclofem.fem.disc_mesh import DiscMesh, Layering, mesh_disc
from cyclofem.fem.layered import LayeredSolid, as_loads, extruded_loads, level_shares
from cyclofem.fem.load_patterns import cosine_traction, tributary_lengths
from cyclofem.fem.outline import Spacing, outer_boundary
from cyclofem.fem.triangle6 import corner_areas
from cyclofem.geometry.boundary import radial_range
from cyclofem.geometry.disc import Disc

log = logging.getLogger(__name__)

EVEN, ODD = range(2)
_HELD = (2,), (0, 1)  # the axes along which the middle plane does not move
_AXES = np.eye(3)[:, :, None]


@dataclass(frozen=True)
class SolidPlan:
    """All that decides a solid disc. `slices` has for each boundary the z in mm of the edges of its upper slices."""

    disc: Disc
    spacings: tuple[Spacing | None, ...]
    far: Spacing
    layering: Layering
    slices: tuple[tuple[float, ...], ...]
    poisson_ratio: float

    @property
    def columns(self) -> int:
        """The number of columns of each pattern."""
        return len(self.slices[0])


@lru_cache(maxsize=6)
def meshed(plan: SolidPlan) -> tuple[BoundaryPatterns, DiscMesh]:
    """The patterns and the mesh, which take little time."""
    patterns = boundary_patterns(plan.disc, plan.spacings, plan.far, nodes_in_valleys=plan.layering.slot is not None)
    return patterns, mesh_disc(patterns, plan.far, plan.layering)


def pattern_count(plan: SolidPlan) -> int:
    """The number of patterns, with those of the springs and the side walls."""
    return int(meshed(plan)[0].count.sum()) + len(plan.disc.bearings) + 1


def outer_diameter(disc: Disc) -> float:
    """Over the tips of the teeth or over the rim, in mm."""
    return 2 * radial_range(disc.curves[disc.names.index(outer_boundary(disc))])[1]


class SolidDisc:
    """`flexibility` has F_even and F_odd for E = 1, in 1/mm.

    `resultants` has the force x + iy that a unit load on a pattern's first column gives. That of its last column is a
    quarter turn on.
    """

    def __init__(self, plan: SolidPlan) -> None:
        self.plan = plan
        self.patterns, self.mesh = meshed(plan)
        self._loads, self.resultants = _pattern_loads(plan, self.patterns, self.mesh)
        self._volumes = _nodal_volumes(self.mesh)
        self.flexibility = tuple(self._condensed(parity) for parity in (EVEN, ODD))

    def _half(self, parity: int) -> LayeredSolid:
        mesh = self.mesh
        points = mesh.plane.points
        left, right, top = (int(np.argmax(each)) for each in (-points.real, points.real, points.imag))
        anchors = [(left, 0), (left, 1), (right, 1)] if parity == EVEN else [(left, 2), (right, 2), (top, 2)]
        shape = points, mesh.plane.triangles, mesh.planes, mesh.filled
        return LayeredSolid(*shape, self.plan.poisson_ratio, _HELD[parity], anchors, mesh.cuts)

    def _rigid_motion(self, parity: int) -> tuple[Floats, Floats]:
        """The three rigid motions R of this parity as [point, level, axis, motion], and M·R·(Rᵀ·M·R)⁻¹."""
        x, z = np.broadcast_arrays(self.mesh.plane.points.real[:, None], with_middles(self.mesh.planes))
        y = self.mesh.plane.points.imag[:, None] + 0 * z
        zero = 0 * z
        one = zero + 1
        even = [[one, zero, zero], [zero, one, zero], [-y, x, zero]]
        odd = [[zero, zero, one], [z, zero, -x], [zero, z, -y]]
        motions = np.transpose(even if parity == EVEN else odd, (2, 3, 1, 0))
        inertia = self._volumes[:, :, None, None] * motions
        return motions, inertia @ np.linalg.inv(np.einsum("plam,plan->mn", motions, inertia))

    def _condensed(self, parity: int) -> Floats:
        """(P − I·r)ᵀ·K⁻¹·(P − I·r), with the resultants r = Rᵀ·P and the inertia forces I that have unit resultants."""
        log.info("solid: condensing the %s loads of a satellite", ("symmetric", "antisymmetric")[parity])
        motions, inertia = self._rigid_motion(parity)
        resultants = (as_loads(motions).T @ self._loads).toarray()
        matrix = self._half(parity).flexibility(sp.hstack([self._loads, as_loads(inertia)]))
        mixed = matrix[-3:, :-3] - matrix[-3:, -3:] @ resultants / 2
        relief = np.vstack([resultants, mixed]).T @ np.vstack([mixed, resultants])
        return np.subtract(matrix[:-3, :-3], relief, out=relief)

    def displacement(self, parity: int, loads: Floats) -> Floats:
        """The displacement [point, level, axis] of the upper half for E = 1, under loads in N on its columns."""
        motions, inertia = self._rigid_motion(parity)
        nodal = (self._loads @ loads).reshape(len(motions), -1)[:, 1:].reshape(motions.shape[:3])
        moved = self._half(parity).displacement(nodal - inertia @ np.einsum("plam,pla->m", motions, nodal))
        return moved - motions @ np.einsum("plam,pla->m", inertia, moved)


@lru_cache(maxsize=3)
def solid_disc(plan: SolidPlan) -> SolidDisc:
    """The condensed disc, which serves all crank angles, loads, errors and crowns."""
    return SolidDisc(plan)


def _nodal_volumes(mesh: DiscMesh) -> Floats:
    """[point, level]: the volume in mm³ that each node stands for."""
    triangles = mesh.plane.triangles
    areas = np.abs(corner_areas(mesh.plane.points, triangles)) * mesh.filled
    by_layer = [np.bincount(triangles[:, 3:].ravel(), np.repeat(each, 3), len(mesh.plane.points)) for each in areas]
    return np.transpose(by_layer) / 3 @ (level_shares(mesh.planes, mesh.planes) * np.diff(mesh.planes)).T


def _pattern_loads(plan: SolidPlan, patterns: BoundaryPatterns, mesh: DiscMesh) -> tuple[sp.sparray, Vectors]:
    """The columns of all patterns, and the resultant of each pattern."""
    disc = plan.disc
    points = mesh.plane.points
    whole = level_shares(mesh.planes, mesh.planes[[0, -1]])
    first = np.pad(whole, ((0, 0), (0, plan.columns - 1)))[:, None]
    last = first[:, :, ::-1]
    loads = []
    resultants = []
    for name in patterns.loaded:
        shares = spline_shares(mesh.edges[name], len(points), points)
        force = sp.csc_array((shares.data, (shares.row, shares.col)), shares.shape)
        edges = np.array(plan.slices[disc.names.index(name)])
        normal = np.pad(level_shares(mesh.planes, edges), ((0, 0), (0, 1)))[:, None]
        tangential = np.pad(level_shares(mesh.planes, edges[[0, -1]]), ((0, 0), (plan.columns - 1, 0)))[:, None]
        along_x = extruded_loads(force.real, normal * _AXES[0] + tangential * _AXES[1])
        loads.append(along_x + extruded_loads(force.imag, normal * _AXES[1] - tangential * _AXES[0]))
        resultants.append(force.sum(axis=0))
    for boundary in disc.bearings:
        traction = cosine_traction(mesh.plane, disc, boundary)[:, None, :, :, None]
        in_plane = traction[..., 0, :] * first + traction[..., 1, :] * last
        loads.append(as_loads(np.pad(in_plane, ((0, 0), (0, 0), (0, 1), (0, 0)))))
    axial = _side_wall_loads(mesh, disc)[:, None, None, :, None]
    loads.append(as_loads((axial[..., 0, :] * first + axial[..., 1, :] * last) * _AXES[2]))
    return sp.hstack(loads, format="csr"), np.concatenate([*resultants, np.ones(len(disc.bearings) + 1)])


def _side_wall_loads(mesh: DiscMesh, disc: Disc) -> Floats:
    """[point, x or y]: axial forces on the outer edge that go as a cosine, and tilt the upper face towards x or y.

    Their moment is that of a unit force on a lever of the outer diameter.
    """
    nodes = mesh.plane.loops[outer_boundary(disc)]
    edge = to_xy(mesh.plane.points[nodes])
    shape = tributary_lengths(mesh.plane.points[nodes])[:, None] * edge
    loads = np.zeros((len(mesh.plane.points), 2))
    loads[nodes] = -outer_diameter(disc) * shape @ np.linalg.inv(edge.T @ shape)
    return loads
