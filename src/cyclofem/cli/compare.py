"""Set models and outside results against a reference, and split the gap from ideal to resolved into causes."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from cyclofem.cli import options


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    options.add_case(parser)
    parser.add_argument("--models", nargs="+", metavar="M", help=f"{options.ANY_MODEL} (default: all installed)")
    parser.add_argument(
        "--referee",
        metavar="NAME",
        help="the reference: a model or a CSV file's stem (default: the finest built-in model among them)",
    )
    parser.add_argument("--angle", metavar="DEG", help="of the crank (default: 0, or the angles of a CSV file)")
    parser.add_argument("--cycle", action="store_true", help="compare over the drive's period")
    parser.add_argument(
        "--steps", metavar="N", type=int, help="angles in that period (default: 360, or 24 with resolved)"
    )
    parser.add_argument(
        "--csv", nargs="+", action="extend", default=[], type=Path, metavar="FILE", help="pin forces from elsewhere"
    )
    parser.add_argument("--no-split", action="store_true", help="do not split the gap into its causes")
    options.add_folder(parser)


def execute(arguments: Namespace) -> None:
    """Carry the command out."""
    import cyclofem
    from cyclofem.analyses.compare.report import compare_chapter
    from cyclofem.cli import terminal

    case = options.case_of(arguments)
    models = arguments.models and options.words(arguments.models)
    choices = {key: getattr(arguments, key) for key in ("referee", "angle", "cycle", "steps", "quality")}
    with terminal.progress():
        result = cyclofem.compare(
            case, models, outside=arguments.csv, split=not arguments.no_split, **choices, **options.files_of(arguments)
        )
    terminal.finish_chapter(arguments.json, case, compare_chapter(result))
