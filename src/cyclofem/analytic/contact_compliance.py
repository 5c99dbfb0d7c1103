"""The elastic constants of each contact, and the compliance of what carries its cylinder."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from cyclofem.analytic import cylinder, hertz
from cyclofem.analytic.load_factors import pin_stiffness
from cyclofem.analytic.sleeve import Sleeves
from cyclofem.arrays import Floats
from cyclofem.case.materials import plane_compliance, plane_poisson_ratio
from cyclofem.case.schema import Case
from cyclofem.geometry.assembly import Assembly, crank_raceway_radius
from cyclofem.geometry.disc import satellite_disc
from cyclofem.geometry.links import Kind

WIDEST = 0.5
"""The logarithmic laws of approach go on as straight lines past this half-width, in cylinder radii."""

USUAL_WIDTH = 0.02
"""The half-width in cylinder radii, where it must not depend on the load.

It serves the linear springs of a sleeve and of freed tooth ends, and cuts off a logarithmic crown in the model `solid`.
"""


@dataclass(frozen=True, eq=False)
class ContactCompliance:
    """The elastic constants of the contacts. Arrays have one entry for each contact.

    All models spread a force over the width b. A roller of the length L < b has b/L times that line load, so both its
    own 1/E′ and the satellite's count b/L times. `cylinder` holds all that this adds, which gives Hertz's half-width on
    the length L. The true pressure is then b/L times that of the plane model.

    Attributes:
        width: The length b of every line of contact in mm.
        satellite, cylinder: 1/E′ of the two materials in 1/MPa.
        poisson_ratio: ν′ of the cylinder.
        radius: The cylinder's radius in mm.
        series: The compliance in mm/N of the linear springs behind the cylinder: seat, housing and bending.
        roller: 1 for a roller, which has a second contact on the crank, and 0 for a pin.
        raceway: The radius of the crank's raceway in mm.
        raceway_curvature: 1/R of a roller on that raceway in 1/mm.
        concentration: b/L for a roller, and 1 for a pin.
        sleeves: The pins that have a sleeve, if there are any. `cylinder` is then the sleeve's.
        freed_ends: The part of `series` that stands for freed tooth ends, and so belongs to the satellite.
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
    concentration: Floats
    sleeves: Sleeves | None = None
    freed_ends: Floats | float = 0.0

    @cached_property
    def inner(self) -> Floats:
        """1/E′ of a roller and of its crank, times b/L. It is 0 for a pin."""
        return self.roller * np.maximum(self.cylinder - self.satellite * (self.concentration - 1), 0)

    @cached_property
    def pair(self) -> Floats:
        """1/E* of satellite and cylinder."""
        return self.satellite + self.cylinder

    def link_stiffness(self) -> Floats:
        """The papers' linear spring c_p = (π/4)·E*·b in N/mm, with the supports in series.

        This is the whole compliance of a contact in `rigid` and `ideal`. A roller has two such springs in series.
        A sleeve changes the cylinder's part in the ratio in which it changes the indentation at a usual load.
        """
        unit = pin_stiffness(1.0, self.width)
        compliance = self.pair + 2 * self.inner
        if sleeves := self.sleeves:
            usual = USUAL_WIDTH * sleeves.radius
            solid = cylinder.hertz_indentation(sleeves.radius, np.ones(1), usual)
            compliance[sleeves.rows] += sleeves.wall_indentation(usual)[0] / solid
        return 1 / (compliance / unit + self.series)

    def support_compliance(self, force: Floats) -> tuple[Floats, Floats]:
        """Secant and tangent compliance in mm/N of all that lies behind the cylinder's diametral plane.

        The FE models add this to the contact at the satellite. It is made of the series springs and, for a roller,
        of its inner half and the crank as a solid shaft. With the half-width a of the contact on the crank,

            δ/F = series + [(2·ln(4·r_roller/a) − 1) + (2·ln(4·r_crank/a) − 1)]/(π·E′·b).

        For a pin with a sleeve, it also has the difference from a solid cylinder, which may be negative.
        """
        compliance = self.inner
        if not (self.sleeves or np.count_nonzero(compliance)):  # there are only linear springs
            secant = self.series + 0 * force
            return secant, secant.copy()
        free = hertz.half_width(force / self.width, self.raceway_curvature, 2 * compliance)
        width, growing = bounded_width(free, self.radius)
        indentation = cylinder.hertz_indentation(self.radius, compliance, width)
        indentation += cylinder.hertz_indentation(np.asarray(self.raceway), compliance, width)
        secant = indentation / self.width + self.series
        tangent = secant - growing * 2 * compliance / (np.pi * self.width)
        if sleeves := self.sleeves:
            line_load = np.broadcast_to(force, secant.shape)[..., sleeves.rows] / self.width
            free = hertz.half_width(line_load, sleeves.curvature, self.pair[sleeves.rows])
            width, growing = bounded_width(free, sleeves.radius)
            wall, wall_rate = sleeves.wall_indentation(width)
            bore, bore_rate = sleeves.clearance_indentation(line_load)
            secant[..., sleeves.rows] += (wall + bore) / self.width
            tangent[..., sleeves.rows] += (wall + bore + growing * wall_rate + bore_rate) / self.width
        return secant, tangent


def bounded_width(half_width: Floats, radius: Floats) -> tuple[Floats, Floats]:
    """The half-width kept where its logarithm is of use, and 1 where it needed no bound, else 0."""
    bounded = np.minimum(np.maximum(half_width, 1e-7 * radius), WIDEST * radius)
    return bounded, (bounded == half_width).astype(float)


@lru_cache(maxsize=1)
def contact_compliance(assembly: Assembly) -> ContactCompliance:
    """The elastic constants of an assembly's contacts."""
    contacts = assembly.contacts
    plain = _without_sleeves(assembly.case, tuple(contacts.kind.tolist()), tuple(contacts.radius.tolist()))
    sleeves = _sleeves(assembly)
    return replace(plain, sleeves=sleeves) if sleeves else plain


@lru_cache(maxsize=1)
def _without_sleeves(case: Case, kinds: tuple[int, ...], radii: tuple[float, ...]) -> ContactCompliance:
    """These constants are the same at every crank angle."""
    plane = case.analysis.plane
    kind = np.array(kinds, int)
    radius = np.array(radii)
    output_pins = case.output_pins
    names = "pins", "output_pins" if output_pins else "pins", "rollers"
    materials = [case.contact_material(name)[1] for name in names]
    springs = {
        Kind.PINS: (case.pins.seat_stiffness, case.pins.housing_stiffness, case.pins.bending_stiffness),
        Kind.OUTPUT_PINS: (output_pins.seat_stiffness, output_pins.bending_stiffness) if output_pins else (),
        Kind.ROLLERS: (),
    }
    series = [sum(1 / stiffness for stiffness in springs[each] if stiffness is not None) for each in Kind]
    disc = satellite_disc(case)
    raceway = crank_raceway_radius(case, disc) if np.any(kind == Kind.ROLLERS) else 1.0
    roller = (kind == Kind.ROLLERS).astype(float)
    width = case.satellite.width
    satellite = plane_compliance(case.satellite.material, plane)
    concentration = np.array([1, 1, width / (case.bearing.roller_length or width)])[kind]
    own = np.array([plane_compliance(material, plane) for material in materials])[kind]
    return ContactCompliance(
        width=width,
        satellite=satellite,
        cylinder=own * concentration + satellite * (concentration - 1),
        poisson_ratio=np.array([plane_poisson_ratio(material, plane) for material in materials])[kind],
        radius=radius,
        series=np.array(series, float)[kind],
        roller=roller,
        raceway=raceway,
        raceway_curvature=1 / radius - roller * disc.raceway.side / raceway,
        concentration=concentration,
    )


def _sleeves(assembly: Assembly) -> Sleeves | None:
    case = assembly.case
    contacts = assembly.contacts
    plane = case.analysis.plane
    found = {}
    for kind, table in ((Kind.PINS, case.pins), (Kind.OUTPUT_PINS, case.output_pins)):
        if table is not None and (sleeve := table.sleeve) is not None:
            compliances = (plane_compliance(each.material, plane) for each in (sleeve, table))
            found[kind] = table.diameter / 2, sleeve.bore_diameter / 2, sleeve.clearance, *compliances
    if not found:
        return None
    rows = np.flatnonzero(np.isin(contacts.kind, list(found)))
    columns = np.array([found.get(kind, np.zeros(5)) for kind in Kind])[contacts.kind[rows]].T
    radius, bore_radius, clearance, own, pin = columns
    return Sleeves(rows, radius, bore_radius, clearance, own, pin, assembly.geometry.curvature[rows])
