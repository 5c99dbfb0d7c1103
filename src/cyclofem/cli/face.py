"""Find the load distribution across the face width.

The command solves one tooth that is tilted against its ring pin. The tooth may be plain or crowned, or have its ends
freed by a slot.
"""

from argparse import ArgumentParser, Namespace

from cyclofem.cli import options
from cyclofem.models.names import FACE_MODELS


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    options.add_case(parser)
    parser.add_argument(
        "--model",
        choices=FACE_MODELS,
        default="fem",
        help="the model of the tooth: analytic is a beam, and fem is a 3D solid (default: fem)",
    )
    parser.add_argument(
        "--sharing",
        metavar="M",
        default="reduced",
        help="the model of the drive that gives the force on the ring pin; solid also gives the tilt at that pin "
        "(default: reduced)",
    )
    parser.add_argument(
        "--angle", metavar="DEG", help="the crank angle in degrees (default: the worst angle of the cycle)"
    )
    parser.add_argument(
        "--at",
        choices=("force", "pressure"),
        default="force",
        help="analyse the ring pin with the largest force, or the one with the largest pressure (default: force)",
    )
    parser.add_argument(
        "--optimise",
        "--optimize",
        action="store_true",
        help="search for the best crowning and the best length of freed tooth ends",
    )
    parser.add_argument(
        "--no-confirm",
        action="store_true",
        help="with --optimise: do not check the best designs in the whole drive with the model solid",
    )
    options.add_folder(parser)


def execute(arguments: Namespace) -> None:
    """Carry the command out."""
    import cyclofem
    from cyclofem.analyses.face.report import face_chapter
    from cyclofem.api.cases import checked_folder
    from cyclofem.cli import terminal
    from cyclofem.reporting import folders, records

    case = options.case_of(arguments)
    folder = checked_folder(**options.files_of(arguments))
    with terminal.progress():
        choices = {key: getattr(arguments, key) for key in ("sharing", "angle", "at", "optimise", "quality")}
        chapter = face_chapter(cyclofem.face(case, arguments.model, confirm=not arguments.no_confirm, **choices))
        record = folders.write_chapter(chapter, case, folder) if folder else records.stamped(case, chapter.record)
    terminal.finish(arguments.json, record, chapter.parts)
