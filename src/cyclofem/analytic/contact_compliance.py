"""The elastic constants of each contact, and how its cylinder is carried."""

from dataclasses import dataclass

import numpy as np

from cyclofem.analytic import cylinder, hertz
from cyclofem.analytic.load_factors import pin_stiffness
from cyclofem.arrays import Floats
from cyclofem.case.materials import plane_compliance, plane_poisson_ratio
from cyclofem.geometry.assembly import Assembly, Kind, crank_raceway_radius

WIDEST = 0.5
"""The logarithmic laws of approach go on as straight lines past this half-width, in cylinder radii."""


@dataclass(frozen=True, eq=False)
class ContactCompliance:
    """One entry a contact. Compliances of materials are 1/E′ in 1/MPa; `series` is in mm/N."""

    width: float
    satellite: float
    cylinder: Floats
    poisson_ratio: Floats
    radius: Floats
    series: Floats
    roller: Floats  # 1 for a roller, else 0
    raceway: float  # the radius of the crank's raceway in mm
    raceway_curvature: Floats  # 1/R of a roller on that raceway

    @property
    def pair(self) -> Floats:
        """1/E* of satellite and cylinder."""
        return self.satellite + self.cylinder

    def link_stiffness(self) -> Floats:
        """The papers' linear spring c_p = (π/4)·E*·b in N/mm, with all else that yields in series."""
        unit = pin_stiffness(1.0, self.width)
        return 1 / ((self.pair + 2 * self.roller * self.cylinder) / unit + self.series)

    def support_compliance(self, force: Floats) -> tuple[Floats, Floats]:
        """Secant and tangent compliance in mm/N of all that lies behind the cylinder's diametral plane.

        That is the series springs and, for a roller, its other half and the crank as a solid shaft.
        """
        compliance = self.roller * self.cylinder
        free = hertz.half_width(force / self.width, self.raceway_curvature, 2 * compliance)
        width, growing = bounded_width(free, self.radius)
        indentation = cylinder.hertz_indentation(self.radius, compliance, width)
        indentation += cylinder.hertz_indentation(np.asarray(self.raceway), compliance, width)
        secant = indentation / self.width + self.series
        return secant, secant - growing * 2 * compliance / (np.pi * self.width)


def bounded_width(half_width: Floats, radius: Floats) -> tuple[Floats, Floats]:
    """The half-width kept where its logarithm is of use, and 1 where it needed no bound, else 0."""
    bounded = np.minimum(np.maximum(half_width, 1e-7 * radius), WIDEST * radius)
    return bounded, (bounded == half_width).astype(float)


def contact_compliance(assembly: Assembly) -> ContactCompliance:
    """The supports of an assembly's contacts."""
    case, contacts = assembly.case, assembly.contacts
    plane, kind = case.analysis.plane, contacts.kind
    tables = [case.pins, case.output_pins or case.pins, case.bearing]
    series = [
        sum(1 / value for key, value in table if key.endswith("_stiffness") and value is not None) for table in tables
    ]
    disc = assembly.discs[0]
    raceway = crank_raceway_radius(case, disc) if np.any(kind == Kind.ROLLERS) else 1.0
    roller = (kind == Kind.ROLLERS).astype(float)
    return ContactCompliance(
        width=case.satellite.width,
        satellite=plane_compliance(case.satellite.material, plane),
        cylinder=np.array([plane_compliance(table.material, plane) for table in tables])[kind],
        poisson_ratio=np.array([plane_poisson_ratio(table.material, plane) for table in tables])[kind],
        radius=contacts.radius,
        series=np.array(series, float)[kind],
        roller=roller,
        raceway=raceway,
        raceway_curvature=1 / contacts.radius - roller * disc.raceway.side / raceway,
    )
