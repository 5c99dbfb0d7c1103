r"""A cylinder on a flat block.

The mesher, the contact solver and the stress recovery of `resolved` press a cylinder on a steel block. Under a line
load $q$, Hertz's half-width is $a = \sqrt{4qR/(\pi E^*)}$ and his peak pressure is $p_0 = 2q/(\pi a)$. On the axis, at
the depth $\zeta a$, the stresses are

$$
\sigma_x = -p_0 \left( \frac{1 + 2\zeta^2}{\sqrt{1 + \zeta^2}} - 2\zeta \right), \qquad
\sigma_z = -\frac{p_0}{\sqrt{1 + \zeta^2}}.
$$

Each row gives the worse of two meshes. One mesh has a node at the edge of the contact, and the other has none there.
"""

import numpy as np

from cyclofem.analyses.validate.curves import Curve, with_curves
from cyclofem.analyses.validate.verdicts import Check, worst_of
from cyclofem.case.materials import STEEL
from cyclofem.models.refinement_zones import FINENESS

from . import run_alone
from .rig import POISSON, hertz_contact, press_block

KIND = "closed form"
SOURCE = "Hertz (1882)"
TOLERANCES = """
The tolerances are the acceptance limits: 1 % for pressure and half-width, and 2 % for the stress under the surface.
Hertz's theory neglects terms of the order (a/R)², which is 0.01 % here.
"""

FORCE = 2000.0


def _peak_von_mises() -> float:
    """The largest von Mises stress on the axis in plane strain, over p₀."""
    depth = np.linspace(0, 2, 2001)
    x = (1 + 2 * depth**2) / np.hypot(1, depth) - 2 * depth
    z = 1 / np.hypot(1, depth)
    y = POISSON * (x + z)
    return np.sqrt(((x - y) ** 2 + (y - z) ** 2 + (z - x) ** 2) / 2).max()


def _rows(name: str, misfit: float) -> list[Check]:
    """On a mesh whose elements are `misfit` times as long as those of normal quality."""
    fineness = FINENESS["normal"]
    cylinder, bodies = ("rigid", 1) if name == "rigid" else (STEEL, 2)
    half_width, peak = hertz_contact(FORCE, bodies)
    step = misfit * half_width / fineness.per_half_width
    pressed = press_block(FORCE, step, 12, fineness.growth, cylinder)
    near = np.hypot(*pressed.field.points.T) < 1
    shown = np.abs(pressed.x) < 1.4 * half_width
    x = half_width * np.linspace(-1.4, 1.4, 281)
    ellipse = peak * np.sqrt(np.maximum(1 - (x / half_width) ** 2, 0))
    curve = Curve(f"{name} cylinder", pressed.x[shown], pressed.pressure[shown], ellipse, x)
    return [
        with_curves(Check(f"{name} cylinder: peak pressure, MPa", pressed.pressure.max(), peak, 0.01), curve),
        Check(f"{name} cylinder: half-width, mm", pressed.half_width, half_width, 0.01),
        Check(f"{name} cylinder: von Mises, MPa", pressed.field.von_mises[near].max(), _peak_von_mises() * peak, 0.02),
    ]


def checks() -> list[Check]:
    return [
        worst_of(pair) for name in ("rigid", "steel") for pair in zip(_rows(name, 1), _rows(name, 1.07), strict=True)
    ]


if __name__ == "__main__":
    run_alone(__file__)
