"""`resolved`: a mesh graded into every contact, and nodal non-penetration.

The reduced model says where to refine, and nothing else: each solution is checked on its own mesh, and meshed
again if a contact reaches the end of its window, is too narrow for it, or closes where there is none.
"""

import logging
from dataclasses import dataclass, replace

import numpy as np

from cyclofem.analytic import cylinder
from cyclofem.analytic.contact_compliance import contact_compliance
from cyclofem.analytic.friction import contact_friction
from cyclofem.analytic.loads import load_vector
from cyclofem.arrays import Bools, Floats, Ints, Vectors
from cyclofem.case.materials import plane_poisson_ratio
from cyclofem.errors import ConvergenceError
from cyclofem.fem.contact.graded_body import GradedBody, displacement_near
from cyclofem.fem.contact.nodal import NodalContact
from cyclofem.fem.contact.solver import Body, ContactSolution, Start, solve_contact
from cyclofem.fem.outline import Outline
from cyclofem.geometry.assembly import Assembly, ContactGeometry, Kind
from cyclofem.models import refinement_zones as planning
from cyclofem.models.field import mesh_size, stress_field
from cyclofem.models.reduced import ROUGH, Reduced, bearings_of, link_friction, rigid_start
from cyclofem.models.refinement_zones import FINENESS, Fineness, RefinementZones
from cyclofem.models.result import PressureProfile, Solution, StressField
from cyclofem.models.solution_builder import RawSolution, to_solution
from cyclofem.models.validity import distortion_warnings, support_warnings
from cyclofem.parsing import limits

log = logging.getLogger(__name__)

MAX_MESHES = 5


@dataclass(frozen=True)
class Resolved:
    """The referee, and the only model that gives stress fields."""

    quality: str = "normal"
    name = "resolved"

    def outline(self, assembly: Assembly, satellite: int) -> Outline:
        """The outline of a satellite's first mesh."""
        fineness, zones = FINENESS[self.quality], _first_pass(assembly, FINENESS[self.quality])[2]
        patches = planning.patches(assembly, zones, satellite, fineness)
        return planning.outline(assembly, patches, satellite, fineness)[0]

    def solve(self, assembly: Assembly) -> Solution:
        """See `Model`."""
        first, geometry, zones = _first_pass(assembly, FINENESS[self.quality])
        for _ in range(MAX_MESHES):
            attempt = _Attempt(assembly, zones, FINENESS[self.quality], first, geometry)
            faulty, zones = attempt.review()
            if not faulty.any():
                return attempt.solution(self.name)
            del attempt  # its factors are the bulk of the memory
        kind = Kind(assembly.contacts.kind[np.argmax(faulty)]).name.lower().replace("_", " ")
        raise ConvergenceError(
            f"resolved: a contact at the {kind} does not fit its fine mesh after {MAX_MESHES} tries; it wraps "
            "too far around its cylinder for small displacements. Lower load.torque or use a stiffer material"
        )


def _check_size(contacts: int, fineness: Fineness) -> None:
    nodes = contacts * (6 * fineness.per_half_width + 1)
    advice = "take a lower quality, or the reduced model"
    limits.check_limit("quality", nodes, limits.CONTACT_NODES, "contact nodes", advice)


def _first_pass(assembly: Assembly, fineness: Fineness) -> tuple[ContactSolution, ContactGeometry, RefinementZones]:
    _check_size(int(np.count_nonzero(rigid_start(assembly).force)), fineness)  # at once, as a rule
    log.info("resolved: finding the loaded contacts")
    solved, law = Reduced(ROUGH).solve_contact(assembly)
    geometry = law.geometry
    force, gap = solved.force[: len(geometry.t)], solved.gap[: len(geometry.t)]
    return solved, geometry, planning.first_zones(assembly, contact_compliance(assembly), force, gap, geometry)


class _Attempt:
    """The solution on one set of meshes. Arrays hold one entry a contact, and 0 where it is open."""

    def __init__(
        self,
        assembly: Assembly,
        zones: RefinementZones,
        fineness: Fineness,
        first: ContactSolution,
        geometry: ContactGeometry,
    ) -> None:
        _check_size(int(zones.wanted.sum()), fineness)
        self.assembly, self.zones, self.fineness = assembly, zones, fineness
        compliances = self.compliances = contact_compliance(assembly)
        self.graded, self.start_arc = [], np.zeros(len(geometry.t))
        poisson = plane_poisson_ratio(assembly.case.satellite.material, assembly.case.analysis.plane)
        for j, disc in enumerate(assembly.discs):
            log.info("resolved: meshing and factoring satellite %d", j)
            stretches = planning.patches(assembly, zones, j, fineness)
            outline, first_nodes = planning.outline(assembly, stretches, j, fineness)
            self.graded.append(GradedBody(disc, outline, stretches, first_nodes, poisson))
            self.start_arc[list(stretches)] = [patch.start for patch in stretches.values()]
        log.info("resolved: solving the contacts")
        self.patches = [patch for body in self.graded for patch in body.patches]
        self.friction = contact_friction(assembly)
        coefficient = self.friction.coefficient if self.friction else None
        self.law = NodalContact(self.patches, assembly.contacts.connections, compliances, coefficient)
        bodies = [Body(body.flexibility.matrix, compliances.satellite / compliances.width) for body in self.graded]
        bearings, friction = bearings_of(assembly, bodies), link_friction(assembly, self.law.contact)
        self.solved = solve_contact(self.law, bearings, bodies, load_vector(assembly), self._start(first), friction)
        self.centres = assembly.contacts.connections.centres(self.solved.pose)
        # For E′ = 1: stress follows from it even where the satellite is rigid.
        self.unit_displacement = [
            body.flexibility.displacement(loads) / compliances.width
            for body, loads in zip(self.graded, self.solved.pattern_loads, strict=True)
        ]
        self.geometry, self.moved = self._contact_geometry(geometry)
        self._measure_patches()

    def _start(self, first: ContactSolution) -> Start:
        """The first pass, with each force spread over its window as an ellipse."""
        forces, count = [], len(self.start_arc)
        for patch in self.patches:
            x = (patch.arc - patch.arc[-1] / 2) / self.zones.half_width[patch.contact]
            share = patch.cells * np.sqrt(np.maximum(1 - x**2, 0))
            forces.append(first.force[patch.contact] * share / share.sum())
        displacement = np.concatenate([first.displacement[self.law.contact], first.displacement[count:]])
        return Start(first.pose, np.concatenate([*forces, first.force[count:]]), displacement)

    def _contact_geometry(self, geometry: ContactGeometry) -> tuple[ContactGeometry, Vectors]:
        """Where each cylinder comes nearest to the deformed boundary, and the displacement there."""
        contacts, moved = self.assembly.contacts, np.zeros(len(geometry.t), complex)
        for _ in range(2):
            for rows, points, displacement, _nodes in self._boundaries():
                moved[rows] = displacement_near(points, displacement, geometry.point[rows])
            geometry = contacts.geometry_at(self.centres - moved, geometry.t)
        return geometry, moved

    def _boundaries(self) -> list[tuple[Ints, Vectors, Vectors, Ints]]:
        """For each boundary: its contacts, and its nodes' positions, displacements and numbers."""
        contacts = self.assembly.contacts
        found: list[tuple[Ints, Vectors, Vectors, Ints]] = []
        for j, body in enumerate(self.graded):
            for boundary, nodes in enumerate(body.mesh.loops.values()):
                rows = np.flatnonzero((contacts.connections.satellite == j) & (contacts.boundary == boundary))
                displacement = self.compliances.satellite * self.unit_displacement[j][nodes]
                found.append((rows, body.mesh.points[nodes], displacement, nodes))
        return found

    def _measure_patches(self) -> None:
        count = len(self.geometry.t)
        self.resultant, self.cut_off = np.zeros(count, complex), np.zeros(count, bool)
        self.peak, self.half_width, self.middle, self.size, self.bridge = np.zeros((5, count))
        self.profiles: dict[int, tuple[Floats, Floats]] = {}
        for patch, links in zip(self.patches, self.law.slices, strict=True):
            i, force = patch.contact, self.solved.force[links]
            self.size[i] = patch.arc[2]
            if force.any():
                centre, own = patch.extent(force)[0], patch.peak_part(force)
                self.half_width[i] = patch.extent(own)[1]
                if np.any(own != force):
                    self.bridge[i] = np.abs(patch.arc[force > 0] - centre).max()
                pressure = patch.pressure(force, self.compliances.width)
                self.profiles[i] = patch.arc - centre, pressure
                self.resultant[i] = force @ self.solved.direction[links]
                self.peak[i], self.middle[i] = pressure.max(), self.start_arc[i] + centre
                self.cut_off[i] = force[[0, -1]].any()

    def _stray_overlap(self) -> tuple[Floats, Floats]:
        """How deep in mm each cylinder lies in the boundary outside its window, and how far from its contact."""
        compliances, force = self.compliances, np.abs(self.resultant)
        depth, half_length = np.where(self.zones.wanted, 0, -self.geometry.gap), np.zeros(len(force))
        behind = compliances.support_compliance(force)[0] * force
        own_nodes = {i: nodes for body in self.graded for i, nodes in body.nodes.items()}
        for rows, points, displacement, nodes in self._boundaries():
            for i in rows[self.zones.wanted[rows]]:
                outward = (points + displacement - self.centres[i])[~np.isin(nodes, own_nodes[i])]
                angle = np.angle(outward / self.geometry.direction[i])
                bounded = np.clip(np.abs(angle), 1e-9, np.pi / 2)
                indentation = cylinder.point_indentation(bounded, compliances.cylinder[i], compliances.poisson_ratio[i])
                gap = np.abs(outward) - compliances.radius[i] + indentation * force[i] / compliances.width
                gap += behind[i] * np.cos(bounded)
                depth[i], half_length[i] = -gap.min(), abs(angle[np.argmin(gap)]) * compliances.radius[i]
        return depth, half_length

    def review(self) -> tuple[Bools, RefinementZones]:
        """The contacts whose windows do not serve, and windows that should."""
        old, force = self.zones, np.abs(self.resultant)
        light = planning.light_force(self.assembly, force)
        depth, distance = self._stray_overlap()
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
        solved, links, force = self.solved, len(self.law.contact), np.abs(self.resultant)
        direction = np.divide(self.resultant, force, out=self.geometry.direction.copy(), where=force > 0)
        raw = RawSolution(
            force=np.concatenate([force, solved.force[links:]]),
            geometry=replace(self.geometry, direction=direction),
            pressure=self.peak,
            half_width=self.half_width,
            ring_rotation=solved.pose[-1],
            geometry_dofs=solved.pose,
            compliance=solved.compliance,
            energy=solved.energy + self.law.energy(solved.force[:links]),
            penetration=max(-solved.gap[:links].min(), self._stray_overlap()[0].max()),
            friction=self.friction,
            pressed=self.law.totals(solved.force[:links]),
        )
        warnings = support_warnings(model, self.assembly, self.half_width)
        warnings += distortion_warnings(model, self.assembly, self.geometry, self.moved)
        size = mesh_size([body.mesh for body in self.graded], float(self.size[self.size > 0].min()))
        solution = to_solution(model, self.assembly, raw, warnings, size)
        satellites = tuple(
            replace(satellite, field=self._field(j), pressure_profiles=self._pressure_profiles(j))
            for j, satellite in enumerate(solution.satellites)
        )
        return replace(solution, satellites=satellites)

    def _field(self, satellite: int) -> StressField:
        case, body, unit = self.assembly.case, self.graded[satellite], self.unit_displacement[satellite]
        loaded = body.flexibility.loaded(self.solved.pattern_loads[satellite])
        return stress_field(
            case, body.elasticity, unit * case.satellite.width, loaded, self.solved.pose[3 * satellite :]
        )

    def _pressure_profiles(self, satellite: int) -> tuple[PressureProfile, ...]:
        contacts, found = self.assembly.contacts, []
        for kind in Kind:
            rows = np.flatnonzero((contacts.connections.satellite == satellite) & (contacts.kind == kind))
            for index, i in enumerate(rows.tolist()):
                if i in self.profiles:
                    found.append(PressureProfile(kind.name.lower(), index, *self.profiles[i]))
        return tuple(found)
