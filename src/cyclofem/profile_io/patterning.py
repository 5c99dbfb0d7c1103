"""The whole profile from one tooth or half a tooth, which designers draw and then mirror and pattern."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from cyclofem.arrays import Vectors, cross
from cyclofem.parsing import limits
from cyclofem.profile_io.outline_tracing import (
    LEAST_PER_TOOTH,
    LEAST_TEETH,
    MOST_POINTS,
    OutlineError,
    ToothedOutline,
    trace_outline,
)

_FIT = 2e-3  # how closely the drawn angle must divide a turn, as a share of itself


def whole_outline(points: Vectors, teeth: int | None = None) -> ToothedOutline:
    """As `trace_outline`; but points that run in order over one tooth or half a tooth are patterned."""
    try:
        return trace_outline(points)
    except OutlineError:
        if found := patterned(points, teeth):
            return found
        raise


def patterned(path: Vectors, teeth: int | None, centres: Iterable[complex] = ()) -> ToothedOutline | None:
    """The profile of which the path holds one tooth or half a tooth, or None.

    The centre is where the path's two longest lines meet, or the origin, or one of the `centres`. The number of teeth
    follows from the angle that the tooth spans, unless it is given.
    """
    if len(path) < LEAST_PER_TOOTH or not np.all(np.abs(path) < 1e12):
        return None
    path = path[np.append(True, np.abs(np.diff(path)) > 1e-9 * np.abs(path - path[0]).max())]
    for centre in (*_apex(path), 0j, *centres):
        for flank in _flanks(path - centre):
            if (found := _repeated(flank, teeth)) is None:
                continue
            with suppress(OutlineError):
                outline = trace_outline(centre + found[0])
                place = f"({centre.real + 0:.6g}, {centre.imag + 0:.6g})"
                return replace(outline, notes=(f"{found[1]} {outline.teeth} times around the centre {place}",))
    return None


def _apex(path: Vectors) -> Iterator[complex]:
    steps = np.diff(path)
    if len(steps) > 2:
        first, second = np.argsort(np.abs(steps))[-2:]
        if abs(sine := cross(steps[first], steps[second])) > 1e-3 * abs(steps[first] * steps[second]):
            yield complex(path[first] + steps[first] * cross(path[second] - path[first], steps[second]) / sine)


def _flanks(arm: Vectors) -> Iterator[Vectors]:
    """The stretches between radial lines, each counter-clockwise. A closed path may begin in the middle of one."""
    if len(arm) < LEAST_PER_TOOTH:
        return
    radial = np.abs(cross(arm[:-1], arm[1:])) <= 1e-4 * np.abs(np.diff(arm)) * np.abs(arm).max()
    parts = np.split(arm, np.flatnonzero(radial) + 1)
    if len(parts) > 1 and abs(arm[0] - arm[-1]) <= 1e-6 * np.abs(arm).max():
        parts = [np.concatenate([parts[-1][:-1], parts[0]]), *parts[1:-1]]
    for part in (part for part in parts if len(part) >= LEAST_PER_TOOTH):
        turning = cross(part[:-1], part[1:])
        if np.all(turning > 0) or np.all(turning < 0):
            yield part if turning[0] > 0 else part[::-1]


def _repeated(flank: Vectors, teeth: int | None) -> tuple[Vectors, str] | None:
    """The points of all teeth about the origin, and what was done."""
    radius = np.abs(flank)
    steps = np.angle(flank[1:] / flank[:-1])
    height = np.ptp(radius)
    span = steps.sum()
    # From a valley to a tip the radius changes by the height once, and over a whole tooth twice.
    climbs = np.abs(np.diff(radius)).sum() / max(height, 1e-300)
    half = abs(radius[-1] - radius[0]) > 0.98 * height and climbs < 1.2
    if height < 1e-4 * radius.max() or not (half or 1.6 < climbs < 2.3):
        return None
    pitch = span * (2 if half else 1)
    count = teeth or round(2 * np.pi / pitch)
    missing = 2 * np.pi / max(count, 1) - pitch
    # A table of one tooth may leave out its last point, which is the first of the next tooth.
    allowed = _FIT * pitch + (1.5 * steps.max() if teeth and not half else 0)
    if not LEAST_TEETH <= count <= limits.PINS + 1 or not -_FIT * pitch <= missing <= allowed:
        return None
    if 2 * count * len(flank) > MOST_POINTS:
        raise OutlineError(f"has a profile that is over the limit of {MOST_POINTS} points")
    bend = np.abs(np.angle(np.diff(flank)[1:] / np.diff(flank)[:-1])).max()
    if half:
        flank = np.concatenate([flank, np.conj(flank[-2::-1] / flank[-1]) * flank[-1]])
    tooth = flank[:-1] if missing <= _FIT * pitch else flank
    # Any arc can be patterned about some centre, but only a tooth joins its neighbours with no corner.
    chords = np.diff(np.concatenate([tooth, tooth[:2] * np.exp(2j * np.pi / count)]))
    if np.abs(np.angle(chords[1:] / chords[:-1])).max() > 4 * bend + 0.1:
        return None
    done = "half a tooth was mirrored and repeated" if half else "one tooth was repeated"
    return np.outer(np.exp(2j * np.pi * np.arange(count) / count), tooth).ravel(), done
