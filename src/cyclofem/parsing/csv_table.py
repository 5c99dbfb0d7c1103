"""A table of numbers from a CSV file, as spreadsheets and measuring machines write them."""

import csv
import math
import re
import statistics
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from cyclofem.arrays import Floats
from cyclofem.errors import InputError
from cyclofem.parsing.text import read_text

MOST_BYTES = 20_000_000
MOST_ROWS = 200_000

_NUMBER = re.compile(r"[+-]?(?:\d++(?:[.,]\d*+)?|[.,]\d++)(?:[eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?\d{1,3}(?:[.,' ]\d{3})+(?:[.,]\d*)?", re.ASCII)
_UNIT = re.compile(r"[(\[]?(|-|[kcµμuнмкс]{0,2}[mnмн]{1,2}|in|inch|deg|rad|gon|град|рад|°)[)\]]?", re.I)
_CELL_UNIT = re.compile(r"(?<=[\d.])[ ,;\t]?([cµμu]?m|mm|inch|in|deg|rad|gon|мм|мкм|см|°)(?!\w)", re.I)
_NO_VALUE = re.compile(r"[+-]?(?:nan|inf|infinity|n/?a|null|none|∞)||#N/A|#Н/Д|#[\w/]+[!?]", re.I)
_COMMENT = re.compile(r"#(?!N/A|Н/Д|[\w/]+[!?])")  # a spreadsheet's errors start with # too
_NAME_AND_UNIT = re.compile(r"(.*?)\s*(?:[(\[,/]\s*([^)\]]*?)\s*[)\]]?)?")


@dataclass(frozen=True, eq=False)
class NumberTable:
    """`values` are [row, column], and `header` has a cell for each column, or none. `title` is what stands above."""

    values: Floats
    header: tuple[str, ...]
    title: str
    delimiter: str

    def name_and_unit(self, column: int, units: tuple[str, ...]) -> tuple[str, str]:
        """A heading such as "Force [kN]", "x, mm" or "angle_deg" as its name in lower case, and its unit or ""."""
        match = _NAME_AND_UNIT.fullmatch(" ".join(self.header[column].split())[:200] if self.header else "")
        assert match is not None
        name = re.sub(r"[\s_-]+", " ", match[1]).strip()
        unit = match[2] or ""
        stem, _, last = name.rpartition(" ")
        if not unit and stem and last.lower() in map(str.lower, units):
            name = stem.removesuffix(" in")
            unit = last
        return name.lower(), unit


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return line.split()
    quoted = '"' in line
    cells = next(csv.reader([line], delimiter=delimiter[0], skipinitialspace=True)) if quoted else line.split(delimiter)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _numeric(cells: list[str]) -> bool:
    return bool(cells) and all(map(_NUMBER.fullmatch, cells))


def _delimiter(lines: list[str]) -> str:
    """The one that parts the most lines into numbers. Where another does as well, commas are decimal commas."""
    sample = lines[:: max(len(lines) // 200, 1)]

    def score(delimiter: str) -> int:
        rows = (_cells(line, delimiter) for line in sample)
        return sum(len(cells) > 1 and _numeric(cells) and not cells[0].endswith(",") for cells in rows)

    best = max(";\t ,", key=score)
    # "1,5, 2,5" has two numbers, as the commas that part them have a space.
    if best == "," and score(", ") == score(",") and any(re.search(r"\d,\d", line) for line in sample[-3:]):
        return ", "
    return best if score(best) else ";"


def _damaged(line: str, cells: list[str], width: int) -> bool:
    """Whether a line right above the rows is one of them, and so must not pass for a title or a header."""
    if _COMMENT.match(line) or not cells:
        return False
    if len(cells) != width:
        return _numeric(cells) and not cells[0].isdigit()  # it has lost a cell; a whole number is a count
    numbers = [bool(_NUMBER.fullmatch(cell) or _GROUPED.fullmatch(cell) or _NO_VALUE.fullmatch(cell)) for cell in cells]
    written = any(number and cell for number, cell in zip(numbers, cells, strict=True))
    return bool(written and (numbers[0] or re.search(r"\d", cells[0])))


def _label_columns(lines: list[str]) -> tuple[str, tuple[bool, ...]] | None:
    """The delimiter, and which columns are empty or hold names, if most rows have such beside their numbers."""
    sample = lines[:: max(len(lines) // 200, 1)]

    def pattern(cells: list[str]) -> tuple[bool, ...]:
        labels = [cell for cell in cells if not _NUMBER.fullmatch(cell)]
        # A unit beside each number is no label: dropping it would change the number.
        named = all(not cell or (cell[0].isalpha() and not _UNIT.fullmatch(cell)) for cell in labels)
        return tuple(cell in labels for cell in cells) if named and len(cells) - len(labels) > 1 else ()

    for delimiter in ";\t ,":
        patterns = [pattern(_cells(line, delimiter)) for line in sample]
        if (usual := statistics.mode(patterns or [()])) and 2 * patterns.count(usual) > len(sample):
            return (delimiter, usual) if any(usual) else None
    return None


def _without_labels(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    if not (found := _label_columns([line for _, line in lines])):
        return lines
    delimiter, labels = found
    kept = []
    for number, line in lines:
        if len(cells := _cells(line, delimiter)) == len(labels) and not _COMMENT.match(line):
            line = ";".join(cell for cell, label in zip(cells, labels, strict=True) if not label)
        elif _numeric(cells):
            line = ";".join(cells)
        kept.append((number, line))
    return kept


def _without_units(lines: list[tuple[int, str]]) -> tuple[list[tuple[int, str]], tuple[str, ...]]:
    """The lines without the units that most rows have beside their numbers, and those units."""
    sample = [line for _, line in lines[:: max(len(lines) // 200, 1)]]
    found = [tuple(_CELL_UNIT.findall(line)) for line in sample]
    units = statistics.mode(found or [()])
    if not units or 2 * found.count(units) <= len(sample):
        return lines, ()
    # A row with other units keeps them, and is then refused as damaged.
    plain = [(n, _CELL_UNIT.sub("", line) if tuple(_CELL_UNIT.findall(line)) == units else line) for n, line in lines]
    return plain, units


def _with_cell_units(file: Path, table: NumberTable, units: tuple[str, ...]) -> NumberTable:
    """The table with the units of its cells in its header."""
    width = table.values.shape[1]
    if len(units) != width and len({*units}) > 1:
        raise InputError(f"{file}: only some of its columns have a unit in each cell; put the units in the header")
    header = []
    for column, unit in enumerate(units if len(units) == width else units[:1] * width):
        name, own = table.name_and_unit(column, units)
        if own and own.lower() != unit.lower():
            raise InputError(
                f"{file}: column {column + 1} has the unit {own} in its header and {unit} in its cells; use only one "
                "unit"
            )
        header.append(f"{name} [{unit}]")
    return replace(table, header=tuple(header))


def read_columns(file: Path, delimiter: str | None = None, skip_labels: bool = False) -> NumberTable:
    """The table in a text file; see `parse_columns`."""
    return parse_columns(read_text(file, MOST_BYTES), file, delimiter, skip_labels)


def parse_columns(
    text: str, file: Path, delimiter: str | None = None, skip_labels: bool = False, cell_units: bool = False
) -> NumberTable:
    """Titles and comments are passed over. A row that is damaged, or text among the rows, is refused.

    `skip_labels` leaves out the columns that hold names, or nothing. `cell_units` allows a unit beside each number.
    """
    text = text.replace("−", "-").replace("\xa0", " ")
    if text.count("\n") > 2 * MOST_ROWS:
        raise InputError(f"{file}: is over the limit of {MOST_ROWS} rows")
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip(' \t,;"')]
    if len(lines) > MOST_ROWS or any(len(line) > 10_000 for _, line in lines):
        raise InputError(f"{file}: is over the limit of {MOST_ROWS} rows, or of 10000 characters in a row")
    lines, units = _without_units(lines) if cell_units else (lines, ())
    lines = _without_labels(lines) if skip_labels else lines
    delimiter = delimiter or _delimiter([line for _, line in lines])
    rows = [(number, line, _cells(line, delimiter)) for number, line in lines]
    numeric = [i for i, (_, _, cells) in enumerate(rows) if _numeric(cells)]
    if not numeric:
        raise InputError(f"{file}: contains no rows of numbers")
    width = statistics.mode(len(rows[i][2]) for i in reversed(numeric))
    # A lone number above the table, such as the count of its rows, is part of the title.
    first = next(i for i in numeric if len(rows[i][2]) > 1 or width == 1)
    while first and _damaged(*rows[first - 1][1:], width):
        first -= 1
    values = []
    for number, line, cells in rows[first:]:
        if _COMMENT.match(line):
            continue
        row = [float(cell.replace(",", ".")) for cell in cells] if _numeric(cells) else []
        if len(row) != width or not all(map(math.isfinite, row)):
            raise InputError(
                f"{file}: line {number} must have {width} finite number(s) like the other rows, but it reads "
                f"{line[:60]!r}"
            )
        values.append(row)
    _check_decimal_mark(file, [row for row in rows[first:] if not _COMMENT.match(row[1])])
    title = "\n".join(line for _, line, _ in rows[:first])
    table = NumberTable(np.array(values), _header(rows[:first], delimiter, width), title, delimiter)
    return _with_cell_units(file, table, units) if units else table


def _check_decimal_mark(file: Path, rows: list[tuple[int, str, list[str]]]) -> None:
    """Among decimal points, the comma of 1,234 may part thousands; and the other way round."""
    marked = {mark: [(n, cell) for n, _, cells in rows for cell in cells if mark in cell] for mark in ".,"}
    for cells in marked.values():
        if all(marked.values()) and all(_GROUPED.fullmatch(cell) for _, cell in cells):
            raise InputError(
                f"{file}: has both points and commas in its numbers, so {cells[0][1]!r} in line {cells[0][0]} may "
                "contain a thousands separator. Use one decimal mark, and no thousands separators"
            )


def _headings(line: str, delimiter: str, width: int) -> list[str]:
    """A line's cells, if it has one for each column. It may be parted otherwise than the rows are."""
    line = re.sub(r"(?<!\s)\s+([(\[])", r"\1", line.lstrip("#% "))
    for each in dict.fromkeys([delimiter, *";\t, "]):
        cells = [cell.rstrip(",") for cell in _cells(line, each)]
        if len(cells) > width:  # "x, mm, y, mm" has been cut at the units too
            cells = _with_units(cells)
        # Parted otherwise, a title could pass for a header, so each cell must be a short name.
        if len(cells) == width and (each == delimiter or all(re.match(r"\w{1,6}\b", cell) for cell in cells)):
            return cells
    return []


def _with_units(cells: list[str]) -> list[str]:
    joined = cells[:1]
    for cell in cells[1:]:
        if cell and _UNIT.fullmatch(cell) and not joined[-1].endswith("]"):
            joined[-1] += f" [{cell.strip('()[]-')}]"
        else:
            joined.append(cell)
    return joined


def _header(above: list[tuple[int, str, list[str]]], delimiter: str, width: int) -> tuple[str, ...]:
    lines = [line for _, line, _ in above if not re.fullmatch(r"[\s#=_*;,-]+", line)]  # a rule under the header
    if not lines:
        return ()
    if len(lines) > 1 and (names := _headings(lines[-2], delimiter, width)):
        units = _cells(lines[-1].lstrip("#% "), delimiter)
        if len(units) == width and all(map(_UNIT.fullmatch, units)):  # a row of units
            return tuple(f"{name} [{unit.strip('()[]-')}]" for name, unit in zip(names, units, strict=True))
    return tuple(_headings(lines[-1], delimiter, width))
