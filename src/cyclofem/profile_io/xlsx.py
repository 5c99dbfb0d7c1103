"""A profile from a sheet of an xlsx workbook, through openpyxl."""

import io
import warnings
import zipfile
from contextlib import closing
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from cyclofem.errors import InputError
from cyclofem.parsing.csv_table import MOST_BYTES, MOST_ROWS
from cyclofem.parsing.text import read_bytes
from cyclofem.profile_io.csv import read_table
from cyclofem.profile_io.outline_tracing import LEAST_PER_TOOTH, OutlineError, ToothedOutline
from cyclofem.profile_io.strokes import damaged

MOST_UNPACKED = 100_000_000
MOST_COLUMNS = 64

Rows = list[tuple[Any, ...]]


def read_workbook(
    file: Path, unit_named: bool, sheet: str | None, teeth: int | None
) -> tuple[ToothedOutline, str | None]:
    """As `read_table`, from the named sheet, or else from the one sheet that holds a profile."""
    sheets = _sheets(file)
    wanted = [name for name in sheets if sheet is None or name.casefold() == sheet.strip().casefold()]
    if not wanted:
        raise OutlineError(f"has no sheet {sheet!r}; its sheets are {', '.join(map(repr, sheets))}")
    found = {}
    failures = []
    for name in sorted(wanted, key=lambda name: -len(sheets[name])):
        try:
            found[name] = read_table(_as_text(sheets[name]), file, unit_named, teeth)
        except InputError as error:
            failures.append(f"sheet {name!r}: {str(error).removeprefix(f'{file}: ')}")
    found = {name: each for name, each in found.items() if each[0].teeth == teeth} or found
    if not found:
        raise OutlineError(failures[0])
    if len(found) > 1:
        raise OutlineError(
            f"has a profile on each of the sheets {', '.join(map(repr, found))}; name one as the layer (--layer, or "
            "satellite.profile.layer in a case)"
        )
    ((name, (outline, unit)),) = found.items()
    return replace(outline, notes=(f"the profile is on the sheet {name!r}", *outline.notes)), unit


def _sheets(file: Path) -> dict[str, Rows]:
    """The values that each sheet shows. A formula counts by the result that was saved with it."""
    import openpyxl

    content = io.BytesIO(read_bytes(file, MOST_BYTES))
    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(content).infolist()) > MOST_UNPACKED:
            raise OutlineError(f"is over the limit of {MOST_UNPACKED / 1e6:g} MB once it is unpacked")
        sheets = {}
        # openpyxl warns of styles and extensions that it passes over.
        with (
            warnings.catch_warnings(action="ignore", category=UserWarning),
            closing(openpyxl.load_workbook(content, read_only=True, data_only=True)) as book,
        ):
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs store wrong ones
                rows = islice(sheet.iter_rows(values_only=True), 2 * MOST_ROWS + 2)
                sheets[sheet.title] = [row[:MOST_COLUMNS] for row in rows]
    except (OutlineError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook raises errors of every kind
        raise damaged("xlsx", error) from None
    return sheets


def _as_text(rows: Rows) -> str:
    """The sheet's long columns of numbers as lines of CSV, a line for each row.

    A design sheet has its parameters beside or above the table. What stands above becomes a comment.
    """
    width = max(map(len, rows), default=0)
    cells = [[_cell(value) for value in row] + [""] * (width - len(row)) for row in rows]
    numeric = np.array([[cell[:1].isdigit() or cell[1:2].isdigit() for cell in row] for row in cells], bool)
    if not numeric.any():
        raise OutlineError(
            "contains no numbers. If it has formulas, open and save it in a spreadsheet program, so that their "
            "results are stored"
        )
    columns = np.flatnonzero(2 * numeric.sum(axis=0) >= numeric.sum(axis=0).max())
    lines = [";".join(row[column] for column in columns) for row in cells]
    filled = np.array([number for number, line in enumerate(lines) if line.strip(";")])
    whole = numeric[filled][:, columns].all(axis=1)
    runs = np.convolve(whole, np.ones(LEAST_PER_TOOTH))[LEAST_PER_TOOTH - 1 :]
    # The two rows over the table may be its header and its units, unless they hold numbers of their own.
    start = int(np.argmax(runs))
    for _ in range(2):
        start -= start > 0 and not whole[start - 1]
    for number in range(filled[start]):
        lines[number] = f"# {' '.join(filter(None, cells[number]))}" if any(cells[number]) else ""
    return "\n".join(lines)


def _cell(value: object) -> str:
    return "" if value is None else " ".join(str(value).replace(";", ",").split())
