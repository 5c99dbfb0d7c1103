"""Write the drive for another program: a CalculiX deck, a cycle that ParaView plays, or the profile for CAD."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from cyclofem.cli import options
from cyclofem.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    options.add_case(parser)
    kind = parser.add_mutually_exclusive_group(required=True)
    kind.add_argument("--calculix", action="store_true", help="a deck for one crank angle, which ccx solves unedited")
    kind.add_argument("--paraview", action="store_true", help="a folder of .vtu files, with the index series.pvd")
    kind.add_argument("--profile", action="store_true", help="a satellite's outline as .dxf, or its profile as .csv")
    parser.add_argument("-o", "--output", metavar="PATH", type=Path, help="(default: CASE.inp, series, or CASE.dxf)")
    parser.add_argument("--angle", metavar="DEG", help="of the crank, for the deck (default: 0)")
    parser.add_argument("--model", metavar="M", help="for the series (default: resolved; reduced is quick and coarse)")
    options.add_steps(parser, 24)
    parser.add_argument("--satellite", metavar="N", type=int, help="for the profile (default: 0)")


def execute(arguments: Namespace) -> None:
    """Carry the command out."""
    form = next(name for name in _FORMS if getattr(arguments, name))
    for key in ("angle", "model", "steps", "satellite"):
        if getattr(arguments, key) is not None and key not in _FORMS[form][1]:
            raise InputError(f"{key}: has no bearing on --{form}")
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
    text = f"Wrote {file}: {deck.nodes} nodes. Solve it with: ccx -i {file.with_suffix('')}"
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
        raise InputError(f"{file}: exists already; name the file to write with -o")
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
