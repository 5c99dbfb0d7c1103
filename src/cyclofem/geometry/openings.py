"""The boundaries that a case's keys give, apart from the profile: holes, bore, rim and openings."""

import math
from functools import lru_cache

import numpy as np

from cyclofem.case.openings import Opening
from cyclofem.case.schema import Case
from cyclofem.geometry.boundary import Boundary, Role
from cyclofem.geometry.contour import Contour, contour_of
from cyclofem.geometry.curve import Curve


def hole_diameter(case: Case) -> float:
    """The diameter in mm of an output pin's hole or a crank's bore."""
    if case.output_pins is not None:
        pins = case.output_pins
        return max(pins.diameter + 2 * case.drive.eccentricity + pins.clearance, pins.hole_diameter or 0)
    assert case.bearing.outer_diameter is not None
    return case.bearing.outer_diameter


def hole_circles(case: Case) -> tuple[Curve, ...]:
    """The holes of the output pins or the cranks, in order."""
    holes = case.holes
    centres = holes.circle_diameter / 2 * np.exp(2j * np.pi * np.arange(holes.count) / holes.count)
    return tuple(Curve(hole_diameter(case) / 2, -1, complex(centre)) for centre in centres)


def central_circle(case: Case) -> dict[Role, Curve]:
    """The rim or the bore by its role, or nothing."""
    if case.satellite.outer_diameter is not None:
        return {Role.RIM: Curve(case.satellite.outer_diameter / 2, 1)}
    bore = case.bearing.outer_diameter if case.drive.scheme == "khv" else case.satellite.bore_diameter
    return {} if bore is None else {Role.BORE: Curve(bore / 2, -1)}


@lru_cache(maxsize=64)
def opening_boundaries(table: Opening) -> tuple[Boundary, ...]:
    """The openings of one table, counter-clockwise from the first."""
    turns = math.radians(table.phase) + 2 * np.pi * np.arange(table.count) / table.count
    if table.shape == "circle":
        centres = (table.circle_diameter or 0) / 2 * np.exp(1j * turns)
        return tuple(Curve((table.diameter or 0) / 2, -1, complex(centre)) for centre in centres)
    first = sector(*sector_sizes(table), table.corner_radius or 0)
    return tuple(first.moved(0, turn) for turn in turns)


def sector_sizes(table: Opening) -> tuple[float, float, float]:
    """A sector's inner and outer radius in mm, and its span in rad."""
    return (table.inner_diameter or 0) / 2, (table.outer_diameter or 0) / 2, math.radians(table.span or 0)


def largest_corner_radius(inner: float, outer: float, span: float) -> float:
    """The radius in mm at which a sector's corners meet, along a side or along the inner arc."""
    sine = math.sin(min(span, math.pi) / 2)
    return min((outer - inner) / 2, inner * sine / (1 - sine) if sine < 1 else math.inf)


def sector(inner: float, outer: float, span: float, corner: float) -> Contour:
    """An annular sector about the +x axis, with radii in mm and its span in rad.

    A corner of radius c touches a radial side and an arc of radius r. Its centre lies at the radius r ± c, and at the
    angle asin(c/(r ± c)) from the side.
    """
    half = span / 2
    inner_lag = math.asin(corner / (inner + corner))
    outer_lag = math.asin(min(corner / (outer - corner), 1))
    radii = outer, (outer - corner) * math.cos(outer_lag), (inner + corner) * math.cos(inner_lag), inner
    upper = np.array(radii) * np.exp(1j * (half - np.array([outer_lag, 0, 0, inner_lag])))
    side = [np.pi / 2 + outer_lag, 0, np.pi / 2 - inner_lag]
    sweeps = np.array([*side, 2 * inner_lag - span, *side[::-1], span - 2 * outer_lag])
    return contour_of(np.concatenate([upper, np.conj(upper[::-1])]), np.tan(sweeps / 4))
