"""What makes a housing impossible: its bore, its grooves, its wall and its bolt holes."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cyclofem.case.schema import Case
from cyclofem.geometry.checks.fault import Fault, value_between
from cyclofem.geometry.housing import HousingShape, housing_shape
from cyclofem.geometry.profile import profile_curve

LIP_MARGIN = math.radians(3)
"""A groove must reach this far beyond the steepest load, as the contact has a width and the pin rolls a little."""

LEAST_WEB = 0.02
"""As a share of the pins' diameter. A thinner web is a knife edge."""

_LARGEST_CLEARANCE = 0.1  # of the pins' diameter
_BOLT_KEYS = ("housing.bolt_circle_diameter", "housing.bolt_diameter")


def steepest_load(case: Case) -> float:
    """The largest angle in rad between a pin's load and the axis of its groove.

    Every contact normal passes through the pitch point, which lies at λ times the pin circle's radius: asin(λ).
    """
    return math.asin(min(case.shortening, 1))


def swept_diameter(case: Case) -> float:
    """The diameter in mm about the ring's axis that the teeth sweep: a_p + 4e − d_p, with their modifications."""
    profile = profile_curve(case)
    tip = profile.valley_radius + 2 * profile.eccentricity
    if profile.deviation is not None:
        tip = float(np.abs(profile.point(profile.arc_table()[0])).max())
    return 2 * (tip + case.drive.eccentricity)


def housing_webs(shape: HousingShape) -> dict[tuple[str, str], float]:
    """The least material in mm between two things in the housing, by their names."""
    half_pitch = math.pi / shape.grooves
    between = 2 * shape.bore_radius * math.sin(half_pitch - shape.groove_span / 2)
    if shape.lip_angle > math.pi / 2 + half_pitch:  # the grooves reach past the line between their centres
        between = 2 * (shape.pin_circle_radius * math.sin(half_pitch) - shape.groove_radius)
    found = {
        ("grooves", "each other"): between,
        ("grooves", "the rim"): shape.outer_radius - shape.pin_circle_radius - shape.groove_radius,
    }
    if shape.bolts:
        centres = shape.pin_circle_radius * shape.groove_axes
        to_groove = float(np.abs(shape.bolt_centres[:, None] - centres).min()) - shape.groove_radius
        to_bore = shape.bolt_circle_radius - shape.bore_radius
        half_chord = shape.bolt_circle_radius * math.sin(math.pi / shape.bolts)
        found["bolt holes", "the grooves or the bore"] = min(to_groove, to_bore) - shape.bolt_radius
        found["bolt holes", "the rim"] = shape.outer_radius - shape.bolt_circle_radius - shape.bolt_radius
        found["bolt holes", "each other"] = 2 * (half_chord - shape.bolt_radius)
    return found


WEB_KEYS = {
    ("grooves", "each other"): ("pins.diameter", "housing.bore_diameter"),
    ("grooves", "the rim"): ("housing.outer_diameter",),
    ("bolt holes", "the grooves or the bore"): _BOLT_KEYS,
    ("bolt holes", "the rim"): (*_BOLT_KEYS, "housing.outer_diameter"),
    ("bolt holes", "each other"): ("housing.bolts", "housing.bolt_diameter"),
}
"""The keys that bear on each web."""


def groove_clearance(case: Case) -> Iterator[Fault]:
    """A clearance in microns that was typed as a bare number."""
    limit = _LARGEST_CLEARANCE * case.pins.diameter
    if case.housing and (given := case.housing.groove_clearance) > limit:
        cause = (
            f"{given:g} mm is too large for pins of {case.pins.diameter:g} mm, where the limit is {limit:.3g} mm. "
            f'Numbers without a unit are in mm, and microns are written "{given:g} um"'
        )
        yield Fault("groove clearance", ("housing.groove_clearance",), cause, remedied=True)


def housing_bore(case: Case) -> Iterator[Fault]:
    """The bore must clear the teeth, and must leave enough of each groove to hold its pin."""
    if case.housing is None or any(groove_clearance(case)):
        return
    shape = housing_shape(case)
    bore = 2 * shape.bore_radius
    least = swept_diameter(case)
    needed = steepest_load(case) + LIP_MARGIN
    most = 2 * abs(shape.pin_circle_radius + shape.groove_radius * np.exp(1j * needed))
    if least <= bore * (1 + 1e-12) and bore <= most:
        return
    load = f"the load on a pin acts up to {math.degrees(steepest_load(case)):.0f}° from the axis of its groove"
    if least >= most:
        cause = (
            f"no housing.bore_diameter fits these pins. The teeth need a bore of at least {least:.5g} mm. But {load}, "
            f"so a bore over {most:.5g} mm leaves too little of the groove to hold the pin"
        )
        yield Fault("housing bore", ("pins.diameter", "drive.eccentricity"), cause)
        return
    name = f"{'the' if case.housing.bore_diameter else 'the default'} bore of {bore:.6g} mm"
    if bore < least:
        cause = f"{name} cuts the teeth, which sweep a diameter of {least:.6g} mm"
    else:
        left = f"leaves grooves that end {math.degrees(shape.lip_angle):.0f}° from their axes"
        cause = (
            f"{name} {left if shape.lip_angle else 'leaves no grooves'}. But {load}, so the pin would be pushed out. "
            f"The bore must be from {least:.6g} to {most:.5g} mm"
        )
    key = "housing.bore_diameter"
    yield Fault("housing bore", (key,), cause, trials={key: value_between(bore, least, most)})


def housing_cuts(case: Case) -> Iterator[Fault]:
    """Grooves and bolt holes that cut each other or the rim."""
    if case.housing is None or any(groove_clearance(case)):
        return
    shape = housing_shape(case)
    if any(housing_bore(case)):  # a wrong bore has its own fault, and must not add others
        shape = replace(shape, bore_radius=shape.pin_circle_radius)
    least = LEAST_WEB * case.pins.diameter
    inmost = 2 * (shape.pin_circle_radius + shape.groove_radius + shape.bolt_radius + least)
    outmost = 2 * (shape.outer_radius - shape.bolt_radius - least)
    # The room for the bolt circle is narrow, and a search in steps would pass over it.
    trials = {_BOLT_KEYS[0]: value_between(2 * shape.bolt_circle_radius, inmost, outmost)} if inmost < outmost else {}
    for (what, beside), web in housing_webs(shape).items():
        if web < least:
            how = f"cut {beside}" + ", or lie beyond it" * (beside == "the rim")
            if web > 0:
                how = f"come within {web:.2g} mm of {beside}, but the web must be at least {least:.2g} mm"
            yield Fault(f"{what} and {beside}", WEB_KEYS[what, beside], f"the {what} {how}", trials=trials)
