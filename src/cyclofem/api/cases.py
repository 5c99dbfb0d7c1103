"""What all public functions share: their case, their folder and their warnings."""

import os
import sys
import tomllib
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from cyclofem.analyses import ANALYSES
from cyclofem.case.reading import build_case, change_case, example_text, read_case
from cyclofem.case.schema import Case
from cyclofem.errors import DesignWarning, InputError, RangeWarning
from cyclofem.geometry.checks.findings import check_geometry, geometry_problems
from cyclofem.models.load_check import check_load, drive_warnings
from cyclofem.models.names import PLOT_FORMATS
from cyclofem.parsing.arguments import check_choice
from cyclofem.reporting.files import Folder, check_folder

Place = str | os.PathLike[str]
Formats = str | Sequence[str]
Source = Case | Place | Mapping[str, Any]


def load_case(source: Source, changes: Mapping[str, Any] | None = None) -> Case:
    """Read a case and check it.

    If the drive can be solved but has a doubtful value, a DesignWarning is issued.

    Args:
        source: A TOML file, a stored result's JSON file, nested mappings with the same keys, or another Case. Numbers
            without a unit are in mm, N·m, MPa, N/mm, rpm and degrees.
        changes: New values by dotted key, as in {"load.torque": 800}. The value None removes a key.

    Returns:
        The checked Case, which cannot be changed in place.

    Raises:
        InputError: The file cannot be read, a key is not valid, or the drive cannot be made. Each line names a key.

    Example:
        >>> case = cyclofem.load_case(cyclofem.example("khv240"), {"load.torque": "0.8 kN*m"})
        >>> case.load.torque
        800.0
    """
    case = check_load(check_geometry(read_source(source, changes)))
    warn(drive_warnings(case), DesignWarning)
    return case


def read_source(source: Source, changes: Mapping[str, Any] | None = None) -> Case:
    """The case before the checks of its geometry and its load."""
    if isinstance(source, Mapping):
        source = build_case(source, geometry_problems)
    elif isinstance(source, str | os.PathLike):
        source = read_case(source, geometry_problems)
    elif not isinstance(source, Case):
        raise InputError(f"case: must be a Case, a file's path or a mapping, got {source!r}")
    return change_case(source, changes, geometry_problems) if changes else source


def example(name: str = "khv240") -> Case:
    """Load one of the example drives that come with cyclofem.

    Args:
        name: "khv240", "rv155", "rv157" or "hypo240".

    Returns:
        The Case of that drive.

    Raises:
        InputError: There is no drive of that name.

    Example:
        >>> cyclofem.example("khv240").pins.count
        24
    """
    return load_case(tomllib.loads(example_text(name)))


def checked_folder(folder: Place | None, formats: Formats = ()) -> Folder | None:
    """The folder to write to, if one is named and can be written."""
    wanted = [formats] if isinstance(formats, str) else list(formats)
    for suffix in wanted:
        check_choice("formats", suffix, PLOT_FORMATS)
    if folder is None:
        if wanted:
            raise InputError(
                "formats: plots are written only to a folder. Name one with -o DIR, or with the argument `folder` in "
                "Python"
            )
        return None
    check_folder(Path(folder))
    further = tuple(dict.fromkeys(suffix for suffix in wanted if suffix != "png"))
    return Folder(Path(folder), further, tuple(analysis.files for analysis in ANALYSES if analysis.files))


def warn(messages: Iterable[str], category: type[Warning] = RangeWarning) -> None:
    """Issue the warnings at the line of the user's call."""
    level = 2
    while (frame := sys._getframe(level - 1)).f_back and frame.f_globals.get("__name__", "").startswith("cyclofem."):
        level += 1
    for message in messages:
        warnings.warn(message, category, stacklevel=level)
