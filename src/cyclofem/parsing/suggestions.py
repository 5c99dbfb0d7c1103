"""Words as users type them, and the known ones that they may mean."""

import difflib
import re
from collections.abc import Collection


def plain_word(word: str) -> str:
    """A key or a name in lower case, with an underscore for a space or a hyphen."""
    return re.sub(r"[\s-]+", "_", word.strip().lower())


def key_parts(key: str) -> list[str | int]:
    """The names and the indices in a key. "satellite.openings[0].span" and "satellite.openings.0.span" are alike."""
    parts = re.sub(r"\[\s*(\d+)\s*\]", r".\1", key).split(".")
    return [int(part) if re.fullmatch("[0-9]{1,6}", part) else plain_word(part) for part in parts]


def suggestion(word: str, known: Collection[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, or all of them."""
    near = nearest_word(word, known)
    return f"did you mean {near!r}?" if near else f"use one of {', '.join(known)}"


def nearest_word(word: str, known: Collection[str]) -> str | None:
    """The known word that a misspelt one may stand for."""
    return next(iter(difflib.get_close_matches(word[:80].lower(), list(known), n=1)), None)
