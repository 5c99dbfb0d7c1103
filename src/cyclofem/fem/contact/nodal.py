"""The resolved contact law: no node of a fine patch may enter its cylinder."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cyclofem.analytic import cylinder
from cyclofem.analytic.contact_compliance import ContactCompliance
from cyclofem.arrays import Floats, Ints, Vectors, cross
from cyclofem.fem.contact.law import Links
from cyclofem.geometry.kinematics import Connections


@dataclass(frozen=True, eq=False)
class NodalPatch:
    """An odd number of evenly spaced boundary nodes, corner to corner, that face one contact's cylinder."""

    contact: int
    points: Vectors
    patterns: Ints

    @cached_property
    def arc(self) -> Floats:
        """The nodes' arc length in mm from the first."""
        return np.concatenate([[0], np.cumsum(np.abs(np.diff(self.points)))])

    @cached_property
    def cells(self) -> Floats:
        """The nodes' tributary lengths in mm: a third of an element at a corner, two thirds at a middle."""
        return np.gradient(self.arc) * np.resize([2 / 3, 4 / 3], len(self.points))

    def pressure(self, force: Floats, width: float) -> Floats:
        """The pressure in MPa at the nodes, from their forces in N.

        The raw pressure p is the force over the node's cell and the width. A corner node and a middle node err in
        opposite senses, so a filter on the fourth difference takes out that zigzag:

            p̄_i = p_i − (p_{i−2} − 4·p_{i−1} + 6·p_i − 4·p_{i+1} + p_{i+2})/16.

        It removes (−1)^i and leaves any cubic as it is. It applies only where all five nodes carry load.
        """
        raw = force / (self.cells * width)
        zigzag = np.convolve(raw, [1, -4, 6, -4, 1], "same") / 16
        is_inside = np.convolve(raw > 0, np.ones(5), "same") == 5
        return raw - zigzag * is_inside

    def peak_part(self, force: Floats) -> Floats:
        """The forces of the contact area that holds the largest one. A pin that bridges a hollow has two areas."""
        loaded = np.flatnonzero(force > 0)
        # At the edge of one area, single nodes may carry nothing.
        area = np.cumsum(np.append(False, np.diff(loaded) > 4))
        own = loaded[area == area[np.argmax(force[loaded])]]
        part = np.zeros(len(force))
        part[own] = force[own]
        return part

    def extent(self, force: Floats) -> tuple[float, float]:
        """The arc length of the load's centre, and twice its standard deviation: an ellipse's half-width."""
        share = force / force.sum()
        centre = share @ self.arc
        variance = share @ (self.arc - centre) ** 2
        return float(centre), float(max(2 * np.sqrt(variance), self.cells[np.argmax(force)] / 2))


class NodalContact:
    """One link for each node of each patch.

    `slices` gives each patch's links, and `contact` the contact of each link. `kernel` is the indentation of the
    cylinders at each node, in mm for 1 N at each other node.
    """

    def __init__(
        self,
        patches: Sequence[NodalPatch],
        cylinders: Connections,
        compliances: ContactCompliance,
        friction: Floats | None = None,
    ) -> None:
        """`friction` is each contact's coefficient along its tangent."""
        sizes = [len(patch.points) for patch in patches]
        self.slices = [slice(end - size, end) for size, end in zip(sizes, np.cumsum(sizes), strict=True)]
        self.contact = np.repeat([patch.contact for patch in patches], sizes)
        self._compliances = compliances
        self._points = np.concatenate([patch.points for patch in patches])
        self._patterns = np.concatenate([patch.patterns for patch in patches])[:, None]
        self._same_cylinder = self.contact[:, None] == self.contact
        self.kernel = np.zeros(self._same_cylinder.shape)
        for patch, links in zip(patches, self.slices, strict=True):
            i = patch.contact
            radius = compliances.radius[patch.contact]
            elastic = compliances.cylinder[i], compliances.poisson_ratio[i]
            kernel = cylinder.cell_indentation(patch.arc / radius, patch.cells / radius, *elastic)
            if friction is not None:
                # The friction on the cylinder acts the other way.
                # Between like materials, this cancels the step in the satellite's surface.
                along = cross(
                    patch.points[len(patch.points) // 2] - cylinders.centre[i], patch.points[-1] - patch.points[0]
                )
                kernel += cylinder.traction_indentation(np.sign(along) * patch.arc, -friction[i], *elastic)
            self.kernel[links, links] = kernel / compliances.width

    def totals(self, values: Floats) -> Floats:
        """The sum over each contact's links, for all contacts of the drive."""
        return np.bincount(self.contact, values, len(self._compliances.radius)).astype(float)

    def energy(self, force: Floats) -> float:
        """What the cylinders and their supports store, in N·mm."""
        total = self.totals(force)
        return float(
            force @ self.kernel @ force / 2 + total**2 @ np.add(*self._compliances.support_compliance(total)) / 4
        )

    def linearise(self, centres: Vectors, force: Floats, displacement: Vectors) -> Links:
        """See `ContactLaw`. The nodal gap is the distance of a displaced node from its indented cylinder:

            g_i = |x_i + u_i − c| − r + Σ_j H_ij·f_j + s·Σ_j f_j.

        Here x and u are the node's position and deflection, and c and r the cylinder's centre and radius. H is
        `kernel`, s the secant compliance of the cylinder's support, and the sums run over the nodes of the patch.
        """
        outward = self._points + displacement - centres
        distance = np.abs(outward)
        total = self.totals(force)
        secant, tangent = self._compliances.support_compliance(total)
        gap = distance - self._compliances.radius[self.contact] + self.kernel @ force + (secant * total)[self.contact]
        local = self.kernel + self._same_cylinder * tangent[self.contact]
        return Links(outward / distance, gap, local, self._patterns, np.ones((len(gap), 1)), np.zeros(len(gap)))
