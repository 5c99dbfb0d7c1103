"""A bearing's spring with radial play, which acts once the play is taken up.

Under a force F, as x + iy, the bearing deflects by u = F/k + p·F/|F|, where p is the play in each direction. A bearing
that carries nothing may lie anywhere within its play. To make that place definite, |F| becomes √(|F|² + ε²), where ε is
a small share of the force on the eccentric.
"""

from dataclasses import dataclass

import numpy as np

from cyclofem.analytic.rigid_solver import TOLERANCE, LinkSolution, solve_links
from cyclofem.arrays import Bools, Floats, Vectors, dot
from cyclofem.case.schema import Case
from cyclofem.errors import ConvergenceError
from cyclofem.geometry.assembly import Springs

_IDLE = 1e-4  # ε over the force on the eccentric
_STOPS = np.exp(2j * np.pi * np.arange(72) / 72)  # a polygon that is within 0.1 % of the circle


@dataclass(frozen=True)
class ClearanceLaw:
    """`play` is p in mm, and `idle` is ε in N. Forces have one entry a bearing."""

    play: float
    idle: float

    @classmethod
    def of(cls, case: Case) -> "ClearanceLaw":
        """That of the case's bearings."""
        on_eccentric = 1e3 * abs(case.ring_torque) / (case.drive.eccentricity * case.pins.count)
        return cls(case.bearing.clearance / 2, _IDLE * on_eccentric)

    def taken_up(self, force: Vectors) -> Vectors:
        """How far each bearing has moved through its play, in mm."""
        return self.play * force / np.hypot(np.abs(force), self.idle)


class ClearanceTangent:
    """The law's linearisation from step to step, by the primal-dual method of Chan, Golub and Mulet (1999).

    Plain Newton steps overshoot, as the law is nearly flat on both sides of F = 0. So the share w of the play that is
    taken up is an unknown of its own, with |w| ≤ 1. With s = √(|F|² + ε²), the compliance is p/s across the force, and
    (p/s)·(1 − w·F/s) along it. Once w = F/s, that is the true tangent.
    """

    def __init__(self, law: ClearanceLaw) -> None:
        self.law = law
        self._last: tuple[Vectors, Vectors, Floats, Floats] | None = None

    def at(self, force: Vectors) -> tuple[Vectors, Floats, Floats]:
        """The direction of each force, and the compliance of the play along it and across it, in mm/N."""
        play, size = self.law.play, np.hypot(np.abs(force), self.law.idle)
        share = np.zeros_like(force)
        if self._last is not None:
            before, axis, along, across = self._last
            change = (force - before) / axis
            share += (self.law.taken_up(before) + axis * (along * change.real + 1j * across * change.imag)) / play
            share /= np.maximum(np.abs(share), 1)
        axis, across = np.exp(1j * np.angle(force)), play / size
        along = across * (1 - dot(share, force) / size)
        self._last = force.copy(), axis, along, across
        return axis, along, across


def solve_with_clearance(
    closing: Floats, stiffness: Floats, gap: Floats, two_way: Bools, load: Floats, law: ClearanceLaw
) -> LinkSolution:
    """As `solve_links`, where the bilateral links come in pairs along x and y, and each pair has the law's play."""
    x, y = np.flatnonzero(two_way).reshape(-1, 2).T
    rows, gaps = closing[x] + 1j * closing[y], gap[x] + 1j * gap[y]
    solved = solve_links(closing, stiffness, gap, two_way, load)
    force = solved.force[x] + 1j * solved.force[y]
    tangent, spring, softest = ClearanceTangent(law), 1 / stiffness[x], stiffness.min()
    closing, stiffness, gap = closing.copy(), stiffness.copy(), gap.copy()
    for _ in range(500):
        # Each pair is turned to lie along its force and across it, where the linearised law is diagonal.
        axis, along, across = tangent.at(force)
        turned_rows, turned_gaps = rows / axis[:, None], (gaps + law.taken_up(force) - along * force) / axis
        closing[x], gap[x], stiffness[x] = turned_rows.real, turned_gaps.real, 1 / (spring + along)
        closing[y], gap[y], stiffness[y] = turned_rows.imag, turned_gaps.imag, 1 / (spring + across)
        solved = solve_links(closing, stiffness, gap, two_way, load, softest)
        last, force = force, (solved.force[x] + 1j * solved.force[y]) * axis
        if np.all(np.abs(force - last) <= 1e-6 * np.hypot(np.abs(force), law.idle)):
            solved.force[x], solved.force[y] = force.real, force.imag
            return solved
    raise ConvergenceError("the rigid-satellite solver did not converge: the bearings find no place in their clearance")


def stop_tolerance(springs: Springs) -> float:
    """The residual for `solve_links` on the links of `with_stops`.

    A satellite that rattles between stops creeps on under a tiny residual, which is finer than the polygon itself.
    """
    return 1e-4 if springs.play else TOLERANCE


def with_stops(closing: Floats, gap: Floats, springs: Springs) -> tuple[Floats, Floats, Bools]:
    """The links of rigid parts: B, the gaps, and which links are bilateral. The springs' links come last.

    A spring with play becomes a polygon of unilateral stops. `gap` may have a row for each of several sets.
    """
    contacts = len(closing) - len(springs.seat)
    if not springs.play:
        return closing, gap, np.arange(len(closing)) >= contacts
    spread = np.kron(np.eye(len(springs.seat) // 2), np.column_stack([_STOPS.real, _STOPS.imag]))
    closing = np.vstack([closing[:contacts], spread @ closing[contacts:]])
    gap = np.concatenate([gap[..., :contacts], gap[..., contacts:] @ spread.T + springs.play], axis=-1)
    return closing, gap, np.zeros(len(closing), bool)
