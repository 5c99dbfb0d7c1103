"""The description of a drive at one crank angle: its bodies, what is held, and the connections between the bodies."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from cyclofem.arrays import Floats, Ints, Vectors
from cyclofem.case.schema import Case
from cyclofem.geometry.bodies import CARRIER, PLANE, RING, Body, DofMap
from cyclofem.geometry.boundary import Role
from cyclofem.geometry.curve import Curve
from cyclofem.geometry.disc import Disc, satellite_disc
from cyclofem.geometry.hollows import hollows_of
from cyclofem.geometry.kinematics import Connections, Kinematics
from cyclofem.geometry.links import ContactGeometry, Contacts, Kind, Springs
from cyclofem.geometry.profile import crank_phase


@dataclass(frozen=True, eq=False)
class Assembly:
    """What every model takes: the unloaded drive of `case`, at the crank's `angle` in degrees."""

    case: Case
    angle: float
    dof_map: DofMap
    contacts: Contacts
    springs: Springs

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
        if len(self.springs):
            connections = Connections.joined([connections, self.springs.connections])
        return Kinematics(connections, self.dof_map, self.angle)

    @property
    def has_flexible_bodies(self) -> bool:
        """Whether any body other than the satellites is elastic."""
        return any(body.flexibility is not None for body in self.dof_map.bodies)

    @property
    def rest(self) -> Floats:
        """χ before anything moves."""
        return np.zeros(len(self.dof_map))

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


def assemble(case: Case, angle: float) -> Assembly:
    """The drive at a crank angle in degrees."""
    layout = _layout(case)
    profile = layout.discs[0].profile
    cranks = crank_directions(case, angle)
    cylinders = []
    for disc, crank in zip(layout.discs, cranks, strict=True):
        cylinders.append(_pins(case, angle - math.degrees(profile.phase), crank))
        cylinders.append(_output_pins(case, disc, crank))
        cylinders.append(_rollers(case, disc, crank))
    centre, radius, t = (np.concatenate(column) for column in zip(*cylinders, strict=True))
    hollows = hollows_of(replace(profile, phase=0.0), float(radius[layout.kind == Kind.PINS].max()))
    contacts = Contacts(layout.kind, radius, layout.curve, t, replace(layout.contacts, centre=centre), hollows)
    return Assembly(case, angle, layout.dof_map, contacts, _bearing_springs(case, layout.springs, cranks))


def has_floating_bodies(assembly: Assembly) -> bool:
    """Whether anything but the satellites and the ring's rotation is free."""
    return len(assembly.dof_map) > len(PLANE) * len(assembly.discs) + 1


def with_bodies_held(assembly: Assembly) -> Assembly:
    """The assembly in which only the satellites and the ring's rotation are free, as in the textbook."""
    bodies, output = assembly.dof_map.bodies, (RING, "rz")
    held = [(body.name, dof) for body in bodies if body.disc is None for dof in body.dofs if (body.name, dof) != output]
    springs = assembly.springs.take(np.flatnonzero(assembly.springs.connections.body_a < len(assembly.discs)))
    return replace(assembly, dof_map=DofMap(bodies, held, output), springs=springs)


def crank_raceway_radius(case: Case, disc: Disc) -> float:
    """The radius in mm of the raceway across the rollers from the satellite."""
    raceway = disc.raceway
    return raceway.radius + raceway.side * ((case.bearing.roller_diameter or 0) + case.bearing.clearance / 2)


@dataclass(frozen=True, eq=False)
class _Layout:
    """All that does not change with the crank angle. The centres of `contacts` are still to be placed."""

    discs: tuple[Disc, ...]
    dof_map: DofMap
    kind: Ints
    curve: Curve
    contacts: Connections
    springs: Springs


@lru_cache(maxsize=8)
def _layout(case: Case) -> _Layout:
    discs = tuple(satellite_disc(case, j) for j in range(case.satellite.count))
    dof_map = _bodies(case, discs)
    disc = discs[0]
    # Each entry is a boundary of the satellite and the name of the body that faces it.
    bearings = [(boundary, _crank_name(k)) for k, boundary in enumerate(disc.bearings)]
    faces = {
        Kind.PINS: [(disc.profile_index, RING)] * case.pins.count,
        Kind.OUTPUT_PINS: [(hole, CARRIER) for hole in disc.indices(Role.HOLE) if case.output_pins],
        Kind.ROLLERS: [bearing for bearing in bearings for _ in range(case.roller_count)],
    }
    kind = np.tile(np.repeat(list(faces), [len(each) for each in faces.values()]), len(discs))
    contacts = _on_each_satellite(dof_map, [face for each in faces.values() for face in each])
    curve = Curve.stack([discs[j].curve(i) for j, i in zip(contacts.body_a, contacts.site_a, strict=True)])
    seats = _on_each_satellite(dof_map, bearings if case.bearing.stiffness is not None else [])
    springs = Springs.radial(seats, seats.centre, case.bearing.stiffness or 0.0, case.bearing.clearance / 2)
    return _Layout(discs, dof_map, kind, curve, contacts, springs)


def _crank_name(number: int) -> str:
    return f"crank_{number}"


def _bodies(case: Case, discs: tuple[Disc, ...]) -> DofMap:
    """The satellites float, the ring turns under the torque, and the carrier and the cranks are held."""
    throw = case.drive.eccentricity
    width = case.satellite.width
    satellites = [
        Body(f"satellite_{j}", throw=throw, phase=crank_phase(case, j), z=width * (j - (len(discs) - 1) / 2), disc=disc)
        for j, disc in enumerate(discs)
    ]
    cranks = [Body(_crank_name(k), axis=discs[0].curves[i].centre) for k, i in enumerate(discs[0].bearings)]
    ring, carrier = Body(RING), Body(CARRIER)
    held = [(RING, "x"), (RING, "y")]
    held += [(body.name, dof) for body in (carrier, *cranks) for dof in body.dofs]
    return DofMap([*satellites, ring, carrier, *cranks], held, output=(RING, "rz"))


def _on_each_satellite(dof_map: DofMap, faces: list[tuple[int, str]]) -> Connections:
    """A link from each satellite to each named body, at the centre of the given boundary."""
    links = [
        (j, dof_map.body_index(other), boundary, body.disc.curves[boundary].centre, body.z)
        for j, body in enumerate(dof_map.bodies)
        if body.disc is not None
        for boundary, other in faces
    ]
    table = np.array(links, [("a", int), ("b", int), ("boundary", int), ("centre", complex), ("z", float)])
    satellite, other, boundary, centre, z = (table[column].copy() for column in table.dtype.names or ())
    return Connections(satellite, other, boundary, np.zeros_like(other), centre, z)


def _bearing_springs(case: Case, nominal: Springs, cranks: Vectors) -> Springs:
    """The springs at a crank angle. An error in the throw moves the anchors of those that carry a satellite."""
    if not case.errors.eccentricity:
        return nominal
    satellite = nominal.connections.body_a
    on_cranks = satellite < len(cranks)
    anchors = nominal.connections.centre.copy()
    anchors[on_cranks] += case.errors.eccentricity * cranks[satellite[on_cranks]]
    return replace(nominal, connections=replace(nominal.connections, centre=anchors))


_Cylinders = tuple[Vectors, Floats, Floats]  # centre, radius, nominal t
_NONE: _Cylinders = (np.empty(0, complex), np.empty(0), np.empty(0))


def _pins(case: Case, angle: float, crank: complex) -> _Cylinders:
    """`angle` is the crank's, less the phase of the teeth against the holes, as the ring turns with the teeth."""
    pins = case.pins
    errors = case.errors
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
