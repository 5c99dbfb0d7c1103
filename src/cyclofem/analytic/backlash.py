"""The free play of rigid parts, on the exact curves."""

from dataclasses import dataclass

import numpy as np

from cyclofem.analytic.bearing_clearance import stop_tolerance, with_stops
from cyclofem.analytic.rigid_solver import solve_links
from cyclofem.arrays import from_xy
from cyclofem.errors import ConvergenceError
from cyclofem.geometry.assembly import Assembly


@dataclass(frozen=True)
class Stop:
    """The ring's rotation in rad at the end of its play, and the overlap in mm that no pose avoids."""

    rotation: float
    interference: float


def negligible_gap(assembly: Assembly) -> float:
    """A length in mm far under any tolerance, and far over rounding."""
    return 1e-8 * assembly.case.pins.circle_diameter


def nominal_gaps(assembly: Assembly) -> np.ndarray:
    """The gaps in mm of the unmoved assembly. A spring that is stretched past its play counts as an overlap."""
    springs = assembly.springs
    stretch = np.abs(from_xy(springs.gap(assembly.rest).reshape(-1, 2)))
    return np.concatenate([assembly.geometry.gap, springs.play - stretch])


def turn_to_stop(assembly: Assembly, sense: int) -> Stop:
    """Turn the ring counter-clockwise (+1) or clockwise (−1) until it stops; the satellites float."""
    case, contacts, springs, connections = assembly.case, assembly.contacts, assembly.springs, assembly.connections
    negligible, lever = negligible_gap(assembly), case.drive.eccentricity * case.pins.count
    if np.abs(nominal_gaps(assembly)).max() < 1e-3 * negligible:
        return Stop(0.0, 0.0)
    # Unit springs under a torque that closes them by far less than what is negligible.
    load = np.append(assembly.rest[:-1], sense * 1e-3 * negligible * lever)
    pose, geometry, step, share, overlap = assembly.rest, assembly.geometry, assembly.rest, 1.0, 0.0
    for iteration in range(100):
        closing = connections.closing(pose, np.concatenate([geometry.direction, springs.direction]))
        closing, gap, two_way = with_stops(closing, np.concatenate([geometry.gap, springs.gap(pose)]), springs)
        solved = solve_links(closing, np.ones(len(gap)), gap, two_way, load, tolerance=stop_tolerance(springs))
        # A pin at the bottom of a valley has a lever that changes sign as it slides, and the steps then swing to
        # and fro. Halving them at each reversal closes in on the turning point.
        share *= 0.5 if iteration > 1 and solved.pose[-1] * step[-1] < 0 else 1
        step, last, overlap = share * solved.pose, overlap, float(np.abs(solved.force).max())
        pose = pose + step
        jammed = min(last, overlap) > max(negligible, 0.9 * max(last, overlap))  # then no rotation is definite
        if jammed or abs(step[-1]) <= 1e-3 * abs(pose[-1]) + negligible / lever:
            return Stop(float(pose[-1]), overlap if overlap > negligible else 0.0)
        geometry = contacts.geometry_at(contacts.connections.centres(pose), geometry.t)
    raise ConvergenceError("the ring finds no stop: the clearances are too large for the teeth to hold it")


def backlash(assembly: Assembly) -> float:
    """The ring's free rotation from stop to stop in rad."""
    forward, backward = turn_to_stop(assembly, 1), turn_to_stop(assembly, -1)
    return 0.0 if forward.interference else max(forward.rotation - backward.rotation, 0.0)
