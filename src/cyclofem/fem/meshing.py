"""From an outline to curved second-order triangles, by gmsh."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from cyclofem.arrays import Ints, Vectors, mean_by, to_xyz
from cyclofem.background import in_background
from cyclofem.errors import CyclofemError
from cyclofem.fem.bisection import Bisection, bisection
from cyclofem.fem.outline import Outline
from cyclofem.fem.triangle6 import corner_areas, turn_counter_clockwise
from cyclofem.gmsh_session import gmsh_session
from cyclofem.parsing import limits

SMALLER_MESH = "choose a lower quality, give bearing.stiffness instead of rollers, or use the rigid model"

LINE2, TRIANGLE3, LINE3, TRIANGLE6 = 1, 2, 8, 9  # gmsh's element types
_MESH_ADAPT, _FRONTAL = 1, 6  # and its algorithms


@dataclass(frozen=True, eq=False)
class Mesh:
    """Nodes in mm, counter-clockwise six-node triangles, and the nodes of each loop in the outline's order."""

    points: Vectors
    triangles: Ints
    loops: dict[str, Ints]

    def edges(self, name: str) -> Ints:
        """A boundary's elements, as rows of two corners and the middle."""
        loop = self.loops[name]
        return np.stack([loop[::2], np.roll(loop[::2], -1), loop[1::2]], axis=1)


def size_field(outline: Outline) -> dict[str, float]:
    """The settings of gmsh's field `Extend`: inside, elements grow from the size of the nearest edge."""
    return {"SizeMax": outline.far_size, "DistMax": outline.far_size / outline.growth, "Power": 1}


def mesh_options(outline: Outline) -> dict[str, float]:
    """gmsh's `Mesh` options, which leave the sizes to that field."""
    sizes = {"MeshSizeMax": outline.far_size, "MeshSizeExtendFromBoundary": 0, "MeshSizeFromPoints": 0}
    return {**sizes, "Algorithm": _algorithm(outline)}


def _algorithm(outline: Outline) -> int:
    """Frontal-Delaunay, unless edges are so short that rounding leaves it with slivers; then MeshAdapt."""
    shortest = min(np.abs(np.diff(loop[::2])).min() for loop in outline.loops.values())
    extent = np.ptp(outline.loops[outline.outer].real)
    if shortest < max(1e-9 * extent, 2e-7):
        raise CyclofemError(
            f"the contacts are so lightly loaded or so stiff that they need elements of {shortest:.1g} mm, which are "
            "too small to mesh. Use the reduced model, which has no such limit"
        )
    return _FRONTAL if shortest > 2e-7 * extent else _MESH_ADAPT


def points_by_tag(gmsh: Any) -> Vectors:
    """The nodes of gmsh's mesh, indexed by their tags."""
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    points = np.zeros(int(tags.max()) + 1, complex)
    points[tags] = coordinates[0::3] + 1j * coordinates[1::3]
    return points


def triangulate(outline: Outline) -> Mesh:
    """gmsh fills the polygons of the corners. Its smoothing and its middle nodes would treble the time."""
    return _triangulate(outline, in_halves=False)


@contextmanager
def triangulated(outlines: Sequence[Outline]) -> Iterator[Iterator[Mesh]]:
    """Large meshes in turn. A thread makes the next one while the caller works, and gmsh fills two halves at once.

    The thread also serves a single mesh. OpenMP keeps its second thread for as long as the thread that called gmsh
    lives, and OpenMP code in a forked process would wait for that lost thread.
    """
    with in_background([partial(_triangulate, outline, in_halves=True) for outline in outlines]) as meshes:
        yield (mesh.result() for mesh in meshes)


def triangulate_regions(regions: Sequence[Outline], loops: dict[str, Vectors]) -> tuple[Mesh, Ints]:
    """One mesh of several regions with the given loops, and the region of each triangle.

    Where regions meet each other or a loop, their nodes must be the same to the last digit.
    """
    parts = [triangulate(region) for region in regions]
    points = np.unique(np.concatenate([part.points for part in parts]))
    triangles = [np.searchsorted(points, part.points)[part.triangles] for part in parts]
    numbers: dict[str, Ints] = {name: np.searchsorted(points, loop) for name, loop in loops.items()}
    return Mesh(points, np.vstack(triangles), numbers), np.repeat(np.arange(len(parts)), list(map(len, triangles)))


def _triangulate(outline: Outline, in_halves: bool) -> Mesh:
    nodes = sum(map(len, outline.loops.values()))
    limits.check_limit("quality", nodes, limits.BOUNDARY_NODES, "boundary nodes", SMALLER_MESH)
    sizes = [len(loop) // 2 for loop in outline.loops.values()]
    corner_loops: dict[str, Ints] = dict(
        zip(outline.loops, np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1]), strict=True)
    )
    # MeshAdapt draws random numbers, which two threads would share in no fixed order.
    cut = bisection(outline) if in_halves and _algorithm(outline) == _FRONTAL else None
    corners, triangles = _fill(outline, corner_loops, cut)
    corners = _smoothed(corners, triangles, sum(sizes))

    def edge_keys(start: Ints, end: Ints) -> Ints:
        return np.minimum(start, end) * len(corners) + np.maximum(start, end)

    keys = edge_keys(triangles, triangles[:, [1, 2, 0]]).ravel()
    edges, edge_of, uses = np.unique(keys, return_inverse=True, return_counts=True)
    boundary = {name: edge_keys(loop, np.roll(loop, -1)) for name, loop in corner_loops.items()}
    if not np.array_equal(np.sort(np.concatenate([*boundary.values()])), edges[uses == 1]):
        raise CyclofemError("gmsh could not mesh the satellite on the given boundary nodes")
    points = np.append(corners, (corners[edges // len(corners)] + corners[edges % len(corners)]) / 2)
    loops: dict[str, Ints] = {}
    for name, loop in corner_loops.items():
        loops[name] = np.stack([loop, len(corners) + np.searchsorted(edges, boundary[name])], axis=1).ravel()
        points[loops[name]] = outline.loops[name]
    triangles = np.hstack([triangles, len(corners) + edge_of.reshape(-1, 3)])
    turn_counter_clockwise(points, triangles)
    return Mesh(points, triangles, loops)


def _fill(outline: Outline, corner_loops: dict[str, Ints], cut: Bisection | None) -> tuple[Vectors, Ints]:
    """Three-node triangles, whose first nodes are those of the loops."""
    options = {**mesh_options(outline), "Renumber": 0, "Smoothing": 0, "MaxNumThreads2D": 2 if cut else 1}
    given = np.concatenate([*(loop[::2] for loop in outline.loops.values()), cut.points if cut else []])
    edges = np.vstack([np.stack([loop, np.roll(loop, -1)], axis=1) for loop in corner_loops.values()])
    with gmsh_session() as gmsh:
        model = gmsh.model
        curves, surfaces = _add_polygons(model, given, edges, cut)
        field = model.mesh.field.add("Extend")
        model.mesh.field.setNumbers(field, "CurvesList", curves)
        model.mesh.field.setAsBackgroundMesh(field)
        for name, value in size_field(outline).items():
            model.mesh.field.setNumber(field, name, value)
        for name, value in options.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        try:
            model.mesh.generate(2)
        except Exception as error:  # gmsh raises nothing more specific
            raise CyclofemError(f"gmsh could not mesh the satellite: {error}") from None
        points = points_by_tag(gmsh)
        # Two threads draw their tags from one counter, so the nodes are numbered by surface.
        inner = [model.mesh.getNodes(2, surface, returnParametricCoord=False)[0] for surface in surfaces]
        tags = model.mesh.getElementsByType(TRIANGLE3)[1].astype(int)
    order = np.concatenate([np.arange(len(given)) + 1, *(np.sort(each).astype(int) for each in inner)])
    number = np.zeros(len(points), int)
    number[order] = np.arange(len(order))
    return points[order], number[tags].reshape(-1, 3)


def _add_polygons(model: Any, nodes: Vectors, edges: Ints, cut: Bisection | None) -> tuple[list[int], list[int]]:
    """Give gmsh one surface, or one for each half. Returns the tags of the outline's curves and of the surfaces.

    gmsh finds the inside from the edges alone. A curve for each loop would cost it 2 ms, in search of a normal.
    """
    groups = [edges[cut.is_left], edges[~cut.is_left], cut.edges] if cut else [edges]
    curves = [model.addDiscreteEntity(1) for _ in groups]
    model.mesh.addNodes(1, curves[0], np.arange(len(nodes)) + 1, to_xyz(nodes).ravel())
    for curve, group in zip(curves, groups, strict=True):
        model.mesh.addElementsByType(curve, LINE2, [], group.ravel() + 1)
    if cut:
        model.mesh.reclassifyNodes()  # gmsh takes the plane of a surface from the nodes of its curves
    loops = [model.geo.addCurveLoop([curve]) for curve in curves]
    surfaces = [model.geo.addPlaneSurface([loop, *loops[2:]]) for loop in loops[:2]]
    model.geo.synchronize()
    return curves[:2], surfaces


def _smoothed(points: Vectors, triangles: Ints, fixed: int) -> Vectors:
    """Move all but the first nodes to the mean of their triangles' centres, unless that flattens a triangle."""
    moved = points
    before = corner_areas(points, triangles)
    for _ in range(3):
        moved = mean_by(triangles.ravel(), np.repeat(moved[triangles].sum(axis=1) / 3, 3))
        moved[:fixed] = points[:fixed]
    while (flat := triangles[corner_areas(moved, triangles) * before < 0.4 * before**2]).size:
        moved[flat] = points[flat]
    return moved
