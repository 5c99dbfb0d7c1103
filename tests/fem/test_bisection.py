"""The cut that lets two cores mesh a satellite."""

import numpy as np
import pytest

import cyclofem
from cyclofem.arrays import cross
from cyclofem.fem.bisection import bisection
from cyclofem.fem.meshing import triangulate, triangulated
from cyclofem.fem.outline import Outline
from cyclofem.fem.triangle6 import corner_areas
from cyclofem.models.registry import checked_assembly
from cyclofem.models.resolved import Resolved


def polygon_area(outline):
    """By the shoelace formula, of the corners."""
    areas = {name: abs(cross(loop[::2], np.roll(loop[::2], -1)).sum()) / 2 for name, loop in outline.loops.items()}
    return 2 * areas[outline.outer] - sum(areas.values())


def triangle_area(mesh):
    corners = mesh.points[mesh.triangles[:, :3]]
    assert corner_areas(mesh.points, mesh.triangles).min() > 0
    return cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]).sum() / 2


def least_angle(mesh):
    corners = mesh.points[mesh.triangles[:, :3]]
    sides = np.roll(corners, -1, axis=1) - corners
    return np.degrees(np.abs(np.angle(-sides / np.roll(sides, 1, axis=1)))).min()


@pytest.mark.parametrize("name", ["khv240", "rv157", "hypo240"])
def test_two_halves_fill_the_outline_as_well_as_one_piece(name):
    outline = Resolved("draft").outline(checked_assembly(cyclofem.example(name), 33), 0)
    assert 0.4 < bisection(outline).is_left.mean() < 0.6
    with triangulated([outline] * 3) as meshes:
        halves, *again = meshes
    whole = triangulate(outline)
    assert triangle_area(halves) == pytest.approx(polygon_area(outline), rel=1e-12)
    assert len(halves.triangles) == pytest.approx(len(whole.triangles), rel=0.03)
    assert least_angle(halves) > 0.8 * least_angle(whole)
    for other in again:
        assert np.array_equal(other.points, halves.points)
        assert np.array_equal(other.triangles, halves.triangles)


def test_a_shape_that_every_line_cuts_into_islands_is_meshed_whole():
    turn = np.linspace(0, 5 * np.pi, 200)
    wall = (3 + turn) * np.exp(1j * turn)
    spiral = np.concatenate([wall * (1 + 2 / np.abs(wall)), wall[::-1]])
    with_middles = np.stack([spiral, (spiral + np.roll(spiral, -1)) / 2], axis=1).ravel()
    outline = Outline({"rim": with_middles}, "rim", 1.0, 0.3)
    assert bisection(outline) is None
    with triangulated([outline]) as meshes:
        assert triangle_area(next(meshes)) == pytest.approx(polygon_area(outline), rel=1e-12)
