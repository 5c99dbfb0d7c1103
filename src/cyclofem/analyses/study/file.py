"""A study file, format 1: a case, models, and the values that some of the case's keys run through."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import Field

from cyclofem.analyses.study.axes import Axis, by_usual_names, plain_name, read_axes
from cyclofem.case.error_messages import AnyTable, build_table
from cyclofem.case.table import Count, Format, Table, Word
from cyclofem.errors import InputError
from cyclofem.parsing import limits
from cyclofem.parsing.suggestions import suggestion
from cyclofem.parsing.units import Angle

MOST_ROWS = 250_000
"""Points times models."""

_WORDS = {
    "case": ("case_file", "base", "base_case"),
    "models": ("model",),
    "angle": ("angle_deg", "crank_angle"),
    "cycle": ("sweep",),
    "latin_hypercube": ("lhs", "hypercube", "latin", "latinhypercube"),
    "vary": ("parameters", "variables", "factors"),
    "method": ("design", "sampling"),
}
_DRAW = {"samples": ("points", "n", "count", "size"), "seed": ()}
_GRID = ("grid", "factorial", "full_factorial")


class Settings(Table):
    """The keys at the top of the file. From Python, the case and the models may be objects."""

    format: Format
    name: str | None = None
    case: Any
    models: Any = "reduced"
    quality: Annotated[Literal["draft", "normal", "fine"], Word] = "normal"
    angle: Annotated[Angle, Field(ge=-1e6, le=1e6)] | None = None
    cycle: bool | None = Field(default=None, strict=True)
    steps: Annotated[Count, Field(ge=1, le=limits.STEPS)] | None = None
    grid: Any = None
    latin_hypercube: Any = None


class Draw(Table):
    """How a Latin hypercube is drawn."""

    samples: Annotated[Count, Field(ge=1)]
    seed: Annotated[Count, Field(ge=0)] = 0


@dataclass(frozen=True)
class StudyFile:
    """A checked study. `angle` is in degrees, and None for a cycle; with no `steps` each point takes its default.

    Each sample of the hypercube is solved at each node of the grid.
    """

    name: str | None
    quality: str
    angle: float | None
    steps: int | None
    grid: tuple[Axis, ...]
    hypercube: tuple[Axis, ...]
    draw: Draw | None

    @property
    def axes(self) -> tuple[Axis, ...]:
        """The grid's, then the hypercube's."""
        return *self.grid, *self.hypercube

    @property
    def points(self) -> int:
        """How many there are."""
        return math.prod(axis.count or 1 for axis in self.grid) * (self.draw.samples if self.draw else 1)


def usual_form(data: Mapping[str, Any], problems: list[str]) -> dict[str, Any]:
    """The study under the documented keys, whichever near forms it uses. `models` becomes a list."""
    top = by_usual_names(data, _WORDS, problems)
    for table in ("study", "cycle"):
        if isinstance(inner := top.get(table), Mapping):
            del top[table]
            inner = by_usual_names(inner, _WORDS, problems, f"{table}.")
            problems += [
                f"{table}.{name}: this key is also given outside [{table}]. Remove one of the two"
                for name in inner
                if name in top
            ]
            top = {**({"cycle": True} if table == "cycle" else {}), **inner, **top}
    method = plain_name(top.pop("method", ""))
    drawn = method in ("latin_hypercube", *_WORDS["latin_hypercube"])
    if method and not drawn and method not in _GRID:
        problems.append(f"method: there is no {method!r}; {suggestion(method, ('grid', 'latin_hypercube'))}")
    draw = {name: top.pop(name) for name in ("samples", "points", "seed") if name in top}
    if "vary" in top:
        table = "latin_hypercube" if drawn or (not method and (draw or "latin_hypercube" in top)) else "grid"
        top[table] = _joined(table, top.get(table, {}), top.pop("vary"), problems)
    if draw and "latin_hypercube" in top:
        top["latin_hypercube"] = _joined("latin_hypercube", top["latin_hypercube"], draw, problems)
    elif draw:
        problems.append(
            f"{', '.join(draw)}: only a [latin_hypercube] takes such a setting. A grid solves all combinations of its "
            "values"
        )
    if method and (table := "latin_hypercube" if drawn else "grid") not in top:
        problems.append(
            f"method: the value is {method!r}, but the study has no table [{table}]. Add that table, or remove the key"
        )
    models = top.get("models", "reduced")
    models = models.replace(",", " ").split() if isinstance(models, str) else models
    return {**top, "models": list(models) if isinstance(models, list | tuple) else [models]}


def _joined(place: str, one: Any, other: Any, problems: list[str]) -> Any:
    if not isinstance(one, Mapping) or not isinstance(other, Mapping):
        return None
    problems += [f"{place}.{name}: this key is given twice. Remove one of the two" for name in one if name in other]
    return {**one, **other}


def build_study(top: Mapping[str, Any]) -> StudyFile:
    """The study that `usual_form` gave, or InputError with every problem. The case and the models are not looked at."""
    problems: list[str] = []
    settings = _attempt(Settings, top, "", problems)
    draw = None
    grid = []
    hypercube = []
    if "grid" in top:
        grid = read_axes("grid", top["grid"], False, problems)
    if "latin_hypercube" in top:
        if isinstance(table := top["latin_hypercube"], Mapping):
            table = by_usual_names(table, {**_DRAW, "vary": (*_WORDS["vary"], "ranges")}, problems, "latin_hypercube.")
            # What has neither a dot nor a table's form is no key of a case, and was meant for the draw.
            own = [name for name, value in table.items() if "." not in name and not isinstance(value, Mapping | list)]
            draw = _attempt(Draw, {name: table.pop(name) for name in own}, "latin_hypercube.", problems)
            table = _joined("latin_hypercube", table.pop("vary", {}), table, problems)
        hypercube = read_axes("latin_hypercube", table, True, problems)
    elif "grid" not in top:
        problems.append("grid: missing. Add [grid] or [latin_hypercube], with a line such as load.torque = [300, 600]")
    keys = [axis.key for axis in (*grid, *hypercube)]
    problems += [
        f"{key}: this key is varied twice. Keep only one of the two"
        for key in dict.fromkeys(keys)
        if keys.count(key) > 1
    ]
    problems += [
        f"{key}: this key lies within {outer}, which is varied too. Vary only one of the two"
        for key in keys
        for outer in keys
        if key.startswith(f"{outer}.")
    ]
    cycle = top.get("cycle") is True or top.get("steps") is not None
    if cycle and top.get("angle") is not None:
        problems.append("angle: a study takes either one crank angle or a cycle with its steps, but not both")
    if cycle and top.get("cycle") is False:
        problems.append("steps: this key is for a cycle, but the study has cycle = false. Remove one of the two")
    counts = [*(axis.count or 1 for axis in grid), *([draw.samples] if draw else []), len(top["models"])]
    if math.prod(counts) > MOST_ROWS:
        sizes = " × ".join(str(count) if count < 10**12 else "over 1e12" for count in counts[:-1])
        place = ", ".join(name for name in ("grid", "latin_hypercube") if name in top)
        problems.append(
            f"{place}: {sizes} points with {counts[-1]} model(s) are over the limit of {MOST_ROWS} rows. Use fewer "
            "values, or split the study"
        )
    if problems or settings is None:
        raise InputError("\n".join(problems))
    angle = None if cycle else settings.angle or 0.0
    return StudyFile(settings.name, settings.quality, angle, settings.steps, tuple(grid), tuple(hypercube), draw)


def _attempt(table: type[AnyTable], data: Mapping[str, Any], place: str, problems: list[str]) -> AnyTable | None:
    try:
        return build_table(table, data)
    except InputError as error:
        problems += [place + line for line in str(error).splitlines()]
        return None
