"""Results as JSON. Units are N, mm, MPa and rad, unless a key ends in another."""

import json
from typing import Any

from cyclofem._version import __version__
from cyclofem.case.schema import Case
from cyclofem.errors import distinct
from cyclofem.geometry.checks.profile_findings import shape_notes
from cyclofem.models.load_check import drive_warnings

FORMAT = 1
Record = dict[str, Any]


def to_json(record: Record) -> str:
    """Strict JSON: a value that is not finite raises."""
    return json.dumps(record, indent=1, allow_nan=False, default=lambda value: value.tolist()) + "\n"


def stamped(case: Case | None, record: Record) -> Record:
    """The record with all that is needed to repeat it, and with what is to be said of the drive itself.

    The case keeps the units of a case file.
    """
    drive = {"case": case.model_dump(exclude_none=True)} if case else {}
    if case and not record.get("errors"):
        said = {"warnings": drive_warnings(case), "notes": shape_notes(case)}
        record = record | {key: distinct([lines, record.get(key, ())]) for key, lines in said.items() if lines}
    return {"format": FORMAT, "version": __version__, **drive, **record}
