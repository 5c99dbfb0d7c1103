"""The keys of a bearing that do not go together. Every line starts with the key at fault."""

import math
from collections.abc import Iterator

from cyclofem.case.bearing_tables import RollingBearing
from cyclofem.case.drive_tables import CaseTables

FIT = 0.01
"""By this share, a seat may differ from the bearing's ring, as it does in a drawing for a printer."""

LARGEST_PRELOAD = 0.01
"""As a share of the elements' diameter. This is about the approach at the static load rating."""

_ROLLER_KEYS = ("rollers", "roller_diameter", "roller_length")
_OWN_RACES_KEYS = ("pitch_diameter", "contact_angle", "preload", "axial_preload")


def satellite_bearing(case: CaseTables) -> Iterator[str]:
    """The table [bearing]."""
    bearing = case.bearing
    if bearing.size is None and bearing.outer_diameter is None and not case.rides_on_rim:
        yield "bearing.outer_diameter: missing; give the diameter of the bore in the satellite"
    if bearing.has_races and bearing.stiffness is not None:
        yield "bearing.stiffness: a bearing with its own races gets its stiffness from its elements; remove the key"
    elif bearing.has_races:
        yield from list(_complete_bearing(bearing, "bearing")) or _seat(case)
    else:
        yield from _open_rollers(case)


def support_bearing(case: CaseTables) -> Iterator[str]:
    """The table [crankshaft.support_bearing]."""
    if case.crankshaft is not None and case.crankshaft.support_bearing is not None:
        yield from _complete_bearing(case.crankshaft.support_bearing, "crankshaft.support_bearing")


def _open_rollers(case: CaseTables) -> Iterator[str]:
    """Rollers that run in the satellite, or a spring in their place."""
    bearing = case.bearing
    if bearing.stiffness is None:
        for key in ("rollers", "roller_diameter"):
            if getattr(bearing, key) is None:
                yield (
                    f"bearing.{key}: missing; give bearing.rollers and bearing.roller_diameter. Instead of the "
                    "rollers, you can give bearing.size or bearing.stiffness"
                )
        if (bearing.roller_length or 0) > case.satellite.width * (1 + 1e-9):
            yield (
                "bearing.roller_length: rollers that run in the satellite have a contact length of at most "
                f"satellite.width, {case.satellite.width:g} mm; remove the key"
            )
    for key in _OWN_RACES_KEYS:
        if getattr(bearing, key):
            advice = "" if bearing.stiffness else ", or set bearing.own_races = true and give bearing.roller_length"
            yield f"bearing.{key}: applies only to a bearing with its own races; remove the key{advice}"


def _complete_bearing(bearing: RollingBearing, name: str) -> Iterator[str]:
    if missing := list(_elements(bearing, name)):
        yield from missing
        return
    diameter = bearing.element_diameter
    if bearing.material == "rigid":
        yield f"{name}.material: a bearing with its own races must be elastic; name a material, such as steel"
    settings = [key for key in ("clearance", "preload", "axial_preload") if getattr(bearing, key)]
    if len(settings) > 1:
        yield f"{name}.{settings[-1]}: cannot be combined with {name}.{settings[0]}; give only one of them"
    if bearing.preload > LARGEST_PRELOAD * diameter:
        yield (
            f"{name}.preload: {bearing.preload:g} mm would crush rolling elements of {diameter:g} mm. The preload is "
            f'a negative clearance, such as "5 um". To give a force, use {name}.axial_preload'
        )
    if bearing.clearance > diameter / 4:
        yield (
            f"{name}.clearance: {bearing.clearance:g} mm is too large for rolling elements of {diameter:g} mm. "
            'Numbers without a unit are in mm, and microns are written as in "10 um"'
        )
    if bearing.axial_preload and bearing.contact_angle < 5:
        yield (
            f"{name}.axial_preload: needs a {name}.contact_angle of at least 5°. Give the contact angle under this "
            f"load, or give {name}.preload instead of the force"
        )
    given = bearing.pitch_diameter or bearing.size
    if given and diameter > bearing.element_circle * math.sin(math.pi / bearing.element_count):
        yield (
            f"{name}.{'balls' if bearing.has_balls else 'rollers'}: {bearing.element_count} rolling elements of "
            f"{diameter:g} mm overlap on a pitch diameter of {bearing.element_circle:g} mm; use fewer or smaller ones"
        )
    elif (size := bearing.standard) and not (
        size.bore_diameter + diameter < bearing.element_circle < size.outer_diameter - diameter
    ):
        yield (
            f"{name}.{'pitch_diameter' if bearing.pitch_diameter else 'ball_diameter'}: balls of {diameter:g} mm on a "
            f"circle of {bearing.element_circle:g} mm do not lie between the bore ({size.bore_diameter:g} mm) and the "
            f"outer diameter ({size.outer_diameter:g} mm) of a {bearing.size} bearing"
        )


def _elements(bearing: RollingBearing, name: str) -> Iterator[str]:
    """Keys that the elements lack, or that belong to the other kind."""
    if not bearing.has_balls:
        for key in _ROLLER_KEYS:
            if getattr(bearing, key) is None:
                yield (
                    f"{name}.{key}: missing; a roller bearing needs {', '.join(_ROLLER_KEYS)}. For a ball bearing, "
                    "give size, or balls and ball_diameter"
                )
        return
    for key in _ROLLER_KEYS:
        if getattr(bearing, key) is not None:
            yield (
                f"{name}.{key}: this key is for rollers, but size, balls or ball_diameter makes this a ball bearing; "
                "remove the key"
            )
    for key in ("balls", "ball_diameter"):
        if bearing.size is None and getattr(bearing, key) is None:
            yield f"{name}.{key}: missing; a ball bearing needs either size, or both balls and ball_diameter"


def _seat(case: CaseTables) -> Iterator[str]:
    """Whether the bearing fits into the satellite's bore, or around its rim."""
    bearing = case.bearing
    on_rim = case.rides_on_rim
    key = "satellite.outer_diameter" if on_rim else "bearing.outer_diameter"
    seat = case.satellite.outer_diameter if on_rim else bearing.outer_diameter
    if seat is None:
        return
    if size := bearing.standard:
        ring = size.bore_diameter if on_rim else size.outer_diameter
        if abs(seat - ring) > FIT * ring:
            yield (
                f"{key}: {seat:g} mm does not fit a {bearing.size} bearing; write {ring:g}, or choose another "
                "bearing.size"
            )
        return
    diameter = bearing.element_diameter
    side = 1 if on_rim else -1
    touching = seat + side * diameter
    if bearing.pitch_diameter and side * (bearing.pitch_diameter - touching) <= 0:
        yield (
            f"bearing.pitch_diameter: must be {'over' if on_rim else 'under'} {touching:g} mm, to leave room for a "
            f"race at {key} = {seat:g} mm"
        )
    elif not on_rim and diameter > touching * math.sin(math.pi / bearing.element_count):
        yield (
            f"bearing.{'balls' if bearing.has_balls else 'rollers'}: {bearing.element_count} rolling elements of "
            f"{diameter:g} mm do not fit into {key} = {seat:g} mm; use fewer or smaller ones"
        )
