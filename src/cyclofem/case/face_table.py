"""The table [face]: tilt, crowning and freed tooth ends."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from cyclofem.case.table import Table, Word
from cyclofem.case.value_types import Clearance, Size
from cyclofem.parsing.units import Angle, Stress


class Crown(Table):
    """`crowning` is the drop of the surface at each end in mm, and `straight_length` the part that has no drop."""

    crowning: Clearance = 0.0
    crowning_shape: Annotated[Literal["circular", "logarithmic"], Word] = "circular"
    straight_length: Clearance = 0.0


class Face(Crown):
    """Its own crown is that of the teeth."""

    misalignment: Angle = 0.0
    cantilever_length: Clearance = 0.0
    slot_offset: Size | None = None
    slot_width: Size | None = None
    fillet_radius: Size | None = None
    rim_depth: Size | None = None
    pin_length: Size | None = None
    root_stress_limit: Annotated[Stress, Field(gt=0)] | None = None
    axial_clearance: Clearance | None = None
    in_plane_models: bool = Field(default=False, strict=True)
    pins: Crown | None = None
    output_pins: Crown | None = None
    rollers: Crown | None = None

    @field_validator("misalignment")
    @classmethod
    def _small(cls, degrees: float) -> float:
        if abs(degrees) >= 0.5:
            raise ValueError(
                f"{degrees:g}° is too large for a misalignment, which must be under 0.5°. Numbers without a unit are "
                f'in degrees, and minutes of arc are written "{degrees:g} arcmin"'
            )
        return degrees

    @property
    def has_crown(self) -> bool:
        """Whether the teeth or any cylinders are crowned."""
        return any(each and each.crowning for each in (self, self.pins, self.output_pins, self.rollers))
