"""The tables of the parts around the satellites. A part without its table is rigid.

z runs along the crank from the middle of the stack of satellites, and satellite 0 is the lowest.
"""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from cyclofem.case.bearing_tables import RollingBearing
from cyclofem.case.materials import STEEL, Material
from cyclofem.case.table import Count, Table
from cyclofem.case.value_types import Clearance, Lengths, LoadRating, Parts, Size, Spring
from cyclofem.parsing.units import Angle, Length, TorsionalStiffness

CARRIER_SIZES = ("diameter", "plate_thickness", "plate_spacing", "seat_diameter")
"""The keys that a solid carrier needs."""


def _at_most_two(places: tuple[float, ...]) -> tuple[float, ...]:
    if len(places) > 2:
        raise ValueError(f"has {len(places)} values; a beam has at most two supports")
    if len(places) == 2 and abs(places[1] - places[0]) < 1e-3:
        raise ValueError("the two supports must have different z positions")
    return tuple(sorted(places))


Supports = Annotated[Lengths, AfterValidator(_at_most_two)]


class Sleeve(Table):
    """A sleeve that turns on its pin. The pin's `diameter` is the sleeve's outside, which the satellite meets."""

    bore_diameter: Size
    clearance: Clearance = 0.0
    material: Material = STEEL


class Crankshaft(Table):
    """Each crank is a beam on two radial springs. A row of `steps` is [from z, to z, diameter]."""

    diameter: Size
    steps: tuple[tuple[Length, Length, Size], ...] = Field(default=(), max_length=100)
    supports: Supports
    support_stiffness: Spring | None = None
    support_bearing: RollingBearing | None = None
    material: Material = STEEL
    support_dynamic_rating: LoadRating | None = None
    support_static_rating: LoadRating | None = None

    @model_validator(mode="after")
    def _stiffness_or_bearing(self) -> Self:
        if self.support_stiffness is None and self.support_bearing is None:
            raise ValueError("support_stiffness is missing; give it, or add the table [crankshaft.support_bearing]")
        if self.support_stiffness is not None and self.support_bearing is not None:
            raise ValueError("support_bearing and support_stiffness both describe the supports; give one or the other")
        if self.support_bearing is not None and (self.support_dynamic_rating or self.support_static_rating):
            raise ValueError(
                "support_dynamic_rating and support_static_rating apply only with support_stiffness. Write "
                "dynamic_rating and static_rating in [crankshaft.support_bearing] instead"
            )
        return self

    @field_validator("supports")
    @classmethod
    def _two(cls, places: tuple[float, ...]) -> tuple[float, ...]:
        if len(places) != 2:
            raise ValueError("must give the z positions of two bearings, as in [-16.5, 16.5]")
        return places

    @field_validator("steps", mode="before")
    @classmethod
    def _triples(cls, rows: object) -> object:
        if isinstance(rows, list | tuple) and not all(isinstance(row, list | tuple) and len(row) == 3 for row in rows):
            raise ValueError("must be a list of rows [from z, to z, diameter], as in [[-12, 12, 26]]")
        return rows

    @field_validator("steps")
    @classmethod
    def _apart(cls, rows: tuple[tuple[float, float, float], ...]) -> tuple[tuple[float, float, float], ...]:
        if any(start >= end for start, end, _ in rows):
            raise ValueError("each row is [from z, to z, diameter], and its second z must be the larger one")
        if any(lower[1] > upper[0] for lower, upper in pairwise(sorted(rows))):
            raise ValueError("two rows overlap; each z can have only one diameter")
        return rows


class Carrier(Table):
    """Two plates on posts, or a stiffness in N·m/arcmin in their place."""

    diameter: Size | None = None
    plate_thickness: Size | None = None
    plate_spacing: Size | None = None
    seat_diameter: Size | None = None
    post_clearance: Clearance = 0.5
    material: Material = STEEL
    torsional_stiffness: Annotated[TorsionalStiffness, Field(ge=1e-6, le=1e12)] | None = None

    @property
    def is_solid(self) -> bool:
        """Whether the carrier is given by its dimensions."""
        return self.torsional_stiffness is None

    @model_validator(mode="after")
    def _solid_or_stiffness(self) -> Self:
        given = [key for key in CARRIER_SIZES if getattr(self, key) is not None]
        if self.is_solid and (missing := [key for key in CARRIER_SIZES if key not in given]):
            raise ValueError(
                f"{', '.join(missing)} missing; give all dimensions of the carrier, or give torsional_stiffness instead"
            )
        given += ["material"] * (self.material != STEEL)
        if given and not self.is_solid:
            raise ValueError(f"torsional_stiffness cannot be combined with {', '.join(given)}; give one or the other")
        return self


class Housing(Table):
    """A plane ring with a groove for each pin. It is held at its bolt holes, or else at its rim."""

    outer_diameter: Size
    width: Size | None = None
    groove_clearance: Clearance = 0.0
    bore_diameter: Size | None = None
    bolts: Annotated[Count, Field(ge=2, le=200)] | None = None
    bolt_circle_diameter: Size | None = None
    bolt_diameter: Size | None = None
    material: Material = STEEL

    @model_validator(mode="after")
    def _all_about_the_bolts(self) -> Self:
        keys = "bolts", "bolt_circle_diameter", "bolt_diameter"
        missing = [key for key in keys if getattr(self, key) is None]
        if 0 < len(missing) < len(keys):
            raise ValueError(f"{', '.join(missing)} missing; the bolt holes need all of {', '.join(keys)}")
        return self


class SpurStage(Table):
    """The input pinion, and a gear on each crank. `backlash` is the circumferential one of each mesh."""

    pinion_teeth: Parts = Field(ge=5)
    gear_teeth: Parts = Field(ge=5)
    module: Size
    pressure_angle: Annotated[Angle, Field(ge=10, le=35)] = 20.0
    backlash: Clearance = 0.0
    width: Size | None = None
    mesh_stiffness: Spring | None = None
    position: Length | None = None

    @model_validator(mode="after")
    def _has_a_stiffness(self) -> Self:
        if self.width is None and self.mesh_stiffness is None:
            raise ValueError(
                "mesh_stiffness is missing; give it, or give width, from which a typical stiffness is estimated"
            )
        return self
