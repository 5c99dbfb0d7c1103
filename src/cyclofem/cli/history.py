"""Follow the stress over a cycle: the range of orthogonal shear and Dang Van's measure, over a tooth and at points."""

from argparse import ArgumentParser, Namespace

from cyclofem.cli import options


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    options.add_case(parser)
    options.add_points(parser)
    parser.add_argument("--tooth", metavar="N", type=int, help="to map (default: that of the largest pin pressure)")
    parser.add_argument("--steps", metavar="N", type=int, help="solved angles in a turn of the crank (default: 120)")
    parser.add_argument("--sensitivity", metavar="ALPHA", type=float, help="Dang Van's alpha (default: 0.232)")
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
