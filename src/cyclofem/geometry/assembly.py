"""The description of a drive at one crank angle: its layout, with every cylinder and spring in its place."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from cyclofem.arrays import Bools, Floats, Vectors
from cyclofem.case.schema import Case
from cyclofem.geometry import part_errors
from cyclofem.geometry.bodies import PLANE, RING, DofMap
from cyclofem.geometry.boundary import Role
from cyclofem.geometry.disc import Disc
from cyclofem.geometry.hollows import Hollows, hollows_of
from cyclofem.geometry.kinematics import Connections, Kinematics
from cyclofem.geometry.layout import layout_of
from cyclofem.geometry.links import ContactGeometry, Contacts, Kind, SpringPart, Springs
from cyclofem.geometry.profile import crank_phase


@dataclass(frozen=True, eq=False)
class Assembly:
    """What every model takes: the unloaded drive of `case`, at the crank's `angle` in degrees."""

    case: Case
    angle: float
    dof_map: DofMap
    contacts: Contacts
    springs: Springs
    cage: float = 0.0

    @cached_property
    def discs(self) -> tuple[Disc, ...]:
        """The shape of each satellite."""
        return tuple(body.disc for body in self.dof_map.bodies if body.disc is not None)

    @cached_property
    def geometry(self) -> ContactGeometry:
        """The gaps and points of contact before anything moves."""
        return self.contacts.geometry_at(self.contacts.connections.centre, self.contacts.t)

    @cached_property
    def kinematics(self) -> Kinematics:
        """The kinematics of all links. Wherever links are listed, the contacts come first and the springs follow."""
        connections = self.contacts.connections
        if len(self.springs) == 0:
            return Kinematics(connections, self.dof_map, self.angle)
        couples = len(connections) + np.flatnonzero(self.springs.part == SpringPart.SIDE_WALL)
        connections = Connections.joined([connections, self.springs.connections])
        return Kinematics(connections, self.dof_map, self.angle, couples)

    @cached_property
    def has_flexible_bodies(self) -> bool:
        """Whether any body other than the satellites is elastic."""
        return any(body.elastic or body.flexibility is not None for body in self.dof_map.bodies)

    @property
    def rest(self) -> Floats:
        """χ before anything moves."""
        return np.zeros(len(self.dof_map))

    @property
    def bilateral(self) -> Bools:
        """Which links pull as well as push."""
        return np.concatenate([np.zeros(len(self.contacts), bool), self.springs.bilateral])

    def directions(self, geometry: ContactGeometry) -> Vectors:
        """The direction of every link's force on its body a, where the contacts have this geometry."""
        return np.concatenate([geometry.direction, self.springs.direction])

    def unloaded_gaps(self) -> Floats:
        """The gap of every link in mm, before anything moves."""
        return np.concatenate([self.geometry.gap, self.springs.gap(self.springs.connections.centre)])


def crank_directions(case: Case, angle: float) -> Vectors:
    """Unit vectors from the ring's axis to each satellite's centre, at a crank angle in degrees."""
    phases = np.array([crank_phase(case, j) for j in range(case.satellite.count)])
    return np.exp(1j * (math.radians(angle) + phases))


def assemble(case: Case, angle: float, cage: float = 0.0) -> Assembly:
    """The drive at a crank angle in degrees. The rollers' cages lead the crank by `cage` pitches of the rollers."""
    layout = layout_of(case)
    profile = layout.discs[0].profile
    cranks = crank_directions(case, angle)
    shifts = layout.shifts
    eccentrics = shifts.of_eccentrics(cranks)
    cylinders = []
    for j, (disc, crank) in enumerate(zip(layout.discs, cranks, strict=True)):
        centre, radius, t = _pins(case, angle - math.degrees(profile.phase), crank)
        cylinders.append((part_errors.against_true_teeth(case, j, centre, t - disc.profile.turn), radius, t))
        cylinders.append(_output_pins(case, disc, crank, shifts.of_output_pins[j]))
        cylinders.append(_rollers(case, disc, crank, eccentrics[j], cage))
    centre, radius, t = (np.concatenate(column) for column in zip(*cylinders, strict=True))
    if shifts.retreats is not None:
        centre = centre + shifts.retreats * layout.curve.surface(t)[1]
    hollows = _hollows(case, float(radius[layout.kind == Kind.PINS].max()))
    contacts = Contacts(layout.kind, radius, layout.curve, t, replace(layout.contacts, centre=centre), hollows)
    return Assembly(case, angle, layout.dof_map, contacts, _bearing_springs(layout.springs, eccentrics), cage)


@lru_cache(maxsize=4)
def _hollows(case: Case, pin_radius: float) -> Hollows | None:
    return hollows_of(replace(layout_of(case).discs[0].profile, phase=0.0), pin_radius)


def has_floating_bodies(assembly: Assembly) -> bool:
    """Whether anything but the satellites and the ring's rotation is free."""
    return len(assembly.dof_map) > len(PLANE) * len(assembly.discs) + 1


def with_bodies_held(assembly: Assembly) -> Assembly:
    """The assembly in which only the satellites and the ring's rotation are free, as in the textbook."""
    bodies = assembly.dof_map.bodies
    output = RING, "rz"
    held = [(body.name, dof) for body in bodies if body.disc is None for dof in body.dofs if (body.name, dof) != output]
    springs = assembly.springs.take(np.flatnonzero(assembly.springs.connections.body_a < len(assembly.discs)))
    return replace(assembly, dof_map=DofMap(bodies, held, output), springs=springs)


def crank_raceway_radius(case: Case, disc: Disc) -> float:
    """The radius in mm of the raceway across the rollers from the satellite."""
    raceway = disc.raceway
    return raceway.radius + raceway.side * ((case.bearing.roller_diameter or 0) + case.bearing.clearance / 2)


def _bearing_springs(nominal: Springs, eccentrics: Vectors) -> Springs:
    """The springs at a crank angle. Those that carry a satellite are anchored on its eccentrics."""
    on_cranks = nominal.connections.body_a < len(eccentrics)
    if not (on_cranks.any() and eccentrics.any()):
        return nominal
    anchors = nominal.connections.centre.copy()
    anchors[on_cranks] += np.repeat(eccentrics, 2)
    return replace(nominal, connections=replace(nominal.connections, centre=anchors))


_Cylinders = tuple[Vectors, Floats, Floats]  # centre, radius, nominal t
_NONE: _Cylinders = (np.empty(0, complex), np.empty(0), np.empty(0))


def _pins(case: Case, angle: float, crank: complex) -> _Cylinders:
    """`angle` is the crank's, less the phase of the teeth against the holes, as the ring turns with the teeth."""
    pins = case.pins
    errors = case.errors
    t = (case.side * math.radians(angle) + 2 * np.pi * np.arange(pins.count)) / pins.count
    radial, tangential, diameter = (
        part_errors.by_part(values, pins.count)
        for values in (errors.pin_radial, errors.pin_tangential, errors.pin_diameter)
    )
    arm = (pins.circle_diameter / 2 + radial + 1j * tangential) * np.exp(1j * t)
    return arm - case.drive.eccentricity * crank, (pins.diameter + diameter) / 2, t


def _output_pins(case: Case, disc: Disc, crank: complex, shifts: Vectors) -> _Cylinders:
    if case.output_pins is None:
        return _NONE
    count = case.output_pins.count
    holes = np.array([curve.centre for curve in disc.with_role(Role.HOLE)])
    centres = holes - case.drive.eccentricity * crank + shifts
    radius = (case.output_pins.diameter + part_errors.by_part(case.errors.output_pin_diameter, count)) / 2
    return centres, radius, np.full(count, np.angle(-crank))


def _rollers(case: Case, disc: Disc, crank: complex, eccentrics: Vectors, cage: float) -> _Cylinders:
    count = case.roller_count
    if count == 0:
        return _NONE
    radius = (case.bearing.roller_diameter or 0) / 2
    t = np.angle(crank) + 2 * np.pi * (np.arange(count) + cage) / count
    orbit = crank_raceway_radius(case, disc) - disc.raceway.side * radius
    axes = np.array([disc.curves[i].centre for i in disc.bearings]) + eccentrics
    centres = (axes[:, None] + orbit * np.exp(1j * t)).ravel()
    return centres, np.full(len(centres), radius), np.tile(t, len(axes))
