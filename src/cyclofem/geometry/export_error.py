"""What a drawing's overlap with the pins means: an error of the export, or a part that is really too large."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from cyclofem.arrays import Floats
from cyclofem.case.profile_table import Profile
from cyclofem.geometry.curve import Curve
from cyclofem.geometry.deviation import Deviation, deviation_of
from cyclofem.geometry.heights import clearance, even_places
from cyclofem.geometry.smoothing import Waves


@lru_cache(maxsize=8)
def without_export_error(
    profile: Profile, design: Curve, nominal: Curve, pitches: int, tolerance: float, preload: bool
) -> Deviation:
    """The file's deviation, with an overlap of up to `tolerance` mm taken away; its `treatment` says how.

    An overlap that the design has too is no error. `pitches` is as for `deviation_of`.
    """
    trochoid = design.without_heights()
    found = deviation_of(profile, trochoid, pitches)
    height = found.fitted
    intended = design.deviation.waves if design.deviation else Waves(np.zeros(1, complex), 0.0)
    grid = np.arange(len(height)) / len(height)
    designed = intended.at(grid)
    allowed = np.maximum(clearance(trochoid, nominal, even_places(trochoid, len(height))), designed)
    excess = height - allowed
    at_points = found.height - np.interp(found.place, grid, allowed, period=1)
    overlap = float(min(excess.max(), at_points[~found.stray].max()))
    found = replace(found, overlap=max(overlap, 0.0), distance=float(np.abs(height - designed).max()))
    if overlap <= found.doubt < excess.max():
        # The file has no overlap, but the waves that follow it overshoot beside a corner, as at a cut-off tip.
        return replace(found, waves=_trimmed(height, excess))
    if not 0 < overlap <= tolerance or (preload and _is_tight_fit(profile, excess)):
        return found
    if overlap <= found.doubt and not _is_ripple(found):
        return found
    if found.distance <= tolerance:
        return replace(found, waves=intended, treatment="design")
    return replace(found, waves=_trimmed(height, excess), treatment="trimmed")


def _is_ripple(found: Deviation) -> bool:
    """Whether a deviation that overlaps only slightly is the ripple of a drawing, and not a scan or a real relief."""
    return found.noise < found.rounding and found.distance < 10 * found.overlap


def _is_tight_fit(profile: Profile, excess: Floats) -> bool:
    """Whether a case that asks for preload means this overlap: the runout of a scan, or an oversize all round."""
    return profile.tolerance is None and bool(profile.centred or excess.min() > excess.max() / 4)


def _trimmed(height: Floats, excess: Floats) -> Waves:
    """The heights with no excess over 0.

    A plain cut would leave corners, with no finite curvature. So an excess x becomes x·S(−x/w), where w is the largest
    excess and S the quintic step from 0 to 1. That is 0 wherever the file overlaps, and x wherever it clears by w.
    """
    share = np.clip(-excess / excess.max(), 0, 1)
    allowed = height - excess
    trimmed = allowed + excess * share**3 * (10 - 15 * share + 6 * share**2)
    waves = Waves(np.fft.rfft(trimmed, norm="forward")[: len(height) // 8], 0.0)
    waves.kept[0] -= max(np.max(waves.on_grid(len(height)) - allowed), 0)
    return waves
