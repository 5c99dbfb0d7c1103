"""The values of a case that were guessed for the user, and are still as they were guessed."""

import math
from typing import Any

from cyclofem.case.materials import MATERIALS
from cyclofem.case.schema import Case
from cyclofem.parsing.suggestions import key_parts


def guess_warnings(case: Case) -> list[str]:
    """A warning that names them. A guess that has been edited is none."""
    left = [(key, guess) for key, guess in case.guesses if _is_still(value_at(case, key), guess)]
    if not left:
        return []
    listed = ", ".join(
        f"{key} = {guess:g}" if isinstance(guess, float) else f'{key} = "{guess}"' for key, guess in left
    )
    return [
        f"guesses: the results depend on guessed values, which the drawing does not give: {listed}. Enter the real "
        "value of each key. If a guess is right, remove its row from `guesses` in the case file"
    ]


def value_at(case: Case, key: str) -> Any:
    """A dotted key's value, or None."""
    value: Any = case
    for part in key_parts(key):
        if isinstance(part, int):
            value = value[part] if isinstance(value, tuple) and part < len(value) else None
        else:
            value = getattr(value, part, None)
    return value


def _is_still(value: object, guess: float | str) -> bool:
    if isinstance(guess, str):
        return value == guess or (guess in MATERIALS and value == MATERIALS[guess])
    return isinstance(value, int | float) and math.isclose(value, guess, rel_tol=1e-9)
