"""Run a parameter study.

The command solves models over a grid or a Latin hypercube of cases, and writes one table. To resume a study that was
stopped, run the same command again.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from cyclofem.cli import options


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    parser.add_argument("study", metavar="STUDY", type=Path, help="the study file (TOML)")
    text = "the folder for the table, the plots and the stored rows (default: STUDY-results)"
    parser.add_argument("-o", "--output", metavar="DIR", type=Path, help=text)
    options.add_jobs(parser)
    options.add_scheduler(parser)
    options.add_formats(parser)


def execute(arguments: Namespace) -> None:
    """Carry the command out."""
    import cyclofem
    from cyclofem.analyses.study.report import study_chapter
    from cyclofem.cli import terminal
    from cyclofem.reporting.records import stamped

    folder = arguments.output = arguments.output or Path(f"{arguments.study.stem}-results")
    with terminal.progress():
        result = cyclofem.study(
            arguments.study, jobs=arguments.jobs, scheduler=arguments.scheduler, **options.files_of(arguments)
        )
    chapter = study_chapter(result)
    resumed = f"{result.reused} of {len(result.findings)} rows were stored by an earlier run. " if result.reused else ""
    terminal.finish(arguments.json, stamped(result.case, chapter.record), [*chapter.parts, f"{resumed}Files: {folder}"])
