"""The solution of `resolved` on one set of graded meshes, and the check of those meshes against it."""

import logging
from dataclasses import replace
from functools import cached_property

import numpy as np

from cyclofem.analytic import cylinder
from cyclofem.analytic.friction import contact_friction
from cyclofem.arrays import Bools, Floats, Ints, Vectors
from cyclofem.blas_threads import threads_for
from cyclofem.case.materials import plane_poisson_ratio
from cyclofem.fem.contact.graded_body import GradedBody, displacement_near
from cyclofem.fem.contact.nodal import NodalContact
from cyclofem.fem.contact.solver import ContactSolution, State, solve_contact
from cyclofem.fem.meshing import triangulated
from cyclofem.geometry.assembly import Assembly
from cyclofem.geometry.links import ContactGeometry, Kind
from cyclofem.models import refinement_zones as planning
from cyclofem.models.compliance_shares import compliance_shares
from cyclofem.models.field import mesh_size, stress_field
from cyclofem.models.freed_ends import plane_compliances
from cyclofem.models.reduced import ReducedState
from cyclofem.models.refinement_zones import FINENESS, RefinementZones
from cyclofem.models.result import PressureProfile, Solution, StressField
from cyclofem.models.solution_builder import RawSolution, to_solution
from cyclofem.models.structure import body_deflection, structure_of
from cyclofem.models.validity import distortion_warnings, support_warnings

log = logging.getLogger(__name__)


class GradedSolution:
    """The solution on one set of meshes. Arrays have one entry for each contact, which is 0 where it is open."""

    def __init__(self, assembly: Assembly, zones: RefinementZones, quality: str, first: ReducedState) -> None:
        geometry = first.law.geometry
        self.assembly = assembly
        self.zones = zones
        fineness = self.fineness = FINENESS[quality]
        compliances = self.compliances = plane_compliances(assembly)
        self.graded = []
        self.start_arc = np.zeros(len(geometry.t))
        poisson = plane_poisson_ratio(assembly.case.satellite.material, assembly.case.analysis.plane)
        stretches = [planning.patches(assembly, zones, j, fineness) for j in range(len(assembly.discs))]
        outlines = [planning.outline(assembly, own, j, fineness) for j, own in enumerate(stretches)]
        with triangulated([outline for outline, _ in outlines]) as meshes:
            for j, (disc, own) in enumerate(zip(assembly.discs, stretches, strict=True)):
                log.info("resolved: meshing and factoring satellite %d", j)
                self.graded.append(GradedBody(disc, next(meshes), own, outlines[j][1], poisson))
                self.start_arc[list(own)] = [patch.start for patch in own.values()]
        log.info("resolved: solving the contacts")
        self.patches = [patch for body in self.graded for patch in body.patches]
        self.friction = contact_friction(assembly)
        coefficient = self.friction.coefficient if self.friction else None
        self.law = NodalContact(self.patches, assembly.contacts.connections, compliances, coefficient)
        flexibilities = [body.flexibility.matrix for body in self.graded]
        compliance = compliances.satellite / compliances.width
        structure = structure_of(assembly, flexibilities, compliance, self.friction, self.law.contact)
        self.pins = None
        if first.pins:
            from cyclofem.models.loose_pins import LoosePins

            self.pins = LoosePins(self.law, assembly, quality, self.friction, first.pins, self.law.contact)
        with threads_for(len(self.law.contact)):
            self.solved = solve_contact(self.pins or self.law, structure, self._start(first.solved))
        self.body_deflection = body_deflection(assembly, self.solved) + (self.pins.shift if self.pins else 0)
        self.centres = assembly.kinematics.centres(self.solved.dofs)[: len(assembly.contacts)] + self.body_deflection
        # For E′ = 1: stress follows from it even where the satellite is rigid.
        self.unit_displacement = [
            body.flexibility.displacement(self.solved.pattern_loads[j]) / compliances.width
            for j, body in enumerate(self.graded)
        ]
        self.geometry, self.moved = self._contact_geometry(geometry)
        self._measure_patches()

    def _start(self, first: ContactSolution) -> State:
        """The first pass, with each force spread over its zone as an ellipse."""
        forces = []
        count = len(self.start_arc)
        for patch in self.patches:
            x = (patch.arc - patch.arc[-1] / 2) / self.zones.half_width[patch.contact]
            share = patch.cells * np.sqrt(np.maximum(1 - x**2, 0))
            forces.append(first.force[patch.contact] * share / share.sum())
        displacement = np.concatenate([first.displacement[self.law.contact], first.displacement[count:]])
        return State(first.dofs, np.concatenate([*forces, first.force[count:]]), displacement)

    def _contact_geometry(self, geometry: ContactGeometry) -> tuple[ContactGeometry, Vectors]:
        """Where each cylinder comes nearest to the deformed boundary, and the displacement there."""
        contacts = self.assembly.contacts
        moved = np.zeros(len(geometry.t), complex)
        for _ in range(2):
            for rows, points, displacement in self._boundaries():
                moved[rows] = displacement_near(points, displacement, geometry.point[rows])
            geometry = contacts.geometry_at(self.centres - moved, geometry.t)
        return geometry, moved

    def _boundaries(self) -> list[tuple[Ints, Vectors, Vectors]]:
        """For each boundary: its contacts, and its nodes' positions and displacements."""
        contacts = self.assembly.contacts
        found: list[tuple[Ints, Vectors, Vectors]] = []
        for j, body in enumerate(self.graded):
            for boundary, nodes in enumerate(body.mesh.loops.values()):
                rows = np.flatnonzero((contacts.satellite == j) & (contacts.boundary == boundary))
                displacement = self.compliances.satellite * self.unit_displacement[j][nodes]
                found.append((rows, body.mesh.points[nodes], displacement))
        return found

    def _measure_patches(self) -> None:
        count = len(self.geometry.t)
        self.resultant, self.cut_off = np.zeros(count, complex), np.zeros(count, bool)
        self.peak, self.half_width, self.middle, self.size, self.bridge = np.zeros((5, count))
        self.profiles: dict[int, tuple[Floats, Floats]] = {}
        for patch, links in zip(self.patches, self.law.slices, strict=True):
            i = patch.contact
            force = self.solved.force[links]
            self.size[i] = patch.arc[2]
            if force.any():
                centre = patch.extent(force)[0]
                own = patch.peak_part(force)
                self.half_width[i] = patch.extent(own)[1]
                if np.any(own != force):
                    self.bridge[i] = np.abs(patch.arc[force > 0] - centre).max()
                pressure = patch.pressure(force, self.compliances.width / self.compliances.concentration[i])
                self.profiles[i] = patch.arc - centre, pressure
                self.resultant[i] = force @ self.solved.direction[links]
                self.peak[i] = pressure.max()
                self.middle[i] = self.start_arc[i] + centre
                self.cut_off[i] = force[[0, -1]].any()

    @cached_property
    def _stray_overlap(self) -> tuple[Floats, Floats]:
        """How deep in mm each cylinder lies in the boundary outside its zone, and how far from its contact."""
        compliances = self.compliances
        force = np.abs(self.resultant)
        depth = np.where(self.zones.wanted, 0, -self.geometry.gap)
        half_length = np.zeros(len(force))
        behind = compliances.support_compliance(force)[0] * force
        spans = {i: span for body in self.graded for i, span in body.spans.items()}
        for rows, points, displacement in self._boundaries():
            for i in rows[self.zones.wanted[rows]]:
                outward = np.delete(points + displacement - self.centres[i], spans[i])
                angle = np.angle(outward / self.geometry.direction[i])
                bounded = np.clip(np.abs(angle), 1e-9, np.pi / 2)
                indentation = cylinder.point_indentation(bounded, compliances.cylinder[i], compliances.poisson_ratio[i])
                gap = np.abs(outward) - compliances.radius[i] + indentation * force[i] / compliances.width
                gap += behind[i] * np.cos(bounded)
                depth[i] = -gap.min()
                half_length[i] = abs(angle[np.argmin(gap)]) * compliances.radius[i]
        return depth, half_length

    def review(self) -> tuple[Bools, RefinementZones]:
        """The contacts whose zones do not serve, and zones that should."""
        old = self.zones
        force = np.abs(self.resultant)
        light = planning.light_force(self.assembly, force)
        depth, distance = self._stray_overlap
        # An overlap this small would carry a thousandth of a light contact's force.
        stray = depth > 1e-3 * light / self.compliances.link_stiffness()
        coarse = (force > light) & (self.half_width < 0.75 * self.fineness.per_half_width * self.size)
        faulty = stray | self.cut_off | coarse
        middle = np.where(force > 0, self.middle, planning.arc_lengths(self.assembly, self.geometry.t))
        half_width = np.where(force > light, self.half_width, old.half_width)
        half_length = np.where(
            self.cut_off | (stray & old.wanted), np.maximum(1.6 * old.half_length, stray * distance), 0
        )
        half_length = np.maximum(
            half_length, self.bridge + half_width
        )  # a pin across a hollow keeps both of its contacts
        return faulty, planning.revised_zones(old, faulty, middle, half_width, half_length)

    def solution(self, model: str) -> Solution:
        """The result, with its stress fields."""
        solved = self.solved
        links = len(self.law.contact)
        force = np.abs(self.resultant)
        direction = np.divide(self.resultant, force, out=self.geometry.direction.copy(), where=force > 0)
        raw = RawSolution(
            force=np.concatenate([force, solved.force[links:]]),
            geometry=replace(self.geometry, direction=direction),
            pressure=self.peak,
            half_width=self.half_width,
            ring_rotation=solved.dofs[self.assembly.dof_map.output],
            geometry_dofs=solved.dofs,
            compliance=solved.compliance,
            energy=solved.energy + self.law.energy(solved.force[:links]) + (self.pins.energy if self.pins else 0),
            penetration=max(-solved.gap[:links].min(), self._stray_overlap[0].max()),
            friction=self.friction,
            pressed=self.law.totals(solved.force[:links]),
            body_deflection=self.body_deflection,
            shares=self._shares(),
            housing=self.pins.solution(fields=True) if self.pins else None,
        )
        warnings = support_warnings(model, self.assembly, self.half_width)
        warnings += distortion_warnings(
            model, self.assembly, self.geometry, self.moved, "Take the result as an estimate"
        )
        warnings += self.pins.warnings(model) if self.pins else []
        size = mesh_size([body.mesh for body in self.graded], float(self.size[self.size > 0].min()))
        solution = to_solution(model, self.assembly, raw, warnings, size)
        satellites = tuple(
            replace(satellite, field=self._field(j), pressure_profiles=self._pressure_profiles(j))
            for j, satellite in enumerate(solution.satellites)
        )
        return replace(solution, satellites=satellites)

    def _shares(self) -> dict[str, float]:
        nodes, springs = np.split(self.solved.link_compliance, [len(self.law.contact)])
        by_link = np.concatenate([self.law.totals(nodes), springs])
        rate = self.law.totals(self.solved.force_rate[: len(nodes)])
        inside = {"housing": self.pins.compliance(rate)} if self.pins else {}
        if np.any(freed_ends := self.compliances.freed_ends):
            inside["satellites"] = rate**2 * freed_ends
        return compliance_shares(self.assembly, by_link, self.solved.body_compliance, inside)

    def _field(self, satellite: int) -> StressField:
        case = self.assembly.case
        body = self.graded[satellite]
        unit = self.unit_displacement[satellite]
        loaded = body.flexibility.loaded(self.solved.pattern_loads[satellite])
        displacement = unit * case.satellite.width
        return stress_field(self.assembly, satellite, self.solved.dofs, body.elasticity, displacement, loaded)

    def _pressure_profiles(self, satellite: int) -> tuple[PressureProfile, ...]:
        contacts = self.assembly.contacts
        found = []
        for kind in Kind:
            rows = np.flatnonzero((contacts.satellite == satellite) & (contacts.kind == kind))
            for index, i in enumerate(rows.tolist()):
                if i in self.profiles:
                    found.append(PressureProfile(kind.name.lower(), index, *self.profiles[i]))
        return tuple(found)
