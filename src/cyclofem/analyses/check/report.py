"""The findings on a drive, its dimensions, and the deviation of its measured profile."""

import math
from functools import partial

import numpy as np

from cyclofem.analyses.check.compute import Inspection
from cyclofem.analyses.check.parts import parts_record, parts_text
from cyclofem.case.schema import Case
from cyclofem.geometry.checks.findings import opening_webs, webs
from cyclofem.geometry.deviation import Deviation
from cyclofem.geometry.openings import hole_diameter
from cyclofem.geometry.profile import file_deviation, trochoid_curve
from cyclofem.models.names import kind_name
from cyclofem.reporting.chapters import Chapter, Chart
from cyclofem.reporting.plots import Canvas, new_canvas
from cyclofem.reporting.records import Record
from cyclofem.reporting.tables import TextTable, figure

_SOLVED = {
    "as made": "the profile as it is in the file",
    "design": "the design",
    "trimmed": "the file without its overlap",
}


def drive_chart(case: Case, is_sound: bool = True) -> Chart[Canvas]:
    """The drawing of the drive."""
    return Chart("The drive.", partial(_plot_drive, case, is_sound))


def check_chapter(inspection: Inspection) -> Chapter:
    """A refused drive has its findings and its drawing alone."""
    case = inspection.case
    record: Record = {"ok": inspection.ok, "errors": inspection.errors, "warnings": inspection.warnings}
    charts = {"check.png": drive_chart(case, inspection.ok)} if case else {}
    if case is None or not inspection.ok:
        return Chapter("check", "Check", record, [], charts)
    profile = trochoid_curve(case)
    thinnest = webs(case)
    at_openings = opening_webs(case)
    sizes = {
        "teeth": ("Teeth" if case.spur_stage else "Teeth, and the ratio with the ring held", case.teeth),
        "shortening": ("Shortening coefficient λ", case.shortening),
        "tip_diameter": ("Tip diameter, mm", 2 * (profile.valley_radius + 2 * case.side * profile.eccentricity)),
        "root_diameter": ("Root diameter, mm", 2 * profile.valley_radius),
        "least_tooth_radius": (
            "Smallest convex radius of the teeth, mm",
            1 / profile.path_curvature_range()[1] - profile.offset,
        ),
        "hole_diameter": ("Hole diameter, mm", hole_diameter(case)),
    }
    rows = [(label, f"{value:.5g}") for label, value in sizes.values()]
    rows += [(f"Web from the holes to {beside}, mm", f"{web:.3g}") for beside, web in thinnest.items()]
    rows += [(f"Web from the openings to {beside}, mm", f"{web:.3g}") for beside, web in at_openings.items()]
    rows += [(f"Pressure at the {kind_name(k)}s, rigid model, MPa", figure(p)) for k, p in inspection.pressures.items()]
    if case.bearing.stiffness is not None:
        rows.append(("Stiffness of each bearing (a spring without rollers), N/mm", f"{case.bearing.stiffness:g}"))
    elif case.bearing.has_races:
        rows.append(("Each bearing has its own races", case.bearing.description))
    record |= {key: value for key, (_, value) in sizes.items()}
    record |= {"least_web": min(*thinnest.values(), *at_openings.values()), "peak_pressure": inspection.pressures}
    parts: list[TextTable | str] = [TextTable(case.name, ("Quantity", "Value"), rows), *parts_text(case)]
    record |= parts_record(case)
    tables = {}
    if measured := deviation_chapter(case):
        record["deviation"] = measured.record
        tables["deviation.csv"] = measured.columns
        parts = [*parts, *measured.parts]
        charts = charts | measured.charts
    count = len(inspection.warnings)
    parts.append(f"The drive can be made and assembled, with {count or 'no'} warning{'s' * (count != 1)}.")
    return Chapter("check", "Check", record, parts, charts, tables=tables)


def _plot_drive(case: Case, sound: bool) -> Canvas:
    from cyclofem.analyses.check.drawing import plot_drive

    return plot_drive(case, sound)


def parts_chapter(case: Case) -> Chapter | None:
    """The axial section and the list of parts, if the case describes any part around the satellites."""
    parts = parts_text(case)
    if not any(isinstance(each, TextTable) for each in parts):
        return None
    chart = Chart("The drive in an axial section. Hatched parts are rigid.", partial(_plot_section, case))
    return Chapter("parts", "The whole reducer", parts_record(case), parts, {"section.png": chart})


def _plot_section(case: Case) -> Canvas:
    from cyclofem.analyses.check.section_drawing import plot_section

    return plot_section(case)


def deviation_chapter(case: Case) -> Chapter | None:
    """How the measured profile was laid on the designed one, and how far it lies off."""
    if (deviation := file_deviation(case)) is None:
        return None
    fitted = deviation.smoothed.on_grid(len(deviation.fitted))
    teeth = deviation.place * case.teeth
    record = {
        "points": len(deviation.place),
        "left_out": int(deviation.stray.sum()),
        "centre": [deviation.centre.real, deviation.centre.imag],
        "turn": deviation.turn,
        **{"min": fitted.min(), "max": fitted.max(), "noise": deviation.noise},
        **{"uncertainty": deviation.smoothed.uncertainty, "shortest_wave": deviation.shortest_wave},
        **{"overlap": deviation.overlap, "treatment": deviation.treatment},
    }
    rows = [
        (
            "Centre in the file, mm",
            f"{round(deviation.centre.real, 4) + 0:.4f}, {round(deviation.centre.imag, 4) + 0:.4f}",
        ),
        ("Rotation in the file, °", f"{round(math.degrees(deviation.turn), 4) + 0:.4f}"),
        ("Smallest and largest deviation, µm", f"{1e3 * fitted.min():.2f}, {1e3 * fitted.max():.2f}"),
        ("Noise of the points, µm", f"{1e3 * deviation.noise:.2f}"),
        ("Noise left in the fit, µm", f"{1e3 * deviation.smoothed.uncertainty:.2f}"),
        ("Overlap with the pins, µm", f"{1e3 * deviation.overlap:.2f}"),
        ("The models solve", _SOLVED[deviation.treatment]),
    ]
    chart = Chart("The measured profile minus the designed one.", partial(_plot_deviation, deviation))
    columns = {"teeth": teeth, "measured": deviation.height, "fitted": deviation.waves.at(deviation.place)}
    parts: list[TextTable | str] = [TextTable("Measured profile", ("Quantity", "Value"), rows)]
    return Chapter("deviation", "The measured profile", record, parts, {"deviation.png": chart}, columns)


def _plot_deviation(deviation: Deviation) -> Canvas:

    canvas, (around, folded) = new_canvas(6.2, 2, sharey=True)
    teeth = int(deviation.nominal.lobes)
    fitted = 1e3 * deviation.fitted
    kept = ~deviation.stray
    place = teeth * deviation.place[kept]
    height = 1e3 * deviation.height[kept]
    dots = {"color": "#9e9e9e", "markersize": 2, "rasterized": True}
    around.plot(place, height, ".", label="points", **dots)
    around.plot(
        teeth * np.arange(len(fitted)) / len(fitted), fitted, color="#08306b", lw=1, label="profile used by the models"
    )
    around.set(xlabel="Along the profile from the x axis, teeth", xlim=(0, teeth))
    share = np.linspace(0, 1, 201)
    folded.plot(place % 1, height, ".", **dots)
    folded.plot(share, 1e3 * deviation.waves.at((share[:, None] + np.arange(teeth)) / teeth), color="#08306b", lw=0.6)
    ends = "valley to valley" if deviation.nominal.side > 0 else "tip to tip"
    folded.set(xlabel=f"All teeth superimposed, from {ends}", xlim=(0, 1))
    canvas.supylabel("Deviation, µm (more material is positive)", fontsize=10)
    canvas.legend(frameon=False, loc="outside upper center", ncols=2, markerscale=3)
    return canvas
