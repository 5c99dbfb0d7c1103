"""What makes a drive impossible to make or to assemble. Each rule gives its faults, with the keys that bear on them."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from cyclofem.case.conflicts import tried
from cyclofem.case.schema import Case
from cyclofem.errors import InputError
from cyclofem.geometry.checks.carrier_rules import carrier_faults
from cyclofem.geometry.checks.fault import Fault
from cyclofem.geometry.checks.housing_rules import groove_clearance, housing_bore, housing_cuts
from cyclofem.geometry.checks.opening_rules import opening_cuts, opening_shapes
from cyclofem.geometry.checks.part_rules import large_errors, sleeve_clearances, soft_springs, spur_gears
from cyclofem.geometry.checks.proportions import proportions
from cyclofem.geometry.disc import drawn_openings, web_to_profile
from cyclofem.geometry.heights import clearance
from cyclofem.geometry.hollows import has_hollows
from cyclofem.geometry.openings import central_circle, hole_circles, hole_diameter
from cyclofem.geometry.profile import (
    NO_MODIFICATION,
    designed_curve,
    file_deviation,
    nominal_curve,
    profile_curve,
    trochoid_curve,
)

Rule = Callable[[Case], Iterator[Fault]]


def faults(case: Case, whole: bool = True) -> list[tuple[Rule, Fault]]:
    """All faults, each with its rule. The rules that need a sound profile wait for one."""

    def apply(*rules: Rule) -> list[tuple[Rule, Fault]]:
        return [(rule, fault) for rule in rules for fault in tried(rule, case, whole)]

    scale = apply(_size, _scale)
    shape = apply(_loops) + scale or apply(_undercut) or apply(_modified) or apply(_relieved) or apply(_measured)
    found = shape + apply(_pins, large_errors, _hole_size, _holes, _bore, _rim, _outer_race, _rollers, opening_shapes)
    found += apply(sleeve_clearances, spur_gears, groove_clearance)
    if not shape:
        found += apply(soft_springs, housing_bore, housing_cuts)
    # Holes that overlap may be a thousand, and their webs say nothing new.
    crowded = any(fault.name == "holes" for _, fault in found)
    cuts = () if crowded else (_webs, opening_cuts, _drawn, carrier_faults)
    return found if shape else found + apply(_wedge, _interference, *cuts)


def least_profile_gap(case: Case) -> float:
    """The least gap in mm that modifications and deviations leave at a nominal pin, over the whole flank."""
    profile = replace(profile_curve(case), phase=0.0)
    t = np.linspace(0, np.pi / case.teeth, 721) if profile.deviation is None else profile.arc_table()[0]
    return float(clearance(profile, nominal_curve(case), t).min())


def _modification_keys(case: Case, keys: Iterable[str] = NO_MODIFICATION) -> tuple[str, ...]:
    return tuple(f"satellite.{key}" for key in keys if getattr(case.satellite, key))


def hole_keys(case: Case) -> tuple[str, ...]:
    """The keys that place and size the ring of holes."""
    if case.output_pins is None:
        return "cranks.circle_diameter", "bearing.outer_diameter"
    return "output_pins.circle_diameter", f"output_pins.{'hole_' * bool(case.output_pins.hole_diameter)}diameter"


def _size(case: Case) -> Iterator[Fault]:
    if not 0.5 <= (size := case.pins.circle_diameter) <= 1e5:
        hint = "Numbers without a unit are in mm, not metres" if size < 1 else "Numbers without a unit are in mm"
        cause = f"{size:g} mm is outside the allowed range of 0.5 mm to 100 m. {hint}"
        yield Fault("size", ("pins.circle_diameter",), cause, remedied=True)


def _scale(case: Case) -> Iterator[Fault]:
    for each in proportions(case):
        if not each.possible:
            yield Fault(f"scale of {each.key}", (each.key,), each.complaint, remedied=True)


def _loops(case: Case) -> Iterator[Fault]:
    eccentricity = case.drive.eccentricity
    limit = case.pins.circle_diameter / (2 * case.pins.count)
    if eccentricity >= limit * (1 - 1e-9):
        shape = "a cusp in each valley" if eccentricity <= limit * (1 + 1e-9) else "loops"
        yield Fault(
            "loops",
            ("drive.eccentricity", "pins.circle_diameter"),
            f"an eccentricity of {eccentricity:g} mm gives λ = {eccentricity / limit:.4g}, and at λ ≥ 1 there is no "
            f"profile: the path of the pin centres has {shape}. The eccentricity must be under "
            f"pins.circle_diameter/(2·pins.count) = {limit:.4g} mm",
        )


def _undercut(case: Case) -> Iterator[Fault]:
    curvature = nominal_curve(case).path_curvature_range()[1]
    diameter = case.pins.diameter
    if diameter * curvature >= 2:
        yield Fault(
            "undercut",
            ("drive.eccentricity", "pins.diameter"),
            f"a pin of {diameter:g} mm undercuts the teeth, so that the profile crosses itself. With an eccentricity "
            f"of {case.drive.eccentricity:g} mm, the pin diameter must be under {2 / curvature:.4g} mm",
        )


def _modified(case: Case) -> Iterator[Fault]:
    profile = trochoid_curve(case)
    if (
        max(abs(case.satellite.equidistant_modification), abs(case.satellite.shift_modification))
        > case.pins.diameter * 2
    ):
        yield Fault(
            "modified", _modification_keys(case), "the modification is larger than the pins, and leaves no tooth"
        )
    elif profile.radius <= case.drive.eccentricity * case.pins.count:
        cause = "the modification is so large that λ ≥ 1, and the profile has cusps or loops"
        yield Fault("modified", ("satellite.shift_modification",), cause)
    elif profile.offset * profile.path_curvature_range()[1] >= 1 or profile.offset <= 0:
        yield Fault("modified", _modification_keys(case), "the modified profile is undercut")
    elif case.satellite.equidistant_modification + case.satellite.shift_modification >= case.drive.eccentricity:
        yield Fault(
            "modified",
            _modification_keys(case),
            "the modification is at least as deep as the eccentricity, so the teeth would not hold the pins",
        )


def _relieved(case: Case) -> Iterator[Fault]:
    table = case.satellite
    most = min(case.drive.eccentricity, case.pins.diameter / 2) / 2
    # The longest lever of a normal is the radius of the satellite's pitch circle, e·z_c.
    removed = math.radians(table.rotation_modification) * case.drive.eccentricity * case.teeth
    if removed > most:
        cause = (
            f"{table.rotation_modification:g}° removes {removed:.3g} mm from the flanks, over the limit of {most:.3g} "
            "mm. Numbers without a unit are in degrees, and minutes of arc are written "
            f'"{table.rotation_modification:g} arcmin"'
        )
        yield Fault("relieved", ("satellite.rotation_modification",), cause)
    elif (deepest := max((abs(relief) for _, relief in table.relief), default=0)) > most:
        cause = (
            f"{deepest:g} mm is over the limit of {most:.3g} mm. Numbers without a unit are in mm, and microns are "
            f'written "{deepest:g} um"'
        )
        yield Fault("relieved", ("satellite.relief",), cause, remedied=True)
    elif heights := designed_curve(case).deviation:
        t = np.linspace(0, np.pi / case.teeth, 721)
        if np.min(heights.at(t)[0] * heights.nominal.surface(t)[2]) <= -0.9:
            keys = _modification_keys(case, ("rotation_modification", "relief"))
            yield Fault(
                "relieved",
                keys,
                "the modification is too deep for the smallest radius of curvature of the teeth, so the profile is "
                "undercut",
            )


def _measured(case: Case) -> Iterator[Fault]:
    try:
        profile_curve(case)
    except InputError as error:
        yield Fault("measured", ("satellite.profile",), str(error).removeprefix("the profile "), remedied=True)


def _drawn(case: Case) -> Iterator[Fault]:
    try:
        if not any(opening_shapes(case)):
            drawn_openings(case)
    except InputError as error:
        yield Fault("drawn", ("satellite.profile",), str(error), remedied=True)


def _pins(case: Case) -> Iterator[Fault]:
    pins = case.pins
    if pins.diameter >= (pitch := pins.circle_diameter * math.sin(math.pi / pins.count)):
        cause = f"pins of {pins.diameter:g} mm overlap, as their centres are {pitch:.4g} mm apart"
        yield Fault("pins", ("pins.diameter",), cause)


def _hole_size(case: Case) -> Iterator[Fault]:
    if (pins := case.output_pins) is None:
        return
    eccentricity = case.drive.eccentricity
    hole = pins.hole_diameter
    tight = pins.diameter + 2 * eccentricity
    if hole is not None and not tight * (1 - 1e-9) <= hole < tight + eccentricity:
        if math.isclose(hole, tight - eccentricity, rel_tol=1e-3):
            cause = "is too small, as it adds the eccentricity to the pin diameter only once"
        elif hole < tight:
            cause = "is too small"
        else:
            cause = "is too large, as the clearance must be smaller than the eccentricity"
        yield Fault(
            "hole size",
            ("output_pins.hole_diameter",),
            f"{hole:g} mm {cause}. The pin orbits in its hole, so the hole needs the pin diameter plus twice the "
            f"eccentricity. A hole of {tight:.10g} mm works, and any excess is clearance",
            remedied=True,
        )
    if pins.clearance >= eccentricity:
        yield Fault(
            "hole clearance",
            ("output_pins.clearance",),
            f"{pins.clearance:g} mm is too large; it must be smaller than the eccentricity",
        )


def _holes(case: Case) -> Iterator[Fault]:
    holes = case.holes
    diameter = hole_diameter(case)
    if diameter >= (pitch := holes.circle_diameter * math.sin(math.pi / holes.count)):
        yield Fault(
            "holes",
            (f"{'output_pins' if case.output_pins else 'cranks'}.count", *hole_keys(case)),
            f"{holes.count} holes of {diameter:g} mm cut each other, as their centres are {pitch:.4g} mm apart",
        )


def _bore_key(case: Case) -> str:
    return "bearing.outer_diameter" if case.drive.scheme == "khv" else "satellite.bore_diameter"


def _bore(case: Case) -> Iterator[Fault]:
    bore = case.bearing.outer_diameter if case.drive.scheme == "khv" else case.satellite.bore_diameter
    if bore and not case.rides_on_rim and bore >= (inner := case.holes.circle_diameter - hole_diameter(case)):
        cause = f"the bore of {bore:g} mm cuts the holes, which reach in to a diameter of {inner:.4g} mm"
        yield Fault("bore", (_bore_key(case), *hole_keys(case)), cause)


def _rim(case: Case) -> Iterator[Fault]:
    rim = case.satellite.outer_diameter
    outer = case.holes.circle_diameter + hole_diameter(case)
    if rim is not None and rim <= outer:
        cause = f"the rim of {rim:g} mm cuts the holes, which reach out to a diameter of {outer:.4g} mm"
        yield Fault("rim", ("satellite.outer_diameter", *hole_keys(case)), cause)


def _outer_race(case: Case) -> Iterator[Fault]:
    if case.rides_on_rim and not case.bearing.has_races and (given := case.bearing.outer_diameter) is not None:
        rim = case.satellite.outer_diameter or 0
        race = rim + 2 * (case.bearing.roller_diameter or 0)
        if not (math.isclose(given, rim) or math.isclose(given, race)):
            cause = f"a hypotrochoid KHV drive has its rollers on the satellite's rim, so the outer race is {race:g} mm"
            yield Fault(
                "race", ("bearing.outer_diameter",), f"{cause}. Write that value, or remove the key", remedied=True
            )


def _rollers(case: Case) -> Iterator[Fault]:
    bearing = case.bearing
    count = case.roller_count
    if count == 0:
        if bearing.clearance >= case.drive.eccentricity:
            yield Fault(
                "bearing clearance",
                ("bearing.clearance",),
                f"{bearing.clearance:g} mm is too large; it must be smaller than the eccentricity",
            )
        return
    diameter = bearing.roller_diameter or 0
    raceway, side = (case.satellite.outer_diameter or 0, 1) if case.rides_on_rim else (bearing.outer_diameter or 0, -1)
    if bearing.clearance and bearing.clearance >= min(diameter / 2, case.drive.eccentricity):
        cause = (
            f"{bearing.clearance:g} mm is too large; it must be smaller than both the eccentricity and the roller "
            "radius"
        )
        yield Fault("bearing clearance", ("bearing.clearance",), cause)
    elif raceway + side * (2 * diameter + bearing.clearance) <= 0:
        cause = f"rollers of {diameter:g} mm leave no room for the crank in a bore of {raceway:g} mm"
        yield Fault("rollers", ("bearing.roller_diameter", "bearing.outer_diameter"), cause)
    elif diameter > (pitch := (raceway + side * diameter) * math.sin(math.pi / count)):
        cause = f"{count} rollers of {diameter:g} mm overlap, as their centres are {pitch:.4g} mm apart"
        yield Fault("rollers", ("bearing.rollers", "bearing.roller_diameter"), cause)


def _webs(case: Case) -> Iterator[Fault]:
    profiles = [profile_curve(case, j) for j in range(case.satellite.count)]
    if (depth := min(web_to_profile(each, hole_circles(case)) for each in profiles)) <= 0:
        yield Fault("hole web", hole_keys(case), f"the holes cut the profile or lie beyond it, by {-depth:.3g} mm")
    for role, circle in central_circle(case).items():
        if (depth := min(web_to_profile(each, [circle]) for each in profiles)) <= 0:
            key = "satellite.outer_diameter" if case.side < 0 else _bore_key(case)
            yield Fault("web", (key,), f"the {role} cuts the profile or lies beyond it, by {-depth:.3g} mm")


def _wedge(case: Case) -> Iterator[Fault]:
    """A valley may be tighter than a pin, so long as the pin is not forced into it."""
    if file_deviation(case) or (profile := designed_curve(case)).deviation:
        return
    oversize = max(case.errors.pin_diameter, default=0) / 2
    if has_hollows(profile, case.pins.diameter / 2 + oversize) and least_profile_gap(case) < oversize - 1e-9:
        cause = "a pin is larger than the bottom of the valleys, and would wedge between two flanks"
        yield Fault("wedge", ("errors.pin_diameter",) if oversize > 0 else _modification_keys(case), cause)


def _interference(case: Case) -> Iterator[Fault]:
    profile = profile_curve(case)
    deviation = file_deviation(case)
    as_made = deviation if deviation and deviation.treatment == "as made" else None
    keys = ("satellite.profile",) if as_made else _modification_keys(case)
    if not keys or case.analysis.interference != "refuse" or any(_wedge(case)):
        return
    allowed = 1e-12 * profile.radius if profile.deviation is None else profile.deviation.doubt
    if (gap := least_profile_gap(case)) < -allowed:
        cause = (
            f"the profile interferes with the pins by {-1e3 * gap:.3g} µm. Remove more material, or set "
            'analysis.interference = "preload"'
        )
        if as_made and as_made.overlap > -0.99 * gap:
            enough = math.ceil(1.02e3 * as_made.overlap)
            cause += f'. If this is an error of the export, set satellite.profile.tolerance = "{enough} um"'
        yield Fault("interference", keys, cause)
