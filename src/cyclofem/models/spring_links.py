"""An assembly as linear springs with gaps, which is what the rigid-satellite solver and the plugins take."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from cyclofem.analytic.bearing_clearance import ClearanceLaw, solve_with_clearance
from cyclofem.analytic.contact_compliance import contact_compliance
from cyclofem.analytic.loads import load_vector
from cyclofem.analytic.rigid_solver import LinkSolution, solve_links
from cyclofem.arrays import Bools, Floats, Ints, dot
from cyclofem.errors import InputError
from cyclofem.geometry.assembly import Assembly
from cyclofem.models.elastic_parts import flexibilities, modes_of
from cyclofem.models.freed_ends import plane_compliances
from cyclofem.models.names import KINDS


@dataclass(frozen=True, eq=False)
class SpringLinks:
    """An assembly's contacts, followed by its springs, as linear links at the nominal geometry.

    Link i closes by `closing[i]`·χ − `gap[i]` in mm. χ holds the rigid-body dofs: (u, v, α) of each satellite in mm
    and rad, and last the ring's rotation. `closing` is the contact Jacobian B, `stiffness` is the papers' in N/mm, and
    `two_way` marks the bilateral links.

    Crankshafts, pins as beams and the carrier add dofs between those of the satellites and the last one, and springs
    at the end of the links. Each mode of an elastic part is one dof on one spring. The housing is not included.
    With face.in_plane_models, the `stiffness` of a ring pin has the freed ends of its tooth in series.
    """

    closing: Floats
    stiffness: Floats
    gap: Floats
    two_way: Bools
    assembly: Assembly

    @classmethod
    def of(cls, assembly: Assembly) -> "SpringLinks":
        """Give the links of the `assembly` that a model was handed. `solve` has an example."""
        links = rigid_body_links(assembly)
        if not assembly.has_flexible_bodies:
            return cls(links.closing, links.stiffness, links.gap, links.two_way, assembly)
        levers, stiffness, _ = elastic_modes(assembly)
        added = 0, len(stiffness)
        of_modes = np.vstack([levers, np.eye(len(stiffness))])
        of_bodies = np.pad(links.closing, (added, (0, 0)))
        return cls(
            np.hstack([of_bodies[:, :-1], of_modes, of_bodies[:, -1:]]),
            np.concatenate([links.stiffness, stiffness]),
            np.pad(links.gap, added),
            np.pad(links.two_way, added, constant_values=True),
            assembly,
        )

    @property
    def load(self) -> Floats:
        """Q: the centrifugal forces in N, and the torque on the ring in N·mm."""
        load = load_vector(self.assembly)
        return np.insert(load, -1, np.zeros(modes)) if (modes := self._mode_count) else load

    @property
    def _mode_count(self) -> int:
        return max(self.closing.shape[1] - len(self.assembly.dof_map), 0) * self.assembly.has_flexible_bodies

    @property
    def _spring_count(self) -> int:
        return int(self.two_way.sum() + np.sum(~self.assembly.springs.bilateral))

    @property
    def play(self) -> float:
        """How far in mm each bearing moves in any direction before its springs act. `gap` does not include it."""
        return float(self.assembly.springs.clearance.max(initial=0))

    @property
    def kind(self) -> NDArray[np.str_]:
        """For each link: "pins", "output_pins", "rollers" or "springs"."""
        names = np.array([*KINDS, "springs"])
        return names[np.pad(self.assembly.contacts.kind, (0, self._spring_count), constant_values=len(KINDS))]

    @property
    def curvature(self) -> Floats:
        """1/R of cylinder and satellite together in 1/mm; 0 for a spring."""
        return np.pad(self.assembly.geometry.curvature, (0, self._spring_count))

    @property
    def contact_compliance(self) -> Floats:
        """1/E* of cylinder and satellite in 1/MPa, and b/L times that for a short roller; 0 for a spring."""
        return np.pad(contact_compliance(self.assembly).pair, (0, self._spring_count))

    def solve(self, load: Floats, rows: Ints | slice = slice(None), free: Bools | slice = slice(None)) -> LinkSolution:
        """Solve the linear springs under a load. Springs with a clearance take it up first.

        A bearing with its own races follows its curve, and its `stiffness` only starts the iteration.

        Args:
            load: Q, with one entry in N or N·mm for each dof.
            rows: The links that take part. By default all do.
            free: The dofs that may move. By default all may.

        Returns:
            The forces in N of those links, and those dofs in mm and rad.

        Raises:
            ConvergenceError: The links cannot carry the load.

        Example:
            >>> class Peek:
            ...     name = "peek"
            ...
            ...     def solve(self, assembly):
            ...         links = cyclofem.SpringLinks.of(assembly)
            ...         got = links.solve(links.load)
            ...         print(links.closing.shape, got.pose.shape)
            ...         return cyclofem.make_solution(self.name, assembly, got.force, got.pose[-1], got.compliance)
            >>> solution = cyclofem.solve(cyclofem.example("khv240"), Peek)
            (50, 4) (4,)
        """
        assembly = self.assembly
        links = self.closing[rows][:, free], self.stiffness[rows], self.gap[rows], self.two_way[rows]
        if law := ClearanceLaw.of(assembly):
            clearance, curve = self._spring_laws(rows)
            if len(loose := np.flatnonzero((clearance != 0) | curve.astype(bool))):
                pairs = loose[::2]
                law = ClearanceLaw(clearance[pairs], law.idle, links[1][pairs], curve[pairs])
                return solve_with_clearance(*links, load[free], assembly.dof_map.output, loose, law)
        return solve_links(*links, load[free], assembly.dof_map.output)

    def _spring_laws(self, rows: Ints | slice) -> tuple[Floats, NDArray[np.object_]]:
        """The clearance and the bearing's curve of each of these links.

        A user's model may have added or removed links, so the springs are found by `two_way`.
        """
        springs = self.assembly.springs
        clearance = np.zeros(len(self.gap))
        curve = np.full(len(self.gap), None)
        own = np.flatnonzero(springs.bilateral)
        places = np.flatnonzero(self.two_way)
        if len(places) == len(own) + self._mode_count:
            clearance[places[: len(own)]] = springs.clearance[own]
            curve[places[: len(own)]] = springs.curve[own]
        elif not any(springs.curve) or (len(set(springs.curve)) == 1 and len(places) < len(own)):
            clearance[places] = self.play
            curve[places] = springs.curve[0]
        else:
            raise InputError(
                "two_way: a model has changed the number of bilateral links, so the bearings with their own races "
                "cannot be told apart from the other links. Pass `rows` to `solve` instead of removing links"
            )
        return clearance[rows], curve[rows]


def stored_energy(links: SpringLinks, force: Floats) -> float:
    """What the links of `SpringLinks.of` store under these forces, in N·mm."""
    assembly = links.assembly
    law = ClearanceLaw.of(assembly)
    beyond = law.energy(force[len(assembly.contacts) + assembly.springs.loose]) if law else 0.0
    return float(np.sum(force**2 / links.stiffness) / 2) + beyond


def rigid_body_links(assembly: Assembly) -> SpringLinks:
    """The contacts and the springs alone, between bodies that are all rigid."""
    jacobian = assembly.kinematics.jacobian(assembly.rest, assembly.directions(assembly.geometry))
    stiffness = np.concatenate([plane_compliances(assembly).link_stiffness(), assembly.springs.stiffness])
    return SpringLinks(jacobian, stiffness, assembly.unloaded_gaps(), assembly.bilateral, assembly)


@lru_cache(maxsize=1)
def elastic_modes(assembly: Assembly) -> tuple[Floats, Floats, Ints]:
    """The modes of all elastic parts: how far each closes the links as [link, mode], its N/mm, and its body's index."""
    connections = assembly.kinematics.connections
    found: list[tuple[Floats, Floats, Ints]] = [(np.empty((len(connections), 0)), np.empty(0), np.empty(0, int))]
    for index, flexibility in flexibilities(assembly).items():
        compliance, shapes = modes_of(flexibility)
        advance = np.zeros((len(connections), len(compliance)), complex)
        is_a = connections.body_a == index
        is_b = connections.body_b == index
        advance[is_a] = -shapes[connections.site_a[is_a]]
        advance[is_b] = shapes[connections.site_b[is_b]]
        levers = dot(assembly.directions(assembly.geometry)[:, None], advance)
        found.append((levers, 1 / compliance, np.full(len(compliance), index)))
    all_levers, stiffness, body = (np.hstack(column) for column in zip(*found, strict=True))
    return all_levers, stiffness, body
