"""The arguments that commands share."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cyclofem.models.names import MODELS, QUALITIES

if TYPE_CHECKING:
    from cyclofem.case.schema import Case

ANY_MODEL = f"{', '.join(MODELS)}, or a plugin"
ANY_DRAWING = "a drawing (DXF, SVG), a solid (STEP, STL) or a table of points (CSV, xlsx)"


def add_case(parser: ArgumentParser) -> None:
    """The case file, and how it is meshed."""
    parser.add_argument("case", metavar="CASE", help="the drive's TOML file, or a stored result's JSON")
    parser.add_argument("--quality", choices=QUALITIES, default="normal", help="of the mesh (default: normal)")
    parser.add_argument("--plane", choices=("strain", "stress"), help="in place of the case's analysis.plane")


def add_model(parser: ArgumentParser, default: str) -> None:
    """--model."""
    parser.add_argument("--model", metavar="M", default=default, help=f"{ANY_MODEL} (default: {default})")


def add_angle(parser: ArgumentParser, default: str | None = "0") -> None:
    """--angle; with no default, the worst one is meant."""
    fallback = default or "that of the largest pin pressure"
    parser.add_argument("--angle", metavar="DEG", default=default, help=f"of the crank (default: {fallback})")


def add_drawing(parser: Any) -> None:
    """How a profile's file is read. `parser` may be a group of arguments."""
    parser.add_argument("--unit", metavar="U", help="mm, um, cm, m, in, px or pt (default: the file's, if plausible)")
    parser.add_argument("--layer", metavar="L", help="the profile's layer or sheet, where a file has several")
    parser.add_argument("--teeth", metavar="N", type=int, help="picks one of several outlines, or patterns one tooth")
    parser.add_argument("--trochoid", choices=("epi", "hypo"), type=str.lower, help="(default: the one that fits)")


def add_steps(parser: ArgumentParser, usual: int = 360) -> None:
    """--steps."""
    text = f"angles in one period (default: {usual}, or more where the teeth call for it)"
    parser.add_argument("--steps", metavar="N", type=int, help=text)


def add_folder(parser: ArgumentParser) -> None:
    """-o, for a command that writes files only when asked."""
    parser.add_argument("-o", "--output", metavar="DIR", type=Path, help="write JSON, tables and pictures there")
    add_formats(parser)


def add_formats(parser: ArgumentParser) -> None:
    """--formats."""
    parser.add_argument(
        "--formats", nargs="+", metavar="F", default=[], help="also write each plot as svg, pdf or both"
    )


def words(given: Iterable[str]) -> list[str]:
    """A list of names, which commas may part as well as spaces."""
    return [word for each in given for word in each.replace(",", " ").split()]


def files_of(arguments: Namespace) -> dict[str, Any]:
    """The arguments of a public function that say where and how its files are written."""
    return {"folder": arguments.output, "formats": words(arguments.formats)}


def add_points(parser: ArgumentParser) -> None:
    """--at, and the --satellite that the points lie on."""
    text = "a point in mm from the satellite's centre; may be repeated"
    parser.add_argument("--at", nargs=2, type=float, action="append", default=[], metavar=("X", "Y"), help=text)
    parser.add_argument("--satellite", metavar="N", type=int, help="(default: that of the largest pin pressure)")


def add_jobs(parser: ArgumentParser) -> None:
    """--jobs."""
    parser.add_argument("--jobs", metavar="N", type=int, help="processes (default: one for each core)")


def add_scheduler(parser: ArgumentParser) -> None:
    """--scheduler."""
    text = "solve on the Dask cluster there, as in tcp://10.0.0.5:8786; it must be one that you trust"
    parser.add_argument("--scheduler", metavar="ADDRESS", help=text)


def case_of(arguments: Namespace, changes: Mapping[str, Any] | None = None) -> "Case":
    """The checked case that the arguments name."""
    from cyclofem.api.cases import load_case
    from cyclofem.models.load_check import drive_warnings

    plane = {"analysis.plane": arguments.plane} if arguments.plane else {}
    case = load_case(arguments.case, {**plane, **(changes or {})})
    arguments.drive_warnings = drive_warnings(case)  # they may explain a failure
    return case
