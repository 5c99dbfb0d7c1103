"""Solve one model over a period of the drive.

The result has the peak forces and pressures, the transmission error, the torsional stiffness and the backlash.
"""

from argparse import ArgumentParser, Namespace

from cyclofem.cli import options
from cyclofem.cli.warm_memory import warm_memory


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    options.add_case(parser)
    options.add_model(parser, "reduced")
    options.add_steps(parser)
    options.add_folder(parser)
    parser.add_argument(
        "--no-torsion",
        action="store_true",
        help="skip the backlash, the lost motion, the torque-twist curve and the efficiency map, which need further "
        "solutions",
    )


def execute(arguments: Namespace) -> None:
    """Carry the command out."""
    import cyclofem
    from cyclofem.analyses.sweep.report import sweep_chapter
    from cyclofem.cli import terminal

    case = options.case_of(arguments)
    warm_memory(arguments)
    folder = arguments.output
    with terminal.progress():
        sweep = cyclofem.sweep(
            case,
            arguments.model,
            arguments.steps,
            quality=arguments.quality,
            torsion=not arguments.no_torsion,
            **options.files_of(arguments),
        )
    ending = f"The ring pin pressure is largest at a crank angle of {sweep.worst_angle:.5g}°."
    chapter = sweep_chapter(sweep)
    chapter.parts.append(ending + (f" Files: {folder}" if folder else ""))
    terminal.finish_chapter(arguments.json, case, chapter)
