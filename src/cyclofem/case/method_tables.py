"""The tables of a case file that the published design methods read."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    field_validator,
    model_validator,
)

from cyclofem.case.error_table import CRANK_ERRORS, HOLE_ERRORS, OUTPUT_PIN_ERRORS
from cyclofem.case.steels import BRINELL_PER_VICKERS, SteelName, SteelQuality, steel_name
from cyclofem.case.table import Table, Word, plain_number
from cyclofem.parsing.units import Angle, Length, Stress, Time, Torque, to_number

Strength = Annotated[Stress, Field(gt=0)]
Factor = Annotated[float, Field(ge=1, le=1000, strict=True)]
Positive = Annotated[float, Field(gt=0, strict=True)]
Band = tuple[Length, Length]

PART_BANDS = (*CRANK_ERRORS, *HOLE_ERRORS, *OUTPUT_PIN_ERRORS, "runout", "pitch")
"""The keys of [tolerances] that are named as in [errors]. A key's place here seeds its draws, so add at the end."""

GRADES: dict[int, dict[str, Band]] = {
    5: {"pin_diameter": (-0.0165, 0.010), "seat_diameter": (0.013, 0.022), "position": (-0.015, 0.015)},
    6: {"pin_diameter": (-0.017, 0.011), "seat_diameter": (0.013, 0.028), "position": (-0.022, 0.022)},
    7: {"pin_diameter": (-0.018, 0.014), "seat_diameter": (0.013, 0.035), "position": (-0.035, 0.035)},
}
"""Table 1 of Sinitsyna (2020), in mm. It is for pins of 19 mm on a circle of 240 mm."""


def _factor_or_solved(value: Any, read: ValidatorFunctionWrapHandler) -> Any:
    """One message for both choices."""
    try:
        return read("solved" if str(value).strip().lower() == "solved" else plain_number(value, float))
    except ValidationError:
        raise ValueError(f'must be a number from 1 to 1000, or "solved"; got {value!r:.40}') from None


SolvedFactor = Annotated[Factor | Literal["solved"], WrapValidator(_factor_or_solved)]


class Rating(Table):
    application_factor: Factor = 1.0
    dynamic_factor: Factor = 1.0
    pin_load_factor: Factor = 1.0
    face_load_factor: Factor | None = None
    satellite_load_factor: SolvedFactor = 1.0
    allowed_stress: Strength | None = None


class Life(SteelQuality):
    hardness_hb: Annotated[Positive, Field(le=1000)] | None = None
    tensile_strength: Annotated[Strength, Field(le=2750)] | None = None
    hours: Annotated[Time, Field(gt=0)] | None = None
    safety_factor: Annotated[Positive, Field(ge=0.1, le=100)] = 1.0
    surface_hardened: bool = Field(default=False, strict=True)
    spectrum: tuple[tuple[Annotated[float, Field(ge=0, le=1, strict=True)], Positive], ...] = ()
    steel: Annotated[SteelName, BeforeValidator(steel_name)] | None = None
    core_hardness_hv: Annotated[float, Field(ge=100, le=600, strict=True)] | None = None

    @property
    def vickers(self) -> float | None:
        """The surface hardness in HV. That of a through-hardened steel may be given in HB."""
        in_brinell = self.steel == "through_hardened" and self.hardness_hb
        return super().vickers or (in_brinell / BRINELL_PER_VICKERS if in_brinell else None)

    @model_validator(mode="after")
    def _whole_steel(self) -> Self:
        self.check_steel(self.steel, "life.steel")
        if self.core_hardness_hv and self.steel in (None, "through_hardened"):
            raise ValueError(
                'core_hardness_hv is for a steel with a hard case (surface layer), such as life.steel = "case_hardened"'
            )
        return self

    @field_validator("spectrum")
    @classmethod
    def _loaded(cls, steps: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
        if steps and max(torque for torque, _ in steps) < 1e-3:
            raise ValueError("has no step with a torque; write each step as [fraction of load.torque, time]")
        return steps


class Tolerances(Table):
    grade: Literal[5, 6, 7] | None = None
    pin_diameter: Band | None = None
    seat_diameter: Band | None = None
    position: Band | None = None
    crank_throw: Band | None = None
    crank_phase: tuple[Angle, Angle] | None = None
    crank_radial: Band | None = None
    crank_tangential: Band | None = None
    hole_diameter: Band | None = None
    hole_radial: Band | None = None
    hole_tangential: Band | None = None
    output_pin_diameter: Band | None = None
    output_pin_radial: Band | None = None
    output_pin_tangential: Band | None = None
    runout: Band | None = None
    pitch: Band | None = None
    sigmas: Annotated[Positive, Field(ge=0.1, le=100)] = 6.0

    @field_validator("pin_diameter", "seat_diameter", "position", *PART_BANDS)
    @classmethod
    def _ordered(cls, band: Band | None, info: ValidationInfo) -> Band | None:
        unit = "°" if info.field_name == "crank_phase" else " mm"
        if band and band[0] > band[1]:
            raise ValueError(f"must be [lower, upper], but {band[0]:g}{unit} is over {band[1]:g}{unit}")
        if band and info.field_name == "runout" and band[0] < 0:
            raise ValueError(
                "cannot be negative, because it is the size of an offset in any direction. Its range usually starts "
                'at 0, as in [0, "5 um"]'
            )
        return band

    @property
    def bands(self) -> dict[str, Band]:
        """The three tolerance fields in mm: those given, else the grade's, else none."""
        fallback = GRADES[self.grade] if self.grade else dict.fromkeys(GRADES[5], (0.0, 0.0))
        return {key: getattr(self, key) or band for key, band in fallback.items()}

    @property
    def part_bands(self) -> dict[str, Band]:
        """The fields of the other parts that are given and not zero, in mm, and in degrees for `crank_phase`."""
        return {key: band for key in PART_BANDS if (band := getattr(self, key)) and any(band)}


def _stress_or_steel(value: Any) -> Any:
    """A word is the name of a steel, and all else is a stress."""
    if isinstance(value, str) and not any(letter.isdigit() for letter in value):
        return steel_name(value)
    if not 10 <= (stress := to_number(value, "stress")) <= 10_000:
        raise ValueError(f"must be from 10 to 10000 MPa, or the name of a steel; got {stress:g} MPa")
    return stress


class Sizing(SteelQuality):
    torque: Annotated[Torque, Field(ge=1e-3, le=1e8)]
    ratio: int = Field(ge=5, le=300, strict=True)
    allowed_stress: Annotated[float | SteelName, BeforeValidator(_stress_or_steel)]
    on: Annotated[Literal["carrier", "ring"], Word] = "ring"
    scheme: Annotated[Literal["khv", "2kv"], Word] = "khv"
    satellites: int = Field(default=2, ge=1, le=3, strict=True)
    cranks: int | None = Field(default=None, ge=2, le=6, strict=True)
    mounting: Annotated[Literal["overhung", "between"], Word] = "overhung"
    width_ratio: Positive | None = None
    application_factor: Factor = 1.0
    pin_load_factor: Factor | None = None
    satellite_load_factor: SolvedFactor | None = None
    deviation: Annotated[Length, Field(ge=0, le=0.2)] = 0.01
    shaft_ratio: Annotated[Positive, Field(le=1)] = 0.75
    wall: Annotated[Positive, Field(ge=0.1, le=3)] | None = None
    bearing_ratio: Annotated[Positive, Field(lt=1)] | None = None
    circle_ratio: Annotated[Positive, Field(lt=1)] | None = None
    output_clearance_factor: float = Field(default=0.9, ge=0.72, le=0.9, strict=True)
    mesh_clearance_factor: float = Field(default=0.5, ge=0, le=0.5, strict=True)
    safety_factor: Annotated[Positive, Field(ge=0.1, le=100)] | None = None

    @property
    def steel(self) -> str | None:
        """The steel that stands in place of an allowed stress."""
        return self.allowed_stress if isinstance(self.allowed_stress, str) else None

    @property
    def allowed(self) -> float:
        """σ_HP in MPa: the stress that is given, or the steel's σ_Hlim/S_H."""
        given = self.allowed_stress
        return self.pitting_limit(given) / (self.safety_factor or 1) if isinstance(given, str) else given

    @model_validator(mode="after")
    def _whole_steel(self) -> Self:
        self.check_steel(self.steel, "allowed_stress")
        if self.safety_factor and not self.steel:
            raise ValueError(
                "safety_factor applies only if allowed_stress names a steel. Remove it, and include the factor in the "
                "stress that you give"
            )
        return self

    @model_validator(mode="after")
    def _cranks_need_their_scheme(self) -> Self:
        if self.cranks and self.scheme == "khv":
            raise ValueError(
                'cranks are for the scheme "2kv", as a KHV drive always has one crank. Remove the key, or set scheme '
                '= "2kv"'
            )
        return self
