"""The round figures that a designer probably typed, from a fit to the drawn teeth."""

from dataclasses import dataclass, replace

import numpy as np

from cyclofem.analyses.fit.compute import ProfileFit
from cyclofem.analyses.fit.least_squares import distances
from cyclofem.analyses.init.opening_tables import rounded


@dataclass(frozen=True)
class Wheel:
    """In mm. `pin_diameter` is that of the pins that fit with no clearance.

    The teeth are `plain` if these figures give them, apart from the error of the export.
    """

    eccentricity: float
    circle_diameter: float
    pin_diameter: float
    plain: bool


def designed_wheel(
    fit: ProfileFit, tolerance: float, real_pin: float | None, real_circle: float | None = None
) -> Wheel:
    """The figures with the fewest decimals that the fit allows. `tolerance` is that of a drawing, in mm.

    A few µm of export error move the fitted diameters by tens of µm, together. Left in, that would become clearance.
    """
    least = tolerance / 100
    eccentricity = rounded(fit.eccentricity.value, max(3 * fit.eccentricity.uncertainty, fit.form_error[0], least))
    doubt = max(3 * fit.circle_diameter.uncertainty, fit.form_error[1], least)
    circle = rounded(fit.circle_diameter.value, doubt)
    if real_circle and abs(real_circle - fit.circle_diameter.value) <= doubt:
        circle = real_circle
    ripple = max(2.5 * float(np.abs(fit.residuals).max()), least)
    for figures in ((eccentricity, circle), (round(fit.eccentricity.value, 4), round(fit.circle_diameter.value, 4))):
        height = distances(fit.points, replace(fit.curve, eccentricity=figures[0], radius=figures[1] / 2))[0]
        middle = float(np.median(height))
        if np.abs(height - middle).max() <= ripple:
            pin = 2 * (fit.curve.offset - middle)
            slack = min(2 * max(ripple / 4, least), tolerance)
            pin = real_pin if real_pin and abs(pin - real_pin) <= slack else rounded(pin, slack)
            # An export errs to both sides, while a relief only removes material.
            relieved = middle - height.min() > max(tolerance, 3 * (height.max() - middle))
            return Wheel(*figures, pin, plain=not (fit.relief or relieved))
        # The teeth may be these figures' with a modification, if the real pins clear them.
        room = 2 * (fit.curve.offset - float(height.max()))
        if real_pin and room >= real_pin - tolerance:
            return Wheel(*figures, max(round(room, 4), real_pin), plain=False)
    return Wheel(*figures, round(fit.largest_pin, 4), plain=False)
