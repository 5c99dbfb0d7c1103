"""Refuse a drive that cannot be made or assembled, and doubt one that is oddly made."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

from cyclofem.case.guesses import value_at
from cyclofem.case.schema import Case
from cyclofem.errors import InputError
from cyclofem.geometry.boundary import Boundary, Role
from cyclofem.geometry.checks.housing_rules import WEB_KEYS, housing_webs
from cyclofem.geometry.checks.opening_rules import least_web
from cyclofem.geometry.checks.part_rules import part_doubts
from cyclofem.geometry.checks.profile_findings import shape_warnings
from cyclofem.geometry.checks.proportions import proportions
from cyclofem.geometry.checks.remedies import input_mistakes, nearest_values
from cyclofem.geometry.checks.rules import faults, hole_keys
from cyclofem.geometry.disc import satellite_disc, web_to_profile
from cyclofem.geometry.housing import housing_shape
from cyclofem.geometry.openings import hole_diameter
from cyclofem.geometry.profile import file_deviation

THIN_WEB = 0.08
"""A web under this share of a hole's diameter is thin."""


@lru_cache(maxsize=64)
def check_geometry(case: Case) -> Case:
    """The case itself, or InputError with the key, the cause and the nearest value that works for each problem."""
    if problems := geometry_problems(case, whole=True):
        raise InputError("\n".join(problems))
    return case


def geometry_problems(case: Case, whole: bool = False) -> list[str]:
    """The input mistakes that would explain all faults, then a line for each fault. The case may be a draft."""
    found = faults(case, whole)
    names = {fault.name for _, fault in found}
    # An input mistake in the main dimensions would show in more than the file and the openings.
    own = ("satellite.profile", "satellite.openings")
    explained = input_mistakes(case, whole) if any(not fault.keys[0].startswith(own) for _, fault in found) else []
    lines = list(explained)
    for rule, fault in found:
        values = {}
        effect = "works" if whole else "clears this fault"
        if not fault.remedied:
            values = nearest_values(case, rule, fault, (), whole)
            if not values and len(names) > 1 and not explained:
                values = nearest_values(case, rule, fault, names - {fault.name}, whole)
                effect = "clears this fault"
        keys = ", ".join(fault.keys)
        if value_at(case, "bearing.size"):  # the size sets the diameter, so advice to change that would be refused
            values.pop("bearing.outer_diameter", None)
            keys = keys.replace("bearing.outer_diameter", "bearing.size")
        remedy = " or ".join(f"{key} = {value:g}" for key, value in values.items())
        lines.append(f"{keys}: {fault.cause}" + f". The nearest value that {effect} is {remedy}" * bool(remedy))
    return lines


def geometry_doubts(case: Case) -> list[str]:
    """Odd proportions with the input mistakes that would explain them, thin webs, and doubts about the shape."""
    # A file that fits the pin wheel proves its dimensions.
    proven = ("drive.eccentricity", "pins.diameter") if file_deviation(case) else ()
    odd = [each for each in proportions(case) if not each.usual and each.key not in proven]
    hints = input_mistakes(case) if not all(each.meant for each in odd) else []
    complaints = [f"{each.key}: {each.complaint}" for each in odd]
    return [*hints, *complaints, *_thin_webs(case), *_thin_housing(case), *part_doubts(case), *shape_warnings(case)]


def webs(case: Case) -> dict[str, float]:
    """The least material in mm between the holes and each thing that lies beside them."""
    discs = [satellite_disc(case, j) for j in range(case.satellite.count)]
    holes = case.holes
    diameter = hole_diameter(case)
    first = discs[0]
    found = {
        "each other": holes.circle_diameter * math.sin(math.pi / holes.count) - diameter,
        "the profile": min(web_to_profile(disc.profile, disc.with_role(Role.HOLE)) for disc in discs),
    }
    for index in first.indices(Role.BORE, Role.RIM):
        found[f"the {first.names[index]}"] = abs(first.curve(index).radius - holes.circle_diameter / 2) - diameter / 2
    if openings := first.with_role(Role.OPENING):
        found["the openings"] = least_web(first.with_role(Role.HOLE), openings)
    return found


def opening_webs(case: Case) -> dict[str, float]:
    """The least material in mm between the openings and each thing beside them, apart from the holes."""
    discs = [satellite_disc(case, j) for j in range(case.satellite.count)]
    first = discs[0]
    openings = discs[0].with_role(Role.OPENING)
    beside: dict[str, Sequence[Boundary]] = {"each other": openings, "the profile": [disc.profile for disc in discs]}
    beside |= {f"the {first.names[index]}": [first.curves[index]] for index in first.indices(Role.BORE, Role.RIM)}
    found = {name: least_web(others, openings) for name, others in beside.items()}
    return {name: web for name, web in found.items() if web < math.inf}


def _thin_webs(case: Case) -> Iterator[str]:
    least = THIN_WEB * hole_diameter(case)
    opening_key = "satellite.openings" if case.satellite.openings else "satellite.profile"
    groups = (", ".join(hole_keys(case)), "holes", webs(case)), (opening_key, "openings", opening_webs(case))
    for keys, kind, found in groups:
        for beside, web in found.items():
            if web < least:
                yield _thin_web(keys, kind, beside, web, least)


def _thin_housing(case: Case) -> Iterator[str]:
    if case.housing is None:
        return
    shape = housing_shape(case)
    for (what, beside), web in housing_webs(shape).items():
        least = THIN_WEB * 2 * (shape.groove_radius if what == "grooves" else shape.bolt_radius)
        if web < least:
            yield _thin_web(", ".join(WEB_KEYS[what, beside]), what, beside, web, least)


def _thin_web(keys: str, what: str, beside: str, web: float, least: float) -> str:
    return (
        f"{keys}: the {what} come within {web:.3g} mm of {beside}. A web thinner than {least:.3g} mm bends and may "
        "crack. Check its stress with `cyclofem stress`"
    )
