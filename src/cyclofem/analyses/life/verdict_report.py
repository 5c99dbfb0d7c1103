"""The table of all parts, and the verdict in words."""

from cyclofem.analyses.life.compute import PittingLife
from cyclofem.analyses.life.verdict import PartLife
from cyclofem.reporting.tables import TextTable, hours_figure


def _hours(part: PartLife) -> str:
    return "" if part.hours is None else "over " * part.at_least + hours_figure(part.hours)


def verdict_parts(life: PittingLife) -> list[TextTable | str]:
    """The table and the verdict."""
    rows: list[tuple[str, ...]] = [
        (each.part, _hours(each), "" if each.safety_factor is None else f"{each.safety_factor:.2f}", each.method)
        for each in life.parts
    ]
    return [TextTable("Every part", ("Part", "Life, h", "Static safety", "Rated by"), rows), verdict(life)]


def verdict(life: PittingLife) -> str:
    """Which part fails first, and what could overturn that."""
    if (first := life.first_to_fail) is None:
        return "The case does not have the data to give any part a life."
    when = "at once, from static overload" if first.fails_at_once else f"after {_hours(first)} h"
    how = f" ({first.method})" * (not first.fails_at_once or not first.hours)
    sentences = [f"First to fail: the {first.part}, {when}{how}."]
    if first.at_least and not first.fails_at_once:
        sentences = [
            f"No single part has a life under {hours_figure(first.hours or 0)} h. The fatigue curve of the "
            f"{first.part} ends there, so it is not known which part fails first."
        ]
    bearings = life.bearings
    least = 0 if first.fails_at_once else first.hours or 0
    if bearings and len(bearings.each) > 1:
        together = min(bearings.system_hours, bearings.system_reference_hours or bearings.system_hours)
        sentences.append(f"All rated bearings together have a life of {hours_figure(together)} h.")
        least = min(least, together)
    if life.case.life and (wanted := life.case.life.hours):
        short = "is not known to reach" if first.at_least and least == first.hours else "does not reach"
        sentences.append(f"The drive {'reaches' if least >= wanted else short} the required life of {wanted:g} h.")
    if doubtful := dict.fromkeys(each.part for each in life.parts if each.assumed and (each.safety_factor or 1) < 1):
        sentences.append(
            f"With an assumed yield strength, these parts would yield first: {', '.join(doubtful)}. Give the real "
            "yield_strength of their material."
        )
    if unrated := [each.part for each in life.parts if each.hours is None and each.safety_factor is None]:
        sentences.append(f"These parts are not rated, and may fail sooner: {', '.join(unrated)}.")
    return " ".join(sentences)
