"""One method's results in all their forms, so that its command, its folder and the report say the same."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar

from cyclofem.reporting.plots import Canvas
from cyclofem.reporting.records import Record
from cyclofem.reporting.tables import TextTable

Drawn = TypeVar("Drawn")


@dataclass(frozen=True)
class Chart(Generic[Drawn]):
    """A caption, and what draws the picture."""

    caption: str
    draw: Callable[[], Drawn]


@dataclass(frozen=True)
class Chapter:
    """`name` is the JSON key and the stem of the files. `charts` go by file name, and `columns` into the CSV.

    `tables` are further CSV files, `scenes` are pictures for pyvista, and `write` adds any other files to a folder.
    """

    name: str
    title: str
    record: Record
    parts: list[TextTable | str]
    charts: dict[str, Chart[Canvas]] = field(default_factory=dict)
    columns: Mapping[str, Any] = field(default_factory=dict)
    tables: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    write: Callable[[Path], None] | None = None
    scenes: Mapping[str, Chart[dict[str, Any]]] = field(default_factory=dict)
