"""What the contact iteration asks of a contact law, and the law of the springs."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from cyclofem.analytic.bearing_clearance import ClearanceLaw, ClearanceTangent
from cyclofem.arrays import Floats, Ints, Vectors, dot
from cyclofem.geometry.links import Springs


@dataclass(frozen=True, eq=False)
class Links:
    """Links that are linearised at the present state. Arrays have one row for each link.

    Attributes:
        direction: The direction of the force on body a.
        gap: The gap in mm that is left at present.
        local: The tangent compliance in mm/N between the links, of all that the bodies' flexibility does not hold.
        patterns: The load patterns of body a on which the force acts.
        weights: The share of the force on each of these patterns.
        wrap: How fast the direction turns against a slide, in rad/mm, where the surface wraps the cylinder.
    """

    direction: Vectors
    gap: Floats
    local: Floats
    patterns: Ints
    weights: Floats
    wrap: Floats


class ContactLaw(Protocol):
    """How cylinders meet a satellite. Its links are unilateral."""

    def linearise(self, centres: Vectors, force: Floats, displacement: Vectors) -> Links:
        """The links, given the cylinders' centres, the forces, and the deflection of a against b at each link."""


class SpringLaw:
    """Linear springs, in series with a `ClearanceLaw`. `patterns` has the load pattern of each on its body a."""

    def __init__(self, springs: Springs, patterns: Ints, clearance: ClearanceLaw | None = None) -> None:
        self.springs = springs
        self._patterns = patterns
        self._clearance = ClearanceTangent(clearance) if clearance else None

    def energy(self, force: Floats) -> float:
        """What the springs store, in N·mm."""
        if len(force) == 0:
            return 0.0
        beyond = self._clearance.law.energy(force[self.springs.loose]) if self._clearance else 0.0
        return float(np.sum(force**2 / self.springs.stiffness) / 2) + beyond

    def appended(self, links: Links, anchors: Vectors, force: Floats, displacement: Vectors) -> Links:
        """The given links, followed by those of the springs."""
        springs = self.springs
        count = len(self.springs)
        if count == 0:
            return links
        gap = springs.gap(anchors) + dot(springs.direction, displacement) + force / springs.stiffness
        own = np.diag(1 / springs.stiffness)
        if self._clearance is not None:
            loose = springs.loose
            taken_up, compliance = self._clearance.linearised(force[loose])
            gap[loose] += taken_up
            own[loose[:, None], loose] += compliance
        local = np.pad(links.local, (0, count))
        local[-count:, -count:] = own
        spread = links.patterns.shape[1]
        return Links(
            np.concatenate([links.direction, springs.direction]),
            np.concatenate([links.gap, gap]),
            local,
            np.vstack([links.patterns, np.repeat(self._patterns[:, None], spread, axis=1)]),
            np.vstack([links.weights, np.full((count, spread), 1 / spread)]),
            np.concatenate([links.wrap, np.zeros(count)]),
        )
