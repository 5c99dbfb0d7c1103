"""What the closed outlines of a drawing are: rings of holes, a bore or a rim, openings, or construction lines."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from cyclofem.arrays import Floats, Vectors
from cyclofem.geometry.boundary import Boundary, dense_points, radial_range, web_between
from cyclofem.geometry.contour import contour_of
from cyclofem.geometry.curve import Curve


@dataclass(frozen=True)
class Ring:
    """Equal circles whose centres lie on one circle about the satellite's centre."""

    circles: tuple[Curve, ...]

    @property
    def angles(self) -> Floats:
        """The direction of each circle in rad."""
        return np.angle([circle.centre for circle in self.circles])

    @property
    def circle_diameter(self) -> float:
        """Of the circle through their centres, in mm."""
        return 2 * float(np.mean([abs(circle.centre) for circle in self.circles]))

    @property
    def diameter(self) -> float:
        """Of each, in mm."""
        return 2 * float(np.mean([circle.radius for circle in self.circles]))

    def evenly_spaced(self, count: int, tolerance: float) -> "Ring | None":
        """So many of the circles that are evenly spaced to within `tolerance` mm, if there are such."""
        centres = np.array([circle.centre for circle in self.circles])
        for first in centres:
            distance = np.abs(first * np.exp(2j * np.pi * np.arange(count) / count)[:, None] - centres)
            if distance.min(axis=1).max() <= 2 * tolerance:
                return Ring(tuple(self.circles[i] for i in distance.argmin(axis=1)))
        return None

    def __str__(self) -> str:
        return f"{len(self.circles)} holes of {self.diameter:.5g} mm on a circle of {self.circle_diameter:.5g} mm"


@dataclass(frozen=True)
class Features:
    """A drawing's outlines, apart from the profile.

    `central` are those that run round the satellite's centre, smallest first: the bore or the rim is one of them.
    `cut_outs` are the other ones that may be cut out, and `nested` those that belong to a cut-out, as a pin in
    its hole or a chamfer round it. `crossing` outlines are left out as they cross a larger one, and
    `construction` as they are no edges.
    """

    central: tuple[Boundary, ...]
    cut_outs: tuple[Boundary, ...]
    nested: tuple[Boundary, ...]
    crossing: int
    construction: int


def as_boundary(vertices: Vectors, bulges: Floats) -> Boundary:
    """An outline as a circle if it is two half circles, and else as a contour."""
    if len(vertices) == 2 and np.all(bulges == 1):
        return Curve(float(abs(vertices[1] - vertices[0]) / 2), -1, complex(vertices.mean()))
    return contour_of(vertices, bulges)


def coincide(first: Boundary, second: Boundary, tolerance: float) -> bool:
    """Whether two outlines are the same to within `tolerance` mm."""
    if abs(first.centre - second.centre) > 2 * tolerance:
        return False
    pairs = (first, second), (second, first)
    return all(np.abs(one.depth(dense_points(other)[::8])).max() <= tolerance for one, other in pairs)


def is_concentric(outline: Boundary, tolerance: float) -> bool:
    """Whether it is a circle about the satellite's centre."""
    return isinstance(outline, Curve) and abs(outline.centre) <= tolerance


def rings_of(outlines: Sequence[Boundary], tolerance: float) -> list[Ring]:
    """The groups of two or more equal circles, those with the largest circles first."""
    groups: list[list[Curve]] = []
    for circle in (each for each in outlines if isinstance(each, Curve)):
        for group in groups:
            apart = abs(group[0].radius - circle.radius), abs(abs(group[0].centre) - abs(circle.centre))
            if max(apart) <= tolerance:
                group.append(circle)
                break
        else:
            groups.append([circle])
    return sorted((Ring(tuple(group)) for group in groups if len(group) > 1), key=lambda ring: -ring.diameter)


def features_of(outlines: Sequence[Boundary], profile: Curve, tolerance: float) -> Features:
    """Sort outlines that lie in the profile's frame. Lengths within `tolerance` mm count as equal."""
    distinct: list[Boundary] = []
    for outline in sorted(outlines, key=lambda each: -each.enclosed_area):
        large = outline.enclosed_area > (4 * tolerance) ** 2
        if large and _in_material(outline, profile, tolerance):
            distinct += [] if any(coincide(outline, each, tolerance) for each in distinct) else [outline]
    crosses, encloses = _relations(distinct, tolerance)
    kept = np.ones(len(distinct), bool)
    # A pitch circle crosses all its holes, and each of them crosses it alone.
    while (counts := kept * (crosses @ kept.astype(int))).max(initial=0) > 1:
        kept[np.argmax(counts)] = False
    central = np.array([each.depth(np.zeros(1, complex))[0] < 0 for each in distinct], bool)
    if profile.side > 0:
        # A bore may hold rollers, which touch it. An outline that runs clear round several cut-outs is no bore.
        for i in np.flatnonzero(kept & central):
            inner = [distinct[k] for k in np.flatnonzero(encloses[i] & kept & ~central)]
            clear = [each for each in inner if distinct[i].depth(dense_points(each)).max() < -tolerance]
            kept[i] = len(clear) < 2
    construction = int(np.sum(~kept))
    crossing = kept & (np.tril(crosses) @ kept)
    kept &= ~crossing
    nested = kept & ~central & ((kept & ~central) @ encloses)
    # Of concentric circles the smallest goes through, as a chamfer and a counterbore are larger than their hole.
    for i in np.flatnonzero(kept & ~central & ~nested):
        smaller = [
            k for k in np.flatnonzero(encloses[i] & nested) if _share_centre(distinct[i], distinct[k], tolerance)
        ]
        if smaller:
            nested[i] = True
            nested[smaller[-1]] = False
    groups = (kept & central, kept & ~central & ~nested, nested)
    around, cut_outs, inside = (tuple(distinct[i] for i in np.flatnonzero(group)) for group in groups)
    return Features(around[::-1], cut_outs, inside, int(crossing.sum()), construction)


def _share_centre(first: Boundary, second: Boundary, tolerance: float) -> bool:
    return isinstance(first, Curve) and isinstance(second, Curve) and abs(first.centre - second.centre) <= tolerance


def _in_material(outline: Boundary, profile: Curve, tolerance: float) -> bool:
    """Whether it lies clear of the profile, on the side of the material."""
    inner, outer = radial_range(outline)
    least, greatest = radial_range(profile)
    if outer < least - tolerance or inner > greatest + tolerance:
        return (outer < least) == (profile.side > 0)
    return web_between(profile, outline) > tolerance


def _relations(outlines: Sequence[Boundary], tolerance: float) -> tuple[np.ndarray, np.ndarray]:
    """[i, k]: whether two outlines cross, and whether i encloses k. They come by falling area."""
    crosses, encloses = np.zeros((2, len(outlines), len(outlines)), bool)
    points = [dense_points(each)[::4] for each in outlines]
    size = [np.abs(own - each.centre).max() for own, each in zip(points, outlines, strict=True)]
    for i, k in combinations(range(len(outlines)), 2):
        if abs(outlines[i].centre - outlines[k].centre) < size[i] + size[k]:
            depth = outlines[i].depth(points[k])
            encloses[i, k] = depth.max() <= tolerance
            crosses[i, k] = crosses[k, i] = depth.min() < -tolerance and not encloses[i, k]
    return crosses, encloses


def _touching(outline: Boundary, others: Sequence[Boundary], tolerance: float) -> int:
    return sum(abs(outline.depth(dense_points(each)).max()) <= tolerance for each in others)


def central_outline(features: Features, side: int, tolerance: float) -> Boundary | None:
    """The likeliest bore of an epitrochoid (side 1), or rim of a hypotrochoid (side −1).

    Of several, it is the smallest, as a chamfer and a counterbore are larger than their bore. A rim runs round a hole.
    """
    candidates = list(features.central)
    if any(is_concentric(each, tolerance) for each in candidates):  # the others are shafts
        candidates = [each for each in candidates if is_concentric(each, tolerance) or not isinstance(each, Curve)]
    if side > 0:  # a circle that rollers touch from inside is a raceway, and what it holds is the bearing
        raceways = [each for each in candidates if _touching(each, features.cut_outs, tolerance) > 2]
        candidates = raceways[-1:] or candidates
    elif features.cut_outs:
        innermost = min(radial_range(each)[1] for each in features.cut_outs)
        candidates = [each for each in candidates if radial_range(each)[0] > innermost]
    return next(iter(candidates), None)
