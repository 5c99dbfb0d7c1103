"""One solution as JSON and tables."""

from dataclasses import asdict

import numpy as np

from cyclofem.models.load_check import harder_contacts
from cyclofem.models.names import KINDS, PART_NAMES, kind_name
from cyclofem.models.result import FILM_QUANTITIES, ContactLoads, FrictionLoss, SatelliteSolution, Solution
from cyclofem.parsing.units import ARCMIN
from cyclofem.reporting.records import Record
from cyclofem.reporting.tables import TextTable, figure


def _contacts(loads: ContactLoads) -> list[Record]:
    keys = (
        "force",
        "peak_pressure",
        "half_width",
        "point",
        "direction",
        *(() if loads.friction is None else ("friction", "slip")),
        *(() if loads.line_load is None else ("load_centre", "load_factor", "slice_edges", "line_load")),
        *(() if loads.misalignment is None else ("misalignment",)),
        *(key for key in FILM_QUANTITIES if getattr(loads, key) is not None),
    )
    return [{key: getattr(loads, key)[i] + 0.0 for key in keys} for i in range(len(loads))]


def _satellite(satellite: SatelliteSolution) -> Record:
    record: Record = {kind: _contacts(getattr(satellite, kind)) for kind in KINDS}
    record |= {"bearing_forces": satellite.bearing_forces, "torque_Nm": satellite.torque}
    if satellite.tilt is not None:
        record |= {"tilt": satellite.tilt, "tilt_direction_deg": satellite.tilt_direction}
    if satellite.field is not None:
        record["max_von_mises"] = satellite.field.von_mises.max()
    return record


def peaks_record(solution: Solution) -> Record:
    """The angle, the rotation, and the largest force and pressure with their pins."""

    def place(quantity: str) -> Record:
        return dict(zip(("satellite", "pin"), solution.where_max("pins", quantity), strict=True))

    return {
        "angle_deg": solution.angle,
        "ring_rotation": solution.ring_rotation,
        "max_pin_force": solution.max_pin_force,
        "max_pin_force_at": place("force"),
        "max_pin_pressure": solution.max_pin_pressure,
        "max_pin_pressure_at": place("peak_pressure"),
    }


def friction_record(loss: FrictionLoss | None) -> Record:
    """The key `friction`, if friction was applied."""
    if loss is None:
        return {}
    kinds = {
        kind: {
            "max_slip": each.max_slip,
            "max_sliding_speed_mm_per_s": loss.sliding_speed(kind),
            "loss_torque_Nm": each.loss_torque,
            "loss_W": loss.power(kind),
        }
        for kind, each in loss.kinds.items()
    }
    whole = {"loss_torque_Nm": loss.loss_torque, "loss_W": loss.power(), "efficiency": loss.efficiency}
    return {"friction": {**kinds, **whole}}


def face_record(factors: dict[str, float], tilt: float | None) -> dict[str, float]:
    """K_Hβ of each kind of contact and the largest tilt in rad, as far as the model gives them."""
    record = {"K_Hbeta" if kind == "pins" else f"K_Hbeta_{kind}": factor for kind, factor in factors.items()}
    return record if tilt is None else {**record, "max_tilt": tilt}


def _parts_record(solution: Solution) -> Record:
    """The loads on the parts around the satellites, for those that the model has solved."""
    record: Record = {"support_forces": solution.support_forces, "spur_forces": solution.spur_forces}
    if housing := solution.housing:
        record["housing"] = {
            "groove_force": housing.groove_force,
            "groove_pressure": housing.groove_pressure,
            "groove_angle_deg": housing.groove_angle,
            **({"max_von_mises": housing.field.von_mises.max()} if housing.field else {}),
        }
    return {key: value for key, value in record.items() if value is not None}


def solution_record(solution: Solution) -> Record:
    """One model at one angle."""
    return {
        "model": solution.model,
        **peaks_record(solution),
        **face_record(solution.face_load_factors, solution.max_tilt),
        "torsional_stiffness_Nm_per_arcmin": solution.torsional_stiffness,
        "stored_energy": solution.stored_energy,
        "force_residual": solution.force_residual,
        "moment_residual": solution.moment_residual,
        "max_penetration": solution.max_penetration,
        "mesh": solution.mesh and {**asdict(solution.mesh), "dofs": solution.mesh.dofs},
        "compliance_shares": solution.compliance_shares,
        **_parts_record(solution),
        **friction_record(solution.friction),
        "warnings": solution.warnings,
        "satellites": [_satellite(satellite) for satellite in solution.satellites],
    }


def answer(solution: Solution) -> str:
    """The peaks and where they are, in a sentence."""

    def place(quantity: str) -> str:
        satellite, pin = solution.where_max("pins", quantity)
        return f"pin {pin}" + (f" of satellite {satellite}" if len(solution.satellites) > 1 else "")

    harder = [
        f" The {kind_name(kind)}s reach a higher pressure of {figure(p)} MPa."
        for kind, p in harder_contacts(solution).items()
    ]
    return (
        f"The peak pin force is {figure(solution.max_pin_force)} N at {place('force')}, and the peak pressure is "
        f"{figure(solution.max_pin_pressure)} MPa at {place('peak_pressure')} ({solution.model} model, crank angle "
        f"{solution.angle:.5g}°).{''.join(harder)}"
    )


def contact_table(solution: Solution) -> TextTable:
    """The contacts that carry load."""
    rows: list[tuple[str, ...]] = []
    sliced = solution.face_load_factor is not None
    oiled = solution.satellites[0].pins.film_thickness is not None
    for j, satellite in enumerate(solution.satellites):
        for kind in KINDS:
            loads = getattr(satellite, kind)
            for i in np.flatnonzero(loads.force > 1e-9 * solution.max_pin_force):
                values = loads.force[i], loads.peak_pressure[i], loads.half_width[i]
                across = _across_face(loads, int(i)) if sliced else ()
                film = [f"{1e3 * loads.film_thickness[i]:.3g}" + "*" * (not loads.steady_film[i])] if oiled else []
                rows.append((f"{kind_name(kind)} {i}", str(j), *map(figure, values), *across, *film))
    header = "Contact", "Satellite", "Force, N", "Peak pressure, MPa", "Half-width, mm"
    further = ("Load factor", "Load centre") * sliced + ("Film, µm (* unsteady)",) * oiled
    return TextTable("Loaded contacts", (*header, *further), rows)


def _across_face(loads: ContactLoads, index: int) -> tuple[str, ...]:
    if loads.load_factor is None or loads.load_centre is None:
        return "", ""
    return f"{loads.load_factor[index]:.3f}", f"{round(loads.load_centre[index], 3) + 0.0:+.3f}"


def evidence_table(solution: Solution) -> TextTable:
    """The drive as a whole, and how well the solution holds."""
    rows: list[tuple[str, ...]] = [
        (
            "Ring rotation, with backlash",
            f"{solution.ring_rotation:.4e} rad ({figure(solution.ring_rotation / ARCMIN)} arcmin)",
        ),
        ("Torsional stiffness", f"{figure(solution.torsional_stiffness)} N·m/arcmin"),
        ("Force residual", f"{solution.force_residual:.1e} N"),
        ("Moment residual", f"{solution.moment_residual:.1e} N·mm"),
        ("Largest penetration", f"{solution.max_penetration:.1e} mm"),
    ]
    if fields := [each.field for each in solution.satellites if each.field is not None]:
        rows.insert(2, ("Largest von Mises stress", f"{figure(max(f.von_mises.max() for f in fields))} MPa"))
    rows[2:2] = _part_rows(solution)
    if mesh := solution.mesh:
        rows.append(
            ("Mesh", f"{mesh.elements} elements, {mesh.dofs} dofs, smallest element {mesh.smallest_element:.2g} mm")
        )
    return TextTable(f"The {solution.model} solution", ("Quantity", "Value"), rows)


def _part_rows(solution: Solution) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    if solution.support_forces is not None:
        largest = np.linalg.norm(solution.support_forces, axis=-1).max()
        rows.append(("Largest force on a crank support", f"{figure(largest)} N"))
    if solution.spur_forces is not None:
        rows.append(("Largest tooth force in the spur stage", f"{figure(np.abs(solution.spur_forces).max())} N"))
    if housing := solution.housing:
        rows.append(("Largest groove pressure", f"{figure(housing.groove_pressure.max())} MPa"))
    return rows


def shares_table(shares: dict[str, float], over: str = "") -> TextTable:
    """Where a further twist comes from."""
    rows: list[tuple[str, ...]] = [(PART_NAMES.get(part, part), f"{100 * share:.1f}") for part, share in shares.items()]
    return TextTable(f"Where the twist comes from{over}", ("Part", "Share of the compliance, %"), rows)


def friction_parts(loss: FrictionLoss | None, over: str) -> list[TextTable | str]:
    """Sliding and loss at each kind of contact, if friction was applied."""
    if loss is None:
        return []

    def cells(*values: float | None) -> tuple[str, ...]:
        return tuple("" if value is None else figure(value) for value in values)

    rows = [
        (f"{kind_name(kind)}s", *cells(each.max_slip, loss.sliding_speed(kind), each.loss_torque, loss.power(kind)))
        for kind, each in loss.kinds.items()
    ]
    rows.append(("all", *cells(None, None, loss.loss_torque, loss.power())))
    header = "Contact", "Largest slip, mm/rad", "Sliding speed, mm/s", "Loss at the crank, N·m", "Loss, W"
    text = (
        f"The efficiency is {100 * loss.efficiency:.1f} % with sliding friction alone. A sweep also lists the other "
        "losses."
    )
    return [
        TextTable(f"Friction {over}", header, rows),
        text + " To get the speeds and the power, give load.speed." * (not loss.crank_speed),
    ]
