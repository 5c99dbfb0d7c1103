"""The peaks of a cycle in words, each with its model and its crank angle."""

import numpy as np

from cyclofem.analyses.sweep.compute import Sweep
from cyclofem.models.names import KINDS, kind_name
from cyclofem.models.result import Solution
from cyclofem.reporting.tables import figure

_UNITS = {"force": "N", "peak_pressure": "MPa"}
_ALIKE = 1 - 1e-6  # a symmetric drive has the same peak at several angles


def cycle_answer(cycle: Sweep, best: Solution, beside: Solution) -> str:
    """`best` is the most exact solution, and `beside` is that of the cycle's model at the same angle."""

    def peak(kind: str, quantity: str) -> tuple[float, str]:
        envelope = cycle.envelope(kind, quantity)
        top = _ALIKE * envelope.max()
        is_at_best = max(each.table(kind, quantity).max() for each in (best, beside)) >= top
        solution = best if is_at_best else cycle.solutions[int(np.argmax(envelope >= top))]
        value = float(solution.table(kind, quantity).max())
        satellite, index = solution.where_max(kind, quantity)
        place = f" at pin {index}" + f" of satellite {satellite}" * (len(solution.satellites) > 1)
        source = f"({solution.model} model, crank angle {solution.angle:.5g}°)"
        return value, f"{figure(value)} {_UNITS[quantity]}{place * (kind == 'pins')} {source}"

    pin_pressure, pressure_text = peak("pins", "peak_pressure")
    sentences = [
        f"Over the cycle, the peak pin force is {peak('pins', 'force')[1]}.",
        f"The peak pin pressure is {pressure_text}.",
    ]
    for kind in KINDS:
        if cycle.envelope(kind, "peak_pressure").any():
            pressure, text = peak(kind, "peak_pressure")
            sentences += [f"The {kind_name(kind)}s reach a higher pressure of {text}."] * (pressure > pin_pressure)
    if best.angle != cycle.worst_angle:
        sentences.append(f"At the chosen crank angle of {best.angle:.5g}°, {angle_peaks(best)}.")
    return " ".join(sentences)


def angle_peaks(solution: Solution) -> str:
    """The peaks at the ring pins of one solution, as a clause."""
    return (
        f"the {solution.model} model gives {figure(solution.max_pin_force)} N and "
        f"{figure(solution.max_pin_pressure)} MPa at the ring pins"
    )
