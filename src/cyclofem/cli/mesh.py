"""Write a satellite's mesh, graded into its loaded contacts."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from cyclofem.cli import options


def add_arguments(parser: ArgumentParser) -> None:
    """The command's own arguments."""
    options.add_case(parser)
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, required=True, help=".msh, .vtu or .geo")
    options.add_angle(parser)
    parser.add_argument("--satellite", metavar="N", type=int, default=0, help="its index (default: 0)")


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
