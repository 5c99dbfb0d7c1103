"""A sized drive as JSON, tables and a case file."""

import math
from dataclasses import asdict, replace
from pathlib import Path

from cyclofem.analyses.check.report import drive_chart
from cyclofem.analyses.common.allowable_stress import CARRIED_OVER
from cyclofem.analyses.size.compute import SizedDrive
from cyclofem.export.case_file import write_case_toml
from cyclofem.geometry.openings import hole_diameter
from cyclofem.parsing.units import ARCMIN
from cyclofem.reporting.chapters import Chapter
from cyclofem.reporting.tables import TextTable, figure, symbol


def _steps(sized: SizedDrive) -> TextTable:
    shape = sized.proportions
    request = sized.request
    khv = sized.request.scheme == "khv"
    least, most = shape.width_limits
    origins: dict[object, str] = {None: "assumed", "solved": "solver, on assumed mountings"}
    sources = {
        "K_A": "given",
        "K_Halpha": "given" if request.pin_load_factor else f"solver, for {1e3 * request.deviation:g} µm",
        "K_Hbeta": "5, our reconstruction",
        "K_Hs": origins.get(request.satellite_load_factor, "given"),
    }
    rows: list[tuple[str, ...]] = [
        ("d_b/a_p, inner raceway", figure(shape.raceway), "given" if request.bearing_ratio else "10" if khv else "13"),
        (
            "a_f/a_p" if khv else "a_e/a_p",
            figure(shape.circle),
            "given" if request.circle_ratio else "11" if khv else "14",
        ),
        (f"b/a_p, allowed from {least:.3g}" + f" to {most:.3g}" * math.isfinite(most), figure(shape.width), "17"),
        ("a_p with K_H = 2·K_A, mm", figure(sized.first_circle), "18"),
        ("Slope of the crank, arcmin", figure(sized.tilt / ARCMIN), "15" if request.mounting == "overhung" else "16"),
        *((symbol(name), figure(value), sources[name]) for name, value in sized.load_factors.items()),
        (f"a_p with K_H = {sized.load_factor:.3g}, mm", figure(sized.circle), "18"),
        ("Stress at the pins, MPa", figure(sized.pin_stress), "1"),
        ("Force on a bearing, N", figure(sized.bearing_force), "7" if khv else "8"),
        ("Stress in the bearing, MPa", figure(sized.bearing_stress), "6"),
    ]
    return TextTable("Sizing by Ermolaev and Zaytseva (2025)", ("Step", "Value", "Formula"), rows)


def _listed(places: tuple[float, ...]) -> str:
    return " and ".join(f"{z:g}" for z in places)


def _dimensions(sized: SizedDrive) -> TextTable:
    case = sized.case
    rows: list[tuple[str, ...]] = [
        ("Eccentricity", f"{case.drive.eccentricity:g}"),
        ("Ring pins", f"{case.pins.count} of {case.pins.diameter:g} on {case.pins.circle_diameter:g}"),
        ("Satellites", f"{case.satellite.count} of width {case.satellite.width:g}"),
        (
            "Holes" if case.output_pins else "Crank bores",
            f"{case.holes.count} of {hole_diameter(case):g} on {case.holes.circle_diameter:g}",
        ),
        *([("Output pins", f"{case.output_pins.diameter:g}")] if case.output_pins else []),
        (
            "Rollers",
            f"{case.bearing.rollers} of {case.bearing.roller_diameter:g} in a bore of {case.bearing.outer_diameter:g}",
        ),
    ]
    if shaft := case.crankshaft:
        rows.append(("Crank, on assumed supports", f"{shaft.diameter:g} at z = {_listed(shaft.supports)}"))
    if case.output_pins and case.output_pins.supports:
        rows.append(("Output pins' assumed supports", f"z = {_listed(case.output_pins.supports)}"))
    return TextTable("The drive", ("Part", "mm"), rows)


def sizing_chapter(sized: SizedDrive) -> Chapter:
    """All forms of a sized drive."""
    parts: list[TextTable | str] = [_steps(sized), _dimensions(sized)]
    if steel := sized.request.steel:
        parts.append(
            f"The allowed stress is σ_Hlim/S_H = {figure(sized.request.allowed)} MPa, for {steel} steel. {CARRIED_OVER}"
        )
    root = math.sqrt(sized.load_factor)
    elastic_root = math.sqrt(sized.elastic_load_factor)
    if found := sized.verification:
        pairs = [
            ("Ring pins (formula 1)", sized.pin_stress, found.pin_pressure),
            ("Rollers (formula 6)", sized.bearing_stress, found.roller_pressure),
        ]
        rows: list[tuple[str, ...]] = [
            (name, figure(method / root), figure(elastic), figure(method), figure(elastic * elastic_root))
            for name, method, elastic in pairs
        ]
        if pressure := found.output_pin_pressure:
            rows.append(("Output pins", "", figure(pressure), "", figure(pressure * elastic_root)))
        title = f"Stresses by the method and by the {found.model} model, in MPa (allowed: {sized.request.allowed:g})"
        parts.append(TextTable(title, ("At", "Method", "Elastic", "Method with K_H", "Elastic with K_H"), rows))
        if found.satellite_load_factor:
            parts.append(
                f"The sized drive has K_Hs = {found.satellite_load_factor:.3f}. The elastic stresses already include "
                "this uneven load sharing, so their K_H leaves out K_Hs."
            )
    shape = asdict(sized.proportions)
    shape["width_limits"] = [limit if math.isfinite(limit) else None for limit in shape["width_limits"]]
    record = {
        "proportions": shape,
        "first_circle_diameter": sized.first_circle,
        "circle_diameter": sized.circle,
        "tilt": sized.tilt,
        "K_H": sized.load_factor,
        "load_factors": sized.load_factors,
        "allowed_stress": sized.request.allowed,
        "pin_stress": sized.pin_stress,
        "bearing_force": sized.bearing_force,
        "bearing_stress": sized.bearing_stress,
        "verification": found
        and {("angle_deg" if key == "angle" else key): value for key, value in asdict(found).items()},
        "warnings": sized.warnings,
    }
    return Chapter("sizing", "Sizing", record, parts)


def drawn_sizing_chapter(sized: SizedDrive) -> Chapter:
    """The same with the drawing of the drive, which a report has no need of."""
    return replace(sizing_chapter(sized), charts={"check.png": drive_chart(sized.case)})


def write_case_file(sized: SizedDrive, file: Path) -> None:
    """The drive as TOML."""
    comments = ["Sized by the method of Ermolaev and Zaytseva (2025), all in steel."]
    if sized.case.crankshaft:
        comments.append("All supports and the support_stiffness are assumed. Enter the real ones.")
    write_case_toml(sized.case, file, comments)
