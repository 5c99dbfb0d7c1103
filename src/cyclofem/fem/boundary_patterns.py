"""Smooth load patterns along the boundaries of a disc, which together act as a point force at any place.

Each boundary element is the middle of a pattern, a quadratic B-spline that is three elements wide. A contact loads its
stencil, which is the four nearest patterns.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cyclofem.arrays import Floats, Ints, Vectors
from cyclofem.fem import line3
from cyclofem.fem.meshing import SMALLER_MESH
from cyclofem.fem.nodal_loads import NodalLoads
from cyclofem.fem.outline import Ruler, Spacing, element_count, element_sizes, joints, rulers
from cyclofem.geometry.curve import Curve
from cyclofem.geometry.disc import Disc
from cyclofem.parsing import limits

_STENCIL = np.arange(-1, 3)


def _spline_quadrature() -> tuple[Floats, Floats]:
    """Gauss points x in an element, and N·φ·dx there as [element of the B-spline N, shape function φ, point]."""
    x, weight = np.polynomial.legendre.leggauss(3)
    x = (x + 1) / 2
    shape = line3.shapes_at(x)
    spline = np.array([x**2 / 2, 0.75 - (x - 0.5) ** 2, (1 - x) ** 2 / 2])
    return x, shape * (spline * weight / 2)[:, None]


def _spline_mean_log() -> Floats:
    """The mean of ln|x − y| under two unit B-splines of the stencil: a sixth difference of ln's sixth integral."""
    x = (_STENCIL[:, None] - _STENCIL)[..., None] + np.arange(-3, 4)
    integral = x**6 * (np.log(np.maximum(np.abs(x), 1)) - 49 / 20) / 720
    return integral @ np.array([1, -6, 15, -20, 15, -6, 1])


def _spline_mean_distance() -> Floats:
    """The same for |x − y|."""
    x = (_STENCIL[:, None] - _STENCIL)[..., None] + np.arange(-3, 4)
    return np.abs(x) ** 7 / 5040 @ np.array([1, -6, 15, -20, 15, -6, 1])


def _stencil_polynomials() -> Floats:
    """Rows: the stencil's weights for x⁰ … x³, such that the loaded splines have the moments of a point at x."""
    variance = 0.25
    moments = np.array([_STENCIL**0, _STENCIL, _STENCIL**2 + variance, _STENCIL**3 + 3 * variance * _STENCIL])
    return np.linalg.inv(moments).T


_GAUSS_POINTS, _SPLINE_SHARES = _spline_quadrature()
_MEAN_LOG = _spline_mean_log()
_MEAN_DISTANCE = _spline_mean_distance()
_POLYNOMIALS = _stencil_polynomials()


@dataclass(frozen=True, eq=False)
class BoundaryPatterns:
    """The boundary nodes of a disc, and where its patterns lie.

    Attributes:
        loops: The nodes of each boundary in mm, as corner, middle, corner, …
        turns, places: They map boundary·2 + t/2π to a place that is counted in elements along that boundary.
        first, count: The patterns of each boundary.
        mean_log: For each pattern, the mean ln(distance/mm) between the splines of the stencil around it.
        size: The length in mm of each pattern's middle element.
        valleys: The elements of the profile that begin in a valley, if nodes were asked for there.
    """

    disc: Disc
    loops: dict[str, Vectors]
    turns: Floats
    places: Floats
    first: Ints
    count: Ints
    mean_log: Floats
    size: Floats
    valleys: Ints

    @property
    def loaded(self) -> list[str]:
        """The names of the boundaries that have patterns."""
        return [name for name, count in zip(self.disc.names, self.count, strict=True) if count]

    def corner_arcs(self, boundary: int) -> Floats:
        """The arc length in mm at which each element of a boundary with patterns begins."""
        own = self.turns // 2 == boundary
        t = 2 * np.pi * (np.interp(np.arange(self.count[boundary]), self.places[own], self.turns[own]) - 2 * boundary)
        return rulers(self.disc)[boundary].arc_length(t)

    def stencils(self, boundary: Ints, t: Floats) -> tuple[Ints, Floats, Floats]:
        """For forces at t on the boundaries: their patterns, the weights, and the mean ln(distance/mm) within each."""
        turn = t / (2 * np.pi)
        place = np.interp(turn - np.floor(turn) + 2 * boundary, self.turns, self.places) - 0.5
        before = np.floor(place)
        own = self._neighbours.take(self.first[boundary] + before.astype(int) % self.count[boundary], axis=0)
        x = place - before
        share = np.array([np.ones(len(x)), x, x * x, x * x * x]).T @ _POLYNOMIALS
        return own, share, np.einsum("ci,cij,cj->c", share, self.mean_log.take(own[:, 1], axis=0), share)

    @cached_property
    def _neighbours(self) -> Ints:
        """The stencil around each pattern."""
        loops = [(first, count) for first, count in zip(self.first, self.count, strict=True) if count]
        return np.vstack([first + _stencils_on_loop(count) for first, count in loops])

    def mean_distance(self, patterns: Ints, weights: Floats) -> Floats:
        """The mean of |x − y| in mm under each loaded stencil."""
        return np.sum(weights @ _MEAN_DISTANCE * weights, axis=1) * self.size[patterns[:, 1:3]].mean(axis=1)


def boundary_patterns(
    disc: Disc, spacings: tuple[Spacing | None, ...], far: Spacing, nodes_in_valleys: bool = False
) -> BoundaryPatterns:
    """Space the nodes. A boundary whose spacing is None meets no cylinder, and gets no patterns."""
    loops = {}
    turns = []
    places = []
    valleys: Ints = np.empty(0, int)
    for boundary, (name, ruler) in enumerate(zip(disc.names, rulers(disc), strict=True)):
        size = element_sizes(disc, boundary, spacings[boundary] or far)
        if nodes_in_valleys and boundary == disc.profile_index:
            place, t, valleys = _from_valley_to_valley(ruler, size)
        else:
            place, t = _from_joint_to_joint(ruler, size)
        loops[name] = ruler.curve.point(t)
        turns.append(2 * boundary + ruler.t / (2 * np.pi))
        places.append(place)
    count = np.array([len(loop) // 2 * bool(spacing) for loop, spacing in zip(loops.values(), spacings, strict=True)])
    limits.check_limit("quality", int(count.sum()), limits.LOAD_PATTERNS, "loaded boundary elements", SMALLER_MESH)
    loaded = [loop for loop, spacing in zip(loops.values(), spacings, strict=True) if spacing]
    return BoundaryPatterns(
        disc=disc,
        loops=loops,
        turns=np.concatenate(turns),
        places=np.concatenate(places),
        first=np.cumsum(count) - count,
        count=count,
        mean_log=np.concatenate([_mean_log(loop) for loop in loaded]),
        size=np.concatenate([np.abs(np.roll(loop[::2], -1) - loop[::2]) for loop in loaded]),
        valleys=valleys,
    )


def _from_joint_to_joint(ruler: Ruler, size: Floats) -> tuple[Floats, Floats]:
    """The place of each entry of the ruler, and the t of each node."""
    place = element_count(ruler.arc, size)
    at_joints = np.interp(joints(ruler, size), ruler.arc, place)
    lobes = ruler.curve.lobes  # a whole number of elements on each tooth keeps the teeth alike
    whole = np.append(0, np.cumsum(lobes * np.ceil(np.diff(at_joints) / lobes - 1e-6)))
    place = np.interp(place, at_joints, whole)
    return place, np.interp(np.arange(2 * int(whole[-1])) / 2, place, ruler.t)


def _from_valley_to_valley(ruler: Ruler, size: Floats) -> tuple[Floats, Floats, Ints]:
    """The same for a profile whose first node lies in a valley, and the element that begins in each valley."""
    profile = ruler.curve
    assert isinstance(profile, Curve)
    pitch = 2 * np.pi / profile.lobes
    place = element_count(ruler.arc, size)
    # The teeth run on past t = 2π, and the ruler begins before the first valley, so three turns are laid out.
    t = np.concatenate([ruler.t[:-1] + 2 * np.pi * turn for turn in (-1, 0, 1)])
    unrounded = np.concatenate([place[:-1] + place[-1] * turn for turn in (-1, 0, 1)])
    at_valleys = np.interp(profile.first_valley % pitch + pitch * np.arange(-1, profile.lobes + 1), t, unrounded)
    whole = np.append(0, np.cumsum(np.ceil(np.diff(at_valleys) - 1e-6)))
    whole -= whole[1]
    nodes = np.interp(np.arange(2 * int(whole[-1])) / 2, whole, at_valleys)
    return np.interp(place, at_valleys, whole), np.interp(nodes, unrounded, t), whole[1:-1].astype(int)


def _stencils_on_loop(count: int) -> Ints:
    """The stencil around each of so many patterns on a closed loop."""
    return (np.arange(count)[:, None] + _STENCIL) % count


def _mean_log(loop: Vectors) -> Floats:
    """For each stencil on a loop: the straight, even case, corrected by the true distances between patterns."""
    count = len(loop) // 2
    stencil = _stencils_on_loop(count)
    middle = loop[1::2][stencil]
    stretch = np.abs(middle[:, :, None] - middle[:, None, :]) / np.maximum(np.abs(_STENCIL[:, None] - _STENCIL), 1)
    stretch[:, range(4), range(4)] = np.abs(np.roll(loop[::2], -1) - loop[::2])[stencil]
    return _MEAN_LOG + np.log(stretch)


def spline_shares(edges: Ints, node_count: int, points: Vectors | None = None) -> NodalLoads:
    """[node, pattern]: the share of each pattern's load on each node of a closed loop.

    `edges` has the first node, the middle and the last node of each element. With `points`, the load acts along the
    left normal of the loop, and the shares are forces x + iy.
    """
    x = _GAUSS_POINTS
    along: Floats | Vectors = np.ones((len(edges), len(x)))
    if points is not None:
        tangent = points[edges] @ line3.slopes_at(x)
        along = 1j * tangent / np.abs(tangent)
    patterns = np.arange(len(edges))
    under = (patterns[:, None] + np.arange(-1, 2)) % len(edges)
    shares = np.einsum("enx,pex->pen", _SPLINE_SHARES, along[under])
    return NodalLoads.summed(edges[under].ravel(), np.repeat(patterns, 9), shares.ravel(), (node_count, len(edges)))
