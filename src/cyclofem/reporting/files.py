"""Writing that leaves earlier files as they were if it fails."""

import os
import shutil
import signal
import threading
import uuid
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from cyclofem.errors import CyclofemError, InputError
from cyclofem.process_state import kept_c_handlers
from cyclofem.reporting.plots import save_chart


def _hidden_name() -> str:
    """On Windows, tempfile makes folders whose files only their owner can read, and tries a forbidden one for hours."""
    return f".cyclofem-{uuid.uuid4().hex[:12]}"


def check_folder(folder: Path) -> None:
    """Refuse a folder that cannot be made or written to, before any work is spent. Nothing is left."""
    try:
        nearest = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
        if not nearest.is_dir():
            raise InputError(f"output: {nearest} is a file, not a folder")
        probe = nearest / _hidden_name()
        probe.touch(exist_ok=False)
        with suppress(OSError):  # a virus scanner may hold it
            probe.unlink()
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
        raise InputError(f"{file}: this file exists already. Name another file, or replace it with --force")


@contextmanager
def staged(folder: Path, outdated: Collection[str] = ()) -> Iterator[Path]:
    """An empty folder to write in. Once all its files are complete they move to `folder`, and the outdated ones go."""
    check_folder(folder)
    stage = folder / _hidden_name()
    try:
        stage.mkdir(parents=True)
        yield stage
        _publish(stage, folder, outdated)
    except OSError as error:
        raise CyclofemError(f"cannot write to {folder}: {error.strerror or error}") from None
    finally:
        shutil.rmtree(stage, ignore_errors=True)


def _publish(stage: Path, folder: Path, outdated: Collection[str]) -> None:
    """Records go last, so that even after a power cut no new one lists a file that is not there."""
    files = sorted(stage.iterdir(), key=lambda file: (file.suffix == ".json", file.name))
    for file in files:
        if (folder / file.name).is_dir():
            raise InputError(
                f"output: {folder / file.name} is a folder, but a result file needs that name. Move the folder, or "
                "write the results elsewhere"
            )
        with file.open("rb+") as stream:
            os.fsync(stream.fileno())  # some file systems report a full disk only now
    names = [file.name for file in files]
    gone = sorted(name for name in {*outdated}.difference(names) if not (folder / name).is_dir())
    with _uninterrupted():
        _exchange([*gone, *names], stage, folder)


def _exchange(names: list[str], stage: Path, folder: Path) -> None:
    """Replace or remove all these files, or none. Windows refuses to move one that a program such as Excel has open."""
    aside = folder / _hidden_name()
    aside.mkdir()
    added = []
    try:
        for name in names:
            is_new = (stage / name).exists()
            if not is_new or name != names[-1]:  # nothing can fail after the last, so it is replaced in one step
                with suppress(FileNotFoundError):
                    (folder / name).replace(aside / name)
            if is_new:
                (stage / name).replace(folder / name)
                added.append(name)
    except OSError as error:
        state = _roll_back(added, aside, folder)
        advice = ". If a program has the file open, close it there" * isinstance(error, PermissionError)
        raise CyclofemError(f"cannot write to {folder / name}: {error.strerror or error}{advice}. {state}") from None
    shutil.rmtree(aside, ignore_errors=True)


def _roll_back(added: list[str], aside: Path, folder: Path) -> str:
    """Bring back the earlier files, and say how that went."""
    try:
        for name in added:
            (folder / name).unlink(missing_ok=True)
        for file in sorted(aside.iterdir()):
            file.replace(folder / file.name)
        aside.rmdir()
    except OSError:
        return f"The folder may now hold both old and new files. The old files that it lacks are in {aside}"
    return "The earlier files are unchanged"


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Put off Ctrl-C and a request to end until the block is done."""
    if threading.current_thread() is not threading.main_thread():
        yield  # signals reach the main thread alone
        return
    caught: list[int] = []
    signals = [number for number in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(number) is not None]
    try:
        with kept_c_handlers(signals):
            handlers = {number: signal.signal(number, lambda number, _: caught.append(number)) for number in signals}
            try:
                yield
            finally:
                for number, handler in handlers.items():
                    signal.signal(number, handler)
    finally:
        for received in caught:
            signal.raise_signal(received)


def check_kept(inputs: Iterable[Path], folder: "Folder | None", name: str) -> None:
    """Refuse a folder in which a result of that name would replace a file that the user gave."""
    for file in inputs:
        if folder and (result := folder.path / name).exists() and file.exists() and result.samefile(file):
            raise InputError(f"output: the results would replace {file}. Name another folder")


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
    def staged(self, outdated: Collection[str] = ()) -> Iterator["Folder"]:
        """See `staged`."""
        with staged(self.path, outdated) as stage:
            yield replace(self, path=stage)

    def save(self, canvas: Any, name: str) -> None:
        """Write a chart in every format."""

        save_chart(canvas, self.path / name, self.formats)
