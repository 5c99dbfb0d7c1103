"""What makes the case's openings impossible: their own shape, or what they cut."""

import math
from collections.abc import Iterator, Sequence

from cyclofem.case.openings import SHAPE_KEYS, Opening
from cyclofem.case.schema import Case
from cyclofem.geometry.boundary import Boundary, rings_apart, web_between
from cyclofem.geometry.checks.fault import Fault
from cyclofem.geometry.openings import (
    central_circle,
    hole_circles,
    largest_corner_radius,
    opening_boundaries,
    sector_sizes,
)
from cyclofem.geometry.profile import profile_curve
from cyclofem.parsing import limits

_LEAST_WEB = 1e-5  # of the pin circle's diameter; a thinner web cannot be meshed


def _keys(number: int, *names: str) -> tuple[str, ...]:
    return tuple(f"satellite.openings[{number}].{name}" for name in names)


def opening_shapes(case: Case) -> Iterator[Fault]:
    """The faults that each table has by itself."""
    tables = case.satellite.openings
    if sum(table.count for table in tables) > limits.OPENINGS:
        yield Fault("openings", ("satellite.openings",), f"is over the limit of {limits.OPENINGS} openings", True)
    for number, table in enumerate(tables):
        if found := _shape_fault(table, case.pins.circle_diameter):
            yield Fault(f"shape of opening {number}", _keys(number, *found[0]), found[1])


def _shape_fault(table: Opening, size: float) -> tuple[tuple[str, ...], str] | None:
    """The keys at fault, and the cause."""
    least = 100 * _LEAST_WEB * size
    count = table.count
    for key in ("diameter", "inner_diameter", "outer_diameter"):
        if (value := getattr(table, key)) is not None and not least <= value <= 10 * size:
            return (key,), f"{value:g} mm is out of all proportion to the drive. Numbers without a unit are in mm"
    if table.shape == "circle":
        pitch = (table.circle_diameter or 0) * math.sin(math.pi / count)
        if count > 1 and (table.diameter or 0) >= pitch - _LEAST_WEB * size:
            cause = (
                f"{count} circles of {table.diameter:g} mm cut each other, as their centres are {pitch:.4g} mm apart"
            )
            return ("diameter", "circle_diameter", "count"), cause
        return None
    inner, outer, span = sector_sizes(table)
    if outer - inner < least:
        return ("inner_diameter", "outer_diameter"), "the outer diameter must be larger than the inner one"
    if span * outer < least:
        return ("span",), f"{table.span:g}° leaves the sector no width. Numbers without a unit are in degrees"
    if (2 * math.pi / count - span) * inner <= _LEAST_WEB * size:
        return ("span", "count"), f"{count} sectors of {table.span:g}° cut each other"
    if (table.corner_radius or 0) > (most := largest_corner_radius(inner, outer, span)) * (1 + 1e-9):
        cause = f"corners of {table.corner_radius:g} mm overlap; this sector has room for a radius of {most:.4g} mm"
        return ("corner_radius",), cause
    return None


def opening_cuts(case: Case) -> Iterator[Fault]:
    """The openings that cut the profile, a hole, the bore, the rim or the openings of another table."""
    tables = case.satellite.openings
    if not tables or any(opening_shapes(case)):
        return
    fixed: dict[str, Sequence[Boundary]] = {
        "the profile": [profile_curve(case, j) for j in range(case.satellite.count)],
        "the holes": hole_circles(case),
        **{f"the {role}": [circle] for role, circle in central_circle(case).items()},
    }
    for number, table in enumerate(tables):
        earlier = {f"satellite.openings[{k}]": opening_boundaries(tables[k]) for k in range(number)}
        own = opening_boundaries(table)
        least = _LEAST_WEB * case.pins.circle_diameter
        for name, others in (fixed | earlier).items():
            teeth, first = others[0], own[0]
            if (
                name == "the profile"
                and (rings_apart(teeth, first) if case.side > 0 else rings_apart(first, teeth)) > least
            ):
                continue  # the search for a value that works comes here often, and the exact web is slow
            if (web := least_web(others, own)) <= least:
                keys = _keys(number, *_keys_against(table, name, case.side))
                how = f"cut {name}" if web < -1e-4 else f"touch {name}"
                how += ", or lie beyond it" * (name in ("the profile", "the rim"))
                yield Fault(f"opening {number} and {name}", keys, f"the openings {how}")


def least_web(boundaries: Sequence[Boundary], openings: Sequence[Boundary]) -> float:
    """The least material in mm between any of the boundaries and any other one of the openings."""
    pairs = ((each, opening) for each in boundaries for opening in openings if each is not opening)
    return min((web_between(*pair) for pair in pairs), default=math.inf)


def _keys_against(table: Opening, name: str, side: int) -> tuple[str, ...]:
    """The keys that can move a table's openings clear of the named part."""
    if name not in ("the profile", "the bore", "the rim"):
        return (*SHAPE_KEYS[table.shape], "phase")
    if table.shape == "circle":
        return SHAPE_KEYS["circle"]
    outside = name == "the rim" or (name == "the profile" and side > 0)
    return ("outer_diameter" if outside else "inner_diameter",)
