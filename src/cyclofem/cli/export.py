"""Write files for CalculiX, ParaView or CAD.

Give exactly one of --calculix, --paraview and --profile.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from cyclofem.cli import options
from cyclofem.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    options.add_case(parser)
    kind = parser.add_mutually_exclusive_group(required=True)
    kind.add_argument(
        "--calculix", action="store_true", help="write a CalculiX input deck for one crank angle, ready for ccx"
    )
    kind.add_argument(
        "--paraview",
        action="store_true",
        help="write a cycle as a folder of .vtu files, with the index series.pvd for ParaView",
    )
    kind.add_argument(
        "--profile",
        action="store_true",
        help="write the outline of a satellite as .dxf, or the points of its tooth profile as .csv",
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="PATH",
        type=Path,
        help="the file or folder to write (default: CASE.inp, the folder series, or CASE.dxf)",
    )
    parser.add_argument("--angle", metavar="DEG", help="with --calculix: the crank angle in degrees (default: 0)")
    parser.add_argument(
        "--model",
        metavar="M",
        help="with --paraview: the model (default: resolved); reduced is quicker, but its stress field is coarse",
    )
    options.add_steps(parser, 24)
    parser.add_argument(
        "--satellite", metavar="N", type=int, help="with --profile: the satellite, counted from 0 (default: 0)"
    )


def execute(arguments: Namespace) -> None:
    """Carry the command out."""
    form = next(name for name in _FORMS if getattr(arguments, name))
    for key in ("angle", "model", "steps", "satellite"):
        if getattr(arguments, key) is not None and key not in _FORMS[form][1]:
            raise InputError(f"{key}: this option has no effect with --{form}. Remove it")
    _FORMS[form][0](arguments)


def _deck(arguments: Namespace) -> None:
    from cyclofem.cli import terminal
    from cyclofem.export import calculix
    from cyclofem.reporting import records

    case = options.case_of(arguments)
    file = arguments.output or Path(f"{Path(arguments.case).stem}.inp")
    with terminal.progress():
        deck = calculix.write_deck(case, file, arguments.angle or 0, arguments.quality)
    record = {"file": str(file), "nodes": deck.nodes, "elements": deck.elements, "warnings": deck.warnings}
    text = f"Wrote {file} with {deck.nodes} nodes. Solve it with: ccx -i {file.with_suffix('')}"
    terminal.finish(arguments.json, records.stamped(case, record), [text])


def _series(arguments: Namespace) -> None:
    import json

    import cyclofem
    from cyclofem.cli import terminal

    case = options.case_of(arguments)
    folder = arguments.output or Path("series")
    with terminal.progress():
        index = cyclofem.write_series(
            case, folder, arguments.model or "resolved", arguments.steps, quality=arguments.quality
        )
    record = json.loads(index.with_suffix(".json").read_bytes())
    terminal.finish(arguments.json, record, [f"Wrote {index}. Open it in ParaView, or with: cyclofem view {folder}"])


def _profile(arguments: Namespace) -> None:
    import cyclofem
    from cyclofem.cli import terminal
    from cyclofem.reporting import records

    case = options.case_of(arguments)
    satellite = arguments.satellite or 0
    file = arguments.output or Path(f"{Path(arguments.case).stem}.dxf")
    if arguments.output is None and file.exists():  # it may be the user's own drawing of this drive
        raise InputError(f"{file}: this file exists already. Name the file to write with -o")
    cyclofem.write_profile(case, file, satellite)
    record = {"file": str(file), "satellite": satellite, "teeth": case.teeth, "warnings": ()}
    text = f"Wrote {file}: satellite {satellite}, with {case.teeth} teeth, in mm."
    terminal.finish(arguments.json, records.stamped(case, record), [text])


# What writes each form, and the options that it takes.
_FORMS = {
    "calculix": (_deck, {"angle"}),
    "paraview": (_series, {"model", "steps"}),
    "profile": (_profile, {"satellite"}),
}
