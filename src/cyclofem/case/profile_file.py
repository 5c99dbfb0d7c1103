"""A satellite's profile from a table of points or a DXF drawing."""

import math
from dataclasses import dataclass
from pathlib import Path

from cyclofem.arrays import Vectors
from cyclofem.case.profile_csv import read_table
from cyclofem.case.profile_units import choose_unit, length_unit
from cyclofem.case.toothed import OutlineError
from cyclofem.errors import InputError

_UNREADABLE = (".dwg", ".step", ".stp", ".iges", ".igs", ".stl", ".svg", ".pdf", ".xls", ".xlsx", ".ods")


@dataclass(frozen=True, eq=False)
class ProfilePoints:
    """`points` are in mm, where the file has them, and run once counter-clockwise with no repeats.

    `notes` hold every assumption that was made, each under the file's name.
    """

    points: Vectors
    notes: tuple[str, ...]
    outlines=()


def read_profile(
    file: Path, unit: str | None = None, expected_diameter: float | None = None, layer: str | None = None, teeth=None
) -> ProfilePoints:
    """Read a drawing if the name ends in .dxf, and else a table. Whatever is in doubt raises InputError.

    `unit` overrides the file's own. `expected_diameter`, midway between tips and roots in mm and good to 20 %,
    settles a missing or wrong unit. `layer` picks one of a drawing's outlines.
    """
    named, suffix = None if unit is None else length_unit(unit), file.suffix.lower()
    if expected_diameter is not None and not 0 < expected_diameter < math.inf:
        raise InputError(f"expected_diameter: must be a positive number, got {expected_diameter!r}")
    if suffix in _UNREADABLE:
        raise InputError(f"{file}: {suffix} files are not read; save the profile as DXF or CSV")
    if layer is not None and (suffix != ".dxf" or not isinstance(layer, str)):
        raise InputError(f"layer: must be the name of a layer in a .dxf file; got {layer!r} for {file}")
    try:
        if suffix == ".dxf":
            from cyclofem.case.profile_dxf import SAG, read_drawing

            drawn, declared = read_drawing(file, layer)
            scale, notes = choose_unit(drawn.outline.diameter, declared, named, expected_diameter)
            outline, notes = drawn.sample(SAG / scale), [*drawn.notes(scale), *notes]
        else:
            outline, declared = read_table(file, named is not None)
            scale, notes = choose_unit(outline.diameter, declared, named, expected_diameter)
            notes = [*outline.notes, *notes]
    except OutlineError as error:
        raise InputError(f"{file}: {error}") from None
    return ProfilePoints(scale * outline.points, tuple(f"{file.name}: {note}" for note in notes))
