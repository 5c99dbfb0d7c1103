"""The rolling bearings that a case describes, with their ratings. Those of one group are alike."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from cyclofem.analytic.bearing_rating import BALLS, ROLLERS, Elements, Exponents
from cyclofem.case.bearing_tables import RollingBearing
from cyclofem.case.materials import is_like_steel
from cyclofem.case.schema import Case
from cyclofem.geometry.disc import satellite_disc

LONGEST_ROLLER = 2.5
"""In roller diameters. Longer rollers have a lower rating than the formula gives."""


@dataclass(frozen=True)
class BearingGroup:
    """`key` is "crank_bearings" or "crank_supports". `table` has the elements, where they are known.

    `rating_key` is the key that gives the dynamic rating. The two ratings are those of the case, in N.
    """

    key: str
    rating_key: str
    table: RollingBearing | None
    given_dynamic: float | None
    given_static: float | None

    @property
    def elements(self) -> Elements | None:
        """The balls or rollers."""
        if (table := self.table) is None:
            return None
        angle = math.radians(table.contact_angle)
        return Elements(table.element_count, table.element_diameter, table.element_circle, table.roller_length, angle)

    @property
    def exponents(self) -> Exponents:
        """A bearing of unknown elements is taken as a roller bearing."""
        return BALLS if self.table and self.table.has_balls else ROLLERS

    @property
    def dynamic_rating(self) -> float | None:
        """C in N."""
        return self.given_dynamic or (self.elements.dynamic_rating if self.elements else None)

    @property
    def static_rating(self) -> float | None:
        """C₀ in N."""
        return self.given_static or (self.elements.static_rating if self.elements else None)


def bearing_groups(case: Case) -> list[BearingGroup]:
    """The bearings in the satellites and, if the case has them, those that carry the cranks."""
    bearing = case.bearing
    ratings = bearing.dynamic_rating, bearing.static_rating
    groups = [BearingGroup("crank_bearings", "bearing.dynamic_rating", _crank_bearing(case), *ratings)]
    if (shaft := case.crankshaft) is None:
        return groups
    if table := shaft.support_bearing:
        key = "crankshaft.support_bearing.dynamic_rating"
        return [*groups, BearingGroup("crank_supports", key, table, table.dynamic_rating, table.static_rating)]
    ratings = shaft.support_dynamic_rating, shaft.support_static_rating
    return [*groups, BearingGroup("crank_supports", "crankshaft.support_dynamic_rating", None, *ratings)]


def _crank_bearing(case: Case) -> RollingBearing | None:
    """Rollers that run in the satellite take their circle from its raceway, and by default their length from it."""
    bearing = case.bearing
    if bearing.has_races:
        return bearing
    if not (bearing.rollers and bearing.roller_diameter):
        return None
    raceway = satellite_disc(case).raceway
    circle = 2 * raceway.radius + raceway.side * bearing.roller_diameter
    if circle <= bearing.roller_diameter or (bearing.material == "rigid" and bearing.is_spring):
        return None
    length = bearing.roller_length or case.satellite.width
    return bearing.model_copy(update={"pitch_diameter": float(circle), "roller_length": length})


def rating_warnings(group: BearingGroup) -> Iterator[str]:
    """Where the formulas for the ratings are outside their range."""
    if (elements := group.elements) is None or group.table is None:
        return
    name = group.rating_key.rpartition(".")[0]
    if elements.angle and not elements.length:
        yield (
            f"{name}.contact_angle: the axial load on these balls is weighted by the rule for roller bearings, so "
            "their life is an estimate"
        )
    if group.given_dynamic:
        return
    advice = f"Give {group.rating_key} from the bearing's catalogue"
    if not 0.01 <= elements.gamma <= elements.gamma_limit:
        yield (
            f"{name}: the rating of ISO 281 holds for γ = D_w·cos α/D_pw from 0.01 to {elements.gamma_limit:g}, but "
            f"this bearing has γ = {elements.gamma:.3g}. {advice}"
        )
    if (elements.length or 0) > LONGEST_ROLLER * elements.diameter * (1 + 1e-9):
        yield (
            f"{name}: the rollers are over {LONGEST_ROLLER:g} diameters long, and ISO 281 overestimates the rating of "
            f"such rollers. {advice}"
        )
    if not is_like_steel(group.table.material):
        yield (
            f"{name}.material: the rating of ISO 281 is for hardened bearing steel, and this bearing is of another "
            f"material. {advice}"
        )
