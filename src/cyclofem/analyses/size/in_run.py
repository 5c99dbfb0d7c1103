"""The sizing, as `run` verifies it for a case with [sizing]."""

from dataclasses import replace
from functools import partial
from typing import Any

from cyclofem.analyses.common.in_run import Plan, SolvedDrive
from cyclofem.analyses.size.compute import SizedDrive, size_drive
from cyclofem.analyses.size.report import sizing_chapter
from cyclofem.case.schema import Case

chapter = sizing_chapter


_DRIVE: dict[str, Any] = dict.fromkeys(("drive", "pins", "satellite", "output_pins", "cranks", "bearing"), True)
_DRIVE |= dict.fromkeys(("crankshaft", "carrier", "housing", "spur_stage"), True)
_DRIVE["load"] = {"torque", "on"}


def plan(case: Case) -> Plan:
    """A table that gives no drive stops the run."""
    return partial(_verified, size_drive(case.sizing)) if case.sizing else None


def _verified(sized: SizedDrive, drive: SolvedDrive) -> SizedDrive:
    if sized.case.model_dump(include=_DRIVE) == drive.case.model_dump(include=_DRIVE):
        return sized.verified(drive.worst, drive.cycle)
    changed = (
        "sizing: the case has changed since it was sized, so the sizing is not verified against the finite-element "
        "model"
    )
    return replace(sized, warnings=(*sized.warnings, changed))
