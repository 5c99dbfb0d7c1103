"""The oil film at the contacts of any model's solution. The film does not act back on the loads."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cyclofem.analytic import oil_film
from cyclofem.analytic.contact_compliance import contact_compliance
from cyclofem.analytic.oil import oil_of
from cyclofem.analytic.surface_speeds import surface_speeds
from cyclofem.arrays import Bools, Floats
from cyclofem.case.materials import is_like_steel
from cyclofem.case.schema import Case
from cyclofem.geometry.assembly import Assembly, assemble
from cyclofem.geometry.links import Kind
from cyclofem.models.names import KINDS, kind_name
from cyclofem.models.result import Solution
from cyclofem.parsing.units import RPM

_STEP = 0.01  # degrees of the crank, over which the entrainment is differentiated


def lubricated(assembly: Assembly, solution: Solution) -> Solution:
    """The solution with the film of each contact, if the case has [lubricant]."""
    case = assembly.case
    if case.lubricant is None:
        return solution
    if not case.load.speed:
        return replace(
            solution,
            warnings=(
                *solution.warnings,
                "lubricant: the oil film needs load.speed, so it is not computed. Give the speed of the crank",
            ),
        )
    columns, warnings = _film_columns(assembly, solution)
    contacts = assembly.contacts
    satellites = []
    for j, satellite in enumerate(solution.satellites):
        groups = {}
        for kind, name in zip(Kind, KINDS, strict=True):
            rows = (contacts.satellite == j) & (contacts.kind == kind)
            groups[name] = replace(getattr(satellite, name), **{key: each[rows] for key, each in columns.items()})
        satellites.append(replace(satellite, **groups))
    return replace(solution, satellites=tuple(satellites), warnings=(*solution.warnings, *warnings))


def crank_film_ratio(case: Case) -> float:
    """The film between a roller and its crank, over that at the satellite. Both have the same load and speed."""
    assembly = assemble(case, 0)
    compliances = contact_compliance(assembly)
    row = np.flatnonzero(assembly.contacts.kind == Kind.ROLLERS)[:1]
    length = compliances.concentration[row]
    at_satellite = assembly.geometry.curvature[row], compliances.pair[row] / length
    # A rigid roller on its rigid crank has no elastic film, so it takes the modulus of the other contact.
    at_crank = compliances.raceway_curvature[row], 2 * compliances.inner[row] / length or at_satellite[1]
    one = np.ones(1)
    outer, inner = (oil_film.least_film(one, *each, one, 1.0, 1.0) for each in (at_satellite, at_crank))
    return float(inner[0] / outer[0])


def _flat(solution: Solution, quantity: str) -> Floats:
    return np.hstack([solution.table(kind, quantity) for kind in KINDS]).ravel()


def _line_loads(assembly: Assembly, solution: Solution) -> Floats:
    """In N/mm. Where a model resolves the face, it is the peak along the contact."""
    compliances = contact_compliance(assembly)
    even = _flat(solution, "force") * compliances.concentration / compliances.width
    return even if solution.face_load_factor is None else even * _flat(solution, "load_factor")


def _film_columns(assembly: Assembly, solution: Solution) -> tuple[dict[str, Floats], list[str]]:
    case = assembly.case
    assert case.lubricant is not None
    oil = oil_of(case.lubricant)
    crank = abs(case.load.speed or 0) * RPM
    first, second = (crank * each for each in surface_speeds(assembly))
    entrainment = np.abs(first + second) / 2
    sliding = np.abs(first - second)
    line_load = _line_loads(assembly, solution)
    half_width = _flat(solution, "half_width")
    loaded = (line_load > 1e-9 * line_load.max()) & (half_width > 0)
    compliances = contact_compliance(assembly)
    pair = compliances.pair / compliances.concentration
    state = line_load[loaded], _flat(solution, "curvature")[loaded], pair[loaded], entrainment[loaded], oil.viscosity
    film = np.zeros(len(loaded))
    film[loaded] = oil_film.least_film(*state, oil.pressure_coefficient)
    isoviscous = np.zeros(len(loaded))
    isoviscous[loaded] = oil_film.isoviscous_film(*state)
    steady = _is_steady(assembly, half_width)
    columns = {
        "entrainment_speed": entrainment,
        "sliding_speed": sliding,
        "film_thickness": film,
        "pv": _flat(solution, "peak_pressure") * sliding / 1e3,
        "steady_film": steady.astype(float),
    }
    if case.lubricant.roughness:
        columns["film_ratio"] = film / case.lubricant.roughness
    warnings = [*oil.warnings, *_regime_warnings(assembly, line_load, film < isoviscous)]
    if np.any(loaded & ~steady):
        warnings.append(
            "lubricant: at some loaded ring pins the entrainment speed reverses, or changes much while the oil passes "
            "through the contact. The steady-state formula gives too thin a film there, because trapped oil maintains "
            "the film. These contacts are marked with steady_film = 0"
        )
    if case.friction:
        friction = np.array([case.friction.of("pins"), case.friction.of("output_pins"), 0])[assembly.contacts.kind]
        flash = np.zeros(len(loaded))
        flash[loaded] = oil_film.flash_temperature(
            *(each[loaded] for each in (line_load, half_width, friction, first, second))
        )
        columns["flash_temperature"] = flash
        warnings += _flash_warnings(assembly, flash, half_width * np.maximum(np.abs(first), np.abs(second)))
    return columns, warnings


def _is_steady(assembly: Assembly, half_width: Floats) -> Bools:
    """Whether the entrainment u changes by less than itself while the oil passes the contact: 2a·|du/dt| < u²."""
    now = np.mean(surface_speeds(assembly), axis=0)
    later = np.mean(surface_speeds(assemble(assembly.case, assembly.angle + _STEP, assembly.cage)), axis=0)
    return 2 * half_width * np.abs(later - now) / math.radians(_STEP) <= now**2


def _regime_warnings(assembly: Assembly, line_load: Floats, outside: Bools) -> Iterator[str]:
    """A lightly loaded contact is always out of the regime, and has a thick film. So the most loaded one decides."""
    for kind, name in zip(Kind, KINDS, strict=True):
        own = line_load * (assembly.contacts.kind == kind)
        if own.any() and outside[np.argmax(own)]:
            yield (
                f"lubricant: at the {kind_name(name)}s the pressure is too low to raise the viscosity of the oil, as "
                "happens with soft materials or a light load. The film formula of Pan and Hamrock is outside its range "
                "there, and gives too thin a film"
            )


def _flash_warnings(assembly: Assembly, flash: Floats, width_times_speed: Floats) -> Iterator[str]:
    if not flash.any():
        return
    case = assembly.case
    hottest = int(np.argmax(flash))
    if width_times_speed[hottest] / (2 * oil_film.DIFFUSIVITY) < oil_film.LEAST_PECLET:
        yield (
            "lubricant: the hottest contact is too slow for Blok's formula (Péclet number under "
            f"{oil_film.LEAST_PECLET:g}), so the computed flash temperature is too high"
        )
    sliding = [KINDS[kind] for kind in np.unique(assembly.contacts.kind[flash > 0])]
    if not all(map(is_like_steel, [case.satellite.material, *(case.contact_material(kind)[1] for kind in sliding)])):
        yield (
            "lubricant: the flash temperature is computed with the thermal constants of steel, but one of the sliding "
            "parts is not of steel"
        )
