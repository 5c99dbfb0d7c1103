r"""A whole drive whose pins sit on soft springs, against the textbook's forces and Hertz's pressure.

On soft seats and stiff cranks, the disc moves as a rigid body. The force of each loaded pin is then proportional to its
lever arm $l_i$, so $F_i = T\,l_i / \sum l_j^2$. All contact normals pass through the pitch point. A pin lies at the
angle $\varphi$ from the pitch point, on a circle of radius $r$ with $z$ pins. With $\lambda = e z / r$, the path of its
centre has the radius of curvature

$$
\rho = \frac{r\,(1 + \lambda^2 - 2\lambda\cos\varphi)^{3/2}}{1 + z\lambda^2 - \lambda\,(z + 1)\cos\varphi}.
$$

A pin of radius $r_p$ then has the relative curvature $1/R = 1/r_p + 1/(\rho - r_p)$ with its tooth, and the peak
pressure is $p_0 = \sqrt{F E^* / (\pi b R)}$. This file takes no geometry and no elastic constant from cyclofem. So it
checks what the CalculiX decks share with our models: the profile, its curvature, and the plane moduli.

The drive is `rv155` on seats of 2000 N/mm. The rows give the pin that differs most, as a share of the largest value.
Pressures are compared on the pins that carry over a fifth of the largest force.
"""

import numpy as np

import cyclofem
from cyclofem.analyses.validate.curves import Curve, with_curves
from cyclofem.analyses.validate.verdicts import Check
from cyclofem.arrays import Floats

from . import run_alone

KIND = "closed form"
SOURCE = "statics of a rigid disc, and Hertz (1882)"
TOLERANCES = """
The tolerance is the acceptance limit of 1 %. The closed form neglects how far the pins move, and the deflection of
the steel parts, which are far stiffer than the seats.
"""

ANGLE = 20
MODULUS = 210_000.0
POISSON = 0.3
TOLERANCE = 0.01
SOFT = {
    "pins.seat_stiffness": 2000,
    "pins.material": "steel",
    "satellite.material": "steel",
    "bearing.stiffness": 1e9,
    "load.torque": 1,
    "load.on": "ring",
    "load.speed": None,
}


def closed_form(case: cyclofem.Case) -> tuple[Floats, Floats]:
    """Each pin's force in N and its peak pressure in MPa."""
    count = case.pins.count
    radius = case.pins.circle_diameter / 2
    pin_radius = case.pins.diameter / 2
    shortening = case.drive.eccentricity * count / radius
    crank = np.radians(ANGLE)
    phi = (crank + 2 * np.pi * np.arange(count)) / count - crank
    distance = np.sqrt(1 + shortening**2 - 2 * shortening * np.cos(phi))
    lever = np.maximum(-radius * shortening * np.sin(phi) / distance, 0)
    force = 1e3 * case.load.torque * lever / (lever @ lever)
    rho = radius * distance**3 / (1 + count * shortening**2 - shortening * (count + 1) * np.cos(phi))
    curvature = 1 / pin_radius + 1 / (rho - pin_radius)
    plane_modulus = MODULUS / (1 - POISSON**2) if case.analysis.plane == "strain" else MODULUS
    return force, np.sqrt(force * curvature * plane_modulus / (2 * np.pi * case.satellite.width))


def _worst(name: str, ours: Floats, expected: Floats) -> Check:
    i = np.argmax(np.abs(ours - expected))
    return Check(name, ours[i], expected[i], TOLERANCE, expected.max())


def checks() -> list[Check]:
    rows = []
    for model in ("resolved", "reduced"):
        for plane in ("strain", "stress"):
            case = cyclofem.load_case(cyclofem.example("rv155"), SOFT | {"analysis.plane": plane})
            force, pressure = closed_form(case)
            solution = cyclofem.solve(case, model, ANGLE)
            if plane == "strain":  # the forces do not depend on the moduli
                rows.append(_worst(f"{model}: worst pin force, N", solution.table("pins", "force")[0], force))
            loaded = np.flatnonzero(force > force.max() / 5)
            ours = solution.table("pins", "peak_pressure")[0][loaded]
            row = _worst(f"{model}, plane {plane}: worst peak pressure, MPa", ours, pressure[loaded])
            rows.append(with_curves(row, Curve("peak pressure", loaded, ours, pressure[loaded])))
    return rows


if __name__ == "__main__":
    run_alone(__file__)
