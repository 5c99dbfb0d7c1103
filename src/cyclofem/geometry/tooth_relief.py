"""The two modifications that leave the trochoid's family: the rotation angle, and a table of normal relief."""

from functools import lru_cache

import numpy as np

from cyclofem.arrays import Floats, dot
from cyclofem.geometry.curve import Curve
from cyclofem.geometry.heights import Heights, even_places
from cyclofem.geometry.smoothing import Waves

ROUNDING = 1 / 150
"""The standard deviation of the Gaussian that rounds the relief's corners, in lengths of a tooth."""

_PLACES = 1024  # on one tooth
_HARMONICS = 120  # of the tooth pitch


@lru_cache(maxsize=32)
def relief_heights(trochoid: Curve, rotation: float, table: tuple[tuple[float, float], ...]) -> Heights:
    """The sum of both, for a rotation in rad and rows of the mesh phase in degrees and the relief in mm.

    The rotation leaves a corner at each tip, and the table a jump of curvature at each row. Hertz's formula needs
    the curvature over the width of a contact, so the heights are rounded over about that width.
    """
    t = even_places(trochoid, _PLACES, teeth=1)
    order = np.arange(_HARMONICS + 1)
    turned, tabulated = (
        np.fft.rfft(height, norm="forward")[order]
        for height in (_turned(trochoid, rotation, t), -_tabulated(trochoid, table, t))
    )
    gaussian = np.exp(-((2 * np.pi * ROUNDING * order) ** 2) / 2)
    kept = np.zeros(_HARMONICS * trochoid.lobes + 1, complex)
    # A second pass gives back what the first takes from the table's smooth stretches. At a corner it would overshoot.
    kept[:: trochoid.lobes] = gaussian * (turned + (2 - gaussian) * tabulated)
    return Heights(trochoid, Waves(kept, 0.0))


def _turned(trochoid: Curve, rotation: float, t: Floats) -> Floats:
    """What is left when the blank is turned by up to the rotation each way against the grinding wheel.

    To first order the height is −δ·|l|, where l is the lever of the normal about the satellite's centre.
    """
    if not rotation:
        return np.zeros(len(t))
    turned = trochoid.point(t) * np.exp(1j * np.linspace(-rotation, rotation, 9)[:, None])
    surface, normal, _ = trochoid.surface(trochoid.project(turned, np.broadcast_to(t, turned.shape)))
    return dot(normal, surface - turned).min(axis=0)


def _tabulated(trochoid: Curve, table: tuple[tuple[float, float], ...], t: Floats) -> Floats:
    """A monotone cubic through the rows, mirrored to the other flank."""
    if not table:
        return np.zeros(len(t))
    from scipy.interpolate import PchipInterpolator

    phase, relief = np.transpose(table)
    # A mirrored row at each end makes the relief level at the valley and at the tip.
    knots = np.concatenate([[-phase[1]], phase, [360 - phase[-2]]])
    curve = PchipInterpolator(knots, np.concatenate([[relief[1]], relief, [relief[-2]]]))
    return curve(trochoid.mesh_phase(t))
