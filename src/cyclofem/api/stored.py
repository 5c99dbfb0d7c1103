"""Results that were stored as JSON, read back with their numbers."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from cyclofem.api.cases import Place
from cyclofem.case.reading import build_case, stored_record
from cyclofem.case.schema import Case
from cyclofem.errors import InputError
from cyclofem.parsing.arguments import check_choice
from cyclofem.parsing.suggestions import suggestion
from cyclofem.process_state import as_guest
from cyclofem.reporting.chapters import Chapter, Chart
from cyclofem.reporting.plots import Canvas, empty_canvas
from cyclofem.reporting.tables import TextTable
from cyclofem.result_base import Result


class Entries(dict[str, Any]):
    """A JSON object whose keys are attributes too."""

    def __getattr__(self, key: str) -> Any:
        if key not in self:
            raise AttributeError(f"there is no key {key!r}; {suggestion(key, self)}")
        return self[key]

    def __dir__(self) -> list[str]:
        return list(self)


def _converted(value: Any) -> Any:
    if isinstance(value, dict):
        return Entries({key: _converted(each) for key, each in value.items()})
    if not isinstance(value, list):
        return value
    items = [_converted(each) for each in value]
    is_numeric = all(isinstance(each, int | float | np.ndarray) for each in items)
    return np.array(items) if items and is_numeric and len({np.shape(each) for each in items}) == 1 else items


@dataclass(frozen=True, eq=False)
class StoredResult(Result):
    """A result that was read from the JSON `file` of a command.

    `data` has the keys of that file, with lists of numbers as numpy arrays. Each key is also an attribute or an item,
    as in `stored.max_pin_force` or `stored["sweep"]["by_angle"]`. `case` is the drive, which can be solved again.
    `plot` gives the stored pictures.
    """

    file: Path
    case: Case | None
    data: Entries

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_") or key == "data":  # pickle and Jupyter ask for these
            raise AttributeError(key)
        return getattr(self.data, key)

    def __getitem__(self, key: str) -> Any:
        return self.data[key]

    def mesh(self, name: str | None = None) -> Any:
        """Read one of the stored fields.

        Args:
            name: A VTU file of the result without its ending, such as "satellite_0". By default it is that of the
                first satellite.

        Returns:
            The pyvista mesh.

        Raises:
            InputError: The result has no such file.

        Example:
            >>> solution = cyclofem.solve(cyclofem.example("khv240"), quality="draft", folder="solved")
            >>> cyclofem.load_result("solved").mesh().n_points == len(solution.satellites[0].field.points)
            True
        """
        files = {each.stem: each for each in _files(self, ".vtu")}
        if not files:
            raise InputError(
                f"name: there is no field beside {self.file}. The commands `run`, `solve -o DIR` and `stress -o DIR` "
                "store fields"
            )
        chosen = name or min(files, key=lambda stem: "satellite" not in stem)
        check_choice("name", chosen, files)
        with as_guest():
            import pyvista as pv

            return pv.read(files[chosen])


def _files(stored: StoredResult, suffix: str) -> list[Path]:
    """Those that the result lists, and that are still in its folder."""
    listed = stored.data.get("files")
    names = [Path(each).name for each in listed if isinstance(each, str)] if isinstance(listed, list) else []
    return [file for name in names if (file := stored.file.parent / name).suffix == suffix and file.is_file()]


def load_result(path: Place) -> StoredResult:
    """Read a result that this or an earlier release has stored. Nothing is solved again.

    Args:
        path: A JSON file that a command or a function wrote, or a folder with one such file. In a folder with
            several, results.json is taken.

    Returns:
        The stored result, with its numbers, tables, pictures and case.

    Raises:
        InputError: The file cannot be read, or is not a result.

    Example:
        >>> cycle = cyclofem.sweep(cyclofem.example("khv240"), "rigid", steps=25, torsion=False, folder="cycle")
        >>> cyclofem.load_result("cycle").max_pin_force == cycle.max_pin_force
        True
    """
    file = Path(path)
    if file.is_dir():
        found = sorted(file.glob("results.json")) or sorted(file.glob("*.json"))
        if len(found) != 1:
            holds = (
                f"this folder holds {', '.join(each.name for each in found)}. Name one of these files"
                if found
                else "this folder holds no JSON file"
            )
            raise InputError(f"{file}: {holds}")
        file = found[0]
    record = stored_record(file, needs_case=False)
    case = build_case(record["case"], folder=file.parent) if isinstance(record.get("case"), dict) else None
    return StoredResult(file, case, _converted(record))


def _picture(file: Path) -> Canvas:
    from matplotlib.image import imread

    image = imread(file)
    canvas = empty_canvas(9 * image.shape[0] / image.shape[1])
    axes = canvas.subplots()
    axes.imshow(image)
    axes.set_axis_off()
    return canvas


def stored_chapter(stored: StoredResult) -> Chapter:
    """The single values as a table, and the pictures."""
    rows: list[tuple[str, ...]] = [
        (key, f"{value:.6g}" if isinstance(value, float) else str(value))
        for key, value in stored.data.items()
        if isinstance(value, int | float | str)
    ]
    table = TextTable(f"{stored.file.name}, in N, mm, MPa and rad", ("Key", "Value"), rows)
    charts = {file.name: Chart("", partial(_picture, file)) for file in _files(stored, ".png")}
    return Chapter("stored", "A stored result", stored.data, [table], charts)
