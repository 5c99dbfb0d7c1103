"""`rigid`: floating rigid satellites on linear springs with gaps, the papers' ΣBᵀDB model."""

import numpy as np

from cyclofem.analytic.contact_compliance import contact_compliance
from cyclofem.analytic.rigid_solver import LinkSolution
from cyclofem.arrays import Floats
from cyclofem.geometry.assembly import Assembly
from cyclofem.models.batch_solvers import Batch, rigid_batch
from cyclofem.models.capabilities import Capabilities
from cyclofem.models.result import Solution
from cyclofem.models.solution_builder import RawSolution, hertz_stress, to_solution
from cyclofem.models.spring_links import SpringLinks
from cyclofem.models.validity import wide_contact_warnings


class Rigid:
    """Medovshchikov and Sinitsyna (2025), with c_p = (π/4)·E*·b at every line of contact."""

    name = "rigid"
    capabilities = Capabilities(("gaps",), batches=True, forks=True, checks_itself=True)

    def solve(self, assembly: Assembly) -> Solution:
        """See `Model`."""
        links = SpringLinks.of(assembly)
        solved = links.solve(links.load)
        energy = float(np.sum(solved.force**2 / links.stiffness) / 2)
        return linear_solution(self.name, assembly, solved.force, solved, energy)

    def batch(self, assembly: Assembly, usual: Floats) -> Batch | None:
        """The solver for sets of pin errors near `usual`. There is none for springs with a clearance."""
        return None if assembly.springs.clearance.any() else rigid_batch(assembly, usual)


def linear_solution(model: str, assembly: Assembly, force: Floats, solved: LinkSolution, energy: float) -> Solution:
    """The Solution of a linear-spring model, with Hertz's stress."""
    pressure, half_width = hertz_stress(force, assembly.geometry, contact_compliance(assembly))
    raw = RawSolution(
        force=force,
        geometry=assembly.geometry,
        pressure=pressure,
        half_width=half_width,
        ring_rotation=solved.pose[assembly.dof_map.output],
        geometry_dofs=assembly.rest,
        compliance=solved.compliance,
        energy=energy,
        penetration=0.0,  # a link's force is its overlap times its stiffness, so no overlap is left over
    )
    return to_solution(model, assembly, raw, wide_contact_warnings(model, assembly, assembly.geometry, half_width))
