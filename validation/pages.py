"""`python -m validation.pages` runs the whole suite once, and writes the front page, its pictures and the tables."""

import re
import sys
from pathlib import Path

import cyclofem
from cyclofem.analyses.validate.page import markdown_table, validation_page
from cyclofem.analyses.validate.report import kind_table, percent, tally
from cyclofem.analyses.validate.suite import Validation
from cyclofem.analyses.validate.verdicts import INDEPENDENT_KINDS, Check, validates_fe

from .front_page import AFTER_COUNTS, CASES, OPENING, Shown
from .pictures import write_picture

DOCS = Path(__file__).parents[1] / "docs"
PICTURES = "pictures/validation"


def _error_line(quantity: str, rows: list[Check]) -> tuple[str, ...]:
    worst = max(rows, key=lambda row: abs(row.error))
    if any(row.verdict == "fail" for row in rows):
        verdict = "FAIL"
    else:
        verdict = "not reproduced" if worst.explanation else "pass"
    tolerance = "" if worst.tolerance is None else f"{100 * worst.tolerance:.2g} %"
    return quantity, percent(worst.error), tolerance, verdict


def _misses(validation: Validation) -> str:
    """The twelve cases are a selection, so the page points to every independent figure that is not reproduced."""
    links = [
        f"[{each.name}](validation-tables.md#{each.name})"
        for each in validation.comparisons
        if any(row.explanation and row.kind in INDEPENDENT_KINDS for row in each.rows)
    ]
    opening = "These comparisons with a closed form, a solver or a real reducer have rows that are not reproduced"
    return f"{opening}: {', '.join(links)}."


def _case(number: int, case: Shown, validation: Validation, docs: Path) -> list[str]:
    """Write the case's picture, and give its text. Only rows that validate an FE model may stand on the front page."""
    (compared,) = (each for each in validation.comparisons if each.name == case.comparison)
    evidence = [row for row in compared.rows if validates_fe(row)]
    found = {name: [row for row in evidence if re.search(pattern, row.name)] for name, pattern in case.errors.items()}
    picture = f"{PICTURES}/{case.comparison}.png"
    shown = [row for row in evidence if any(row in rows for rows in found.values())]
    write_picture(case.picture, shown, docs / picture)
    return [
        f"## {number}. {case.title}",
        case.text,
        f"![{case.title}: cyclofem and the reference]({picture})",
        markdown_table(("Quantity", "Error", "Tolerance", "Verdict"), [_error_line(*each) for each in found.items()]),
        f"Source: {case.source} All rows: [{case.comparison}](validation-tables.md#{case.comparison}).",
    ]


def write_pages(validation: Validation, docs: Path = DOCS) -> None:
    """The tables come first, so that they show a failed row even if the front page cannot be drawn."""
    (docs / "validation-tables.md").write_text(validation_page(validation), encoding="utf-8")
    (docs / PICTURES).mkdir(parents=True, exist_ok=True)
    counts = kind_table(validation)
    blocks = [OPENING, markdown_table(counts.header, counts.rows), _misses(validation), AFTER_COUNTS]
    for number, case in enumerate(CASES, 1):
        blocks += _case(number, case, validation, docs)
    (docs / "validation.md").write_text("\n\n".join(blocks) + "\n", encoding="utf-8")


def main() -> None:
    """End with an error if a row fails. The pages need every row, so nothing is written if one is skipped."""
    validation = cyclofem.validate()
    for each in validation.comparisons:
        for row in each.rows:
            if row.verdict == "fail":
                print(f"FAIL {each.name}: {row.name}")
    print(tally(validation))
    if skipped := [row.skipped for row in validation.rows if row.skipped]:
        sys.exit(f"no page was written: {skipped[0]}")
    write_pages(validation)
    sys.exit(bool(validation.counts["fail"]))


if __name__ == "__main__":
    main()
