"""Whether a load is more than the materials bear. Pressures are in MPa, by the kind of contact."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from operator import attrgetter

from cyclofem.case.materials import plane_compliance, yield_strength
from cyclofem.case.schema import Case

FIRST_YIELD = {"strain": 1.79, "stress": 1.0}
"""p₀ over the yield strength at which a line contact starts to yield, by von Mises, for ν = 0.3."""

YIELD_PER_VICKERS = 2.7
"""A hardened steel's yield strength in MPa over its HV. This is an estimate, a little under Tabor's 3.3."""

CRUSHING = 0.15
"""p₀/E* past which no solid is elastic: the contact's half-width would be 0.3 of the radius of curvature."""


def strength(case: Case, table: str) -> tuple[float, str]:
    """The yield strength in MPa of a table's material, and where that comes from."""
    material = attrgetter(table)(case).material
    value = yield_strength(material)
    tensile = case.life and case.life.tensile_strength
    if material == "rigid" or material.yield_strength:
        return value, f"{table}.material.yield_strength"
    if table == "satellite" and case.life and (steel := case.life.steel):
        hardness = case.life.vickers or case.life.hardness_range(steel)[0]
        return YIELD_PER_VICKERS * hardness, "estimated from the surface hardness of life.steel"
    if table == "satellite" and tensile:
        return tensile, "life.tensile_strength"
    return value, f"assumed for a strong grade; set {table}.material.yield_strength"


def is_assumed(case: Case, table: str) -> bool:
    """Whether the material of a table has no yield strength of its own."""
    material = attrgetter(table)(case).material
    return material != "rigid" and material.yield_strength is None


def yielding(case: Case, pressures: Mapping[str, float]) -> Iterator[tuple[str, str, float]]:
    """Each kind of contact at which a part yields: the kind, the weaker part's table, and the pressure it bears."""
    for kind, pressure in pressures.items():
        if pressure > 0:
            weaker, limit = _pressure_limit(case, kind)
            if pressure > limit:
                yield kind, weaker, limit


@lru_cache(maxsize=16)
def _pressure_limit(case: Case, kind: str) -> tuple[str, float]:
    weaker = min("satellite", case.contact_material(kind)[0], key=lambda table: strength(case, table)[0])
    return weaker, FIRST_YIELD[case.analysis.plane] * strength(case, weaker)[0]


def crushing_share(case: Case, pressures: Mapping[str, float]) -> float:
    """The largest pressure as a share of that which no solid bears. It grows as the root of the torque."""
    plane = case.analysis.plane
    own = plane_compliance(case.satellite.material, plane)
    loaded = ((kind, pressure) for kind, pressure in pressures.items() if pressure > 0)
    strains = (pressure * (own + plane_compliance(case.contact_material(kind)[1], plane)) for kind, pressure in loaded)
    return max(strains, default=0) / CRUSHING
