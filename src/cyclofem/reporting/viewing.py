"""Find the fields of a stored result, and have a child process show them."""

import json
import os
import subprocess
import sys
from dataclasses import asdict, dataclass
from pathlib import Path
from xml.etree import ElementTree

from cyclofem.errors import CyclofemError, InputError
from cyclofem.parsing.text import read_bytes
from cyclofem.reporting.child_failure import drawing_failure, last_error
from cyclofem.reporting.files import staged

_INDEXES = {
    "series.json": "series.pvd",
    "stress.json": "stress.pvd",
    "results.json": "fields.pvd",
    "solve.json": "solve.pvd",
}
BAD_INPUT = 2
"""The child's exit status for a file that it cannot use."""


@dataclass(frozen=True)
class Step:
    """One satellite at one crank angle in degrees, where that is known: the paths of its files."""

    angle: float | None
    satellite: str | None
    cylinders: str | None
    note: str = ""
    housing: str | None = None


@dataclass(frozen=True)
class Request:
    """What the child shows. With neither `html` nor `picture` it opens a window."""

    steps: list[Step]
    step: int
    field: str
    warp: float
    limit: float | None
    title: str
    html: str | None = None
    picture: str | None = None


def stored_steps(result: Path, satellite: int) -> list[Step]:
    """The steps of a folder, its JSON file, a .pvd index, or one .vtu file."""
    if not os.path.exists(result):  # noqa: PTH110 (Path.exists raises on a name that is too long)
        raise InputError(f"{result}: there is no such file or folder")
    if result.suffix.lower() == ".vtu":
        return [Step(None, str(result), None)]
    folder = result if result.is_dir() else result.parent
    names = _INDEXES.values() if result.is_dir() else [_INDEXES.get(result.name, result.name)]
    for index in (folder / name for name in names):
        if index.suffix.lower() == ".pvd" and index.exists():
            return _indexed(index, satellite)
    if result in (folder, folder / "results.json") and (file := folder / f"satellite_{satellite}.vtu").exists():
        return [Step(None, str(file), None)]
    raise InputError(
        f"{result}: there is no stress field of satellite {satellite} here. The commands `run`, `solve -o DIR`, "
        "`stress -o DIR` and `export --paraview` store fields"
    )


def _indexed(index: Path, satellite: int) -> list[Step]:
    steps: dict[float, dict[str, str]] = {}
    try:
        root = ElementTree.fromstring(read_bytes(index, 20_000_000))
        for entry in root.iter("DataSet"):
            steps.setdefault(float(entry.attrib["timestep"]), {})[entry.attrib["name"]] = entry.attrib["file"]
    except (ElementTree.ParseError, KeyError, ValueError, LookupError) as error:
        raise InputError(f"{index}: this file is damaged, or is not an index that cyclofem wrote: {error}") from None
    found = []
    for angle, files in sorted(steps.items()):
        names = [files.get(f"{part}_{satellite}") for part in ("satellite", "cylinders")]
        housing = files.get(f"housing_{satellite}") or files.get("housing")
        if lost := [name for name in (*names, housing) if name and not (index.parent / name).is_file()]:
            raise InputError(f"{index}: its file {lost[0]} is missing")
        if any(names):
            field, cylinders, housing = (name and str(index.parent / name) for name in (*names, housing))
            found.append(Step(angle, field, cylinders, root.get("note", ""), housing))
    if not found:
        raise InputError(f"satellite: {index} holds no satellite {satellite}")
    return found


def show(request: Request, html: Path | None, picture: Path | None) -> None:
    """Write the scene to the files, or with none open its window and wait until that is closed."""
    if html is None and picture is None:
        if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
            raise CyclofemError(
                "there is no display to open a window on. Write the scene to a file with --html or --png"
            )
        _draw(asdict(request))
    for key, file in (("html", html), ("picture", picture)):
        if file is not None:
            with staged(file.parent) as stage:
                _draw({**asdict(request), key: str(stage / file.name)})


def _draw(request: dict[str, object]) -> None:
    # Where OpenGL is missing, VTK crashes instead of raising.
    command = [sys.executable, "-P", "-m", "cyclofem.reporting.view_process"]
    child = subprocess.run(command, input=json.dumps(request).encode(), capture_output=True, check=False)
    if child.returncode == BAD_INPUT:
        raise InputError(last_error(child.stderr))
    if child.returncode != 0:
        raise CyclofemError(f"the scene could not be drawn: {drawing_failure(child.returncode, child.stderr)}")
