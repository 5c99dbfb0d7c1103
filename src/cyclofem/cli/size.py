"""Size a steel drive from its torque and ratio.

The command uses the method of Ermolaev and Zaytseva (2025). The formula numbers below are those of that paper.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from cyclofem.models.names import QUALITIES

# The keys of [sizing], with their types and help.
_KEYS: dict[str, tuple[type, str]] = {
    "torque": (str, "the torque in N*m, or with a unit"),
    "ratio": (int, "the reduction ratio, which is the number of teeth; the drive has one ring pin more"),
    "allowed_stress": (
        str,
        "the allowed contact stress in MPa, including the safety factor, or the name of a steel of ISO 6336-5, such as "
        "case_hardened",
    ),
    "grade": (str, "the quality grade of that steel: ML, MQ or ME (default: MQ)"),
    "hardness_hv": (float, "the surface hardness of that steel in HV"),
    "hardness_hrc": (float, "the surface hardness of that steel in HRC"),
    "safety_factor": (float, "the safety factor S_H for that steel (default: 1)"),
    "on": (str, "the member that the torque acts on: ring or carrier (default: ring, as in the paper)"),
    "scheme": (str, "the type of drive: khv, or 2kv for an RV reducer (default: khv)"),
    "satellites": (int, "the number of cycloid discs (satellites), from 1 to 3 (default: 2)"),
    "cranks": (int, "the number of crankshafts of a 2kv drive (default: 3)"),
    "mounting": (
        str,
        "the place of the satellites on the crankshaft: overhung, or between its bearings (default: overhung)",
    ),
    "width_ratio": (
        float,
        "the width of a satellite divided by the pin circle diameter, b/a_p (default: 0.1, kept within the limits of "
        "formula 17)",
    ),
    "application_factor": (float, "the application factor K_A (default: 1)"),
    "pin_load_factor": (
        float,
        "the load factor K_Halpha for uneven sharing between the ring pins (default: solved for --deviation)",
    ),
    "deviation": (str, "the manufacturing deviation of the ring pins in mm (default: 0.01)"),
    "satellite_load_factor": (
        str,
        "the load factor K_Hs for uneven sharing between the satellites; the word solved computes it with elastic "
        "shafts (default: 1.2, or 1 for one satellite)",
    ),
    "shaft_ratio": (float, "the diameter of the crankshaft divided by that of the inner raceway (default: 0.75)"),
    "wall": (
        float,
        "the roller diameter and the wall thickness, each divided by the ring pin diameter (default: 1, or less if "
        "there is no room)",
    ),
    "bearing_ratio": (
        float,
        "the diameter of the inner raceway divided by the pin circle diameter, d_b/a_p (default: from formula 10 or "
        "13)",
    ),
    "circle_ratio": (
        float,
        "the diameter of the circle of output pins or cranks divided by the pin circle diameter, a_f/a_p or a_e/a_p "
        "(default: from formula 11 or 14)",
    ),
    "output_clearance_factor": (
        float,
        "the factor k_f of the output pins' force on the bearing, from 0.72 to 0.9 (default: 0.9, for no clearance)",
    ),
    "mesh_clearance_factor": (
        float,
        "the factor k_lambda of the ring pins' radial force, from 0 to 0.5 (default: 0.5, for no clearance)",
    ),
}


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    for number, (key, (kind, text)) in enumerate(_KEYS.items()):
        parser.add_argument(
            f"--{key.replace('_', '-')}", metavar="N" if kind is int else "X", type=kind, required=number < 3, help=text
        )
    parser.add_argument(
        "-o", "--output", metavar="FILE", type=Path, help="the case file to write (default: no file is written)"
    )
    parser.add_argument("--force", action="store_true", help="replace the file if it exists")
    parser.add_argument(
        "--verify",
        action="store_true",
        help="also solve the drive with the model resolved, and compare its stresses with those of the method",
    )
    parser.add_argument(
        "--quality", choices=QUALITIES, default="normal", help="the fineness of the mesh for --verify (default: normal)"
    )


def execute(arguments: Namespace) -> None:
    """Carry the command out."""
    import cyclofem
    from cyclofem.analyses.size.report import sizing_chapter
    from cyclofem.cli import terminal
    from cyclofem.reporting.files import check_new_file

    file = arguments.output
    given = {key: getattr(arguments, key) for key in _KEYS if getattr(arguments, key) is not None}
    if file:
        check_new_file(file, arguments.force)
    with terminal.progress():
        sized = cyclofem.size(**given, verify=arguments.verify, quality=arguments.quality, file=file)
    chapter = sizing_chapter(sized)
    chapter.parts.append(
        f"Wrote {file}. Next: cyclofem run {file}" if file else "To write a case file, add: -o drive.toml"
    )
    terminal.finish_chapter(arguments.json, sized.case, chapter)
