"""The tables of the bearings in the satellites, and of the bearings that carry a crankshaft."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, SerializerFunctionWrapHandler, model_serializer

from cyclofem.case.bearing_sizes import HALF_FULL, SIZES, DeepGroove, deep_groove
from cyclofem.case.materials import STEEL, Material
from cyclofem.case.table import Table
from cyclofem.case.value_types import Clearance, LoadRating, Parts, Size, Spring
from cyclofem.parsing.units import Angle, Force


def _designation(value: object) -> str:
    """A size may be written as a number."""
    if deep_groove(value) is None:
        raise ValueError(
            f"{value!r:.40} is not in the table of deep-groove ball bearings, which has {', '.join(SIZES)}. For "
            "another bearing, remove size and give balls and ball_diameter, or describe its rollers"
        )
    return f"{value:g}" if isinstance(value, float) else str(value).strip()


class RollingBearing(Table):
    """One row of balls or rollers. `clearance` is the radial one, over the diameter, and `preload` a negative one."""

    size: Annotated[str, BeforeValidator(_designation)] | None = None
    balls: Parts | None = Field(default=None, ge=3)
    ball_diameter: Size | None = None
    rollers: Parts | None = Field(default=None, ge=3)
    roller_diameter: Size | None = None
    roller_length: Size | None = None
    pitch_diameter: Size | None = None
    contact_angle: Annotated[Angle, Field(ge=0, le=45)] = 0.0
    clearance: Clearance = 0.0
    preload: Clearance = 0.0
    axial_preload: Annotated[Force, Field(ge=0, le=1e8)] = 0.0
    material: Material = STEEL
    dynamic_rating: LoadRating | None = None
    static_rating: LoadRating | None = None

    @property
    def standard(self) -> DeepGroove | None:
        """The row of the table of sizes."""
        return deep_groove(self.size) if self.size else None

    @property
    def has_balls(self) -> bool:
        """Whether the rolling elements are balls."""
        return any(each is not None for each in (self.size, self.balls, self.ball_diameter))

    @property
    def element_count(self) -> int:
        """Z, as given or as estimated for the size."""
        size = self.standard
        return (self.balls or (size.balls if size else 0)) if self.has_balls else self.rollers or 0

    @property
    def element_diameter(self) -> float:
        """D_w in mm, as given or as estimated for the size."""
        size = self.standard
        return (
            (self.ball_diameter or (size.ball_diameter if size else 0)) if self.has_balls else self.roller_diameter or 0
        )

    @property
    def element_circle(self) -> float:
        """The pitch diameter in mm. Where nothing gives it, it is an estimate: the stiffness hardly depends on it."""
        size = self.standard
        usual = size.pitch_diameter if size else self.element_count * self.element_diameter / HALF_FULL
        return self.pitch_diameter or usual

    @property
    def description(self) -> str:
        """The rolling elements, in words."""
        elements = f"{self.element_count} {'balls' if self.has_balls else 'rollers'} of {self.element_diameter:g} mm"
        return f"{self.size}, with {elements}" if self.size else elements


class Bearing(RollingBearing):
    """Rollers that run in the satellite, a bearing with its own races, or a linear spring."""

    outer_diameter: Size | None = None
    own_races: bool = Field(default=False, strict=True)
    stiffness: Spring | None = None

    @property
    def has_races(self) -> bool:
        """Whether this is a complete bearing, whose elements do not touch the satellite."""
        return self.own_races or self.has_balls

    @property
    def is_spring(self) -> bool:
        """Whether the models see a pair of springs, and no rollers."""
        return self.stiffness is not None or self.has_races

    @classmethod
    def tidy(cls, data: Mapping[Any, Any]) -> dict[Any, Any]:
        """As for any table. A size gives the outer diameter too."""
        found = super().tidy(data)
        standard = deep_groove(found.get("size"))
        if standard and found.get("outer_diameter") is None:
            found["outer_diameter"] = standard.outer_diameter
        return found

    @model_serializer(mode="wrap")
    def _as_given(self, write: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """The diameter that follows from the size is left out, so that it follows a change of the size."""
        data: dict[str, Any] = write(self)
        if self.standard and self.outer_diameter == self.standard.outer_diameter:
            data.pop("outer_diameter", None)
        return data
