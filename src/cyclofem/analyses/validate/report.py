"""The validation suite as JSON, as tables, and as the manual's page."""

from collections.abc import Sequence

from cyclofem._version import __version__
from cyclofem.analyses.validate.suite import Compared, Validation
from cyclofem.analyses.validate.verdicts import Check
from cyclofem.reporting.records import FORMAT, Record
from cyclofem.reporting.tables import TextTable

_HEADER = "Row", "Source", "Expected", "Ours", "Error", "Tolerance", "Verdict"

_OPENING = """\
# Validation

`cyclofem validate -o docs/validation.md` writes this page from the files of [validation/](../validation), each of
which is one comparison. `cyclofem validate NAME` runs one, also from an installed package.
Meshes are of normal quality unless a row says otherwise.

Errors and tolerances are shares of the expected value, or of the largest of its kind where the text says so. An
*explained* row is a printed figure that we do not meet, with the reason under its table. It is never counted as a pass.
"""


def _finite(value: float | None) -> float | None:
    return None if value is None or not abs(value) < float("inf") else float(value)


def validation_record(validation: Validation) -> Record:
    """Every row. `error` and `tolerance` are fractions."""
    rows = [
        {
            "comparison": each.name,
            "name": row.name,
            "source": row.source,
            **{key: _finite(getattr(row, key)) for key in ("expected", "value", "error", "tolerance")},
            "verdict": row.verdict,
            "reason": row.skipped or row.explanation,
            "kind": row.kind,
            "fe": row.fe,
            "pinned": _finite(row.pinned),
            "drift": row.drift,
        }
        for each in validation.comparisons
        for row in each.rows
    ]
    counts = {"counts": validation.counts, "counts_by_kind": validation.counts_by_kind}
    return {"format": FORMAT, "version": __version__, **counts, "rows": rows, "warnings": []}


def tally(validation: Validation) -> str:
    """The verdicts, counted in a sentence."""
    sentence = "{pass} rows pass, {fail} fail, {explained} are not reproduced and {skipped} are skipped."
    return sentence.format(**validation.counts)


def _verdict_text(row: Check) -> str:
    if row.verdict == "fail" and row.drift is not None:
        return "FAIL: no pinned value" if row.pinned is None else f"FAIL: drifted from {row.pinned:.5g}"
    return {"fail": "FAIL", "explained": "not reproduced"}.get(row.verdict, row.verdict)


def _table_and_notes(compared: Compared) -> tuple[TextTable, list[str]]:
    reasons = list(dict.fromkeys(filter(None, (row.skipped or row.explanation for row in compared.rows))))

    def cells(row: Check) -> tuple[str, ...]:
        reason = row.skipped or row.explanation
        return (
            row.name,
            row.source,
            *("" if value is None else f"{value + 0.0:.5g}" for value in (row.expected, row.value)),
            "" if row.error is None else f"{round(100 * row.error, 2) + 0.0:+.2f} %",
            "" if row.tolerance is None else f"{100 * row.tolerance:.2g} %".replace("1e+02", "100"),
            _verdict_text(row) + (f" ({reasons.index(reason) + 1})" if reason else ""),
        )

    notes = [f"{number}. {reason}" for number, reason in enumerate(reasons, 1)]
    return TextTable(f"{compared.title} ({compared.name})", _HEADER, [*map(cells, compared.rows)]), notes


def validation_parts(validation: Validation) -> list[TextTable | str]:
    """What the terminal shows."""
    parts: list[TextTable | str] = []
    for table, notes in map(_table_and_notes, validation.comparisons):
        parts += [table, *notes, *[""] * bool(notes)]
    failed = [f"FAIL {each.name}: {row.name}" for each in validation.comparisons for row in each.rows if _fails(row)]
    return [*parts, *failed, tally(validation)]


def _fails(row: Check) -> bool:
    return row.verdict == "fail"


def validation_page(validation: Validation) -> str:
    """Markdown: an overview, then each comparison with its text, its rows and its reasons."""

    def table(header: tuple[str, ...], rows: Sequence[tuple[str, ...]]) -> str:
        lines = [header, ("---",) * len(header), *rows]
        return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)

    overview: list[tuple[str, ...]] = [
        (f"[{each.name}](#{each.name})", each.title, *(str(n or "") for n in Validation((each,)).counts.values()))
        for each in validation.comparisons
    ]
    blocks = [_OPENING.strip(), tally(validation)]
    blocks.append(table(("Comparison", "Of", "Pass", "Fail", "Explained", "Skipped"), overview))
    for each in validation.comparisons:
        rows, notes = _table_and_notes(each)
        blocks += [f"## {each.name}", f"**{each.title}.** {each.text}", table(rows.header, rows.rows), "\n".join(notes)]
        blocks.append(each.tolerances and f"**Tolerances.** {each.tolerances}")
    return "\n\n".join(filter(None, blocks)) + "\n"
