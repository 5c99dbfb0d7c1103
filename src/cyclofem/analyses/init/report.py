"""The commented case file that `cyclofem init --from` writes."""

import json
import textwrap
from collections.abc import Iterable, Mapping
from typing import Any

from cyclofem.analyses.init.compute import DrawnCase
from cyclofem.errors import printable

_TABLES = ("drive", "pins", "satellite", "output_pins", "cranks", "bearing", "load")
_OPENING_REMARKS = {
    "phase": "the angle from hole 0 to the middle of the first opening",
    "span": "the angle between the radial sides",
}


def case_text(draft: DrawnCase, name: str, profile: Mapping[str, Any], notes: Iterable[str]) -> str:
    """`profile` is the table that names the drawing, and `notes` say what was assumed in reading it."""
    lines = _comment(
        f"Written by `cyclofem init` from {profile['file']}. Numbers without a unit are in mm, N*m, MPa and degrees."
    )
    lines += [line for note in notes for line in _comment(note)]
    lines += ["format = 1", f"name = {_toml(name)}"]
    if draft.guessed:
        lines += [
            "",
            *_comment(
                "The drawing does not give the values marked GUESS. Every result has a warning about each guess until "
                "you change its value. If a guess is right, remove its row here."
            ),
        ]
        lines += ["guesses = [", *(f"  [{_toml(key)}, {_toml(draft.values[key])}]," for key in draft.guessed), "]"]
    for table in _TABLES:
        own = [key for key in draft.values if key.startswith(f"{table}.")]
        lines += ["", f"[{table}]"] * bool(own)
        for key in own:
            remark = ": ".join(filter(None, ["GUESS" * (key in draft.guessed), draft.remarks[key]]))
            lines.append(_assignment(key.partition(".")[2], draft.values[key], remark))
        if table == "satellite":
            lines += _drawing_and_openings(draft, profile)
    return "\n".join(lines) + "\n"


def _drawing_and_openings(draft: DrawnCase, profile: Mapping[str, Any]) -> list[str]:
    lines = []
    if draft.needs_file:
        lines += _comment(f"The case reads the drawing, because {draft.needs_file}.")
        lines.append(f"profile = {{ {', '.join(f'{key} = {_toml(value)}' for key, value in profile.items())} }}")
    for opening in draft.openings:
        lines += ["", "[[satellite.openings]]"]
        lines += [_assignment(key, value, _OPENING_REMARKS.get(key, "")) for key, value in opening.items()]
    return lines


def _assignment(key: str, value: Any, remark: str) -> str:
    line = f"{key} = {_toml(value)}"
    return f"{line:<28} # {remark}" if remark else line


def _toml(value: Any) -> str:
    """JSON spells numbers and text as TOML does."""
    if isinstance(value, str):
        return json.dumps(printable(value), ensure_ascii=False)
    if isinstance(value, bool):
        return json.dumps(value)
    return f"{value:.10g}"


def _comment(text: str) -> list[str]:
    return [f"# {line}" for line in textwrap.wrap(printable(text), 116)]
