"""The rows of the validation suite: one of our values beside one from elsewhere."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

VERDICTS = ("pass", "fail", "explained", "skipped")
"""As programs see them. Pages and the terminal write "not reproduced" for "explained"."""

KINDS = ("closed form", "outside solver", "real reducer", "paper", "consistency")
"""What a row's expected value comes from."""

INDEPENDENT_KINDS = KINDS[:3]
"""Only these validate the FE models."""

DRIFT = 0.01
"""How far a value may move from its pinned one, unless its row says otherwise."""


@dataclass(frozen=True)
class Check:
    """One row. `tolerance` and `drift` are shares of `scale`, by default of the expected and of the pinned value.

    `kind` is one of "closed form", "outside solver", "real reducer", "paper" and "consistency". `fe` is false if the
    row tests a formula and no finite-element model. A row takes `source`, `kind` and `fe` from its file unless it
    gives its own.

    A row with an `explanation` is a figure that we do not reproduce. It fails if our value is further than `drift`
    from `pinned`, which is our own stored value. A row with `skipped` could not be run here. Neither is ever a pass.
    """

    name: str
    value: float | None
    expected: float | None
    tolerance: float | None
    scale: float | None = None
    source: str = ""
    explanation: str = ""
    skipped: str = ""
    kind: str = ""
    fe: bool | None = None
    drift: float | None = None
    pinned: float | None = None

    @property
    def error(self) -> float | None:
        """Ours less the expected value, as a share of the scale."""
        if self.value is None or self.expected is None or not (self.scale or self.expected):
            return None
        return (self.value - self.expected) / abs(self.scale or self.expected)

    @property
    def verdict(self) -> str:
        """The verdict: "pass", "fail", "explained" (not reproduced) or "skipped". A value that is not finite fails."""
        if self.skipped:
            return "skipped"
        if self.value is not None and not math.isfinite(self.value):
            return "fail"
        if self.explanation:
            return "explained" if self._keeps_its_pin() else "fail"
        within = self.error is not None and self.tolerance is not None and abs(self.error) <= self.tolerance
        return "pass" if within else "fail"

    def _keeps_its_pin(self) -> bool:
        if self.drift is None:
            return True
        if self.value is None or self.pinned is None:
            return self.value is None and self.pinned is None
        return abs(self.value - self.pinned) <= self.drift * abs(self.scale or self.pinned)


def validates_fe(row: Check) -> bool:
    """Whether the row sets a finite-element model against something independent of us."""
    return bool(row.fe) and row.kind in INDEPENDENT_KINDS


def worst_of(rows: Iterable[Check]) -> Check:
    """One row in place of several of the same quantity. It fails if any of them fails."""
    return max(rows, key=lambda row: (row.verdict == "fail", abs(row.error or 0) / (row.tolerance or 1)))


def printed(
    name: str, value: float, expected: float, last_digit: float, source: str = "", *, fe: bool | None = None
) -> Check:
    """A check against a figure that its source gives to the stated last digit."""
    return Check(name, value, expected, 0.5 * last_digit / abs(expected), source=source, fe=fe)


def not_reproduced(
    name: str,
    value: float | None,
    expected: float | None,
    why: str,
    source: str = "",
    drift: float = DRIFT,
    scale: float | None = None,
    *,
    kind: str = "",
    fe: bool | None = None,
) -> Check:
    """A figure that we do not meet, and why. `python -m validation.pin NAME` stores our value under the row's name.

    `value` is None where we have none to set beside the figure. Give a `scale` if our value is near zero.
    """
    return Check(name, value, expected, None, scale, source, explanation=why, kind=kind, fe=fe, drift=drift)


def baseline(
    name: str, value: float, drift: float = DRIFT, scale: float | None = None, *, fe: bool | None = None
) -> Check:
    """A regression baseline: the expected value is our own, as `python -m validation.pin NAME` stored it."""
    return Check(name, value, None, drift, scale, "our own pinned value", kind="consistency", fe=fe, drift=drift)
