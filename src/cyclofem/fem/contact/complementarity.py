"""The linear contact problem of floating bodies, small, dense and convex.

    gap = C·f + g − B·χ,    Bᵀ·f + G·χ = Q,    f ≥ 0,  gap ≥ 0,  f·gap = 0,

where bilateral links have gap = 0 and a force of either sign. There is no penalty in the answer. Sliding friction
adds to C in the first equation and to B in the second; the problem is then no longer symmetric.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cyclofem.arrays import Bools, Floats, Ints
from cyclofem.errors import ConvergenceError

_TOLERANCE = 1e-10


@dataclass(frozen=True, eq=False)
class LinearContact:
    """The terms of the problem: C in mm/N, g in mm, B, Q, and the geometric stiffness G."""

    flexibility: Floats
    gap: Floats
    jacobian: Floats
    load: Floats
    geometric_stiffness: Floats
    bilateral: Bools
    friction: tuple[Floats, Floats] | None = None  # what friction adds to C and to B

    @cached_property
    def response(self) -> Floats:
        """The gaps that unit forces open, with their friction."""
        return self.flexibility if self.friction is None else self.flexibility + self.friction[0]

    @cached_property
    def loading(self) -> Floats:
        """The loads that unit forces carry, with their friction."""
        return self.jacobian if self.friction is None else self.jacobian + self.friction[1]

    @cached_property
    def lever(self) -> Floats:
        """For each dof, the largest entry of B."""
        return np.abs(self.jacobian).max(axis=0)

    def solve(self, guess: Bools) -> tuple[Floats, Floats]:
        """The forces and χ, from a guess of which links are closed."""
        scaled, force_unit, dof_unit = self._scaled
        force, dofs = scaled._exchange(guess | self.bilateral) or (
            scaled._relax() if self.friction else scaled._descend()
        )
        return force * force_unit, dofs * dof_unit

    def tangent(self, closed: Bools, output: int) -> tuple[float, Floats]:
        """How the dof at the place `output` and the forces grow with that dof's load, while these links stay closed."""
        scaled, force_unit, dof_unit = self._scaled
        rows = (closed | self.bilateral).nonzero()[0]
        system = scaled._saddle(rows)
        free = np.arange(len(rows), len(system))
        system[free, free] += 1e-12  # an unloaded satellite may float
        unit = np.zeros(len(system))
        unit[free[output]] = 1
        response = np.linalg.solve(system, unit) * scaled.load[output] / self.load[output]
        force_rate = np.zeros(len(closed))
        force_rate[rows] = response[: len(rows)] * force_unit
        return float(response[free[output]] * dof_unit[output]), force_rate

    @cached_property
    def _scaled(self) -> tuple["LinearContact", float, Floats]:
        """The same problem with entries near 1, and its units of force and of χ."""
        lever = self.lever + (self.lever == 0)
        soft = float(self.flexibility.trace()) / len(self.flexibility)
        force = float(np.abs(self.load / lever).max())
        scaled = LinearContact(
            self.flexibility / soft,
            self.gap / (soft * force),
            self.jacobian / lever,
            self.load / (lever * force),
            self.geometric_stiffness * soft / (lever[:, None] * lever),
            self.bilateral,
            self.friction and (self.friction[0] / soft, self.friction[1] / lever),
        )
        return scaled, force, soft * force / lever

    def _saddle(self, rows: Ints) -> Floats:
        count = len(rows)
        system = np.empty((count + len(self.load),) * 2)
        system[:count, :count] = self.response.take(rows, axis=0).take(rows, axis=1)
        system[count:, :count] = self.loading.take(rows, axis=0).T
        system[:count, count:] = -self.jacobian.take(rows, axis=0)
        system[count:, count:] = self.geometric_stiffness
        return system

    def _exchange(self, closed: Bools) -> tuple[Floats, Floats] | None:
        """Open every link in tension and close every one that overlaps. Quick, but it may cycle."""
        seen: set[bytes] = set()
        while (state := closed.tobytes()) not in seen and len(seen) < 40:
            seen.add(state)
            rows = closed.nonzero()[0]
            try:
                unknowns = np.linalg.solve(self._saddle(rows), np.concatenate([-self.gap[rows], self.load]))
            except np.linalg.LinAlgError:
                return None
            force = np.zeros(len(closed))
            dofs = unknowns[len(rows) :]
            force[rows] = unknowns[: len(rows)]
            if not np.abs(dofs).max() < 1e6 * (1 + np.abs(self.gap).max()):
                return None  # too few links are closed to hold the bodies
            gap = self.response @ force + self.gap - self.jacobian @ dofs
            wrong = ~self.bilateral & np.where(closed, force < 0, gap < -_TOLERANCE)
            if not np.count_nonzero(wrong):
                return force, dofs
            closed = closed ^ wrong
        return None

    def _relax(self) -> tuple[Floats, Floats]:
        """Take the friction of the last forces as a given load, until the closed links are found."""
        assert self.friction is not None
        force: Floats = np.zeros(len(self.gap))
        for _ in range(60):
            gap = self.gap + self.friction[0] @ force
            load = self.load - self.friction[1].T @ force
            given = replace(self, gap=gap, load=load, friction=None)
            last = force
            force, dofs = given._exchange((force > 0) | self.bilateral) or given._descend()
            if found := self._exchange((force > 0) | self.bilateral):
                return found
            # With an idle satellite `_descend` is no more exact than this. The caller checks the balance itself.
            if np.abs(force - last).max() < 1e-6 * np.abs(force).max():
                return force, dofs
        raise ConvergenceError(
            "the solver found no equilibrium of the contacts with this friction, so the drive may jam. Check "
            "friction.coefficient"
        )

    def _descend(self) -> tuple[Floats, Floats]:
        """Proximal steps on χ, each a non-negative least-squares problem. Slower, but it ends."""
        from scipy.linalg import solve_triangular
        from scipy.optimize import nnls

        give = np.linalg.inv(self.geometric_stiffness + 1e-6 * np.eye(len(self.load)))
        try:
            lower = np.linalg.cholesky(self.flexibility + self.jacobian @ give @ self.jacobian.T)
        except np.linalg.LinAlgError:
            raise ConvergenceError(
                "the contact flexibility is not positive, because the contacts are too wide. Lower load.torque, or use "
                "a stiffer material"
            ) from None
        columns = np.hstack([lower.T, -lower.T[:, self.bilateral]])
        dofs = np.zeros(len(self.load))
        for iteration in range(200):
            unbalanced = self.load - self.geometric_stiffness @ dofs
            gap = self.gap - self.jacobian @ (dofs + give @ unbalanced)
            parts = nnls(columns, -solve_triangular(lower, gap, lower=True), maxiter=50 * len(gap))[0]
            force = parts[: len(gap)]
            force[self.bilateral] -= parts[len(gap) :]
            step = give @ (unbalanced - self.jacobian.T @ force)
            dofs = dofs + step
            # An idle satellite may drift on through its clearance under next to no force. The caller linearises
            # again and checks the balance itself, so that drift need not be followed to its end.
            if 1e-6 * np.abs(step).max() < (_TOLERANCE if iteration < 10 else 1e-6) * max(1, np.abs(force).max()):
                return self._exchange((force > 0) | self.bilateral) or (force, dofs)
        raise ConvergenceError(
            "the contacts cannot carry the load, because a body is free to move in the direction of the load. Check "
            "the clearances"
        )
