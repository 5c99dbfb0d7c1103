"""Our own stored values, for the rows that no outside value holds in place: validation/data/pinned/NAME.json."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from cyclofem.analyses.validate.verdicts import Check


def read_pins(file: Path) -> dict[str, float]:
    """The pinned values by row name. A comparison that needs none has no file."""
    return dict(json.loads(file.read_text(encoding="utf-8"))) if file.exists() else {}


def with_pin(row: Check, pins: Mapping[str, float]) -> Check:
    """The row with its pinned value. That is also the expected value of a regression baseline."""
    if row.drift is None:
        return row
    pinned = pins.get(row.name)
    return replace(row, pinned=pinned, expected=row.expected if row.explanation else pinned)


def pins_of(rows: Sequence[Check]) -> dict[str, float]:
    """The values to store, to six digits."""
    pins: dict[str, float] = {}
    for row in rows:
        if row.drift is None or row.value is None:
            continue
        if row.name in pins:
            raise ValueError(f"two rows that need a pinned value have the name {row.name!r}")
        pins[row.name] = float(f"{row.value:.6g}")
    return pins
