"""The arguments that commands share."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cyclofem.models.names import MODELS, QUALITIES

if TYPE_CHECKING:
    from cyclofem.case.schema import Case

ANY_MODEL = f"{', '.join(MODELS)}, or the name of a plugin"
ANY_DRAWING = (
    "the file with the tooth profile: a drawing (DXF, SVG), a solid (STEP, STL) or a table of points (CSV, xlsx)"
)


def add_case(parser: ArgumentParser) -> None:
    """The case file, and how it is meshed."""
    parser.add_argument(
        "case",
        metavar="CASE",
        help="the case file (TOML) that describes the drive, or the JSON file of a stored result",
    )
    parser.add_argument(
        "--quality", choices=QUALITIES, default="normal", help="the fineness of the mesh (default: normal)"
    )
    parser.add_argument(
        "--plane",
        choices=("strain", "stress"),
        help="solve in plane strain or in plane stress (default: analysis.plane in the case file)",
    )


def add_model(parser: ArgumentParser, default: str) -> None:
    """--model."""
    parser.add_argument("--model", metavar="M", default=default, help=f"the model: {ANY_MODEL} (default: {default})")


def add_angle(parser: ArgumentParser, default: str | None = "0") -> None:
    """--angle; with no default, the worst one is meant."""
    fallback = default or "the angle of the largest ring pin pressure"
    parser.add_argument(
        "--angle", metavar="DEG", default=default, help=f"the crank angle in degrees (default: {fallback})"
    )


def add_drawing(parser: Any) -> None:
    """How a profile's file is read. `parser` may be a group of arguments."""
    parser.add_argument(
        "--unit",
        metavar="U",
        help="the unit of length in the file: mm, um, cm, m, in, px or pt (default: the file's own unit, if it is "
        "plausible)",
    )
    parser.add_argument(
        "--layer", metavar="L", help="the layer or sheet that holds the profile, if the file has several"
    )
    parser.add_argument(
        "--teeth",
        metavar="N",
        type=int,
        help="the number of teeth; it selects one of several outlines, or repeats a single drawn tooth (default: "
        "counted in the file)",
    )
    parser.add_argument(
        "--trochoid",
        choices=("epi", "hypo"),
        type=str.lower,
        help="the type of profile: epitrochoid or hypotrochoid (default: the one that fits)",
    )


def add_steps(parser: ArgumentParser, usual: int = 360) -> None:
    """--steps."""
    text = (
        f"the number of crank angles in one period of the drive (default: {usual}, or more if the tooth count needs it)"
    )
    parser.add_argument("--steps", metavar="N", type=int, help=text)


def add_folder(parser: ArgumentParser) -> None:
    """-o, for a command that writes files only when asked."""
    parser.add_argument(
        "-o",
        "--output",
        metavar="DIR",
        type=Path,
        help="the folder for the JSON file, the tables and the pictures (default: no files are written)",
    )
    add_formats(parser)


def add_formats(parser: ArgumentParser) -> None:
    """--formats."""
    parser.add_argument(
        "--formats",
        nargs="+",
        metavar="F",
        default=[],
        help="further formats for the plots, besides PNG: svg, pdf or both",
    )


def words(given: Iterable[str]) -> list[str]:
    """A list of names, which commas may part as well as spaces."""
    return [word for each in given for word in each.replace(",", " ").split()]


def files_of(arguments: Namespace) -> dict[str, Any]:
    """The arguments of a public function that say where and how its files are written."""
    return {"folder": arguments.output, "formats": words(arguments.formats)}


def add_points(parser: ArgumentParser) -> None:
    """--at, and the --satellite that the points lie on."""
    text = (
        "a point at which to give the stress, in mm from the centre of the satellite; repeat the option for more points"
    )
    parser.add_argument("--at", nargs=2, type=float, action="append", default=[], metavar=("X", "Y"), help=text)
    parser.add_argument(
        "--satellite",
        metavar="N",
        type=int,
        help="the satellite, counted from 0 (default: the one with the largest ring pin pressure)",
    )


def add_jobs(parser: ArgumentParser) -> None:
    """--jobs."""
    parser.add_argument(
        "--jobs",
        metavar="N",
        type=int,
        help="the number of processes that work in parallel (default: one for each core)",
    )


def add_scheduler(parser: ArgumentParser) -> None:
    """--scheduler."""
    text = (
        "solve on the Dask cluster with this scheduler, such as tcp://10.0.0.5:8786; use only a cluster that you trust"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help=text)


def case_of(arguments: Namespace, changes: Mapping[str, Any] | None = None) -> "Case":
    """The checked case that the arguments name."""
    from cyclofem.api.cases import load_case
    from cyclofem.models.load_check import drive_warnings

    plane = {"analysis.plane": arguments.plane} if arguments.plane else {}
    case = load_case(arguments.case, {**plane, **(changes or {})})
    arguments.drive_warnings = drive_warnings(case)  # they may explain a failure
    return case
