"""A lubricant's viscosity in Pa·s and its pressure–viscosity coefficient in 1/GPa, as given or as estimated."""

import math
from dataclasses import dataclass
from functools import lru_cache

from cyclofem.case.service_tables import VISCOSITY_GRADES, Lubricant

AT_100 = dict(zip(VISCOSITY_GRADES, (4.25, 5.29, 6.64, 8.53, 11.1, 14.6, 18.8, 24.0, 30.4, 39.1), strict=True))
"""The kinematic viscosity in mm²/s at 100 °C of each grade, for a viscosity index of 95 by ASTM D2270."""

_KELVIN = 273.15


@dataclass(frozen=True)
class Oil:
    """η₀ in Pa·s and α in 1/GPa, both at the running temperature. `notes` say what was estimated."""

    viscosity: float
    pressure_coefficient: float
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def kinematic_viscosity(at_40: float, at_100: float, temperature: float) -> float:
    """Walther's law in mm²/s and °C, as in ASTM D341: ln ln(ν + 0.7) is linear in ln T. It holds from 2 mm²/s up."""
    low, high = (math.log(math.log(each + 0.7)) for each in (at_40, at_100))
    share = math.log((temperature + _KELVIN) / (40 + _KELVIN)) / math.log((100 + _KELVIN) / (40 + _KELVIN))
    return math.exp(math.exp(low + share * (high - low))) - 0.7


def mineral_viscosity(grade: int, temperature: float) -> float:
    """η₀ in Pa·s at a temperature in °C. The density is that of ISO/TS 6336-22."""
    density = 43.37 * math.log10(grade) + 805.5 - 0.7 * (temperature - 15)
    return 1e-6 * density * kinematic_viscosity(grade, AT_100[grade], temperature)


def mineral_pressure_coefficient(viscosity_at_38: float, temperature: float) -> float:
    """α = 26.57·η₃₈^0.1348·[1 + 516·(1/T − 1/311)] in 1/GPa, by ISO/TS 6336-22, for a temperature in °C."""
    return float(26.57 * viscosity_at_38**0.1348 * (1 + 516 * (1 / (temperature + _KELVIN) - 1 / 311)))


@lru_cache(maxsize=8)
def oil_of(table: Lubricant) -> Oil:
    """The oil that the table describes."""
    notes = []
    warnings = []
    if table.grade is None or table.temperature is None:
        viscosity = table.viscosity or 0.0
        estimate = mineral_pressure_coefficient(viscosity, 38)
        if viscosity > 10:
            warnings.append(
                f"lubricant.viscosity: {viscosity:g} Pa·s is thicker than any gear oil. A number without a unit is in "
                f'Pa·s. Write "{viscosity:g} mPa*s", or give an ISO VG grade as lubricant.grade'
            )
        if table.temperature is not None:
            warnings.append(
                "lubricant.temperature: this value is not used, because lubricant.viscosity is given. Remove the key"
            )
    else:
        viscosity = mineral_viscosity(table.grade, table.temperature)
        estimate = mineral_pressure_coefficient(mineral_viscosity(table.grade, 38), table.temperature)
        notes.append(f"The viscosity is that of a mineral oil of ISO VG {table.grade} at {table.temperature:g} °C.")
        if table.temperature < 0 or kinematic_viscosity(table.grade, AT_100[table.grade], table.temperature) < 2:
            warnings.append(
                "lubricant.temperature: the viscosity estimate holds only from 0 °C up to the temperature at which the "
                "oil thins to 2 mm²/s. Give lubricant.viscosity instead of the grade and the temperature"
            )
    if table.pressure_coefficient is None:
        notes.append(
            "The pressure–viscosity coefficient is an estimate for mineral oil. A synthetic oil has a lower one."
        )
    return Oil(viscosity, table.pressure_coefficient or estimate, tuple(notes), tuple(warnings))
