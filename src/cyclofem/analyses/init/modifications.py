"""The modifications that lie between the real ring pins and the drawn teeth, and the backlash that they give."""

import math
from dataclasses import dataclass

import numpy as np

from cyclofem.analyses.fit.compute import ProfileFit
from cyclofem.analyses.init.pin_wheel import Wheel
from cyclofem.errors import InputError
from cyclofem.parsing.units import ARCMIN

_NOTICED = 1e-3  # mm of clearance at the flanks; a smaller change from rounding gets no warning


@dataclass(frozen=True)
class Modifications:
    """In mm, with the signs of the keys of [satellite]."""

    equidistant: float
    shift: float

    def flank_clearance(self, fit: ProfileFit) -> float:
        """The clearance in mm of an equidistant modification alone that gives the same backlash.

        At the mesh phase φ, with S² = 1 + λ² − 2λ·cos φ, a pin has the gap Δr + ΔR·(1 − λ·cos φ)/S and the lever arm
        e·z_c·sin φ/S. The disc turns freely by the least ratio of the two.
        """
        phase = np.linspace(0, np.pi, 721)[1:-1]
        along = 1 - fit.shortening * np.cos(phase)
        length = np.hypot(along, fit.shortening * np.sin(phase))
        return max(float(np.min((self.equidistant * length + self.shift * along) / np.sin(phase))), 0.0)

    def backlash(self, fit: ProfileFit) -> float:
        """The least backlash at the carrier in arcmin, from the teeth alone."""
        return 2 * self.flank_clearance(fit) / (fit.eccentricity.value * fit.teeth) / ARCMIN


def drawn_shift(fit: ProfileFit, wheel: Wheel, real_circle: float | None) -> float:
    """The shift modification in mm, or InputError if the real pin circle cannot belong to these teeth."""
    if real_circle is None:
        return 0.0
    shift = round(fit.curve.side * (real_circle - wheel.circle_diameter) / 2, 6) + 0.0
    if abs(shift) > wheel.eccentricity / 2:
        raise InputError(
            f"pin_circle_diameter: the drawing fits a pin circle of about {wheel.circle_diameter:.5g} mm, and "
            f"{real_circle:g} mm is too far from that for a shift modification. "
            f"{_advice(real_circle, wheel.circle_diameter)}"
        )
    return shift


def drawn_equidistant(fit: ProfileFit, wheel: Wheel, real_pin: float | None, shift: float, tolerance: float) -> float:
    """The equidistant modification in mm. Without the real pins, it is that of the largest pins that clear the teeth.

    Pins that overlap the teeth by no more than the drawing `tolerance` get teeth that just clear them.
    """
    # A shift opens the gap by all of its value at the tips, and by √(1 − λ²) of it on the flanks. The 2 % are a margin
    # for the terms of second order.
    least = -min(shift, 0.98 * shift * math.sqrt(1 - fit.shortening**2))
    least = math.ceil(round(1e6 * least, 3)) / 1e6
    if real_pin is None:
        return least
    largest = wheel.pin_diameter - 2 * least
    if real_pin > largest + tolerance:
        circle = " on this pin circle" if shift else ""
        raise InputError(
            f"pin_diameter: the drawn teeth have room for pins of {largest:g} mm at most{circle}, not {real_pin:g}"
        )
    equidistant = round((wheel.pin_diameter - real_pin) / 2, 6)
    if equidistant > min(0.95 * wheel.eccentricity, wheel.pin_diameter / 5):
        raise InputError(
            f"pin_diameter: the drawing fits pins of about {wheel.pin_diameter:.3g} mm, so pins of {real_pin:g} mm are "
            f"far too small. {_advice(real_pin, wheel.pin_diameter)}"
        )
    return max(equidistant, least)


def _advice(given: float, drawn: float) -> str:
    if math.isclose(2 * given, drawn, rel_tol=0.15):
        return f"Is {given:g} the radius? Give the diameter, {2 * given:g}"
    return "Give the real diameter in mm"


def rounding_warnings(fit: ProfileFit, written: Modifications, pin: float, circle: float) -> list[str]:
    """A warning if the rounded dimensions give another backlash than the fitted ones. The diameters are in mm."""
    shift = fit.curve.side * (circle - fit.circle_diameter.value) / 2
    fitted = Modifications((fit.pin_diameter.value - pin) / 2, shift)
    change = abs(fitted.flank_clearance(fit) - written.flank_clearance(fit))
    if change <= max(_NOTICED, 0.05 * written.flank_clearance(fit)):
        return []
    return [
        "the dimensions were rounded within the error of the drawing, and this changes the backlash. The teeth in the "
        f"case give {written.backlash(fit):.2f} arcmin. The teeth as fitted give {fitted.backlash(fit):.2f} arcmin, "
        f"with equidistant_modification = {fitted.equidistant:.4f} and shift_modification = {fitted.shift:.4f}. Enter "
        "the modifications of your design in [satellite], or export the drawing more accurately"
    ]


def unknown_circle(fit: ProfileFit, written: Modifications, circle: float, nearby: float) -> str:
    """Why the real pin circle matters. If `nearby` is another diameter than `circle`, it serves as the example."""
    text = (
        "a drawing alone cannot tell the pin circle from a shift modification. The case assumes that the real pin "
        f"circle is {circle:.10g} mm, with no shift"
    )
    other = Modifications(written.equidistant, fit.curve.side * (nearby - circle) / 2)
    if other.shift and other.equidistant + other.shift >= 0:  # otherwise the pins would cut the tips on that circle
        text += (
            f". The teeth then give a backlash of {written.backlash(fit):.2f} arcmin, but on a pin circle of "
            f"{nearby:g} mm they would give {other.backlash(fit):.2f} arcmin"
        )
    return f"{text}. If you know the real pin circle, run `cyclofem init` again with --pin-circle-diameter"
