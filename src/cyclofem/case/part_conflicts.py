"""The tables of the parts around the satellites that do not go together with the rest of a case."""

from collections.abc import Iterator

from cyclofem.case.drive_tables import CaseTables
from cyclofem.case.error_table import CRANK_ERRORS, HOLE_ERRORS, OUTPUT_PIN_ERRORS, PER_SATELLITE, PIN_ERRORS


def error_counts(case: CaseTables) -> dict[str, tuple[int, str]]:
    """For each list of errors: how many parts it describes in one satellite, and what these parts are."""
    output_pins = case.output_pins.count if case.output_pins else 0
    return {
        **dict.fromkeys(PIN_ERRORS, (case.pins.count, "pins")),
        **dict.fromkeys(CRANK_ERRORS, (case.crank_count, "cranks")),
        **dict.fromkeys(HOLE_ERRORS, (case.holes.count, "holes")),
        **dict.fromkeys(OUTPUT_PIN_ERRORS, (output_pins, "output pins")),
        **dict.fromkeys(("runout", "runout_direction"), (1, "satellites")),
        "pitch": (case.teeth, "teeth"),
    }


def error_lists(case: CaseTables) -> Iterator[str]:
    """Lists of errors that have the wrong length, or that describe a part which the drive does not have."""
    if not (case.output_pins or case.cranks):
        return
    satellites = case.satellite.count
    for key, (count, parts) in error_counts(case).items():
        given = len(getattr(case.errors, key))
        if given in (0, count) or (key in PER_SATELLITE and given == count * satellites):
            continue
        if count == 0:
            yield f"errors.{key}: this drive has no {parts}; remove the key"
        elif parts == "satellites":
            yield f"errors.{key}: has {given} values; give one value, or one for each satellite ({satellites})"
        else:
            line = f"errors.{key}: has {given} value{'s' * (given > 1)}; give "
            line += f"one for each of the {count} {parts}" if count > 1 else "one for the crank"
            if key in PER_SATELLITE and satellites > 1:
                line += f", or {count * satellites} values with those of satellite 0 first"
            yield line
    if case.cranks and case.roller_count == 0 and any(case.errors.hole_diameter):
        yield (
            "errors.hole_diameter: this error acts only on rollers that run in the satellite, and this bearing has "
            "none. Remove the key, and give bearing.clearance instead"
        )


def shafts(case: CaseTables) -> Iterator[str]:
    """Supports inside a satellite, and springs that would count a beam twice."""
    half = case.satellite.width / 2
    for key in ("crankshaft", "pins", "output_pins"):
        if (table := getattr(case, key)) is None:
            continue
        for z in table.supports:
            for j, middle in enumerate(case.satellite_positions):
                if abs(z - middle) < half * (1 - 1e-9):
                    yield (
                        f"{key}.supports: z = {z:g} mm lies inside satellite {j}, which reaches from "
                        f"{middle - half:g} to {middle + half:g} mm. Move the support out of it; z is measured from "
                        "the middle of the stack of satellites"
                    )
        if key != "crankshaft" and table.supports and table.bending_stiffness is not None:
            yield (
                f"{key}.bending_stiffness: {key}.supports already models the bending of the pin; give only one of the "
                "two keys"
            )
        if key != "crankshaft" and table.sleeve and table.sleeve.bore_diameter >= table.diameter:
            yield (
                f"{key}.sleeve.bore_diameter: must be under {key}.diameter, {table.diameter:g} mm, which is the outer "
                "diameter of the sleeve"
            )


def carrier(case: CaseTables) -> Iterator[str]:
    """What a solid carrier needs from the other tables."""
    if case.carrier is None or not case.carrier.is_solid:
        return
    instead = "or give carrier.torsional_stiffness instead of the carrier's dimensions"
    if (case.drive.scheme, case.drive.trochoid) != ("2kv", "epi"):
        yield (
            "carrier: a carrier can be given by its dimensions only in an epitrochoid 2KV drive. Give "
            "carrier.torsional_stiffness instead of the dimensions"
        )
        return
    if case.crankshaft is None:
        yield (
            "crankshaft: missing; the carrier takes its load from the supports of the crankshafts. Add the table, "
            f"{instead}"
        )
    if not any(table.shape == "sector" for table in case.satellite.openings):
        yield (
            "carrier: its posts need windows in the satellites, and the case has none. Add [[satellite.openings]] "
            f'with shape = "sector", {instead}'
        )


def housing(case: CaseTables) -> Iterator[str]:
    """What a housing cannot go with."""
    if case.housing is None:
        return
    if case.drive.trochoid == "hypo":
        yield (
            "housing: applies only to an epitrochoid, whose pins lie around the satellite. Remove the table, and give "
            "pins.housing_stiffness instead"
        )
    for key in ("supports", "sleeve", "seat_stiffness", "housing_stiffness", "bending_stiffness"):
        if getattr(case.pins, key):
            yield (
                f"pins.{key}: cannot be combined with [housing], where the pins lie loose in their grooves; remove "
                "the key or the table"
            )
    if case.housing.material == "rigid" and case.pins.material == "rigid":
        yield (
            "housing.material: rigid pins in a rigid housing have no finite contact pressure. Give one of the two an "
            "elastic material, or remove [housing]"
        )
    if (oversize := max(case.errors.pin_diameter, default=0)) > case.housing.groove_clearance:
        yield (
            "housing.groove_clearance: errors.pin_diameter makes a pin larger than its groove, so the pin would wedge "
            f"between the edges of the groove. Give a clearance of at least {oversize!r} mm"
        )
    faces = case.satellite.count * case.satellite.width
    if case.housing.width is not None and case.housing.width < faces * (1 - 1e-9):
        yield f"housing.width: must be at least the total width of the satellites, {faces:g} mm"


def spur_stage(case: CaseTables) -> Iterator[str]:
    """Gears that do not fit the cranks."""
    stage = case.spur_stage
    if stage is None:
        return
    if case.drive.scheme != "2kv":
        yield 'spur_stage: applies only to drive.scheme = "2kv", where it drives the cranks; remove the table'
    if case.cranks is None:
        return
    teeth = stage.pinion_teeth + stage.gear_teeth
    # Profile shift moves the gears together by under 1 % of their distance, and apart by about a module.
    if not 0.985 * teeth <= case.cranks.circle_diameter / stage.module <= teeth + 3:
        yield (
            f"spur_stage.module: the gears have a centre distance of {stage.module * teeth / 2:g} mm, but the cranks "
            f"are {case.cranks.circle_diameter / 2:g} mm from the axis. A module of "
            f"{case.cranks.circle_diameter / teeth:.4g} mm fits these teeth"
        )
    if stage.position is not None and case.crankshaft is None:
        yield (
            "spur_stage.position: this key places the gear on an elastic crankshaft, and the case has none. Add "
            "[crankshaft], or remove the key"
        )
