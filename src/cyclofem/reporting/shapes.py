"""Outlines that pictures share, as arrays [shape, corner] of x + iy in mm."""

from collections.abc import Iterable

import numpy as np

from cyclofem.arrays import Floats, Ints, Vectors, from_xy
from cyclofem.case.schema import Case
from cyclofem.fem.triangle6 import corner_areas
from cyclofem.geometry.disc import satellite_disc
from cyclofem.geometry.housing import HousingShape
from cyclofem.models.names import KINDS
from cyclofem.models.result import SatelliteSolution

SHAPES_KEY = "Loaded pins and rollers are dark. The red arrows are the forces on the satellite, all drawn to one scale."
HOUSING_COLOURS = "YlOrBr"
"""The housing has a colour map and a scale of its own, as its stress is far lower than a satellite's."""


def gathered(satellite: SatelliteSolution) -> tuple[Floats, Vectors, Vectors, Floats]:
    """Force, point, direction and cylinder radius of all a satellite's contacts."""
    force, point, direction, radius = (
        np.concatenate([getattr(getattr(satellite, kind), name) for kind in KINDS])
        for name in ("force", "point", "direction", "radius")
    )
    return force, from_xy(point), from_xy(direction), radius


def cylinders(satellite: SatelliteSolution, corners: int = 48) -> Vectors:
    """All cylinders that face a satellite."""
    centre = np.concatenate([from_xy(getattr(satellite, kind).centre) for kind in KINDS])
    return centre[:, None] + gathered(satellite)[3][:, None] * np.exp(2j * np.pi * np.arange(corners) / corners)


def housing_outlines(shape: HousingShape) -> list[Vectors]:
    """The rim, then the bore and the bolt holes, as closed lines in the housing's frame."""
    bore = shape.inner_boundary(np.linspace(0, 1, 17), np.array([0.25, 0.5, 0.75]))
    around = np.exp(2j * np.pi * np.linspace(0, 1, 181))
    bolts = shape.bolt_centres[:, None] + shape.bolt_radius * around[::5]
    return [shape.outer_radius * around, np.append(bore, bore[0]), *bolts]


def spring_forces(case: Case | None, satellite: SatelliteSolution) -> tuple[Vectors, Vectors]:
    """The force of each bearing that has no rollers in the satellite, and the point at which it presses on its seat."""
    if case is None or case.roller_count:
        return np.empty(0, complex), np.empty(0, complex)
    disc = satellite_disc(case)
    force = from_xy(satellite.bearing_forces)
    seats = [disc.curve(index) for index in disc.bearings]
    centre, outward = np.array([(seat.centre, -seat.side * seat.radius) for seat in seats]).T
    return force, centre + outward * np.exp(1j * np.angle(force))


def force_scale(case: Case | None, satellites: Iterable[SatelliteSolution]) -> float:
    """The force in N that gets an arrow of the usual length. A bearing's arrow may be twice as long."""
    return float(
        max(
            max(gathered(each)[0].max(), np.abs(spring_forces(case, each)[0]).max(initial=0) / 2) for each in satellites
        )
    )


def arrows(case: Case | None, satellite: SatelliteSolution, mm_per_newton: float, thickness: float) -> Vectors:
    """An arrow for each force, with its tip at the contact or at the bearing's seat."""
    force, point, direction, _ = gathered(satellite)
    on_springs, seats = spring_forces(case, satellite)
    force = np.append(force, np.abs(on_springs))
    point = np.append(point, seats)
    direction = np.append(direction, np.exp(1j * np.angle(on_springs)))
    loaded = force > 1e-3 * force.max()
    length = mm_per_newton * force[loaded, None]
    head = np.minimum(3.5 * thickness, 0.6 * length)
    wing = 1j * head * np.array([0.42, 0.14])
    side = np.hstack([wing - head, wing[:, 1:] - length])
    shape = np.hstack([0 * head, side, np.conj(side[:, ::-1])])
    return point[loaded, None] + direction[loaded, None] * shape


def colour_limit(points: Floats, triangles: Ints, values: Floats) -> float:
    """Where colours should end. The contacts' peaks are specks, and would leave the rest of a disc in one colour."""
    area = np.abs(corner_areas(from_xy(points), triangles))
    top = np.quantile(np.abs(values[triangles]).mean(axis=1), 0.997, weights=area, method="inverted_cdf")
    return float(f"{top:.1e}") or 1.0
