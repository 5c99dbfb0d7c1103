"""A hand-typed TOML file as nested mappings, or each line that is no TOML with what to write in its place."""

import json
import re
import tomllib
from pathlib import Path
from typing import Any

from cyclofem.errors import InputError
from cyclofem.parsing.text import read_text

MOST_BYTES = 200_000

_ASSIGNMENT = re.compile(r"\s*([\w .-]+?)\s*[=:]\s*([^#]*?)\s*(?:#.*)?")
_HEADER = re.compile(r"\s*\[([\w. ]+)\]")


def read_toml(file: Path) -> dict[str, Any]:
    """The file's tables. A word processor's spaces count as spaces."""
    text = re.sub("[\xa0\u2009\u202f]", " ", read_text(file, MOST_BYTES).replace("\u200b", ""))
    lines = text.split("\n")
    problems: dict[int, str] = {}
    while len(problems) < 12:
        try:
            data = tomllib.loads("\n".join(lines))
        except tomllib.TOMLDecodeError as error:
            match = re.search(r" \(at line (\d+), column \d+\)$", str(error))
            if match is None or (index := int(match[1]) - 1) in problems:
                problems.setdefault(-1 if not problems else min(problems), f"{file}: not valid TOML: {error}")
                break
            cause = str(error)[: match.start()]
            problems[index] = f"{file}: line {index + 1} is not valid TOML: {_advice(lines, index, cause)}"
            if not _ASSIGNMENT.fullmatch(lines[index]) or lines[index].count("[") != lines[index].count("]"):
                break  # what follows a broken header or list would be blamed for it
            lines[index] = ""
        except (RecursionError, ValueError):
            raise InputError(f"{file}: not valid TOML: a value is nested too deep or has too many digits") from None
        else:
            if not problems:
                return data
            break
    raise InputError("\n".join(problems.values()))


def _advice(lines: list[str], index: int, cause: str) -> str:
    line = lines[index].strip()[:200]
    if not (match := _ASSIGNMENT.fullmatch(line)):
        return f"{line[:60]!r}: {'the table is given twice' if 'twice' in cause else cause}"
    table = next((f"{found[1]}." for each in reversed(lines[:index]) if (found := _HEADER.match(each))), "")
    key = match[1].replace(" ", "_")
    value = match[2]
    if "overwrite" in cause:
        return f"{table}{key} is given twice"
    if not value:
        return f"{table}{key} has no value"
    straight = re.sub("[“”„«»‘’]", '"', value).replace("−", "-").rstrip(";,")
    number = re.sub(r"(?<![\d,.])(?:0+(?=\d))?(\d*)[,.](\d+)", lambda each: f"{each[1] or 0}.{each[2]}", straight)
    truth = straight.lower() if straight.lower() in ("true", "false") else straight
    # 1,200 is left to the reader of quantities, which names both its meanings.
    decimal = straight if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", straight) else number
    quoted = () if straight.startswith(("[", "{")) else (json.dumps(straight.strip("\"'"), ensure_ascii=False),)
    for mended in (truth, decimal, straight.lstrip("0").rstrip("."), *quoted):
        try:
            tomllib.loads(f"{key} = {mended}")
        except (ValueError, RecursionError):
            continue
        return f"for {table}{key}, write {key} = {mended}"
    return (
        f"{table}{key}: {cause}. Use a decimal point in numbers. Put words, and values with a unit, in quotes, as in "
        '"3.5 mm"'
    )
