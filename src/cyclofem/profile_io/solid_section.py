"""The section of a solid across its axis, wherever that lies, and the width of its teeth."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cyclofem.arrays import Floats, Vectors
from cyclofem.profile_io.drawing import single_teeth, traced_chains
from cyclofem.profile_io.outline_tracing import OutlineError, ToothedOutline
from cyclofem.profile_io.strokes import Sheet, Stroke

MOST_SOLIDS = 12
"""Of an assembly, only so many of the largest parts are cut."""

_PARALLEL = 1 - 1e-5
_MOST_AXES = 3
_MOST_LEVELS = 12


@dataclass(frozen=True, eq=False)
class Solid:
    """The unit `normals`, the `areas` and one of the `points` of each flat face, as rows (x, y, z).

    `cut(frame, level)` gives the section at that height along the last row of the frame, in the other two rows.
    """

    normals: Floats
    areas: Floats
    points: Floats
    cut: Callable[[Floats, float], list[Stroke]]


def toothed_sections(solids: list[Solid], unit: str | None) -> list[Sheet]:
    """A sheet for each solid that has teeth. Whole profiles go before single teeth."""
    for whole in (True, False):
        if sheets := [sheet for solid in solids if (sheet := _section(solid, unit, whole))]:
            return sheets
    raise OutlineError(
        "contains no solid with equal teeth all round between two flat faces; export the cycloid disc alone"
    )


def _section(solid: Solid, unit: str | None, whole: bool) -> Sheet | None:
    for frame, levels in _frames(solid):
        slabs = list(pairwise(levels))
        for first in np.argsort(-np.diff(levels), kind="stable"):
            strokes = solid.cut(frame, float(np.mean(slabs[first])))
            if (teeth := _teeth(strokes, whole)) is None:
                continue
            # A hub or a counterbore adds levels, so the teeth may run on through the next slabs.
            low = high = int(first)
            while low > 0 and _holds(solid.cut(frame, float(np.mean(slabs[low - 1]))), teeth):
                low -= 1
            while high + 1 < len(slabs) and _holds(solid.cut(frame, float(np.mean(slabs[high + 1]))), teeth):
                high += 1
            axis = ", ".join(f"{each + 0:.3g}" for each in frame[2].round(4))
            note = f"the solid is cut perpendicular to its axis ({axis}), and the section is seen from that direction"
            steps = "the solid has steps or pockets, so the section of its thickest layer is used for the whole width"
            return Sheet(strokes, unit, float(levels[high + 1] - levels[low]), (note,), (steps,) * (low < high))
    return None


def _frames(solid: Solid) -> Iterator[tuple[Floats, Floats]]:
    """The directions that the most flat area faces, each as the last row of a frame, and the faces' levels along it."""
    left = solid.areas.copy()
    for _ in range(_MOST_AXES):
        if left.sum() <= 0:
            return
        trials = solid.normals[np.unique(np.searchsorted(np.cumsum(left), left.sum() * (np.arange(64) + 0.5) / 64))]
        facing = max((np.abs(solid.normals @ trial) > _PARALLEL for trial in trials), key=lambda faces: left @ faces)
        normals, areas = solid.normals[facing], solid.areas[facing]
        frame = frame_about((areas * np.sign(normals @ normals[0])) @ normals)
        left[facing] = 0
        yield frame, _levels(solid.points[facing] @ frame[2], areas)


def frame_about(axis: Floats) -> Floats:
    """Three unit rows, right-handed, with the axis last. For an axis along ±z they are x, y and z."""
    main = int(np.argmax(np.abs(axis)))
    axis = axis * np.sign(axis[main]) / np.linalg.norm(axis)
    across = np.eye(3)[(main + 1) % 3] - axis[(main + 1) % 3] * axis
    across /= np.linalg.norm(across)
    return np.array([across, np.cross(axis, across), axis])


def _levels(heights: Floats, areas: Floats) -> Floats:
    order = np.argsort(heights)
    heights, areas = heights[order], areas[order]
    level = np.append(0, np.cumsum(np.diff(heights) > 1e-3 * np.ptp(heights) + 1e-5 * np.sqrt(areas.sum())))
    total = np.bincount(level, areas)
    return np.sort((np.bincount(level, areas * heights) / total)[np.argsort(-total)[:_MOST_LEVELS]])


def _teeth(strokes: list[Stroke], whole: bool) -> tuple[Vectors, float] | None:
    """A few points of the largest toothed outline, and the height of its teeth."""
    if whole:
        found = [(chain, each) for chain, each in traced_chains(strokes) if isinstance(each, ToothedOutline)]
    else:
        found = [(each.chain, each.outline) for each in single_teeth(Sheet(strokes, None), strokes, None)]
    size = max((np.abs(stroke.rough - strokes[0].rough[0]).max() for stroke in strokes), default=0)
    # A rounded window has corners, but a hypotrochoid's teeth span a third of its rim at least.
    found = [
        (chain, outline) for chain, outline in found if outline.diameter > size / (3 if outline.teeth > 4 else 1.6)
    ]
    if not found:
        return None
    chain, outline = max(found, key=lambda each: each[1].diameter)
    return chain.rough[np.random.default_rng(0).integers(len(chain.rough), size=50)], outline.height


def _holds(strokes: list[Stroke], teeth: tuple[Vectors, float]) -> bool:
    """Whether a section has the same teeth."""
    if not strokes:
        return False
    starts = np.concatenate([stroke.rough[:-1] for stroke in strokes])
    chords = np.concatenate([np.diff(stroke.rough) for stroke in strokes])
    arm = teeth[0][:, None] - starts
    share = np.clip((arm * np.conj(chords)).real / np.maximum(np.abs(chords) ** 2, 1e-300), 0, 1)
    return bool(np.abs(arm - share * chords).min(axis=1).max() < teeth[1] / 4)
