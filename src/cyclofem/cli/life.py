"""Estimate the life, and name the part that fails first.

The command rates the teeth against pitting, and the bearings by ISO 281 and ISO/TS 16281. The case file needs a table
[life] and load.speed.
"""

from argparse import ArgumentParser, Namespace

from cyclofem.cli import options


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    options.add_case(parser)
    options.add_model(parser, "reduced")
    parser.add_argument(
        "--stress",
        metavar="MPA",
        help="use this peak contact stress of the teeth, in MPa (default: the stress that the model gives)",
    )
    options.add_folder(parser)


def execute(arguments: Namespace) -> None:
    """Carry the command out."""
    import cyclofem
    from cyclofem.analyses.life.report import life_chapter
    from cyclofem.cli import terminal

    case = options.case_of(arguments)
    with terminal.progress():
        life = cyclofem.life(
            case, arguments.model, stress=arguments.stress, quality=arguments.quality, **options.files_of(arguments)
        )
    terminal.finish_chapter(arguments.json, case, life_chapter(life))
