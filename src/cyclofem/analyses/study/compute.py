"""Models over a grid or a Latin hypercube of cases, stored point by point."""

import json
import logging
import sys
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from cyclofem.analyses import ANALYSES
from cyclofem.analyses.study.file import StudyFile
from cyclofem.analyses.study.points import PART_QUANTITIES, Finding, PointSolver, design_points, quantities
from cyclofem.case.schema import Case
from cyclofem.models.registry import ModelChoice
from cyclofem.parallel.checkpoints import Store
from cyclofem.parallel.executor import KILLED, Executor, Work
from cyclofem.parallel.fingerprint import digest, model_identity, model_sources
from cyclofem.result_base import Result

log = logging.getLogger(__name__)

_METHOD_TABLES = {table for analysis in ANALYSES for table in analysis.tables}
_IN_PLANE = ("face.cantilever_length", "face.slot_offset", "face.slot_width", "face.rim_depth")
_PLANE_FACE = (
    "{}: the plane models do not read this key, so their results do not depend on it. Add the model solid to the study"
)


@dataclass(frozen=True, eq=False)
class Study(Result):
    """One finding for each point and model; the models change fastest. `reused` of them came from an earlier run.

    The points' values are in the units of a case file. Results are in N, MPa and rad unless a name ends in another.
    """

    case: Case
    plan: StudyFile
    models: tuple[str, ...]
    points: list[tuple[Any, ...]]
    findings: list[Finding]
    reused: int

    @cached_property
    def columns(self) -> dict[str, list[Any]]:
        """The table by columns, as `pandas.DataFrame` takes it. A missing number is None."""
        each_row = [point for point in self.points for _ in self.models]
        friction = any("efficiency" in each.numbers for each in self.findings)
        of_parts = [name for name in PART_QUANTITIES if any(name in each.numbers for each in self.findings)]
        return {
            "point": [number for number in range(len(self.points)) for _ in self.models],
            **{axis.key: [_cell(point[i]) for point in each_row] for i, axis in enumerate(self.plan.axes)},
            "model": list(self.models) * len(self.points),
            "status": [each.status for each in self.findings],
            **{
                name: [each.numbers.get(name) for each in self.findings]
                for name in (*quantities(self.plan.angle is None, friction), *of_parts)
            },
            "reason": [each.reason for each in self.findings],
            "warnings": [" | ".join(each.warnings) for each in self.findings],
        }

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """The table by rows, each with its warnings as a list."""
        columns = {**self.columns, "warnings": [list(each.warnings) for each in self.findings]}
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    @property
    def counts(self) -> dict[str, int]:
        """How many rows have each status."""
        return {"ok": 0, **Counter(each.status for each in self.findings)}

    @property
    def warnings(self) -> tuple[str, ...]:
        """What a reader of the numbers alone would miss."""
        found = []
        for key in (axis.key for axis in self.plan.axes):
            table = key.partition(".")[0]
            if table == "face":
                found += [_PLANE_FACE.format(key)] * (not self._reads_face(key))
            elif table in _METHOD_TABLES:
                found.append(f"{key}: the built-in models do not read this table, so their results do not depend on it")
        texts = {
            "have no results": [each.reason for each in self.findings],
            "have warnings": [each.warnings[0] if each.warnings else "" for each in self.findings],
        }
        for what, by_row in texts.items():
            if rows := [number for number, text in enumerate(by_row) if text]:
                point, model = divmod(rows[0], len(self.models))
                first = f"The first is point {point} with the model {self.models[model]}: {by_row[rows[0]]}"
                found.append(f"study: {len(rows)} of {len(by_row)} rows {what}. {first}")
        return tuple(found)

    def _reads_face(self, key: str) -> bool:
        """Whether any model of the study may depend on this key of [face]."""
        face = self.case.face
        in_plane = key == "face.in_plane_models" or (face and face.in_plane_models and key in _IN_PLANE)
        return bool(in_plane) or any("K_Hbeta" in each.numbers for each in self.findings)


def _cell(value: Any) -> Any:
    """A number or a word as it is; a table, a list or a truth value as JSON."""
    return value if type(value) in (int, float, str) else json.dumps(value, ensure_ascii=False)


def run_study(
    case: Case,
    plan: StudyFile,
    models: Mapping[str, ModelChoice],
    folder: Path | None,
    jobs: int | None,
    scheduler: str | None,
) -> Study:
    """Solve every row that the folder does not hold yet. None is solved in this process, which a crash would end."""
    choices = tuple(models.values())
    sources = {package: found for each in choices for package, found in model_sources(each).items()}
    with Executor(jobs, scheduler, sources) as executor:
        points = design_points(plan)
        keys = tuple(axis.key for axis in plan.axes)
        inputs = {
            "case": case.model_dump(),
            "models": {name: model_identity(each, plan.quality) for name, each in models.items()},
            **{"angle_deg": plan.angle, "steps": plan.steps, "keys": keys, "points": digest(points)},
        }
        store = folder and Store.open(folder, "study", inputs)
        total = len(points) * len(choices)
        found = _stored(store, total) if store else {}
        reused = len(found)
        title = f"solving {total - len(found)} of {total} rows"
        log.info("%s", title)
        missing = [(number, points[number // len(choices)]) for number in range(total) if number not in found]
        solver = PointSolver(case, keys, choices, plan.quality, plan.angle, plan.steps)
        for (number, _), finding in executor.map(solver, missing, Work.ISOLATED, lambda _: Finding("crashed", KILLED)):
            found[number] = finding
            if store and finding.final:
                store.save(f"{number:06}", asdict(finding))
            log.debug("%s", title, extra={"progress": (len(found), total)})
    return Study(case, plan, tuple(models), points, [found[number] for number in range(total)], reused)


def _stored(store: Store, total: int) -> dict[int, Finding]:
    found = {}
    for number in range(total):
        if (row := store.load(f"{number:06}")) is not None:
            numbers = {sys.intern(name): value for name, value in row["numbers"].items()}  # or each row has its own
            found[number] = Finding(row["status"], row["reason"], numbers, tuple(row["warnings"]))
    return found
