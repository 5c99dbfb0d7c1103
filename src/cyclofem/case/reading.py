"""From a file or a mapping to a Case, with every problem named by its key."""

import json
import os
from collections.abc import Callable, Iterable, Mapping
from importlib import resources
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from cyclofem.case.drive_tables import Drive, Pins, Satellite, whole_ratio
from cyclofem.case.error_messages import build_table
from cyclofem.case.method_tables import Sizing
from cyclofem.case.partial_case import draft_case
from cyclofem.case.profile_table import located
from cyclofem.case.schema import Case
from cyclofem.case.table import Table
from cyclofem.errors import InputError
from cyclofem.parsing import limits
from cyclofem.parsing.arguments import check_choice
from cyclofem.parsing.suggestions import key_parts, plain_word
from cyclofem.parsing.text import read_text
from cyclofem.parsing.toml_file import read_toml
from cyclofem.parsing.units import to_number

EXAMPLES = ("khv240", "rv155", "hypo240", "rv157")

Further = Callable[[Case], Iterable[str]]
"""Finds more problems in the draft of a faulty case."""


def example_text(name: str) -> str:
    """The commented case file of a bundled example."""
    check_choice("example", name, EXAMPLES)
    return (resources.files("cyclofem.case") / "examples" / f"{name}.toml").read_text(encoding="utf-8")


def read_case(path: str | os.PathLike[str], further: Further | None = None) -> Case:
    """The case in a TOML file, or in a stored result's JSON. One with no name takes the file's."""
    file = Path(path)
    if file.suffix.lower() == ".json":
        return build_case(stored_record(file)["case"], further, file.parent)
    data = read_toml(file)
    if not data:
        raise InputError(f"{file}: contains no keys; `cyclofem init` writes a case to start from")
    stem = file.stem.encode(errors="replace").decode()  # a file's name need not be text
    return build_case({"name": stem, **Case.tidy(data)}, further, file.parent)


def stored_record(file: Path, needs_case: bool = True) -> dict[str, Any]:
    """The JSON object of a stored result."""
    text = read_text(file, limits.RESULT_BYTES)
    try:
        result = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file}: not valid JSON: {error}") from None
    if not needs_case and not (isinstance(result, dict) and "format" in result):
        raise InputError(f'{file}: has no key "format", so it is not a result that cyclofem wrote')
    if not isinstance(result, dict) or (needs_case and not isinstance(result.get("case"), dict)):
        raise InputError(
            f'{file}: has no object "case", so it is not a stored result with a case. A case file must be written in '
            "TOML"
        )
    if result.get("format") != 1:
        raise InputError(
            f"{file}: this version of cyclofem reads results of format 1, not {result.get('format')!r:.40}"
        )
    return result


def build_case(data: Mapping[str, Any], further: Further | None = None, folder: Path = Path()) -> Case:
    """The case that nested mappings describe. A profile's file is read now, from `folder`."""
    tidy = _with_pin_count(Case.tidy(data))
    data, unreadable = located(tidy, folder, _profile_diameter(tidy), _teeth(tidy))
    try:
        case = Case.model_validate(data)
    except ValidationError as error:
        case, problems = draft_case(data, error)
    else:
        if not unreadable:
            return case
        problems = []
    raise InputError("\n".join([*problems, *unreadable, *(further(case) if further else ())]))


def _table(data: Mapping[str, Any], name: str, table: type[Table]) -> dict[str, Any]:
    return table.tidy(data[name]) if isinstance(data.get(name), Mapping) else {}


def _side(data: Mapping[str, Any]) -> int:
    return -1 if plain_word(str(_table(data, "drive", Drive).get("trochoid"))).startswith("hypo") else 1


def _with_pin_count(data: dict[str, Any]) -> dict[str, Any]:
    """Teeth or ratio alone give the number of pins."""
    pins = _table(data, "pins", Pins)
    ratio = whole_ratio(_table(data, "drive", Drive).get("ratio"))
    teeth = _table(data, "satellite", Satellite).get("teeth", ratio)
    if not pins or "count" in pins or not isinstance(teeth, int):
        return data
    return {**data, "pins": {**pins, "count": teeth + _side(data)}}


def _teeth(data: Mapping[str, Any]) -> int | None:
    count = _table(data, "pins", Pins).get("count")
    return count - _side(data) if type(count) is int and 4 <= count <= limits.PINS else None


def _profile_diameter(data: Mapping[str, Any]) -> float | None:
    try:
        circle, pin = (
            to_number(_table(data, "pins", Pins).get(key), "length") for key in ("circle_diameter", "diameter")
        )
    except ValueError:
        return None
    return circle - _side(data) * pin if 0 < pin < circle else None


def build_sizing(data: Mapping[str, Any]) -> Sizing:
    """The table [sizing] on its own."""
    return build_table(Sizing, data, "sizing")


def change_case(case: Case, changes: Mapping[str, Any], further: Further | None = None) -> Case:
    """A copy with other values at keys such as "load.torque" or "satellite.openings[0].span". None removes a key."""
    data = case.model_dump(exclude_none=True)
    for key, value in changes.items():
        parts = key_parts(str(key))
        if parts[:2] == ["satellite", "profile"] and parts[2:] in (["file"], ["unit"], ["layer"]):
            for name, nothing in (("points", ""), ("outlines", ())):  # they are read again
                data = _changed(data, [*parts[:2], name], nothing, key)
        data = _changed(data, parts, value, key)
    return build_case(data, further)


def _changed(table: Any, parts: list[str | int], value: Any, key: str) -> Any:
    """A copy of a table or a list, with the value at the end of the path."""
    first, *rest = parts
    if isinstance(first, int):
        if not isinstance(table, list | tuple) or first >= len(table):
            raise InputError(f"{key}: the case has no such entry; entries are numbered from 0")
        entry = _changed(table[first], rest, value, key) if rest else value
        return [*table[:first], *([] if entry is None else [entry]), *table[first + 1 :]]
    if not isinstance(table, Mapping):
        advice = "; name one of its entries, as in [0]" if isinstance(table, list | tuple) else ""
        raise InputError(f"{key}: the key before {first} is not a table{advice}")
    if rest:
        return {**table, first: _changed(table.get(first, {}), rest, value, key)}
    if value is None and first in table:
        return {name: each for name, each in table.items() if name != first}
    return {**table, first: value}
