"""The bearings' lives as JSON and a table."""

from dataclasses import asdict

from cyclofem.analyses.life.bearing_groups import bearing_groups
from cyclofem.analyses.life.bearings import GROUP_NAMES, BearingLives
from cyclofem.case.schema import Case
from cyclofem.reporting.records import Record
from cyclofem.reporting.tables import TextTable, figure, hours_figure


def bearings_record(bearings: BearingLives) -> Record:
    """The figures at the top are those of the bearing with the shortest life."""
    return {**asdict(bearings.shortest), **asdict(bearings)}


def bearing_parts(case: Case, bearings: BearingLives | None) -> list[TextTable | str]:
    """One row a bearing, and what the figures rest on."""
    if bearings is None:
        return []

    def cell(value: float | None) -> str:
        return "" if value is None else figure(value)

    def lives(*hours: float | None) -> list[str]:
        return ["" if each is None else hours_figure(each) for each in hours]

    rows: list[tuple[str, ...]] = []
    for each in bearings.each:
        loads = each.dynamic_rating, each.static_rating, each.equivalent_load, each.static_safety
        rows.append((each.name, *map(cell, loads), *lives(each.hours, each.reference_hours)))
    if len(rows) > 1:
        together = lives(bearings.system_hours, bearings.system_reference_hours)
        rows.append(("all of these together", "", "", "", "", *together))
    header = "Bearing", "C, N", "C₀, N", "P, N", "C₀/P₀", "ISO 281, h", "ISO/TS 16281, h"
    return [TextTable("Bearings, at 90 % survival", header, rows), " ".join(_basis(case, bearings))]


def _basis(case: Case, bearings: BearingLives) -> list[str]:
    sentences = []
    for group in bearing_groups(case):
        name = GROUP_NAMES[group.key]
        if group.given_dynamic:
            sentences.append(f"The dynamic rating C of the {name} is taken from {group.rating_key}.")
            sentences += ["They are taken as roller bearings."] * (group.table is None)
        elif group.table:
            length = f" × {group.table.roller_length:g} mm" if group.table.roller_length else ""
            elements = group.table.description.removesuffix(" mm" if length else "") + length
            circle = group.table.element_circle
            sentences.append(
                f"The dynamic rating C of the {name} is computed for {elements}, on a circle of {circle:.4g} mm."
            )
        if group.key == "crank_bearings" and case.roller_count and not case.bearing.roller_length:
            sentences.append(
                "The rollers of the crank bearings are taken to be as long as the satellite is wide. Real rollers are "
                "shorter, so give bearing.roller_length."
            )
    if bearings.edge_load:
        sentences.append(
            "The life by ISO/TS 16281 uses the load along the rollers of the crank bearings, which the solid model "
            "gives."
        )
    elif any(group.elements and group.elements.length for group in bearing_groups(case)):
        sentences.append("The life by ISO/TS 16281 includes no edge stress on the rollers here, so it is too high.")
        sentences += ["The model solid gives the load along the rollers."] * bool(case.roller_count)
    return [*sentences, "Neither life includes a factor for lubrication or contamination."]
