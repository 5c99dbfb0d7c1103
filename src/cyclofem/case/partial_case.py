"""What can be read of a faulty case, so that its other faults are found in the same pass.

A draft is a Case without the attributes that could not be read. A rule that asks for one is passed over.
"""

from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any

from pydantic import TypeAdapter, ValidationError

from cyclofem.case.conflicts import conflicts
from cyclofem.case.error_messages import AnyTable, Location, described, meant_key
from cyclofem.case.schema import Case
from cyclofem.case.speed_advice import speed_advice
from cyclofem.case.table import table_in


def draft_case(data: Mapping[str, Any], error: ValidationError) -> tuple[Case, list[str]]:
    """The draft, and a line for each problem so far."""
    problems = error.errors()
    unread = {each["loc"] for each in problems if each["loc"]}
    unknown = [each["loc"] for each in problems if each["type"] == "extra_forbidden"]
    unread |= {key for location in unknown[:100] if (key := meant_key(location, Case))}
    draft = _draft(Case, data, (), unread)
    clashes = conflicts(draft, whole=False)
    for line in clashes:
        *parents, last = line.partition(":")[0].split(".")
        vars(getattr(draft, parents[0]) if parents else draft).pop(last, None)
    return draft, list(dict.fromkeys([*described(error, Case, advice=partial(speed_advice, draft)), *clashes]))


def _draft(table: type[AnyTable], data: Mapping[str, Any], place: Location, unread: set[Location]) -> AnyTable:
    data = table.tidy(data)
    values = {}
    for key, field in table.model_fields.items():
        here = (*place, key)
        inner = table_in(field.annotation)
        if here in unread:
            continue
        if key not in data:
            values[key] = field.default
        elif not any(each[: len(here)] == here for each in unread):
            # The table's own validators have passed the value; this only converts it.
            kind: Any = Annotated[field.annotation, *field.metadata] if field.metadata else field.annotation
            values[key] = TypeAdapter(kind).validate_python(data[key])
        elif inner and not place and isinstance(data[key], Mapping):
            values[key] = _draft(inner, data[key], here, unread)
    draft = table.model_construct()
    vars(draft).clear()
    vars(draft).update(values)
    return draft
