"""The table of all parts, and the verdict in words."""

from cyclofem.analyses.common.allowable_stress import crank_speed
from cyclofem.analyses.life.bearings import GROUP_NAMES
from cyclofem.analyses.life.compute import PittingLife
from cyclofem.analyses.life.verdict import PartLife, first_to_fail
from cyclofem.case.schema import Case
from cyclofem.reporting.tables import TextTable, figure, hours_figure


def _hours(part: PartLife) -> str:
    return "" if part.hours is None else "over " * part.at_least + hours_figure(part.hours)


def _bearing_set(life: PittingLife) -> PartLife | None:
    """All rated bearings as one part, by the method that gives the shorter life."""
    bearings = life.bearings
    if bearings is None or len(bearings.each) < 2:
        return None
    hours = min(bearings.system_hours, bearings.system_reference_hours or bearings.system_hours)
    standard = "ISO 281" if hours == bearings.system_hours else "ISO/TS 16281"
    return PartLife(f"all {len(bearings.each)} rated bearings together", standard, hours)


def deciding_part(life: PittingLife) -> PartLife | None:
    """What limits the life of the drive: the part that fails first, or the set of all bearings."""
    together = _bearing_set(life)
    return first_to_fail([*life.parts, *([together] if together else [])])


def verdict_parts(life: PittingLife) -> list[TextTable | str]:
    """The table and the verdict."""
    parts = list(life.parts)
    if together := _bearing_set(life):
        last_bearing = max(number for number, each in enumerate(parts) if each.part in GROUP_NAMES.values())
        parts.insert(last_bearing + 1, together)
    rows: list[tuple[str, ...]] = [
        (each.part, _hours(each), "" if each.safety_factor is None else f"{each.safety_factor:.2f}", each.method)
        for each in parts
    ]
    return [TextTable("Every part", ("Part", "Life, h", "Static safety", "Rated by"), rows), verdict(life)]


def _first_failure(first: PartLife) -> str:
    if first.fails_at_once:
        return (
            f"First to fail: the {first.part}, at once, from static overload{f' ({first.method})' * (not first.hours)}."
        )
    if first.at_least:
        return (
            f"No single part has a life under {hours_figure(first.hours or 0)} h. The fatigue curve of the "
            f"{first.part} ends there, so it is not known which part fails first."
        )
    return f"First to fail: the {first.part}, after {_hours(first)} h ({first.method})."


def _against_required(life: PittingLife, deciding: PartLife) -> list[str]:
    if not (wanted := life.case.life and life.case.life.hours):
        return []
    least = 0 if deciding.fails_at_once else deciding.hours or 0
    short = "is not known to reach" if deciding.at_least and least else "does not reach"
    return [f"The drive {'reaches' if least >= wanted else short} the required life of {wanted:g} h."]


def _speeds(case: Case) -> str:
    """Users mistake load.speed for the speed of the output or of the motor."""
    speed = crank_speed(case)
    return (
        f"These lives are for a crank speed of {speed:g} rpm (load.speed), which gives an output speed of "
        f"{figure(speed / case.pins.count)} rpm."
    )


def verdict(life: PittingLife) -> str:
    """The life that decides, the part that fails first, and what could overturn that."""
    first = life.first_to_fail
    deciding = deciding_part(life)
    if first is None or deciding is None:
        return "The case does not have the data to give any part a life."
    together = _bearing_set(life)
    required = _against_required(life, deciding)
    if deciding == together:
        weakest = f"Most likely to fail first: the {first.part}, with a life of {_hours(first)} h ({first.method})."
        sentences = [
            f"The life of the drive is {_hours(deciding)} h, which is that of {deciding.part} ({deciding.method}).",
            *required,
            "The set has a shorter life than any one bearing, because any of them may fail.",
            _first_failure(first) if first.at_least else weakest,
        ]
    else:
        sentences = [_first_failure(first), *required]
        sentences += [f"All rated bearings together have a life of {_hours(together)} h."] if together else []
    sentences.append(_speeds(life.case))
    if doubtful := dict.fromkeys(each.part for each in life.parts if each.assumed and (each.safety_factor or 1) < 1):
        sentences.append(
            f"With an assumed yield strength, these parts would yield first: {', '.join(doubtful)}. Give the real "
            "yield_strength of their material."
        )
    if unrated := [each.part for each in life.parts if each.hours is None and each.safety_factor is None]:
        sentences.append(f"These parts are not rated, and may fail sooner: {', '.join(unrated)}.")
    return " ".join(sentences)
