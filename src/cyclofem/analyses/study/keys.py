"""The keys of a case as a study sees them: which there are, and what values they take."""

import math
import numbers
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import TypeAdapter, ValidationError

from cyclofem.case.schema import Case
from cyclofem.case.table import Table, is_table, listed_table, unwrap
from cyclofem.parsing.suggestions import key_parts, suggestion
from cyclofem.parsing.units import UNITS

_UNITS = tuple(next(iter(factors)) for factors in UNITS.values())


@dataclass(frozen=True, eq=False)
class CaseKey:
    """A dotted key or a table of a case. All of it is read off the schema, so a new key needs nothing here.

    `kinds` are the types that it takes, and `readers` what the schema reads them with.
    """

    name: str
    kinds: tuple[Any, ...]
    readers: tuple[Any, ...]

    @property
    def inner(self) -> dict[str, "CaseKey"]:
        """The keys within it. A material has some, and takes a value as well."""
        tables = [kind for kind in self.kinds if is_table(kind)]
        return {
            name: CaseKey(f"{self.name}.{name}".lstrip("."), *unwrap(field.rebuild_annotation()))
            for table in tables
            for name, field in table.model_fields.items()
            if self.name or any(map(is_table, unwrap(field.annotation)[0]))
        }

    def entry(self, index: int) -> "CaseKey | None":
        """One table or one number of the list, if the key takes a list of these."""
        if table := next(filter(None, map(listed_table, self.kinds)), None):
            return CaseKey(f"{self.name}[{index}]", (table,), ())
        items = [get_args(kind) for kind in self.kinds if get_origin(kind) is tuple]
        if not items or (items[0][-1] is not Ellipsis and index >= len(items[0])):
            return None
        return CaseKey(f"{self.name}[{index}]", *unwrap(items[0][0 if items[0][-1] is Ellipsis else index]))

    @property
    def takes_value(self) -> bool:
        """Whether it is more than a table."""
        return not all(map(is_table, self.kinds))

    @property
    def whole(self) -> bool:
        """Whether it counts."""
        choices = [each for kind in self.kinds if get_origin(kind) is Literal for each in get_args(kind)]
        return self.kinds == (int,) or (bool(choices) and all(type(each) is int for each in choices))

    @property
    def numeric(self) -> bool:
        """Whether it takes one number. It may take a word in its place."""
        return self.whole or [kind for kind in self.kinds if get_origin(kind) is not Literal] == [float]

    @cached_property
    def unit(self) -> str:
        """That of a bare number; empty if it has none."""
        for unit in _UNITS if self.kinds == (float,) else ():
            try:
                if self.read(f"1 {unit}") == 1:
                    return unit
            except ValueError:
                continue
        return ""

    @cached_property
    def _adapter(self) -> TypeAdapter[Any]:
        kind: Any = float if self.numeric else Union[self.kinds]  # noqa: UP007
        readers = () if self.whole else self.readers
        return TypeAdapter(Annotated[kind, *readers] if readers else kind)

    def read(self, value: Any) -> Any:
        """A number in the key's unit, a word in small letters, or else the value as it is.

        ValueError if no case could hold such a thing. A number out of range passes: that is one point's fault.
        """
        words = [each for kind in self.kinds if get_origin(kind) is Literal for each in get_args(kind)]
        if isinstance(value, str) and value.strip().lower() in words:
            return value.strip().lower()
        if self.numeric and isinstance(value, bool):
            raise ValueError(f"must be a number, got {value!r}")
        try:
            found = self._adapter.validate_python(value)
        except ValidationError as error:
            problem = error.errors()[0]
            cause = problem.get("ctx", {}).get("error") or f"{problem['msg']}, got {value!r}"
            if problem["type"] == "tuple_type":
                cause = f"this key takes a list, so its values must be a list of lists, got {value!r}"
            place = "".join(f"{part}: " for part in problem["loc"] if isinstance(part, str))
            raise ValueError(place + str(cause).replace("Input should", "must")) from None
        if not self.numeric:
            return value.strip().lower() if isinstance(value, str) and str not in self.kinds else _plain(value)
        if not math.isfinite(found):
            raise ValueError(f"must be a finite number, got {value!r}")
        if self.whole and (found != int(found) or abs(found) > 1e15):
            raise ValueError(f"must be a whole number, got {value!r}")
        return int(found) if self.whole else found


WHOLE_CASE = CaseKey("", (Case,), ())


def find_key(name: str) -> CaseKey:
    """The key or table of that dotted name, or ValueError with the nearest one."""
    key = WHOLE_CASE
    for part in key_parts(name):
        if isinstance(part, int):
            if (entry := key.entry(part)) is None:
                raise ValueError(f"{key.name} has no entry {part}, because it is not a list or is too short")
            key = entry
            continue
        if part not in key.inner and (entry := key.entry(0)) and entry.inner:
            raise ValueError(f"{key.name} is a list; name one of its entries, as in {entry.name}.{part}")
        if part not in key.inner:
            known = [each.name for each in _all_keys(WHOLE_CASE) if each.takes_value]
            # A key that lacks its table, or has the wrong one, is far from the right one letter by letter.
            if same := [repr(each) for each in known if each.endswith(f".{name.rpartition('.')[2]}")]:
                hint = suggestion(name, known) if "." in name else ""
                hint = hint if any(each in hint for each in same) else f"did you mean {' or '.join(same)}?"
            elif (hint := suggestion(name, known)).count(",") > 1:
                hint = suggestion(part, key.inner) if key.inner else f"{key.name} has no keys within it"
            raise ValueError(f"a case has no such key; {hint}")
        key = key.inner[part]
    return key


def _all_keys(table: CaseKey) -> list[CaseKey]:
    return [each for key in table.inner.values() for each in (key, *_all_keys(key))]


def _plain(value: Any) -> Any:
    """What Python callers give, as JSON holds it."""
    if isinstance(value, Table):
        return value.model_dump(exclude_none=True)
    if isinstance(value, dict):
        return {name: _plain(each) for name, each in value.items()}
    if isinstance(value, str | bool) or value is None:
        return value
    if isinstance(value, numbers.Real):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    return value.tolist() if hasattr(value, "tolist") else [_plain(each) for each in value]
