"""Where on their teeth the ring pins touch."""

from collections.abc import Sequence

import numpy as np

from cyclofem.arrays import Floats, from_xy
from cyclofem.case.schema import Case
from cyclofem.geometry.profile import nominal_curve, profile_curve, tooth_phase
from cyclofem.models.result import Solution


def profile_places(case: Case, solutions: Sequence[Solution]) -> Floats:
    """[solution, satellite, pin]: the t of each point of contact, on the satellite turned back to a phase of 0."""
    points = from_xy(np.array([each.table("pins", "point") for each in solutions]))
    angles = np.radians([[each.angle] for each in solutions]) - tooth_phase(case)
    nominal = (case.side * angles + 2 * np.pi * np.arange(case.pins.count)) / case.pins.count
    profiles = (profile_curve(case, j).without_heights() for j in range(case.satellite.count))
    places = [each.project(points[:, j], nominal) - each.turn for j, each in enumerate(profiles)]
    return np.stack(places, axis=1)


def loaded_side(case: Case) -> int:
    """+1 if the flank that carries the torque lies counter-clockwise from its valley."""
    return 1 if case.load.torque > 0 else -1


def flank_positions(case: Case, solutions: Sequence[Solution]) -> Floats:
    """[solution, satellite, pin]: the arc length in mm from a valley, positive on the loaded flank.

    It runs from a quarter of a tooth before the valley to a quarter past the tip, as the load may reach past both.
    """
    nominal = nominal_curve(case)
    pitch = nominal.length / case.teeth
    from_valley = nominal.arc(profile_places(case, solutions)) - nominal.arc(np.array(nominal.valley(0)))
    return (loaded_side(case) * from_valley + pitch / 4) % pitch - pitch / 4


def flank_label(case: Case) -> str:
    """For the axis of a chart."""
    tip = nominal_curve(case).length / case.teeth / 2
    return f"Position along the loaded flank, mm (valley at 0, tip at {tip:.3g})"
