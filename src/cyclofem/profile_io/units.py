"""The unit of length of a profile's file, which the file may leave out or get wrong."""

from cyclofem.errors import InputError
from cyclofem.parsing.number_parsing import OTHER_NAMES
from cyclofem.parsing.units import UNITS
from cyclofem.profile_io.outline_tracing import OutlineError

MILLIMETRES = {name: float(UNITS["length"][name]) for name in ("mm", "um", "cm", "m", "in")}

PIXELS = {"px": 25.4 / 96, "pt": 25.4 / 72}
"""The further units of an SVG file, in mm."""

LENGTH_WORDS = {word: name for name in MILLIMETRES for word in (name, *OTHER_NAMES[name].split())}
"""Each spelling, in lower case, and its key in MILLIMETRES."""

# Mean diameters in mm. Below the usual ones, a bare number may as well be inches.
_POSSIBLE, _USUAL = (10, 2500), (20, 1000)
_NEAR = 1.25
_ASK = f"Give the unit with --unit, as one of {', '.join(MILLIMETRES)}"


def spelt(unit: str) -> str:
    """A unit for a sentence, in which "in" would read as a preposition."""
    return "inches" if unit == "in" else unit


def length_unit(word: object) -> str:
    """The key in MILLIMETRES or PIXELS of a unit that the user names."""
    if isinstance(word, str) and word.strip().lower() in PIXELS:
        return word.strip().lower()
    if not isinstance(word, str) or word.strip().lower() not in LENGTH_WORDS:
        raise InputError(f"unit: there is no {word!r}; use one of {', '.join(MILLIMETRES)}")
    return LENGTH_WORDS[word.strip().lower()]


def choose_unit(
    size: float, declared: str | None, named: str | None, expected: float | None, pixels: bool = False
) -> tuple[float, list[str]]:
    """The mm in one unit of a file whose profile has the mean diameter `size`, and notes on the choice.

    The file has `declared` its unit, the user has `named` it, and the drive has an `expected` diameter in mm.
    With `pixels`, the file may also be in those of an SVG drawing.
    """
    wanted = (pixels and expected is not None) or {declared, named} & PIXELS.keys()
    factors = MILLIMETRES | (PIXELS if wanted else {})
    sizes = {name: size * factor for name, factor in factors.items()}
    claim = f"declares {spelt(declared)} as its unit" if declared else "names no unit"
    if expected is not None:
        fitting = [name for name in sizes if 1 / _NEAR < sizes[name] / expected < _NEAR]
        fitting.sort(key=lambda name: (name != named, abs(sizes[name] - expected)))
        if not fitting or (named and named not in fitting):
            shown = named or (declared if declared in sizes else None) or "mm"
            advice = (
                f"The size would be right in {spelt(fitting[0])}"
                if fitting
                else "Check that it is this drive's profile"
            )
            raise OutlineError(
                f"the profile is {sizes[shown]:.4g} mm across if it is read in {spelt(shown)}, but about "
                f"{expected:.4g} mm is expected. {advice}"
            )
        unit = fitting[0]
        reason = f"and the drive needs about {expected:.4g} mm"
    else:
        unit = named or _plausible(sizes, declared, claim)
        reason = "which is a plausible size"
    outcome = f"It was read in {spelt(unit)}, so the profile is {sizes[unit]:.4g} mm across"
    if named:
        notes = [f"the file {claim}, but you gave another one. {outcome}"] if declared not in (None, unit) else []
    elif unit == declared:
        notes = [f"the file {claim}. {outcome}"] if unit != "mm" else []
    else:
        notes = [f"the file {claim}. {outcome}, {reason}"]
    return factors[unit], notes


def _plausible(sizes: dict[str, float], declared: str | None, claim: str) -> str:
    possible = [name for name, size in sizes.items() if _POSSIBLE[0] <= size <= _POSSIBLE[1]]
    like_millimetres = _USUAL[0] <= sizes["mm"] <= _POSSIBLE[1]
    if declared in possible:
        # CAD templates declare inches, and their users draw in mm all the same.
        if declared == "mm" or sizes[declared] <= _USUAL[1] or not like_millimetres:
            return declared
    elif like_millimetres:
        return "mm"
    elif len(possible) == 1:
        return possible[0]
    readings = " or ".join(
        f"{sizes[name]:.4g} mm if the file is in {spelt(name)}" for name in dict.fromkeys(["mm", *possible])
    )
    raise OutlineError(f"{claim}, and its size leaves the unit in doubt. The profile's diameter is {readings}. {_ASK}")
