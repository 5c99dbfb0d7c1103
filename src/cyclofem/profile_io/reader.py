"""A satellite's profile from a table of points, a drawing or a solid."""

import importlib
import math
from dataclasses import dataclass, replace
from pathlib import Path

from cyclofem.arrays import Vectors
from cyclofem.errors import InputError
from cyclofem.parsing import limits
from cyclofem.parsing.arguments import check_whole
from cyclofem.parsing.csv_table import MOST_BYTES
from cyclofem.parsing.text import read_text
from cyclofem.profile_io.arc_fitting import Arcs
from cyclofem.profile_io.csv import read_table
from cyclofem.profile_io.outline_tracing import LEAST_TEETH, OutlineError, ToothedOutline
from cyclofem.profile_io.units import choose_unit, length_unit

_DRAWINGS = {".dxf": "dxf", ".svg": "svg", ".stl": "stl", ".step": "step", ".stp": "step"}  # the readers' modules
_WORKBOOKS = (".xlsx", ".xlsm")
_UNREADABLE = {
    ".dwg": "Save it as DXF in your CAD program, or convert it with ODA File Converter",
    **dict.fromkeys((".xls", ".ods"), "Save it as xlsx or CSV"),
    **dict.fromkeys((".pdf", ".ai", ".eps", ".svgz"), "Export the drawing as DXF or SVG"),
    **dict.fromkeys(
        (".iges", ".igs", ".3mf", ".obj", ".sldprt", ".ipt", ".f3d", ".fcstd", ".x_t"), "Export the disc as STEP"
    ),
}


@dataclass(frozen=True, eq=False)
class ProfilePoints:
    """Lengths are in mm, and places are where the file has them.

    `points` run once counter-clockwise with no repeats. `outlines` are the other closed outlines near them, and `width`
    is a solid's. `notes` hold every assumption that was made, and `warnings` say what was left out. Each begins with
    the file's name.
    """

    points: Vectors
    notes: tuple[str, ...]
    outlines: tuple[Arcs, ...] = ()
    width: float | None = None
    warnings: tuple[str, ...] = ()


def read_profile(
    file: Path,
    unit: str | None = None,
    expected_diameter: float | None = None,
    layer: str | None = None,
    teeth: int | None = None,
) -> ProfilePoints:
    """Read a drawing, a solid or a workbook by the name's suffix, and else a table. What is in doubt raises InputError.

    `unit` overrides the file's own. `expected_diameter`, midway between tips and roots in mm and good to 20 %,
    corrects a missing or wrong unit. `layer` and `teeth` pick one of several outlines. The layers of a workbook are
    its sheets.
    """
    named = None if unit is None else length_unit(unit)
    suffix = file.suffix.lower()
    if expected_diameter is not None and not 0 < expected_diameter < math.inf:
        raise InputError(f"expected_diameter: must be a positive number, got {expected_diameter!r}")
    if teeth is not None:
        check_whole("teeth", teeth, LEAST_TEETH, limits.PINS + 1)
    if suffix in _UNREADABLE:
        raise InputError(f"{file}: {suffix[1:].upper()} files are not read. {_UNREADABLE[suffix]}")
    if layer is not None and (suffix not in (*_DRAWINGS, *_WORKBOOKS) or not isinstance(layer, str)):
        raise InputError(f"layer: must name a layer of a drawing, or a sheet of a workbook; got {layer!r} for {file}")
    try:
        if suffix in _DRAWINGS:
            found = _read_drawing(file, named, expected_diameter, layer, teeth)
        else:
            outline, declared = _read_points(file, named is not None, layer, teeth)
            scale, notes = choose_unit(outline.diameter, declared, named, expected_diameter)
            found = ProfilePoints(scale * outline.points, (*outline.notes, *notes))
    except OutlineError as error:
        raise InputError(f"{file}: {error}") from None
    said, warned = (tuple(f"{file.name}: {line}" for line in lines) for lines in (found.notes, found.warnings))
    return replace(found, notes=said, warnings=warned)


def _read_points(
    file: Path, unit_named: bool, sheet: str | None, teeth: int | None
) -> tuple[ToothedOutline, str | None]:
    if file.suffix.lower() not in _WORKBOOKS:
        return read_table(read_text(file, MOST_BYTES), file, unit_named, teeth)
    from cyclofem.profile_io.xlsx import read_workbook

    return read_workbook(file, unit_named, sheet, teeth)


def _read_drawing(
    file: Path, named: str | None, expected: float | None, layer: str | None, teeth: int | None
) -> ProfilePoints:
    from cyclofem.profile_io.drawing import find_profile
    from cyclofem.profile_io.other_outlines import other_outlines
    from cyclofem.profile_io.strokes import SAG

    suffix = file.suffix.lower()
    drawn = find_profile(
        importlib.import_module(f"cyclofem.profile_io.{_DRAWINGS[suffix]}").read_sheets(file), layer, teeth
    )
    sheet = drawn.sheet
    scale, unit_notes = choose_unit(drawn.outline.diameter, sheet.unit, named, expected, pixels=suffix == ".svg")
    outline = drawn.sample(SAG / scale)
    own = {*drawn.chain.strokes}
    hidden = any(stroke.hidden for stroke in own)
    others = [stroke for stroke in sheet.strokes if stroke not in own and (hidden or not stroke.hidden)]
    outlines, warnings = other_outlines(others, outline)
    return ProfilePoints(
        points=scale * outline.points,
        notes=(*drawn.notes(scale), *unit_notes),
        outlines=tuple((scale * vertices, bulges) for vertices, bulges in outlines),
        width=sheet.width and scale * sheet.width,
        warnings=(*sheet.warnings, *warnings),
    )
