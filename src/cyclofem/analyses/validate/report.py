"""The validation suite as JSON, and as tables for the terminal."""

from cyclofem._version import __version__
from cyclofem.analyses.validate.suite import Compared, Validation
from cyclofem.analyses.validate.verdicts import INDEPENDENT_KINDS, Check
from cyclofem.reporting.records import FORMAT, Record
from cyclofem.reporting.tables import TextTable

_HEADER = "Row", "Source", "Expected", "Ours", "Error", "Tolerance", "Verdict"

KIND_TITLES = {
    "closed form": "Closed forms",
    "outside solver": "Outside solvers",
    "real reducer": "Real reducers",
    "paper": "Papers, standards and catalogues",
    "consistency": "Our own consistency and regression tests",
}
VERDICT_TITLES = "Pass", "Fail", "Not reproduced", "Skipped"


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


def kind_table(validation: Validation) -> TextTable:
    """The counts by kind of evidence. Those that validate the FE models come first."""
    independent: list[tuple[str, ...]] = []
    others: list[tuple[str, ...]] = []
    for kind, subjects in validation.counts_by_kind.items():
        for subject, counts in subjects.items():
            if not any(counts.values()):
                continue
            validates = subject == "fe" and kind in INDEPENDENT_KINDS
            tested = "FE models" if subject == "fe" else "formulas"
            line = KIND_TITLES[kind], tested, "yes" if validates else "no", *map(str, counts.values())
            (independent if validates else others).append(line)
    header = "Compared with", "Tested", "Independent test of the FE models", *VERDICT_TITLES
    return TextTable("Rows by kind of evidence", header, independent + others)


def percent(share: float) -> str:
    """An error, with its sign."""
    return f"{round(100 * share, 2) + 0.0:+.2f} %"


def _tolerance_text(row: Check) -> str:
    if row.explanation and row.drift is not None and row.value is not None:
        return f"drift {100 * row.drift:.2g} %"
    return "" if row.tolerance is None else f"{100 * row.tolerance:.2g} %".replace("1e+02", "100")


def _verdict_text(row: Check) -> str:
    if row.verdict == "fail" and row.drift is not None:
        return "FAIL: no pinned value" if row.pinned is None else f"FAIL: drifted from {row.pinned:.5g}"
    return {"fail": "FAIL", "explained": "not reproduced"}.get(row.verdict, row.verdict)


def table_and_notes(compared: Compared) -> tuple[TextTable, list[str]]:
    """The rows, and the numbered reasons of those that are not reproduced or skipped."""
    reasons = list(dict.fromkeys(filter(None, (row.skipped or row.explanation for row in compared.rows))))

    def cells(row: Check) -> tuple[str, ...]:
        reason = row.skipped or row.explanation
        return (
            row.name,
            row.source,
            *("" if value is None else f"{value + 0.0:.5g}" for value in (row.expected, row.value)),
            "" if row.error is None else percent(row.error),
            _tolerance_text(row),
            _verdict_text(row) + (f" ({reasons.index(reason) + 1})" if reason else ""),
        )

    notes = [f"{number}. {reason}" for number, reason in enumerate(reasons, 1)]
    return TextTable(f"{compared.title} ({compared.name})", _HEADER, [*map(cells, compared.rows)]), notes


def validation_parts(validation: Validation) -> list[TextTable | str]:
    """What the terminal shows."""
    parts: list[TextTable | str] = []
    failed = []
    for each in validation.comparisons:
        table, notes = table_and_notes(each)
        if each.tolerances:
            notes.append("Tolerances: " + " ".join(each.tolerances.split()))
        parts += [table, *notes, *[""] * bool(notes)]
        failed += [f"FAIL {each.name}: {row.name}" for row in each.rows if row.verdict == "fail"]
    return [*parts, kind_table(validation), *failed, tally(validation)]
