"""The plane mesh and the layers of a solid carrier.

If the posts repeat from crank to crank, only the sector between two seats is meshed. Its cuts run along the radii
through the middles of these seats, and have the same nodes.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from cyclofem.arrays import Bools, Floats, Ints, Vectors, with_middles
from cyclofem.fem.meshing import Mesh, triangulate_regions
from cyclofem.fem.outline import Outline, Spacing, element_count, element_sizes, joints, rulers
from cyclofem.fem.prism import graded_planes
from cyclofem.fem.section import unfold
from cyclofem.geometry.boundary import Boundary, Role, dense_points
from cyclofem.geometry.carrier import CarrierShape
from cyclofem.geometry.disc import Disc
from cyclofem.parsing import limits

_TURN = 0.3  # rad, of an element on the rim, the bore or a seat; twice this on a post
_WEB = 4  # an element's length over the thickness of a thin web beside it
_GROWTH = 0.6  # of the elements' size in the plane, for each mm from a boundary
_LAYER_GROWTH = 0.8
_CLEAR_OF_CUT = 0.01  # the least distance of a post from a cut, over the radius of the plates
_SIMPLER = "widen the thinnest webs of the carrier, or give carrier.torsional_stiffness instead of its dimensions"


@dataclass(frozen=True, eq=False)
class CarrierMesh:
    """One of `sectors` equal parts of a plate; the whole plate if that is 1.

    `in_post` marks the triangles that the posts stand on. `cuts` has a row for each of the sector's two cuts, with
    their nodes in the same order. `planes` are the z in mm of the layers' faces, from the held one.
    """

    plate: Mesh
    in_post: Bools
    sectors: int
    cuts: Ints
    planes: Floats


def mesh_carrier(shape: CarrierShape, coarseness: float, use_symmetry: bool = True) -> CarrierMesh:
    """Mesh with elements that are `coarseness` times as long as at normal quality."""
    edges = _Edges(shape, coarseness)
    sectors = len(shape.seats) if use_symmetry and _can_be_cut(shape) else 1
    pitch = 2 * np.pi / sectors
    posts = [f"post_{k}" for k, post in enumerate(shape.posts) if np.angle(post.vertices[0]) % (2 * np.pi) <= pitch]
    if sectors == 1:
        loops = {name: edges.loop(name) for name in edges.names}
        cut: Floats = np.zeros(0)
    else:
        outer, cut = _sector_loop(shape, edges)
        loops = {"rim": outer} | {name: edges.loop(name) for name in posts}
    plate, in_post = _fill(Outline(loops, "rim", edges.far_size, _GROWTH), posts)
    places = np.outer([1, np.exp(1j * pitch)], cut)
    cuts = np.abs(places[:, :, None] - plate.points).argmin(axis=2)
    planes = _planes(shape, coarseness)
    limits.check_limit("carrier", len(in_post) * (len(planes) - 1), limits.CARRIER_CELLS, "cells", _SIMPLER)
    return CarrierMesh(plate, in_post, sectors, cuts, planes)


def _can_be_cut(shape: CarrierShape) -> bool:
    """Whether the posts repeat from seat to seat, and stand clear of the radii through the seats."""
    pitch = 2 * np.pi / len(shape.seats)
    radius = shape.rim.radius
    corners = np.concatenate([post.vertices for post in shape.posts])
    if np.abs(corners[:, None] * np.exp(1j * pitch) - corners).min(axis=1).max() > 1e-9 * radius:
        return False
    points = np.concatenate([dense_points(post) for post in shape.posts])
    return bool(np.abs(points - np.maximum(points.real, 0)).min() > _CLEAR_OF_CUT * radius)


def _post_size(shape: CarrierShape) -> float:
    """Twice the area over the perimeter in mm, of the stoutest post. For a round post, this is its radius."""
    return max(2 * post.enclosed_area / float(post.arc_table()[1][-1]) for post in shape.posts)


def _planes(shape: CarrierShape, coarseness: float) -> Floats:
    """The layers are graded into the held face, and into the ends of the posts. The stress is singular there."""
    faces = np.cumsum([0, shape.thickness, shape.spacing, shape.thickness]).tolist()
    smallest = max(min(shape.thickness, _post_size(shape), 2 * shape.spacing) / 7, shape.rim.radius / 200)
    planes = graded_planes(faces[1:], faces[:3], coarseness * smallest, coarseness * _LAYER_GROWTH)
    # A slender post bends with the same curvature all through a long layer, which would make it too stiff.
    longest = coarseness * max(shape.spacing / 16, 2 * _post_size(shape))
    is_post = (faces[1] < planes[1:]) & (planes[1:] <= faces[2])
    count = np.append(0, np.cumsum(np.where(is_post, np.ceil(np.diff(planes) / longest), 1)))
    return np.interp(np.arange(count[-1] + 1), count, planes)


class _Edges:
    """Nodes along the boundaries of a plate, as corner, middle, corner, … They are finest around the posts."""

    def __init__(self, shape: CarrierShape, coarseness: float) -> None:
        boundaries: dict[str, Boundary] = {"rim": shape.rim} | ({"bore": shape.bore} if shape.bore else {})
        boundaries |= {f"seat_{k}": seat for k, seat in enumerate(shape.seats)}
        boundaries |= {f"post_{k}": post for k, post in enumerate(shape.posts)}
        self.names = tuple(boundaries)
        # The sizes follow curvature and thin webs as on a satellite, with the rim in the place of its profile.
        plate = Disc(self.names, tuple(boundaries.values()), (Role.PROFILE, *[Role.OPENING] * len(self.names[1:])), ())
        diameter = 2 * shape.rim.radius
        far = float(np.clip(2 * shape.thickness, diameter / 28, diameter / 14))
        near = float(np.clip(min(shape.thickness / 2, _post_size(shape) / 3), diameter / 70, diameter / 28))
        on_circles = Spacing(coarseness * far, coarseness * _TURN, coarseness * _WEB, _GROWTH)
        on_posts = replace(on_circles, longest=coarseness * near, turn=2 * on_circles.turn)
        self.far_size = on_circles.longest
        self._rulers = dict(zip(self.names, rulers(plate), strict=True))
        self._sizes = {
            name: element_sizes(plate, index, on_posts if name.startswith("post") else on_circles)
            for index, name in enumerate(self.names)
        }

    def loop(self, name: str) -> Vectors:
        """Once around a boundary."""
        ruler = self._rulers[name]
        ends = joints(ruler, self._sizes[name]) / ruler.length
        return np.concatenate([self.stretch(name, start, end)[:-1] for start, end in pairwise(ends)])

    def stretch(self, name: str, start: float, end: float) -> Vectors:
        """Between two shares of a boundary's length, with both ends."""
        ruler = self._rulers[name]
        arc = np.linspace(start, end, 1001) * ruler.length
        return ruler.point(_spaced(arc, np.interp(arc, ruler.arc, self._sizes[name])))

    def radial(self, start: float, end: float) -> Floats:
        """Between two places on the x axis, with both ends. The sizes grow from those on the boundaries nearby."""
        x = np.linspace(start, end, 101)
        points = np.concatenate([ruler.points[::8] for ruler in self._rulers.values()])
        sizes = np.concatenate([size[::8] for size in self._sizes.values()])
        return _spaced(x, np.min(sizes + _GROWTH * np.abs(x[:, None] - points), axis=1, initial=self.far_size))


def _spaced(place: Floats, size: Floats) -> Floats:
    """Corners and middles from the first place to the last, for the given element size at each place."""
    count = element_count(place, size)
    return with_middles(np.interp(np.linspace(0, count[-1], int(np.ceil(count[-1] - 1e-6)) + 1), count, place))


def _sector_loop(shape: CarrierShape, edges: _Edges) -> tuple[Vectors, Floats]:
    """The loop around the sector from seat 0 to seat 1, and the x of the nodes on its first cut."""
    share = 1 / len(shape.seats)
    turn = np.exp(2j * np.pi * share)
    seat = shape.seats[0]
    inner = edges.radial(shape.bore.radius if shape.bore else 0, seat.centre.real - seat.radius)
    outer = edges.radial(seat.centre.real + seat.radius, shape.rim.radius)
    pieces = [inner, edges.stretch("seat_0", 0, 0.5)[::-1], outer, edges.stretch("rim", 0, share)]
    pieces += [turn * piece[::-1] for piece in (outer, edges.stretch("seat_0", 0.5, 1), inner)]
    if shape.bore:
        pieces.append(edges.stretch("bore", 0, share)[::-1])
    return np.concatenate([piece[:-1] for piece in pieces]), np.concatenate([inner, outer])


def _fill(outline: Outline, posts: list[str]) -> tuple[Mesh, Bools]:
    """The mesh, in which the loops of the posts are filled too, and which of its triangles lie inside these."""
    inside = [replace(outline, loops={name: outline.loops[name]}, outer=name) for name in posts]
    boundaries = {name: loop for name, loop in outline.loops.items() if name not in posts}
    plate, region = triangulate_regions([outline, *inside], boundaries)
    unfold(plate.points, plate.triangles)
    return plate, region > 0
