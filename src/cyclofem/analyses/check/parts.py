"""The parts around the satellites, as rows of text and as JSON."""

import math

from cyclofem.case.drive_tables import OutputPins, Pins
from cyclofem.case.parts import rigid_parts
from cyclofem.case.schema import Case
from cyclofem.geometry.checks.housing_rules import housing_webs, steepest_load, swept_diameter
from cyclofem.geometry.housing import housing_shape
from cyclofem.reporting.records import Record
from cyclofem.reporting.tables import TextTable, figure

Rows = list[tuple[str, ...]]


def input_speed(case: Case) -> float | None:
    """In rpm. `load.speed` is the crank's against the carrier, and the ring turns z_p times more slowly."""
    speed = case.load.speed
    return None if speed is None else abs(speed) / case.pins.count * abs(case.total_ratio)


def parts_record(case: Case) -> Record:
    """The rigid parts, and the figures of a spur stage and a housing."""
    record: Record = {"rigid_parts": rigid_parts(case)}
    if case.spur_stage:
        record |= {"total_ratio": case.total_ratio, "input_speed_rpm": input_speed(case)}
    if case.housing:
        shape = housing_shape(case)
        record["housing"] = {
            "bore_diameter": 2 * shape.bore_radius,
            "swept_diameter": swept_diameter(case),
            "lip_angle_deg": math.degrees(shape.lip_angle),
            "steepest_load_deg": math.degrees(steepest_load(case)),
            "least_web": min(housing_webs(shape).values()),
        }
    return record


def parts_text(case: Case) -> list[TextTable | str]:
    """A table of the parts that the case describes, and a sentence on those that it leaves rigid."""
    rows = [*_crankshaft(case), *_pins("Ring pins", case.pins), *_pins("Output pins", case.output_pins)]
    rows += [*_carrier(case), *_housing(case), *_spur_stage(case)]
    parts: list[TextTable | str] = [TextTable("The parts around the satellites", ("Part", "Value"), rows)] * bool(rows)
    if rigid := rigid_parts(case):
        parts.append(f"The models take these parts as rigid: {', '.join(rigid)}.")
    return parts


def _places(values: tuple[float, ...]) -> str:
    return " and ".join(f"{z:g}" for z in values)


def _crankshaft(case: Case) -> Rows:
    if (shaft := case.crankshaft) is None:
        return []
    steps = "".join(f"; {size:g} from z = {low:g} to {high:g}" for low, high, size in shaft.steps)
    return [
        ("Crankshaft: diameter, mm", f"{shaft.diameter:g}{steps}"),
        ("Crankshaft: z positions of the supports, mm", _places(shaft.supports)),
        *([("Crankshaft: each support", shaft.support_bearing.description)] if shaft.support_bearing else []),
    ]


def _pins(name: str, table: Pins | OutputPins | None) -> Rows:
    rows: Rows = []
    if table and table.supports:
        rows.append((f"{name}: z positions of the clamps, mm", _places(table.supports)))
    if table and table.sleeve:
        rows.append(
            (f"{name}: wall thickness of the sleeve, mm", f"{(table.diameter - table.sleeve.bore_diameter) / 2:g}")
        )
    return rows


def _carrier(case: Case) -> Rows:
    if (carrier := case.carrier) is None:
        return []
    if not carrier.is_solid:
        return [("Carrier: torsional stiffness, N·m/arcmin", f"{carrier.torsional_stiffness:g}")]
    posts = sum(table.count for table in case.satellite.openings if table.shape == "sector")
    return [
        ("Carrier: diameter and thickness of the plates, mm", f"{carrier.diameter:g}, {carrier.plate_thickness:g}"),
        ("Carrier: number of posts, and their length in mm", f"{posts}, {carrier.plate_spacing:g}"),
    ]


def _housing(case: Case) -> Rows:
    if case.housing is None:
        return []
    shape = housing_shape(case)
    angles = f"{math.degrees(shape.lip_angle):.1f}, {math.degrees(steepest_load(case)):.1f}"
    return [
        ("Housing: held at", f"{shape.bolts} bolt holes" if shape.bolts else "its rim"),
        (
            "Housing: bore, and diameter swept by the teeth, mm",
            f"{2 * shape.bore_radius:.6g}, {swept_diameter(case):.6g}",
        ),
        ("Housing: groove edge and steepest load, ° from the groove axis", angles),
        *((f"Housing: web from the {a} to {b}, mm", f"{web:.3g}") for (a, b), web in housing_webs(shape).items()),
    ]


def _spur_stage(case: Case) -> Rows:
    if (stage := case.spur_stage) is None:
        return []
    rows: Rows = [
        ("Spur stage: teeth of pinion and gear", f"{stage.pinion_teeth}, {stage.gear_teeth}"),
        (f"Total ratio, from the input to the {case.load.on}", f"{case.total_ratio:.6g}"),
    ]
    if (speed := input_speed(case)) is not None:
        rows.append(("Speed of the input, rpm", figure(speed)))
    return rows
