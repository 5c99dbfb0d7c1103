"""Compare models and outside results with a reference.

The command also splits the difference between the textbook model (ideal) and an elastic model into its causes.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from cyclofem.cli import options


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    options.add_case(parser)
    parser.add_argument(
        "--models",
        nargs="+",
        metavar="M",
        help=f"the models to compare: {options.ANY_MODEL} (default: all installed models, but solid only if the case "
        "asks for it)",
    )
    parser.add_argument(
        "--referee",
        metavar="NAME",
        help="the reference: the name of a model, or of a CSV file without its ending (default: the finest built-in "
        "model among those compared)",
    )
    parser.add_argument(
        "--angle", metavar="DEG", help="the crank angle in degrees (default: 0, or the angles in a CSV file)"
    )
    parser.add_argument(
        "--cycle", action="store_true", help="compare over one period of the drive, and not at one crank angle"
    )
    parser.add_argument(
        "--steps",
        metavar="N",
        type=int,
        help="the number of crank angles in that period (default: at least 360, or 24 with resolved or solid)",
    )
    parser.add_argument(
        "--csv",
        nargs="+",
        action="extend",
        default=[],
        type=Path,
        metavar="FILE",
        help="CSV files with ring pin forces in N from another program or a test bench",
    )
    parser.add_argument(
        "--no-split",
        action="store_true",
        help="do not split the difference between ideal and the elastic model into its causes",
    )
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
