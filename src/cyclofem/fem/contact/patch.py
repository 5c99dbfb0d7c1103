"""The reduced contact law: smooth load patches on one mesh, and the half-plane for the near field.

A contact loads the four nearest boundary patterns so that, from afar, they act as a point force. Near the contact, this
patch and Hertz's pressure differ as they would on a half-plane, and that difference is added in closed form.
"""

import logging
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from cyclofem.analytic import cylinder, hertz
from cyclofem.analytic.contact_compliance import ContactCompliance, bounded_width
from cyclofem.arrays import Floats, Ints, Vectors
from cyclofem.fem.boundary_patterns import BoundaryPatterns, boundary_patterns, spline_shares
from cyclofem.fem.contact.law import Links
from cyclofem.fem.elasticity import Elasticity
from cyclofem.fem.flexibility import Flexibility
from cyclofem.fem.load_patterns import spread_patterns, whole_body_patterns
from cyclofem.fem.meshing import triangulate
from cyclofem.fem.nodal_loads import NodalLoads
from cyclofem.fem.outline import Outline, Spacing, outer_boundary
from cyclofem.geometry.disc import Disc
from cyclofem.geometry.links import ContactGeometry, Contacts

log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class CondensedDisc:
    """A plane disc's flexibility between its load patterns, for E′ = 1 and unit width."""

    patterns: BoundaryPatterns
    elasticity: Elasticity
    flexibility: Flexibility


@lru_cache(maxsize=6)
def condensed_disc(disc: Disc, spacings: tuple[Spacing | None, ...], far: Spacing, poisson: float) -> CondensedDisc:
    """Mesh and factor a disc. A boundary whose spacing is None meets no cylinder, and gets no patterns."""
    log.info("reduced: meshing and factoring")
    patterns = boundary_patterns(disc, spacings, far)
    mesh = triangulate(Outline(patterns.loops, outer_boundary(disc), far.longest, far.growth))
    shares = [spline_shares(mesh.edges(name)[:, [0, 2, 1]], len(mesh.points)) for name in patterns.loaded]
    body = Elasticity(mesh, poisson)
    loads = NodalLoads.joined([spread_patterns(NodalLoads.joined(shares)), whole_body_patterns(body, disc)])
    return CondensedDisc(patterns, body, Flexibility(body, loads))


def _wrap(geometry: ContactGeometry, radius: Floats) -> Floats:
    """How fast each force turns as its cylinder slides, in rad/mm: 1/(ρ − d) on a concave surface.

    ρ is the surface's radius of curvature, and d the distance of the cylinder's centre from it. The force of a pin that
    bridges a hollow turns about the pin's place of first contact.
    """
    concave = np.maximum(1 / radius - geometry.curvature, 0)
    overlap = np.maximum(-geometry.gap, 0)
    wrap = concave / (radius * geometry.curvature + concave * overlap)
    if not np.count_nonzero(geometry.bridge):
        return wrap
    return np.where(geometry.bridge > 0, 1 / np.maximum(overlap, 1e-7 * radius), wrap)


class PatchContact:
    """One link for each cylinder. `geometry` is the geometry of the latest linearisation.

    Where the discs' `bulk` is taken as rigid, each contact indents the disc as it indents its own cylinder. `slide` is
    about how far in t each point of contact will move from that of the given geometry.
    """

    def __init__(
        self,
        contacts: Contacts,
        geometry: ContactGeometry,
        compliances: ContactCompliance,
        discs: list[BoundaryPatterns],
        bulk: bool = True,
        slide: Floats | float = 0.0,
    ) -> None:
        self.geometry = geometry
        self._guess = geometry.t + slide
        self._discs = discs
        self._contacts = contacts
        self._compliances = compliances
        self._bulk = bulk
        self._rows = [(contacts.satellite == j).nonzero()[0] for j in range(len(discs))]
        self._energy: Floats = np.zeros(len(geometry.t))
        self._patch_log: Floats = np.zeros(len(geometry.t))

    @property
    def energy(self) -> float:
        """What the near fields and the supports store at the latest linearisation, in N·mm."""
        return float(self._energy.sum())

    def linearise(self, centres: Vectors, force: Floats, displacement: Vectors) -> Links:
        """See `ContactLaw`."""
        radius = self._contacts.radius
        geometry = self.geometry = self._contacts.geometry_at(centres - displacement, self._guess)
        self._guess = geometry.t
        patterns, weights, self._patch_log = self.patches(geometry.t)
        secant, tangent = self.compliance(force)
        self._energy = force**2 * (secant + tangent) / 4
        wrap = _wrap(geometry, radius)
        return Links(geometry.direction, geometry.gap + secant * force, np.diag(tangent), patterns, weights, wrap)

    def compliance(self, force: Floats) -> tuple[Floats, Floats]:
        """Secant and tangent in mm/N of the near fields and the supports, at the latest linearisation's points.

        This is the near-field correction. On a half-plane, a line load q lowers the surface at a distance x by
        −(2q/πE′)·ln|x|, plus a constant. The mesh gives the mean of that under the patch, where the mean of ln|x − y|
        is L (`patches`). Under the middle of a Hertz contact of half-width a, the mean of ln|x| is ln(a/2) − 1/2.
        The constant drops out of the difference, which is all that the mesh lacks:

            δ = (2q/πE′)·(ln(2/a) + 1/2 + L).

        It holds while a is small against the radii of curvature (`validity.HERTZ_LIMIT`). The half-cylinder and its
        support are added in series. As a grows with √q, the tangent is the secant less 1/(π·E*·b).
        """
        compliances = self._compliances
        radius = self._contacts.radius
        near_field, width, growing = self._near_field(force)
        secant = (near_field + cylinder.hertz_indentation(radius, compliances.cylinder, width)) / compliances.width
        tangent = secant - growing * compliances.pair / (np.pi * compliances.width)
        support_secant, support_tangent = compliances.support_compliance(force)
        return secant + support_secant, tangent + support_tangent

    def satellite_tangent(self, force: Floats) -> Floats:
        """The part of the tangent of `compliance` that belongs to the satellite."""
        near_field, _, growing = self._near_field(force)
        compliances = self._compliances
        return (near_field - growing * compliances.satellite / np.pi) / compliances.width + compliances.freed_ends

    def _near_field(self, force: Floats) -> tuple[Floats, Floats, Floats]:
        """The satellite's δ/q in 1/MPa, and the two results of `bounded_width`."""
        compliances = self._compliances
        radius = self._contacts.radius
        width, growing = bounded_width(
            hertz.half_width(force / compliances.width, self.geometry.curvature, compliances.pair), radius
        )
        if not self._bulk:
            return cylinder.hertz_indentation(radius, np.asarray(compliances.satellite), width), width, growing
        return 2 * compliances.satellite / np.pi * (np.log(2 / width) + 0.5 + self._patch_log), width, growing

    def patches(self, t: Floats) -> tuple[Ints, Floats, Floats]:
        """Each contact's patterns, their weights, and the mean ln(distance/mm) within its patch."""
        if len(self._discs) == 1:
            return self._discs[0].stencils(self._contacts.boundary, t)
        patterns = np.empty((len(t), 4), int)
        weights = np.empty((len(t), 4))
        mean_log = np.empty(len(t))
        for disc, rows in zip(self._discs, self._rows, strict=True):
            patterns[rows], weights[rows], mean_log[rows] = disc.stencils(self._contacts.boundary[rows], t[rows])
        return patterns, weights, mean_log
