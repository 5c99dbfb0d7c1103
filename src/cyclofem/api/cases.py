"""What all public functions share: their case, their folder and their warnings."""

import os
import sys
import tomllib
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cyclofem.case.reading import build_case, change_case, example_text, read_case
from cyclofem.case.schema import Case
from cyclofem.errors import DesignWarning, InputError, RangeWarning
from cyclofem.geometry.checks.findings import check_geometry, geometry_problems
from cyclofem.models.load_check import check_load, drive_warnings
from cyclofem.models.names import PLOT_FORMATS
from cyclofem.parsing.arguments import check_choice
from cyclofem.reporting import folders
from cyclofem.reporting.files import Folder, check_folder

if TYPE_CHECKING:
    from cyclofem.analyses.check.compute import Inspection

Place = str | os.PathLike[str]
Formats = str | Sequence[str]
Source = Case | Place | Mapping[str, Any]


def load_case(source: Source, changes: Mapping[str, Any] | None = None) -> Case:
    """A checked case from a TOML file, a stored result's JSON, nested mappings with the same keys, or another case.

    `changes` replaces values by dotted key, as in {"load.torque": 800}; None removes a key.
    """
    case = check_load(check_geometry(_read(source, changes)))
    warn(drive_warnings(case), DesignWarning)
    return case


def _read(source: Source, changes: Mapping[str, Any] | None = None) -> Case:
    if isinstance(source, Mapping):
        source = build_case(source, geometry_problems)
    elif isinstance(source, str | os.PathLike):
        source = read_case(source, geometry_problems)
    elif not isinstance(source, Case):
        raise InputError(f"case: must be a Case, a file's path or a mapping, got {source!r}")
    return change_case(source, changes, geometry_problems) if changes else source


def check(case: Source, folder: Place | None = None, *, formats: Formats = ()) -> "Inspection":
    """All errors and warnings of a case, which are returned and not raised. The drawing goes to the folder."""
    from cyclofem.analyses.check.compute import Inspection, inspect_drive
    from cyclofem.analyses.check.report import check_chapter

    target = checked_folder(folder, formats)
    try:
        result = inspect_drive(_read(case))
    except InputError as error:
        result = Inspection(None, tuple(str(error).splitlines()))
    # With nothing to draw, a folder is written only to replace the findings of an earlier check.
    if target and (result.case or (target.path / "check.json").exists()):
        folders.write_chapter(check_chapter(result), result.case, target)
    return result


def example(name: str = "khv240") -> Case:
    """A bundled drive: "khv240", "rv155", "rv157" or "hypo240"."""
    return load_case(tomllib.loads(example_text(name)))


def checked_folder(folder: Place | None, formats: Formats = ()) -> Folder | None:
    """The folder to write to, if one is named and can be written."""
    wanted = [formats] if isinstance(formats, str) else list(formats)
    for suffix in wanted:
        check_choice("formats", suffix, PLOT_FORMATS)
    if folder is None:
        if wanted:
            raise InputError("formats: plots are written only to a folder; name one (-o DIR)")
        return None
    check_folder(Path(folder))
    return Folder(Path(folder), tuple(dict.fromkeys(suffix for suffix in wanted if suffix != "png")))


def warn(messages: Iterable[str], category: type[Warning] = RangeWarning) -> None:
    """Issue the warnings at the line of the user's call."""
    level = 2
    while (frame := sys._getframe(level - 1)).f_back and frame.f_globals.get("__name__", "").startswith("cyclofem."):
        level += 1
    for message in messages:
        warnings.warn(message, category, stacklevel=level)
