"""Where the resolved model's mesh must be fine: one zone on the boundary for each contact that may close."""

from dataclasses import dataclass

import numpy as np

from cyclofem.analytic import hertz
from cyclofem.analytic.contact_compliance import ContactCompliance
from cyclofem.arrays import Bools, Floats
from cyclofem.fem.outline import Outline, Patch, Spacing, graded_outline, rulers
from cyclofem.geometry.assembly import Assembly
from cyclofem.geometry.links import ContactGeometry

LIGHT = 0.03
"""A contact under this share of its kind's largest force is meshed as if it carried that share."""

_MARGIN = 1.5  # a zone's half-length, in contact half-widths
_WIDEST = 1.3  # and its limit in cylinder radii, short of the equator where the support lies


@dataclass(frozen=True)
class Fineness:
    """Elements to a contact's half-width, their growth for each mm, and elements to the pin circle's diameter."""

    per_half_width: int
    growth: float
    per_diameter: int


FINENESS = {"draft": Fineness(2, 0.5, 40), "normal": Fineness(4, 0.35, 60), "fine": Fineness(8, 0.25, 90)}


@dataclass(frozen=True, eq=False)
class RefinementZones:
    """One entry a contact, in mm: its middle as an arc length, the half-width to resolve, and the half-length."""

    wanted: Bools
    middle: Floats
    half_width: Floats
    half_length: Floats


def arc_lengths(assembly: Assembly, t: Floats) -> Floats:
    """Each contact's arc length in mm along its own boundary."""
    contacts = assembly.contacts
    arc = np.empty(len(t))
    for j, disc in enumerate(assembly.discs):
        for boundary, ruler in enumerate(rulers(disc)):
            rows = (contacts.satellite == j) & (contacts.boundary == boundary)
            arc[rows] = ruler.arc_length(t[rows])
    return arc


def light_force(assembly: Assembly, force: Floats) -> Floats:
    """For each contact, the force in N under which it counts as light."""
    kind = assembly.contacts.kind
    largest = np.array([force[kind == k].max(initial=0) for k in range(kind.max() + 1)])
    return LIGHT * np.maximum(largest, LIGHT * force.max())[kind]


def first_zones(
    assembly: Assembly, compliances: ContactCompliance, force: Floats, gap: Floats, geometry: ContactGeometry
) -> RefinementZones:
    """Zones on the contacts that a first solution finds closed or nearly so."""
    light = light_force(assembly, force)
    wanted = (force > 0) | (gap < 2 * light / compliances.link_stiffness())
    half_width = hertz.half_width(np.maximum(force, light) / compliances.width, geometry.curvature, compliances.pair)
    half_width = np.minimum(half_width, _WIDEST / _MARGIN * compliances.radius)
    return RefinementZones(
        wanted, arc_lengths(assembly, geometry.t), half_width, _MARGIN * half_width + geometry.bridge
    )


def revised_zones(
    old: RefinementZones, changed: Bools, middle: Floats, half_width: Floats, half_length: Floats
) -> RefinementZones:
    """The old zones, with new ones for the changed contacts; each is at least `half_length` to either side."""
    return RefinementZones(
        old.wanted | changed,
        np.where(changed, middle, old.middle),
        np.where(changed, half_width, old.half_width),
        np.where(changed, np.maximum(half_length, _MARGIN * half_width), old.half_length),
    )


def patches(assembly: Assembly, zones: RefinementZones, satellite: int, fineness: Fineness) -> dict[int, Patch]:
    """One satellite's zones as stretches of elements that do not overlap, by contact."""
    contacts = assembly.contacts
    found = {}
    half_length = np.minimum(zones.half_length, _WIDEST * contacts.radius)
    for boundary, ruler in enumerate(rulers(assembly.discs[satellite])):
        on_it = (contacts.satellite == satellite) & (contacts.boundary == boundary)
        rows = np.flatnonzero(zones.wanted & on_it)
        rows = rows[np.argsort(zones.middle[rows] % ruler.length)]
        middle = zones.middle[rows] % ruler.length
        own = half_length[rows]
        # Neighbours share the room between them by their needs, and leave a little for an element between.
        room = 0.97 * np.diff(middle, append=middle[:1] + ruler.length) / (own + np.roll(own, -1))
        before = own * np.minimum(np.roll(room, 1), 1)
        after = own * np.minimum(room, 1)
        size = np.minimum(zones.half_width[rows], (before + after) / 2) / fineness.per_half_width
        for i, start, length, step in zip(rows, middle - before, before + after, size, strict=True):
            found[int(i)] = Patch(boundary, float(start), float(length), int(np.ceil(length / step - 1e-6)))
    return found


def outline(
    assembly: Assembly, stretches: dict[int, Patch], satellite: int, fineness: Fineness
) -> tuple[Outline, list[int]]:
    """One satellite's outline, graded into its patches, and the first node of each."""
    longest = assembly.case.pins.circle_diameter / fineness.per_diameter
    spacing = Spacing(longest, turn=fineness.growth, web=1.5 * fineness.growth, growth=fineness.growth)
    return graded_outline(assembly.discs[satellite], list(stretches.values()), spacing)
