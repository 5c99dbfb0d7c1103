"""Write the finite-element mesh of a satellite.

The mesh is refined at the contacts that carry load at the given crank angle.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from cyclofem.cli import options


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    options.add_case(parser)
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        type=Path,
        required=True,
        help="the file to write: a mesh (.msh or .vtu) or a gmsh script (.geo)",
    )
    options.add_angle(parser)
    parser.add_argument(
        "--satellite", metavar="N", type=int, default=0, help="the satellite, counted from 0 (default: 0)"
    )


def execute(arguments: Namespace) -> None:
    """Carry the command out."""
    from cyclofem.cli import terminal
    from cyclofem.export.meshes import write_mesh

    case = options.case_of(arguments)
    file = arguments.output
    with terminal.progress():
        mesh = write_mesh(case, file, arguments.angle, arguments.quality, arguments.satellite)
    nodes, elements = len(mesh.points), len(mesh.triangles)
    record = {"file": str(file), "nodes": nodes, "elements": elements, "boundaries": list(mesh.loops)}
    text = f"Wrote {file}: {elements} six-node triangles, {nodes} nodes. Boundaries: {', '.join(mesh.loops)}."
    terminal.finish(arguments.json, record, [text])
