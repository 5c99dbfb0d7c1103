"""Stress fields and cylinders as VTU files, and the PVD index by which ParaView and `view` play them."""

from collections.abc import Mapping
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from cyclofem.arrays import Floats, Ints, from_xy, to_xyz
from cyclofem.case.schema import Case
from cyclofem.geometry.assembly import Assembly, assemble, crank_directions
from cyclofem.models.names import KINDS
from cyclofem.models.result import SolidField, Solution, StressField
from cyclofem.reporting import shapes

_CORNERS = 64


def field_cells(field: StressField | SolidField) -> tuple[Floats, Ints, dict[str, Floats]]:
    """The points, the cells and the arrays, in mm and MPa. The tensor is in VTK's order xx, yy, zz, xy, yz, xz."""
    arrays = {name: getattr(field, name) for name in ("displacement", "stress", "von_mises", "principal", "max_shear")}
    if isinstance(field, SolidField):
        return field.points, field.prisms, arrays
    arrays |= {"displacement": to_xyz(from_xy(field.displacement)), "stress": np.pad(field.stress, ((0, 0), (0, 2)))}
    return to_xyz(from_xy(field.points)), field.triangles, arrays


def _write_field(
    field: StressField | SolidField, file: Path, shift: complex, z: float = 0, turn: float | None = None
) -> None:
    """`turn` is a rotation in rad that the field's displacement leaves out.

    It is added, so that all parts warp together, and the field's own displacement is then written as `deformation`.
    """
    import meshio

    points, cells, data = field_cells(field)
    if turn is not None:
        data["deformation"] = data["displacement"]
        data["displacement"] = data["deformation"] + to_xyz(1j * turn * from_xy(points))
    kind = "wedge18" if isinstance(field, SolidField) else "triangle6"
    meshio.Mesh(points + np.array([shift.real, shift.imag, z]), [(kind, cells)], data).write(file, file_format="vtu")


def _write_cylinders(assembly: Assembly, solution: Solution, j: int, file: Path, shift: complex, z: float) -> None:
    """Each cylinder's unloaded outline, then a vertex at each contact with the force on the satellite.

    Where the contacts have line loads, each force stands at the z of its load's centre. A bearing with no rollers in
    the satellite adds a last vertex, with its force.
    """
    import meshio

    satellite = solution.satellites[j]
    contacts = assembly.contacts
    own = contacts.satellite == j
    around = np.exp(2j * np.pi * np.arange(_CORNERS) / _CORNERS)
    circles = contacts.connections.centre[own, None] + contacts.radius[own, None] * around
    force, point, direction, _ = shapes.gathered(satellite)
    groups = [getattr(satellite, kind) for kind in KINDS]
    friction = np.concatenate([0 * each.force if each.friction is None else each.friction for each in groups])
    ring_turned = assembly.dof_map.at_output(solution.ring_rotation)
    moved = assembly.kinematics.b.displacement(ring_turned)[: len(contacts)][own]
    pressure = np.concatenate([each.peak_pressure for each in groups])
    corners = np.arange(circles.size).reshape(circles.shape)
    on_springs, seats = shapes.spring_forces(assembly.case, satellite)
    data = {
        "displacement": to_xyz(np.concatenate([np.repeat(moved, _CORNERS), moved, 0 * seats])),
        "force": to_xyz(np.concatenate([0 * circles.ravel(), (force + 1j * friction) * direction, on_springs])),
        "peak_pressure": np.concatenate([np.repeat(pressure, _CORNERS), pressure, np.zeros(len(seats))]),
    }
    lines = np.stack([corners, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 2)
    cells = [("line", lines), ("vertex", circles.size + np.arange(len(point) + len(seats))[:, None])]
    points = to_xyz(np.concatenate([circles.ravel(), point, seats]) + shift, z)
    if all(each.load_centre is not None for each in groups):
        points[circles.size :][: len(point), 2] += assembly.case.satellite.width * np.concatenate(
            [each.load_centre for each in groups]
        )
    meshio.Mesh(points, cells, data).write(file, file_format="vtu")


def write_step(case: Case, solution: Solution, folder: Path, prefix: str, in_carrier: bool) -> dict[str, str]:
    """Write one angle's files, and give their names by part.

    They are in each satellite's own frame, or else in the carrier's, with the satellites stacked along z. The
    housing is written once in each of these frames. A solid satellite always has its true z.
    """
    assembly = assemble(case, solution.angle)
    files = {}
    centres = case.drive.eccentricity * crank_directions(case, solution.angle)
    pitch = case.satellite.width + case.satellite.spacing
    for j, satellite in enumerate(solution.satellites):
        place = in_carrier * complex(centres[j]), in_carrier * j * pitch
        if satellite.solid_field is not None:
            place = place[0], case.satellite_positions[j]
            files[f"satellite_{j}"] = f"{prefix}satellite_{j}.vtu"
            _write_field(satellite.solid_field, folder / files[f"satellite_{j}"], place[0])
        elif satellite.field is not None:
            files[f"satellite_{j}"] = f"{prefix}satellite_{j}.vtu"
            _write_field(satellite.field, folder / files[f"satellite_{j}"], *place)
        files[f"cylinders_{j}"] = f"{prefix}cylinders_{j}.vtu"
        _write_cylinders(assembly, solution, j, folder / files[f"cylinders_{j}"], *place)
    if solution.housing and solution.housing.field:
        frames = {"housing": 0j} if in_carrier else {f"housing_{j}": -centre for j, centre in enumerate(centres)}
        for name, shift in frames.items():
            files[name] = f"{prefix}{name}.vtu"
            _write_field(solution.housing.field, folder / files[name], shift, 0, solution.ring_rotation)
    return files


def write_index(steps: Mapping[float, Mapping[str, str]], file: Path, model: str, coarse: bool = False) -> None:
    """The time of each step is its crank angle in degrees. `coarse` says that the model's mesh is coarse."""
    note = f"{model} model" + "; its coarse mesh smooths out the stress peaks at the contacts" * coarse
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1", note=note)
    collection = ElementTree.SubElement(root, "Collection")
    for angle, files in sorted(steps.items()):
        for number, (name, path) in enumerate(files.items()):
            ElementTree.SubElement(
                collection, "DataSet", timestep=f"{angle:.10g}", part=str(number), name=name, file=path
            )
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(file, encoding="utf-8", xml_declaration=True)


def write_fields(case: Case, solution: Solution, folder: Path, index: str = "fields", prefix: str = "") -> None:
    """One solution, with its index."""
    steps = {solution.angle: write_step(case, solution, folder, prefix, False)}
    coarse = solution.satellites[0].solid_field is not None
    write_index(steps, folder / f"{index}.pvd", solution.model, coarse)
