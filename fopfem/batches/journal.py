"""The rows of a batch so far, on disk, so that a batch which is killed loses only the runs in progress."""

import json
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NamedTuple, Self

from fopfem.models.errors import InputError
from fopfem.postproc.model_files import head_of
from fopfem.postproc.output import cannot_write, require_writable


class JournalEntry(NamedTuple):
    row: dict[str, Any]
    file_hash: str | None = None  # of the results file that was saved for it


class Journal:
    """One line of JSON a run, under the hash of its model. With no path, nothing is kept.

    It is locked while the batch runs, which keeps a second batch off the same output.
    """

    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._file: IO[bytes] | None = None
        self.entries: dict[str, JournalEntry] = {}

    def __enter__(self) -> Self:
        if self._path is None:
            return self
        require_writable(self._path, is_earlier=_is_journal)
        try:
            self._file = _open_alone(self._path)
            self._file.seek(0)
            lines = self._file.read().splitlines()
        except OSError as error:
            raise cannot_write(self._path, error) from None
        for line in lines:
            with suppress(ValueError, TypeError, KeyError):  # a line that the kill cut short: that run is done again
                key, *entry = json.loads(line)
                if JournalEntry(*entry).row["status"]:
                    self.entries[key] = JournalEntry(*entry)
        return self

    def __exit__(self, *_: object) -> None:
        if self._file:
            self._file.close()

    def add(self, key: str, entry: JournalEntry) -> None:
        if not (self._file and self._path):
            return
        line = b"\n" + json.dumps([key, *entry]).encode()
        try:
            while line:
                line = line[self._file.write(line) :]
            os.fsync(self._file.fileno())
        except OSError as error:
            failure = cannot_write(self._path, error)
            failure.remedy += ". Then give the same command again, and the batch will resume"
            raise failure from None

    def discard(self) -> None:
        if self._file and self._path:
            if sys.platform == "win32":  # it removes no open file
                self._file.close()
            with suppress(OSError):  # one that stays does no harm
                self._path.unlink()


def _is_journal(path: Path) -> bool:
    """A crash of the machine may leave zeros in the place of its lines."""
    return head_of(path, 2) in (b"\n[", b"\n", b"\0\0")


def _open_alone(path: Path) -> IO[bytes]:
    while True:
        file = path.open("ab+", buffering=0)
        if not _lock(file):
            file.close()
            remedy = "Wait until it ends, or choose another output"
            raise InputError("another batch is writing this output", remedy, file=str(path.with_suffix("")))
        with suppress(FileNotFoundError):  # a batch that has just ended took its journal away
            if os.path.samestat(os.fstat(file.fileno()), path.stat()):
                return file
        file.close()


def _lock(file: IO[bytes]) -> bool:
    """False if another holds it. The system releases it when the process ends, however it ends."""
    try:
        if sys.platform == "win32":
            import msvcrt

            file.seek(0)
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:  # some shared drives have no locks
        pass
    return True
