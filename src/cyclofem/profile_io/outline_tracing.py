"""Loose points as one closed, toothed outline, or the reason why they are none.

A trochoid's equidistant without undercut meets each ray from its centre once, so the polar angle orders its points.
"""

from dataclasses import dataclass

import numpy as np

from cyclofem.arrays import Floats, Ints, Vectors, cross
from cyclofem.errors import InputError

LEAST_TEETH = 3
LEAST_PER_TOOTH = 5
LEAST_POINTS = 20
MOST_POINTS = 500_000

FLAT = 2e-3
"""The spread in z, over the diameter, that counts as flat. Such a tilt shortens 500 mm by 1 µm."""

WIDEST_STEP = 1 / 3
"""Between neighbouring points, in pitches. A wider step can hide most of a flank."""

_LEAST_SHORTENING = 0.02  # the λ of teeth under which they are the ripple of a circle's spline
_PART = (
    "Give the whole profile, one tooth, or half a tooth (from valley to tip). A single tooth or half tooth must have "
    "the disc's centre at the origin, or be drawn between two radial lines"
)


class OutlineError(InputError):
    """The cause alone, which the reader puts the file's name to. `toothed` says that a row of teeth was seen."""

    def __init__(self, cause: str, toothed: bool = False) -> None:
        super().__init__(cause)
        self.toothed = toothed


@dataclass(frozen=True, eq=False)
class ToothedOutline:
    """`points` run once counter-clockwise. `diameter` is midway between tips and roots, in the points' own unit."""

    points: Vectors
    centre: complex
    teeth: int
    diameter: float
    height: float
    notes: tuple[str, ...]


def trace_outline(given: Vectors) -> ToothedOutline:
    """Order the points and drop their repeats. OutlineError if they are not one whole turn of equal teeth."""
    if not np.all(np.abs(given) < 1e12):
        raise OutlineError("has coordinates that are not finite, or are beyond 1e12")
    distinct = given[np.sort(np.unique(given, return_index=True)[1])]
    if len(distinct) < LEAST_POINTS:
        raise OutlineError(
            f"has {len(distinct)} different points; a profile needs {LEAST_PER_TOOTH} or more points per tooth"
        )
    centre = _centre(distinct)
    order = np.argsort(np.angle(distinct - centre))
    points = distinct[order]
    points = points[np.abs(points - np.roll(points, 1)) > 1e-8 * np.abs(points - centre).max()]
    teeth, root, tip, notes = _check_teeth(points, centre)
    steps = np.angle((distinct[1:] - centre) * np.conj(distinct[:-1] - centre)) / (2 * np.pi)
    if np.mean(np.abs(steps) > 1 / teeth) > 0.05:
        notes.append("the points were in no order, and were sorted by their angle around the centre")
    elif np.abs(steps).sum() > 1.9 and len(points) > 0.75 * len(distinct) and _retraced(steps, teeth):
        raise OutlineError(
            "goes round more than once, so it may be two outlines or two scans; keep only one of them", True
        )
    elif steps.sum() < -0.5:
        notes.append("the points run clockwise, and were reversed")
    if len(points) < len(given):
        notes.append(f"{len(given) - len(points)} repeated point(s) were dropped")
    start = int(np.argmin(np.abs(points - given[0])))
    return ToothedOutline(np.roll(points, -start), centre, teeth, root + tip, tip - root, tuple(notes))


def _retraced(steps: Floats, teeth: int) -> bool:
    """Whether the short steps alone, without the jumps from one stretch to another, cover well over a turn."""
    short = steps[np.abs(steps) < WIDEST_STEP / teeth]
    # Summed tooth by tooth, so that the jitter of a dense scan cancels.
    return bool(sum(abs(part.sum()) for part in np.array_split(short, 4 * teeth)) > 1.5)


def _centre(points: Vectors) -> complex:
    """The centroid of the enclosed area, which unlike the points' mean does not depend on how they are spaced."""
    mean = points.mean()
    arm = (points - mean) / (size := np.abs(points - mean).max())
    basis = np.column_stack([2 * arm.real, 2 * arm.imag, np.ones(len(arm))])
    centre = complex(*np.linalg.lstsq(basis, np.abs(arm) ** 2)[0][:2])
    for _ in range(3):
        ring = (arm - centre)[np.argsort(np.angle(arm - centre))]
        following = np.roll(ring, -1)
        area = cross(ring, following)
        # Across a gap the centroid is off, and the circle's centre shows the gap better.
        if np.max(np.angle(following * np.conj(ring)) % (2 * np.pi)) > 0.5 or area.sum() <= 0:
            break
        centre += np.sum((ring + following) * area) / (3 * area.sum())
    return complex(mean + size * centre)


def _pitches(angle: Floats, level: Floats) -> tuple[Ints, Floats]:
    """The index at which each flank climbs through the level 0.5, and the angle from there to the next one."""
    # Noise about mid-height is no tooth: a rise leads from the lowest third to the highest.
    decided = np.flatnonzero(np.abs(level - 0.5) > 1 / 6)
    high = level[decided] > 0.5
    tops = decided[high & ~np.roll(high, 1)]
    after = np.flatnonzero((level > 0.5) & (np.roll(level, 1) <= 0.5))
    index = np.sort(after[np.searchsorted(after, tops, "right") - 1]) if len(after) else after
    share = (level[index] - 0.5) / (level[index] - level[index - 1])
    rises = angle[index] - share * ((angle[index] - angle[index - 1]) % (2 * np.pi))
    return index, np.diff(rises, append=rises[:1] + 2 * np.pi)


def _even(pitches: Floats, tolerance: float) -> bool:
    return len(pitches) >= LEAST_TEETH and bool(np.abs(pitches / pitches.mean() - 1).max() < tolerance)


def _check_teeth(points: Vectors, centre: complex) -> tuple[int, float, float, list[str]]:
    """The count of teeth, the radii of roots and tips, and notes."""
    angle = np.angle(points - centre)
    radius = np.abs(points - centre)
    step = np.diff(angle, append=angle[0] + 2 * np.pi)
    # Even in angle, so that crowded points have no more say than sparse ones.
    root, tip = np.quantile(radius, [0.005, 0.995], weights=np.minimum(step, 0.05) + 1e-12, method="inverted_cdf")
    level = (radius - root) / max(tip - root, 1e-4 * tip)
    # Where sparse points skip the valleys, the teeth still show nearer to their tips.
    counts = [_pitches(angle, level + shift) for shift in (0, -0.25, 0.25)]
    if not any(_even(each, 0.2) for _, each in counts):  # in a coarse scan, one point may pass for a tooth
        counts.append(_pitches(angle, np.mean([np.roll(level, step) for step in range(-2, 3)], axis=0)))
    index, pitches = max(counts, key=lambda each: _even(each[1], 0.2) * len(each[1]))
    teeth = len(pitches)
    pitch = float(np.median(pitches)) if teeth else 2 * np.pi
    # A trochoid's teeth are 2λ/z of the radius high. Far higher ones are jumps between two outlines.
    slender = (tip - root) / ((tip + root) / 2 * pitch) > 1.5
    regular = teeth >= LEAST_TEETH and np.mean(np.abs(pitches / pitch - 1) < 0.1) > 0.6 and not slender
    toothed = bool(regular and teeth > 4 and len(points) >= 3 * teeth)
    widest = int(np.argmax(step))
    gap = f"{np.degrees(step[widest]):.3g}° after the point {_place(points[widest])}"
    if step[widest] > np.pi / 4:
        # Without a row of teeth, the centre and so the angle are not known.
        missing = f", with a gap of {gap}" * toothed
        raise OutlineError(f"covers only part of a turn{missing}. {_PART}", toothed)
    if (tip - root) * max(teeth, 1) < _LEAST_SHORTENING * (tip + root):
        raise OutlineError(f"is a circle of diameter {tip + root:.6g}, not an outline with equal teeth")
    if regular and abs(level[stray := np.argmax(np.abs(level - 0.5))] - 0.5) > 0.9:
        raise OutlineError(f"has the point {_place(points[stray])} far off the teeth; remove such points", toothed)
    if regular and len(points) < LEAST_PER_TOOTH * teeth:
        raise OutlineError(
            f"has {len(points)} points on {teeth} teeth; give {LEAST_PER_TOOTH} or more points per tooth", toothed
        )
    usual = np.median(np.maximum.reduceat(np.roll(step, -index[0]), index - index[0])) if regular else 0
    # Points even in the trochoid's parameter skip much of every valley alike, where a few teeth would be a frame.
    skipping = teeth > 8 and step[widest] < min(2 * usual, 0.75 * pitch)
    if regular and step[widest] > WIDEST_STEP * pitch and not skipping:
        raise OutlineError(
            f"has a gap of {gap}; points must lie at most {np.degrees(WIDEST_STEP * pitch):.3g}° apart", toothed
        )
    if not regular or not _even(pitches, 0.2):
        raise OutlineError(
            "is not one outline with equal teeth all round. Give the profile alone, without the bore, holes or a "
            f"second outline, and with {LEAST_PER_TOOTH} or more points per tooth",
            toothed,
        )
    unknown = step[widest] > min(3.5 * usual, WIDEST_STEP * pitch)
    notes = [f"the widest gap is {gap}; the profile is not known there"] if unknown else []
    return teeth, float(root), float(tip), notes


def _place(point: complex) -> str:
    return f"({point.real:.6g}, {point.imag:.6g})"
