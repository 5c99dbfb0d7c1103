"""Checks of single arguments."""

import numbers
from collections.abc import Collection
from typing import Any

from cyclofem.errors import InputError
from cyclofem.parsing.suggestions import suggestion


def check_choice(argument: str, word: object, known: Collection[str]) -> None:
    """Refuse a word that is not among the known ones."""
    if word not in known:
        raise InputError(f"{argument}: there is no {word!r}; {suggestion(str(word), known)}")


def check_whole(argument: str, value: Any, least: int, most: int) -> int:
    """The value, if it is a whole number within the limits."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not least <= int(value) <= most:
        raise InputError(f"{argument}: must be a whole number from {least} to {most}, got {value!r}")
    return int(value)


def check_index(argument: str, value: Any, count: int) -> int:
    """The value, if it is the index of one of so many."""
    return check_whole(argument, value, 0, count - 1)
