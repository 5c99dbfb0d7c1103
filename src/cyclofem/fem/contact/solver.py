"""The contact iteration, for floating elastic bodies and cylinders that slide on them.

A cylinder slides by about one contact half-width as the ring takes up its load, and further with clearance. So each
step measures the gaps and directions afresh from the moved cylinders, and solves the linear contact problem there.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from cyclofem.analytic.friction import SlidingFriction
from cyclofem.arrays import Bools, Floats, Vectors, dot
from cyclofem.errors import ConvergenceError
from cyclofem.fem.acceleration import Acceleration
from cyclofem.fem.contact.complementarity import LinearContact
from cyclofem.fem.contact.coupling import Coupling, ElasticBody
from cyclofem.fem.contact.law import ContactLaw, Links, SpringLaw
from cyclofem.geometry.kinematics import Kinematics

MAX_ITERATIONS = 200
_PLAIN_ITERATIONS = 25  # nearly all solutions take fewer


@dataclass(frozen=True, eq=False)
class Structure:
    """All that the iteration takes besides the contact law. The links are the law's, followed by the springs'.

    Attributes:
        kinematics: The kinematics of the links.
        bodies: The elastic bodies by their indices. All other bodies are rigid.
        springs: The law of the springs. It serves one solution.
        load: Q, in N and N·mm.
        friction: The sliding friction of each link, if there is any.
    """

    kinematics: Kinematics
    bodies: Mapping[int, ElasticBody]
    springs: SpringLaw
    load: Floats
    friction: SlidingFriction | None = None


@dataclass(frozen=True, eq=False)
class State:
    """The unknowns of the iteration: χ, each link's force in N, and the deflection of a against b there in mm."""

    dofs: Floats
    force: Floats
    displacement: Vectors


@dataclass(frozen=True, eq=False)
class ContactSolution(State):
    """The state in which all gaps and loads are in balance.

    Attributes:
        direction: The direction of each link's force on body a.
        gap: What is left of each gap, in mm.
        local: The tangent compliance in mm/N that the laws add to that of the bodies.
        pattern_loads: The loads on each elastic body's patterns in N, in the order x, y, x, y, ….
        energy: What the bodies and the springs store, in N·mm.
        compliance: The tangent of the output's rotation to the torque, in rad/(N·mm).
        force_rate: The tangent of each force to the torque, in 1/mm.
        body_compliance: The part of `compliance` that comes from each elastic body.
        problem: The problem as it is linearised at the solution.
    """

    direction: Vectors
    gap: Floats
    local: Floats
    pattern_loads: dict[int, Floats]
    energy: float
    compliance: float
    force_rate: Floats
    body_compliance: dict[int, float]
    problem: LinearContact

    @property
    def link_compliance(self) -> Floats:
        """The part of `compliance` that comes from the law of each link."""
        return self.force_rate * (self.local @ self.force_rate)


def solve_contact(law: ContactLaw, structure: Structure, start: State, end_on_step: bool = False) -> ContactSolution:
    """Find the normal forces and χ from a state near the solution, or raise ConvergenceError.

    With `end_on_step`, the iteration may end on a tiny step without linearising again (see `_is_last_step`). The
    law, and `problem` in the result, are then those from before that step.
    """
    kinematics = structure.kinematics
    springs = structure.springs
    friction = structure.friction
    connections = kinematics.connections
    output = kinematics.dof_map.output
    count = len(connections) - len(springs.springs)
    bilateral = np.concatenate([np.zeros(count, bool), springs.springs.bilateral])
    coupling = Coupling(structure.bodies, connections)
    cranks_turn = kinematics.dof_map.crank_rotations.any()
    stabiliser = _Stabiliser(kinematics)
    rounding = 4e-15 * stabiliser.reach
    acceleration = Acceleration()
    state = start
    error = np.inf
    for iteration in range(MAX_ITERATIONS):
        dofs = state.dofs
        force = state.force
        displacement = state.displacement
        centres = kinematics.centres(dofs)
        links = law.linearise(centres[:count], force[:count], displacement[:count])
        links = springs.appended(links, centres[count:], force[count:], displacement[count:])
        jacobian, sliding = kinematics.jacobians(dofs, links.direction, centres)

        flexibility = response = coupling.aim(links, links.direction) + links.local
        friction_terms = None
        if friction is not None:
            flexibility = (flexibility + flexibility.T) / 2
            response = coupling.aim(links, links.direction * (1 + 1j * friction.coefficient)) + links.local
            friction_terms = response - flexibility, friction.loading(sliding, output)
        moved = coupling.displacement(force)
        gap = links.gap + dot(links.direction, moved - displacement)

        stabilisation = stabiliser.stiffness(jacobian, force)
        stiffness = _geometric_stiffness(sliding, force, links.wrap) + np.diag(stabilisation)
        if cranks_turn:
            stiffness += np.diag(_crank_stiffness(kinematics, links.direction, force))
        unloaded_gap = gap - response @ force
        problem = LinearContact(
            flexibility, unloaded_gap, jacobian, structure.load, stiffness, bilateral, friction_terms
        )
        last_error = error
        error = _error(problem, force, gap, rounding, stabilisation)
        if iteration > 0 and error <= 1:
            return _solution(State(dofs, force, moved), gap, links, problem, coupling, structure)

        new_force, step = problem.solve(force > 0)
        following = State(dofs + step, new_force, coupling.displacement(new_force))
        if end_on_step and 0 < iteration < _PLAIN_ITERATIONS and _is_last_step(last_error, error, force, new_force):
            gap = unloaded_gap + response @ new_force - jacobian @ step
            return _solution(following, gap, links, problem, coupling, structure)
        state = following if iteration < _PLAIN_ITERATIONS else _accelerated(acceleration, state, following, problem)
    cause = _cause(links, problem, force)
    if springs.springs.clearance.any():
        cause += ". A satellite with little load may also have no definite position within bearing.clearance"
    raise ConvergenceError(f"the contact iteration did not converge in {MAX_ITERATIONS} steps. {cause}")


def _is_last_step(last_error: float, error: float, force: Floats, new_force: Floats) -> bool:
    """Whether a step leaves an error far under the tolerance. Errors are in units of the tolerance.

    While the same links stay closed, each step reduces the error by about the same factor q, which the step before
    has shown. The step is the last if it starts from an error under 30, and if q times that error is under 0.1.
    """
    return error < 30 and error**2 < 0.1 * last_error and not np.count_nonzero((force > 0) != (new_force > 0))


def _solution(
    state: State, gap: Floats, links: Links, problem: LinearContact, coupling: Coupling, structure: Structure
) -> ContactSolution:
    force = state.force
    springs = structure.springs
    compliance, rate = problem.tangent(force > 0, structure.kinematics.dof_map.output)
    return ContactSolution(
        dofs=state.dofs,
        force=force,
        displacement=state.displacement,
        direction=links.direction,
        gap=gap,
        local=links.local,
        pattern_loads=coupling.pattern_loads(force),
        energy=coupling.energy(force) + springs.energy(force[len(force) - len(springs.springs) :]),
        compliance=compliance,
        force_rate=rate,
        body_compliance=coupling.compliances(rate, links.direction),
        problem=problem,
    )


def _geometric_stiffness(sliding: Floats, force: Floats, wrap: Floats) -> Floats:
    """The stiffness that χ gets from forces that turn as their cylinders slide on a concave surface.

        G = Σ over the links of f·κ·sᵀs

    Here f is the force, s the link's row of the sliding Jacobian, and κ = 1/(ρ − d) the rate at which the normal
    turns (`Links.wrap`). G multiplies the step of χ, so it changes the rate of convergence and the tangent
    stiffness, but not the forces.
    """
    return (sliding.T * (force * wrap)) @ sliding


def _crank_stiffness(kinematics: Kinematics, direction: Vectors, force: Floats) -> Floats:
    """The geometric stiffness in N·mm/rad of each crank's rotation: F·e, where a force F pulls along the throw e.

    It is all that holds a crank that lies in the backlash of its gear. Where the force pushes, the crank falls to a
    flank, and the term is left out. A trace remains even then, which gives a wholly idle crank a place.
    """
    pull = -force * dot(direction, kinematics.b.arm) * kinematics.on_eccentric
    trace = 1e-4 * np.abs(force) @ (np.abs(kinematics.b.arm) * kinematics.on_eccentric)
    return np.maximum(pull @ kinematics.b.rotation, trace) * kinematics.dof_map.crank_rotations


class _Stabiliser:
    """A stiffness in N·mm/rad against each step of χ, for satellites that nothing keeps from turning.

    An idle satellite may lie on its central bearing alone, under its centrifugal force. Every rotation is then a
    solution, and the least asymmetry of the mesh would swing the satellite from stop to stop. With R for the largest
    distance of a link from its body's origin, the rotation of a satellite gets the stiffness

        k = R·Σ|f|,  if every loaded link of the body has a lever under 0.02·R,

    and none otherwise. The tilts of a solid satellite are as free where it is idle, and always get a hundredth of that,
    summed over the drive. It acts on the step alone, so it carries no load once the iteration has converged.
    """

    def __init__(self, kinematics: Kinematics) -> None:
        self._dof_map = kinematics.dof_map
        self.reach = float(np.abs(kinematics.connections.centre).max())  # R
        self._of_body = kinematics.a.rotation

    def stiffness(self, jacobian: Floats, force: Floats) -> Floats:
        """k for each dof."""
        dof_map = self._dof_map
        size = np.abs(force)
        held = size @ (self._of_body * (np.abs(jacobian) >= 0.02 * self.reach))
        idle = dof_map.satellite_rotations * (held == 0)
        if not (dof_map.has_tilts or np.count_nonzero(idle)):
            return idle
        loads = size @ self._of_body  # at the rotation of each link's body a
        return self.reach * (loads * idle + 0.01 * loads.sum() * dof_map.satellite_tilts)


def _error(problem: LinearContact, force: Floats, gap: Floats, rounding: float, stabilisation: Floats) -> float:
    """The largest error of a gap or of a balance of loads, in units of its tolerance."""
    closed: Bools = (force > 0) | problem.bilateral
    size = np.abs(force)
    approach = (problem.flexibility.diagonal() * size).max()
    of_gaps = np.where(closed, np.abs(gap), -gap).max() / (1e-7 * approach + rounding)
    unbalanced = np.abs(force @ problem.loading - problem.load)
    allowed = 1e-8 * size.sum() * problem.lever + 1e-5 * stabilisation + 1e-150  # a dof may have no link at all
    return float(np.maximum(of_gaps, (unbalanced / allowed).max()))


def _accelerated(acceleration: Acceleration, before: State, after: State, problem: LinearContact) -> State:
    """The state to go on from, where plain steps converge slowly.

    A pin in a valley that fits it closely turns its force far with the least slide. The linearised problem has that
    slide from the bodies' rigid motion, but from their deflection only one step late.
    """
    if np.any(((before.force > 0) != (after.force > 0)) & ~problem.bilateral):
        acceleration.forget()
    state, image = (np.concatenate([each.dofs, each.force, each.displacement.view(float)]) for each in (before, after))
    in_mm = problem.lever, np.diag(problem.flexibility), np.ones(2 * len(after.force))
    mixed = acceleration.mixed(state, image, np.concatenate(in_mm))
    dofs, force, displacement = np.split(mixed, np.cumsum([len(after.dofs), len(after.force)]))
    force = np.where(problem.bilateral, force, np.maximum(force, 0) * (after.force > 0))
    return State(dofs, force, displacement.view(complex))


def _cause(links: Links, problem: LinearContact, force: Floats) -> str:
    """The likeliest reason for which the iteration fails."""
    if np.max(force * links.wrap * np.diag(problem.flexibility)) > 0.3:
        return (
            "Probably a pin wedges in a valley that is as tight as the pin, and has no definite position there. Add "
            "clearance in the valleys, for example with satellite.equidistant_modification"
        )
    if np.max(force * np.diag(problem.flexibility)) < 1e-6 * np.abs(problem.jacobian).max():
        return (
            "Under so light a load, the parts have no definite position within their clearances. Try a larger "
            "load.torque"
        )
    return "The value of load.torque may be so large that the pins ride over the teeth. Try a smaller one"
