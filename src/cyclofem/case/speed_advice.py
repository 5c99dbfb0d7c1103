"""What to say of an unknown key that looks like a speed. A wrong shaft's speed gives a plausible but wrong life."""

import re

from pydantic_core import ErrorDetails

from cyclofem.case.schema import Case
from cyclofem.parsing.suggestions import plain_word
from cyclofem.parsing.units import to_number

_SPEED = re.compile(r"speed|rpm|velocity|omega")
_SYMBOL = re.compile(r"n(_?(in|out|input|output|motor|[12]))?")  # in another table than [load], n is a count
_INPUT = re.compile(r"input|motor|(^|_|^n)in($|_)")


def speed_advice(draft: Case, problem: ErrorDetails) -> str | None:
    """What load.speed is, and how it follows from the speed that the user gave. None is for any other problem.

    The case is a draft, and may lack any attribute.
    """
    if problem["type"] != "extra_forbidden":
        return None
    word = plain_word(str(problem["loc"][-1]))
    in_load = problem["loc"][:-1] == ("load",)
    if not (_SPEED.search(word) or (in_load and _SYMBOL.fullmatch(word))) or (in_load and word == "speed"):
        return None
    pins = getattr(getattr(draft, "pins", None), "count", None)
    text = (
        "unknown key. The only speed in a case is load.speed. It is the speed of the crankshaft relative to the "
        f"carrier in rpm, which is {pins or 'pins.count'} times the output speed"
    )
    per_input = _per_input(draft)
    if per_input is None:
        text += ". The output speed is the input speed divided by the total ratio of the reducer"
    else:
        text += f". With the {draft.load.on} as the output, it is {per_input:.6g} times the input speed"
    factor = pins if "out" in word else per_input if _INPUT.search(word) else None
    try:
        given = to_number(problem["input"], "speed")
    except ValueError:
        return text
    if factor is None:
        return text
    shaft = "output" if "out" in word else "input"
    return f"{text}. For {given:g} rpm at the {shaft}, write speed = {factor * given:.6g} in [load]"


def _per_input(draft: Case) -> float | None:
    """load.speed over the input speed, or None if the case does not give the total ratio."""
    try:
        if draft.drive.scheme == "2kv" and draft.spur_stage is None:
            return None
        return draft.pins.count / abs(draft.total_ratio)
    except (AttributeError, ZeroDivisionError):
        return None
