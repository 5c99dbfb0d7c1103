r"""The stress under a line contact, with and without sliding friction.

The FE stresses under a steel cylinder on a steel block, and under the most loaded pin of `khv240`, are compared with
McEwen's closed form. A row "field" gives the worst stress component on a grid, as a share of the peak pressure $p_0$.
The grid reaches $3a$ to each side, and from $0.25a$ to $3a$ in depth, where $a$ is the half-width of the contact.

Between unlike materials, friction makes the pressure proportional to $(a + x)^{1/2 - \gamma} (a - x)^{1/2 + \gamma}$.
Here $\tan \pi\gamma = \mu\beta$, with Dundurs' constant $\beta$. The rows "skewness" compare the third moment of that
pressure. The rows "formula" test our implementation of McEwen's formula, which `stress` draws and `history` uses.
"""

from dataclasses import replace

import numpy as np

import cyclofem
from cyclofem.analyses.stress.probes import at_points
from cyclofem.analyses.validate.curves import Curve, with_curves
from cyclofem.analyses.validate.verdicts import Check, printed
from cyclofem.analytic.half_plane import mcewen
from cyclofem.arrays import Floats
from cyclofem.case.materials import STEEL
from cyclofem.models.refinement_zones import FINENESS

from . import run_alone
from .rig import POISSON, hertz_contact, press_block

KIND = "closed form"
SOURCE = "McEwen (1949)"
TOLERANCES = """
Stresses have the acceptance limit of 2 %, and the peak pressure has that of 1 %. The depth of the greatest shear is
allowed 10 %, because the shear falls by only 0.3 % within that distance of its peak. The skewness is a small effect,
and its 10 % is a judgement: it is meant to find a wrong sign or factor. The rows "formula" are allowed half of the last
printed digit, or the rounding of the arithmetic.
"""

FORCE, FRICTION = 2000.0, 0.25


def closed_form(x: Floats, z: Floats, friction: float) -> Floats:
    """[..., (σ_x, σ_z, τ_xz)] over p₀, at x and the depth z in half-widths, under a traction along +x."""
    real = 1 - x**2 + z**2
    size = np.hypot(real, 2 * x * z)
    m, n = np.sqrt((size + real) / 2), np.sign(x) * np.sqrt((size - real) / 2)
    first, second = (z**2 + n**2) / size, (m**2 - z**2) / size
    along, normal, shear = 2 * z - m * (1 + first), -m * (1 - first), -n * second
    return np.stack(
        [along + friction * (n * (2 + second) - 2 * x), normal + friction * shear, shear + friction * along], -1
    )


def _worst(name: str, ours: Floats, expected: Floats, tolerance: float) -> Check:
    i = np.argmax(np.abs(ours - expected))
    return Check(name, ours.flat[i], expected.flat[i], tolerance, 1)


def _shear(stress: Floats) -> Floats:
    return np.hypot((stress[..., 0] - stress[..., 1]) / 2, stress[..., -1])


def _block(friction: float) -> list[Check]:
    (width, peak), fineness, label = hertz_contact(FORCE, 2), FINENESS["normal"], f"block, μ = {friction:g}"
    pressed = press_block(FORCE, width / fineness.per_half_width, 6, fineness.growth, STEEL, friction)
    x, z = np.meshgrid(np.linspace(-3, 3, 121), np.linspace(0.25, 3, 276))
    # The friction shifts and tilts the block on its springs, so x is counted from where the load has come to lie.
    probe = at_points(pressed.field, pressed.middle + width * (x - 1j * z).ravel())
    ours, expected = (probe.stress[:, [0, 1, 3]] * [1, 1, -1] / peak).reshape(*x.shape, 3), closed_form(x, z, friction)
    field = _worst(f"{label}: field", ours, expected, 0.02)
    if not friction:
        return [
            field,
            Check(f"{label}: greatest shear over p₀", probe.max_shear.max() / peak, 0.300, 0.02),
            Check(f"{label}: its depth over a", z[np.argmax(_shear(ours[:, 60])), 0], 0.786, 0.1),
        ]
    behind = at_points(pressed.field, np.array([pressed.middle - 2 * width + 0j])).stress[0, 0] / peak
    level = np.argmin(np.abs(z[:, 0] - 0.5))
    curves = [
        Curve(name, x[level, ::4], ours[level, ::4, k], expected[level, :, k], x[level])
        for k, name in enumerate(("σx", "σz", "τxz"))
    ]
    return [
        Check(f"{label}: p₀, MPa", pressed.pressure.max(), peak, 0.01, source="Hertz (1882)"),
        with_curves(field, *curves),
        Check(f"{label}: surface tension 2a behind, over p₀", behind, 2 * friction * (2 - np.sqrt(3)), 0.02, 1),
    ]


def _lopsided() -> list[Check]:
    """Between unlike materials, friction skews the pressure to (a + x)^(½ − γ)·(a − x)^(½ + γ), with tan πγ = μ·β.

    The surface is lowered ahead of a traction, so the peak moves back and the tail lies along +x.
    """
    gamma, rows = np.arctan(0.5 * (1 - 2 * POISSON) / (2 - 2 * POISSON)) / np.pi, []
    skew = 8 * gamma / (5 * np.sqrt(2.25 - gamma**2))
    for name, cylinder, bodies, expected in (("rigid", "rigid", 1, skew), ("steel", STEEL, 2, 0.0)):
        pressed = press_block(FORCE, hertz_contact(FORCE, bodies)[0] / 24, 36, 0.25, cylinder, 0.5)
        name = f"block, μ = 0.5, {name} cylinder, fine mesh: skewness of the pressure"
        rows.append(Check(name, pressed.skewness, expected, 0.1, skew, "sliding contact of unlike materials"))
    return rows


def _drive(friction: float) -> list[Check]:
    case = cyclofem.load_case(cyclofem.example("khv240"), {"friction.coefficient": friction})
    probe, label = cyclofem.stress(case, angle=184).into_depth(), f"khv240, μ = {friction:g}"
    z, ours = probe.position / probe.half_width, probe.stress[:, [0, 1, 3]] / probe.peak_pressure
    # The crank drives against the torque, so the pin pulls its tooth clockwise about the pitch point: along −x.
    expected = closed_form(0 * z, z, -friction)
    return [_worst(f"{label}: under the worst pin, to 4a", ours[z >= 0.25], expected[z >= 0.25], 0.02)]


def _formula() -> list[Check]:
    x, z = np.meshgrid(np.linspace(-3, 3, 61), np.linspace(0.01, 3, 2991))
    axis = _shear(mcewen(x[:, 30], z[:, 0], np.pi / 2, 1))
    return [
        printed("formula: greatest shear over p₀", axis.max(), 0.300, 0.001),
        printed("formula: its depth over a", z[np.argmax(axis), 0], 0.786, 0.001),
        _worst("formula: field, μ = 0.25", mcewen(x, z, np.pi / 2, 1, FRICTION), closed_form(x, z, FRICTION), 1e-6),
        Check(
            "formula: tension at the trailing edge over μ·p₀",
            mcewen(-np.ones(1), np.zeros(1), np.pi / 2, 1, 1)[0, 0],
            2,
            1e-4,
        ),
    ]


def checks() -> list[Check]:
    formula = [replace(row, fe=False) for row in _formula()]
    return [*_block(0), *_block(FRICTION), *_lopsided(), *_drive(0), *_drive(0.1), *formula]


if __name__ == "__main__":
    run_alone(__file__)
