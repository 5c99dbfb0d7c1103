"""Contact between floating elastic bodies and cylinders that slide on them.

A cylinder slides by about one contact half-width as the ring takes up its load, and further with clearance.
So gaps and directions are measured afresh from the moved cylinders until they settle.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.linalg import block_diag

from cyclofem.analytic.bearing_clearance import ClearanceLaw, ClearanceTangent
from cyclofem.analytic.friction import SlidingFriction
from cyclofem.arrays import Bools, Floats, Ints, Vectors, dot, from_xy, to_xy
from cyclofem.errors import ConvergenceError
from cyclofem.fem.acceleration import Acceleration
from cyclofem.fem.contact.complementarity import LinearContact
from cyclofem.geometry.assembly import Springs
from cyclofem.geometry.kinematics import Connections

MAX_ITERATIONS = 200
_PLAIN_ITERATIONS = 25  # nearly all solutions take fewer


@dataclass(frozen=True, eq=False)
class Links:
    """One-sided links, linearised at the present state.

    Each pushes its body along `direction`, through `patterns` in the shares `weights`. `gap` in mm is what is
    left now, and `local` in mm/N the tangent compliance of all that the body's flexibility does not hold.
    `wrap` in 1/mm is how fast the direction turns against a slide, where the surface wraps the cylinder.
    """

    direction: Vectors
    gap: Floats
    local: Floats
    patterns: Ints
    weights: Floats
    wrap: Floats


class ContactLaw(Protocol):
    """How cylinders meet bodies."""

    @property
    def connections(self) -> Connections:
        """One row a link."""

    def linearise(self, centres: Vectors, force: Floats, displacement: Vectors) -> Links:
        """The links, given the cylinders' centres and the body's displacement at each link."""


@dataclass(frozen=True, eq=False)
class Body:
    """A flexibility for unit modulus and width, and 1/(E′·b) in mm/N. The last station takes the inertia."""

    flexibility: Floats
    compliance: float


@dataclass(frozen=True, eq=False)
class Bearings:
    """Two-way springs of one stiffness in N/mm, each link at one station of its body, and their play if any."""

    springs: Springs
    patterns: Ints
    stiffness: float
    play: ClearanceLaw | None = None


@dataclass(frozen=True, eq=False)
class ContactSolution:
    """The solution. Arrays hold the law's links, then the springs'.

    `pattern_loads` are each body's, as x, y, x, y, … in N. `energy` in N·mm is what the bodies and springs
    store, and `compliance` the tangent of the ring's rotation to the torque in rad/(N·mm).
    """

    force: Floats
    direction: Vectors
    gap: Floats
    displacement: Vectors
    pose: Floats
    pattern_loads: list[Floats]
    energy: float
    compliance: float
    problem: LinearContact  # linearised at the solution


@dataclass(frozen=True, eq=False)
class Start:
    """A state near the solution, for the law's links and then the springs'."""

    pose: Floats
    force: Floats
    displacement: Vectors


def solve_contact(
    law: ContactLaw,
    bearings: Bearings,
    bodies: Sequence[Body],
    load: Floats,
    start: Start,
    friction: SlidingFriction | None = None,
) -> ContactSolution:
    """Solve for the normal forces and the pose under the loads Q, or raise ConvergenceError.

    `friction` has a row for each of the law's links and the springs'.
    """
    connections = law.connections.join(bearings.springs.connections)
    count = len(law.connections.centre)
    two_way = np.arange(len(connections.centre)) >= count
    coupling = _Coupling(bodies, connections.satellite, load)
    rounding = 4e-15 * np.abs(connections.centre).max()
    pose, force, displacement = start.pose, start.force, start.displacement
    acceleration, play = Acceleration(), ClearanceTangent(bearings.play) if bearings.play else None
    for iteration in range(MAX_ITERATIONS):
        centres = connections.centres(pose)
        links = law.linearise(centres[:count], force[:count], displacement[:count])
        links = _with_springs(links, bearings, play, pose, force[count:], displacement[count:])
        flexibility = response = coupling.aim(links, links.direction) + links.local
        sliding, friction_terms = connections.closing(pose, 1j * links.direction), None
        if friction is not None:
            flexibility = (flexibility + flexibility.T) / 2
            response = coupling.aim(links, links.direction * (1 + 1j * friction.coefficient)) + links.local
            friction_terms = response - flexibility, friction.loading(sliding)
        moved = coupling.displacement(force)
        gap = links.gap + dot(links.direction, moved - displacement)
        closing = connections.closing(pose, links.direction)
        geometric_stiffness = (sliding.T * (force * links.wrap)) @ sliding
        stabilisation = _stabilisation(connections, closing, force)
        geometric_stiffness[np.diag_indices_from(geometric_stiffness)] += stabilisation
        problem = LinearContact(
            flexibility, gap - response @ force, closing, load, geometric_stiffness, two_way, friction_terms
        )
        if iteration > 0 and _solved(problem, force, gap, rounding, stabilisation):
            energy = coupling.energy(force) + np.sum(force[count:] ** 2) / (2 * bearings.stiffness)
            loads, compliance = coupling.pattern_loads(force), problem.compliance(force > 0)
            return ContactSolution(force, links.direction, gap, moved, pose, loads, float(energy), compliance, problem)
        before = Start(pose, force, displacement)
        force, step = problem.solve(force > 0)
        pose, displacement = pose + step, coupling.displacement(force)
        if iteration >= _PLAIN_ITERATIONS:
            state = _accelerated(acceleration, before, Start(pose, force, displacement), problem)
            pose, force, displacement = state.pose, state.force, state.displacement
    cause = _cause(links, problem, before.force)
    if bearings.play:
        cause += ". A satellite with little load may also find no definite place within bearing.clearance"
    raise ConvergenceError(f"the contact iteration did not settle in {MAX_ITERATIONS} steps; {cause}")


def _accelerated(acceleration: Acceleration, before: Start, after: Start, problem: LinearContact) -> Start:
    """The state to go on from, where plain steps converge slowly.

    A pin in a valley that fits it closely turns its force far with the least slide. The linearised problem has that
    slide from the bodies' rigid motion, but from their deflection only one step late.
    """
    if np.any(((before.force > 0) != (after.force > 0)) & ~problem.two_way):
        acceleration.forget()
    state, image = (np.concatenate([each.pose, each.force, each.displacement.view(float)]) for each in (before, after))
    in_mm = np.abs(problem.closing).max(axis=0), np.diag(problem.flexibility), np.ones(2 * len(after.force))
    mixed = acceleration.mixed(state, image, np.concatenate(in_mm))
    pose, force, displacement = np.split(mixed, np.cumsum([len(after.pose), len(after.force)]))
    force = np.where(problem.two_way, force, np.maximum(force, 0) * (after.force > 0))
    return Start(pose, force, displacement.view(complex))


def _cause(links: Links, problem: LinearContact, force: Floats) -> str:
    """The likelier of the two reasons for which the iteration fails."""
    if np.max(force * links.wrap * np.diag(problem.flexibility)) > 0.3:
        return (
            "a pin wedges in a valley that is as tight as the pin, and finds no definite place there. "
            "More clearance in the valleys, as from satellite.equidistant_modification, frees it"
        )
    return "load.torque may be so large that pins ride over the teeth"


def _stabilisation(connections: Connections, closing: Floats, force: Floats) -> Floats:
    """A stiffness in N·mm/rad against each step of the pose, for satellites that nothing keeps from turning.

    An idle satellite may lie on its central bearing alone, under its centrifugal force. Every turn is then a
    solution, and the mesh's least asymmetry would swing it from stop to stop.
    """
    size, stiffness = np.abs(connections.centre).max(), np.zeros(closing.shape[1])
    for turn in range(2, len(stiffness), 3):
        loaded = (force != 0) & (connections.satellite == turn // 3)
        if loaded.any() and np.abs(closing[loaded, turn]).max() < 0.02 * size:
            stiffness[turn] = size * np.abs(force[loaded]).sum()
    return stiffness


def _solved(problem: LinearContact, force: Floats, gap: Floats, rounding: float, stabilisation: Floats) -> bool:
    closed: Bools = (force > 0) | problem.two_way
    approach = np.max(np.diag(problem.flexibility) * np.abs(force))
    if np.max(np.where(closed, np.abs(gap), -gap)) > 1e-7 * approach + rounding:
        return False
    unbalanced = np.abs(problem.loading.T @ force - problem.load)
    allowed = 1e-8 * np.abs(problem.closing).max(axis=0) * np.abs(force).sum() + 1e-5 * stabilisation
    return bool(np.all(unbalanced <= allowed))


def _with_springs(
    links: Links, bearings: Bearings, play: ClearanceTangent | None, pose: Floats, force: Floats, displacement: Vectors
) -> Links:
    springs, count = bearings.springs, len(force)
    if count == 0:
        return links
    local = np.pad(links.local, (0, count))
    local[-count:, -count:] = np.eye(count) / bearings.stiffness
    gap = springs.gap(pose) + dot(springs.direction, displacement) + force / bearings.stiffness
    if play is not None:
        now = from_xy(force.reshape(-1, 2))
        axis, along, across = play.at(now)
        normal = to_xy(axis)[:, :, None] * to_xy(axis)[:, None, :]
        blocks = along[:, None, None] * normal + across[:, None, None] * (np.eye(2) - normal)
        local[-count:, -count:] += block_diag(*blocks)
        gap += to_xy(play.law.taken_up(now)).ravel()
    spread = links.patterns.shape[1]
    return Links(
        np.concatenate([links.direction, springs.direction]),
        np.concatenate([links.gap, gap]),
        local,
        np.vstack([links.patterns, np.repeat(bearings.patterns[:, None], spread, axis=1)]),
        np.vstack([links.weights, np.full((count, spread), 1 / spread)]),
        np.concatenate([links.wrap, np.zeros(count)]),
    )


class _Coupling:
    """The bodies' flexibility between the links, as their stations and directions change."""

    def __init__(self, bodies: Sequence[Body], satellite: Ints, load: Floats) -> None:
        self._bodies = bodies
        self._rows = [np.flatnonzero(satellite == j) for j in range(len(bodies))]
        self._inertia = load[:-1].reshape(-1, 3)[:, :2]
        self._size = len(satellite)
        # By body: the columns in use and their block of the flexibility, which is costly to gather.
        self._gathered: dict[int, tuple[Ints, Floats]] = {}
        self._response: dict[int, Vectors] = {}
        self._drift: dict[int, Vectors] = {}
        self._spread: dict[int, Floats] = {}

    def aim(self, links: Links, thrust: Vectors) -> Floats:
        """Take the links' stations and the thrust of each N; give the flexibility along their directions in mm/N."""
        result = np.zeros((self._size, self._size))
        for j, (body, rows) in enumerate(zip(self._bodies, self._rows, strict=True)):
            count, weights, direction = len(rows), links.weights[rows], links.direction[rows]
            if count == 0:
                continue
            patterns = links.patterns[rows].ravel()
            columns = (2 * patterns[:, None] + np.arange(2)).ravel()
            if j not in self._gathered or not np.array_equal(columns, self._gathered[j][0]):
                # Taking x and y together, from the flat array, is several times quicker than a 2D index.
                pairs = body.flexibility.view(complex)
                self._gathered[j] = columns, pairs.take(columns[:, None] * pairs.shape[1] + patterns).view(float)
            spread = self._spread[j] = (weights[:, :, None] * to_xy(thrust[rows])[:, None, :]).reshape(count, 1, -1)
            # [loaded link, displaced link, its station]
            pushed = body.compliance * spread @ self._gathered[j][1].reshape(count, -1, len(columns))
            moved: Vectors = pushed.view(complex).reshape(count, count, -1)
            if weights.shape[1] > 1:
                moved = (moved.transpose(1, 0, 2) @ (weights[:, :, None] + 0j)).transpose(1, 0, 2)
            self._response[j] = moved[:, :, 0]
            result[rows[:, None], rows] = (self._response[j] * direction.conj()).real.T
            drift = body.compliance * self._inertia[j] @ body.flexibility[-2:, columns]
            self._drift[j] = (weights * drift.view(complex).reshape(count, -1)).sum(axis=1)
        return result

    def displacement(self, force: Floats) -> Vectors:
        """The bodies' displacement in mm at each link."""
        result = np.zeros(self._size, complex)
        for j, response in self._response.items():
            result[self._rows[j]] = force[self._rows[j]] @ response + self._drift[j]
        return result

    def pattern_loads(self, force: Floats) -> list[Floats]:
        """Each body's loads, as x, y, x, y, … in N."""
        loads: list[Floats] = [np.zeros(len(body.flexibility)) for body in self._bodies]
        for j, spread in self._spread.items():
            np.add.at(loads[j], self._gathered[j][0], (force[self._rows[j], None] * spread[:, 0]).ravel())
            loads[j][-2:] += self._inertia[j]
        return loads

    def energy(self, force: Floats) -> float:
        """The bodies' strain energy in N·mm."""
        total = sum(
            body.compliance * g @ body.flexibility[-2:, -2:] @ g
            for body, g in zip(self._bodies, self._inertia, strict=True)
        )
        for j, spread in self._spread.items():
            resultants = force[self._rows[j], None] * spread.reshape(len(spread), -1, 2).sum(axis=1)
            total += np.sum(resultants * to_xy(force[self._rows[j]] @ self._response[j] + 2 * self._drift[j]))
        return float(total) / 2
