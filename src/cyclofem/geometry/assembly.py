"""The assembled drive at one crank angle: every cylinder that faces a satellite."""

import math
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache

import numpy as np

from cyclofem.arrays import Floats, Ints, Vectors, dot
from cyclofem.case.schema import Case
from cyclofem.geometry.boundary import Role
from cyclofem.geometry.curve import Curve
from cyclofem.geometry.disc import Disc, satellite_disc
from cyclofem.geometry.hollows import Hollows, hollows_of
from cyclofem.geometry.kinematics import Connections
from cyclofem.geometry.profile import crank_phase


class Kind(IntEnum):
    """What a cylinder is. In lower case, the name is the key of its results."""

    PINS = 0
    OUTPUT_PINS = 1
    ROLLERS = 2


@dataclass(frozen=True, eq=False)
class ContactGeometry:
    """Where cylinders come nearest to their curves, one entry each.

    `direction` is that of the force on the satellite, `gap` is in mm, and `curvature` in 1/mm is that of
    cylinder and curve together: 1/R in Hertz's formulas. For a pin that rests on both edges of a hollow,
    `bridge` is the arc length in mm to the farther edge; for all others it is 0.
    """

    t: Floats
    point: Vectors
    direction: Vectors
    gap: Floats
    curvature: Floats
    bridge: Floats | float = 0.0


@dataclass(frozen=True, eq=False)
class Contacts:
    """One entry a cylinder and satellite: satellite by satellite, pins, then output pins, then rollers.

    `boundary` indexes the curves of the satellite's disc, and `t` is the nominal contact on that curve.
    """

    kind: Ints
    boundary: Ints
    radius: Floats
    curve: Curve
    t: Floats
    connections: Connections
    hollows: Hollows | None = None

    def geometry_at(self, centres: Vectors, guess: Floats) -> ContactGeometry:
        """The contacts, on the exact curves, of the cylinders moved to the given centres."""
        t = self.curve.project(centres, guess)
        point, normal, curvature = self.curve.surface(t)
        gap, curvature = dot(normal, centres - point) - self.radius, curvature + 1 / self.radius
        if self.hollows is None:
            return ContactGeometry(t, point, -normal, gap, curvature)
        pins = self.kind == Kind.PINS
        turn = self.curve.turn[pins]
        seat = self.hollows.seat(centres[pins] * np.exp(-1j * turn), guess[pins] - turn)
        t[pins] = seat.t + turn
        point[pins] = seat.point * np.exp(1j * turn)
        normal[pins] = seat.normal * np.exp(1j * turn)
        gap[pins] = seat.distance - self.radius[pins]
        curvature[pins] = seat.curvature + 1 / self.radius[pins] - 1 / self.hollows.radius
        bridge = np.zeros(len(t))
        bridge[pins] = seat.bridge
        return ContactGeometry(t, point, -normal, gap, curvature, bridge)


@dataclass(frozen=True, eq=False)
class Springs:
    """The two-way springs of `bearing.stiffness`: an x and a y link for each bearing of each satellite.

    Each joins `seat`, the centre of the satellite's boundary, to an anchor on the crank. It acts once the seat has
    moved by `play` mm in any direction, which is half of `bearing.clearance`.
    """

    boundary: Ints
    seat: Vectors
    direction: Vectors
    connections: Connections
    play: float = 0.0

    def gap(self, pose: Floats) -> Floats:
        """The stretch of each link in mm, on rigid satellites."""
        return dot(self.direction, self.seat - self.connections.centres(pose))


@dataclass(frozen=True, eq=False)
class Assembly:
    """What every model takes: the drive, unloaded, at the crank's `angle` in degrees."""

    case: Case
    angle: float
    discs: tuple[Disc, ...]
    contacts: Contacts
    geometry: ContactGeometry
    springs: Springs

    @property
    def rest(self) -> Floats:
        """The pose of the nominal assembly."""
        return np.zeros(3 * len(self.discs) + 1)

    @property
    def connections(self) -> Connections:
        """All links: the contacts, then the springs."""
        return self.contacts.connections.join(self.springs.connections)


def crank_directions(case: Case, angle: float) -> Vectors:
    """Unit vectors from the ring's axis to each satellite's centre, at a crank angle in degrees."""
    phases = np.array([crank_phase(case, j) for j in range(case.satellite.count)])
    return np.exp(1j * (math.radians(angle) + phases))


def assemble(case: Case, angle: float) -> Assembly:
    """The contacts of a drive at a crank angle in degrees."""
    discs, kind, boundary, satellite, curve = _layout(case)
    cranks = crank_directions(case, angle)
    parts = []
    for disc, crank in zip(discs, cranks, strict=True):
        parts += [
            _pins(case, angle - math.degrees(discs[0].profile.phase), crank),
            _output_pins(case, disc, crank),
            _rollers(case, disc, crank),
        ]
    centre, radius, t = (np.concatenate(column) for column in zip(*parts, strict=True))
    arm = np.where(kind == Kind.PINS, centre + case.drive.eccentricity * cranks[satellite], 0)
    hollows = hollows_of(replace(discs[0].profile, phase=0.0), float(radius[kind == Kind.PINS].max()))
    contacts = Contacts(kind, boundary, radius, curve, t, Connections(centre, arm, satellite), hollows)
    return Assembly(case, angle, discs, contacts, contacts.geometry_at(centre, t), _springs(case, discs[0], cranks))


def crank_raceway_radius(case: Case, disc: Disc) -> float:
    """The radius in mm of the raceway across the rollers from the satellite."""
    raceway = disc.raceway
    return raceway.radius + raceway.side * ((case.bearing.roller_diameter or 0) + case.bearing.clearance / 2)


@lru_cache(maxsize=8)
def _layout(case: Case) -> tuple[tuple[Disc, ...], Ints, Ints, Ints, Curve]:
    """All that does not change with the angle."""
    discs = tuple(satellite_disc(case, j) for j in range(case.satellite.count))
    faces = [(Kind.PINS, discs[0].profile_index)] * case.pins.count
    if case.output_pins is not None:
        faces += [(Kind.OUTPUT_PINS, hole) for hole in discs[0].indices(Role.HOLE)]
    faces += [(Kind.ROLLERS, bearing) for bearing in discs[0].bearings for _ in range(case.roller_count)]
    kind, boundary, satellite = np.array([(*face, j) for j in range(len(discs)) for face in faces]).T
    curve = Curve.stack([discs[j].curve(i) for j, i in zip(satellite, boundary, strict=True)])
    return discs, kind, boundary, satellite, curve


_Cylinders = tuple[Vectors, Floats, Floats]  # centre, radius, nominal t
_NONE: _Cylinders = (np.empty(0, complex), np.empty(0), np.empty(0))


def _pins(case: Case, angle: float, crank: complex) -> _Cylinders:
    """`angle` is the crank's, less the phase of the teeth against the holes, as the ring turns with the teeth."""
    pins, errors = case.pins, case.errors
    t = (case.side * math.radians(angle) + 2 * np.pi * np.arange(pins.count)) / pins.count
    radial, tangential, diameter = (
        np.array(values) if values else np.zeros(pins.count)
        for values in (errors.pin_radial, errors.pin_tangential, errors.pin_diameter)
    )
    arm = (pins.circle_diameter / 2 + radial + 1j * tangential) * np.exp(1j * t)
    return arm - case.drive.eccentricity * crank, (pins.diameter + diameter) / 2, t


def _output_pins(case: Case, disc: Disc, crank: complex) -> _Cylinders:
    if case.output_pins is None:
        return _NONE
    count = case.output_pins.count
    holes = np.array([curve.centre for curve in disc.with_role(Role.HOLE)])
    radius = np.full(count, case.output_pins.diameter / 2)
    return holes - case.drive.eccentricity * crank, radius, np.full(count, np.angle(-crank))


def _rollers(case: Case, disc: Disc, crank: complex) -> _Cylinders:
    count = case.roller_count
    if count == 0:
        return _NONE
    radius = (case.bearing.roller_diameter or 0) / 2
    t = np.angle(crank) + 2 * np.pi * np.arange(count) / count
    orbit = crank_raceway_radius(case, disc) - disc.raceway.side * radius
    axes = np.array([disc.curves[i].centre for i in disc.bearings]) + case.errors.eccentricity * crank
    centres = (axes[:, None] + orbit * np.exp(1j * t)).ravel()
    return centres, np.full(len(centres), radius), np.tile(t, len(axes))


def _springs(case: Case, disc: Disc, cranks: Vectors) -> Springs:
    bearings = disc.bearings if case.bearing.stiffness is not None else ()
    boundary = np.tile(np.repeat(np.array(bearings, int), 2), len(cranks))
    satellite = np.repeat(np.arange(len(cranks)), 2 * len(bearings))
    seat = np.array([disc.curves[i].centre for i in boundary], complex)
    anchor = seat + case.errors.eccentricity * cranks[satellite]
    direction = np.tile([1, 1j], len(boundary) // 2)
    play = case.bearing.clearance / 2 if bearings else 0.0
    return Springs(boundary, seat, direction, Connections(anchor, np.zeros_like(anchor), satellite), play)
