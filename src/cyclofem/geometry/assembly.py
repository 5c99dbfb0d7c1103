"""The description of a drive at one crank angle: its layout, with every cylinder and spring in its place."""

import cmath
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
from cyclofem.geometry.hollows import hollows_of
from cyclofem.geometry.kinematics import Connections, Kinematics
from cyclofem.geometry.layout import layout_of
from cyclofem.geometry.links import ContactGeometry, Contacts, SpringPart, Springs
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
    return np.array([cmath.exp(1j * (math.radians(angle) + crank_phase(case, j))) for j in range(case.satellite.count)])


def assemble(case: Case, angle: float, cage: float = 0.0) -> Assembly:
    """The drive at a crank angle in degrees. The rollers' cages lead the crank by `cage` pitches of the rollers."""
    layout = layout_of(case)
    profile = layout.discs[0].profile
    cranks = crank_directions(case, angle)
    shifts = layout.shifts
    eccentrics = shifts.of_eccentrics(cranks)
    cylinders = _cylinders(case)
    groups = []
    for j, (disc, crank) in enumerate(zip(layout.discs, cranks.tolist(), strict=True)):
        centre, t = cylinders.pins(angle - math.degrees(profile.phase), crank)
        groups.append((part_errors.against_true_teeth(case, j, centre, t - disc.profile.turn), t))
        groups.append(cylinders.output_pins(crank, shifts.of_output_pins[j]))
        groups.append(cylinders.rollers(crank, eccentrics[j], cage))
    centre, t = (np.concatenate(column) for column in zip(*groups, strict=True))
    if shifts.retreats is not None:
        centre = centre + shifts.retreats * layout.curve.surface(t)[1]
    connections = replace(layout.contacts, centre=centre)
    contacts = Contacts(layout.kind, cylinders.radius.copy(), layout.curve, t, connections, cylinders.hollows)
    return Assembly(case, angle, layout.dof_map, contacts, _bearing_springs(layout.springs, eccentrics), cage)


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
    if len(nominal) == 0:
        return nominal
    on_cranks = nominal.connections.body_a < len(eccentrics)
    if not (on_cranks.any() and eccentrics.any()):
        return nominal
    anchors = nominal.connections.centre.copy()
    anchors[on_cranks] += np.repeat(eccentrics, 2)
    return replace(nominal, connections=replace(nominal.connections, centre=anchors))


_Places = tuple[Vectors, Floats]  # each cylinder's centre, and its nominal t
_NONE: _Places = (np.empty(0, complex), np.empty(0))


class _Cylinders:
    """The cylinders of a case. `radius` has those of all contacts in mm, and the methods place one satellite's."""

    def __init__(self, case: Case) -> None:
        disc = layout_of(case).discs[0]
        errors = case.errors
        radial, tangential, diameter = (
            part_errors.by_part(values, case.pins.count)
            for values in (errors.pin_radial, errors.pin_tangential, errors.pin_diameter)
        )
        self._case = case
        self._pin_arms = case.pins.circle_diameter / 2 + radial + 1j * tangential
        self._pin_turns = 2 * np.pi * np.arange(case.pins.count)
        self._holes = np.array([curve.centre for curve in disc.with_role(Role.HOLE)])
        self._axes = np.array([disc.curves[i].centre for i in disc.bearings])
        self._rollers = np.arange(case.roller_count)
        roller_radius = (case.bearing.roller_diameter or 0) / 2
        self._orbit = crank_raceway_radius(case, disc) - disc.raceway.side * roller_radius
        radii = [(case.pins.diameter + diameter) / 2]
        if output_pins := case.output_pins:
            radii.append(
                (output_pins.diameter + part_errors.by_part(errors.output_pin_diameter, output_pins.count)) / 2
            )
        radii.append(np.full(len(self._axes) * case.roller_count, roller_radius))
        self.radius = np.tile(np.concatenate(radii), case.satellite.count)
        self.hollows = hollows_of(replace(disc.profile, phase=0.0), float(radii[0].max()))

    def pins(self, angle: float, crank: complex) -> _Places:
        """`angle` is the crank's, less the phase of the teeth against the holes, as the ring turns with the teeth."""
        case = self._case
        t = (case.side * math.radians(angle) + self._pin_turns) / case.pins.count
        return self._pin_arms * np.exp(1j * t) - case.drive.eccentricity * crank, t

    def output_pins(self, crank: complex, shifts: Vectors) -> _Places:
        if self._case.output_pins is None:
            return _NONE
        centres = self._holes - self._case.drive.eccentricity * crank + shifts
        return centres, np.full(len(centres), cmath.phase(-crank))

    def rollers(self, crank: complex, eccentrics: Vectors, cage: float) -> _Places:
        count = len(self._rollers)
        if count == 0:
            return _NONE
        t = cmath.phase(crank) + 2 * np.pi * (self._rollers + cage) / count
        centres = (self._axes + eccentrics)[:, None] + self._orbit * np.exp(1j * t)
        return centres.ravel(), np.concatenate([t] * len(centres))


_cylinders = lru_cache(maxsize=4)(_Cylinders)
