"""A file for HDF5 to write through. HDF5 crashes once a write has failed, and h5py swallows Ctrl-C."""

import io
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any


class GuardedFile(io.FileIO):
    """Holds back what stops the writing until ``raise_failure``, and writes nothing after it."""

    failure: BaseException | None = None

    def write(self, data: Any) -> int:
        left = memoryview(data).cast("B")
        size = len(left)
        try:
            while left and not self.failure:
                left = left[super().write(left) :]
        except OSError as error:
            self.failure = error
        return size

    def truncate(self, size: int | None = None) -> int:
        try:
            if not self.failure:
                return super().truncate(size)
        except OSError as error:
            self.failure = error
        return size or 0

    def raise_failure(self) -> None:
        if self.failure:
            raise self.failure


@contextmanager
def guarded_file(path: Path) -> Iterator[GuardedFile]:
    with GuardedFile(path, "w+") as file:
        try:
            with _signals_held(file):
                yield file
        finally:
            file.raise_failure()


@contextmanager
def _signals_held(file: GuardedFile) -> Iterator[None]:
    """The caller's handlers run as ever, and what they raise becomes the file's failure."""
    handlers = {}
    if threading.current_thread() is threading.main_thread():  # no other gets signals
        handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    in_python = {number: handler for number, handler in handlers.items() if callable(handler)}

    def hold(number: Any, frame: Any) -> None:
        try:
            in_python[number](number, frame)
        except BaseException as error:
            file.failure = error

    try:
        for number in in_python:
            signal.signal(number, hold)
        yield
    finally:
        for number, handler in in_python.items():
            signal.signal(number, handler)
