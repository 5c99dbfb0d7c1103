"""`python -m validation.seed_faults` shows that the suite can fail, and writes docs/validation-faults.md.

It needs a checkout and `ccx`. It ends with an error if no independent row catches one of the faults.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from cyclofem.analyses.validate.page import markdown_table
from cyclofem.analyses.validate.report import percent
from cyclofem.analyses.validate.verdicts import INDEPENDENT_KINDS

from .faults import FAULTS, Fault

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs" / "validation-faults.md"

_OPENING = """\
# Seeded faults

This page shows that the [validation suite](validation.md) can fail. The command `python -m validation.seed_faults` puts
one mistake at a time into a copy of the source, runs comparisons on that copy, and writes this page.

For each fault, only the comparisons that are named below were run. Other comparisons may catch it too. Without a fault,
no row of these comparisons fails. We chose the faults ourselves, so they do not show that every mistake would be found.

An *independent* row compares cyclofem with a closed form or with an outside solver. A *regression* row compares
cyclofem with our prototype, with itself, or with a pinned value. Such a row finds a change, but it cannot find a
mistake that was there from the start."""

_SHARED = """\
The comparison `calculix` misses some faults, because its deck takes the geometry, the elastic constants and the
compliance between roller and crank from cyclofem. The closed forms in `textbook_drive` and `stiff_satellite` check
these parts instead."""


def copy_source(folder: Path) -> None:
    """The package and the suite, laid out as in a checkout."""
    for part in ("src", "validation"):
        shutil.copytree(ROOT / part, folder / part, ignore=shutil.ignore_patterns("__pycache__"))


def failed_rows(copy: Path, comparisons: Sequence[str]) -> list[dict]:
    """The JSON of the rows that fail on the copy. The disk cache is off, so that no faulty matrix is ever stored."""
    command = [sys.executable, "-B", "-m", "cyclofem", "validate", *comparisons, "--json", "--no-cache", "--jobs", "1"]
    environment = os.environ | {"PYTHONPATH": str(copy / "src")}
    done = subprocess.run(command, cwd=copy, env=environment, capture_output=True, text=True, check=False)
    if '"rows"' not in done.stdout:
        raise RuntimeError(f"the suite did not run: {done.stderr[-500:]}")
    rows = json.JSONDecoder().raw_decode(done.stdout)[0]["rows"]
    if skipped := [row["reason"] for row in rows if row["verdict"] == "skipped"]:
        raise RuntimeError(skipped[0])
    return [row for row in rows if row["verdict"] == "fail"]


def rows_that_catch(fault: Fault, copy: Path) -> list[dict]:
    """Seed the fault, run its comparisons, and take it out again."""
    file = copy / "src" / "cyclofem" / fault.file
    source = file.read_text(encoding="utf-8")
    file.write_text(fault.seeded(source), encoding="utf-8")
    try:
        rows = failed_rows(copy, fault.comparisons)
    finally:
        file.write_text(source, encoding="utf-8")
    # A crash says nothing of the rows, and may be a mistake in the patch.
    if crashed := [row["name"] for row in rows if row["error"] is None]:
        raise RuntimeError(f"{fault.title}: the fault must give plausible numbers, but a row says: {crashed[0]}")
    return rows


def is_independent(row: dict) -> bool:
    """A row that fails only by drifting from its pinned value is a regression row, whatever its kind."""
    return row["kind"] in INDEPENDENT_KINDS and row["drift"] is None


def _link(comparison: str) -> str:
    return f"[{comparison}](validation-tables.md#{comparison})"


def _line(row: dict) -> tuple[str, ...]:
    evidence = f"independent: {row['kind']}" if is_independent(row) else "regression"
    if row["drift"] is None:
        miss = percent(row["error"]), f"{100 * row['tolerance']:.2g} %"
    else:
        miss = f"{row['value']:.4g}, pinned at {row['pinned']:.4g}", f"drift {100 * row['drift']:.2g} %"
    return row["comparison"], row["name"], evidence, *miss


def _section(number: int, fault: Fault, rows: list[dict]) -> list[str]:
    text = f"**{fault.title}.** In `{fault.file}`, `{fault.right}` becomes `{fault.wrong}`."
    text += f"\nThe comparisons that were run are {', '.join(map(_link, fault.comparisons))}."
    if blind := [name for name in fault.comparisons if all(row["comparison"] != name for row in rows)]:
        text += f"\nThese do not catch the fault: {', '.join(f'`{name}`' for name in blind)}."
    lines = [_line(row) for row in sorted(rows, key=is_independent, reverse=True)]
    table = markdown_table(("Comparison", "Row that fails", "Evidence", "Error", "Tolerance"), lines)
    return [f"## Fault {number}", text, table]


def page(caught: Mapping[Fault, list[dict]]) -> str:
    """A summary, and then the failing rows of each fault."""
    summary = []
    sections = []
    for number, (fault, rows) in enumerate(caught.items(), 1):
        independent = sum(map(is_independent, rows))
        summary.append((f"[{number}](#fault-{number})", fault.title, str(independent), str(len(rows) - independent)))
        sections += _section(number, fault, rows)
    header = "Fault", "Mistake", "Independent rows that fail", "Regression rows that fail"
    return "\n\n".join([_OPENING, markdown_table(header, summary), _SHARED, *sections]) + "\n"


def main() -> None:
    """Run the comparisons without a fault, and then with each."""
    caught = {}
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        copy_source(copy)
        if failed := failed_rows(copy, sorted({name for fault in FAULTS for name in fault.comparisons})):
            sys.exit(f"a row fails without any fault: {failed[0]['comparison']}: {failed[0]['name']}")
        for fault in FAULTS:
            caught[fault] = rows_that_catch(fault, copy)
            print(f"{fault.title}: {len(caught[fault])} rows fail", flush=True)
    PAGE.write_text(page(caught), encoding="utf-8")
    if missed := [fault.title for fault, rows in caught.items() if not any(map(is_independent, rows))]:
        sys.exit(f"no independent row catches: {'; '.join(missed)}")


if __name__ == "__main__":
    main()
