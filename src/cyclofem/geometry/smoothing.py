"""From noisy heights at uneven places around a closed curve to the waves that can be trusted.

Places are in turns. Wave k has k periods in a turn, and the amplitude 2·|c[k]|.
"""

from dataclasses import dataclass

import numpy as np

from cyclofem.arrays import Floats, Vectors

_CHANCE = 1e-3  # that noise alone passes for a wave
_MARGIN = 1.3  # on the power of noise, which is itself an estimate
_MOST_PER_TOOTH = 48  # shorter waves are as narrow as a contact, and count as roughness


@dataclass(frozen=True, eq=False)
class Waves:
    """The coefficients c[k] that are kept, and the largest standard error that noise leaves in their sum."""

    kept: Vectors
    uncertainty: float

    def on_grid(self, count: int, derivative: int = 0) -> Floats:
        """The height, or a derivative by the place, at evenly spaced places from 0."""
        return np.fft.irfft(self.kept * (2j * np.pi * np.arange(len(self.kept))) ** derivative, count, norm="forward")

    def at(self, place: Floats) -> Floats:
        """The height at any places."""
        count = 32 * len(self.kept)
        return np.interp(place, np.arange(count) / count, self.on_grid(count), period=1)


def gaps(place: Floats) -> Floats:
    """From each of the sorted places to the next."""
    return np.diff(place, append=place[0] + 1)


def spectrum(place: Floats, height: Floats, teeth: int) -> Vectors:
    """All waves that the places resolve."""
    highest = int(min(0.4 / max(float(np.quantile(gaps(place), 0.9)), 1e-9), _MOST_PER_TOOTH * teeth))
    count = max(16 * highest, 4 * len(place))
    grid = np.arange(count) / count
    found = np.zeros(highest + 1, complex)
    # Straight lines between the points damp the short waves, so what they leave over is analysed again.
    for _ in range(5):
        left = height - Waves(found, 0).at(place)
        found += np.fft.rfft(np.interp(grid, place, left, period=1), norm="forward")[: highest + 1]
    return found


def filtered(place: Floats, height: Floats, teeth: int, least: float, cutoff: float | None = None) -> Waves:
    """What stands out of the noise, or with `cutoff` all waves that are longer than so much of a turn.

    A deviation that is nowhere over `least` is the rounding of an exact drawing, and counts as none.
    """
    found = spectrum(place, height, teeth)
    order = np.arange(len(found))
    power = np.abs(found) ** 2
    noise = _noise(place, height, found)
    if cutoff is not None:
        gain = 1 / (1 + np.minimum(order * cutoff, 1e6) ** 8)
        return Waves(gain * found, float(np.sqrt(2 * noise * np.sum(gain**2))))
    # The floor rises for short waves, whose curvature would carry the rounding of a drawing into the pressure.
    level = np.maximum(_MARGIN * noise, (least / 2000) ** 2 * (1 + (order / teeth / 8) ** 8))
    # Runout, pitch errors and the form that all teeth share are single waves, far over their neighbours.
    around = np.lib.stride_tricks.sliding_window_view(np.pad(power, 8, mode="reflect"), 17)
    background = np.where(np.median(around, axis=1) > 4 * level, np.median(around, axis=1), level)
    alone = power > background * np.log(np.where(order % teeth, len(order), len(order) / teeth + 1) / _CHANCE)
    local, variance = _local(found * ~alone, level, noise)
    local += found * alone
    waves = Waves(local, float(np.sqrt(2 * noise * alone.sum() + variance)))
    return waves if np.abs(waves.on_grid(4 * len(local))).max() > least else Waves(np.zeros(1, complex), 0.0)


def _noise(place: Floats, height: Floats, found: Vectors) -> float:
    """The power of noise in one wave, from what the waves leave over, or from the short waves if that is more."""
    left = height - Waves(found, 0).at(place)
    variance = np.sum(left**2) / max(len(place) - 2 * len(found), len(place) / 5)
    cells = (gaps(place) + np.roll(gaps(place), 1)) / 2
    # The power of noise follows an exponential law, whose median is ln 2 of its mean.
    return float(max(variance * np.sum(cells**2), np.median(np.abs(found[len(found) // 2 :]) ** 2) / np.log(2)))


def _local(found: Vectors, level: Floats, noise: float) -> tuple[Vectors, float]:
    """Wear and dents: each octave of waves where it stands out of the noise. Also the largest variance left."""
    from scipy.ndimage import gaussian_filter1d, maximum_filter1d  # slow to load, and only files need it

    count = 8 * len(found)
    octaves = int(np.ceil(np.log2(len(found))))
    octave = np.log2(np.maximum(np.arange(len(found)), 1))
    total, variance = np.zeros(count), np.zeros(count)
    for middle in range(octaves + 1):
        band = np.cos(np.pi / 2 * np.minimum(np.abs(octave - middle), 1)) ** 2  # the bands add up to 1
        part = np.fft.ifft(band * found * np.where(np.arange(len(found)), 2, 1), count, norm="forward")
        ratio = np.abs(part) ** 2 / (4 * np.sum(band**2 * level) + 1e-300)
        span = min(count // 2**middle, count // 2) | 1
        seen = maximum_filter1d(ratio > np.log(octaves * 2**middle / _CHANCE), 2 * span + 1, mode="wrap")
        # Where the teeth are uneven all round, no place stands out, but all are over the noise.
        spread = np.median(ratio) / np.log(2)
        everywhere = 1 - 1 / spread if spread > 1 + 8 / 2 ** (middle / 2) else 0
        gain = np.maximum(gaussian_filter1d(seen.astype(float), min(span, count // 16) / 3, mode="wrap"), everywhere)
        total += gain * part.real
        variance += 2 * noise * band.sum() * gain**2
    kept = np.fft.rfft(total, norm="forward")[: len(found)]
    return np.where(np.abs(kept) > 1e-3 * np.sqrt(level), kept, 0), float(variance.max())
