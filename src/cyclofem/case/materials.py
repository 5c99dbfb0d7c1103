"""Materials: named, given as a table, or rigid."""

import math
from typing import Annotated, Any, Literal

from pydantic import Field, PlainSerializer, PlainValidator

from cyclofem.case.table import Table
from cyclofem.parsing.suggestions import plain_word, suggestion
from cyclofem.parsing.units import Density, Stress

Plane = Literal["strain", "stress"]


class Elastic(Table):
    """An isotropic, linearly elastic material: modulus and strength in MPa, density in kg/m³."""

    youngs_modulus: Stress = Field(ge=1e-4)
    poisson_ratio: float = Field(ge=0, lt=0.5, strict=True)
    density: Density | None = Field(default=None, gt=0)
    yield_strength: Stress | None = Field(default=None, gt=0)


def _elastic(modulus: float, poisson_ratio: float, density: float) -> Elastic:
    return Elastic(youngs_modulus=modulus, poisson_ratio=poisson_ratio, density=density)


# The elastic constants of steel, brass and plastic are those of Zaytseva (2023); the rest are typical values.
MATERIALS = {
    "steel": _elastic(210_000, 0.3, 7850),
    "brass": _elastic(110_000, 0.35, 8500),
    "plastic": _elastic(2400, 0.35, 1200),
    "aluminium": _elastic(70_000, 0.33, 2700),
    "bronze": _elastic(105_000, 0.34, 8800),
    "ductile_iron": _elastic(170_000, 0.28, 7100),
    "titanium": _elastic(114_000, 0.34, 4430),
    # Solid polymers at room temperature. docs/case-file.md has the sources, and marks the values that are assumed.
    "pla": _elastic(3640, 0.36, 1240),
    "petg": _elastic(2060, 0.38, 1270),
    "abs": _elastic(2300, 0.37, 1060),
    "nylon": _elastic(2930, 0.39, 1150),
    "pom": _elastic(2660, 0.363, 1410),
    "peek": _elastic(3880, 0.4, 1340),
}
STEEL = MATERIALS["steel"]

_OTHER_NAMES = {
    **{"aluminum": "aluminium", "сталь": "steel", "латунь": "brass", "пластик": "plastic", "пластмасса": "plastic"},
    **{"алюминий": "aluminium", "бронза": "bronze", "титан": "titanium"},
    **dict.fromkeys(("pa", "pa6", "pa_6", "nylon_6", "polyamide", "полиамид", "капролон"), "nylon"),
    **dict.fromkeys(("acetal", "pom_c", "delrin", "полиацеталь"), "pom"),
    **{"pet_g": "petg"},
}


def _read_material(value: object) -> Elastic | Literal["rigid"]:
    if isinstance(value, dict | Elastic):
        return Elastic.model_validate(value)
    if not isinstance(value, str):
        raise ValueError('must be the name of a material, "rigid", or a table with youngs_modulus and poisson_ratio')
    name = _OTHER_NAMES.get(plain_word(value), plain_word(value))
    if name == "rigid":
        return "rigid"
    if name not in MATERIALS:
        raise ValueError(f"unknown material {value[:60]!r}; {suggestion(name, [*MATERIALS, 'rigid'])}")
    return MATERIALS[name]


def _write_material(material: Elastic | str) -> Any:
    return material if isinstance(material, str) else material.model_dump(exclude_none=True)


Material = Annotated[Elastic | Literal["rigid"], PlainValidator(_read_material), PlainSerializer(_write_material)]


def poisson_ratio(material: Material) -> float:
    """ν. Stress in a rigid body is taken as the limit of ever stiffer steel."""
    return STEEL.poisson_ratio if material == "rigid" else material.poisson_ratio


def yield_strength(material: Material) -> float:
    """In MPa: the one given, else that of a strong grade, E/200 for a metal and E/40 for a polymer."""
    if material == "rigid":
        return math.inf
    modulus = material.youngs_modulus
    return material.yield_strength or modulus / (200 if modulus > 20_000 else 40)


def plane_compliance(material: Material, plane: Plane) -> float:
    """1/E′ in 1/MPa: (1 − ν²)/E in plane strain, 1/E in plane stress, 0 for a rigid body."""
    if material == "rigid":
        return 0.0
    return (1 - material.poisson_ratio**2 if plane == "strain" else 1) / material.youngs_modulus


def plane_poisson_ratio(material: Material, plane: Plane) -> float:
    """ν′, which with E′ lets the equations of plane stress serve for plane strain."""
    nu = poisson_ratio(material)
    return nu / (1 - nu) if plane == "strain" else nu


def is_like_steel(material: Material) -> bool:
    """Whether it is as stiff as steel is. A rigid body counts as steel."""
    return material == "rigid" or 190_000 <= material.youngs_modulus <= 220_000
