"""The hardened steels of ISO 6336-5, and the keys that name one. The figures are those of involute gears."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from cyclofem.case.table import Table
from cyclofem.parsing.suggestions import plain_word

GRADES = ("ML", "MQ", "ME")
SteelName = Literal["case_hardened", "induction_hardened", "flame_hardened", "through_hardened", "nitrided"]


@dataclass(frozen=True)
class SteelKind:
    """One kind of steel. The first three attributes have one entry for each of `GRADES`.

    Attributes:
        slopes, offsets: A and B in σ_Hlim = A·HV + B, in MPa.
        hardness: The range of the surface hardness in HV for which that holds.
        static_factor: Z_NT up to 10⁵ cycles.
        base_cycles: The number of cycles at which Z_NT is 1.
        has_case: Whether only a layer under the surface is hard.
    """

    slopes: tuple[float, float, float]
    offsets: tuple[float, float, float]
    hardness: tuple[tuple[float, float], ...]
    static_factor: float = 1.6
    base_cycles: float = 5e7
    has_case: bool = True


_INDUCTION = SteelKind((0.740, 0.541, 0.505), (602, 882, 1013), ((485, 615), (500, 615), (500, 615)))
STEELS = {
    "case_hardened": SteelKind((0, 0, 0), (1300, 1500, 1650), ((600, 800), (660, 800), (660, 800))),
    "induction_hardened": _INDUCTION,
    "flame_hardened": _INDUCTION,
    "through_hardened": SteelKind(
        (1.313, 1.313, 2.213), (188, 373, 260), ((200, 360), (200, 360), (200, 390)), has_case=False
    ),
    "nitrided": SteelKind((0, 0, 0), (1125, 1250, 1450), ((650, 900),) * 3, static_factor=1.3, base_cycles=2e6),
}

_OTHER_NAMES = {
    **dict.fromkeys(("carburized", "carburised", "case_carburized", "case_carburised"), "case_hardened"),
    **dict.fromkeys(("induction", "flame_or_induction_hardened"), "induction_hardened"),
    **dict.fromkeys(("through_hardened_alloy", "quenched_and_tempered"), "through_hardened"),
    **dict.fromkeys(("nitriding", "nitriding_steel", "nitrided_nitriding_steel"), "nitrided"),
}

# Every second row of ASTM E140, from 20 to 68 HRC.
_VICKERS = 238, 248, 260, 272, 286, 302, 318, 336, 354, 372, 392, 412, 434, 458, 484, 513, 544, 577, 613, 653, 697
_VICKERS_HARD = 746, 800, 865, 940

BRINELL_PER_VICKERS = 0.95
"""HB over HV, for steel up to about 450 HV."""


def steel_name(word: object) -> str:
    """The key in `STEELS`, or ValueError."""
    plain = plain_word(word) if isinstance(word, str) else ""
    name = _OTHER_NAMES.get(plain, plain)
    if name not in STEELS:
        raise ValueError(
            f"ISO 6336-5 has no steel {word!r:.40}; use one of {', '.join(STEELS)}. The standard has no row for "
            "bearing steel, and case_hardened is the nearest to it"
        )
    return name


def _capitals(word: object) -> object:
    return word.strip().upper() if isinstance(word, str) else word


class SteelQuality(Table):
    """The keys that say how good and how hard a steel is."""

    grade: Annotated[Literal["ML", "MQ", "ME"], BeforeValidator(_capitals)] | None = None
    hardness_hv: Annotated[float, Field(ge=100, le=1300, strict=True)] | None = None
    hardness_hrc: Annotated[float, Field(ge=20, le=68, strict=True)] | None = None

    @property
    def vickers(self) -> float | None:
        """The surface hardness in HV, if a key gives it."""
        if self.hardness_hrc:
            return float(np.interp(self.hardness_hrc, range(20, 69, 2), _VICKERS + _VICKERS_HARD))
        return self.hardness_hv

    @property
    def _column(self) -> int:
        return GRADES.index(self.grade or "MQ")

    def hardness_range(self, steel: str) -> tuple[float, float]:
        """The surface hardness in HV that the standard asks of this grade."""
        return STEELS[steel].hardness[self._column]

    def pitting_limit(self, steel: str) -> float:
        """σ_Hlim in MPa."""
        kind = STEELS[steel]
        return kind.slopes[self._column] * (self.vickers or 0) + kind.offsets[self._column]

    def check_steel(self, steel: str | None, key: str) -> None:
        """ValueError if these keys do not go with the steel, which the key of that name gives."""
        given = [name for name in SteelQuality.model_fields if getattr(self, name)]
        if steel is None and given:
            raise ValueError(f'{given[0]} is for a steel of ISO 6336-5; name one, as in {key} = "case_hardened"')
        if self.hardness_hv and self.hardness_hrc:
            raise ValueError("hardness_hv and hardness_hrc both give the surface hardness; give only one of them")
        if steel and any(STEELS[steel].slopes) and self.vickers is None:
            raise ValueError(
                f"hardness_hv is missing; the pitting limit of {steel} steel depends on its hardness. Give "
                "hardness_hv or hardness_hrc"
            )
