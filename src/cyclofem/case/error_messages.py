"""What pydantic finds wrong with a table, in a user's words and by key."""

import reprlib
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from cyclofem.case.table import Table, listed_table, table_in
from cyclofem.errors import InputError
from cyclofem.parsing.suggestions import nearest_word, plain_word, suggestion

AnyTable = TypeVar("AnyTable", bound=Table)
Location = tuple[int | str, ...]

_MOST_LINES = 40
_PLAIN = {
    "model_type": "must be a table",
    "tuple_type": "must be a list",
    "too_long": "has too many values",
    "int_type": "must be a whole number",
    "string_type": "must be text in quotes",
}
# Keys that users look for, where the one of the nearest spelling would mislead.
_NOT_OFFERED = {
    "groove_diameter": "give housing.groove_clearance, which is the groove diameter minus pins.diameter",
}


def build_table(table: type[AnyTable], data: Mapping[str, Any], name: str = "") -> AnyTable:
    """The table, or InputError with every problem. `name` goes before each key."""
    try:
        return table.model_validate(data)
    except ValidationError as error:
        raise InputError("\n".join(described(error, table, name))) from None


def described(
    error: ValidationError,
    root: type[Table],
    name: str = "",
    advice: Callable[[ErrorDetails], str | None] | None = None,
) -> list[str]:
    """One line a problem. A misspelt key is not reported as missing too. `advice` may give a better cause."""
    problems = error.errors()
    meant = {meant_key(each["loc"], root) for each in problems if each["type"] == "extra_forbidden"}
    kept = [each for each in problems if not (each["type"] == "missing" and each["loc"] in meant)]
    kept = _once_for_each_list(kept, root)
    lines = []
    for problem in kept[:_MOST_LINES]:
        key = name + "".join(f"[{part}]" if isinstance(part, int) else f".{part[:60]}" for part in problem["loc"])
        key = key.removeprefix(".").replace("\n", " ")
        cause = (advice and advice(problem)) or _cause(problem, root)
        lines += [f"{key}: {line}" if key else line for line in cause.splitlines()]
    return lines + [f"and {len(kept) - _MOST_LINES} more problems"] * (len(kept) > _MOST_LINES)


def _once_for_each_list(problems: list[ErrorDetails], root: type[Table]) -> list[ErrorDetails]:
    """A mistake that is the same in many entries of a list is named at the first of them."""
    first: dict[object, ErrorDetails] = {}
    for number, problem in enumerate(problems):
        *parents, last = problem["loc"] or ("",)
        first.setdefault((*parents, _cause(problem, root)) if isinstance(last, int) else number, problem)
    return list(first.values())


def _keys_at(location: Location, root: type[Table]) -> list[str]:
    table: type[Table] | None = root
    for part in location:
        if table and part in table.model_fields:
            annotation = table.model_fields[str(part)].annotation
            table = table_in(annotation) or listed_table(annotation)
    return list(table.model_fields) if table else []


def meant_key(location: Location, root: type[Table]) -> Location | None:
    """The key that an unknown one may stand for: its like in the same table, or itself in another."""
    *parents, word = location
    known = _keys_at(tuple(parents), root)
    word = plain_word(str(word))
    tables = (name for name, field in root.model_fields.items() if table_in(field.annotation))
    homes = [(name, word) for name in tables if word in _keys_at((name,), root)]
    if homes and word not in known and not nearest_word(word, known):
        return homes[0]
    near = nearest_word(word.replace("radius", "diameter"), known)
    return (*parents, near) if near else None


def _cause(problem: ErrorDetails, root: type[Table]) -> str:
    location = problem["loc"]
    kind = problem["type"]
    given = reprlib.repr(problem["input"])
    if kind == "extra_forbidden":
        word = plain_word(str(location[-1]))
        meant = meant_key(location, root)
        if word in _NOT_OFFERED:
            return f"unknown key; {_NOT_OFFERED[word]}"
        if meant is None:
            return f"unknown key; {suggestion(word, _keys_at(location[:-1], root))}"
        if meant[:-1] != location[:-1]:
            return f"unknown key here; it belongs in another table, such as [{meant[0]}]"
        if meant[-1] == word:
            return f"repeats the key {word!r}, as capital and small letters count as the same; remove one of the two"
        return f"unknown key; did you mean {meant[-1]!r}?" + " Give the diameter, which is twice the radius" * (
            "radius" in word
        )
    if kind == "missing":
        return "missing; start the file with format = 1" if location == ("format",) else "missing; it is required"
    if kind == "value_error":
        return str(problem["ctx"]["error"])
    cause = f"{_PLAIN.get(kind, problem['msg'].replace('Input should', 'must'))}, got {given}"
    if kind == "int_type" and isinstance(problem["input"], float) and abs(problem["input"]) < 1e9:
        return f"{cause}; the nearest whole number is {round(problem['input'])}"
    return cause
