"""Answers that are costly to find, and are needed more than once."""

from collections.abc import Callable, Hashable
from threading import Lock
from typing import Any, TypeVar, TypeVarTuple

import numpy as np

Answer = TypeVar("Answer")
Arguments = TypeVarTuple("Arguments")


class Cache:
    """Keeps the answers of pure functions.

    The key is the function with all its arguments. Numbers, text, arrays and tuples of these are compared by value, and
    other objects by identity, so those must be frozen. Callers must not change an answer.
    """

    def __init__(self) -> None:
        self._entries: dict[Hashable, tuple[Any, tuple[Any, ...]]] = {}
        self._locks: dict[Hashable, Lock] = {}

    def call(self, function: Callable[[*Arguments], Answer], *arguments: *Arguments) -> Answer:
        """``function(*arguments)``, worked out on the first call only. Another thread waits for that answer."""
        key = function, _key(arguments)
        with self._locks.setdefault(key, Lock()):
            if key not in self._entries:
                # The arguments are held, so that no other object can take their identity.
                self._entries[key] = function(*arguments), arguments
        return self._entries[key][0]


def _key(value: Any) -> Hashable:
    if isinstance(value, tuple):
        return tuple(_key(item) for item in value)
    if isinstance(value, np.ndarray):
        return value.shape, value.dtype.str, value.tobytes()
    if value is None or isinstance(value, str | int | float | np.generic):
        return type(value).__name__, value
    return "identity", id(value)
