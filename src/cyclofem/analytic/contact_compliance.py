"""The elastic constants of each contact, and the compliance of what carries its cylinder."""

from dataclasses import dataclass

import numpy as np

from cyclofem.analytic import cylinder, hertz
from cyclofem.analytic.load_factors import pin_stiffness
from cyclofem.arrays import Floats
from cyclofem.case.materials import plane_compliance, plane_poisson_ratio
from cyclofem.geometry.assembly import Assembly, crank_raceway_radius
from cyclofem.geometry.links import Kind

WIDEST = 0.5
"""The logarithmic laws of approach go on as straight lines past this half-width, in cylinder radii."""


@dataclass(frozen=True, eq=False)
class ContactCompliance:
    """The elastic constants of the contacts. Arrays have one entry for each contact.

    Attributes:
        width: The length b of every line of contact in mm.
        satellite, cylinder: 1/E′ of the two materials in 1/MPa.
        poisson_ratio: ν′ of the cylinder.
        radius: The cylinder's radius in mm.
        series: The compliance in mm/N of the linear springs behind the cylinder: seat, housing and bending.
        roller: 1 for a roller, which has a second contact on the crank, and 0 for a pin.
        raceway: The radius of the crank's raceway in mm.
        raceway_curvature: 1/R of a roller on that raceway in 1/mm.
    """

    width: float
    satellite: float
    cylinder: Floats
    poisson_ratio: Floats
    radius: Floats
    series: Floats
    roller: Floats
    raceway: float
    raceway_curvature: Floats

    @property
    def pair(self) -> Floats:
        """1/E* of satellite and cylinder."""
        return self.satellite + self.cylinder

    def link_stiffness(self) -> Floats:
        """The papers' linear spring c_p = (π/4)·E*·b in N/mm, with the supports in series.

        This is the whole compliance of a contact in `rigid` and `ideal`. A roller has two such springs in series.
        """
        unit = pin_stiffness(1.0, self.width)
        return 1 / ((self.pair + 2 * self.roller * self.cylinder) / unit + self.series)

    def support_compliance(self, force: Floats) -> tuple[Floats, Floats]:
        """Secant and tangent compliance in mm/N of all that lies behind the cylinder's diametral plane.

        The FE models add this to the contact at the satellite. It is made of the series springs and, for a roller,
        of its inner half and the crank as a solid shaft. With the half-width a of the contact on the crank,

            δ/F = series + [(2·ln(4·r_roller/a) − 1) + (2·ln(4·r_crank/a) − 1)]/(π·E′·b).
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
    """The elastic constants of an assembly's contacts."""
    case = assembly.case
    contacts = assembly.contacts
    plane = case.analysis.plane
    kind = contacts.kind
    tables = [case.pins, case.output_pins or case.pins, case.bearing]
    output_pins = case.output_pins
    springs = {
        Kind.PINS: (case.pins.seat_stiffness, case.pins.housing_stiffness, case.pins.bending_stiffness),
        Kind.OUTPUT_PINS: (output_pins.seat_stiffness, output_pins.bending_stiffness) if output_pins else (),
        Kind.ROLLERS: (),
    }
    series = [sum(1 / stiffness for stiffness in springs[each] if stiffness is not None) for each in Kind]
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
