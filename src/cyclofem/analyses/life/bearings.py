"""The life of the bearings: by ISO 281 from their reactions, and as in ISO/TS 16281 from each element's load."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from cyclofem.analyses.common.allowable_stress import crank_speed
from cyclofem.analyses.life.bearing_groups import BearingGroup, bearing_groups, rating_warnings
from cyclofem.analyses.life.bearing_loads import BearingLoads, bearing_loads
from cyclofem.analytic.bearing_rating import joint_life
from cyclofem.arrays import Floats
from cyclofem.case.schema import Case
from cyclofem.models.result import Solution

GROUP_NAMES = {"crank_bearings": "crank bearings", "crank_supports": "crank supports"}

_LIGHTEST = 0.01  # the share of the torque that stands for an idle step, as the models need some load
_MOST_LEVELS = 5

Cycles = Mapping[float, Sequence[Solution]]
"""The solutions of `cycle_jobs`, by the share of the case's torque."""


@dataclass(frozen=True)
class BearingLife:
    """One bearing. Ratings and loads are in N, and lives in h at 90 % survival.

    `group` is "crank_bearings" or "crank_supports". `hours` is the life by ISO 281 under `equivalent_load`, and
    `reference_hours` that from each element's load, as in ISO/TS 16281. `static_safety` is C₀ over the largest static
    load. What the case has no data for is None.
    """

    name: str
    group: str
    dynamic_rating: float
    static_rating: float | None
    equivalent_load: float
    hours: float
    reference_hours: float | None
    static_safety: float | None
    max_element_load: float | None

    @property
    def least_hours(self) -> float:
        """The shorter of the two lives."""
        return min(self.hours, self.reference_hours or self.hours)


@dataclass(frozen=True, eq=False)
class BearingLives:
    """All bearings that could be rated. `system_hours` is the life by ISO 281 of all of them together.

    `system_reference_hours` is the same from the elements' loads, if all have those. `edge_load` says whether the
    model gave the load along the rollers.
    """

    each: tuple[BearingLife, ...]
    system_hours: float
    system_reference_hours: float | None
    edge_load: bool

    @property
    def shortest(self) -> BearingLife:
        """The bearing with the shortest life by ISO 281."""
        return min(self.each, key=lambda bearing: bearing.hours)


def _steps(case: Case) -> tuple[Floats, Floats]:
    """The spectrum's shares of the torque and of the time."""
    torque, time = np.transpose((case.life and case.life.spectrum) or [(1.0, 1.0)])
    return np.maximum(torque, _LIGHTEST * torque.max()), time / time.sum()


def torque_levels(case: Case) -> list[float]:
    """The shares of the torque at which the cycle is solved. A long spectrum is interpolated between a few."""
    shares = np.unique(_steps(case)[0])
    if len(shares) > _MOST_LEVELS:
        shares = shares[-1] * np.geomspace(max(shares[0] / shares[-1], 0.2), 1, _MOST_LEVELS)
        shares = np.unique([*shares, _steps(case)[0].min()])
    return list(shares.tolist())


def _over_spectrum(case: Case, levels: Sequence[float], damage: Floats) -> Floats:
    """Miner's sum of a damage [level, bearing], which goes as a power of the torque between the levels."""
    torque, time = _steps(case)
    logarithms = np.log(np.maximum(damage, 1e-100)).T
    return np.exp([np.interp(np.log(torque), np.log(levels), each) for each in logarithms]) @ time


def bearing_lives(case: Case, cycles: Cycles) -> tuple[BearingLives | None, list[str]]:
    """The lives, or None if no bearing can be rated, and the warnings."""
    lives: list[BearingLife] = []
    slopes = []
    warnings: list[str] = []
    for group in bearing_groups(case):
        if group.dynamic_rating is None:
            continue
        loads = [bearing_loads(case, group, solutions) for solutions in cycles.values()]
        if all(loads):
            own = list(_group_lives(case, group, list(cycles), list(filter(None, loads))))
            lives += own
            slopes += [group.exponents.weibull] * len(own)
            warnings += [*rating_warnings(group), *_load_warnings(group, own)]
    if not lives:
        return None, warnings
    system = joint_life(np.array([each.hours for each in lives]), np.array(slopes))
    references = [each.reference_hours for each in lives]
    reference = joint_life(np.array(references), np.array(slopes)) if all(references) else None
    edge_load = bool(case.roller_count) and cycles[max(cycles)][0].face_load_factor is not None
    return BearingLives(tuple(lives), system, reference, edge_load), warnings


def _group_lives(
    case: Case, group: BearingGroup, levels: Sequence[float], loads: Sequence[BearingLoads]
) -> Iterator[BearingLife]:
    rating = group.dynamic_rating or 0.0
    power = group.exponents.life
    hours_per_million = 1e6 / (60 * crank_speed(case))
    equivalent = _over_spectrum(case, levels, np.array([each.equivalent for each in loads]) ** power) ** (1 / power)
    static = np.max([each.static for each in loads], axis=0)
    reference = element = [None] * len(equivalent)
    if group.elements:
        damage = _over_spectrum(case, levels, 1 / np.array([each.reference_life for each in loads]))
        reference = (hours_per_million / damage).tolist()
        element = np.array([each.element for each in loads]).max(axis=0).tolist()
    for i, load in enumerate(equivalent.tolist()):
        yield BearingLife(
            name=_name(case, group, i),
            group=group.key,
            dynamic_rating=rating,
            static_rating=group.static_rating,
            equivalent_load=load,
            hours=hours_per_million * (rating / load) ** power,
            reference_hours=reference[i],
            static_safety=group.static_rating and group.static_rating / max(float(static[i]), 1e-30),
            max_element_load=element[i],
        )


def _name(case: Case, group: BearingGroup, number: int) -> str:
    if group.key == "crank_supports":
        crank, support = divmod(number, 2)
        return f"{('lower', 'upper')[support]} support" + f" of crank {crank}" * (case.crank_count > 1)
    satellite, crank = divmod(number, case.crank_count)
    return f"bearing of satellite {satellite}" + f" on crank {crank}" * (case.crank_count > 1)


def _load_warnings(group: BearingGroup, lives: Sequence[BearingLife]) -> Iterator[str]:
    name = GROUP_NAMES[group.key]
    if any(each.equivalent_load > each.dynamic_rating / 2 for each in lives):
        yield (
            f"life: the {name} carry over half of their dynamic rating. That is outside the range of ISO 281, so their "
            "life is uncertain"
        )
    if any((each.static_safety or 1) < 1 for each in lives):
        yield (
            f"life: the {name} are loaded beyond their static rating. Their raceways will be dented, and their life "
            "will be shorter than computed"
        )
