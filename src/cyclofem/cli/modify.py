"""Find the profile modifications with the least peak pressure for a backlash."""

from argparse import ArgumentParser, Namespace

from cyclofem.cli import options


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    options.add_case(parser)
    parser.add_argument("--backlash", metavar="ARCMIN", required=True, help='in arcmin, or with a unit: "40 arcsec"')
    text = "also search rotation (the rotation-angle modification), relief (a table), or both"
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
