"""The section of a triangulated solid in an STL file, which meshio reads."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, depth_first_order

from cyclofem.arrays import Floats, Ints, Vectors, from_xy
from cyclofem.parsing.text import read_bytes, read_text
from cyclofem.profile_io.outline_tracing import OutlineError
from cyclofem.profile_io.solid_section import MOST_SOLIDS, Solid, toothed_sections
from cyclofem.profile_io.strokes import MOST_BYTES, Sheet, Stroke, check_counts, damaged

_HEADER, _FACET = 84, 50  # bytes of a binary file


def read_sheets(file: Path) -> list[Sheet]:
    """A section of each toothed solid. STL has no unit."""
    points, triangles = _triangles(file)
    links = coo_array(
        (np.ones(triangles.size), (triangles.ravel(), triangles[:, [1, 2, 0]].ravel())), (len(points),) * 2
    )
    body = connected_components(links, directed=False)[1][triangles[:, 0]]
    corners = points[triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.linalg.norm(normals, axis=1) / 2
    solids = []
    for number, each in enumerate(np.argsort(-np.bincount(body, areas), kind="stable")[:MOST_SOLIDS], 1):
        own = body == each
        flat = own & (areas > 0)
        cut = partial(_cut, points, triangles[own], f"solid {number}")
        solids.append(Solid(normals[flat] / (2 * areas[flat, None]), areas[flat], corners[flat].mean(axis=1), cut))
    return toothed_sections(solids, None)


def _triangles(file: Path) -> tuple[Floats, Ints]:
    """The distinct points, and the triangles between them."""
    from meshio import stl

    raw = read_bytes(file, MOST_BYTES)
    size = _HEADER + _FACET * int.from_bytes(raw[_HEADER - 4 : _HEADER], "little")
    # meshio takes a binary file only at its exact length, and a text only in small letters.
    if _HEADER < size <= len(raw):
        raw = raw[:size]
    elif b"vertex" in raw.replace(b"\0", b"").lower():
        lines = (" ".join(line.split()) for line in read_text(file, MOST_BYTES).lower().replace(",", ".").splitlines())
        raw = "\n".join(["solid", *(line for line in lines if line.startswith(("facet", "vertex")))]).encode()
    else:
        raise damaged("STL", "it is cut short, or contains no triangles")
    try:
        with tempfile.TemporaryDirectory() as folder, np.errstate(all="ignore"):
            (Path(folder) / "solid.stl").write_bytes(raw)
            mesh = stl.read(Path(folder) / "solid.stl")
        points = np.asarray(mesh.points, float)
        triangles = mesh.cells_dict["triangle"].astype(int)
    except MemoryError:
        raise
    except Exception as error:  # a damaged file raises errors of every kind
        raise damaged("STL", error) from None
    check_counts(0, len(points))
    if not np.abs(points).max() < 1e12:
        raise OutlineError("has coordinates that are not finite; export it again")
    # Some programs round the same point differently in each of its triangles.
    cells = np.round(points / (1e-7 * np.ptp(points, axis=0).max() + 1e-300))
    _, first, same = np.unique(cells, axis=0, return_index=True, return_inverse=True)
    return points[first], same.ravel()[triangles]


def _cut(points: Floats, triangles: Ints, layer: str, frame: Floats, level: float) -> list[Stroke]:
    """Each loop of the section, through the edges that cross the plane."""
    plane = from_xy(points @ frame[:2].T)
    height = points @ frame[2] - level
    edges = np.sort(np.stack([triangles, triangles[:, [1, 2, 0]]], axis=2), axis=2)
    crossing = (height[edges[..., 0]] > 0) != (height[edges[..., 1]] > 0)
    if not crossing.any():
        return []
    ends, pairs = np.unique(edges[crossing], axis=0, return_inverse=True)
    first, second = ends.T
    run, rise = plane[second] - plane[first], height[second] - height[first]
    places = plane[first] - run * height[first] / rise
    graph = coo_array((np.ones(pairs.size // 2), pairs.reshape(-1, 2).T), (len(ends),) * 2).tocsr()
    loop = connected_components(graph, directed=False)[1]
    check_counts(int(loop.max()), 0)
    strokes = []
    for start in np.unique(loop, return_index=True)[1]:
        order = depth_first_order(graph, start, directed=False, return_predecessors=False)
        strokes.append(Stroke("POLYLINE", layer, _corners(places[order], run[order])))
    return strokes


def _corners(places: Vectors, run: Vectors) -> Vectors:
    """The loop, closed. Edges along the axis lie on the true surface, and the diagonals between them do not."""
    along_axis = np.abs(run) < 1e-5 * np.abs(places - places[0]).max() + 1e-6 * np.abs(places).max()
    kept = places[along_axis] if along_axis.mean() > 0.3 else places
    return np.append(kept, kept[0])
