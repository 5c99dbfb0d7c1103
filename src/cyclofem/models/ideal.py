"""`ideal`: the textbook distribution, force in proportion to lever."""

import math
from functools import lru_cache

import numpy as np

from cyclofem.analytic.loads import load_vector
from cyclofem.case.schema import Case, Errors
from cyclofem.geometry.assembly import Assembly, Kind, assemble
from cyclofem.geometry.openings import hole_diameter
from cyclofem.geometry.profile import as_designed, profile_curve, unmodified
from cyclofem.models.result import Solution
from cyclofem.models.rigid import SpringLinks, linear_solution


class Ideal:
    """Equal springs, no gaps, and bearings that do not yield: F = T·l/Σl² over the positive levers l."""

    name = "ideal"

    def solve(self, assembly: Assembly) -> Solution:
        """See `Model`."""
        warnings = []
        if (perfect := perfect_drive(assembly.case)) != assembly.case:
            if assembly.case.satellite.profile and profile_curve(assembly.case).deviation:
                warnings.append("ideal: this model knows no deviation; it solved the nominal drive")
            elif perfect != as_designed(assembly.case):
                warnings.append(
                    "ideal: this model knows no modification, clearance or error; it solved the nominal drive"
                )
            assembly = assemble(perfect, assembly.angle)
        links, load = SpringLinks.of(assembly), load_vector(assembly)
        pins = np.flatnonzero(assembly.contacts.kind != Kind.ROLLERS)
        bearings = np.setdiff1d(np.arange(len(links.gap)), pins)
        # One central bearing leaves the satellite free to turn against its output pins; cranks do not.
        free = np.append(np.tile([False, False, perfect.output_pins is not None], len(assembly.discs)), True)
        solved = links.solve(load, pins, free)
        force = np.zeros(len(links.gap))
        force[pins] = solved.force
        force[bearings] = links.solve(load - links.closing.T @ force, bearings, ~free).force
        energy = float(np.sum(solved.force**2 / links.stiffness[pins]) / 2)
        return linear_solution(self.name, assembly, force, solved, energy, warnings)


@lru_cache(maxsize=8)
def perfect_drive(case: Case) -> Case:
    """The drive as the textbook sees it: with no modification, clearance or error."""
    tight = {"clearance": 0.0}
    output_pins = case.output_pins
    if output_pins and not math.isclose(hole_diameter(case), output_pins.diameter + 2 * case.drive.eccentricity):
        output_pins = output_pins.model_copy(update={**tight, "hole_diameter": None})
    changes = {"errors": Errors(), "bearing": case.bearing.model_copy(update=tight), "output_pins": output_pins}
    return unmodified(case).model_copy(update=changes)
