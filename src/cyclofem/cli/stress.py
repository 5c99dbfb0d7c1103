"""Find the stress field and its hot spots.

The command solves one crank angle. It also gives the stress at points, along boundaries, and against depth under a
contact.
"""

from argparse import ArgumentParser, ArgumentTypeError, Namespace

from cyclofem.cli import options


def _contact(text: str) -> tuple[str, int | None]:
    kind, _, index = text.partition(":")
    if kind.removesuffix("s") not in ("pin", "output_pin", "roller") or not (index.isdecimal() or not index):
        raise ArgumentTypeError(
            f"{text!r} is not a contact. Write pins, output_pins or rollers, with an optional index, as in pins:16"
        )
    return kind.removesuffix("s") + "s", int(index) if index else None


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    options.add_case(parser)
    options.add_model(parser, "resolved")
    options.add_angle(parser, None)
    options.add_points(parser)
    parser.add_argument(
        "--along",
        nargs="+",
        action="extend",
        default=[],
        metavar="NAME",
        help="the boundaries along which to give the stress: profile, hole_N, crank_N, opening_N, bore or rim "
        "(default: the profile, and the boundaries of the most stressed web and opening)",
    )
    parser.add_argument(
        "--under",
        type=_contact,
        default=("pins", None),
        metavar="KIND[:N]",
        help="the contact under which to give the stress against depth: pins, output_pins or rollers, with an optional "
        "index, as in rollers:16 (default: the ring pin with the largest pressure)",
    )
    options.add_folder(parser)


def execute(arguments: Namespace) -> None:
    """Carry the command out."""
    import cyclofem
    from cyclofem.analyses.stress.report import stress_chapter
    from cyclofem.api.cases import checked_folder
    from cyclofem.cli import terminal
    from cyclofem.geometry.disc import satellite_disc
    from cyclofem.parsing.arguments import check_choice, check_index
    from cyclofem.reporting.folders import write_chapter

    case = options.case_of(arguments)
    folder = checked_folder(**options.files_of(arguments))
    boundaries = options.words(arguments.along)
    check_index("satellite", arguments.satellite or 0, case.satellite.count)
    for name in boundaries:
        check_choice("along", name, satellite_disc(case).names)
    with terminal.progress():
        study = cyclofem.stress(case, arguments.model, arguments.angle, quality=arguments.quality)
        chapter = stress_chapter(study, arguments.satellite, arguments.at, boundaries, arguments.under)
        if folder:
            write_chapter(chapter, case, folder)
    terminal.finish_chapter(arguments.json, case, chapter)
