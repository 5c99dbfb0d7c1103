"""Cross-sections of the bodies that meet along a line: a tooth with its share of rim, and a pin."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cyclofem.arrays import Floats, Vectors, cross, to_xy
from cyclofem.case.face_table import Face
from cyclofem.case.schema import Case
from cyclofem.errors import InputError
from cyclofem.geometry.boundary import radial_range
from cyclofem.geometry.curve import Curve
from cyclofem.geometry.disc import satellite_disc, web_to_profile

Loop = tuple[Vectors, ...]
"""Smooth pieces, each given by points in mm, that follow each other around a region."""


@dataclass(frozen=True, eq=False)
class Section:
    """Regions that meet along whole pieces, and the line of contact on one of them.

    Where the ends are freed, `slot` is cut away, and `tooth` and each of `neighbours` stand as separate
    cantilevers. The `held` pieces are clamped or, if `slides`, held along `direction` alone, which is that of the
    force at `point`.
    """

    tooth: Loop
    held: Loop
    point: complex
    direction: complex
    slides: bool = False
    neighbours: tuple[Loop, ...] = ()
    slot: Loop = ()
    rim: Loop = ()
    longest_element: float = math.inf


@dataclass(frozen=True)
class BeamSection:
    """A cantilever's area in mm², and its second moment in mm⁴ and modulus in mm³ for a force in one direction."""

    area: float
    second_moment: float
    modulus: float


def beam_section(section: Section) -> BeamSection:
    """The tooth as a beam under its contact force. It may bend askew, as the force is along no principal axis."""
    corners = np.concatenate(section.tooth)
    corners = corners - corners.mean()
    twice = cross(corners, np.roll(corners, -1))
    corners = corners - np.sum(twice * (corners + np.roll(corners, -1))) / (3 * twice.sum())
    twice = cross(corners, np.roll(corners, -1))
    here = to_xy(corners)
    after = to_xy(np.roll(corners, -1))
    moments: Floats = np.sum([(twice * each.T) @ each for each in (here, after, here + after)], axis=0) / 24
    force = np.array([section.direction.real, section.direction.imag])
    curvature = np.linalg.solve(moments * np.sign(twice.sum()), force)
    return BeamSection(abs(twice.sum()) / 2, 1 / (curvature @ force), 1 / np.abs(here @ curvature).max())


def _arc(radius: float, start: float, end: float) -> Vectors:
    return radius * np.exp(1j * np.linspace(start, end, 17))


def _line(start: complex, end: complex) -> Vectors:
    return np.array([start, end])


def _under(top: Loop, radius: float, start: float, end: float) -> Loop:
    """The region between pieces that run from one angle to another, and an arc beneath them."""
    bottom = _arc(radius, end, start)
    return (*top, _line(top[-1][-1], bottom[0]), bottom, _line(bottom[-1], top[0][0]))


@dataclass(frozen=True)
class Slot:
    """In mm from the valleys into the satellite: to the slot, across it, and to where the rim is held."""

    offset: float
    width: float
    rim_depth: float


def slot_of(case: Case) -> Slot:
    """The case's slot with its defaults filled in, or InputError if it does not fit."""
    face = case.face or Face()
    valley = satellite_disc(case).profile.valley_radius
    side = case.side
    disc = satellite_disc(case)
    web = min(valley - outer if side > 0 else inner - valley for inner, outer in map(radial_range, disc.toothless))
    usual = min(case.drive.eccentricity / 2, (web if web > 0 else web_to_profile(disc.profile, disc.toothless)) / 4)
    offset, width = face.slot_offset or usual, face.slot_width or usual
    if (face.cantilever_length or face.slot_offset or face.slot_width) and offset + width >= web:
        raise InputError(
            f"face.slot_offset, face.slot_width: together they reach {offset + width:.3g} mm deep, but holes or "
            f"openings lie {web:.3g} mm under the valleys. Make their sum smaller than that"
        )
    deepest = 0.8 * valley if side > 0 else (case.satellite.outer_diameter or 0) / 2 - valley
    usual_depth = max(2 * math.pi * valley / case.teeth, case.satellite.width, 2 * (offset + width))
    depth = face.rim_depth or min(usual_depth, deepest)
    if not 1.2 * (offset + width) <= depth <= deepest:
        raise InputError(f"face.rim_depth: must lie between {1.2 * (offset + width):.3g} and {deepest:.3g} mm")
    if face.fillet_radius and face.fillet_radius > width / 2:
        raise InputError(
            f"face.fillet_radius: two fillets of {face.fillet_radius:g} mm do not fit into a slot that is {width:.4g} "
            "mm wide; the radius must be at most half of face.slot_width"
        )
    if face.fillet_radius and 0 < face.cantilever_length < face.fillet_radius:
        raise InputError(
            f"face.fillet_radius: a fillet of {face.fillet_radius:g} mm does not fit into a slot that is "
            f"{face.cantilever_length:g} mm deep; the radius must be at most face.cantilever_length"
        )
    return Slot(offset, width, depth)


def fillet_radius(case: Case, length: float) -> float:
    """The radius in mm of the fillets in a slot that is `length` mm deep. By default it is a quarter of the width."""
    given = case.face and case.face.fillet_radius
    return min(given, length) if given else min(slot_of(case).width / 4, length / 2)


def neighbours_of(profile: Curve, rim_depth: float) -> int:
    """How many teeth on each side of the loaded one stand on a sector of rim with this depth in mm."""
    pitch = 2 * math.pi * profile.valley_radius / profile.lobes
    return min(math.ceil(rim_depth / pitch - 1e-6), 2, (profile.lobes - 2) // 2)


def cycloid_tooth(case: Case, satellite: int, point: complex) -> Section:
    """The tooth that a pin touches at the point, with its neighbours, on a sector of rim that has no holes."""
    profile = satellite_disc(case, satellite).profile
    slot = slot_of(case)
    valley = profile.valley_radius
    side = case.side
    pitch = 2 * math.pi / case.teeth
    table = profile.arc_table()[0]
    t = profile.project(np.array(point), table[np.argmin(np.abs(profile.point(table) - point))])
    first = profile.first_valley
    start = first + pitch * math.floor((t - first) / pitch)
    beside = neighbours_of(profile, slot.rim_depth)
    valleys = start + pitch * np.arange(-beside, beside + 2)
    wall, floor, held = (valley - side * depth for depth in (slot.offset, slot.offset + slot.width, slot.rim_depth))
    teeth = [_under((profile.point(np.linspace(*ends, 121)),), wall, *ends) for ends in pairwise(valleys)]
    ends = valleys[0], valleys[-1]
    rim = _under((_arc(floor, *ends),), held, *ends)
    on_profile, normal, _ = profile.surface(t)
    return Section(
        tooth=teeth[beside],
        held=rim[1:],
        point=complex(on_profile),
        direction=-complex(normal),
        neighbours=(*teeth[:beside], *teeth[beside + 1 :]),
        slot=_under(tuple(_arc(wall, *each) for each in pairwise(valleys)), floor, *ends),
        rim=rim,
        longest_element=math.sqrt(valley * min(slot.offset, slot.width)),  # a longer arc would bulge across the slot
    )


def involute_tooth(module: float, teeth: int, pressure_angle: float) -> Section:
    """A tooth one module high on each side of its pitch circle, loaded there, on three modules of rim.

    The flank is an involute throughout, which at 20° takes 34 teeth or more.
    """
    pitch = module * teeth / 2
    base = pitch * math.cos(pressure_angle)
    radii = pitch + module * np.linspace(-1, 1, 21)
    angles = np.arccos(base / radii)
    half = math.pi / (2 * teeth) + math.tan(pressure_angle) - pressure_angle - (np.tan(angles) - angles)
    flank = radii * np.exp(1j * half)
    root = _arc(radii[0], -half[0], half[0])
    wide = 3 * math.pi / teeth
    top = _arc(radii[0], -wide, -half[0]), root, _arc(radii[0], half[0], wide)
    rim = _under((_arc(radii[0] - module / 2, -wide, wide),), radii[0] - 3 * module, -wide, wide)
    return Section(
        tooth=(np.conj(flank), _arc(radii[-1], -half[-1], half[-1]), flank[::-1], root[::-1]),
        held=rim[1:],
        point=complex(flank[10]),
        direction=complex(-1j * np.exp(1j * (half[10] - pressure_angle))),
        slot=_under(top, radii[0] - module / 2, -wide, wide),
        rim=rim,
    )


def half_pin(radius: float) -> Section:
    """Half a cylinder, pressed at its top and carried on its diametral plane."""
    plane = _line(-radius, 0), _line(0, radius)
    rounds = _arc(radius, 0, math.pi / 2), _arc(radius, math.pi / 2, math.pi)
    return Section((*rounds, *plane), plane, 1j * radius, -1j, slides=True)


def block(width: float, height: float) -> Section:
    """A rectangle, pressed at the middle of its top and clamped at its base."""
    corners = np.array([width / 2, -width / 2, -width / 2 - 1j * height, width / 2 - 1j * height, width / 2])
    sides = tuple(_line(*ends) for ends in pairwise(corners))
    return Section(sides, sides[2:3], 0j, -1j)
