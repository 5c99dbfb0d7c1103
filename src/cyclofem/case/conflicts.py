"""Keys that are each sound, and do not go together. Every line starts with the key at fault."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from cyclofem.case import bearing_conflicts, other_drives, part_conflicts
from cyclofem.case.drive_tables import CaseTables
from cyclofem.case.face_table import Crown
from cyclofem.parsing import limits

Found = TypeVar("Found")
Tables = TypeVar("Tables", bound=CaseTables)

LONGEST_CANTILEVER = 0.45
"""As a share of the width. The rest holds the tooth to its rim."""


def tried(rule: Callable[[Tables], Iterable[Found]], case: Tables, whole: bool = True) -> list[Found]:
    """What a rule finds. On a case that is not `whole`, it ends at the first key that could not be read."""
    found: list[Found] = []
    try:
        for each in rule(case):
            found.append(each)
    except AttributeError:
        if whole:
            raise
    return found


def conflicts(case: CaseTables, whole: bool = True) -> list[str]:
    """All of them."""
    bearings = bearing_conflicts.satellite_bearing, bearing_conflicts.support_bearing
    rules = _scheme, _rim, _counts, _clearance, _materials, *bearings, part_conflicts.error_lists, _face, _size
    parts = part_conflicts.shafts, part_conflicts.carrier, part_conflicts.housing, part_conflicts.spur_stage
    return [line for rule in (*rules, *parts) for line in tried(rule, case, whole)]


def _scheme(case: CaseTables) -> Iterator[str]:
    scheme = case.drive.scheme
    needed, unused = ("output_pins", "cranks") if scheme == "khv" else ("cranks", "output_pins")
    if getattr(case, needed) is None:
        yield f'{needed}: missing; drive.scheme = "{scheme}" needs this table'
    if getattr(case, unused) is not None:
        yield f'{unused}: drive.scheme = "{scheme}" uses [{needed}] instead of this table; remove [{unused}]'


def _rim(case: CaseTables) -> Iterator[str]:
    if case.drive.trochoid == "hypo" and case.satellite.outer_diameter is None:
        yield "satellite.outer_diameter: missing; a hypotrochoid satellite is a ring, so give the diameter of its rim"
    if case.drive.trochoid == "epi" and case.satellite.outer_diameter is not None:
        yield (
            "satellite.outer_diameter: applies only to a hypotrochoid. The teeth of an epitrochoid satellite are its "
            "outer edge, so remove the key"
        )
    if case.satellite.bore_diameter is not None and (case.drive.scheme, case.drive.trochoid) != ("2kv", "epi"):
        yield (
            "satellite.bore_diameter: applies only to an epitrochoid 2KV drive; remove the key. In an epitrochoid KHV "
            "drive, bearing.outer_diameter gives the bore"
        )


def _counts(case: CaseTables) -> Iterator[str]:
    pins = case.pins.count
    teeth = case.teeth
    rule = "an epitrochoid has one tooth fewer" if case.side > 0 else "a hypotrochoid has one tooth more"
    for key, given in {"drive.ratio": case.drive.ratio, "satellite.teeth": case.satellite.teeth}.items():
        if given is not None and given != teeth:
            line = (
                f"{key}: {given} disagrees with pins.count = {pins}, because {rule} than there are pins. Write {key} "
                f"= {teeth}"
            )
            # A count far from the given one would not fit the other dimensions.
            line += f", or pins.count = {given + case.side}" * (abs(given - teeth) <= 2)
            if key == "drive.ratio":
                line += (
                    ". This key is the ratio with the ring held, which equals the number of teeth. With the carrier "
                    f"held, the ratio is {pins}"
                )
                line += ". In an RV reducer, the key is the ratio of the cycloidal stage alone" * (
                    case.drive.scheme == "2kv"
                )
            if case.side * (pins - given) == 2:
                line += f". If both numbers are right, this may be {other_drives.TWO_TOOTH}"
            elif key == "drive.ratio" and given > 2 * pins:
                line += f". If both numbers are right, this may be {other_drives.COMPOUND}"
            yield line


def _clearance(case: CaseTables) -> Iterator[str]:
    pins = case.output_pins
    if pins and pins.hole_diameter is not None and pins.clearance:
        implied = pins.diameter + 2 * case.drive.eccentricity + pins.clearance
        if abs(pins.hole_diameter - implied) > 1e-9 * implied:
            yield (
                f"output_pins.hole_diameter: {pins.hole_diameter:g} mm disagrees with output_pins.clearance, which "
                f"makes the hole {implied:g} mm; give only one of the two keys"
            )


def _materials(case: CaseTables) -> Iterator[str]:
    if case.satellite.material == "rigid":
        for kind in ("pins", "output_pins", "rollers"):
            if (kind != "output_pins" or case.output_pins) and (kind != "rollers" or not case.bearing.is_spring):
                key, material = case.contact_material(kind)
                if material == "rigid":
                    yield (
                        f"{key}.material: a rigid part on a rigid satellite has no finite contact pressure; give one "
                        "of the two an elastic material"
                    )


def _face(case: CaseTables) -> Iterator[str]:
    face = case.face
    width = case.satellite.width
    if face is None:
        return
    if face.cantilever_length > (longest := LONGEST_CANTILEVER * width):
        yield (
            f"face.cantilever_length: must be at most {longest:g} mm at each end, which is {LONGEST_CANTILEVER:g} "
            "times satellite.width"
        )
    yield from _crown("face", face, width)
    for kind, present in (("pins", True), ("output_pins", case.output_pins), ("rollers", case.roller_count)):
        if (crown := getattr(face, kind)) and present:
            yield from _crown(f"face.{kind}", crown, case.crowned_length(kind))
        elif crown:
            yield f"face.{kind}: this drive has no {kind.replace('_', ' ')} that touch the satellite; remove the table"
    if face.pin_length is not None and face.pin_length < width:
        yield f"face.pin_length: must be at least satellite.width, {width:g} mm"


def _crown(table: str, crown: Crown, length: float) -> Iterator[str]:
    if (drop := crown.crowning) > length / 20:
        yield (
            f"{table}.crowning: {drop:g} mm is too large for a crowning. Numbers without a unit are in mm, and "
            f'microns are written "{drop:g} um"'
        )
    if crown.straight_length >= length:
        yield f"{table}.straight_length: must be under the length that is crowned, {length:g} mm"


def _size(case: CaseTables) -> Iterator[str]:
    if (case.output_pins or case.cranks) and case.cylinders > limits.CYLINDERS:
        yield (
            f"bearing.rollers: the satellites have {case.cylinders:,} contacts with pins and rollers, over the limit "
            f"of {limits.CYLINDERS:,}. Give bearing.stiffness instead of the rollers"
        )
