"""The models side by side, as the main job shows them: JSON, tables and charts."""

from dataclasses import asdict
from functools import partial

import numpy as np

from cyclofem.analyses.check.report import deviation_chapter, parts_chapter
from cyclofem.analyses.common.in_run import hooks
from cyclofem.analyses.life.verdict_report import verdict
from cyclofem.analyses.run.compute import Comparison
from cyclofem.analyses.run.peaks import angle_peaks, cycle_answer
from cyclofem.analyses.run.solid_report import solid_answer, solid_chapter
from cyclofem.analyses.solve.mesh_stiffness import pin_columns, pins_chart
from cyclofem.analyses.solve.overview import contact_columns
from cyclofem.analyses.solve.report import peaks_record, solution_record
from cyclofem.analyses.stress.housing_report import housing_chapter
from cyclofem.analyses.sweep.report import sweep_chapter
from cyclofem.analytic import hertz
from cyclofem.analytic.contact_compliance import contact_compliance
from cyclofem.export.vtu import write_fields
from cyclofem.geometry.assembly import assemble
from cyclofem.models.names import CYCLE_MODEL
from cyclofem.parsing.units import ARCMIN
from cyclofem.reporting.chapters import Chapter, Chart
from cyclofem.reporting.plots import Canvas, model_style, new_canvas, pin_axis, plain
from cyclofem.reporting.records import Record
from cyclofem.reporting.scenes import contact_scene, disc_scene
from cyclofem.reporting.shapes import SHAPES_KEY
from cyclofem.reporting.tables import TextTable, figure, percent


def comparison_record(comparison: Comparison) -> Record:
    """The figures at the top are those of `resolved`."""
    return {
        "quality": comparison.quality,
        **peaks_record(comparison.resolved),
        "deviation_from_resolved": {name: asdict(each) for name, each in comparison.deviations.items()},
        "cycle_peaks": {
            name: {"max_pin_force": each.max_pin_force, "max_pin_pressure": each.max_pin_pressure}
            for name, each in comparison.sweeps.items()
        },
        "warnings": comparison.warnings,
        "models": {name: solution_record(each) for name, each in comparison.solutions.items()},
    }


def main_answer(comparison: Comparison) -> str:
    """The peaks of the cycle. The solid model sees the face too, so where it was solved its peaks come first."""
    resolved = comparison.resolved
    if comparison.solid:
        plane = f"With an even load across the face, {angle_peaks(resolved)} (crank angle {resolved.angle:.5g}°)."
        return f"{solid_answer(comparison.solid)} {plane}"
    return cycle_answer(comparison.cycle, resolved, comparison.solutions[CYCLE_MODEL])


def model_table(comparison: Comparison) -> TextTable:
    """The models side by side."""
    rows: list[tuple[str, ...]] = []
    for name, each in reversed(comparison.solutions.items()):
        cells = [figure(each.max_pin_force), figure(each.max_pin_pressure), figure(each.ring_rotation / ARCMIN)]
        if off := comparison.deviations.get(name):
            fractions = off.max_pin_force, off.max_pin_pressure, off.ring_rotation
            cells = [f"{cell} ({percent(fraction)})" for cell, fraction in zip(cells, fractions, strict=True)]
        rows.append((name, *cells))
    header = "Model", "Pin force, N", "Pin pressure, MPa", "Ring rotation with backlash, arcmin"
    return TextTable(
        f"Peak values at a crank angle of {comparison.angle:.5g}°, with their difference from resolved", header, rows
    )


def agreement(comparison: Comparison) -> str:
    """How well the two elastic models agree, in a sentence."""
    off = comparison.deviations[CYCLE_MODEL]
    return (
        "The reduced model was used to sweep the cycle. At this angle, its pin forces differ from those of the "
        f"resolved model by at most {100 * off.pin_forces:.2f} % of the largest force. Its peak pressure differs by "
        f"{100 * abs(off.max_pin_pressure):.2f} %, and its ring rotation by {100 * abs(off.ring_rotation):.2f} %."
    )


def cycle_peaks_table(comparison: Comparison) -> TextTable:
    """Each quick model's own worst over the cycle."""
    rows: list[tuple[str, ...]] = [
        (name, figure(each.max_pin_force), figure(each.max_pin_pressure), f"{each.worst_angle:.5g}")
        for name, each in reversed(comparison.sweeps.items())
    ]
    header = "Model", "Pin force, N", "Pin pressure, MPa", "Crank angle of that pressure, °"
    return TextTable("Peaks over the cycle", header, rows)


def _plot_pressure(comparison: Comparison) -> Canvas:
    """The FE pressure at the worst pin, over Hertz's ellipse for the same force."""
    index, pin = comparison.resolved.where_max("pins", "peak_pressure")
    satellite = comparison.resolved.satellites[index]
    profile = next(each for each in satellite.pressure_profiles if (each.kind, each.index) == ("pins", pin))
    compliances = contact_compliance(assemble(comparison.case, comparison.angle))
    state = satellite.pins.force[pin] / compliances.width, satellite.pins.curvature[pin], compliances.pair[pin]
    peak = hertz.peak_pressure(*state)
    width = hertz.half_width(*state)
    around = np.linspace(0, np.pi, 200)
    canvas, (axes,) = new_canvas(4.2)
    axes.fill(width * np.cos(around), peak * np.sin(around), color="#c6dbef", label=f"Hertz: {figure(float(peak))} MPa")
    label = f"FE nodes: {figure(profile.pressure.max())} MPa"
    axes.plot(profile.position, profile.pressure, "o", color="#08306b", markersize=4, label=label, clip_on=False)
    axes.set(xlabel="Along the profile, mm", ylabel="Pressure, MPa", ylim=(0, None))
    axes.set_title(f"Pin {pin} of satellite {index}, under {figure(satellite.pins.force[pin])} N")
    axes.legend(frameon=False, loc="upper right")
    return canvas


def _plot_pin_forces(comparison: Comparison) -> Canvas:
    """Each pin's force by each model."""
    forces = {name: each.table("pins", "force") for name, each in comparison.solutions.items()}
    reference = forces[comparison.resolved.model]
    count, pins = reference.shape
    canvas, rows = new_canvas(1.4 + 2.6 * count, count, sharex=True, sharey=True)
    for j, axes in enumerate(rows):
        axes.bar(range(pins), reference[j], color="#9ecae1", label=comparison.resolved.model)
        for number, name in enumerate(forces):
            if forces[name] is not reference:
                axes.plot(forces[name][j], label=plain(name), **model_style(name, number))
        axes.set(ylabel="Force, N", title=f"Satellite {j} at {comparison.angle:.5g}°")
    pin_axis(rows[-1], pins, 24)
    canvas.legend(*rows[0].get_legend_handles_labels(), frameon=False, loc="outside lower center", ncols=5)
    return canvas


def contact_chapter(comparison: Comparison) -> Chapter:
    """The pictures and the fields of the resolved solution."""
    resolved = comparison.resolved
    housing = " and in the housing, which carries all satellites and has its own colour scale" * bool(
        resolved.housing and resolved.housing.field
    )
    scenes = {
        f"satellite_{j}.png": Chart(
            f"Von Mises stress in satellite {j}{housing}. {SHAPES_KEY}", partial(disc_scene, resolved, j)
        )
        for j in range(len(resolved.satellites))
    }
    scenes["contact.png"] = Chart(
        "The contact with the largest pressure, and its mesh. Both bodies are drawn undeformed.",
        partial(contact_scene, resolved),
    )
    caption = (
        "The finite-element pressure at the ring pin with the largest pressure, and Hertz's ellipse for the same "
        "force. Near a valley, where the profile conforms closely to the pin, the two may differ by a few per cent."
    )
    charts = {
        "pressure.png": Chart(caption, partial(_plot_pressure, comparison)),
        "pin_forces.png": Chart("The force on each ring pin, by each model.", partial(_plot_pin_forces, comparison)),
        "pins.png": pins_chart(comparison.case, resolved),
    }
    tables = {"pins.csv": pin_columns(comparison.case, resolved)}
    write = partial(write_fields, comparison.case, resolved)
    return Chapter("contact", "Stress and contact", {}, [], charts, {}, tables, write, scenes)


def method_chapters(comparison: Comparison) -> list[Chapter]:
    """The solid, the housing, the parts around the satellites, the cycle, a measured profile, and each analysis."""
    case = comparison.case
    found = [comparison.solid and solid_chapter(comparison.solid)]
    found += [housing_chapter(case, comparison.resolved), parts_chapter(case)]
    found += [sweep_chapter(comparison.cycle), deviation_chapter(case)]
    found += [hooks(name).chapter(result) for name, result in comparison.analyses.items()]
    return [chapter for chapter in found if chapter]


def all_chapters(comparison: Comparison) -> list[Chapter]:
    """The reference model's contacts, the models side by side, and then the methods."""
    tables = {"contacts": contact_columns(comparison.resolved)}
    first = Chapter("run", "The models", comparison_record(comparison) | {"models": None}, [], tables=tables)
    return [first, contact_chapter(comparison), *method_chapters(comparison)]


def run_summary(comparison: Comparison) -> list[TextTable | str]:
    """The models side by side, and the answers."""
    return [model_table(comparison), main_answer(comparison), *([verdict(comparison.life)] if comparison.life else [])]
