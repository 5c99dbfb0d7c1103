"""The table [[satellite.openings]]: equal openings in the satellite that nothing bears on."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from cyclofem.case.table import Count, Table, Word
from cyclofem.parsing import limits
from cyclofem.parsing.units import Angle, Length

SHAPE_KEYS = {
    "circle": ("circle_diameter", "diameter"),
    "sector": ("inner_diameter", "outer_diameter", "span"),
}
"""The keys that each shape needs. A sector may also have `corner_radius`."""


class Opening(Table):
    """Lengths are in mm. `phase` is the direction of the first opening's middle, in degrees from hole 0."""

    shape: Annotated[Literal["circle", "sector"], Word]
    count: Count = Field(ge=1, le=limits.OPENINGS)
    phase: Annotated[Angle, Field(ge=-360, le=360)] = 0.0
    circle_diameter: Annotated[Length, Field(ge=0)] | None = None
    diameter: Annotated[Length, Field(gt=0)] | None = None
    inner_diameter: Annotated[Length, Field(gt=0)] | None = None
    outer_diameter: Annotated[Length, Field(gt=0)] | None = None
    span: Annotated[Angle, Field(gt=0, lt=360)] | None = None
    corner_radius: Annotated[Length, Field(ge=0)] | None = None

    @model_validator(mode="after")
    def _keys_of_its_shape(self) -> Self:
        needed = SHAPE_KEYS[self.shape]
        foreign = SHAPE_KEYS["circle"] if self.shape == "sector" else (*SHAPE_KEYS["sector"], "corner_radius")
        takes = f'shape = "{self.shape}" needs {", ".join(needed)}'
        problems = [f"{key} is missing; {takes}" for key in needed if getattr(self, key) is None]
        problems += [f"{key} belongs to the other shape; {takes}" for key in foreign if getattr(self, key) is not None]
        if problems:
            raise ValueError("\n".join(problems))
        return self


def _as_list(value: object) -> object:
    """[satellite.openings] with single brackets is a list of one."""
    return [value] if isinstance(value, Mapping | Opening) else value


Openings = Annotated[tuple[Opening, ...], BeforeValidator(_as_list)]
