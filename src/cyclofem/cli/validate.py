"""Compare cyclofem with closed forms, outside solvers, real reducers and papers."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from cyclofem.cli import options


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    parser.add_argument("names", nargs="*", metavar="NAME", help="comparisons to run (default: all)")
    parser.add_argument("--list", action="store_true", help="list the comparisons without running them")
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, help="write all rows to this Markdown file")
    options.add_jobs(parser)


def execute(arguments: Namespace) -> None:
    """Carry the command out."""
    import cyclofem
    from cyclofem.analyses.validate.report import validation_parts, validation_record
    from cyclofem.analyses.validate.suite import comparison_names
    from cyclofem.cli import terminal
    from cyclofem.errors import CyclofemError

    if arguments.list:
        terminal.finish(arguments.json, {"comparisons": comparison_names()}, comparison_names())
        return
    with terminal.progress():
        result = cyclofem.validate(arguments.names, jobs=arguments.jobs, file=arguments.output)
    terminal.finish(arguments.json, validation_record(result), validation_parts(result))
    if failed := result.counts["fail"]:
        raise CyclofemError(f"{failed} of {len(result.rows)} rows failed")
