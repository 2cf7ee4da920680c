"""A tree of dataclasses as plain JSON values, with its arrays and long lists of names set aside.

What is built on reading follows from the type annotations, never from the file. A field that a file lacks takes
its default, so that fields can be added; renaming or changing one needs a new format and a migration.
"""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints
from urllib.parse import quote

import numpy as np

from fopfem.models.constants import Array, Bulk

LONG_LIST = 50
RENAMED = {"frame": "mesh", "shakings": "spectrum_terms"}
_PLAIN = (str, float, int, bool, NoneType)


class UnknownFieldError(LookupError):
    """The tree holds more than its dataclass does, so a later version made it."""


def flatten(tree: Any, put: Callable[[str, Any], str]) -> Any:
    """``put(path, value)`` stores an array or a long tuple of names, and returns where it is.

    A dataclass that stands in several places is spelled out in the first, and is that place's path in the others.
    """
    seen: dict[int, str] = {}

    def flat(value: Any, path: str) -> Any:
        if type(value) in _PLAIN:
            return value
        if is_dataclass(value):
            if seen.setdefault(id(value), path) is not path:
                return seen[id(value)]
            return {name: flat(getattr(value, name), f"{path}/{name}") for name in _names(type(value))}  # type: ignore[arg-type]
        if isinstance(value, dict):
            return {key: flat(item, f"{path}/{_link_name(key)}") for key, item in value.items()}
        if isinstance(value, tuple | list):
            if len(value) > LONG_LIST and all(isinstance(item, str) for item in value):
                return put(path, value)
            return [flat(item, f"{path}/{index}") for index, item in enumerate(value)]
        if isinstance(value, np.generic):
            return value.item()
        return put(path, value) if hasattr(value, "dtype") else value

    return flat(tree, "")


@cache
def _names(kind: type) -> tuple[str, ...]:
    return tuple(one.name for one in fields(kind))


def _link_name(key: str) -> str:
    return quote(key, safe=" :").replace(".", "%2E") or "%"


def rebuild(root: Any, tree: Any, get: Callable[[str, Any], Any]) -> Any:
    """``get(path, kind)`` returns what ``put`` stored, as an ``Array``, a ``Bulk`` or a ``list``."""
    made: dict[str, Any] = {}

    def built(kind: Any, plain: Any, path: str) -> Any:
        if kind in _PLAIN:
            return plain
        origin, arguments = get_origin(kind), get_args(kind)
        if kind in (Array, Bulk):
            return get(plain, kind)
        if origin in (Union, UnionType):
            given = next(one for one in arguments if one is not NoneType)
            return None if plain is None else built(given, plain, path)
        if isinstance(kind, type) and is_dataclass(kind):
            if isinstance(plain, str):
                return made[plain]
            hints = _hints(kind)
            renamed = RENAMED | {"parts": "load_responses", "part": "load", "of_parts": "of_loads"}
            known = {name: name if name in hints else renamed.get(name, name) for name in plain}
            unknown = set(known.values()) - hints.keys()
            if unknown:
                raise UnknownFieldError(min(unknown))
            values = {field: built(hints[field], plain[name], f"{path}/{name}") for name, field in known.items()}
            made[path] = kind(**values)
            return made[path]
        if origin is dict:
            return {key: built(arguments[1], item, f"{path}/{_link_name(key)}") for key, item in plain.items()}
        if origin in (tuple, list):
            if isinstance(plain, str):
                return origin(get(plain, list))
            same = origin is list or arguments[-1] is ...
            return origin(built(arguments[0 if same else n], item, f"{path}/{n}") for n, item in enumerate(plain))
        return plain

    return built(root, tree, "")


@cache
def _hints(kind: type) -> dict[str, Any]:
    return get_type_hints(kind, include_extras=True)
