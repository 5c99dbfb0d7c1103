"""The backlash of rigid parts, on the exact curves."""

from dataclasses import dataclass

import numpy as np

from cyclofem.analytic.bearing_clearance import stop_tolerance, with_stops
from cyclofem.analytic.rigid_solver import solve_links
from cyclofem.case.error_table import CRANK_ERRORS, HOLE_ERRORS
from cyclofem.case.schema import Case
from cyclofem.errors import ConvergenceError
from cyclofem.geometry.assembly import Assembly


@dataclass(frozen=True)
class Stop:
    """The ring's rotation in rad at the end of its backlash, and the overlap in mm that no rigid motion avoids."""

    rotation: float
    interference: float


def negligible_gap(assembly: Assembly) -> float:
    """A length in mm far under any tolerance, and far over rounding."""
    return 1e-8 * assembly.case.pins.circle_diameter


def nominal_gaps(assembly: Assembly) -> np.ndarray:
    """The gaps in mm of the unmoved assembly. A spring that is stretched past its clearance counts as an overlap."""
    springs = assembly.springs
    if len(springs) == 0:
        return assembly.geometry.gap
    anchors = springs.connections.centre
    room = np.where(springs.bilateral, springs.clearance - np.abs(springs.seat - anchors), springs.gap(anchors))
    return np.concatenate([assembly.geometry.gap, room[::2]])


def turn_to_stop(assembly: Assembly, sense: int) -> Stop:
    """Turn the ring counter-clockwise (+1) or clockwise (−1) until it stops; the satellites float."""
    case = assembly.case
    contacts = assembly.contacts
    springs = assembly.springs
    negligible = negligible_gap(assembly)
    if np.abs(nominal_gaps(assembly)).max() < 1e-3 * negligible:
        return Stop(0.0, 0.0)
    lever = case.drive.eccentricity * case.pins.count
    kinematics = assembly.kinematics
    output = assembly.dof_map.output
    # Unit springs under a torque that closes them by far less than what is negligible.
    load = assembly.dof_map.at_output(sense * 1e-3 * negligible * lever)
    dofs = step = assembly.rest
    geometry = assembly.geometry
    gaps = assembly.unloaded_gaps()
    share = 1.0
    overlap = 0.0
    for iteration in range(100):
        jacobian, gap, bilateral = with_stops(kinematics.jacobian(dofs, assembly.directions(geometry)), gaps, springs)
        unit = np.ones(len(gap))
        solved = solve_links(jacobian, unit, gap, bilateral, load, output, tolerance=stop_tolerance(springs))
        # A pin at the bottom of a valley has a lever that changes sign as it slides, and the steps then swing to
        # and fro. Halving them at each reversal closes in on the turning point.
        share *= 0.5 if iteration > 1 and solved.pose[output] * step[output] < 0 else 1
        step = share * solved.pose
        dofs = dofs + step
        last = overlap
        overlap = float(np.abs(solved.force).max())
        jammed = min(last, overlap) > max(negligible, 0.9 * max(last, overlap))  # then no rotation is definite
        if jammed or abs(step[output]) <= 1e-3 * abs(dofs[output]) + negligible / lever:
            return Stop(float(dofs[output]), overlap if overlap > negligible else 0.0)
        cylinders, anchors = np.split(kinematics.centres(dofs), [len(contacts)])
        geometry = contacts.geometry_at(cylinders, geometry.t)
        gaps = np.concatenate([geometry.gap, springs.gap(anchors)])
    raise ConvergenceError(
        "the backlash cannot be found, because the clearances are too large for the teeth to stop the ring. Reduce the "
        "clearances or the profile modifications"
    )


def _strains_bearings(case: Case) -> bool:
    """Whether errors set the cranks against each other. That preloads their bearings, and may leave the teeth free."""
    return case.cranks is not None and any(any(getattr(case.errors, key)) for key in (*CRANK_ERRORS, *HOLE_ERRORS))


def backlash(assembly: Assembly) -> float:
    """The ring's free rotation from stop to stop in rad. It is 0 where the teeth are preloaded."""
    case = assembly.case
    forward = turn_to_stop(assembly, 1)
    between_stops = max(forward.rotation - turn_to_stop(assembly, -1).rotation, 0.0)
    if not forward.interference:
        return between_stops
    lever = case.drive.eccentricity * case.pins.count
    return between_stops if _strains_bearings(case) and between_stops * lever > negligible_gap(assembly) else 0.0
