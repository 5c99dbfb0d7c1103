"""Finished pieces of a long job, kept on disk so that it can be resumed."""

import json
import logging
import os
import sys
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from cyclofem.build_identity import own_build
from cyclofem.errors import CyclofemError
from cyclofem.parallel.fingerprint import digest

log = logging.getLogger(__name__)

FORMAT = 1
_STORED = "stored"
_LARGEST_PIECE = 10**7  # bytes; a hundred times the largest that we write


@dataclass(frozen=True)
class Store:
    """One JSON file a piece, in a folder that is named after all the job's inputs.

    Other inputs lead to another folder, so their pieces are neither read nor replaced. Two runs of one job write
    the same bytes, each in one step, and need no lock.
    """

    path: Path
    key: str

    @classmethod
    def open(cls, folder: Path, job: str, inputs: Mapping[str, Any]) -> Self:
        """The store of these inputs under a folder of results. It is made if it is new."""
        about = {"format": FORMAT, "version": own_build(), **inputs}
        key = digest(about)
        store = cls(folder / _STORED / f"{job}-{key[:16]}", key)
        store._write("inputs", about)
        if others := sum(each != store.path for each in store.path.parent.glob(f"{job}-*")):
            log.info(
                "%s holds the work of %d run(s) with another case, %s, model or version. That work is kept, but not "
                "used",
                *(store.path.parent, others, "study" if job == "study" else "sample"),
            )
        return store

    def load(self, name: str) -> Any:
        """The piece, or None if it is missing, torn, altered or another job's."""
        try:
            with (self.path / f"{name}.json").open("rb") as stream:
                stored = json.loads(stream.read(_LARGEST_PIECE))
            if stored["format"] == FORMAT and stored["sha256"] == digest([self.key, name, stored["result"]]):
                return stored["result"]
        except (FileNotFoundError, NotADirectoryError):
            return None
        except (OSError, ValueError, KeyError, TypeError, RecursionError):
            pass
        log.info("%s is damaged, and will be solved again", self.path / f"{name}.json")
        return None

    def save(self, name: str, result: Any) -> None:
        """Keep a piece. What a power cut tears fails its checksum, so there is no waiting for the disk."""
        self._write(name, {"format": FORMAT, "sha256": digest([self.key, name, result]), "result": result})

    def _write(self, name: str, content: Any) -> None:
        text = json.dumps(content, allow_nan=False, default=lambda value: value.tolist())
        draft = self.path / f".{uuid.uuid4().hex}.tmp"
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            draft.write_text(text + "\n", encoding="ascii")
            draft.replace(self.path / f"{name}.json")
        except OSError as error:
            raise CyclofemError(
                f"cannot write to {self.path}: {error.strerror or error}. The results that are already stored there "
                "are kept for the next run"
            ) from None
        finally:
            with suppress(OSError):
                draft.unlink()


@contextmanager
def taking_turns(folder: Path) -> Iterator[None]:
    """Hold the folder while results replace earlier ones, or one run's table could end beside another's plots.

    The system frees the lock of a process that is killed. Some network file systems have no locks, and go without.
    """
    handle = None
    try:
        with suppress(OSError):
            handle = os.open(folder / _STORED / ".lock", os.O_RDWR | os.O_CREAT, 0o666)
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(handle, msvcrt.LK_LOCK, 1)
            else:
                import fcntl

                fcntl.flock(handle, fcntl.LOCK_EX)
        yield
    finally:
        if handle is not None:
            os.close(handle)
