"""From a torque and a ratio to a drive, in the two passes of Ermolaev and Zaytseva (2025)."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cyclofem.analyses.common.allowable_stress import steel_warnings
from cyclofem.analyses.common.angles import default_steps
from cyclofem.analyses.reliability.sampling import Population, sample_peaks
from cyclofem.analyses.size.shafts import ASSUMED, with_shafts
from cyclofem.analyses.sweep.compute import Sweep, sweep_cycle
from cyclofem.analytic import rating, sizing
from cyclofem.analytic.sizing import Proportions
from cyclofem.case.method_tables import Sizing
from cyclofem.case.reading import build_case, change_case
from cyclofem.case.schema import Case
from cyclofem.case.steels import SteelQuality
from cyclofem.errors import InputError, distinct
from cyclofem.geometry.assembly import assemble
from cyclofem.geometry.checks.findings import check_geometry
from cyclofem.models.reduced import Reduced
from cyclofem.models.result import Solution
from cyclofem.result_base import Result

SATELLITE_LOAD_FACTOR = 1.2
"""K_Hs of the paper's example. It stems from the bending of shafts and housing."""


@dataclass(frozen=True)
class Verification:
    """The perfect drive's peak pressures in MPa by an elastic model, with no load factor.

    Where the drive has elastic shafts, the pressures hold their uneven sharing, which is `satellite_load_factor`.
    """

    model: str
    angle: float
    pin_pressure: float
    roller_pressure: float
    output_pin_pressure: float
    satellite_load_factor: float | None = None


@dataclass(frozen=True, eq=False)
class SizedDrive(Result):
    """The proposed `case` and the way to it, in mm, N, MPa and rad.

    `first_circle` and `circle` are a_p of the two passes, before rounding. `pin_stress` (formula 1) and
    `bearing_stress` (formula 6) are those of the rounded drive, and include `load_factor`.
    """

    case: Case
    request: Sizing
    proportions: Proportions
    first_circle: float
    tilt: float
    load_factors: dict[str, float]
    circle: float
    bearing_force: float
    pin_stress: float
    bearing_stress: float
    warnings: tuple[str, ...]
    verification: Verification | None = None

    @property
    def load_factor(self) -> float:
        """K_H of the second pass."""
        return math.prod(self.load_factors.values())

    @property
    def elastic_load_factor(self) -> float:
        """The part of K_H that the verification's pressures do not hold. With elastic shafts, they hold K_Hs."""
        return self.load_factor / (self.load_factors["K_Hs"] if self.case.crankshaft else 1)

    def verified(self, worst: Solution, cycle: Sweep | None = None) -> "SizedDrive":
        """The same, with the stresses of a solution at the worst angle of a cycle."""
        kinds = "pins", "rollers", "output_pins"
        peaks = (float(worst.table(kind, "peak_pressure").max(initial=0)) for kind in kinds)
        pins, rollers, output_pins = peaks
        sharing = cycle.satellite_load_factor if cycle and self.case.crankshaft else None
        found = Verification(worst.model, worst.angle, pins, rollers, output_pins, sharing)
        root = math.sqrt(self.elastic_load_factor)
        over = [
            f"size: with K_H, the elastic stress at the {name} is {stress * root:.0f} MPa, which is above the allowed "
            "stress. For a larger drive, size it again with a lower allowed stress"
            for name, stress in (
                ("pins", found.pin_pressure),
                ("rollers", found.roller_pressure),
                ("output pins", found.output_pin_pressure),
            )
            if stress * root > self.request.allowed
        ]
        return replace(self, verification=found, warnings=distinct([self.warnings, worst.warnings, over]))


def _strength_tables(request: Sizing, factors: dict[str, Any]) -> dict[str, Any]:
    """[rating] and, for a named steel, [life]. The allowed stress then follows a later change of the steel."""
    if request.steel is None:
        return {"rating": {**factors, "allowed_stress": request.allowed}}
    keys = {*SteelQuality.model_fields, "safety_factor"}
    return {"rating": factors, "life": {"steel": request.steel, **request.model_dump(include=keys, exclude_none=True)}}


def size_drive(request: Sizing) -> SizedDrive:
    """The drive, or InputError with the limit that stops it."""
    shape = sizing.proportions(request)
    pins = request.ratio + 1
    solved = request.satellite_load_factor == "solved"
    warnings = [ASSUMED] if solved else []
    first = sizing.pin_circle(request, shape, 2 * request.application_factor)
    tilt, across_face = sizing.tilt_and_face_factor(request, shape, first)
    factors = {
        "K_A": request.application_factor,
        "K_Halpha": request.pin_load_factor or _solved_pin_factor(request, _drive(request, shape, first)),
        "K_Hbeta": across_face,
        "K_Hs": _satellite_factor(request, shape, first),
    }
    if factors["K_Halpha"] > pins / 4:
        raise InputError(
            f"sizing.pin_load_factor: must be at most z_p/4 = {pins / 4:g}. At that value, one pin already carries the "
            "whole load"
        )
    whole = math.prod(factors.values())
    circle = sizing.pin_circle(request, shape, whole)
    keys = "application_factor", "pin_load_factor", "face_load_factor", "satellite_load_factor"
    table: dict[str, Any] = {key: round(value, 3) for key, value in zip(keys, factors.values(), strict=True)}
    if solved:
        table["satellite_load_factor"] = "solved"
    case = change_case(_drive(request, shape, circle), _strength_tables(request, table))
    warnings += steel_warnings(request, request.steel, "sizing")
    size = case.pins.circle_diameter
    width = case.satellite.width
    eccentricity = case.drive.eccentricity
    force = sizing.eccentric_force(request, eccentricity)
    zone = float(rating.zone_factor(case.shortening, case.pins.diameter * pins / size, case.teeth, 1))
    root = rating.elasticity_factor(1 / sizing.REDUCED_MODULUS) * zone * math.sqrt(whole)
    pin_stress = rating.contact_stress(root, force, size, width * request.satellites, pins, case.teeth)
    on_bearing = shape.bearing_force * force / request.satellites
    bearing_stress = sizing.bearing_stress(whole, on_bearing, width, shape.raceway * size)
    if bearing_stress > request.allowed:
        raise InputError(
            f"sizing.bearing_ratio: formula 6 gives {bearing_stress:.0f} MPa in the bearing, which is above the "
            f"allowed {request.allowed:g} MPa. The bearing needs a larger raceway, so give a ratio above "
            f"{shape.raceway:.3g}"
        )
    if shape.wall < 1 and not request.wall:
        warnings.append(
            "size: the wall thickness of the paper leaves no room for the holes, so the rollers and the walls are "
            f"reduced to {shape.wall:g} of the pin diameter"
        )
    if pin_stress > 1.05 * request.allowed:
        warnings.append(
            f"size: formula 18 assumes many teeth. With {case.teeth} teeth, formula 1 gives {pin_stress:.0f} MPa at "
            "the pins, which is above the allowed stress"
        )
    return SizedDrive(
        case, request, shape, first, tilt, factors, circle, on_bearing, pin_stress, bearing_stress, tuple(warnings)
    )


def _rounded(length: float) -> float:
    return float(f"{length:.3g}")


def _drive(request: Sizing, shape: Proportions, circle: float) -> Case:
    """Every dimension, to three digits. The pin circle is rounded up."""
    step = 10.0 ** (math.floor(math.log10(circle)) - 2)
    circle = _rounded(math.ceil(circle / step - 1e-9) * step)
    eccentricity, pin, raceway, holes, width = (
        _rounded(circle * ratio) for ratio in (shape.eccentricity, shape.pin, shape.raceway, shape.circle, shape.width)
    )
    roller = _rounded(shape.wall * pin)
    rollers = math.floor(sizing.PACKING * math.pi * (raceway + roller) / roller)
    data: dict[str, Any] = {
        "format": 1,
        "name": f"{request.scheme}{circle:g}",
        "drive": {"scheme": request.scheme, "eccentricity": eccentricity},
        "pins": {"count": request.ratio + 1, "circle_diameter": circle, "diameter": pin},
        "satellite": {"count": request.satellites, "width": width},
        "bearing": {"outer_diameter": round(raceway + 2 * roller, 9), "rollers": rollers, "roller_diameter": roller},
        "load": {"torque": request.torque, "on": request.on},
        "sizing": request,
    }
    if request.scheme == "khv":
        diameter = _rounded(shape.output_pin * circle)
        count = math.floor(math.pi * holes / (diameter + 2 * eccentricity + roller))
        data["output_pins"] = {"count": count, "circle_diameter": holes, "diameter": diameter}
    else:
        data["cranks"] = {"count": sizing.crank_count(request), "circle_diameter": holes}
    try:
        case = check_geometry(build_case(data))
    except InputError as error:
        keys = [key for key in ("ratio", "wall", "bearing_ratio", "circle_ratio") if getattr(request, key)]
        raise InputError(
            f"{', '.join(f'sizing.{key}' for key in keys)}: these values give a drive that cannot be made:\n{error}"
        ) from None
    return with_shafts(case, request) if request.satellite_load_factor == "solved" else case


def _satellite_factor(request: Sizing, shape: Proportions, circle: float) -> float:
    """K_Hs: given, the paper's, or from the cycle of the first pass's drive."""
    if isinstance(request.satellite_load_factor, float):
        return request.satellite_load_factor
    if request.satellites == 1:
        return 1.0
    if request.satellite_load_factor is None:
        return SATELLITE_LOAD_FACTOR
    first = _drive(request, shape, circle)
    return sweep_cycle(first, Reduced("draft"), default_steps(first, 36), torsion=False).satellite_load_factor


def _solved_pin_factor(request: Sizing, first: Case) -> float:
    """K_Hα in place of the paper's lost formula 4: the load that 1 in 100 drives exceeds, over the perfect drive's.

    Each pin of one elastic satellite stands back by a random part of the deviation.
    """
    rigid_shafts = {"crankshaft": None, **({"output_pins.supports": ()} if first.output_pins else {})}
    one = change_case(first, {"satellite.count": 1, "load.torque": request.torque / request.satellites, **rigid_shafts})
    model = Reduced("draft")
    assembly = assemble(one, 0)
    perfect = model.solve(assembly)
    population = Population({"pin_diameter": (-request.deviation, 0.0)}, 6, 0, 2000)
    peaks = sample_peaks(population, model, [assembly], "sampling the deviation")
    return float(np.clip((np.quantile(peaks, 0.99) / perfect.max_pin_pressure) ** 2, 1, first.pins.count / 4))
