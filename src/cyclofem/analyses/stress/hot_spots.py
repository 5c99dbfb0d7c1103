"""The places of highest stress in a satellite, by name: under contacts, at tooth roots, in the webs and at windows."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from cyclofem.analytic import stress as measures
from cyclofem.arrays import Bools, Floats, Ints, from_xy
from cyclofem.geometry.boundary import Role, sharp_corners
from cyclofem.geometry.disc import Disc
from cyclofem.models.names import KINDS, kind_name
from cyclofem.models.result import SatelliteSolution, StressField

CONTACT_ZONE = 3
"""A contact's own peak is sought within so many of its half-widths."""


@dataclass(frozen=True)
class HotSpot:
    """`region` is "contact", "root", "web" or "window". The point (x, y) and its depth are in mm."""

    region: str
    name: str
    satellite: int
    point: tuple[float, float]
    depth: float
    von_mises: float
    max_shear: float
    principal: tuple[float, float, float]


def clear_of_contacts(satellite: SatelliteSolution, points: Floats) -> Bools:
    """Which points (x, y) show the stress of the body, and not that of a contact.

    A small error in a contact's steep field is large beside a web's stress, so the margin is 20 half-widths where
    that is under 0.3 of the cylinder's radius.
    """
    tree = cKDTree(points)
    clear = np.ones(len(points), bool)
    for loads in (getattr(satellite, kind) for kind in KINDS):
        margin = np.maximum(CONTACT_ZONE * loads.half_width, np.minimum(20 * loads.half_width, 0.3 * loads.radius))
        for i in np.flatnonzero(loads.force > 0):
            clear[tree.query_ball_point(loads.point[i], margin[i])] = False
    return clear


def hot_spots(index: int, satellite: SatelliteSolution, disc: Disc) -> list[HotSpot]:
    """The worst node of each kind of contact, of the roots in tension and in compression, and of webs and windows."""
    field = satellite.field
    assert field is not None
    tree = cKDTree(field.points)
    free = clear_of_contacts(satellite, field.points)
    found = []
    for kind in KINDS:
        loads = getattr(satellite, kind)
        peaks = {}
        for i in np.flatnonzero(loads.force > 0):
            zone = np.array(tree.query_ball_point(loads.point[i], CONTACT_ZONE * loads.half_width[i]), int)
            if len(zone):
                peaks[_worst(zone, field.von_mises)] = i
        if peaks:
            node = _worst(np.array(list(peaks)), field.von_mises)
            found.append(("contact", f"under {kind_name(kind)} {peaks[node]}", node))
    if field.boundaries:
        found += [*_roots(field, disc, free), *_webs(field, disc, free)]
    return [_spot(index, field, disc, *each) for each in found]


def _worst(nodes: Ints, values: Floats) -> int:
    return int(nodes[np.argmax(values[nodes])])


def _roots(field: StressField, disc: Disc, free: Bools) -> Iterator[tuple[str, str, int]]:
    """A root is the concave part of the profile."""
    nodes = field.boundaries["profile"]
    profile = disc.profile
    t = profile.nearest(from_xy(field.points[nodes]))
    _, normal, curvature = profile.surface(t)
    root = (curvature < 0) & free[nodes]
    hoop = measures.turned(field.stress[nodes], 1j * normal)[:, 0] * root
    for sense, sign in (("tension", 1), ("compression", -1)):
        if (sign * hoop)[at := np.argmax(sign * hoop)] > 0:
            yield "root", f"root of tooth {profile.tooth_at(t[at])}, in {sense}", int(nodes[at])


def _webs(field: StressField, disc: Disc, free: Bools) -> Iterator[tuple[str, str, int]]:
    """Each node of a hole, an opening, a bore or a rim belongs to the web towards the nearest other boundary."""
    trees = {name: cKDTree(field.points[nodes]) for name, nodes in field.boundaries.items()}
    role_of = dict(zip(disc.names, disc.roles, strict=True))
    worst: dict[tuple[bool, frozenset[Role]], tuple[str, str, int]] = {}
    for name in (name for name in disc.names if role_of[name] is not Role.PROFILE):
        nodes = field.boundaries[name]
        others = [other for other in disc.names if other != name]
        nodes = nodes[free[nodes]]
        window = role_of[name] is Role.OPENING
        across = np.argmin([trees[other].query(field.points[nodes])[0] for other in others], axis=0)
        for number in np.unique(across):
            node = _worst(nodes[across == number], field.von_mises)
            other = others[number]
            kind = window, frozenset((role_of[name], role_of[other]))
            if kind in worst and field.von_mises[node] <= field.von_mises[worst[kind][2]]:
                continue
            if window:
                worst[kind] = "window", f"window {name}, towards {other}{_singular(field, disc, name, node)}", node
            else:
                worst[kind] = "web", f"web from {name} to {other}", node
    yield from sorted(worst.values(), key=lambda each: -field.von_mises[each[2]])


def _singular(field: StressField, disc: Disc, name: str, node: int) -> str:
    """Words for a node that lies within two elements of a sharp corner."""
    loop = field.boundaries[name]
    near = from_xy(field.points[np.roll(loop, 4 - int(np.argmax(loop == node)))[:9]])
    corners = sharp_corners(disc.curves[disc.names.index(name)])
    return " (sharp corner: singular)" if np.any(np.abs(near[:, None] - corners) < 1e-6) else ""


def _spot(satellite: int, field: StressField, disc: Disc, region: str, name: str, node: int) -> HotSpot:
    stress = field.stress[node]
    x, y = field.points[node].tolist()
    first, second, third = measures.principal(stress).tolist()
    depth = round(disc.locate(complex(x, y))[2], 9) + 0.0
    return HotSpot(
        region,
        name,
        satellite,
        (x, y),
        depth,
        float(field.von_mises[node]),
        (first - third) / 2,
        (first, second, third),
    )
