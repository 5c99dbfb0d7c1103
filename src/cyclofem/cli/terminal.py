"""Tables on standard output; progress and warnings on standard error."""

import logging
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import TYPE_CHECKING

from cyclofem.case.schema import Case
from cyclofem.errors import RangeWarning, printable
from cyclofem.reporting.chapters import Chapter
from cyclofem.reporting.records import Record, stamped, to_json
from cyclofem.reporting.tables import TextTable

if TYPE_CHECKING:  # rich is slow to load, and a program that asks for JSON never sees it
    from rich.progress import Progress
    from rich.table import Table


class _Steps(logging.Handler):
    """A bar on a terminal. Elsewhere, a line for each step and, in a long one, for every half minute."""

    def __init__(self, bar: "Progress | None") -> None:
        super().__init__()
        self._bar = bar
        self._printed = 0.0
        self._last = ""

    def emit(self, record: logging.LogRecord) -> None:
        done, total = getattr(record, "progress", (0, None))
        if self._bar:
            self._bar.update(self._bar.task_ids[0], description=record.getMessage(), completed=done, total=total)
            if total is None or record.created > self._printed + 0.1:
                self._printed = record.created
                self._bar.refresh()
        elif (total is None and record.getMessage() != self._last) or record.created > self._printed + 30:
            self._printed = record.created
            self._last = record.getMessage()
            print(record.getMessage() + (f" ({done} of {total})" if total else ""), file=sys.stderr, flush=True)


def _bar() -> AbstractContextManager["Progress | None"]:
    if not sys.stderr.isatty():
        return nullcontext()
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    # A thread that redraws it would keep a sweep from forking.
    bar = Progress(*columns, console=Console(stderr=True), transient=True, auto_refresh=False)
    bar.add_task("starting", total=None)
    return bar


@contextmanager
def progress() -> Iterator[None]:
    """Show the library's steps. Its range warnings are left to `finish`, which takes them from the result."""
    log = logging.getLogger("cyclofem")
    with _bar() as bar, warnings.catch_warnings(action="ignore", category=RangeWarning):
        handler = _Steps(bar)
        level = log.level
        log.addHandler(handler)
        log.setLevel(logging.DEBUG)
        try:
            yield
        finally:
            log.removeHandler(handler)
            log.setLevel(level)


def finish(as_json: bool, record: Record, parts: Iterable[TextTable | str]) -> None:
    """Print the record or the text, then the record's warnings and notes."""
    if as_json:
        sys.stdout.write(to_json(record))
    else:
        from rich.console import Console

        console = Console(markup=False, highlight=False, emoji=False, width=None if sys.stdout.isatty() else 120)
        for part in parts:
            console.print(printable(part) if isinstance(part, str) else _table(part), soft_wrap=isinstance(part, str))
    for key in ("warnings", "notes"):
        for text in record.get(key, ()):
            print(f"{key[:-1]}: {printable(text)}", file=sys.stderr)


def finish_chapter(as_json: bool, case: Case | None, chapter: Chapter) -> None:
    """Print one method's results."""
    finish(as_json, stamped(case, chapter.record), chapter.parts)


def _table(text: TextTable) -> "Table":
    from rich import box
    from rich.table import Table

    table = Table(title=printable(text.title), title_justify="left", title_style="bold", box=box.SIMPLE_HEAD)
    for number, name in enumerate(text.header):
        table.add_column(printable(name), justify="right" if number else "left", overflow="fold")
    for row in text.rows:
        table.add_row(*map(printable, row))
    return table
