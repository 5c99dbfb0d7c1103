"""A bearing's spring with radial play, which acts once the play is taken up.

Under a force F, as x + iy, the bearing deflects by u = F/k + p·F/|F|, where p is the play in each direction. A bearing
that carries nothing may lie anywhere within its play. To make that place definite, |F| becomes √(|F|² + ε²), where ε is
a small share of the force on the eccentric.
"""

from dataclasses import dataclass

import numpy as np

from cyclofem.analytic.links import LinkSolution, solve_links
from cyclofem.arrays import Bools, Floats, Vectors
from cyclofem.case.schema import Case
from cyclofem.errors import ConvergenceError
from cyclofem.geometry.contacts import Springs

_IDLE = 1e-4  # ε over the force on the eccentric
_STOPS = np.exp(2j * np.pi * np.arange(72) / 72)  # a polygon that is within 0.1 % of the circle


@dataclass(frozen=True)
class PlayLaw:
    """`play` is p in mm, and `idle` is ε in N. Forces have one entry a bearing."""

    play: float
    idle: float

    @classmethod
    def of(cls, case: Case) -> "PlayLaw":
        """That of the case's bearings."""
        on_eccentric = 1e3 * abs(case.ring_torque) / (case.drive.eccentricity * case.pins.count)
        return cls(case.bearing.clearance / 2, _IDLE * on_eccentric)

    def taken_up(self, force: Vectors) -> Vectors:
        """How far each bearing has moved through its play, in mm."""
        return self.play * force / np.hypot(np.abs(force), self.idle)

    def compliance(self, force: Vectors, last: Vectors) -> tuple[Vectors, Floats, Floats]:
        """The direction of each force, and the compliance of the play along it and across it, in mm/N.

        Along the force, the tangent would overshoot while the force still changes much from the `last` one. The secant
        is slower, but it always converges, so it stands in until then.
        """
        size = np.hypot(np.abs(force), self.idle)
        secant = self.play / size
        doubt = np.minimum(2 * np.abs(force - last) / size, 1)
        return np.exp(1j * np.angle(force)), secant * (doubt + (1 - doubt) * (self.idle / size) ** 2), secant


def solve_with_play(
    closing: Floats, stiffness: Floats, gap: Floats, two_way: Bools, load: Floats, law: PlayLaw
) -> LinkSolution:
    """As `solve_links`, where the bilateral links come in pairs along x and y, and each pair has the law's play."""
    x, y = np.flatnonzero(two_way).reshape(-1, 2).T
    rows, gaps = closing[x] + 1j * closing[y], gap[x] + 1j * gap[y]
    solved = solve_links(closing, stiffness, gap, two_way, load)
    force = solved.force[x] + 1j * solved.force[y]
    last, spring = np.zeros_like(force), 1 / stiffness[x]
    closing, stiffness, gap = closing.copy(), stiffness.copy(), gap.copy()
    for _ in range(500):
        # Each pair is turned to lie along its force and across it, where the linearised law is diagonal.
        axis, along, across = law.compliance(force, last)
        turned_rows, turned_gaps = rows / axis[:, None], (gaps + law.taken_up(force) - along * force) / axis
        closing[x], gap[x], stiffness[x] = turned_rows.real, turned_gaps.real, 1 / (spring + along)
        closing[y], gap[y], stiffness[y] = turned_rows.imag, turned_gaps.imag, 1 / (spring + across)
        solved = solve_links(closing, stiffness, gap, two_way, load)
        last, force = force, (solved.force[x] + 1j * solved.force[y]) * axis
        if np.all(np.abs(force - last) <= 1e-6 * np.hypot(np.abs(force), law.idle)):
            solved.force[x], solved.force[y] = force.real, force.imag
            return solved
    raise ConvergenceError("the rigid-satellite solver did not converge: the bearings find no place in their clearance")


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
