"""The rows of the validation suite: one of our values beside one from elsewhere."""

import math
from dataclasses import dataclass

VERDICTS = ("pass", "fail", "explained", "skipped")


@dataclass(frozen=True)
class Check:
    """`tolerance` is a share of `scale`, by default of the expected value. With no `source`, its file's holds.

    A row with an `explanation` is a printed figure that we do not meet, and one with `skipped` could not be
    run here. Neither is ever a pass.
    """

    name: str
    value: float | None
    expected: float | None
    tolerance: float | None
    scale: float | None = None
    source: str = ""
    explanation: str = ""
    skipped: str = ""

    @property
    def error(self) -> float | None:
        """Ours less the expected value, as a share of the scale."""
        if self.value is None or self.expected is None or not (self.scale or self.expected):
            return None
        return (self.value - self.expected) / abs(self.scale or self.expected)

    @property
    def verdict(self) -> str:
        """One of VERDICTS. A value that is not finite fails, whatever is said of it."""
        if self.skipped:
            return "skipped"
        if self.value is not None and not math.isfinite(self.value):
            return "fail"
        if self.explanation:
            return "explained"
        within = self.error is not None and self.tolerance is not None and abs(self.error) <= self.tolerance
        return "pass" if within else "fail"


def printed(name: str, value: float, expected: float, last_digit: float, source: str = "") -> Check:
    """A check against a figure that its source gives to the stated last digit."""
    return Check(name, value, expected, 0.5 * last_digit / abs(expected), source=source)


def explained(name: str, value: float | None, expected: float | None, why: str, source: str = "") -> Check:
    """A printed figure that we do not meet, and why. `value` is None where we have none to set beside it."""
    return Check(name, value, expected, None, source=source, explanation=why)
