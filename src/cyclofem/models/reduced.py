"""`reduced`: the FE flexibility of one mesh for all angles, with Hertz's solution in the near field."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from cyclofem.analytic.contact_compliance import contact_compliance
from cyclofem.analytic.friction import contact_friction
from cyclofem.arrays import Floats
from cyclofem.case.materials import plane_poisson_ratio
from cyclofem.case.schema import Case
from cyclofem.errors import ConvergenceError
from cyclofem.fem.contact.gathered_block import GatheredBlock
from cyclofem.fem.contact.patch import CondensedDisc, PatchContact, condensed_disc
from cyclofem.fem.contact.solver import ContactSolution, State, solve_contact
from cyclofem.geometry.assembly import Assembly
from cyclofem.models.capabilities import Capabilities
from cyclofem.models.compliance_shares import compliance_shares
from cyclofem.models.disc_spacing import spaced_discs
from cyclofem.models.field import mesh_size, stress_field
from cyclofem.models.freed_ends import plane_compliances
from cyclofem.models.result import Solution
from cyclofem.models.solution_builder import RawSolution, hertz_stress, to_solution
from cyclofem.models.structure import body_deflection, rigid_start, structure_of
from cyclofem.models.validity import distortion_warnings, wide_contact_warnings

if TYPE_CHECKING:  # most solutions need neither, and start sooner without them
    from cyclofem.models.batch_solvers import Batch
    from cyclofem.models.loose_pins import LoosePins

ROUGH = "rough"
"""A quality that only tells which contacts close, and about how wide they are."""

# Load patterns are this much longer than at normal quality.
_COARSENESS = {ROUGH: 2.6, "draft": 1.7, "normal": 1.0, "fine": 0.7}


@dataclass(frozen=True, eq=False)
class ReducedState:
    """The converged contact iteration on an assembly, and the laws as they are linearised there."""

    assembly: Assembly
    solved: ContactSolution
    law: PatchContact
    discs: list[CondensedDisc]
    blocks: list[GatheredBlock]
    pins: "LoosePins | None" = None
    before: tuple[float, State] | None = None  # the angle and the state from which this one started

    @property
    def slide(self) -> Floats | float:
        """How far in t the load has moved each point of contact. Near a hollow, that is no guide for another angle."""
        return self.law.geometry.t - self.assembly.geometry.t if self.assembly.contacts.hollows is None else 0.0

    def predicted(self, angle: float) -> State:
        """The state at a near angle, on the straight line through this one and the one before."""
        now = self.solved
        step = self.assembly.angle - self.before[0] if self.before else 0
        if not (self.before and step and 0 < (share := (angle - self.assembly.angle) / step) < 1.5):
            return now
        last = self.before[1]
        force = now.force + share * (now.force - last.force)
        force = np.where(now.problem.bilateral, force, np.maximum(force, now.force / 10) * (now.force > 0))
        displacement = now.displacement + share * (now.displacement - last.displacement)
        return State(now.dofs + share * (now.dofs - last.dofs), force, displacement)

    def is_near(self, other: Assembly) -> bool:
        """Whether this is a better start for the other assembly than its solution on rigid bodies.

        The pattern of loads moves on by one pin in 360°/z_c.
        """
        own = self.assembly
        return own.case is other.case and abs(other.angle - own.angle) <= 360 / own.case.teeth


@dataclass(frozen=True)
class Reduced:
    """`fields` adds the stress on the coarse mesh. With `bulk=False`, the satellite deflects only at its contacts."""

    quality: str = "normal"
    fields: bool = False
    bulk: bool = True
    name = "reduced"

    @property
    def capabilities(self) -> Capabilities:
        """Stress fields are too large to be sent back from a forked process."""
        parts = ("gaps", "friction", "elastic_bodies", "housing", *(["openings"] if self.bulk else []))
        return Capabilities(
            parts, fields="coarse", batches=True, warm_start=True, forks=not self.fields, checks_itself=True
        )

    def with_fields(self) -> "Reduced":
        """The same model, with stress fields."""
        return replace(self, fields=True)

    def solve(self, assembly: Assembly) -> Solution:
        """See `Model`."""
        return self.solve_from(assembly, None)[0]

    def solve_from(self, assembly: Assembly, start: ReducedState | None) -> tuple[Solution, ReducedState]:
        """The solution from an earlier state, and the new state."""
        state = self.solve_contact(assembly, start)
        solution = _solution(self.name, state, self.fields)
        return _with_fields(solution, state) if self.fields else solution, state

    def batch(self, assembly: Assembly, usual: Floats) -> "Batch | None":
        """The solver for sets of pin errors near `usual`. There is none for pins that are loose in a housing."""
        from cyclofem.models.batch_solvers import advanced
        from cyclofem.models.reduced_batch import ReducedBatch

        if assembly.case.housing:
            return None
        state = self.solve_contact(advanced(assembly, usual))
        return ReducedBatch(assembly, usual, state.solved, state.law)

    def solve_contact(self, assembly: Assembly, start: ReducedState | None = None) -> ReducedState:
        """Run the contact iteration, from `start` if that is near enough and leads to a solution."""
        compliances = plane_compliances(assembly)
        discs = condensed_discs(assembly.case, self.quality)
        near = start if start and start.is_near(assembly) else None
        patterns = [disc.patterns for disc in discs]
        slide = near.slide if near else 0.0
        law = PatchContact(assembly.contacts, assembly.geometry, compliances, patterns, self.bulk, slide)
        flexibilities = [disc.flexibility.matrix for disc in discs]
        compliance = self.bulk * compliances.satellite / compliances.width
        friction = contact_friction(assembly)
        blocks = near.blocks if near and near.discs is discs else [GatheredBlock(each) for each in flexibilities]
        structure = structure_of(assembly, flexibilities, compliance, friction, blocks=blocks)
        first = near.predicted(assembly.angle) if near else rigid_start(assembly)
        before = (near.assembly.angle, near.solved) if near and near.assembly.cage == assembly.cage else None
        pins = None
        if assembly.case.housing:
            from cyclofem.models.loose_pins import LoosePins

            pins = LoosePins(law, assembly, self.quality, friction, near.pins if near else None)
        try:
            # Loose pins have an iteration of their own, which runs only when the law is linearised.
            solved = solve_contact(pins or law, structure, first, end_on_step=near is not None and pins is None)
            return ReducedState(assembly, solved, law, discs, blocks, pins, before)
        except ConvergenceError as error:
            if near:
                return self.solve_contact(assembly)
            if assembly.contacts.hollows is None:
                raise
            cause = (
                "The profile also has hollows that are tighter than a pin, and a pin may find no definite place in one"
            )
            raise ConvergenceError(f"{error}. {cause}") from None


def _solution(name: str, state: ReducedState, fields: bool) -> Solution:
    assembly = state.assembly
    solved = state.solved
    law = state.law
    pins = state.pins
    count = len(assembly.contacts)
    pressure, half_width = hertz_stress(solved.force, law.geometry, contact_compliance(assembly))
    deflection = body_deflection(assembly, solved)
    raw = RawSolution(
        force=solved.force,
        geometry=law.geometry,
        pressure=pressure,
        half_width=half_width,
        ring_rotation=solved.dofs[assembly.dof_map.output],
        geometry_dofs=solved.dofs,
        compliance=solved.compliance,
        energy=solved.energy + law.energy + (pins.energy if pins else 0),
        penetration=-solved.gap[:count].min(),
        friction=contact_friction(assembly),
        body_deflection=deflection + pins.shift if pins else deflection,
        shares=_shares(state),
        housing=pins.solution(fields) if pins else None,
    )
    smallest = min(float(disc.patterns.size.min()) for disc in state.discs)
    mesh = mesh_size([disc.elasticity.mesh for disc in state.discs], smallest)
    warnings = wide_contact_warnings(name, assembly, law.geometry, half_width)
    warnings += distortion_warnings(name, assembly, law.geometry, solved.displacement[:count] + deflection)
    warnings += pins.warnings(name) if pins else []
    return to_solution(name, assembly, raw, warnings, mesh)


def _shares(state: ReducedState) -> dict[str, float]:
    solved = state.solved
    count = len(state.assembly.contacts)
    rate = solved.force_rate[:count]
    inside: dict[str, Floats] = {"satellites": rate**2 * state.law.satellite_tangent(solved.force[:count])}
    if state.pins:
        inside["housing"] = state.pins.compliance(rate)
    return compliance_shares(state.assembly, solved.link_compliance, solved.body_compliance, inside)


def _with_fields(solution: Solution, state: ReducedState) -> Solution:
    satellites = []
    for j, (satellite, disc) in enumerate(zip(solution.satellites, state.discs, strict=True)):
        loads = state.solved.pattern_loads[j]
        displacement, loaded = disc.flexibility.displacement(loads), disc.flexibility.loaded(loads)
        field = stress_field(state.assembly, j, state.solved.dofs, disc.elasticity, displacement, loaded)
        satellites.append(replace(satellite, field=field))
    blurred = (
        "reduced: the stress field spreads each contact over three elements, so it is valid only away from the "
        "contacts. For the stress under a contact, use the resolved model"
    )
    return replace(solution, satellites=tuple(satellites), warnings=(*solution.warnings, blurred))


@lru_cache(maxsize=1)
def condensed_discs(case: Case, quality: str) -> list[CondensedDisc]:
    """Each satellite's mesh and flexibility."""
    poisson = plane_poisson_ratio(case.satellite.material, case.analysis.plane)
    return [condensed_disc(*each, poisson) for each in spaced_discs(case, _COARSENESS[quality])]
