"""A fit without the few places where a drawing is much worse than elsewhere, such as the seam of a spline."""

from dataclasses import replace

import numpy as np

from cyclofem.analyses.fit.compute import NEGLIGIBLE, ProfileFit, refitted
from cyclofem.analyses.fit.least_squares import distances
from cyclofem.parsing import limits

_FAR = 8  # times the rms of the residuals, as in the warning of `fit`
_MOST_LEFT_OUT = 0.25  # the share of the points


def without_local_flaws(fit: ProfileFit) -> ProfileFit:
    """The fit to the sound teeth, with a warning that says what was left out. Without a flaw, it is the fit itself.

    One flaw would otherwise set the uncertainty of all dimensions, and rounding within that removes real clearance.
    A flaw of over the drawing tolerance is no error of an export, so it stays.
    """
    tolerance = limits.DRAWING_TOLERANCE * fit.circle_diameter.value
    size = np.abs(fit.residuals)
    far = size > max(_FAR * fit.rms, 10 * NEGLIGIBLE)
    if fit.relief or fit.alternative or not far.any() or size.max() > tolerance:
        return fit
    # A flaw fades out along the curve, so half a pitch on each side of it is left out too.
    direction = np.angle(fit.points - fit.curve.centre)
    quarter = (direction / (2 * np.pi) % 1 * 4 * fit.teeth).astype(int)
    flawed = np.isin(quarter, (np.unique(quarter[far])[:, None] + np.arange(-2, 3)) % (4 * fit.teeth))
    if flawed.mean() > _MOST_LEFT_OUT or not (sound := refitted(fit.points[~flawed], fit)):
        return fit
    heights = distances(fit.points, sound.curve)[0]
    worst = np.argmax(np.abs(heights))
    point = fit.points[worst]
    warning = (
        f"near the point ({point.real:.6g}, {point.imag:.6g}), the profile lies {1e3 * abs(heights[worst]):.3g} µm off "
        "the curve that the other teeth follow. The usual cause is the seam of a spline, or dirt in a scan. The "
        "dimensions were fitted without such places. If the real disc has this flaw, name the file in "
        "satellite.profile, with tolerance = 0"
    )
    return replace(sound, notes=fit.notes, warnings=(warning, *sound.warnings))
