"""The tables and keys of a case file, format 1. Units: mm, N·m, MPa, N/mm, rpm."""

import re
from itertools import pairwise
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, field_validator

from cyclofem.case.bearing_tables import Bearing
from cyclofem.case.error_table import Errors
from cyclofem.case.face_table import Face
from cyclofem.case.materials import STEEL, Material, Plane
from cyclofem.case.method_tables import Life, Rating, Sizing, Tolerances
from cyclofem.case.openings import Openings
from cyclofem.case.part_tables import Carrier, Crankshaft, Housing, Sleeve, SpurStage, Supports
from cyclofem.case.profile_table import Profile
from cyclofem.case.service_tables import Friction, Lubricant, Wear
from cyclofem.case.table import Count, Format, Table, Word
from cyclofem.case.value_types import Clearance, Parts, Size, Spring
from cyclofem.parsing import limits
from cyclofem.parsing.suggestions import plain_word
from cyclofem.parsing.units import Angle, Length, Speed, Torque


def _scheme(word: object) -> object:
    """The papers write K-H-V and 2K-V, and the trade RV."""
    plain = plain_word(word).replace("_", "") if isinstance(word, str) else word
    return "2kv" if plain == "rv" else plain


def _trochoid(word: object) -> object:
    return re.sub("_?(trochoid|cycloid)$", "", plain_word(word)) if isinstance(word, str) else word


def _text(name: object) -> object:
    """A drive may be named by a number."""
    return f"{name:g}" if isinstance(name, float) or (type(name) is int and abs(name) < 1e6) else name


def whole_ratio(value: object) -> object:
    """Catalogues write 23:1, and −23 where the output turns backwards."""
    if isinstance(value, str) and (match := re.fullmatch(r"-?(\d{1,9}):1|1:(\d{1,9})", value.replace(" ", ""))):
        return int(match[1] or match[2])
    return abs(value) if type(value) is int else value


class Drive(Table):
    scheme: Annotated[Literal["khv", "2kv"], BeforeValidator(_scheme)]
    trochoid: Annotated[Literal["epi", "hypo"], BeforeValidator(_trochoid)] = "epi"
    eccentricity: Size
    ratio: Annotated[Count | None, BeforeValidator(whole_ratio)] = None


class Pins(Table):
    count: Count = Field(ge=4, le=limits.PINS)
    circle_diameter: Size
    diameter: Size
    material: Material = STEEL
    seat_stiffness: Spring | None = None
    housing_stiffness: Spring | None = None
    bending_stiffness: Spring | None = None
    supports: Supports = ()
    sleeve: Sleeve | None = None


class Satellite(Table):
    count: Count = Field(default=1, ge=1, le=3)
    teeth: Count | None = None
    width: Size
    spacing: Clearance = 0.0
    outer_diameter: Size | None = None
    bore_diameter: Size | None = None
    equidistant_modification: Length = 0.0
    shift_modification: Length = 0.0
    rotation_modification: Annotated[Angle, Field(ge=0)] = 0.0
    relief: tuple[tuple[Angle, Length], ...] = Field(default=(), max_length=limits.RELIEF_ROWS)
    profile: Profile | None = None
    openings: Openings = ()
    material: Material = STEEL

    @field_validator("relief", mode="before")
    @classmethod
    def _pairs(cls, rows: object) -> object:
        if isinstance(rows, list | tuple) and not all(isinstance(row, list | tuple) and len(row) == 2 for row in rows):
            raise ValueError('must be a list of pairs [position in degrees, relief], as in [[0, "20 um"], [180, 0]]')
        return rows

    @field_validator("relief")
    @classmethod
    def _valley_to_tip(cls, rows: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
        positions = [position for position, _ in rows]
        rising = all(first < second for first, second in pairwise(positions))
        if rows and not (rising and abs(positions[0]) < 0.01 and abs(positions[-1] - 180) < 0.1 and positions[1] > 0):
            raise ValueError("the positions must rise from 0 (the valley) to 180 (the tip), in degrees of mesh phase")
        return rows


class OutputPins(Table):
    count: Parts = Field(ge=3)
    circle_diameter: Size
    diameter: Size
    hole_diameter: Size | None = None
    clearance: Clearance = 0.0
    material: Material = STEEL
    seat_stiffness: Spring | None = None
    bending_stiffness: Spring | None = None
    supports: Supports = ()
    sleeve: Sleeve | None = None


class Cranks(Table):
    count: Parts = Field(ge=2)
    circle_diameter: Size


class Load(Table):
    torque: Torque
    on: Annotated[Literal["carrier", "ring"], Word] = "carrier"
    speed: Annotated[Speed, Field(ge=-1e7, le=1e7)] | None = None

    @field_validator("torque")
    @classmethod
    def _loaded(cls, torque: float) -> float:
        if torque == 0:
            raise ValueError("must not be zero, because the ring has no definite position without a torque")
        return torque


class Analysis(Table):
    plane: Annotated[Plane, Word] = "strain"
    interference: Annotated[Literal["refuse", "preload"], Word] = "refuse"
    solid: bool | None = Field(default=None, strict=True)


class CaseTables(Table):
    """All tables of a case. Each is sound by itself, but they may still conflict with each other."""

    format: Format
    name: Annotated[str, Field(max_length=1000), BeforeValidator(_text)] = "drive"
    guesses: tuple[tuple[str, float | str], ...] = ()
    drive: Drive
    pins: Pins
    satellite: Satellite
    output_pins: OutputPins | None = None
    cranks: Cranks | None = None
    bearing: Bearing
    crankshaft: Crankshaft | None = None
    carrier: Carrier | None = None
    housing: Housing | None = None
    spur_stage: SpurStage | None = None
    load: Load
    errors: Errors = Errors()
    analysis: Analysis = Analysis()
    friction: Friction | None = None
    face: Face | None = None
    rating: Rating | None = None
    life: Life | None = None
    tolerances: Tolerances | None = None
    sizing: Sizing | None = None
    lubricant: Lubricant | None = None
    wear: Wear | None = None

    @property
    def side(self) -> int:
        """s: +1 for an epitrochoid, −1 for a hypotrochoid."""
        return 1 if self.drive.trochoid == "epi" else -1

    @property
    def teeth(self) -> int:
        """z_c, the satellite's number of teeth."""
        return self.pins.count - self.side

    @property
    def shortening(self) -> float:
        """λ = 2e·z_p/a_p."""
        return 2 * self.drive.eccentricity * self.pins.count / self.pins.circle_diameter

    @property
    def roller_count(self) -> int:
        """The rollers that touch the satellite in each bearing; none where it is a spring or has its own races."""
        return 0 if self.bearing.is_spring else self.bearing.rollers or 0

    def contact_material(self, kind: str) -> tuple[str, Material]:
        """The table whose material meets the satellite at "pins", "output_pins" or "rollers", and that material."""
        if kind == "rollers":
            return "bearing", self.bearing.material
        table: Pins | OutputPins = getattr(self, kind)
        return (f"{kind}.sleeve", table.sleeve.material) if table.sleeve else (kind, table.material)

    @property
    def ring_torque(self) -> float:
        """The torque on the ring in N·m, counter-clockwise positive."""
        return self.load.torque * self.twist_ratio

    @property
    def twist_ratio(self) -> float:
        """The twist of the member that `load.on` names, with the other one and the input held, over the ring's."""
        return 1 if self.load.on == "ring" else self.carrier_twist_ratio

    @property
    def carrier_twist_ratio(self) -> float:
        """The ring's torque over the carrier's. It is z_p/z_c without a spur stage."""
        return self.pins.count / (self.pins.count - self.side * self.crank_per_input)

    @property
    def crank_per_input(self) -> float:
        """The turns of a crank for one turn of the input, with the carrier held. A spur stage reverses the sense."""
        stage = self.spur_stage
        return 1 if stage is None else -stage.pinion_teeth / stage.gear_teeth

    @property
    def total_ratio(self) -> float:
        """The turns of the input for one turn of the member that `load.on` names. Opposite senses make it negative."""
        to_ring = self.side * self.pins.count / self.crank_per_input
        return to_ring if self.load.on == "ring" else 1 - to_ring

    @property
    def crank_count(self) -> int:
        """z_e, which is 1 for a KHV drive."""
        return self.cranks.count if self.cranks else 1

    @property
    def satellite_positions(self) -> tuple[float, ...]:
        """The z in mm of the middle of each satellite."""
        count = self.satellite.count
        pitch = self.satellite.width + self.satellite.spacing
        return tuple(pitch * (j - (count - 1) / 2) for j in range(count))

    @property
    def stack_width(self) -> float:
        """The length in mm from the lowest face of the satellites to the highest."""
        return self.satellite.width + 2 * self.satellite_positions[-1]

    def crowned_length(self, kind: str) -> float:
        """The length in mm over which "pins", "output_pins" or "rollers" are crowned.

        A pin serves all satellites, but each satellite has its own sleeves and rollers.
        """
        if kind == "rollers":
            return self.bearing.roller_length or self.satellite.width
        if getattr(self, kind).sleeve:
            return self.satellite.width
        given = self.face.pin_length if self.face and kind == "pins" else None
        return max(self.stack_width, given or 0)

    @property
    def has_friction(self) -> bool:
        """Whether any contact has a coefficient over 0."""
        kinds = ("pins", "output_pins") if self.output_pins else ("pins",)
        return self.friction is not None and any(map(self.friction.of, kinds))

    @property
    def holes(self) -> OutputPins | Cranks:
        """The table that places the satellite's ring of holes."""
        table = self.output_pins or self.cranks
        assert table is not None
        return table

    @property
    def cylinders(self) -> int:
        """The number of contacts that may close, over all satellites."""
        rollers = self.roller_count
        inside = self.output_pins.count + rollers if self.output_pins else self.holes.count * rollers
        return self.satellite.count * (self.pins.count + inside)

    @property
    def rides_on_rim(self) -> bool:
        """Whether the bearing carries the satellite from outside, as in a hypotrochoid KHV drive."""
        return self.drive.scheme == "khv" and self.drive.trochoid == "hypo"
