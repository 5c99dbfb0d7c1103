"""What is computed from the models' solutions: one folder for each analysis, and the one list of them.

For a name in `ANALYSES`, the folder is `analyses/<name>/`, the command is `cli/<name>.py`, and the public function is
`<name>` in `api/<name>.py`. This module imports no numerical code, so that the command's help stays quick.
"""

from enum import Enum
from typing import NamedTuple


class Group(Enum):
    """The headings under which `cyclofem --help` lists the commands, in their order."""

    DESCRIBE = "Describe a drive"
    SOLVE = "Solve it"
    RATE = "Rate it"
    DESIGN = "Design it"
    VIEW = "View and export"
    ABOUT = "About the program"


class Analysis(NamedTuple):
    """One analysis.

    Attributes:
        name: The name of its folder, its command and its function.
        tables: The tables of a case that only this analysis reads. A study warns when it varies one of them.
        files: A regular expression for the files that it writes only sometimes. A later run into the same folder
            removes such a file if it does not write it again.
        in_run: Whether `run` adds the analysis to its result and its report, through `<name>/in_run.py`.
        group: The heading under which `cyclofem --help` lists the command.
    """

    name: str
    tables: tuple[str, ...] = ()
    files: str = ""
    in_run: bool = False
    group: Group = Group.SOLVE


ANALYSES = (
    Analysis("check", files=r"(check|deviation)\.(csv|png)", group=Group.DESCRIBE),
    Analysis(
        "run",
        files=r"(solid_)?satellite_\d\.png|(contact|housing|section)\.png|grooves\.(csv|png)|solid\.pvd"
        r"|solid_(line_load|cycle)\.(csv|png)|solid_(satellite|cylinders|housing)_\d\.vtu",
    ),
    Analysis("solve", files=r"solve_(line_load|film)\.(csv|png)|solve_(satellite|cylinders|housing)_\d\.(vtu|png)"),
    Analysis("sweep", files=r"(twist|transmission_error|contact_pattern|efficiency|film)\.(csv|png)|compliance\.png"),
    Analysis("stress", files=r"stress(_\w+)?\.(csv|png)|stress_(satellite|cylinders|housing)_\d\.vtu"),
    Analysis("history", files=r"history(_\w+)?\.(csv|png)"),
    Analysis("face", tables=("face",), files=r"face\.(csv|png)|tooth\.png", in_run=True),
    Analysis("compare", files=r"compare(_\w+)?\.(csv|png)"),
    Analysis("rate", tables=("rating",), files=r"rating\.(csv|png)", in_run=True, group=Group.RATE),
    Analysis("life", tables=("life",), files=r"life\.(csv|png)", in_run=True, group=Group.RATE),
    Analysis("wear", tables=("wear",), in_run=True, group=Group.RATE),
    Analysis(
        "reliability",
        tables=("tolerances",),
        files=r"reliability(_spreads|_grades)?\.(csv|png)",
        in_run=True,
        group=Group.RATE,
    ),
    Analysis("size", tables=("sizing",), in_run=True, group=Group.DESIGN),
    Analysis("modify", group=Group.DESIGN),
    Analysis("study", files=r"study_map\.png", group=Group.DESIGN),
    Analysis("fit", group=Group.DESCRIBE),
    Analysis("validate", group=Group.ABOUT),
)
