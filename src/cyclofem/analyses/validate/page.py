"""All rows of the validation suite as a Markdown page, sorted by the kind of evidence."""

from collections import Counter
from collections.abc import Sequence

from cyclofem.analyses.validate.report import KIND_TITLES, VERDICT_TITLES, kind_table, table_and_notes
from cyclofem.analyses.validate.suite import Compared, Validation, count_verdicts
from cyclofem.analyses.validate.verdicts import KINDS, Check

_OPENING = """\
# Validation tables

This page lists every row of the validation suite. `cyclofem validate -o FILE` writes it, and `cyclofem validate NAME`
runs one comparison. Each comparison is one file in the folder `validation/` of the source.

A comparison with a closed form, an outside solver or a real reducer validates the finite-element (FE) models, if an FE
model gave our value. No other row is counted as validation."""

_READING = """\
## How to read the tables

An error is our value minus the expected value. Errors and tolerances are shares of the expected value, unless the text
names another scale. Meshes are of normal quality, unless the text says otherwise.

A row that is *not reproduced* is a figure that we do not meet. It never counts as a pass. The note under its table
gives the cause, or says that the cause is unknown. Our own value is stored (pinned), and the row fails if our value
drifts from it by more than the stated share.

Where the reference has no error of its own that sets the tolerance, a row has one of these acceptance limits. They are
the accuracy that we require of cyclofem, and not mathematical error bounds. We wrote down their reasons when our
first results were already known.

| Quantity | Acceptance limit | Reason |
| --- | --- | --- |
| force, rotation, peak pressure and contact width in a plane model | 1 % | Our sources give 206 to 215 GPa for the modulus of steel. That range changes a Hertz pressure by 2 %. The numerical error should be half of that at most. |
| stress under the surface, or pressure at one node | 2 % of the peak | A local value converges more slowly than a force, so it may use that whole range. |
| stress at a notch | 3 % | The fatigue strength with which it is compared is less certain than that. |
| force, rotation and deflection of a solid body | 3 % | A solid mesh must be coarser than a plane one. The limit stays under the 4 % by which that range of the modulus changes a deflection. |
| load factor and tilt in the model `solid` | 5 % | Pressure grows as the square root of the load factor, so this is about 2 % in pressure. |
| centre of the load across the face | 1 % of the face width | If the line load is linear, this changes the load factor by 0.06. |"""  # noqa: E501


def markdown_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """A table with its header."""
    lines = [header, ("---",) * len(header), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


def kind_text(row: Check) -> str:
    """Such as "closed form", or "paper, formula" if the row tests no FE model."""
    return row.kind if row.fe else f"{row.kind}, formula"


def _main_kind(compared: Compared) -> str:
    """The kind that most of its rows have. Of equally frequent kinds, it is the more independent one."""
    counts = Counter(row.kind for row in compared.rows)
    return max(KINDS, key=lambda kind: counts[kind])


def _section(compared: Compared) -> list[str]:
    table, notes = table_and_notes(compared)
    rows = [(cells[0], kind_text(row), *cells[1:]) for row, cells in zip(compared.rows, table.rows, strict=True)]
    return [
        f"## {compared.name}",
        f"**{compared.title}.**",
        compared.text,
        markdown_table((table.header[0], "Kind", *table.header[1:]), rows),
        "\n".join(notes),
        compared.tolerances and f"**Tolerances.** {compared.tolerances}",
    ]


def _index_line(compared: Compared) -> tuple[str, ...]:
    counts = (str(count or "") for count in count_verdicts(compared.rows).values())
    return f"[{compared.name}](#{compared.name})", compared.title, *counts


def validation_page(validation: Validation) -> str:
    """The counts, an index for each kind, and then each comparison with its text, its rows and its reasons."""
    counts = kind_table(validation)
    blocks = [_OPENING, markdown_table(counts.header, counts.rows), _READING, "## Index"]
    blocks.append("A comparison is listed under the kind of most of its rows. Each row states its own kind.")
    sections = []
    for kind in KINDS:
        comparisons = [each for each in validation.comparisons if _main_kind(each) == kind]
        if comparisons:
            index = markdown_table(("Comparison", "Subject", *VERDICT_TITLES), [*map(_index_line, comparisons)])
            blocks += [f"### {KIND_TITLES[kind]}", index]
            sections += [block for each in comparisons for block in _section(each)]
    return "\n\n".join(filter(None, blocks + sections)) + "\n"
