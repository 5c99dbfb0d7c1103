r"""A steel pin that nearly fills its hole in a large steel plate.

This contact is too wide for Hertz's theory. Let $\alpha$ be the half-angle of the contact, $b = \tan(\alpha/2)$ and
$y = \tan(\theta/2)$. For a line load $q$ and a radial clearance $\Delta$, Persson's solution is

$$
\frac{E' \Delta}{q} = \frac{2 - 2b^4 - \ln(1 + b^2)}{\pi b^2 (1 + b^2)}, \qquad
\frac{pR}{q} = \frac{2s}{\pi (1 + y^2)} + \frac{\mathrm{artanh}\, s}{\pi b^2 (1 + b^2)}, \qquad
s = \sqrt{\frac{b^2 - y^2}{1 + b^2}}.
$$

Persson's pin is loaded at its centre. In the rows "centre-loaded pin", our contact solver gets the compliance of such a
pin. The rows "half-cylinder" keep the pin of our drives, which is held on its diametral plane. A row "pressure" gives
the worst node within $0.8\alpha$, as a share of the peak.
"""

import numpy as np

from cyclofem.analyses.validate.curves import Curve, with_curves
from cyclofem.analyses.validate.verdicts import Check, not_reproduced
from cyclofem.analytic.cylinder import point_indentation
from cyclofem.arrays import Floats
from cyclofem.fem.meshing import triangulate
from cyclofem.fem.outline import Outline
from cyclofem.models.refinement_zones import FINENESS

from . import run_alone
from .rig import MODULUS, POISSON, RADIUS, WIDTH, graded, press, with_middles

KIND = "closed form"
SOURCE = "Persson (1964)"
TOLERANCES = """
The tolerances are the acceptance limits: 1 % for the peak pressure, and 2 % of the peak for the value at any one node.
"""

CLEARANCE, PLATE = 0.005, 400 * RADIUS
COMPLIANCE, PLANE_POISSON = (1 - POISSON**2) / MODULUS, POISSON / (1 - POISSON)


def _centre_loaded(angle: Floats) -> Floats:
    """The indentation of a disc that is held at its centre, less that of our half-cylinder."""
    disc = (
        -2 * np.cos(angle) * np.log(2 * np.sin(angle / 2))
        - 1
        + (1 - PLANE_POISSON) * (np.pi - angle) * np.sin(angle) / 2
    )
    return COMPLIANCE * disc / np.pi - point_indentation(angle, COMPLIANCE, PLANE_POISSON)


def _rows(degrees: float, his_pin: bool) -> list[Check]:
    alpha, fineness, hole = np.radians(degrees), FINENESS["normal"], RADIUS + CLEARANCE
    b2 = np.tan(alpha / 2) ** 2
    line_load = CLEARANCE / COMPLIANCE * np.pi * b2 * (1 + b2) / (2 - 2 * b2**2 - np.log(1 + b2))
    fine, step = fineness.per_half_width + 1, alpha / fineness.per_half_width
    half = graded(step, fine, fineness.growth, fine * step + 1)
    half = np.append(half[:-1], np.linspace(half[-2], np.pi, int((np.pi - half[-2]) / fineness.growth) + 2)[1:])
    around = with_middles(np.concatenate([-half[fine:0:-1], half, 2 * np.pi - half[-2:fine:-1]]), 2 * np.pi)
    loops = {"hole": 1j * hole * (1 - np.exp(1j * around)), "rim": PLATE * np.exp(2j * np.pi * np.arange(48) / 48)}
    mesh, count = triangulate(Outline(loops, "rim", PLATE / 4, fineness.growth)), 4 * fine + 1
    support = _centre_loaded if his_pin else None
    ours = press(
        mesh, mesh.loops["hole"][:count], np.array([-PLATE, PLATE]), line_load * WIDTH, support=support
    ).pressure
    within = np.abs(around[:count]) < 0.8 * alpha
    y2, ours = np.tan(around[:count][within] / 2) ** 2, ours[within]
    root = np.sqrt((b2 - y2) / (1 + b2))
    expected = line_load / (np.pi * RADIUS) * (2 * root / (1 + y2) + np.arctanh(root) / (b2 * (1 + b2)))
    label = f"{'centre-loaded pin' if his_pin else 'half-cylinder'}, α = {degrees:g}°"
    i = np.argmax(np.abs(ours - expected))
    curve = Curve(f"α = {degrees:g}°", np.degrees(around[:count][within]), ours, expected)
    return [
        with_curves(Check(f"{label}: peak, MPa", ours.max(), expected.max(), 0.01), curve),
        Check(f"{label}: pressure, MPa", ours[i], expected[i], 0.02, expected.max()),
    ]


def checks() -> list[Check]:
    rows = [row for each in ((20, True), (45, True), (70, True), (10, False)) for row in _rows(*each)]
    widest = _rows(28, False)[0]
    why = (
        "Our pin is supported differently from Persson's, and that matters in a contact this wide. "
        "From about this width on, `resolved` warns of it."
    )
    return [*rows, not_reproduced(widest.name, widest.value, widest.expected, why, drift=0.005)]


if __name__ == "__main__":
    run_alone(__file__)
