"""Write a case file from an example or from a drawing.

The case file describes the drive, and has a comment on each value. With --from, the dimensions come from a drawing of
the cycloid disc (satellite).
"""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path

from cyclofem.cli import options
from cyclofem.errors import InputError, printable


def _quantity(text: str) -> float | str:
    """A bare number is written to the case as one, and a value with its unit as text."""
    try:
        return float(text)
    except ValueError:
        return text


# What no drawing holds, with its type and help.
_KNOWN: dict[str, tuple[Callable[[str], object], str]] = {
    "torque": (_quantity, "the output torque in N*m, or with a unit"),
    "material": (str, "the material of the disc, such as steel or petg"),
    "width": (_quantity, "the width of each disc in mm (default: the thickness in a STEP or STL file)"),
    "satellites": (int, "the number of discs"),
    "pin_diameter": (
        _quantity,
        "the diameter of the real ring pins in mm; if the profile has room for larger pins, the difference is "
        "clearance",
    ),
    "pin_circle_diameter": (
        _quantity,
        "the diameter of the real pin circle in mm; if the teeth are drawn for another circle, the difference is a "
        "shift modification",
    ),
    "output_pin_diameter": (_quantity, "the diameter of the real output pins in mm"),
    "hole_diameter": (
        _quantity,
        "the diameter in mm of the holes for the cranks or output pins; it selects them if the drawing has several "
        "rings of holes",
    ),
    "bore_diameter": (
        _quantity,
        "the diameter in mm of the central bore, or of the rim of a ring; it selects that circle if the drawing has "
        "several",
    ),
    "rollers": (int, "the number of rollers in each crank bearing"),
    "roller_diameter": (_quantity, "the diameter of these rollers in mm"),
    "bearing_stiffness": (_quantity, "the radial stiffness of each crank bearing in N/mm, instead of rollers"),
    "bearing_size": (str, "the designation of a deep-groove ball bearing, such as 6204, instead of rollers"),
}
_READING = ("unit", "layer", "teeth", "trochoid")


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    place = parser.add_mutually_exclusive_group()
    place.add_argument(
        "file", nargs="?", metavar="FILE", type=Path, help="the case file to write (default: drive.toml)"
    )
    place.add_argument("-o", "--output", metavar="FILE", type=Path, help="another way to give FILE")
    source = parser.add_mutually_exclusive_group()
    source.add_argument(
        "--example",
        metavar="NAME",
        default="khv240",
        help="the example to write: khv240, rv155, rv157 or hypo240 (default: khv240)",
    )
    source.add_argument("--from", dest="drawing", metavar="DRAWING", type=Path, help=options.ANY_DRAWING)
    parser.add_argument("--force", action="store_true", help="replace the file if it exists")
    drawn = parser.add_argument_group(
        "options for --from",
        "cyclofem guesses each value that neither the drawing nor an option gives, and marks it in the case file.",
    )
    drawn.add_argument(
        "--scheme",
        choices=("khv", "2kv"),
        type=str.lower,
        help="the type of drive: KHV or 2KV (RV) (default: found from the holes in the drawing)",
    )
    for key, (kind, text) in _KNOWN.items():
        drawn.add_argument(f"--{key.replace('_', '-')}", metavar="N" if kind is int else "X", type=kind, help=text)
    options.add_drawing(drawn)


def execute(arguments: Namespace) -> None:
    """Carry the command out."""
    from cyclofem.case.reading import example_text
    from cyclofem.reporting.files import check_new_file, write_text

    file = arguments.file or arguments.output or Path("drive.toml")
    given = {key: value for key in ("scheme", *_KNOWN, *_READING) if (value := getattr(arguments, key)) is not None}
    text = example_text(arguments.example)
    check_new_file(file, arguments.force)
    if arguments.drawing:
        from cyclofem.api.fit import write_drawn_case

        record = {"file": str(file), "example": None, **write_drawn_case(arguments.drawing, file, given)}
    elif given:
        raise InputError(
            f"--{next(iter(given)).replace('_', '-')}: this option goes with --from. An example is written unchanged, "
            "so remove the option and edit the case file afterwards"
        )
    else:
        write_text(file, text)
        record = {"file": str(file), "example": arguments.example}
    print(json.dumps(record) if arguments.json else f"Wrote {file}. Edit it, then run: cyclofem run {file} -o results")
    for key in ("warnings", "notes"):
        for text in record.get(key) or ():
            print(f"{key[:-1]}: {printable(text)}", file=sys.stderr)
