"""The crank and the output pins of a sized drive as beams. The method gives only the crank's diameter."""

from typing import Any

from cyclofem.analytic import sizing
from cyclofem.analytic.load_factors import pin_stiffness
from cyclofem.case.method_tables import Sizing
from cyclofem.case.reading import change_case
from cyclofem.case.schema import Case
from cyclofem.geometry.checks.findings import check_geometry

ASSUMED = (
    "size: K_Hs is solved with assumed mountings. The nearest supports of the crank and of the output pins lie half a "
    "satellite's width from the satellite's face. The bearings of an overhung crank are two crank diameters apart. "
    "Each of these bearings is as stiff as the roller bearing of a satellite. Enter the real supports and "
    "support_stiffness in the case file"
)


def with_shafts(case: Case, request: Sizing) -> Case:
    """The drive with its shafts placed by `request.mounting`, as ASSUMED says.

    An overhung crank comes from below, and the output pins are cantilevers from above. Between its bearings, the
    crank and the output pins are held on both sides.
    """
    bearing = case.bearing
    width = case.satellite.width
    raceway = (bearing.outer_diameter or 0) - 2 * (bearing.roller_diameter or 0)
    diameter = round(request.shaft_ratio * raceway, 2)
    beside = round((case.stack_width + width) / 2, 2)
    overhung = request.mounting == "overhung"
    # Each roller is two line contacts in series, and the Σcos² over the loaded half of Z rollers is Z/4.
    stiffness = pin_stiffness(1 / sizing.REDUCED_MODULUS, width) / 2 * case.roller_count / 4
    changes: dict[str, Any] = {
        "crankshaft.diameter": diameter,
        "crankshaft.supports": [round(-beside - 2 * diameter, 2), -beside] if overhung else [-beside, beside],
        "crankshaft.support_stiffness": float(f"{stiffness:.2g}"),
    }
    if case.output_pins:
        changes["output_pins.supports"] = [beside] if overhung else [-beside, beside]
    return check_geometry(change_case(case, changes))
