"""The search for modifications as JSON, a table and a chart."""

from dataclasses import asdict
from functools import partial

from cyclofem.analyses.modify.compute import FURTHER, Candidate, ModificationStudy
from cyclofem.parsing.units import ARCMIN
from cyclofem.reporting.chapters import Chapter, Chart
from cyclofem.reporting.plots import Canvas, new_canvas
from cyclofem.reporting.records import Record
from cyclofem.reporting.tables import TextTable, figure


def _candidate_record(candidate: Candidate, study: ModificationStudy) -> Record:
    """One set of modifications."""
    record = asdict(candidate)
    record["torsional_stiffness_Nm_per_arcmin"] = record.pop("torsional_stiffness")
    return {**record, "radial_clearance": candidate.radial_clearance, "trade_off": candidate in study.trade_off}


def modification_chapter(study: ModificationStudy) -> Chapter:
    """All forms of a search."""
    candidates = [_candidate_record(each, study) for each in study.candidates]
    record = {
        "model": study.model,
        "backlash": study.backlash,
        "measured_on": study.case.load.on,
        "steps": study.steps,
        "best": _candidate_record(study.best, study),
        "candidates": candidates,
        "warnings": study.warnings,
    }
    advice = (
        "For the least pressure, write under [satellite]:\n"
        f'equidistant_modification = "{1e3 * study.best.equidistant_modification:.6g} um"\n'
        f'shift_modification = "{1e3 * study.best.shift_modification:.6g} um"'
    )
    if study.best.rotation_modification:
        advice += f'\nrotation_modification = "{study.best.rotation_modification / ARCMIN:.6g} arcmin"'
    if study.best.relief:
        rows = (f'[{position:g}, "{1e3 * depth:.6g} um"]' for position, depth in study.best.relief)
        advice += f"\nrelief = [{', '.join(rows)}]"
    if dropped := [key for key in FURTHER.values() if _is_used(study, key) and not getattr(study.best, key)]:
        advice += f"\n# and no {' or '.join(dropped)}"
    charts = {"modify.png": Chart("The peak pressure of each modification that was tried.", partial(_plot, study))}
    columns = {key: [row[key] for row in candidates] for key in candidates[0]}
    columns["relief"] = [
        " ".join(f"{position:g}:{depth:.6g}" for position, depth in each.relief) for each in study.candidates
    ]
    return Chapter("modify", "Modifications", record, [_table(study), advice], charts, columns)


def _is_used(study: ModificationStudy, key: str) -> bool:
    return any(getattr(each, key) for each in study.candidates)


def _table(study: ModificationStudy) -> TextTable:
    """All modifications tried."""
    rotation, relief = _is_used(study, "rotation_modification"), _is_used(study, "relief")
    rows: list[tuple[str, ...]] = []
    for each in study.candidates:
        mark = "best" if each is study.best else "trade-off" if each in study.trade_off else ""
        lengths = each.equidistant_modification, each.shift_modification, each.radial_clearance
        cycle = each.max_pin_pressure, each.max_pin_force, 60 * each.transmission_error / ARCMIN
        further = [f"{each.rotation_modification / ARCMIN:.3f}"] * rotation
        further += [" ".join(f"{1e3 * depth:.2g}" for _, depth in each.relief[:8])] * relief
        rows.append((mark, *(f"{1e3 * length:.2f}" for length in lengths), *further, *map(figure, cycle)))
    header = (
        "",
        "Equidistant, µm",
        "Shift, µm",
        "Radial gap, µm",
        *["Rotation, arcmin"] * rotation,
        *["Relief, µm"] * relief,
        "Pressure, MPa",
        "Force, N",
        "Transmission error, arcsec",
    )
    return TextTable(
        f"Modifications with {study.backlash / ARCMIN:.4g} arcmin of backlash ({study.model})", header, rows
    )


def _plot(study: ModificationStudy) -> Canvas:
    """Peak pressure against transmission error, and against the radial clearance."""
    canvas, (left, right) = new_canvas(4.4, 1, 2, sharey=True)
    varied = len({(each.rotation_modification, each.relief) for each in study.candidates}) > 1
    groups = (
        (study.candidates, "." if varied else ".-", "#9e9e9e", "tried"),
        (study.trade_off, "o", "#08306b", "best trade-offs"),
        ((study.best,), "*", "#d62718", "lowest pressure"),
    )
    for group, style, colour, label in groups:
        pressure = [each.max_pin_pressure for each in group]
        size = 13 if style == "*" else 6
        error = [60 * each.transmission_error / ARCMIN for each in group]
        left.plot(error, pressure, style, color=colour, markersize=size, label=label)
        right.plot([1e3 * each.radial_clearance for each in group], pressure, style, color=colour, markersize=size)
    left.set(xlabel="Transmission error, arcsec", ylabel="Peak pin pressure, MPa")
    right.set(xlabel="Radial clearance, µm")
    canvas.legend(frameon=False, loc="outside lower center", ncols=3)
    canvas.suptitle(f"Modifications with {study.backlash / ARCMIN:.4g} arcmin of backlash")
    return canvas
