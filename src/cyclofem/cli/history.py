"""Follow the stress in a tooth over a load cycle.

The command gives the range of the orthogonal shear stress and Dang Van's equivalent stress, as a map of one tooth and
at given points.
"""

from argparse import ArgumentParser, Namespace

from cyclofem.cli import options


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    options.add_case(parser)
    options.add_points(parser)
    parser.add_argument(
        "--tooth",
        metavar="N",
        type=int,
        help="the tooth to map, counted from 0 (default: the tooth with the largest ring pin pressure)",
    )
    parser.add_argument(
        "--steps",
        metavar="N",
        type=int,
        help="the number of crank angles that are solved in each turn of the crank, at least 36 (default: 120)",
    )
    parser.add_argument(
        "--sensitivity",
        metavar="ALPHA",
        type=float,
        help="the sensitivity to hydrostatic stress in Dang Van's criterion, from 0 to 1.5 (default: 0.232)",
    )
    options.add_folder(parser)


def execute(arguments: Namespace) -> None:
    """Carry the command out."""
    import cyclofem
    from cyclofem.analyses.history.report import history_chapter
    from cyclofem.cli import terminal

    case = options.case_of(arguments)
    keys = ("tooth", "satellite", "steps", "sensitivity", "quality")
    choices = {key: getattr(arguments, key) for key in keys if getattr(arguments, key) is not None}
    with terminal.progress():
        result = cyclofem.history(case, arguments.at or None, **choices, **options.files_of(arguments))
    terminal.finish_chapter(arguments.json, case, history_chapter(result))
