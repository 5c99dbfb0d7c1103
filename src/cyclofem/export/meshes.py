"""Meshes and stress fields as files, through meshio."""

from pathlib import Path
from typing import Any

import numpy as np

from cyclofem.arrays import to_xyz
from cyclofem.case.schema import Case
from cyclofem.errors import InputError
from cyclofem.export.geo_script import SURFACE, geo_script
from cyclofem.fem.meshing import Mesh, triangulated
from cyclofem.models.names import QUALITIES
from cyclofem.models.registry import checked_assembly
from cyclofem.models.resolved import Resolved
from cyclofem.parsing.arguments import check_choice, check_index
from cyclofem.reporting.files import check_file, staged


def write_mesh(case: Case, file: Path, angle: float | str, quality: str, satellite: int) -> Mesh:
    """Write a satellite's graded mesh in the format of the file's suffix."""
    suffix = file.suffix.lower()
    if suffix not in (".msh", ".vtu", ".geo"):
        raise InputError(f"output: {file} must end in .msh, .vtu or .geo")
    check_index("satellite", satellite, case.satellite.count)
    check_file(file)
    check_choice("quality", quality, QUALITIES)
    outline = Resolved(quality).outline(checked_assembly(case, angle), satellite)
    with triangulated([outline]) as meshes:
        mesh = next(meshes)
    with staged(file.parent) as stage:
        if suffix == ".geo":
            (stage / file.name).write_text(geo_script(outline), encoding="ascii", newline="\n")
        elif suffix == ".msh":
            _as_gmsh(mesh).write(stage / file.name, file_format="gmsh", binary=True)
        else:
            _as_vtk(mesh).write(stage / file.name, file_format="vtu")
    return mesh


def _as_gmsh(mesh: Mesh) -> Any:
    """Format 4.1: one entity and one physical group for each boundary, then for the face."""
    import meshio

    cells = [*(("line3", mesh.edges(name)) for name in mesh.loops), ("triangle6", mesh.triangles)]
    entities = [*((1, tag) for tag in range(1, len(cells))), (2, len(cells))]
    owner = np.tile(entities[-1], (len(mesh.points), 1))
    for entity, nodes in zip(entities, mesh.loops.values(), strict=False):
        owner[nodes] = entity
    tags = [np.full(len(block), tag) for tag, (_, block) in enumerate(cells, 1)]
    return meshio.Mesh(
        to_xyz(mesh.points),
        cells,
        point_data={"gmsh:dim_tags": owner},
        cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags},
        field_data={name: np.array(e[::-1]) for name, e in zip([*mesh.loops, SURFACE], entities, strict=True)},
    )


def _as_vtk(mesh: Mesh) -> Any:
    """VTU has no named sets, so each boundary is a point array of its name: 1 on it, else 0."""
    import meshio

    nodes = np.arange(len(mesh.points))
    masks = {name: np.isin(nodes, loop).astype(np.uint8) for name, loop in mesh.loops.items()}
    return meshio.Mesh(to_xyz(mesh.points), [("triangle6", mesh.triangles)], point_data=masks)
