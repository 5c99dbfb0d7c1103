"""What makes the errors, the sleeves and the spur stage of a drive impossible or doubtful."""

import math
from collections.abc import Iterator

import numpy as np

from cyclofem.case.schema import Case
from cyclofem.geometry.checks.carrier_doubts import bearings_in_their_seats, gears_in_a_plate, in_a_plate, plate_faces
from cyclofem.geometry.checks.fault import Fault
from cyclofem.geometry.layout import crank_force
from cyclofem.parsing.units import ARCMIN, about

_USUAL_PHASE_ERROR = 0.25  # degrees
_USUAL_DEFLECTION = 0.2  # of the eccentricity or the module


def _largest_errors(case: Case) -> dict[str, float]:
    """The largest magnitude under each key of [errors] and [tolerances]. A direction is no error."""
    deviations = {f"errors.{key}": values for key, values in case.errors if key != "runout_direction"}
    bands = case.tolerances.bands if case.tolerances else {}
    bands |= {key: band for key, band in case.tolerances or () if isinstance(band, tuple)}
    deviations |= {f"tolerances.{key}": band for key, band in bands.items()}
    return {key: float(np.max(np.abs(values), initial=0)) for key, values in deviations.items()}


def _phase_error(case: Case, degrees: float) -> tuple[float, str]:
    """How far a phase error moves the eccentric in mm, and the same in words."""
    length = math.radians(degrees) * case.drive.eccentricity
    return length, f"{degrees:g}° moves the eccentric by {length:.3g} mm"


def _minutes(degrees: float) -> str:
    return f'Numbers without a unit are in degrees, and minutes of arc are written "{degrees:g} arcmin"'


def _microns(length: float) -> str:
    return f'Numbers without a unit are in mm, and microns are written "{length:g} um"'


def large_errors(case: Case) -> Iterator[Fault]:
    """Errors and tolerances that are not small beside the teeth."""
    limit = min(case.drive.eccentricity, case.pins.diameter / 2) / 2
    for key, worst in _largest_errors(case).items():
        length = worst
        what = f"{worst:g} mm"
        units = _microns(worst)
        if key.endswith("crank_phase"):
            length, what = _phase_error(case, worst)
            what += ", which"
            units = _minutes(worst) if worst < 90 else "Give only the difference from the nominal phase"
        if length > limit:
            cause = f"{what} is too large for an error on this drive, where the limit is {limit:.3g} mm. {units}"
            yield Fault(key, (key,), cause, remedied=True)


def sleeve_clearances(case: Case) -> Iterator[Fault]:
    """A clearance that is not small beside the sleeve's bore and the eccentricity."""
    for key in ("pins", "output_pins"):
        if (table := getattr(case, key)) is None or (sleeve := table.sleeve) is None:
            continue
        limit = min(sleeve.bore_diameter / 10, case.drive.eccentricity / 2)
        if (given := sleeve.clearance) > limit:
            cause = (
                f"{given:g} mm is too large for a clearance on this drive, where the limit is {limit:.3g} mm. "
                f"{_microns(given)}"
            )
            yield Fault(f"sleeve of {key}", (f"{key}.sleeve.clearance",), cause, remedied=True)


def _gear_spacing(case: Case) -> float:
    """The distance in mm between neighbouring cranks."""
    return case.holes.circle_diameter * math.sin(math.pi / case.holes.count)


def _satellite_at(case: Case, z: float, width: float) -> int | None:
    """The satellite that a part of this width overlaps, with its middle at z."""
    reach = (case.satellite.width + width) / 2 * (1 - 1e-9)
    return next((j for j, middle in enumerate(case.satellite_positions) if abs(z - middle) < reach), None)


def _free_position(case: Case, z: float, width: float) -> float:
    """The z in mm of a gear that lies against the nearer face of the stack, or outside the carrier's plate."""
    free = (case.stack_width + width) / 2
    if (faces := plate_faces(case)) and in_a_plate(case, free, width):
        free = faces[1] + width / 2
    return math.copysign(free, z)


def spur_gears(case: Case) -> Iterator[Fault]:
    """A backlash that leaves no tooth, a gear inside a satellite, and gears that run into each other."""
    stage = case.spur_stage
    if stage is None or case.cranks is None:
        return
    if stage.backlash > (limit := stage.module / 2):
        cause = f"{stage.backlash:g} mm is more than half the module, which is {limit:g} mm. {_microns(stage.backlash)}"
        yield Fault("spur backlash", ("spur_stage.backlash",), cause, remedied=True)
    if stage.position is not None and (j := _satellite_at(case, stage.position, 0)) is not None:
        key = "spur_stage.position"
        cause = (
            f"z = {stage.position:g} mm lies inside satellite {j}; z is measured from the middle of the stack of "
            "satellites"
        )
        yield Fault(
            "spur position", (key,), cause, trials={key: _free_position(case, stage.position, stage.width or 0)}
        )
    spacing = _gear_spacing(case)
    # A profile shift of −0.5, which is about the most in use, makes the tip diameter m·(z + 1).
    if stage.module * (stage.gear_teeth + 1) >= spacing:
        cause = (
            f"the gears of neighbouring cranks overlap: their tip diameter is "
            f"{stage.module * (stage.gear_teeth + 2):.4g} mm, and the cranks are {spacing:.4g} mm apart"
        )
        gear = math.ceil(spacing / stage.module) - 3
        if gear >= 5:
            pinion = stage.pinion_teeth + stage.gear_teeth - gear
            cause += f". The nearest tooth counts that fit are gear_teeth = {gear} with pinion_teeth = {pinion}"
        yield Fault("spur gears", ("spur_stage.gear_teeth", "cranks.count"), cause, remedied=gear >= 5)


def _soft_springs(case: Case, limit: float) -> Iterator[tuple[str, str]]:
    """The key of each spring that deflects by over `limit` times the eccentricity or the module, and the cause.

    The loads are estimates, with the torque shared evenly.
    """
    torque = 1e3 * abs(case.ring_torque)
    eccentricity = case.drive.eccentricity
    springs = {}  # the stiffness in N/mm, the force, and the length that the deflection is compared with
    if (shaft := case.crankshaft) and shaft.support_stiffness:
        springs["crankshaft.support_stiffness"] = shaft.support_stiffness, crank_force(case) / 2, eccentricity
    if (stage := case.spur_stage) and stage.mesh_stiffness:
        force = torque / (case.pins.count * case.crank_count * stage.module * stage.gear_teeth / 2)
        springs["spur_stage.mesh_stiffness"] = stage.mesh_stiffness, force, stage.module
    assumption = "under this load, but the models assume small deflections"
    for key, (stiffness, force, size) in springs.items():
        if force / stiffness > limit * size:
            units = f'Numbers without a unit are in N/mm, and N/µm is written "{stiffness:g} N/um"'
            deflection = about(force / stiffness, 2)
            yield key, f"a spring of {stiffness:g} N/mm deflects by about {deflection} mm {assumption}. {units}"
    if case.carrier and (stiffness := case.carrier.torsional_stiffness or 0):
        minutes = abs(case.ring_torque) / stiffness
        if minutes * ARCMIN * case.holes.circle_diameter / 2 > limit * eccentricity:
            cause = f"a carrier of {stiffness:g} N·m/arcmin twists by about {about(minutes / 60, 2)}° {assumption}"
            yield "carrier.torsional_stiffness", f"{cause}. Numbers without a unit are in N·m/arcmin"


def soft_springs(case: Case) -> Iterator[Fault]:
    """Springs that are far too soft for their load."""
    for key, cause in _soft_springs(case, 25 * _USUAL_DEFLECTION):
        yield Fault(
            f"soft {key}",
            (key, "load.torque"),
            f"{cause}. Also check that the torque is in N·m, not N·mm",
            remedied=True,
        )


def _idle_steps(case: Case) -> Iterator[str]:
    """Steps beyond the last load and the last support."""
    if (shaft := case.crankshaft) is None:
        return
    places = [*shaft.supports, -case.stack_width / 2, case.stack_width / 2]
    if case.spur_stage and case.spur_stage.position is not None:
        places.append(case.spur_stage.position)
    for row, (low, high, _) in enumerate(shaft.steps):
        if high <= min(places) or low >= max(places):
            yield (
                f"crankshaft.steps[{row}]: has no effect, as the crank carries load only from z = {min(places):g} to "
                f"{max(places):g} mm; z is measured from the middle of the stack of satellites"
            )


def part_doubts(case: Case) -> Iterator[str]:
    """What can be made, but is probably not what the user meant."""
    yield from (f"{key}: {cause}" for key, cause in _soft_springs(case, _USUAL_DEFLECTION))
    yield from _idle_steps(case)
    yield from gears_in_a_plate(case)
    yield from bearings_in_their_seats(case)
    for key, worst in _largest_errors(case).items():
        if key.endswith("crank_phase") and worst > _USUAL_PHASE_ERROR:
            yield f"{key}: {_phase_error(case, worst)[1]}, which is unusually large for a crank. {_minutes(worst)}"
    if (stage := case.spur_stage) is None:
        return
    if stage.pinion_teeth > 2.5 * stage.gear_teeth:
        yield (
            f"spur_stage.pinion_teeth: the cranks would turn {stage.pinion_teeth / stage.gear_teeth:.3g} times as fast "
            "as the input. Are the two counts swapped? The pinion is on the input, and a gear is on each crank"
        )
    tip = stage.module * (stage.gear_teeth + 2)
    if tip >= (spacing := _gear_spacing(case)):
        yield (
            f"spur_stage.gear_teeth: the cranks are {spacing:.4g} mm apart, and the gears' standard tip diameter is "
            f"{tip:.4g} mm. They clear each other only with a negative profile shift or shortened tips"
        )
    if (
        stage.position is not None
        and stage.width
        and (j := _satellite_at(case, stage.position, stage.width)) is not None
    ):
        yield (
            f"spur_stage.position: a gear of width {stage.width:g} mm reaches into satellite {j}. The key gives the "
            f"middle of the gear, and at {_free_position(case, stage.position, stage.width):g} mm the gear is clear"
        )
