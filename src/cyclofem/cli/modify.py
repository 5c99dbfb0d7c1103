"""Find the best profile modifications for a given backlash.

The best modifications are those with the lowest peak pressure at the ring pins.
"""

from argparse import ArgumentParser, Namespace

from cyclofem.cli import options


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    options.add_case(parser)
    parser.add_argument(
        "--backlash",
        metavar="ARCMIN",
        required=True,
        help='the wanted mean backlash in arcmin, or with a unit, as in "40 arcsec"',
    )
    text = (
        "further modifications to search: rotation (the rotation-angle modification), relief (a table of depths along "
        "the flank), or both (default: only the equidistant and shift modifications)"
    )
    parser.add_argument("--search", nargs="+", metavar="KIND", default=[], help=text)
    options.add_model(parser, "reduced")
    options.add_steps(parser, 180)
    options.add_folder(parser)


def execute(arguments: Namespace) -> None:
    """Carry the command out."""
    import cyclofem
    from cyclofem.analyses.modify.compute import set_aside
    from cyclofem.analyses.modify.report import modification_chapter
    from cyclofem.cli import terminal

    search = options.words(arguments.search)
    case = options.case_of(arguments, set_aside(search))
    with terminal.progress():
        study = cyclofem.modify(
            case,
            arguments.backlash,
            arguments.model,
            arguments.steps,
            search=search,
            quality=arguments.quality,
            **options.files_of(arguments),
        )
    terminal.finish_chapter(arguments.json, case, modification_chapter(study))
