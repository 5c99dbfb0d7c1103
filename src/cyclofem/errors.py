"""What cyclofem raises and warns."""

import re
from collections.abc import Iterable


def printable(text: str) -> str:
    """A user's text with no character that a terminal would obey, or that XML forbids."""
    return re.sub("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)


class CyclofemError(Exception):
    """A failure with a message meant for the user."""


class InputError(CyclofemError, ValueError):
    """Bad input. Each line of the message names a key, an argument or a file, and the cause."""


class ConvergenceError(CyclofemError, RuntimeError):
    """A solver found no answer that it can vouch for."""


class PluginError(CyclofemError):
    """A user's model cannot be loaded, has raised, or has returned what is no solution."""


class DesignWarning(UserWarning):
    """The drive can be solved, but it yields, has thin webs, or has a value that looks like an input mistake."""


class RangeWarning(UserWarning):
    """A model was used outside the range where its assumptions hold."""


def distinct(warnings: Iterable[Iterable[str]]) -> tuple[str, ...]:
    """Each warning once, in order."""
    return tuple(dict.fromkeys(warning for group in warnings for warning in group))
