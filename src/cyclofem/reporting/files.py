"""Writing that leaves earlier files as they were if it fails."""

import csv
import os
import signal
import tempfile
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from cyclofem.errors import CyclofemError, InputError
from cyclofem.reporting.plots import save_chart


def check_folder(folder: Path) -> None:
    """Refuse a folder that cannot be made or written to, before any work is spent. Nothing is created."""
    try:
        nearest = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
        if not nearest.is_dir():
            raise InputError(f"output: {nearest} is a file, not a folder")
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise InputError(f"output: cannot write to {folder}: {error.strerror}") from None


def check_file(file: Path) -> None:
    """Refuse a file that cannot be written."""
    check_folder(file.parent)
    if os.path.isdir(file):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        raise InputError(f"output: {file} is a folder, not a file")


def check_new_file(file: Path, force: bool) -> None:
    """Refuse to write over a file that the user may have edited, unless told to."""
    check_file(file)
    if os.path.lexists(file) and not force:
        raise InputError(f"{file}: exists already; name another file, or replace it with --force")


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """An empty folder to write in. Its files move to `folder` once all of them are complete."""
    check_folder(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder, prefix=".cyclofem-") as stage:
            yield Path(stage)
            _publish(Path(stage), folder)
    except OSError as error:
        raise CyclofemError(f"cannot write to {folder}: {error.strerror or error}") from None


def _publish(stage: Path, folder: Path) -> None:
    """Records go last, so that even after a power cut none lists a file that is not there."""
    files = sorted(stage.iterdir(), key=lambda file: (file.suffix == ".json", file.name))
    for file in files:
        if (folder / file.name).is_dir():
            raise InputError(f"output: {folder / file.name} is a folder, and stands in the way of a file")
        with file.open("rb+") as stream:
            os.fsync(stream.fileno())  # some file systems report a full disk only now
    with _uninterrupted():
        for file in files:
            file.replace(folder / file.name)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Put off Ctrl-C and a request to end until the block is done."""
    if threading.current_thread() is not threading.main_thread():
        yield  # signals reach the main thread alone
        return
    caught: list[int] = []
    signals = [number for number in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(number) is not None]
    handlers = {number: signal.signal(number, lambda number, _: caught.append(number)) for number in signals}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for received in caught:
            signal.raise_signal(received)


def check_kept(inputs: Iterable[Path], folder: "Folder | None", name: str) -> None:
    """Refuse a folder in which a result of that name would replace a file that the user gave."""
    for file in inputs:
        if folder and (result := folder.path / name).exists() and file.exists() and result.samefile(file):
            raise InputError(f"output: the results would replace {file}; name another folder")


def write_text(file: Path, text: str) -> None:
    """Replace a file, whole or not at all, by UTF-8 text."""
    with staged(file.parent) as stage:
        (stage / file.name).write_text(text, encoding="utf-8", newline="\n")


@dataclass(frozen=True)
class Folder:
    """Where the files of an analysis go, and the vector formats in which each chart comes beside its PNG.

    `removable` has regular expressions for the files of an earlier run that a new run may remove.
    """

    path: Path
    formats: tuple[str, ...] = ()
    removable: tuple[str, ...] = ()

    @contextmanager
    def staged(self) -> Iterator["Folder"]:
        """See `staged`."""
        with staged(self.path) as stage:
            yield replace(self, path=stage)

    def save(self, canvas: Any, name: str) -> None:
        """Write a chart in every format."""

        save_chart(canvas, self.path / name, self.formats)


def _cell(value: Any) -> str:
    if isinstance(value, str):
        # A spreadsheet would run text that starts like a formula.
        return "'" + value if value.lstrip().startswith(("=", "+", "-", "@")) or value[:1] in ("\t", "\r") else value
    return "" if value is None or value != value else f"{value:.10g}"


def write_csv(columns: Mapping[str, Iterable[Any]], file: Path) -> None:
    """Numbers and text under their names. A missing number is an empty cell."""
    with file.open("w", newline="", encoding="utf-8", errors="replace") as stream:
        csv.writer(stream).writerows(map(_cell, row) for row in (columns, *zip(*columns.values(), strict=True)))
