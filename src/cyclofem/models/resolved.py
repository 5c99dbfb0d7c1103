"""`resolved`: a mesh graded into every contact, and nodal non-penetration.

The reduced model says where to refine, and nothing else: each solution is checked on its own mesh, and meshed
again if a contact extends to the end of its refinement zone, is too narrow for it, or closes where there is none.
"""

import logging
from dataclasses import dataclass

import numpy as np

from cyclofem.blas_threads import threads_for
from cyclofem.errors import ConvergenceError
from cyclofem.fem.outline import Outline
from cyclofem.geometry.assembly import Assembly
from cyclofem.geometry.links import Kind
from cyclofem.models import refinement_zones as planning
from cyclofem.models.capabilities import Capabilities
from cyclofem.models.freed_ends import plane_compliances
from cyclofem.models.graded_solution import GradedSolution
from cyclofem.models.reduced import ROUGH, Reduced, ReducedState
from cyclofem.models.refinement_zones import FINENESS, Fineness, RefinementZones
from cyclofem.models.result import Solution
from cyclofem.models.structure import rigid_start
from cyclofem.parsing import limits

log = logging.getLogger(__name__)

MAX_MESHES = 5


@dataclass(frozen=True)
class Resolved:
    """The reference model, and the only one whose stress field holds under the contacts."""

    quality: str = "normal"
    name = "resolved"
    capabilities = Capabilities(
        ("gaps", "friction", "openings", "elastic_bodies", "housing"),
        fields="fine",
        stand_in="reduced",
        checks_itself=True,
    )

    def outline(self, assembly: Assembly, satellite: int) -> Outline:
        """The outline of a satellite's first mesh."""
        fineness = FINENESS[self.quality]
        zones = _first_pass(assembly, FINENESS[self.quality])[1]
        patches = planning.patches(assembly, zones, satellite, fineness)
        return planning.outline(assembly, patches, satellite, fineness)[0]

    def solve(self, assembly: Assembly) -> Solution:
        """See `Model`."""
        return self.solve_graded(assembly).solution(self.name)

    def solve_graded(self, assembly: Assembly) -> GradedSolution:
        """The solution on the first set of meshes that serves every contact."""
        fineness = FINENESS[self.quality]
        first, zones = _first_pass(assembly, fineness)
        for _ in range(MAX_MESHES):
            _check_size(int(zones.wanted.sum()), fineness)
            attempt = GradedSolution(assembly, zones, self.quality, first)
            faulty, zones = attempt.review()
            if not faulty.any():
                return attempt
            del attempt  # its factors are the bulk of the memory
        kind = Kind(assembly.contacts.kind[np.argmax(faulty)]).name.lower().replace("_", " ")
        raise ConvergenceError(
            f"resolved: a contact at the {kind} does not fit its fine mesh after {MAX_MESHES} attempts. It wraps too "
            "far around its cylinder for the theory of small displacements. Lower load.torque, or use a stiffer "
            "material"
        )


def _check_size(contacts: int, fineness: Fineness) -> None:
    nodes = contacts * (6 * fineness.per_half_width + 1)
    advice = "choose a lower quality, or use the reduced model"
    limits.check_limit("quality", nodes, limits.CONTACT_NODES, "contact nodes", advice)


def _first_pass(assembly: Assembly, fineness: Fineness) -> tuple[ReducedState, RefinementZones]:
    _check_size(int(np.count_nonzero(rigid_start(assembly).force)), fineness)  # at once, as a rule
    log.info("resolved: finding the loaded contacts")
    with threads_for():
        state = Reduced(ROUGH).solve_contact(assembly)
    solved = state.solved
    geometry = state.law.geometry
    force, gap = solved.force[: len(geometry.t)], solved.gap[: len(geometry.t)]
    return state, planning.first_zones(assembly, plane_compliances(assembly), force, gap, geometry)
