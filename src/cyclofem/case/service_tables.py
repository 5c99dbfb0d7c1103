"""The tables of a drive in service: its friction, its lubricant and its wear."""

import re
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from cyclofem.case.table import Table, Word
from cyclofem.parsing.units import (
    Length,
    PressureCoefficient,
    Temperature,
    Time,
    Viscosity,
    WearCoefficient,
    to_number,
)

Coefficient = Annotated[float, Field(ge=0, le=0.5, strict=True)]
NoLoadTorque = float | tuple[tuple[float, float], ...]


def _no_load_torque(value: object) -> NoLoadTorque:
    if not isinstance(value, list | tuple):
        if not 0 <= (torque := to_number(value, "torque")) <= 1e8:
            raise ValueError(f"must be a torque of 0 or more, got {torque:g} N·m")
        return torque
    if not 2 <= len(value) <= 100 or not all(isinstance(row, list | tuple) and len(row) == 2 for row in value):
        raise ValueError("must be one torque, or two or more rows [input speed, torque], as in [[0, 0.2], [3000, 0.9]]")
    rows = tuple((to_number(speed, "speed"), to_number(torque, "torque")) for speed, torque in value)
    if min(map(min, rows)) < 0 or any(slow[0] >= fast[0] for slow, fast in pairwise(rows)):
        raise ValueError("the speeds must rise from row to row, and no speed or torque may be negative")
    return rows


class Friction(Table):
    """`bearings` is μ in M = μ·F·d/2. `no_load_torque` in N·m acts at the input, and may depend on its speed in rpm."""

    coefficient: Coefficient = 0.0
    pins: Coefficient | None = None
    output_pins: Coefficient | None = None
    driver: Annotated[Literal["crank", "output"], Word] = "crank"
    bearings: Coefficient | None = None
    no_load_torque: Annotated[NoLoadTorque, BeforeValidator(_no_load_torque)] | None = None

    def of(self, kind: str) -> float:
        """The coefficient at "pins" or "output_pins"."""
        own: float | None = getattr(self, kind)
        return self.coefficient if own is None else own


VISCOSITY_GRADES = (22, 32, 46, 68, 100, 150, 220, 320, 460, 680)
"""Each ISO VG is the oil's kinematic viscosity in mm²/s at 40 °C."""


def _viscosity_grade(value: object) -> int:
    """A grade may be written 150, "VG 150" or "ISO VG150"."""
    match = re.fullmatch(r"(?:ISO)?[ _-]*(?:VG)?[ _-]*(\d{1,4})(?:\.0)?", str(value).strip().upper())
    if not match or int(match[1]) not in VISCOSITY_GRADES:
        grades = ", ".join(map(str, VISCOSITY_GRADES))
        raise ValueError(
            f"must be one of the ISO VG grades {grades}; got {value!r:.40}. For another oil, give viscosity instead"
        )
    return int(match[1])


class Lubricant(Table):
    """The oil at its running temperature in °C: Pa·s and 1/GPa. `roughness` is the rms of both surfaces together."""

    viscosity: Annotated[Viscosity, Field(ge=1e-4, le=1e3)] | None = None
    grade: Annotated[int, BeforeValidator(_viscosity_grade)] | None = None
    temperature: Annotated[Temperature, Field(ge=-40, le=200)] | None = None
    pressure_coefficient: Annotated[PressureCoefficient, Field(gt=0)] | None = None
    roughness: Annotated[Length, Field(gt=0)] | None = None

    @model_validator(mode="after")
    def _one_oil(self) -> Self:
        if self.viscosity is None and self.grade is None:
            raise ValueError("viscosity is missing; give it in Pa·s, or give an ISO VG grade and a temperature")
        if self.viscosity is not None and self.grade is not None:
            raise ValueError("grade and viscosity both describe the oil; give one or the other")
        if self.grade is not None and self.temperature is None:
            raise ValueError("temperature is missing; a grade needs the oil's running temperature in °C")
        if self.pressure_coefficient is not None and not 1 <= self.pressure_coefficient <= 100:
            raise ValueError(
                f"pressure_coefficient is {self.pressure_coefficient:g} 1/GPa, but that of an oil is from 1 to 100. "
                'Numbers without a unit are in 1/GPa, as in 20, and other units are written as in "2e-8 1/Pa"'
            )
        if (self.roughness or 0) > 0.05:
            raise ValueError(
                f"roughness is {self.roughness:g} mm, which is too large. Numbers without a unit are in mm, and "
                f'microns are written "{self.roughness:g} um"'
            )
        return self


class Wear(Table):
    """Archard's coefficient of the teeth in mm³/(N·m), and the running time in h."""

    coefficient: Annotated[WearCoefficient, Field(gt=0, le=1)] | None = None
    hours: Annotated[Time, Field(gt=0, le=1e7)] | None = None
