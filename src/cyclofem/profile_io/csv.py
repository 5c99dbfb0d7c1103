"""A profile from a table of points: which columns hold it, and how."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from cyclofem.arrays import Floats, Vectors
from cyclofem.parsing.csv_table import NumberTable, parse_columns
from cyclofem.profile_io.cad_script import script_points
from cyclofem.profile_io.outline_tracing import FLAT, OutlineError, ToothedOutline
from cyclofem.profile_io.patterning import whole_outline
from cyclofem.profile_io.units import LENGTH_WORDS, spelt

_TURNS = {
    **dict.fromkeys(("deg", "degree", "degrees", "°", "град", "градусы"), 360.0),
    **dict.fromkeys(("rad", "radian", "radians", "рад"), 2 * np.pi),
    "gon": 400.0,
}
_ROLES = {
    "x": {"x", "х"},
    "y": {"y", "у"},
    "z": {"z"},
    "radius": {"r", "radius", "rho", "ρ", "радиус"},
    "diameter": {"diameter", "dia", "durchmesser", "диаметр"},
    "angle": {"angle", "ang", "theta", "phi", "alpha", "θ", "φ", "ϕ", "α", "winkel", "угол"},
}
_ADVICE = "name the profile's two columns in a header, as x and y or as angle_deg and radius"


Tracer = Callable[[Vectors], ToothedOutline]


def read_table(text: str, file: Path, unit_named: bool, teeth: int | None) -> tuple[ToothedOutline, str | None]:
    """The outline in a file's text, in the file's own unit, and the unit that the file declares.

    `teeth` helps where the points cover one tooth or half a tooth.
    """
    table = parse_columns(script_points(text, file) or text, file, skip_labels=True, cell_units=True)
    trace = partial(whole_outline, teeth=teeth)
    width = table.values.shape[1]
    if width < 2:
        raise OutlineError("has one column; a profile needs x and y, or angle and radius")
    names, units = zip(*(table.name_and_unit(i, (*LENGTH_WORDS, *_TURNS)) for i in range(width)), strict=True)
    units = tuple(unit.lower() for unit in units)
    roles = {role: [i for i in range(width) if words & {*names[i].split()}] for role, words in _ROLES.items()}
    roles["angle"] = roles["angle"] or [i for i in range(width) if units[i] in _TURNS]
    if len(roles["angle"]) == 1 and width == 2 and not roles["diameter"] + roles["x"] + roles["y"]:
        roles["radius"] = [1 - roles["angle"][0]]
    if roles["x"] and roles["y"]:
        outline, lengths = _cartesian(table, roles, trace)
    elif roles["angle"] and roles["radius"] + roles["diameter"]:
        outline, lengths = _polar(table, roles, units, trace)
    else:
        outline, lengths = _unnamed(table, trace)
    return outline, _declared(table, {units[i] for i in lengths} - {""}, unit_named)


def _declared(table: NumberTable, written: set[str], unit_named: bool) -> str | None:
    if unknown := written - {*LENGTH_WORDS}:
        if unit_named and len(written) == 1:
            return unknown.pop()
        raise OutlineError(f"{min(unknown)!r} in its header is not a known unit of length; use mm, um, cm, m or in")
    found = {LENGTH_WORDS[word] for word in written}
    if len(found) > 1:
        raise OutlineError(
            f"has one column in {spelt(min(found))} and one in {spelt(max(found))}; give both in one unit"
        )
    # "Units: inch", "Profile [mm]" or "in inches", but not "probe 2 mm".
    said = re.findall(r"(?:\bunits?\W+(?:in\s+(?=\w))?|\bin\s+|[(\[](?=\w+[)\]]))([^\W\d]+)\b", table.title.lower())
    found = found or {LENGTH_WORDS[word] for word in said if word in LENGTH_WORDS}
    return found.pop() if len(found) == 1 else None


def _one_each(table: NumberTable, *columns: list[int]) -> list[int]:
    chosen = [each[0] for each in columns]
    if any(len(each) > 1 for each in columns) or len({*chosen}) < len(chosen):
        raise OutlineError(
            f"it is not clear which of {', '.join(table.header)} contain the profile; keep two of these columns"
        )
    return chosen


def _noted(outline: ToothedOutline, *notes: str) -> ToothedOutline:
    return replace(outline, notes=(*notes, *outline.notes))


def _cartesian(table: NumberTable, roles: dict[str, list[int]], trace: Tracer) -> tuple[ToothedOutline, list[int]]:
    axes = _one_each(table, roles["x"], roles["y"], *filter(None, [roles["z"]]))
    notes = []
    if len(axes) == 3:
        spread = np.ptp(table.values[:, axes], axis=0)
        if spread.min() > FLAT * spread.max():
            raise OutlineError(
                f"is not flat: z varies by {spread[2]:.4g}; give one section that is perpendicular to the axis"
            )
        normal = 2 if spread[2] <= FLAT * spread.max() else int(np.argmin(spread))
        del axes[normal]
        if normal != 2:
            notes.append(f"{'xy'[normal]} is constant, so {'yx'[normal]} and z were read as x and y")
    return _noted(trace(table.values[:, axes] @ np.array([1, 1j])), *notes), axes


def _polar(
    table: NumberTable, roles: dict[str, list[int]], units: tuple[str, ...], trace: Tracer
) -> tuple[ToothedOutline, list[int]]:
    angle, length = _one_each(table, roles["angle"], roles["radius"] or roles["diameter"])
    angles = table.values[:, angle]
    radius = table.values[:, length] / (1 if roles["radius"] else 2)
    if units[angle] and units[angle] not in _TURNS:
        raise OutlineError(f"{units[angle]!r} in its header is not a known unit of angle; use deg, rad or gon")
    if radius.min() <= 0:
        raise OutlineError(f"has a radius of {radius.min():g}; give the radius from the centre, not its deviation")
    if not (unit := units[angle] or _angle_unit(angles)):
        raise OutlineError(
            f"its angles span {np.ptp(angles):.4g}, which is not one full turn in degrees or in radians. Give the "
            "whole profile, and name the column angle_deg or angle_rad"
        )
    notes = [] if units[angle] else [f"the angles were read in {unit}, because they span one turn in that unit"]
    if not roles["radius"]:
        notes.append("the diameters were halved to give radii")
    return _noted(trace(_from_polar(angles, radius, unit)), *notes), [length]


def _angle_unit(angles: Floats) -> str | None:
    return next((unit for unit in ("deg", "rad") if 0.85 < np.ptp(angles) / _TURNS[unit] < 1.08), None)


def _from_polar(angles: Floats, radius: Floats, unit: str) -> Vectors:
    return np.asarray(radius * np.exp(2j * np.pi * (angles / _TURNS[unit] % 1)), complex)


def _coordinates(values: Floats) -> list[int]:
    """The two columns that are left without a count of the rows and a constant z."""
    columns = list(range(values.shape[1]))
    spread = np.ptp(values, axis=0)
    for i in np.flatnonzero(spread == 0):
        if len(columns) > 2:
            columns.remove(int(i))
    # An index may skip a number, or be shuffled with its rows.
    counts = [i for i in columns if not np.any(values[:, i] % 1) and np.median(np.diff(np.sort(values[:, i]))) == 1]
    if len(columns) > 2 and counts:
        columns.remove(counts[0])
    if len(columns) == 3 and spread[columns[2]] < FLAT * spread[columns[:2]].min():
        columns.pop()
    if len(columns) > 2:
        whole = (
            "" if np.any(values % 1) else ". If the numbers have decimal commas, separate the columns with semicolons"
        )
        raise OutlineError(f"it is not clear which of its {values.shape[1]} columns to read; {_ADVICE}{whole}")
    return columns


def _unnamed(table: NumberTable, trace: Tracer) -> tuple[ToothedOutline, list[int]]:
    """Try every reading of the columns. Just one must give a toothed outline."""
    if len(table.values) < 2:
        raise OutlineError("has only one point")
    values = table.values
    a, b = _coordinates(table.values)
    readings = {f"columns {a + 1} and {b + 1} were read as x and y": (values[:, a] + 1j * values[:, b], [a, b])}
    for angle, radius in ((a, b), (b, a)):
        if values[:, radius].min() > 0 and (unit := _angle_unit(values[:, angle])):
            text = f"column {angle + 1} was read as the angle in {unit}, and column {radius + 1} as the radius"
            readings[text] = _from_polar(values[:, angle], values[:, radius], unit), [radius]
    found = []
    failures = []
    for text, (points, lengths) in readings.items():
        try:
            found.append((_noted(trace(points), text), lengths))
        except OutlineError as error:
            failures.append((error.toothed, f"{error}. Here {text}. If that is wrong, {_ADVICE}"))
    if len(found) > 1:
        raise OutlineError(f"its columns give a toothed outline in more than one way; {_ADVICE}")
    if not found:
        raise OutlineError(max(failures, key=lambda failure: failure[0])[1])
    return found[0]
