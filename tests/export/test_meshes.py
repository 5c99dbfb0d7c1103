import re
from pathlib import Path

import meshio
import numpy as np
import pytest
from scipy.spatial import cKDTree

import cyclofem
from cyclofem.arrays import from_xy, to_xy
from cyclofem.case.reading import EXAMPLES
from cyclofem.geometry.contour import Contour
from cyclofem.geometry.disc import satellite_disc
from cyclofem.gmsh_session import gmsh_session
from tests.drives import khv

NAMES = ["profile", *(f"hole_{j}" for j in range(8)), "bore"]
LOOP = re.compile(r"xy\[\] = \{([^}]*)\}")


def distance_from(curve, points):
    if isinstance(curve, Contour):
        return np.abs(curve.point(curve.nearest(points)) - points).max()
    t = curve.arc_table()[0]
    nearest = cKDTree(to_xy(curve.point(t))).query(to_xy(points))[1]
    return np.abs(curve.point(curve.project(points, t[nearest])) - points).max()


def boundaries(file, corners_only):
    mesh = meshio.read(file, file_format={".msh": "gmsh", ".vtu": "vtu"}[file.suffix])
    assert len(mesh.cells_dict["triangle6"]) > 3000
    if file.suffix == ".vtu":
        return {name: from_xy(mesh.points[mask == 1]) for name, mask in mesh.point_data.items()}
    # On its own, gmsh puts a middle node halfway along the script's parabola, not on the parabola's third point.
    edges = mesh.cells_dict["line3"][:, : 2 if corners_only else 3]
    return {name: from_xy(mesh.points[np.unique(edges[mesh.cell_sets_dict[name]["line3"]])]) for name in NAMES}


@pytest.mark.parametrize("suffix", [".msh", ".vtu", ".geo"])
def test_named_boundaries_lie_on_the_exact_curves(command, drive_file, tmp_path, suffix):
    file = tmp_path / f"disc{suffix}"
    status, result, _ = command("mesh", drive_file, "-o", file, "--quality", "draft", "--json")
    assert (status, result["boundaries"]) == (0, NAMES)
    if suffix != ".vtu":
        with gmsh_session() as gmsh:
            gmsh.open(str(file))
            assert {gmsh.model.getPhysicalName(*each) for each in gmsh.model.getPhysicalGroups()} == {
                *NAMES,
                "satellite",
            }
            if suffix == ".geo":
                gmsh.model.mesh.generate(2)
                gmsh.write(str(file := tmp_path / "by_gmsh.msh"))
    found = boundaries(file, corners_only=suffix == ".geo")
    for name, curve in zip(NAMES, satellite_disc(khv()).curves, strict=True):
        assert distance_from(curve, found[name]) < 1e-7


@pytest.mark.parametrize("name", EXAMPLES)
def test_stored_scripts_are_current(tmp_path, name):
    """If this fails, run `make meshes`. Nodes may shift with gmsh's version, as the first pass does."""
    cyclofem.write_mesh(cyclofem.example(name), tmp_path / "new.geo")
    new, stored = (
        file.read_text() for file in (tmp_path / "new.geo", Path(__file__).parents[2] / "meshes" / f"{name}.geo")
    )
    assert LOOP.sub("", new) == LOOP.sub("", stored)
    curves = satellite_disc(cyclofem.example(name)).curves
    for curve, *texts in zip(curves, LOOP.findall(new), LOOP.findall(stored), strict=True):
        ours, theirs = (np.array(text.split(","), float).view(complex) for text in texts)
        assert distance_from(curve, theirs) < 1e-7
        assert len(theirs) == pytest.approx(len(ours), rel=0.05)
        nearest = cKDTree(to_xy(theirs)).query(to_xy(ours))[1]
        ratio = np.abs(np.roll(ours, 1) - ours) / np.abs(np.roll(theirs, 1) - theirs)[nearest]
        assert np.mean(np.abs(np.log(ratio)) < 0.4) > 0.95
