"""A tooth with its neighbours and its rim, as an axial section swept about the satellite's axis into 18-node prisms.

The slot and its fillets are surfaces of revolution, so the sweep holds them exactly. Above the slot the section is
stretched onto the profile. The rim is held at its bottom and at its two ends, as in `geometry/tooth_sections.py`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import scipy.sparse as sp
import skfem

from cyclofem.arrays import Bools, Floats, Ints, Vectors, to_xy, with_middles
from cyclofem.errors import CyclofemError
from cyclofem.fem import line3
from cyclofem.fem.condensation import Condensation
from cyclofem.fem.outline import element_count
from cyclofem.fem.slot_section import BODY, LIP, SLOT, SlotSection
from cyclofem.fem.triangle6 import SIDES
from cyclofem.geometry.curve import Curve
from cyclofem.geometry.tooth_sections import neighbours_of

_TRIANGLE = skfem.ElementTriP2()


@dataclass(frozen=True, eq=False)
class Sweep:
    """A stretch of the profile, by its arc length in mm from the valley at which the loaded tooth begins.

    `valleys` are the arc lengths of all valleys, `angles` their polar angles in rad, and `t` and `arc` a dense table.
    """

    profile: Curve
    valleys: Floats
    angles: Floats
    t: Floats
    arc: Floats

    @classmethod
    def about(cls, profile: Curve, rim_depth: float) -> "Sweep":
        """Tooth 0, and as many neighbours as a rim of this depth in mm needs."""
        beside = neighbours_of(profile, rim_depth)
        angles = profile.valley(0) + 2 * math.pi / profile.lobes * np.arange(-beside, beside + 2)
        turn, along = profile.arc_table()

        def unrolled(t: Floats) -> Floats:
            turns, rest = np.divmod(t, 2 * math.pi)
            return turns * along[-1] + np.interp(rest, turn, along)

        t = np.linspace(angles[0], angles[-1], 256 * (len(angles) - 1) + 1)
        arc = unrolled(t) - unrolled(angles[beside])
        return cls(profile, arc[::256], angles, t, arc)

    @property
    def tooth_length(self) -> float:
        """The arc length in mm of the loaded tooth, from valley to valley."""
        return float(self.valleys[len(self.valleys) // 2])

    def t_at(self, arc: Floats) -> Floats:
        """The profile's parameter at these arc lengths."""
        return np.interp(arc, self.arc, self.t)

    def arc_at(self, phase: Floats) -> Floats:
        """The arc length on the tooth's first flank at a mesh phase in degrees, from 0 in the valley to 180."""
        return np.interp(self.profile.valley(0) + np.radians(phase) / self.profile.lobes, self.t, self.arc)

    def planes(self, size: Callable[[Floats], Floats], marks: tuple[float, ...] = ()) -> Floats:
        """The arc lengths between the layers, through the valleys and the marks, for elements of `size` in mm."""
        planes = [self.valleys[:1]]
        for start, end in pairwise(np.unique([*self.valleys, *marks])):
            arc = np.linspace(start, end, 201)
            count = element_count(arc, size(arc))
            planes.append(np.interp(np.linspace(0, count[-1], max(round(count[-1]), 1) + 1)[1:], count, arc))
        return np.concatenate(planes)


class SweptTooth:
    """A solid with E = 1. Its nodes are [station, node of the section], and the stations have the arc lengths `arc`.

    With `freed`, the slot is cut out and the lip is parted at each valley. Without it, the same mesh is a plain tooth.
    A section that has only the half at z > 0 is held in its plane of symmetry.
    """

    def __init__(self, section: SlotSection, sweep: Sweep, planes: Floats, poisson_ratio: float, freed: bool) -> None:
        self.section = section
        self.sweep = sweep
        self.arc = with_middles(planes)
        self.points = _swept_points(section, sweep, self.arc)
        self._poisson_ratio = poisson_ratio
        self._shear = 1 / (2 + 2 * poisson_ratio)
        self._lame = 2 * self._shear * poisson_ratio / (1 - 2 * poisson_ratio)
        triangles = section.triangles[(section.region != SLOT) | (not freed)]
        layers = np.arange(len(planes) - 1)
        self._layer = np.repeat(layers, len(triangles))
        self._nodes = np.tile(triangles, (len(layers), 1))
        self._stations = 2 * self._layer[:, None] + np.arange(3)

        # `Condensation` takes unknowns in pairs. Those along each line of nodes are numbered in a row, so the nine of
        # a prism on that line fill five pairs. A lip has a row of its own on each tooth.
        tooth = np.searchsorted(sweep.valleys, self.arc[1::2])
        parted = freed & section.nodes_of(LIP) & ~section.nodes_of(BODY)
        first = 3 * (layers[:, None] + tooth[:, None] * parted)
        first += (first.max() + 5) * np.arange(len(section.points))
        pairs = first[self._layer[:, None], self._nodes][:, :, None] + np.arange(5)
        used, pairs = np.unique(pairs, return_inverse=True)
        self._pairs = pairs.reshape(len(self._layer), 30)
        self._unknowns = 2 * self._pairs.reshape(-1, 6, 5)[:, :, :1] + np.arange(9)
        self._free = np.zeros(2 * len(used), bool)
        self._free[self._unknowns] = True
        held = self._held()[self._stations[:, None, :], self._nodes[:, :, None]]
        self._free[self._unknowns[held.reshape(-1, 6, 9)]] = False

    def _held(self) -> Bools:
        """[station, node, axis]."""
        end = self.section.end
        points = self.section.points
        held = np.zeros((len(self.arc), len(points), 3), bool)
        held[:, points.imag < end.bottom + 1e-6] = True
        held[:: len(self.arc) - 1, points.imag < 1e-6 - end.slot.width] = True
        if points.real.min() > -1e-6:
            held[:, points.real < 1e-6, 2] = True
        return held

    def __getitem__(self, elements: Ints) -> Floats:
        """The matrices of some prisms. An unknown that is held, or only fills a pair, has a stiffness of its own."""
        points = self.points[self._stations[elements, None, :], self._nodes[elements, :, None]].reshape(-1, 1, 18, 3)
        jacobian = points.swapaxes(2, 3) @ _AT_GAUSS
        determinant = self.sweep.profile.side * np.linalg.det(jacobian)
        if np.any(determinant <= 0):
            raise CyclofemError("the flank overhangs so far that the tooth with freed ends cannot be meshed")
        flat = (_AT_GAUSS @ np.linalg.inv(jacobian)).reshape(len(elements), len(_WEIGHTS), 54)
        products = ((flat * (determinant * _WEIGHTS)[:, :, None]).transpose(0, 2, 1) @ flat).reshape(-1, 18, 3, 18, 3)
        stiffness = self._lame * products + self._shear * products.transpose(0, 1, 4, 3, 2)
        laplacian = self._shear * np.einsum("eaibi->eab", products)
        for axis in range(3):
            stiffness[:, :, axis, :, axis] += laplacian
        matrices = np.zeros((len(elements), 6, 10, 6, 10))
        matrices[:, :, :9, :, :9] = stiffness.reshape(-1, 6, 9, 6, 9)
        free = self._free[2 * self._pairs[elements, :, None] + np.arange(2)].reshape(-1, 60)
        matrices = matrices.reshape(-1, 60, 60) * free[:, :, None] * free[:, None, :]
        matrices[:, np.arange(60), np.arange(60)] += ~free
        return matrices

    def strip_loads(self, arc: float, half_width: float) -> sp.csc_array:
        """[unknown, node of `section.top`]: a unit force along the inward normal at an arc length on the loaded tooth.

        It is spread along the profile as (1 − x²/w²)², over a half-width w in mm. None of it passes a valley.
        """
        x = np.linspace(-1, 1, 65)[1:-1]
        places = np.clip(arc + half_width * x, 1e-6, self.sweep.tooth_length - 1e-6)
        layer, shapes = line_shapes(self.arc, places)
        normal = self.sweep.profile.surface(self.sweep.t_at(np.array([arc])))[1]
        force = shapes[:, :, None] * (1 - x[:, None, None] ** 2) ** 2 / np.sum((1 - x**2) ** 2) * to_xy(-normal)
        top = self.section.top
        in_layer = self._nodes[self._layer == 0].ravel()
        where = np.argmax(in_layer == top[:, None], axis=1)
        rows = self._unknowns.reshape(-1, len(in_layer), 3, 3)[layer[:, None], where][..., :2]
        entries = np.broadcast_arrays(force[:, None], rows, np.arange(len(top))[:, None, None])
        values, rows, columns = (each.ravel() for each in entries)
        return sp.csc_array((values, (rows, columns)), shape=(len(self._free), len(top)))

    def top_shapes(self, z: Floats) -> Floats:
        """[node of `section.top`, z]: the nodal forces of a unit force at each z in mm."""
        nodes = self.section.points.real[self.section.top]
        element, shapes = line_shapes(nodes, z)
        found = np.zeros((len(nodes), len(z)))
        found[2 * element[:, None] + np.arange(3), np.arange(len(z))[:, None]] = shapes
        return found

    def displacement(self, forces: Floats) -> Floats:
        """[unknown, case] under the forces [unknown, case]. The factor is too large to keep, so give all at once."""
        # The dissection cuts in the coordinates of the section and the sweep, where layers are plane.
        centres = self.section.points[self._nodes].mean(axis=1)
        no_patterns = sp.coo_array((len(self._free), 1))
        factor = Condensation(self._pairs, self, centres, no_patterns, self._layer.astype(float))
        return factor.solve(forces * self._free[:, None])

    def surface_stress(self, displacement: Floats, surface: Bools) -> Floats:
        """[station, node, 2]: the principal stresses in a free surface, from one case's displacement.

        `surface` marks its nodes in the section. The result is 0 at other nodes, and off the loaded tooth. A free
        surface is in plane stress, so its own strains ε₁, ε₂ give σ₁ = (ε₁ + ν·ε₂)/(1 − ν²). That converges sooner
        than the stress of the prisms under it.
        """
        middle = self.arc[self._stations[:, 1]]
        loaded = (middle > 0) & (middle < self.sweep.tooth_length)
        element, side = np.nonzero(surface[self._nodes[:, _SIDES]].all(axis=2) & loaded[:, None])
        where = self._stations[element, None, :], self._nodes[element[:, None], _SIDES[side], None]
        moved = displacement[self._unknowns[element[:, None], _SIDES[side]]]
        tangents = _ON_FACE @ self.points[where].reshape(-1, 1, 9, 3)
        inverse = np.linalg.pinv(tangents)
        gradient = inverse @ _ON_FACE @ moved.reshape(-1, 1, 9, 3) @ inverse @ tangents
        strain = np.zeros((*self.points.shape, 3))
        count = np.zeros(self.points.shape[:2])
        np.add.at(strain, where, (gradient + gradient.swapaxes(2, 3)).reshape(-1, 3, 3, 3, 3) / 2)
        np.add.at(count, where, 1)
        mean = np.einsum("snii->sn", strain) / 2
        spread = np.sqrt(np.maximum(np.sum(strain**2, axis=(2, 3)) / 2 - mean**2, 0))
        principal = mean[..., None] / (1 - self._poisson_ratio) + 2 * self._shear * spread[..., None] * [1, -1]
        return principal / np.maximum(count, 1)[..., None]


def line_shapes(nodes: Floats, places: Floats) -> tuple[Ints, Floats]:
    """On a line of three-node elements: the element of each place, and its shape functions [place, 3] there."""
    corners = nodes[::2]
    element = np.clip(np.searchsorted(corners, places) - 1, 0, len(corners) - 2)
    return element, line3.shapes_at((places - corners[element]) / np.diff(corners)[element]).T


def _swept_points(section: SlotSection, sweep: Sweep, arc: Floats) -> Floats:
    """[station, node, axis]. Straight lines join the circle of the section's neck to the profile."""
    end = section.end
    profile = sweep.profile
    t = sweep.t_at(arc)
    surface = profile.point(t)
    # Radial lines would graze a steep flank, so their feet lie halfway to an even spacing.
    polar = t + np.angle(surface * np.exp(-1j * t))
    outward: Vectors = np.exp(0.5j * (polar + np.interp(arc, sweep.valleys, sweep.angles)))
    h = section.points.imag
    radius = profile.valley_radius + profile.side * (np.minimum(h, end.neck) - end.slot.offset)
    share = np.maximum(h - end.neck, 0) / (end.height - end.neck)
    plane = np.outer(outward, radius * (1 - share)) + np.outer(surface, share)
    return np.stack(np.broadcast_arrays(plane.real, plane.imag, section.points.real), axis=-1)


def _slopes(in_triangle: Floats, along: Floats) -> Floats:
    """[place, node, ξ η ζ] on the reference prism. Places and nodes count along the sweep first."""
    shapes, slopes = (
        np.array(each) for each in zip(*(_TRIANGLE.lbasis(in_triangle, k) for k in range(6)), strict=True)
    )
    line = line3.shapes_at(along)
    across = [np.kron(slopes[:, axis], line) for axis in range(2)]
    return np.array([*across, np.kron(shapes, line3.slopes_at(along))]).transpose(2, 1, 0)


_IN_TRIANGLE, _TRIANGLE_WEIGHTS = skfem.quadrature.get_quadrature_tri(4)
_ON_LINE, _LINE_WEIGHTS = np.polynomial.legendre.leggauss(3)
_AT_GAUSS = _slopes(_IN_TRIANGLE, (_ON_LINE + 1) / 2)
_WEIGHTS = np.kron(_TRIANGLE_WEIGHTS, _LINE_WEIGHTS / 2)
_SIDES = SIDES[:, [0, 2, 1]]  # with the middle node between the corners
_AT_NODES = np.eye(3), line3.slopes_at(np.array([0, 0.5, 1]))  # shapes and slopes
_ON_FACE = np.array([np.kron(*_AT_NODES[::-1]), np.kron(*_AT_NODES)]).transpose(2, 0, 1)  # [place, ξ ζ, node]
