"""Show a stored result in a window or in a browser."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from cyclofem.models.names import FIELDS


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    parser.add_argument(
        "result",
        metavar="RESULT",
        type=Path,
        help="a folder that run, solve, stress or export --paraview has written, or a .pvd or .vtu file",
    )
    parser.add_argument(
        "--field",
        choices=FIELDS,
        metavar="F",
        default=FIELDS[0],
        help=f"the quantity that the colours show: {', '.join(FIELDS)} (default: {FIELDS[0]})",
    )
    parser.add_argument(
        "--warp",
        metavar="FACTOR",
        type=float,
        default=0,
        help="draw the deformed shape, with the displacement magnified by this factor (default: 0, undeformed)",
    )
    parser.add_argument(
        "--angle", metavar="DEG", help="start at the stored crank angle that is nearest to this one, in degrees"
    )
    parser.add_argument(
        "--satellite", metavar="N", type=int, default=0, help="the satellite, counted from 0 (default: 0)"
    )
    parser.add_argument(
        "--limit",
        metavar="X",
        type=float,
        help="the top of the satellite's colour scale in MPa, or in um for the displacement (default: a value below "
        "the contact peaks)",
    )
    parser.add_argument(
        "--html",
        metavar="FILE",
        type=Path,
        nargs="?",
        const=Path("scene.html"),
        help="write the scene as a web page instead of opening a window (default FILE: scene.html)",
    )
    parser.add_argument(
        "--png", metavar="FILE", type=Path, help="write the scene as a PNG picture instead of opening a window"
    )


def execute(arguments: Namespace) -> None:
    """Carry the command out."""
    import cyclofem
    from cyclofem.cli import terminal

    choices = {key: getattr(arguments, key) for key in ("field", "warp", "angle", "satellite", "limit", "html")}
    angle = cyclofem.view(arguments.result, picture=arguments.png, **choices)
    files = [str(file) for file in (arguments.html, arguments.png) if file]
    where = "" if angle is None else f", at a crank angle of {angle:.5g}°"
    terminal.finish(arguments.json, {"files": files, "angle_deg": angle}, [f"Wrote {file}{where}." for file in files])
