"""The values that a study gives to one key of the case."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from cyclofem.analyses.study.keys import WHOLE_CASE, CaseKey, find_key
from cyclofem.parsing.suggestions import plain_word, suggestion

_RANGE_WORDS = {
    "from": ("start", "min", "low", "lower"),
    "to": ("stop", "end", "max", "high", "upper"),
    "steps": ("count", "num", "n", "points", "levels"),
    "step": ("by", "increment"),
    "scale": ("spacing",),
    "values": ("choices", "list"),
}
_EXAMPLE = "{ from = 1, to = 2, steps = 5 }"


@dataclass(frozen=True)
class Axis:
    """Listed `values`, or `count` even steps between the `ends`, or with no count all that lies between them.

    Numbers are in the units of a case file. A range stays unbuilt, as it may be far over the limit.
    """

    key: str
    unit: str
    numeric: bool
    whole: bool
    count: int | None
    values: tuple[Any, ...] = ()
    ends: tuple[float, float] = (0, 0)
    logarithmic: bool = False

    @property
    def title(self) -> str:
        """The key with its unit."""
        return f"{self.key}, {self.unit.replace('*', '·')}" if self.unit else self.key

    def level(self, number: int) -> Any:
        """One of the `count` values."""
        if self.values:
            return self.values[number]
        assert self.count
        return self._between(Fraction(number, max(self.count - 1, 1)))

    def at(self, share: float) -> Any:
        """The value at a share from 0 to 1 of the axis; each level has an equal part."""
        if self.count:
            return self.level(min(int(share * self.count), self.count - 1))
        return self._between(Fraction(share))

    def _between(self, share: Fraction) -> float:
        # In fractions, the middle of −0.3 and 0.3 is 0. Ten digits are what the table shows: what it says was solved.
        first, last = (Fraction(str(end)) for end in self.ends)
        value = (
            float(first) * float(last / first) ** float(share) if self.logarithmic else first + (last - first) * share
        )
        return round(value) if self.whole else float(f"{float(value):.10g}")


def plain_name(name: object) -> str:
    """A key in any letter case, and with hyphens or spaces for its underscores."""
    return ".".join(map(plain_word, str(name).split(".")))


def by_usual_names(
    table: Mapping[str, Any], words: Mapping[str, Collection[str]], problems: list[str], place: str = ""
) -> dict[str, Any]:
    """The table with each near form of a word replaced by the word."""
    usual = {form: word for word, forms in words.items() for form in forms}
    found: dict[str, Any] = {}
    for given, value in table.items():
        name = usual.get(plain_name(given), plain_name(given))
        if name in found:
            problems.append(
                f"{place}{given}: this is another name for {name}, which is given already. Remove one of the two"
            )
        found.setdefault(name, value)
    return found


def read_axes(place: str, table: object, sampled: bool, problems: list[str]) -> list[Axis]:
    """The axes of a grid, or if `sampled` of a hypercube, in the file's order. What is wrong is added to `problems`."""
    if not isinstance(table, Mapping) or not table:
        problems.append(f"{place}: must be a table of case keys and their values, as in load.torque = [300, 600]")
        return []
    axes = []
    for name, given in _entries(WHOLE_CASE, table):
        own: list[str] = []
        try:
            axis = _axis(find_key(name), given, sampled, own)
            axes += [axis] if axis else []
        except ValueError as error:
            own.append(str(error))
        problems += [f"{place}.{name}: {problem}" for problem in dict.fromkeys(own)]
    return axes


def _entries(parent: CaseKey, table: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Dotted names with their values. TOML nests a dotted key unless it is quoted."""
    words = {*_RANGE_WORDS, *(form for forms in _RANGE_WORDS.values() for form in forms)}
    for given, value in table.items():
        name = f"{parent.name}.{plain_name(given)}".lstrip(".")
        try:
            key = find_key(name)
        except ValueError:
            key = CaseKey(name, (), ())
        inner = set(map(plain_name, value)) if isinstance(value, Mapping) else set()
        ranged = bool((inner - {"count"}) & words)  # "count" is a key of the case as well
        if (
            inner
            and name.count(".") < 4
            and (not key.takes_value or key.inner)
            and not (ranged and key.name.count("."))
        ):
            yield from [(name, value)] if ranged and not key.inner else _entries(key, value)
        else:
            yield name, value


def _axis(key: CaseKey, given: Any, sampled: bool, problems: list[str]) -> Axis | None:
    if not key.takes_value:
        raise ValueError(f"this is a table, and not a value. Name one of its keys: {', '.join(key.inner)}")
    if isinstance(given, Mapping):
        form = by_usual_names(given, _RANGE_WORDS, problems)
    elif sampled and key.numeric and len(_listed(given)) == 2:
        form = dict(zip(("from", "to"), given, strict=True))
    else:
        form = {"values": given}
    problems += [f"unknown key {name!r}; {suggestion(name, _RANGE_WORDS)}" for name in form if name not in _RANGE_WORDS]
    if problems:
        return None
    if "values" not in form:
        return _range(key, form, sampled, problems)
    if len(form) > 1:
        raise ValueError("give either a list of values or a range, but not both")
    if not (values := _read(key, _listed(form["values"]), problems)) and not problems:
        raise ValueError("the list has no values. Give at least one")
    numeric = key.numeric and not any(isinstance(value, str) for value in values)
    return None if problems else Axis(key.name, key.unit, numeric, key.whole, len(values), values)


def _listed(given: Any) -> list[Any]:
    if isinstance(given, np.ndarray):
        given = given.tolist()
    if isinstance(given, range) and given[10**7 :]:
        raise ValueError("the range has over ten million values. Give fewer")
    return list(given) if isinstance(given, list | tuple | range) else [given]


def _read(key: CaseKey, values: list[Any], problems: list[str]) -> tuple[Any, ...]:
    found = []
    for value in values:
        try:
            found.append(key.read(value))
        except ValueError as error:
            problems.append(str(error))
    return tuple(found)


def _range(key: CaseKey, form: dict[str, Any], sampled: bool, problems: list[str]) -> Axis | None:
    if not key.numeric:
        entry = key.entry(0)
        instead = f', or vary one entry, as in "{entry.name}"' if entry and entry.numeric else ""
        raise ValueError(f"this key does not take a single number, so it cannot have a range. List its values{instead}")
    if "from" not in form or "to" not in form:
        raise ValueError(f"a range needs from and to, as in {_EXAMPLE}")
    if "steps" in form and "step" in form:
        raise ValueError("give either steps (the number of values) or step (the distance between them), but not both")
    numbers = _read(key, [form[word] for word in ("from", "to", "step") if word in form], problems)
    if problems:
        return None
    first, last, *step = numbers
    scale = plain_name(form.get("scale", "linear"))
    if scale not in ("linear", "lin", "log", "logarithmic"):
        raise ValueError(f'scale must be "linear" or "log", got {form["scale"]!r}')
    logarithmic = scale.startswith("log")
    span = abs(Fraction(str(last)) - Fraction(str(first)))
    if logarithmic and (step or key.whole or not first or not 1e-100 < last / first < 1e100):
        raise ValueError(
            'scale = "log" needs from and to of the same sign, and neither may be 0. It cannot be used with step, or '
            "for a key that takes only whole numbers"
        )
    if not span:
        raise ValueError(f"from and to are both {first:g}. Give one value, or two different ends")
    if step:
        count: int | None = _count_by_step(span, abs(step[0]))
    elif "steps" in form:
        count = _count_by_steps(span, form["steps"], key.whole)
    elif key.whole or sampled:
        count = int(span) + 1 if key.whole else None
    else:
        raise ValueError(f"a range in a grid needs steps, the number of values, as in {_EXAMPLE}")
    return Axis(key.name, key.unit, True, key.whole, count, (), (first, last), logarithmic)


def _count_by_step(span: Fraction, step: float) -> int:
    if not step:
        raise ValueError("step must not be zero")
    strides = span / Fraction(str(step))
    if abs(strides - round(strides)) > strides / 10**9:
        near = float(span / max(round(strides), 1))
        raise ValueError(
            f"a step of {step:g} does not end exactly at the value of `to`. Use step = {near:.10g}, or give steps, the "
            "number of values"
        )
    return round(strides) + 1


def _count_by_steps(span: Fraction, steps: Any, whole: bool) -> int:
    if (
        isinstance(steps, bool)
        or not isinstance(steps, int | float | np.integer)
        or not 2 <= steps < math.inf
        or steps % 1
    ):
        raise ValueError(
            f"steps is the number of values, and must be a whole number of at least 2, got {steps!r}. To give the "
            "distance between the values, use step"
        )
    if whole and span % (int(steps) - 1):
        fitting = [count for count in range(2, min(int(span), 1000) + 2) if span % (count - 1) == 0]
        near = min(fitting, key=lambda count: abs(count - int(steps)))
        raise ValueError(
            f"{steps} steps give values that are not whole numbers. Use steps = {near}, or list the values"
        )
    return int(steps)
