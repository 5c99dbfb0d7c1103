"""The warnings for bearings with their own races, short rollers and sleeves."""

from collections.abc import Iterator

import numpy as np

from cyclofem.analytic.sleeve import THINNEST_BORE, WIDEST_CONTACT
from cyclofem.arrays import Floats
from cyclofem.case.bearing_tables import RollingBearing
from cyclofem.case.materials import STEEL, yield_strength
from cyclofem.case.schema import Case
from cyclofem.geometry.rolling_bearing import STATIC_LIMIT, bearing_curve
from cyclofem.models.result import Solution


def bought_part_warnings(case: Case, solution: Solution) -> list[str]:
    """What is estimated about these parts, and where they are outside the range of their laws."""
    found = list(_sleeves(case, solution))
    bearing = case.bearing
    if bearing.has_races:
        found += _bearing("bearing", bearing, np.vstack([each.bearing_forces for each in solution.satellites]))
    if case.crankshaft and case.crankshaft.support_bearing and solution.support_forces is not None:
        found += _bearing("crankshaft.support_bearing", case.crankshaft.support_bearing, solution.support_forces)
    is_short = case.roller_count and (bearing.roller_length or np.inf) < case.satellite.width
    if is_short and solution.satellites[0].field is not None:
        found.append(
            "bearing.roller_length: the pressure at the rollers is computed for their own length, but the stress field "
            "is the mean over satellite.width. The stress in the field is therefore too low just under a roller"
        )
    return found


def _bearing(name: str, bearing: RollingBearing, forces: Floats) -> Iterator[str]:
    if bearing.size and not (bearing.balls and bearing.ball_diameter):
        is_set = bearing.clearance or bearing.preload or bearing.axial_preload
        yield (
            f"{name}.size: the {bearing.element_count} balls of {bearing.element_diameter:g} mm in a {bearing.size} "
            f"are an estimate. If you know the real values, give {name}.balls and {name}.ball_diameter"
        ) + f". The bearing has no clearance unless {name}.clearance gives it" * (not is_set)
    curve = bearing_curve(bearing)
    material = bearing.material
    largest = max(float(np.linalg.norm(forces, axis=-1).max()), 1e-9)
    elements = "balls" if bearing.has_balls else "rollers"
    pressure = curve.pressure(np.array([largest]))[0]
    if material != "rigid" and (material.yield_strength or material.youngs_modulus < 0.9 * STEEL.youngs_modulus):
        # The static rating is that of hardened steel, whose yield strength is about 2000 MPa.
        limit = STATIC_LIMIT[elements] * yield_strength(material) / 2000
    else:
        limit = STATIC_LIMIT[elements]
    if pressure > limit:
        yield (
            f"{name}: the bearing is loaded beyond its static rating, because the {elements} press on the inner race "
            f"with over {limit:.4g} MPa. The models ignore plastic deformation. Lower the load, or choose a larger "
            "bearing"
        )


def _sleeves(case: Case, solution: Solution) -> Iterator[str]:
    for key, table in (("pins", case.pins), ("output_pins", case.output_pins)):
        if table is None or table.sleeve is None:
            continue
        bore = table.sleeve.bore_diameter
        if bore < THINNEST_BORE * table.diameter:
            yield (
                f"{key}.sleeve.bore_diameter: the bore is under {THINNEST_BORE:g} times {key}.diameter. That is "
                "outside the range of the estimate for a sleeve's compliance, so the deflection of the sleeve is "
                "uncertain"
            )
        if solution.table(key, "half_width").max() > WIDEST_CONTACT * (table.diameter - bore) / 2:
            yield (
                f"{key}.sleeve: the half-width of a contact is over {WIDEST_CONTACT:g} times the sleeve's wall "
                "thickness, so the pin inside the sleeve changes the pressure. The models compute the pressure from "
                "the sleeve's material alone"
            )
