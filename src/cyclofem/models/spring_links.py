"""An assembly as linear springs with gaps, which is what the rigid-satellite solver and the plugins take."""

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


@dataclass(frozen=True, eq=False)
class SpringLinks:
    """An assembly's contacts, followed by its springs, as linear links at the nominal geometry.

    Link i closes by `closing[i]`·χ − `gap[i]` in mm. χ holds the rigid-body dofs: (u, v, α) of each satellite in mm
    and rad, and last the ring's rotation. `closing` is the contact Jacobian B, `stiffness` is the papers' in N/mm, and
    `two_way` marks the bilateral links.
    """

    closing: Floats
    stiffness: Floats
    gap: Floats
    two_way: Bools
    assembly: Assembly

    @classmethod
    def of(cls, assembly: Assembly) -> "SpringLinks":
        """Give the links of the `assembly` that a model was handed. `solve` has an example."""
        jacobian = assembly.kinematics.jacobian(assembly.rest, assembly.directions(assembly.geometry))
        stiffness = np.concatenate([contact_compliance(assembly).link_stiffness(), assembly.springs.stiffness])
        bilateral = np.arange(len(jacobian)) >= len(assembly.contacts)
        return cls(jacobian, stiffness, assembly.unloaded_gaps(), bilateral, assembly)

    @property
    def load(self) -> Floats:
        """Q: the centrifugal forces in N, and the torque on the ring in N·mm."""
        return load_vector(self.assembly)

    @property
    def play(self) -> float:
        """How far in mm each bearing moves in any direction before its springs act. `gap` does not include it."""
        return float(self.assembly.springs.clearance.max(initial=0))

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
        """Solve the linear springs under a load. Springs with a clearance take it up first.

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
            # A user's model may have added or removed links, so the springs are found by `two_way`.
            clearance = np.zeros(len(self.gap))
            own_springs = self.two_way.sum() == len(assembly.springs)
            clearance[self.two_way] = assembly.springs.clearance if own_springs else self.play
            if len(loose := np.flatnonzero(clearance[rows])):
                law = ClearanceLaw(clearance[rows][loose[::2]], law.idle)
                return solve_with_clearance(*links, load[free], assembly.dof_map.output, loose, law)
        return solve_links(*links, load[free], assembly.dof_map.output)
