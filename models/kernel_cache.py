"""Amendments to numba's cache: when it is renewed, and what happens when it is damaged."""

import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.caching import IndexDataCacheFile

SUM_MARK = b"crc32"


class _CheckedFiles(IndexDataCacheFile):
    """Damaged machine code would crash or answer wrongly, so a checksum follows it. What is damaged is compiled
    again, and what cannot be saved is done without.
    """

    def _dump(self, value: Any) -> bytes:
        data = super()._dump(value)
        return data + _sum_of(data)  # unpickling stops before it

    def _load_data(self, name: str) -> Any:
        data = Path(self._data_path(name)).read_bytes()
        _require_whole(data)
        return pickle.loads(data)

    def _load_index(self) -> dict[Any, str]:
        try:
            with Path(self._index_path).open("rb") as file:
                pickle.load(file)  # numba's version
                _require_whole(file.read())
            return super()._load_index()
        except Exception:  # unpickling raises any kind
            return {}

    def load(self, key: Any) -> Any:
        try:
            return super().load(key)
        except Exception:
            return None

    def save(self, key: Any, data: Any) -> None:
        try:
            super().save(key, data)
        except OSError:
            with suppress(OSError):  # it may name a file of older code
                Path(self._index_path).unlink()


def _sum_of(data: bytes) -> bytes:
    return SUM_MARK + zlib.crc32(data).to_bytes(4)


def _require_whole(data: bytes) -> None:
    """A file that has lost its end has lost the mark, and does not unpickle."""
    size = len(_sum_of(b""))
    if data[-size:].startswith(SUM_MARK) and data[-size:] != _sum_of(data[:-size]):
        raise pickle.UnpicklingError("the checksum differs")


def surviving_damage(dispatcher: Any) -> Any:
    """This reaches into numba, and leaves a version that differs as it is."""
    with suppress(AttributeError):
        if type(dispatcher._cache._cache_file) is IndexDataCacheFile:
            dispatcher._cache._cache_file.__class__ = _CheckedFiles
    return dispatcher


def stamped(function: Callable[..., Any], options: str) -> Callable[..., Any]:
    """Adds to a function's name a checksum of all that its module imports from others.

    numba renews its cache only when a kernel's own file changes. After an upgrade it would otherwise go on running
    the old callees, constants and tuples of other files.
    """
    imported: list[Any] = [options]
    for name, value in function.__globals__.items():
        if isinstance(value, numba.core.dispatcher.Dispatcher):
            if value.py_func.__globals__ is not function.__globals__:
                imported.append((value.py_func.__qualname__, _checksum(value.py_func.__code__.co_filename)))
        elif isinstance(value, type) and issubclass(value, tuple):
            imported.append(getattr(value, "_fields", ()))
        elif name.isupper() and _is_numbers(value):
            imported.append(value.tolist() if isinstance(value, np.ndarray) else value)
    function.__qualname__ += f"_{zlib.crc32(repr(imported).encode()):08x}"
    return function


def _is_numbers(value: Any) -> bool:
    return (
        all(map(_is_numbers, value))
        if isinstance(value, tuple)
        else isinstance(value, int | float | np.ndarray | np.number)
    )


@cache
def _checksum(file: str) -> int:
    return zlib.crc32(Path(file).read_bytes())
