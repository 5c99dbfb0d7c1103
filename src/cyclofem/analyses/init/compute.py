"""A case from a drawing: what the drawing holds, what the user adds, and guesses for the rest."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from cyclofem.analyses.fit.compute import ProfileFit
from cyclofem.analyses.init.modifications import (
    Modifications,
    drawn_equidistant,
    drawn_shift,
    rounding_warnings,
    unknown_circle,
)
from cyclofem.analyses.init.opening_tables import opening_tables, rounded
from cyclofem.analyses.init.pin_wheel import Wheel, designed_wheel
from cyclofem.analytic.yield_check import FIRST_YIELD, strength
from cyclofem.case.bearing_conflicts import FIT
from cyclofem.case.bearing_sizes import SIZES, deep_groove
from cyclofem.case.profile_table import packed
from cyclofem.case.reading import build_case
from cyclofem.case.schema import Case
from cyclofem.errors import InputError
from cyclofem.geometry.boundary import Boundary, radial_range
from cyclofem.geometry.checks.findings import check_geometry, geometry_problems
from cyclofem.geometry.curve import Curve
from cyclofem.geometry.drawn_disc import Layout, alignment, covers, turned
from cyclofem.geometry.drawn_features import Features, Ring, as_boundary, central_outline, features_of, rings_of
from cyclofem.models.load_check import check_load, estimated_pressures
from cyclofem.parsing import limits
from cyclofem.parsing.suggestions import key_parts
from cyclofem.parsing.units import about, read_quantity
from cyclofem.profile_io.reader import ProfilePoints

_LOAD = 0.4  # a guessed torque brings the contacts to this share of the pressure at which they yield


@dataclass
class DrawnCase:
    """Values by their dotted keys, in the order of a case file. `guessed` are the keys whose values are guesses."""

    values: dict[str, Any] = field(default_factory=dict)
    guessed: list[str] = field(default_factory=list)
    remarks: dict[str, str] = field(default_factory=dict)
    openings: list[dict[str, Any]] = field(default_factory=list)
    needs_file: str = ""  # why the case must name the drawing; empty if its keys give the whole disc
    drawn_teeth: bool = False  # whether the teeth must come from the drawing too
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def put(self, key: str, value: Any, remark: str = "") -> None:
        """A value that is known."""
        self.values[key] = value
        self.remarks[key] = remark

    def guess(self, key: str, value: Any, remark: str, given: Any = None) -> None:
        """A value that is a guess, unless one is given."""
        self.put(key, value if given is None else given, remark)
        self.guessed += [key] * (given is None)

    def case(self, profile: Mapping[str, Any]) -> Case:
        """The checked case, with the table of its profile if it needs one."""
        data: dict[str, Any] = {"format": 1, "guesses": [(key, self.values[key]) for key in self.guessed]}
        for key, value in self.values.items():
            table, name = key_parts(key)
            data.setdefault(str(table), {})[name] = value
        data["satellite"] |= {"openings": self.openings} | (
            {"profile": {**profile, "teeth": self.drawn_teeth}} if self.needs_file else {}
        )
        return check_geometry(build_case(data, geometry_problems))


def drawn_case(found: ProfilePoints, fit: ProfileFit, file: str, given: Mapping[str, Any]) -> tuple[DrawnCase, Case]:
    """The keys and the case. `given` has what the user knows, by the names of the flags of `cyclofem init`."""
    draft = DrawnCase()
    tolerance = limits.DRAWING_TOLERANCE * fit.circle_diameter.value
    # The frame is that of the teeth, until the holes are known.
    profile = replace(fit.curve, centre=0j, phase=0.0)
    outlines = [
        as_boundary((z - fit.curve.centre) * np.exp(-1j * fit.turn.value), bulges) for z, bulges in found.outlines
    ]
    features = features_of(outlines, profile, tolerance)
    _pin_wheel(draft, fit, given, tolerance)
    draft.guess("satellite.count", 1, "1 to 3 discs, evenly phased; an RV reducer has 2", given.get("satellites"))
    width = given.get("width", found.width and rounded(found.width, tolerance / 4))
    draft.guess("satellite.width", _nice(0.09 * fit.circle_diameter.value), "the width of each disc", width)
    draft.guess(
        "satellite.material",
        "steel",
        'another name such as "pla" or "pom", or a table of elastic constants',
        given.get("material"),
    )
    _inside(draft, features, profile, fit, given, tolerance)
    _bearing(draft, given)
    draft.guess("load.torque", 1.0, "the torque on the output (the carrier), in N*m", given.get("torque"))
    table = {"file": file, **packed(found)}
    if "load.torque" in draft.guessed:
        draft.values["load.torque"] = _modest_torque(draft.case(table))
    return draft, check_load(draft.case(table))


def _nice(value: float) -> float:
    return float(about(value, 2))


def _length(given: Mapping[str, Any], name: str) -> float | None:
    if name not in given:
        return None
    if (length := read_quantity(given[name], name, "length", "mm")) <= 0:
        raise InputError(f"{name}: must be greater than 0, got {length:g}")
    return length


def _pin_wheel(draft: DrawnCase, fit: ProfileFit, given: Mapping[str, Any], tolerance: float) -> None:
    real = _length(given, "pin_diameter")
    real_circle = _length(given, "pin_circle_diameter")
    wheel = designed_wheel(fit, tolerance, real, real_circle)
    shift = drawn_shift(fit, wheel, real_circle)
    draft.put("drive.scheme", "")  # it stands first in the file, and is known once the holes are
    doubt = None if fit.alternative else fit.trochoid
    draft.guess("drive.trochoid", fit.trochoid, '"epi" for teeth outside, "hypo" for teeth inside a ring', doubt)
    draft.put("pins.count", fit.pins)
    for key, error in zip(("drive.eccentricity", "pins.circle_diameter"), fit.form_error, strict=True):
        name = key.partition(".")[2]
        value, fitted = getattr(wheel, name), getattr(fit, name)
        unsure = (error := max(error, 3 * fitted.uncertainty)) > tolerance
        remark = f"the fit gives {fitted.value:.3f}, and may be off by {error:.2g}" * unsure
        draft.guess(key, value, remark, None if unsure else value)
    equidistant = 0.0
    if fit.is_centre_path:
        usual = _nice(min(1.8 * fit.curve.radius / fit.pins, 1.2 / fit.curve.path_curvature_range()[1]))
        draft.guess("pins.diameter", usual, "the file is the path of the pin centres", real)
    else:
        equidistant = drawn_equidistant(fit, wheel, real, shift, tolerance)
        _pin_size(draft, wheel, real, equidistant)
        draft.drawn_teeth = not wheel.plain
        draft.needs_file = "its teeth differ from the equidistant curve of a trochoid" * draft.drawn_teeth
    written = Modifications(equidistant, shift)
    _pin_circle(draft, fit, wheel, real_circle, written)
    if real and wheel.plain and not fit.is_centre_path:
        draft.warnings += rounding_warnings(fit, written, real, draft.values["pins.circle_diameter"])
    draft.put("pins.material", "steel")


def _pin_size(draft: DrawnCase, wheel: Wheel, real: float | None, equidistant: float) -> None:
    largest = round(wheel.pin_diameter - 2 * equidistant, 6)
    remark = "this size has no clearance; for smaller pins, also set equidistant_modification below"
    draft.guess("pins.diameter", largest, "the real ring pins" if real else remark, real)
    drawn = (real or largest) + 2 * equidistant
    remark = f"({drawn:.10g} - pins.diameter)/2, as the teeth are drawn for pins of {drawn:.10g} mm"
    draft.put("satellite.equidistant_modification", equidistant, remark)


def _pin_circle(draft: DrawnCase, fit: ProfileFit, wheel: Wheel, real: float | None, written: Modifications) -> None:
    """The real pin circle and the shift, or the drawn circle and a word on what the drawing leaves open."""
    key = "pins.circle_diameter"
    drawn = wheel.circle_diameter
    difference = f"{key} - {drawn:.10g}" if fit.curve.side > 0 else f"{drawn:.10g} - {key}"
    remark = f"({difference})/2, as the teeth are drawn for a circle of {drawn:.10g} mm"
    draft.put("satellite.shift_modification", written.shift, remark)
    unsure = key in draft.guessed
    if real:
        draft.guessed = [each for each in draft.guessed if each != key]
        draft.put(key, real, "the real pin circle")
        return
    # Designers choose round pin circles, so an odd one probably holds a shift.
    nearby = round(2 * drawn) / 2
    remark = "a drawing cannot tell this circle from a shift; if you change it, also set shift_modification below"
    remark = "; ".join(filter(None, [draft.remarks[key], remark]))
    draft.guess(key, drawn, remark, drawn if unsure or nearby == drawn else None)
    said = draft.warnings if key in draft.guessed else draft.notes
    said.append(f"{key}: {unknown_circle(fit, written, drawn, nearby)}")


def _inside(
    draft: DrawnCase, features: Features, profile: Curve, fit: ProfileFit, given: Mapping[str, Any], tolerance: float
) -> None:
    """The scheme, the holes, the bore or the rim, and the openings."""
    side = profile.side
    slack = tolerance / 4
    central, bores = _drawn_central(features, side, _length(given, "bore_diameter"), tolerance)

    def within(outlines: tuple[Boundary, ...]) -> list[Boundary]:
        """What lies in the bore or beyond the rim is another part."""
        return [each for each in outlines if not central or side * central.depth(np.array([each.centre]))[0] > 0]

    rings = rings_of(within((*features.cut_outs, *features.nested)), tolerance)
    rings = [ring for ring in rings if ring.evenly_spaced(len(ring.circles), tolerance)]
    ring, others = _drawn_holes(rings, features, profile.eccentricity, given)
    cut_outs = [each for each in within(features.cut_outs) if not (ring and covers(each, ring))]
    khv = _scheme(draft, ring, central, cut_outs, given) == "khv"
    size = _central(draft, central, bores, profile, ring, khv, slack)
    if ring is None:
        _guess_holes(draft, profile, size, khv)
        draft.needs_file = draft.needs_file or "it has openings, and no holes to place them by" * bool(cut_outs)
        return
    circle, diameter = rounded(ring.circle_diameter, slack), rounded(ring.diameter, slack)
    remark = f"the drawing also has {others}; choose with --hole-diameter" * bool(others)
    sure = None if others else diameter
    table = "output_pins" if khv else "cranks"
    draft.put(f"{table}.count", len(ring.circles))
    draft.put(f"{table}.circle_diameter", circle)
    if khv:
        pin = round(diameter - 2 * draft.values["drive.eccentricity"], 6)
        if pin <= 0:
            raise InputError(
                f"scheme: holes of {diameter:g} mm are not larger than twice the eccentricity, so no output pins fit "
                "in them; give --scheme 2kv"
            )
        draft.guess("output_pins.hole_diameter", diameter, remark, sure)
        draft.guess(
            "output_pins.diameter",
            pin,
            "the clearance is hole_diameter - diameter - 2 * eccentricity",
            given.get("output_pin_diameter"),
        )
    else:
        draft.guess("bearing.outer_diameter", diameter, remark or "the bore in the disc for each crank", sure)
    count = draft.values["satellite.count"]
    angle, _, phase = alignment(
        ring, profile, Layout(ring, (), count if count in (2, 3) else 1, tolerance), fit.turn.value
    )
    tables, irregular = opening_tables([turned(each, -angle) for each in cut_outs], tolerance)
    draft.openings = [each.model_dump(exclude_none=True) for each in tables]
    reasons = {
        f"{irregular} of its openings are neither circles nor sectors": irregular,
        "its bore or rim is not round": central is not None and not isinstance(central, Curve),
        "its teeth are turned against its holes": phase and not fit.is_centre_path,
    }
    draft.needs_file = draft.needs_file or next((reason for reason, holds in reasons.items() if holds), "")


def _drawn_central(
    features: Features, side: int, wanted: float | None, tolerance: float
) -> tuple[Boundary | None, str]:
    """The bore or the rim, and the diameters of the other circles that might be it."""
    circles = {2 * each.radius: each for each in features.central if isinstance(each, Curve)}
    if wanted is not None:
        nearest = min(circles, key=lambda diameter: abs(diameter - wanted), default=math.inf)
        return circles[nearest] if abs(nearest - wanted) <= 2 * tolerance else Curve(wanted / 2, -1), ""
    central = central_outline(features, side, tolerance)
    return central, ", ".join(f"{diameter:.5g}" for diameter, each in circles.items() if each is not central)


def _drawn_holes(
    rings: list[Ring], features: Features, eccentricity: float, given: Mapping[str, Any]
) -> tuple[Ring | None, str]:
    """The ring of holes that the flags name, or else the one of the largest through holes with all the others."""
    hole, pin = _length(given, "hole_diameter"), _length(given, "output_pin_diameter")
    if rings and (hole is not None or pin is not None):
        wanted = (pin or 0) + 2 * eccentricity if hole is None else hole
        nearest = min(rings, key=lambda each: abs(each.diameter - wanted))
        if -0.01 * eccentricity < nearest.diameter - wanted < eccentricity * (1 if hole is None else 0.1):
            return nearest, ""
        flag = "output_pin_diameter: these pins need holes" if hole is None else "hole_diameter: there are no holes"
        raise InputError(f"{flag} of {wanted:.5g} mm; the drawing has {' and '.join(map(str, rings))}")
    ring = next((each for each in rings if each.circles[0] in features.cut_outs), None)
    return ring, " and ".join(str(each) for each in rings if each is not ring)


def _scheme(
    draft: DrawnCase, ring: Ring | None, central: Boundary | None, cut_outs: list[Boundary], given: Mapping[str, Any]
) -> str:
    """Two to four holes between windows are cranks, and five or more round a bore are for output pins."""
    count = len(ring.circles) if ring else 6
    windows = any(not isinstance(each, Curve) for each in cut_outs)
    cranks = count < 4 or (ring is not None and (central is None or (count == 4 and windows)))
    scheme = "2kv" if cranks else "khv"
    plain = ring is not None and (windows and count < 5 if cranks else count > 4)
    remark = '"khv" has one central crank and output pins; "2kv" (RV) has a crank in each hole'
    draft.guess("drive.scheme", scheme, remark, given.get("scheme") or (scheme if plain else None))
    return draft.values["drive.scheme"]


def _central(
    draft: DrawnCase, central: Boundary | None, others: str, profile: Curve, ring: Ring | None, khv: bool, slack: float
) -> float:
    """The bore or the rim. The result is its diameter in mm, or 0."""
    drawn = rounded(2 * central.radius, slack) if isinstance(central, Curve) else None
    remark = f"; the drawing also has circles of {others} mm (choose with --bore-diameter)" * bool(others)
    sure = None if others else drawn
    inner = 2 * radial_range(central)[0] if central else None
    if profile.side < 0:
        usual = inner or (ring.circle_diameter + 1.6 * ring.diameter if ring else 3.2 * profile.valley_radius)
        draft.guess("satellite.outer_diameter", drawn or float(about(usual)), f"the rim{remark}", sure)
        return draft.values["satellite.outer_diameter"]
    if khv:
        usual = inner or (0.75 * (ring.circle_diameter - ring.diameter) if ring else 0.6 * profile.valley_radius)
        draft.guess("bearing.outer_diameter", drawn or _nice(usual), f"the disc's bore{remark}", sure)
        return draft.values["bearing.outer_diameter"]
    if drawn:
        draft.guess("satellite.bore_diameter", drawn, f"the central opening{remark}", sure)
    return drawn or inner or 0


def _guess_holes(draft: DrawnCase, profile: Curve, central: float, khv: bool) -> None:
    """Holes in the middle of the ring of material between the valleys and the bore or the rim."""
    valleys = 2 * profile.valley_radius
    circle = (valleys + central) / 2
    count = 6 if khv else 3
    diameter = min(0.3 * abs(valleys - central), 0.7 * circle * math.sin(math.pi / count))
    table = "output_pins" if khv else "cranks"
    remark = "the file shows no holes"
    draft.guess(f"{table}.count", count, remark)
    draft.guess(f"{table}.circle_diameter", float(about(circle)), remark)
    if not khv:
        draft.guess("bearing.outer_diameter", _nice(diameter), "the bore in the disc for each crank")
    elif (pin := diameter - 2 * profile.eccentricity) > 0.2 * profile.eccentricity:
        draft.guess("output_pins.diameter", _nice(pin), remark)
    else:
        raise InputError(
            "scheme: the file shows no holes, and its teeth leave no room for output pins; give --scheme 2kv"
        )


def _bearing(draft: DrawnCase, given: Mapping[str, Any]) -> None:
    if "bearing_size" in given:
        _bought_bearing(draft, given)
        return
    if "bearing_stiffness" in given:
        draft.put(
            "bearing.stiffness", given["bearing_stiffness"], "a spring instead of each bearing's rollers, in N/mm"
        )
        return
    bore = draft.values.get("bearing.outer_diameter")
    raceway = bore or draft.values["satellite.outer_diameter"]
    draft.guess("bearing.roller_diameter", _nice((0.13 if bore else 0.05) * raceway), "", given.get("roller_diameter"))
    roller = read_quantity(draft.values["bearing.roller_diameter"], "roller_diameter", "length", "mm")
    count = max(int(0.75 * math.pi * (raceway - roller) / max(roller, 1e-3 * raceway)), 3)
    fitting = [name for name, size in SIZES.items() if math.isclose(size.outer_diameter, bore or 0, rel_tol=FIT)]
    other = f"size ({', '.join(fitting)} would fit) or stiffness" if fitting else "stiffness"
    draft.guess(
        "bearing.rollers",
        count,
        f"the number in each bearing; you can give {other} instead of the rollers",
        given.get("rollers"),
    )


def _bought_bearing(draft: DrawnCase, given: Mapping[str, Any]) -> None:
    """A ball bearing by its size, which also gives the diameter of a seat that the drawing leaves open."""
    if other := next((name for name in ("rollers", "roller_diameter", "bearing_stiffness") if name in given), None):
        raise InputError(f"{other}: cannot be combined with bearing_size; give only one of the two")
    draft.put("bearing.size", given["bearing_size"], "a deep-groove ball bearing; add the key clearance if you know it")
    on_rim = "bearing.outer_diameter" not in draft.values
    key = "satellite.outer_diameter" if on_rim else "bearing.outer_diameter"
    if key in draft.guessed and (size := deep_groove(given["bearing_size"])):
        draft.guessed.remove(key)
        draft.put(key, size.bore_diameter if on_rim else size.outer_diameter, "from the bearing's size")


def _modest_torque(case: Case) -> float:
    """Pressure goes about as the root of the torque, once the clearances are taken up."""
    limit = _LOAD * FIRST_YIELD["strain"] * min(strength(case, table)[0] for table in ("satellite", "pins"))
    for _ in range(3):
        torque = case.load.torque * (limit / max(estimated_pressures(case).values())) ** 2
        case = case.model_copy(update={"load": case.load.model_copy(update={"torque": _nice(torque)})})
    return case.load.torque
