"""Analyse the drive, and write an HTML report.

The command sweeps one period of the drive, and solves all four plane models at the worst crank angle. It adds the life,
the rating and other analyses if the case file has their tables.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from cyclofem.cli import options


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    options.add_case(parser)
    parser.add_argument(
        "-o",
        "--output",
        metavar="DIR",
        type=Path,
        default=Path("results"),
        help="the folder for report.html and the other results (default: results)",
    )
    options.add_angle(parser, None)
    options.add_steps(parser)
    parser.add_argument(
        "--models",
        "--model",
        nargs="+",
        metavar="M",
        default=[],
        help="further models to compare with the four plane models: solid, or the names of plugins",
    )
    options.add_formats(parser)


def execute(arguments: Namespace) -> None:
    """Carry the command out."""
    import cyclofem
    from cyclofem.analyses.life.verdict_report import verdict
    from cyclofem.analyses.run.folder import write_run
    from cyclofem.analyses.run.report import agreement, cycle_peaks_table, main_answer, method_chapters, model_table
    from cyclofem.api.cases import checked_folder
    from cyclofem.cli import terminal

    case = options.case_of(arguments)
    folder = checked_folder(**options.files_of(arguments))
    assert folder is not None
    choices = {key: getattr(arguments, key) for key in ("angle", "steps", "quality")}
    with terminal.progress():
        result = cyclofem.run(case, models=options.words(arguments.models), **choices)
        record = write_run(result, folder)
    methods = [part for chapter in method_chapters(result) for part in (*chapter.parts, "")]
    tables = *methods, cycle_peaks_table(result), model_table(result)
    ending = (
        main_answer(result),
        agreement(result),
        *([verdict(result.life)] if result.life else []),
        f"Report: {arguments.output / 'report.html'}",
    )
    terminal.finish(arguments.json, record, [*tables, *ending])
