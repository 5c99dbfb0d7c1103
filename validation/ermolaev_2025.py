"""Ermolaev and Zaytseva (2025): the load factors and the sizing of a drive.

The coefficients of the formulas are derived here from Hertz's contact, from beam theory and from `ideal`. They are not
read back from `size`, which takes them as printed. The paper seems to use more than one force. Formulas 1 and 18 take
the force F_e on the eccentric. Formulas 10 and 13 match the smaller F_t ≈ λ·F_e of Zaytseva (2023), and formula 17
matches a pin force that is larger by 1/λ.

`size` runs the worked example with four values taken from the paper: K_Hα, K_Hs, and the two proportions that the
authors read from their figure 2. The example is reproduced, except for the dimensions that the authors round. Lengths
are in mm.

The other inputs are the example's torque, counts, allowed stress, S_H, K_A, ψ_ba, Δ_p and shaft diameter. K_Hv, ε_b,
the bearing's allowance of 2′ and the first estimate K_H = 2·K_A are inputs too. The paper quotes the ranges of k_f and
k_λ, and the π/4 of c_p, from other work.

The available text lacks the curves of figures 2 and 3, formula 5, and most of formula 4. **Formula 5 is our
reconstruction, and formulas 7 to 13 are restored from fragments.** We read the 0.9 in formula 10 as the output pins'
force with no clearance, 4λ/π. `size` calls it k_f.
"""

import math

import numpy as np
from scipy.optimize import minimize

import cyclofem
from cyclofem.analyses.validate.verdicts import Check, not_reproduced, printed
from cyclofem.analytic import hertz, rating, sizing
from cyclofem.analytic.beam import flexibility
from cyclofem.analytic.load_factors import face_load_factor, pin_stiffness
from cyclofem.arrays import Floats
from cyclofem.case.materials import STEEL, plane_compliance
from cyclofem.parsing.units import ARCMIN

from . import run_alone

SOURCE = "Ermolaev and Zaytseva (2025)"
TABLE = f"{SOURCE}, table"
KIND = "paper"
FE = False
TOLERANCES = """
A printed figure must agree to half a unit of its last digit. The paper prints the slopes k as fractions, and two
decimals are our choice for them. The beam has 200 steps per disc width, so its slope is accurate to about 1/200² of
F·b²/(E·I), or 0.05 % of 1/18. The row against beam theory allows twice that. Pinned values of closed formulas may move
by 0.01 %. K_Hα is a quantile of samples solved by `reduced`, and may move by 2 % with the mesh.
"""

DRIFT = 1e-4

EXAMPLE = {"torque": 100, "ratio": 39, "allowed_stress": 1150, "application_factor": 1.25}
FACTORS = {"pin_load_factor": 3.8, "satellite_load_factor": 1.2}
GRAPH = {"bearing_ratio": 0.38, "circle_ratio": 0.68}

COMPLIANCE = 1 / sizing.REDUCED_MODULUS
SHORTENING = rating.BEST_SHORTENING


def formula(number: int) -> str:
    return f"{SOURCE}, formula {number}"


def optimum() -> list[Check]:
    """Formula 9. The smallest Z_H is found by a numerical search."""
    found = []
    for name, teeth, side in (("many teeth", np.inf, 1), ("hypotrochoid of 20 teeth", 20, -1)):
        search = minimize(_zone_factor, (0.6, 1.5), (teeth, side), method="Nelder-Mead", tol=1e-10)
        shortening, pin_ratio = search.x
        if side == 1:
            found.append(printed(f"smallest Z_H, {name}", search.fun, 3.5, 0.1))
        found += [
            printed(f"e/m at the smallest Z_H, {name}", shortening / 2, 0.354, 0.001, formula(9)),
            printed(
                f"d_p/m at the smallest Z_H, {name}", pin_ratio, 1.84 / np.sqrt(1 + 4 * side / teeth), 0.01, formula(9)
            ),
        ]
    return found


def _zone_factor(shape: Floats, teeth: float, side: int) -> float:
    return rating.zone_factor(*shape, teeth, side)


def stribeck() -> float:
    """The coefficient of formula 6: Hertz's stress under 4·F_r/Z on the inner raceway, for any sizes."""
    raceway, roller = 40.0, 5.0
    rollers = sizing.PACKING * math.pi * (raceway + roller) / roller
    stress = hertz.peak_pressure(4 / rollers, 2 / roller + 2 / raceway, COMPLIANCE)
    return float(stress**2 * COMPLIANCE * sizing.PACKING * raceway)


def coefficients() -> list[Check]:
    """Formulas 2, 6, 10 and 18, for many teeth and the paper's E*."""
    elasticity = rating.elasticity_factor(COMPLIANCE)
    zone = float(rating.zone_factor(SHORTENING, rating.best_pin_ratio(np.inf, 1), np.inf, 1))
    # With unit lengths and forces, a bearing is as stressed as the teeth when d_b·ε_b is this ratio.
    bearing = sizing.bearing_stress(1, 1, 1, 1 / sizing.PACKING)
    equal = (bearing / rating.contact_stress(elasticity * zone, 1, 1, 1, 1, 1)) ** 2
    # For 1 N·m on a_p = b = 1 mm, F_e = 1000/(λ/2), and σ² goes as 1/a_p³.
    circle = rating.contact_stress(elasticity * zone, 2000 / SHORTENING, 1, 1, 1, 1) ** (2 / 3)
    steel = 1 / (2 * plane_compliance(STEEL, "strain"))
    why_steel = "The paper names no E and ν. Ours is for 210 GPa and 0.3. `size` takes the printed figure."
    why_force = (
        "Our value follows from formulas 1 and 6 as printed. If the teeth carry F_t = λ·F_e instead, it becomes "
        f"{equal / SHORTENING:.3f}. Formula 13 differs by the same factor. `size` takes the printed figures, which "
        "enlarge the bearing."
    )
    return [
        not_reproduced("E* of steel, MPa", steel, 114_000, why_steel, formula(2), DRIFT),
        printed("Z_E from the paper's E*, √MPa", elasticity, 190, 1, formula(2)),
        printed("coefficient of the bearing's stress", stribeck(), 0.8, 0.1, formula(6)),
        not_reproduced("coefficient of d_b/a_p", equal, 0.29, why_force, formula(10), DRIFT),
        printed("coefficient of a_p, to three digits", circle, 1080, 10, formula(18)),
    ]


def forces() -> list[Check]:
    """Formulas 4, 8 and 10, from `ideal` on sized drives."""
    khv, cranked = (cyclofem.size(**EXAMPLE, **FACTORS, satellites=1, scheme=each, wall=0.7) for each in ("khv", "2kv"))
    pins, teeth = khv.case.pins.count, khv.case.teeth
    solved = [cyclofem.solve(khv.case, "ideal", angle) for angle in np.arange(0.5, 30)]
    force = sizing.eccentric_force(khv.request, khv.case.drive.eccentricity)
    peak = max(each.max_pin_force for each in solved)
    lever = teeth / pins * khv.case.pins.circle_diameter / khv.case.output_pins.circle_diameter
    output = np.mean([each.table("output_pins", "force").sum() for each in solved]) / (force * lever)
    # The cranks' forces, less their mean, are the couple that carries the torque.
    case = cranked.case
    bearings = cyclofem.solve(case, "ideal", 7).satellites[0].bearing_forces @ [1, 1j]
    tangents = np.exp(2j * np.pi * np.arange(len(bearings)) / len(bearings)) * 1j
    lever = teeth / pins * case.pins.circle_diameter / case.cranks.circle_diameter
    couple = abs(np.sum(bearings / tangents).real) / sizing.eccentric_force(cranked.request, case.drive.eccentricity)
    return [
        printed("largest K_Hα, with F_e on one pin: z_p/4 for 40 pins", force / peak, 10, 0.1, formula(4)),
        printed("coefficient of the cranks' couple", couple / lever, 0.7, 0.1, formula(8)),
        printed("coefficient of the output pins' force", output, 0.9, 0.1, formula(10)),
    ]


def walls() -> list[Check]:
    """Formulas 11, 12 and 14. `size` adds pins, walls and the throw up, and holds none of these three figures."""
    khv, cranked = (
        sizing.proportions(cyclofem.size(**{**EXAMPLE, "ratio": 59}, **FACTORS, scheme=each).request)
        for each in ("khv", "2kv")
    )
    example = cyclofem.size(**EXAMPLE, **FACTORS).proportions
    why = (
        "The term is (d_p − 2e)/(2m). Ours is for the example's 40 pins, and with many it is 0.566. The printed figure "
        "lies between the two. Cause unknown."
    )
    return [
        not_reproduced(
            "coefficient of 1/z_p in a_f/a_p",
            40 * (example.circle - (1 + example.raceway) / 2),
            0.55,
            why,
            formula(11),
            DRIFT,
        ),
        printed(
            "coefficient of 1/z_p in d_f/a_p", 60 * (khv.circle - khv.raceway - khv.output_pin), 8.07, 0.01, formula(12)
        ),
        printed(
            "coefficient of 1/z_p in a_e/a_p", 60 * (1 - cranked.circle - cranked.raceway), 9.91, 0.01, formula(14)
        ),
    ]


def crank_slope(satellites: int, mounting: str) -> float:
    """k: the largest slope under a satellite in the plane of its force, over F·b²/(EI).

    The satellites stand one width apart and are evenly phased, and each carries the whole F.
    """
    steps, rigid = 200, 1e9
    x = np.arange(steps * (satellites + 1) + 1) / steps
    springs, at = np.zeros(len(x)), steps * np.arange(1, satellites + 1)
    if mounting == "between":
        springs[[0, -1]] = rigid
    else:  # two supports close together are a clamp
        x, springs, at = np.append(-1e-4, x), np.append([1e4 * rigid] * 2, springs[1:]), at + 1
    phases = np.exp(2j * np.pi * np.arange(satellites) / satellites)
    slopes = np.gradient(flexibility(x, 1, np.inf, springs)[:, at] @ phases, x)[at]
    return float(np.abs((slopes / phases).real).max())


def width_limit(slope: float) -> float:
    """k_bd: the b/d_b at which our formula 5 gives 2, for z_e = z_p = 1. K_Hβ − 1 goes as b⁴ up to there."""
    width = 0.1
    tilt = slope * width**2 / (sizing.MODULUS * math.pi / 64)
    return width / (face_load_factor(pin_stiffness(COMPLIANCE, width), tilt, width, 4) - 1) ** 0.25


def crank() -> list[Check]:
    """Formulas 15 to 17."""
    why_slope = (
        "A beam on two supports, with the loads that give formula 15, slopes far less under its discs. Cause "
        "unknown. `size` takes the printed figures, which are larger."
    )
    why_width = (
        "Our figures come from our reconstruction of formula 5, so the difference may be our error and not the "
        "paper's. All five printed figures are about λ^(−¼) = 1.09 times as large, as if the pin's force were "
        "4·F_e/(λ·z_p). `size` takes the printed figures."
    )
    slopes, widths = [], []
    for mounting, satellites, slope, limit in (
        ("overhung", 1, 1 / 2, 1.27),
        ("overhung", 2, 3 / 2, 0.96),
        ("overhung", 3, 13 / 4, 0.80),
        ("between", 2, 2 / 3, 1.18),
        ("between", 3, 77 / 48, 0.95),
    ):
        name, ours = (
            f"z_s = {satellites}, {mounting.replace('between', 'between bearings')}",
            crank_slope(satellites, mounting),
        )
        if mounting == "overhung":
            slopes.append(printed(f"k of the crank's slope, {name}", ours, slope, 0.01, formula(15)))
        else:
            slopes.append(not_reproduced(f"k of the crank's slope, {name}", ours, slope, why_slope, formula(16), DRIFT))
        title = f"k_bd by the reconstructed formula 5, {name}"
        widths.append(not_reproduced(title, width_limit(slope), limit, why_width, formula(17), DRIFT))
    name = "k of the crank's slope, z_s = 2, between bearings, against beam theory"
    beam = Check(name, crank_slope(2, "between"), 1 / 18, 0.001, source="beam theory", kind="closed form")
    return [*slopes, beam, *widths]


def worked_example() -> list[Check]:
    """The table."""
    solved = cyclofem.size(**EXAMPLE)
    sized = cyclofem.size(**EXAMPLE, **FACTORS, **GRAPH)
    shape, first, case, request = sized.proportions, sized.first_circle, sized.case, sized.request
    force, width = sizing.eccentric_force(request, 1), shape.width * first
    raceway = case.bearing.outer_diameter - 2 * case.bearing.roller_diameter
    hole = case.output_pins.diameter + 2 * case.drive.eccentricity
    by_formula_10 = cyclofem.size(**EXAMPLE, **FACTORS, circle_ratio=0.68).proportions.raceway

    def met(name: str, value: float, expected: float, last_digit: float) -> Check:
        return printed(name, value, expected, last_digit, TABLE)

    def missed(name: str, value: float, expected: float, why: str) -> Check:
        return not_reproduced(name, value, expected, why, TABLE, DRIFT)

    graph = (
        "The paper reads this from figure 2. Our value is where formulas 10 and 11 cross. The rows below take the "
        "paper's value."
    )
    quotient = pin_stiffness(COMPLIANCE, width) * 0.01 / force
    lost = (
        "Formula 4 is missing from the available text. Our value comes from `reduced`, as the load that 1 in 100 "
        f"drives exceeds. The quotient c_p·Δ_p/F_e is {quotient:.2f}, but the remains of the formula add 1 to a term, "
        "so it may not be that quotient. The rows below take the paper's value."
    )
    return [
        missed("d_b/a_p", solved.proportions.raceway, 0.38, graph),
        missed("a_f/a_p", solved.proportions.circle, 0.68, graph),
        met("d_b/a_p by formula 10 at the paper's a_f/a_p", by_formula_10, 0.38, 0.01),
        met("smallest b/a_p", shape.width_limits[0], 0.046, 0.001),
        met("largest b/a_p", shape.width_limits[1], 0.145, 0.001),
        met("a_p of the first pass", first, 106, 1),
        met("F_e at the paper's e = 1, N", force, 2500, 1),
        met("slope of the crank, arcmin", sized.tilt / ARCMIN, 0.18, 0.01),
        not_reproduced("K_Hα", solved.load_factors["K_Halpha"], 3.8, lost, TABLE, 0.02, fe=True),
        met("K_H", sized.load_factor, 5.7, 0.1),
        met("a_p, rounded up", case.pins.circle_diameter, 140, 1),
        missed("d_b", raceway, 50, "The authors round this for reasons of design. Their 0.38·a_p is 53.2."),
        met("a_f", case.output_pins.circle_diameter, 95, 1),
        met("d_f", case.output_pins.diameter, 14, 1),
        met("b", case.satellite.width, 14, 1),
        met("e", case.drive.eccentricity, 1.2, 0.1),
        missed(
            "d_p", case.pins.diameter, 6.5, "The printed figure is near 1.84·m = 6.44, without the root of formula 9."
        ),
        missed("D_f", hole, 16.4, "The paper adds its rounded d_f and e: 14 + 2·1.2."),
        met("z_f", case.output_pins.count, 13, 1),
    ]


def checks() -> list[Check]:
    return optimum() + coefficients() + forces() + walls() + crank() + worked_example()


if __name__ == "__main__":
    run_alone(__file__)
