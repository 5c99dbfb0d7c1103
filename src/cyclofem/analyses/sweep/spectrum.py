"""The transmission error over one turn of the output, and its order spectrum.

The output turns once against the held member in z_p turns of the crank against the carrier. That is a whole number
P of periods, so the twist of one period gives the whole turn, and its harmonic k is the order k·P.
"""

from dataclasses import dataclass, field

import numpy as np

from cyclofem.analyses.common.angles import mesh_cycles, period
from cyclofem.arrays import Floats, Ints
from cyclofem.case.schema import Case
from cyclofem.parsing import limits

_ROUNDING = 1e-12  # rad


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The transmission error as Σ amplitude·cos(order·ψ + phase), in rad, where ψ is the turn of the output.

    An order counts the cycles in one turn of the output, which holds `periods` periods. `orders` has all multiples of
    that number which the steps resolve. `mesh_order` is the order of the ripple of the mesh. `warnings` says if the
    steps are too few for it.
    """

    periods: int
    mesh_order: int
    orders: Ints = field(repr=False)
    amplitudes: Floats = field(repr=False)
    phases: Floats = field(repr=False)
    warnings: tuple[str, ...]

    @property
    def largest(self) -> dict[int, float]:
        """The amplitudes of up to eight orders, in falling size, down to a fiftieth of the largest."""
        floor = max(self.amplitudes.max(initial=0) / 50, _ROUNDING)
        ranked = np.argsort(-self.amplitudes, kind="stable")[:8]
        return {int(self.orders[i]): float(self.amplitudes[i]) for i in ranked if self.amplitudes[i] >= floor}


def periods_per_turn(case: Case) -> int:
    """P, the periods in one turn of the output."""
    return round(360 * case.pins.count / period(case))


def order_spectrum(case: Case, twist: Floats) -> Spectrum:
    """The spectrum of twists in rad, at equal steps over one period from a crank angle of 0."""
    steps = len(twist)
    periods = periods_per_turn(case)
    # At half the number of steps, a harmonic's amplitude cannot be told from its phase.
    harmonics = np.arange(1, (steps + 1) // 2)
    coefficients = 2 * np.fft.rfft(twist - twist.mean())[harmonics] / steps
    cycles = mesh_cycles(case)
    warnings = []
    if steps <= 2 * cycles:
        enough = min(5 * cycles + 1, limits.STEPS, limits.CONTACT_RESULTS // case.cylinders)
        advice = f"Use {enough} steps" if enough > 2 * cycles else "This drive needs more steps than the limit allows"
        warnings.append(
            f"steps: {steps} steps resolve the transmission error only up to order {len(harmonics) * periods}. The "
            f"tooth mesh has order {cycles * periods}, so the spectrum shows it at a wrong order (aliasing). {advice}"
        )
    amplitudes = np.abs(coefficients)
    return Spectrum(periods, cycles * periods, periods * harmonics, amplitudes, np.angle(coefficients), tuple(warnings))


def order_sources(case: Case, order: int) -> str:
    """What kinematics gives this order.

    In a turn of the output, the loaded zone goes z_p times round the satellites and the carrier, and z_c times round
    the ring. Any other order is a sum or a difference of multiples of these two.
    """
    pins = case.pins.count
    teeth = case.teeth
    if order % (pins * teeth) == 0:
        return f"{order // (pins * teeth)} × mesh of pins and teeth"
    if order % pins == 0:
        return f"{order // pins} × crank against carrier"
    if order % teeth == 0:
        return f"{order // teeth} × crank against ring"
    return "sideband"
