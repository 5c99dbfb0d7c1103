"""The formulas of Ermolaev and Zaytseva (2025), by their numbers, for a steel epitrochoid drive."""

import math
from contextlib import suppress
from dataclasses import dataclass

from scipy.optimize import brentq

from cyclofem.analytic.load_factors import face_load_factor, pin_stiffness
from cyclofem.case.method_tables import Sizing
from cyclofem.errors import InputError
from cyclofem.parsing.units import ARCMIN

MODULUS = 210_000.0  # E in MPa
REDUCED_MODULUS = 114_000.0  # E* in MPa
PACKING = 0.9  # ε_b
BEARING_TILT = 2 * ARCMIN  # the tilt that a roller bearing absorbs
_WALLS = 1.0, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4

# For 1, 2 and 3 satellites: k of formulas 15 and 16, and k_bd of formula 17.
_BENDING = {"overhung": (1 / 2, 3 / 2, 13 / 4), "between": (0, 2 / 3, 77 / 48)}
_WIDTH = {"overhung": (1.27, 0.96, 0.80), "between": (math.inf, 1.18, 0.95)}


@dataclass(frozen=True)
class Proportions:
    """Lengths over a_p, and the bearing's force over F_e.

    `wall` is the rollers' diameter and the walls' thickness in pin diameters; the paper has 1. `output_pin` is 0
    in a 2KV drive.
    """

    eccentricity: float
    pin: float
    raceway: float
    circle: float
    output_pin: float
    width: float
    width_limits: tuple[float, float]
    wall: float
    bearing_force: float


def crank_count(request: Sizing) -> int:
    """z_e."""
    return 1 if request.scheme == "khv" else request.cranks or 3


def ring_torque(request: Sizing) -> float:
    """T in N·m."""
    return request.torque * (1 if request.on == "ring" else (request.ratio + 1) / request.ratio)


def _bearing_force(request: Sizing, circle: float) -> float:
    """Formula 7 or 8: F_r/F_e."""
    lever = request.ratio / (request.ratio + 1) / circle
    radial = request.mesh_clearance_factor
    if request.scheme == "khv":
        return math.hypot(1, request.output_clearance_factor * lever - radial)
    return (math.hypot(1, radial) + 0.7 * lever) / crank_count(request)


def proportions(request: Sizing) -> Proportions:
    """Formulas 9 to 14 and 17. Where the paper's walls leave no room, and none are named, thinner ones are tried."""
    *thicker, thinnest = [request.wall] if request.wall else _WALLS
    for wall in thicker:
        with suppress(_NoRoom):
            return _proportions(request, wall)
    return _proportions(request, thinnest)


class _NoRoom(InputError):
    """The holes do not fit between the bore and the teeth."""


def _proportions(request: Sizing, wall: float) -> Proportions:
    teeth = request.ratio
    pins = request.ratio + 1
    khv = request.scheme == "khv"
    spread = math.sqrt(1 + 4 / teeth)
    eccentricity = 0.354 / pins
    pin = 1.84 / (pins * spread)
    # The paper's 8.07/z_p and 9.91/z_p are these sums, with 1.84·m for the pin.
    walls = 4 * wall * 1.84 / pins
    throw = 2 * eccentricity

    def raceway_at(circle: float) -> float:
        """Formula 10 or 13."""
        return request.bearing_ratio or 0.29 / (PACKING * spread) * teeth / pins * _bearing_force(request, circle)

    def circle_for(raceway: float) -> float:
        """Formula 11 or 14."""
        if khv:
            return (1 - pin - throw + raceway + 2 * wall * pin) / 2
        return 1 - raceway - walls - 1.84 / pins - throw

    def no_room(formula: int, what: str) -> _NoRoom:
        keys = [key for key in ("wall", "bearing_ratio", "circle_ratio", "cranks") if getattr(request, key)]
        return _NoRoom(
            f"{', '.join(f'sizing.{key}' for key in ('ratio', *keys))}: formula {formula} leaves no room for {what} "
            f"at a ratio of {teeth}, with rollers and walls of {wall:g} pin diameters. A higher ratio has smaller "
            "pins, which leave more room"
        )

    # Formulas 13 and 14 cross twice or never; the wider circle has the smaller bearings.
    grid = [step / 100 for step in range(120, 4, -1)]
    inside = next((circle for circle in grid if circle_for(raceway_at(circle)) > circle), None)
    if inside is None and not request.circle_ratio:
        raise no_room(14, "the cranks' bearings")
    circle = request.circle_ratio or brentq(lambda x: circle_for(raceway_at(x)) - x, inside, 1.2)
    raceway = raceway_at(circle)
    output_pin = circle - raceway - walls - throw if khv else 0.0
    if khv and output_pin < wall * pin:
        raise no_room(12, "output pins as thick as the walls")
    if not khv and circle * math.sin(math.pi / crank_count(request)) < raceway + 3 * wall * pin:
        raise no_room(14, "walls between the cranks' bearings")
    least = 1.84 / pins
    most = _WIDTH[request.mounting][request.satellites - 1] * raceway * (crank_count(request) / pins) ** 0.25
    width = request.width_ratio or min(max(0.1, least), most)
    if not least <= width <= most:
        key = "sizing.width_ratio" if least <= most else "sizing.ratio, sizing.satellites, sizing.mounting"
        raise InputError(
            f"{key}: formula 17 needs a satellite width of at least {least:.3g}·a_p for the rollers, and of at most "
            f"{most:.3g}·a_p to limit the bending of the crank. These choices do not meet both limits"
        )
    force = _bearing_force(request, circle)
    return Proportions(eccentricity, pin, raceway, circle, output_pin, width, (least, most), wall, force)


def pin_circle(request: Sizing, shape: Proportions, load_factor: float) -> float:
    """Formula 18: a_p in mm."""
    cube = load_factor * ring_torque(request) / (shape.width * request.satellites * request.allowed**2)
    return 1080 * cube ** (1 / 3)


def eccentric_force(request: Sizing, eccentricity: float) -> float:
    """F_e = T/(e·z_p) in N."""
    return 1e3 * ring_torque(request) / (eccentricity * (request.ratio + 1))


def tilt_and_face_factor(request: Sizing, shape: Proportions, circle: float) -> tuple[float, float]:
    """Formula 15 or 16: the crank's slope in rad. Our rebuilt formula 5: K_Hβ from what is not absorbed."""
    force = eccentric_force(request, shape.eccentricity * circle)
    width = shape.width * circle
    inertia = math.pi * (request.shaft_ratio * shape.raceway * circle) ** 4 / 64
    bending = _BENDING[request.mounting][request.satellites - 1]
    tilt = bending * force / crank_count(request) * width**2 / (MODULUS * inertia)
    stiffness = pin_stiffness(1 / REDUCED_MODULUS, width)
    pin_force = 4 * force / (request.ratio + 1)
    return tilt, face_load_factor(stiffness, max(tilt - BEARING_TILT, 0), width, pin_force)


def bearing_stress(load_factor: float, force: float, width: float, raceway: float) -> float:
    """Formula 6: σ_Hb in MPa, for the force in N on one bearing."""
    return math.sqrt(0.8 * load_factor * force * REDUCED_MODULUS / (PACKING * width * raceway))
