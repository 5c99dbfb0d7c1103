"""Check a case file, and draw the assembled drive.

The command lists every error and every doubtful value, and says how to correct it.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from cyclofem.cli import options


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    parser.add_argument(
        "case",
        metavar="CASE",
        help="the case file (TOML) that describes the drive, or the JSON file of a stored result",
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="DIR",
        type=Path,
        default=Path("check"),
        help="the folder for the drawings and the findings (default: check)",
    )
    options.add_formats(parser)


def execute(arguments: Namespace) -> None:
    """Carry the command out."""
    import cyclofem
    from cyclofem.analyses.check.report import check_chapter
    from cyclofem.cli import terminal
    from cyclofem.errors import InputError
    from cyclofem.reporting import records

    result = cyclofem.check(arguments.case, **options.files_of(arguments))
    chapter = check_chapter(result)
    drawn = [f"Drawing: {arguments.output / name}" for name in chapter.charts]
    terminal.finish(arguments.json, records.stamped(result.case, chapter.record), [*chapter.parts, *drawn])
    if not result.ok:
        raise InputError("\n".join(result.errors))
