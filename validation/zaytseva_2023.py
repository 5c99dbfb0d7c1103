"""Zaytseva (2023): the contact stress in the form of ISO 6336.

Z_E and the range of Z_H are reproduced, and `ideal` gives the coefficient of the pin force. Two statements are not
reproduced: the bound on the error of formula 6, and the relation of F_t to the bearing's force. The stress formula
combines the largest force with the smallest radius. These occur at different pins, so the formula gives a higher stress
than the pin-by-pin calculation.

The elastic constants and the ranges of λ, ψ and z_c are the paper's inputs. The curves of figure 2 were not available.
The optimum of Z_H is compared in [ermolaev_2025](#ermolaev_2025), because that paper prints it.
"""

from dataclasses import replace

import numpy as np

import cyclofem
from cyclofem.analyses.validate.verdicts import Check, not_reproduced, printed
from cyclofem.analytic import hertz, rating
from cyclofem.arrays import Floats
from cyclofem.geometry.curve import Curve

from . import run_alone

SOURCE = "Zaytseva (2023)"
KIND = "paper"
FE = False
TOLERANCES = """
A printed or recomputed figure must agree to half a unit of its last digit. The paper's Z_E is rounded to the nearest
ten. The coefficients 4 and 8 are approximations for many pins, and one decimal is our choice for them. Formula 4 and
the equilibrium are exact, so their tolerances allow only for numerical error. Pinned values come from closed formulas,
and may move by 0.01 %.
"""

SHORTENING, PIN_RATIO = np.meshgrid(np.linspace(0.55, 0.85, 31), np.linspace(1, 2.4, 141))


def recomputed(name: str, value: float, expected: float, last_digit: float) -> Check:
    """A figure that the paper does not print, and that we worked out apart from the package."""
    return replace(printed(name, value, expected, last_digit, "our own recomputation"), kind="consistency")


def elasticity() -> list[Check]:
    """The table, which is to the nearest ten."""
    khv, found = cyclofem.load_case(cyclofem.example("khv240"), {"pins.material": "steel", "load.torque": 10}), []
    for name, expected in (("steel", 190), ("brass", 160), ("plastic", 30)):
        rated = cyclofem.rate(cyclofem.load_case(khv, {"satellite.material": name}), "ideal")
        title = f"Z_E, {name} on steel, to the nearest ten, √MPa"
        found.append(printed(title, rated.elasticity_factor, expected, 10, f"{SOURCE}, table"))
    return found


def least_radius(shortening: float, pin_ratio: Floats | float, teeth: int, side: int) -> Floats | float:
    """The least reduced radius over the pin's radius, from the curvature of our own trochoid."""
    pins = teeth + side
    path = Curve(radius=pins / 2, side=side, eccentricity=shortening / 2, winding=side * pins)
    return 1 - pin_ratio / 2 * path.path_curvature_range()[1]


def forces_and_stress() -> list[Check]:
    """The pin force and formula 7, on khv240."""
    case = cyclofem.example("khv240")
    rated, solved = cyclofem.rate(case, "ideal"), cyclofem.solve(case, "ideal", 7)
    teeth, pins, circle, eccentricity = case.teeth, case.pins.count, case.pins.circle_diameter, case.drive.eccentricity
    torque, force, shortening = 1e3 * case.ring_torque * teeth / pins, solved.max_pin_force, rated.shortening
    across_crank = abs((complex(*solved.satellites[0].bearing_forces[0]) * np.exp(-1j * np.radians(7))).imag)
    radius = case.pins.diameter / 2 * least_radius(shortening, rated.pin_ratio, teeth, 1)
    paired = hertz.peak_pressure(force / case.satellite.width, 1 / radius, 1 / (np.pi * rated.elasticity_factor**2))
    formula = rated.stresses["formula"].stress
    force_ratio = 2 * torque / circle / across_crank
    return [
        Check("share of the pins under load", np.mean(solved.table("pins", "force") > 0), 0.5, 0),
        printed("the 4 of F = 4·T/(e·z_c·z_p)", force * eccentricity * teeth * pins / torque, 4, 0.1),
        printed(
            "the 8 of Z_H, by Hertz from F_max and R_min", 8 * (paired / formula) ** 2, 8, 0.1, f"{SOURCE}, formula 7"
        ),
        not_reproduced(
            "F_t/F_x on khv240, printed as 1/λ",
            force_ratio,
            1 / shortening,
            "The paper prints the inverse relation. Equilibrium gives F_t = λ·F_x·z_c/z_p. Formula 7 does not use it.",
            drift=1e-4,
        ),
        Check(
            "F_t/F_x on khv240, against λ·z_c/z_p",
            force_ratio,
            shortening * teeth / pins,
            1e-6,
            source="equilibrium",
            kind="closed form",
        ),
        recomputed("khv240 by formula 7, MPa", formula, 727, 1),
        recomputed("khv240 pin by pin, MPa", rated.stresses["ideal"].stress, 686, 1),
    ]


def radius() -> list[Check]:
    """Formulas 4 and 6 at 20 teeth, where they differ most."""
    found, errors = [], []
    for name, side in (("epitrochoid", 1), ("hypotrochoid", -1)):
        exact, pins = np.vectorize(least_radius)(SHORTENING, PIN_RATIO, 20, side), 20 + side
        fourth = 1 - PIN_RATIO / pins * 20 / np.sqrt(1 - SHORTENING**2) * ((pins**2 - 1) / (3 * 20**2)) ** 1.5
        sixth = 8 / (PIN_RATIO * SHORTENING * rating.zone_factor(SHORTENING, PIN_RATIO, 20, side) ** 2)
        errors.append(100 * np.abs(sixth / exact - 1))
        i = np.argmax(np.abs(exact / fourth - 1))
        title = f"2·R_min/d_p of our {name}, at its worst over the range"
        found.append(Check(title, exact.flat[i], fourth.flat[i], 1e-9, source=f"{SOURCE}, formula 4"))
    inside = np.max(errors, axis=0)[SHORTENING < 0.805].max()
    why = (
        "The bound fails in one corner of the range: an epitrochoid of few teeth near λ = 0.85 and ψ = 2.4, which is "
        f"close to undercut. Up to λ = 0.8 the error is at most {inside:.1f} %, and for a hypotrochoid at most "
        f"{errors[1].max():.1f} %."
    )
    return [
        *found,
        not_reproduced("largest error of formula 6 from 20 teeth up, %", np.max(errors), 3, why, drift=1e-4),
    ]


def zone() -> list[Check]:
    """Z_H over the paper's ranges, for the three drives of its figure 2."""
    factors = [rating.zone_factor(SHORTENING, PIN_RATIO, *drive) for drive in ((20, 1), (20, -1), (np.inf, 1))]
    return [
        printed("least Z_H: a hypotrochoid of 20 teeth", np.min(factors), 3.3, 0.1),
        printed("largest Z_H: an epitrochoid of 20 teeth", np.max(factors), 10.0, 0.1),
    ]


def checks() -> list[Check]:
    return elasticity() + zone() + radius() + forces_and_stress()


if __name__ == "__main__":
    run_alone(__file__)
