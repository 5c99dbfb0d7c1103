"""Predict the wear of the teeth over time.

The command applies Archard's law, and follows the backlash, the transmission error and the peak pressure. The case file
needs load.speed.
"""

from argparse import ArgumentParser, Namespace

from cyclofem.cli import options


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    options.add_case(parser)
    options.add_model(parser, "reduced")
    parser.add_argument(
        "--coefficient",
        metavar="K",
        help="Archard's wear coefficient in mm3/(N*m), or with a unit (default: wear.coefficient in the case file)",
    )
    parser.add_argument("--hours", metavar="H", help="the running time in hours (default: wear.hours in the case file)")
    parser.add_argument(
        "--steps", metavar="N", type=int, default=20, help="the number of equal time steps (default: 20)"
    )
    parser.add_argument(
        "--angles",
        metavar="N",
        type=int,
        help="the number of crank angles in one period of the drive (default: 180, or more for many teeth)",
    )
    options.add_folder(parser)


def execute(arguments: Namespace) -> None:
    """Carry the command out."""
    import cyclofem
    from cyclofem.analyses.wear.report import PROFILE_FILES, wear_chapter
    from cyclofem.cli import terminal

    case = options.case_of(arguments)
    choices = {key: getattr(arguments, key) for key in ("coefficient", "hours", "steps", "angles", "quality")}
    with terminal.progress():
        wear = cyclofem.wear(case, arguments.model, **choices, **options.files_of(arguments))
    chapter = wear_chapter(wear)
    if folder := arguments.output:
        chapter.parts.append(
            f"To solve the worn drive, set satellite.profile in the case file to {folder / PROFILE_FILES[0]}."
        )
    else:
        chapter.parts.append("To write the plots and the worn profile, add: -o DIR")
    terminal.finish_chapter(arguments.json, wear.case, chapter)
