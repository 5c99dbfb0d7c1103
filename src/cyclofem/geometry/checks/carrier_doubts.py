"""Parts that have no room in a solid carrier. The models can still solve such a drive, so these are warnings."""

import math
from collections.abc import Iterator

from cyclofem.case.schema import Case
from cyclofem.geometry.layout import gear_position

_SLACK = 1e-6  # mm; parts that just touch are sound


def plate_faces(case: Case) -> tuple[float, float] | None:
    """The z in mm of the inner and the outer face of the upper plate, if the carrier has plates."""
    table = case.carrier
    if not (table and table.plate_spacing and table.plate_thickness):
        return None
    return table.plate_spacing / 2, table.plate_spacing / 2 + table.plate_thickness


def in_a_plate(case: Case, z: float, width: float) -> bool:
    """Whether a gear of this width, with its middle at z, reaches into a plate."""
    faces = plate_faces(case)
    return faces is not None and faces[0] + _SLACK < abs(z) + width / 2 and abs(z) - width / 2 < faces[1] - _SLACK


def gears_in_a_plate(case: Case) -> Iterator[str]:
    """The default position is such a place, as the support lies in the plate."""
    stage = case.spur_stage
    faces = plate_faces(case)
    if stage is None or faces is None or not in_a_plate(case, z := gear_position(case), stage.width or 0):
        return
    place = "by default the gears stand at the upper support. At" if stage.position is None else "at"
    free = math.copysign(faces[1] + (stage.width or 4 * stage.module) / 2, z)
    yield (
        f"spur_stage.position: {place} z = {z:g} mm, the gears cut through a plate of the "
        f"carrier, which reaches from ±{faces[0]:g} to ±{faces[1]:g} mm. The position changes the bending of the "
        f"crankshafts and the loads on their supports. Give the real z of the middle of the gears. With position = "
        f"{free:g}, they lie just outside the plate"
    )


def bearings_in_their_seats(case: Case) -> Iterator[str]:
    """A support bearing that is larger than its seat."""
    shaft = case.crankshaft
    seat = case.carrier.seat_diameter if case.carrier else None
    if shaft is None or seat is None or (bearing := shaft.support_bearing) is None:
        return
    key = "crankshaft.support_bearing"
    if size := bearing.standard:
        if size.outer_diameter > seat + _SLACK:
            yield (
                f"{key}.size, carrier.seat_diameter: a {bearing.size} has an outer diameter of {size.outer_diameter:g} "
                f"mm, and does not fit in a seat of {seat:g} mm. Choose a smaller bearing or a larger seat"
            )
        return
    # A tapered roller leans, so it takes less room along the radius than its diameter.
    height = bearing.element_diameter * (1 if bearing.has_balls else math.cos(math.radians(bearing.contact_angle)))
    if bearing.element_circle + height <= seat + _SLACK:
        return
    journal = max(
        next((diameter for low, high, diameter in shaft.steps if low <= z <= high), shaft.diameter)
        for z in shaft.supports
    )
    smallest = max(journal + height, bearing.element_diameter / math.sin(math.pi / bearing.element_count))
    largest = seat - height
    middle = round((smallest + largest) / 2, 2)
    advice = (
        f"Give the real pitch diameter. For example, pitch_diameter = {middle:g} fits in the seat"
        if smallest <= middle <= largest
        else f"No circle fits between the crankshaft of {journal:g} mm and the seat. Use smaller or fewer rolling "
        "elements, a thinner crankshaft or a larger seat"
    )
    circle = "a circle" if bearing.pitch_diameter else "an estimated circle"
    yield (
        f"{key}.pitch_diameter: {bearing.description} on {circle} of {bearing.element_circle:.4g} mm do not fit in "
        f"carrier.seat_diameter = {seat:g} mm. This circle affects the computed load rating and life. {advice}"
    )
