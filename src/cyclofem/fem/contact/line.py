"""Unilateral contact along a line, which is solved for the line load."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cyclofem.analytic import hertz
from cyclofem.analytic.contact_compliance import bounded_width
from cyclofem.arrays import Floats, trapezoid_weights
from cyclofem.errors import ConvergenceError
from cyclofem.fem.contact.complementarity import LinearContact

LocalLaw = Callable[[Floats], tuple[Floats, Floats]]
"""From line loads in N/mm to the secant and tangent compliance in mm²/N of what deflects at each place alone."""


@dataclass(frozen=True)
class NearField:
    """The deflection of two bodies between a Hertz contact and a depth L in each: Σ (2q/πE′)·ln(L/a).

    `compliances` are their 1/E′ in 1/MPa, and `curvature` is 1/R of both in 1/mm.
    """

    curvature: float
    compliances: tuple[float, float]
    depths: tuple[float, float]

    def half_width(self, line_load: Floats) -> Floats:
        """Hertz's, in mm."""
        return hertz.half_width(line_load, np.array(self.curvature), np.array(sum(self.compliances)))

    def __call__(self, line_load: Floats) -> tuple[Floats, Floats]:
        width, growing = bounded_width(self.half_width(line_load), np.array(min(self.depths)))
        secant = 2 / np.pi * np.log(np.array(self.depths) / width[:, None]) @ self.compliances
        return secant, secant - growing * sum(self.compliances) / np.pi


def solve_line(
    position: Floats, flexibility: Floats, local: LocalLaw, gap: Floats, force: float
) -> tuple[Floats, float]:
    """The line load in N/mm and the approach in mm, under a force in N. The bodies keep their tilt.

    `flexibility` in mm/N couples the positions, and `gap` in mm is what lies between the unloaded bodies.
    """
    weights = trapezoid_weights(position)
    count = len(position)
    nodal = force * weights / weights.sum()
    for _ in range(100):
        secant, tangent = local(nodal / weights)
        opened = gap + (secant - tangent) * nodal / weights
        matrices = flexibility + np.diag(tangent / weights), opened, np.ones((count, 1)), np.array([force])
        last = nodal
        nodal, approach = LinearContact(*matrices, np.zeros((1, 1)), np.zeros(count, bool)).solve(nodal > 0)
        if np.abs(nodal - last).max() <= 1e-8 * nodal.max():
            return nodal / weights, float(approach[0])
    raise ConvergenceError("the contact across the face did not converge")
