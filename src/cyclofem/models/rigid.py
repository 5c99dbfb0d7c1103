"""`rigid`: floating rigid satellites on linear springs with gaps, the papers' ΣBᵀDB model."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cyclofem.analytic.bearing_clearance import ClearanceLaw, solve_with_clearance
from cyclofem.analytic.contact_compliance import contact_compliance
from cyclofem.analytic.loads import load_vector
from cyclofem.analytic.rigid_solver import LinkSolution, solve_links
from cyclofem.arrays import Bools, Floats, Ints
from cyclofem.geometry.assembly import Assembly
from cyclofem.models.names import KINDS
from cyclofem.models.result import Solution
from cyclofem.models.solution_builder import RawSolution, hertz_stress, to_solution
from cyclofem.models.validity import wide_contact_warnings


@dataclass(frozen=True, eq=False)
class SpringLinks:
    """An assembly's contacts, then its springs, as linear links at the nominal geometry.

    Link i closes by `closing[i]`·χ − `gap[i]` in mm, for the pose χ: (u, v, α) of each satellite, then the ring's
    rotation. `stiffness` in N/mm is the papers', and `load` is Q on the pose in N and N·mm.
    """

    closing: Floats
    stiffness: Floats
    gap: Floats
    two_way: Bools
    assembly: Assembly

    @classmethod
    def of(cls, assembly: Assembly) -> "SpringLinks":
        """The links of an assembly."""
        geometry, springs = assembly.geometry, assembly.springs
        stiffness = np.full(len(springs.seat), assembly.case.bearing.stiffness or np.inf)
        return cls(
            assembly.connections.closing(assembly.rest, np.concatenate([geometry.direction, springs.direction])),
            np.concatenate([contact_compliance(assembly).link_stiffness(), stiffness]),
            np.concatenate([geometry.gap, springs.gap(assembly.rest)]),
            np.arange(len(geometry.gap) + len(stiffness)) >= len(geometry.gap),
            assembly,
        )

    @property
    def load(self) -> Floats:
        """Q: the centrifugal forces, and the torque on the ring."""
        return load_vector(self.assembly)

    @property
    def play(self) -> float:
        """How far in mm each bearing moves in any direction before its springs act. `gap` does not include it."""
        return self.assembly.springs.play

    @property
    def kind(self) -> NDArray[np.str_]:
        """For each link: "pins", "output_pins", "rollers" or "springs"."""
        names = np.array([*KINDS, "springs"])
        return names[np.pad(self.assembly.contacts.kind, (0, self.two_way.sum()), constant_values=len(KINDS))]

    @property
    def curvature(self) -> Floats:
        """1/R of cylinder and satellite together in 1/mm; 0 for a spring."""
        return np.pad(self.assembly.geometry.curvature, (0, self.two_way.sum()))

    @property
    def contact_compliance(self) -> Floats:
        """1/E* of cylinder and satellite in 1/MPa; 0 for a spring."""
        return np.pad(contact_compliance(self.assembly).pair, (0, self.two_way.sum()))

    def solve(self, load: Floats, rows: Ints | slice = slice(None), free: Bools | slice = slice(None)) -> LinkSolution:
        """Solve for the free entries of the pose, on the given links alone. Springs take up their `play` first."""
        links = self.closing[rows][:, free], self.stiffness[rows], self.gap[rows], self.two_way[rows], load[free]
        if self.play and self.two_way[rows].any():
            return solve_with_clearance(*links, ClearanceLaw.of(self.assembly.case))
        return solve_links(*links)


def linear_solution(
    model: str, assembly: Assembly, force: Floats, solved: LinkSolution, energy: float, warnings: list[str]
) -> Solution:
    """The Solution of a linear-spring model, with Hertz's stress."""
    pressure, half_width = hertz_stress(force, assembly.geometry, contact_compliance(assembly))
    # A link's force is its overlap times its stiffness, so no overlap is left over.
    raw = RawSolution(
        force, assembly.geometry, pressure, half_width, solved.pose[-1], assembly.rest, solved.compliance, energy, 0.0
    )
    return to_solution(
        model, assembly, raw, warnings + wide_contact_warnings(model, assembly, assembly.geometry, half_width)
    )


class Rigid:
    """Medovshchikov and Sinitsyna (2025), with c_p = (π/4)·E*·b at every line of contact."""

    name = "rigid"

    def solve(self, assembly: Assembly) -> Solution:
        """See `Model`."""
        links = SpringLinks.of(assembly)
        solved = links.solve(load_vector(assembly))
        energy = float(np.sum(solved.force**2 / links.stiffness) / 2)
        return linear_solution(self.name, assembly, solved.force, solved, energy, [])
