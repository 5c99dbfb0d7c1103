"""The flexibility between the links that comes from the elastic bodies: C = Σ over the bodies of S·F·Sᵀ.

F is a body's flexibility between its load patterns. A row of S spreads a link's force over those patterns, with a plus
sign on the link's body a and a minus sign on its body b.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from cyclofem.arrays import Floats, Ints, Vectors, to_xy
from cyclofem.fem.contact.gathered_block import GatheredBlock
from cyclofem.fem.contact.law import Links
from cyclofem.geometry.kinematics import Connections


class Term(Protocol):
    """One body's term of the sum. `rows` are the links that load it, and `aim` must be called first."""

    rows: Ints

    def aim(self, links: Links, thrust: Vectors) -> Floats:
        """S·F·Sᵀ between the body's links, where each N of a link pushes body a with the force `thrust`."""

    def displacement(self, force: Floats) -> Vectors:
        """The deflection in mm at the body's links."""

    def pattern_loads(self, force: Floats) -> Floats:
        """The loads on the body's patterns in N."""

    def compliance(self, force: Floats, direction: Vectors) -> float:
        """fᵀ·C·f of this body alone."""

    def work(self, force: Floats, thrust: Vectors) -> float:
        """Twice the strain energy, less the part that the inertia alone stores."""


@dataclass(frozen=True, eq=False)
class ElasticBody:
    """F = `compliance`·`flexibility` in mm/N, in the order x, y, x, y, … of the body's load patterns.

    A satellite's matrix is for unit modulus and width, and its `compliance` is 1/(E′·b). `inertia` is a force in N
    on the last pattern. `block` is what the solution at a near angle has gathered from the same matrix.
    """

    flexibility: Floats
    compliance: float = 1.0
    inertia: complex = 0j
    block: GatheredBlock | None = None

    def term(self, rows: Ints, as_b: Ints, sites: Ints) -> Term:
        """`as_b` are the places among the links `rows` where the body is b, and `sites` are its load patterns there."""
        return _BodyCoupling(self, rows, as_b, sites)


class _BodyCoupling:
    """The `Term` of a body whose patterns have an x and a y."""

    def __init__(self, body: ElasticBody, rows: Ints, as_b: Ints, sites: Ints) -> None:
        self.body = body
        self.rows = rows
        self._as_b = as_b
        self._sites = sites
        self._inertia = np.array([body.inertia.real, body.inertia.imag])
        self._block = body.block or GatheredBlock(body.flexibility)
        self._drift: Vectors | complex = 0j

    def aim(self, links: Links, thrust: Vectors) -> Floats:
        body = self.body
        count = len(self.rows)
        patterns, weights = links.patterns.take(self.rows, axis=0), links.weights.take(self.rows, axis=0)
        if len(self._as_b):
            patterns[self._as_b] = self._sites[:, None]
            weights[self._as_b] = -1 / weights.shape[1]
            if np.all(patterns == patterns[:, :1]):  # each link loads one point, as on a shaft
                patterns = patterns[:, :1]
                weights = weights.sum(axis=1, keepdims=True)
        self._block.update(patterns.ravel())
        self._columns = self._block.columns
        self._spread = (weights[:, :, None] * to_xy(thrust[self.rows])[:, None, :]).reshape(count, 1, -1)
        pushed = (body.compliance * self._spread) @ self._block.matrix.reshape(count, -1, len(self._columns))
        moved: Vectors = pushed.view(complex).reshape(count, count, -1)  # [loaded link, displaced link, its pattern]
        if weights.shape[1] > 1 or len(self._as_b):
            moved = (moved.transpose(1, 0, 2) @ (weights[:, :, None] + 0j)).transpose(1, 0, 2)
        self._response = moved[:, :, 0]
        if body.inertia:
            drift = body.compliance * self._inertia @ body.flexibility[-2:, self._columns]
            self._drift = (weights * drift.view(complex).reshape(count, -1)).sum(axis=1)
        return (self._response * links.direction[self.rows].conj()).real.T

    def displacement(self, force: Floats) -> Vectors:
        return force[self.rows] @ self._response + self._drift

    def pattern_loads(self, force: Floats) -> Floats:
        parts = force[self.rows, None] * self._spread[:, 0]
        loads = np.bincount(self._columns, parts.ravel(), len(self.body.flexibility)).astype(float, copy=False)
        loads[-2:] += self._inertia
        return loads

    def compliance(self, force: Floats, direction: Vectors) -> float:
        own = force[self.rows]
        return float(np.vdot(own * direction[self.rows], own @ self._response).real)

    def work(self, force: Floats, thrust: Vectors) -> float:
        own = force[self.rows]
        return float(np.vdot(own * thrust[self.rows], own @ self._response + 2 * self._drift).real)


class Coupling:
    """The sum over the elastic bodies, which are given by their indices. `aim` must be called first."""

    def __init__(self, bodies: Mapping[int, ElasticBody], connections: Connections) -> None:
        self._bodies = bodies
        self._size = len(connections)
        self._terms: dict[int, Term] = {}
        for index, body in bodies.items():
            is_b = connections.body_b == index
            rows = ((connections.body_a == index) | is_b).nonzero()[0]
            if len(rows):
                self._terms[index] = body.term(rows, is_b[rows].nonzero()[0], connections.site_b[is_b])

    def aim(self, links: Links, thrust: Vectors) -> Floats:
        """C in mm/N along the links' directions, where each N of a link pushes body a with the force `thrust`."""
        self._thrust = thrust
        result = np.zeros((self._size, self._size))
        for term in self._terms.values():
            first = term.rows[0]
            last = term.rows[-1]
            # A satellite's links stand together unless it has springs, and a slice is far quicker than an index.
            is_block = last - first + 1 == len(term.rows)
            block = np.s_[first : last + 1, first : last + 1] if is_block else np.ix_(term.rows, term.rows)
            result[block] += term.aim(links, thrust)
        return result

    def displacement(self, force: Floats) -> Vectors:
        """At each link, the deflection of body a less that of body b, in mm."""
        result = np.zeros(self._size, complex)
        for term in self._terms.values():
            result[term.rows] += term.displacement(force)
        return result

    def pattern_loads(self, force: Floats) -> dict[int, Floats]:
        """The loads on each body's patterns in N, in the order x, y, x, y, …."""
        return {
            index: self._terms[index].pattern_loads(force) if index in self._terms else np.zeros(len(body.flexibility))
            for index, body in self._bodies.items()
        }

    def compliances(self, force: Floats, direction: Vectors) -> dict[int, float]:
        """fᵀ·C·f for each body that the links load."""
        return {index: term.compliance(force, direction) for index, term in self._terms.items()}

    def energy(self, force: Floats) -> float:
        """The bodies' strain energy in N·mm."""
        work = sum(term.work(force, self._thrust) for term in self._terms.values())
        for body in (each for each in self._bodies.values() if each.inertia):
            inertia = np.array([body.inertia.real, body.inertia.imag])
            work += body.compliance * inertia @ body.flexibility[-2:, -2:] @ inertia
        return float(work) / 2
