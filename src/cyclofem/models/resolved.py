"""`resolved`: a mesh graded into every contact, and nodal non-penetration.

The reduced model says where to refine, and nothing else: each solution is checked on its own mesh, and meshed
again if a contact reaches the end of its window, is too narrow for it, or closes where there is none.
"""

import logging
from dataclasses import dataclass, replace

import numpy as np

from cyclofem.analytic import cylinder
from cyclofem.analytic.contact_compliance import supports
from cyclofem.analytic.friction import contact_drag
from cyclofem.analytic.loads import load_vector
from cyclofem.arrays import Bools, Floats, Ints, Vectors
from cyclofem.case.materials import plane_poisson_ratio
from cyclofem.errors import ConvergenceError
from cyclofem.fem.contact.graded_body import GradedBody, displacement_near
from cyclofem.fem.contact.nodal import NodalContact
from cyclofem.fem.contact.solver import Body, Settled, Start, settle
from cyclofem.fem.outline import Outline
from cyclofem.geometry.assembly import Assembly, Kind, Touch
from cyclofem.models import refinement_zones as planning
from cyclofem.models.field import mesh_size, stress_field
from cyclofem.models.reduced import ROUGH, Reduced, bearings_of, link_drag, rigid_start
from cyclofem.models.refinement_zones import FINENESS, Fineness, Windows
from cyclofem.models.result import PressureProfile, Solution, StressField
from cyclofem.models.solution_builder import Outcome, to_solution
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
        fineness, windows = FINENESS[self.quality], _first_pass(assembly, FINENESS[self.quality])[2]
        patches = planning.patches(assembly, windows, satellite, fineness)
        return planning.outline(assembly, patches, satellite, fineness)[0]

    def solve(self, assembly: Assembly) -> Solution:
        """See `Model`."""
        first, touch, windows = _first_pass(assembly, FINENESS[self.quality])
        for _ in range(MAX_MESHES):
            attempt = _Attempt(assembly, windows, FINENESS[self.quality], first, touch)
            faulty, windows = attempt.review()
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


def _first_pass(assembly: Assembly, fineness: Fineness) -> tuple[Settled, Touch, Windows]:
    _check_size(int(np.count_nonzero(rigid_start(assembly).force)), fineness)  # at once, as a rule
    log.info("resolved: finding the loaded contacts")
    settled, law = Reduced(ROUGH).settle(assembly)
    touch = law.touch
    force, gap = settled.force[: len(touch.t)], settled.gap[: len(touch.t)]
    return settled, touch, planning.first_windows(assembly, supports(assembly), force, gap, touch)


class _Attempt:
    """The solution on one set of meshes. Arrays hold one entry a contact, and 0 where it is open."""

    def __init__(self, assembly: Assembly, windows: Windows, fineness: Fineness, first: Settled, touch: Touch) -> None:
        _check_size(int(windows.wanted.sum()), fineness)
        self.assembly, self.windows, self.fineness = assembly, windows, fineness
        carried = self.supports = supports(assembly)
        self.graded, self.start_arc = [], np.zeros(len(touch.t))
        poisson = plane_poisson_ratio(assembly.case.satellite.material, assembly.case.analysis.plane)
        for j, disc in enumerate(assembly.discs):
            log.info("resolved: meshing and factoring satellite %d", j)
            stretches = planning.patches(assembly, windows, j, fineness)
            outline, first_nodes = planning.outline(assembly, stretches, j, fineness)
            self.graded.append(GradedBody(disc, outline, stretches, first_nodes, poisson))
            self.start_arc[list(stretches)] = [patch.start for patch in stretches.values()]
        log.info("resolved: solving the contacts")
        self.patches = [patch for body in self.graded for patch in body.patches]
        self.drag = contact_drag(assembly)
        friction = self.drag.coefficient if self.drag else None
        self.law = NodalContact(self.patches, assembly.contacts.linkage, carried, friction)
        bodies = [Body(body.flexibility.matrix, carried.satellite / carried.width) for body in self.graded]
        bearings, drag = bearings_of(assembly, bodies), link_drag(assembly, self.law.contact)
        self.settled = settle(self.law, bearings, bodies, load_vector(assembly), self._start(first), drag)
        self.centres = assembly.contacts.linkage.centres(self.settled.pose)
        # For E′ = 1: stress follows from it even where the satellite is rigid.
        self.unit_displacement = [
            body.flexibility.displacement(loads) / carried.width
            for body, loads in zip(self.graded, self.settled.station_loads, strict=True)
        ]
        self.touch, self.moved = self._touch(touch)
        self._measure_patches()

    def _start(self, first: Settled) -> Start:
        """The first pass, with each force spread over its window as an ellipse."""
        forces, count = [], len(self.start_arc)
        for patch in self.patches:
            x = (patch.arc - patch.arc[-1] / 2) / self.windows.half_width[patch.contact]
            share = patch.cells * np.sqrt(np.maximum(1 - x**2, 0))
            forces.append(first.force[patch.contact] * share / share.sum())
        displacement = np.concatenate([first.displacement[self.law.contact], first.displacement[count:]])
        return Start(first.pose, np.concatenate([*forces, first.force[count:]]), displacement)

    def _touch(self, touch: Touch) -> tuple[Touch, Vectors]:
        """Where each cylinder comes nearest to the deformed boundary, and the displacement there."""
        contacts, moved = self.assembly.contacts, np.zeros(len(touch.t), complex)
        for _ in range(2):
            for rows, points, displacement, _nodes in self._boundaries():
                moved[rows] = displacement_near(points, displacement, touch.point[rows])
            touch = contacts.touch(self.centres - moved, touch.t)
        return touch, moved

    def _boundaries(self) -> list[tuple[Ints, Vectors, Vectors, Ints]]:
        """For each boundary: its contacts, and its nodes' positions, displacements and numbers."""
        contacts = self.assembly.contacts
        found: list[tuple[Ints, Vectors, Vectors, Ints]] = []
        for j, body in enumerate(self.graded):
            for boundary, nodes in enumerate(body.mesh.loops.values()):
                rows = np.flatnonzero((contacts.linkage.satellite == j) & (contacts.boundary == boundary))
                displacement = self.supports.satellite * self.unit_displacement[j][nodes]
                found.append((rows, body.mesh.points[nodes], displacement, nodes))
        return found

    def _measure_patches(self) -> None:
        count = len(self.touch.t)
        self.resultant, self.cut_off = np.zeros(count, complex), np.zeros(count, bool)
        self.peak, self.half_width, self.middle, self.size, self.bridge = np.zeros((5, count))
        self.profiles: dict[int, tuple[Floats, Floats]] = {}
        for patch, links in zip(self.patches, self.law.slices, strict=True):
            i, force = patch.contact, self.settled.force[links]
            self.size[i] = patch.arc[2]
            if force.any():
                centre, own = patch.extent(force)[0], patch.peak_part(force)
                self.half_width[i] = patch.extent(own)[1]
                if np.any(own != force):
                    self.bridge[i] = np.abs(patch.arc[force > 0] - centre).max()
                pressure = patch.pressure(force, self.supports.width)
                self.profiles[i] = patch.arc - centre, pressure
                self.resultant[i] = force @ self.settled.direction[links]
                self.peak[i], self.middle[i] = pressure.max(), self.start_arc[i] + centre
                self.cut_off[i] = force[[0, -1]].any()

    def _stray_overlap(self) -> tuple[Floats, Floats]:
        """How deep in mm each cylinder lies in the boundary outside its window, and how far from its contact."""
        carried, force = self.supports, np.abs(self.resultant)
        depth, reach = np.where(self.windows.wanted, 0, -self.touch.gap), np.zeros(len(force))
        behind = carried.backing(force)[0] * force
        own_nodes = {i: nodes for body in self.graded for i, nodes in body.nodes.items()}
        for rows, points, displacement, nodes in self._boundaries():
            for i in rows[self.windows.wanted[rows]]:
                outward = (points + displacement - self.centres[i])[~np.isin(nodes, own_nodes[i])]
                angle = np.angle(outward / self.touch.direction[i])
                bounded = np.clip(np.abs(angle), 1e-9, np.pi / 2)
                sink = cylinder.point_sink(bounded, carried.cylinder[i], carried.poisson_ratio[i])
                gap = np.abs(outward) - carried.radius[i] + sink * force[i] / carried.width
                gap += behind[i] * np.cos(bounded)
                depth[i], reach[i] = -gap.min(), abs(angle[np.argmin(gap)]) * carried.radius[i]
        return depth, reach

    def review(self) -> tuple[Bools, Windows]:
        """The contacts whose windows do not serve, and windows that should."""
        old, force = self.windows, np.abs(self.resultant)
        light = planning.light_force(self.assembly, force)
        depth, distance = self._stray_overlap()
        # An overlap this small would carry a thousandth of a light contact's force.
        stray = depth > 1e-3 * light / self.supports.link_stiffness()
        coarse = (force > light) & (self.half_width < 0.75 * self.fineness.per_half_width * self.size)
        faulty = stray | self.cut_off | coarse
        middle = np.where(force > 0, self.middle, planning.arc_lengths(self.assembly, self.touch.t))
        half_width = np.where(force > light, self.half_width, old.half_width)
        reach = np.where(self.cut_off | (stray & old.wanted), np.maximum(1.6 * old.reach, stray * distance), 0)
        reach = np.maximum(reach, self.bridge + half_width)  # a pin across a hollow keeps both of its contacts
        return faulty, planning.revised_windows(old, faulty, middle, half_width, reach)

    def solution(self, model: str) -> Solution:
        """The result, with its stress fields."""
        settled, links, force = self.settled, len(self.law.contact), np.abs(self.resultant)
        direction = np.divide(self.resultant, force, out=self.touch.direction.copy(), where=force > 0)
        outcome = Outcome(
            force=np.concatenate([force, settled.force[links:]]),
            touch=replace(self.touch, direction=direction),
            pressure=self.peak,
            half_width=self.half_width,
            ring_rotation=settled.pose[-1],
            geometry_pose=settled.pose,
            compliance=settled.compliance,
            energy=settled.energy + self.law.energy(settled.force[:links]),
            penetration=max(-settled.gap[:links].min(), self._stray_overlap()[0].max()),
            drag=self.drag,
            pressed=self.law.totals(settled.force[:links]),
        )
        warnings = support_warnings(model, self.assembly, self.half_width)
        warnings += distortion_warnings(model, self.assembly, self.touch, self.moved)
        size = mesh_size([body.mesh for body in self.graded], float(self.size[self.size > 0].min()))
        solution = to_solution(model, self.assembly, outcome, warnings, size)
        satellites = tuple(
            replace(satellite, field=self._field(j), pressure_profiles=self._pressure_profiles(j))
            for j, satellite in enumerate(solution.satellites)
        )
        return replace(solution, satellites=satellites)

    def _field(self, satellite: int) -> StressField:
        case, body, unit = self.assembly.case, self.graded[satellite], self.unit_displacement[satellite]
        loaded = body.flexibility.loaded(self.settled.station_loads[satellite])
        return stress_field(
            case, body.elasticity, unit * case.satellite.width, loaded, self.settled.pose[3 * satellite :]
        )

    def _pressure_profiles(self, satellite: int) -> tuple[PressureProfile, ...]:
        contacts, found = self.assembly.contacts, []
        for kind in Kind:
            rows = np.flatnonzero((contacts.linkage.satellite == satellite) & (contacts.kind == kind))
            for index, i in enumerate(rows.tolist()):
                if i in self.profiles:
                    found.append(PressureProfile(kind.name.lower(), index, *self.profiles[i]))
        return tuple(found)
