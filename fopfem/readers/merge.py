"""How the keys of several sources become one set. Nothing here changes its arguments."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, get_origin

import numpy as np
from pydantic import BaseModel

from fopfem.models.errors import InputError, Item, suggestion
from fopfem.models.schema.model import Model
from fopfem.models.schema.sections import DIMENSIONS
from fopfem.models.units import to_si
from fopfem.models.validation import keys_of, types_at
from fopfem.readers.layer import DEEPEST, Keys

NAMED = tuple(key for key, field in Model.model_fields.items() if get_origin(field.annotation) is dict)
"""The model's tables of named entries."""

_DELETED = object()
"""A ``null`` that has met its entry. It stays to the end, since a generator may make that entry too."""


class Replacement(dict[str, Any]):
    """Keys given in the place of a deleted entry. What was deleted does not show through them."""


# By the end of an entry's path (* is any name): the key that gives its kind, and the keys that outlive a change of it.
_KINDS: dict[tuple[str, ...], tuple[str, tuple[str, ...]]] = {
    ("sections", "*"): ("shape", ()),
    ("*", "wave"): ("theory", ("height", "period", "doppler", "kinematics_factor")),
}
# Keys that say the same thing in two ways: giving one drops the other.
_ALTERNATIVES: dict[tuple[str, ...], tuple[str, ...]] = {
    ("materials", "*"): ("nu", "G"),
    ("*", "current"): ("speed", "profile", "tidal"),
    ("*", "wind"): ("speed", "region"),
}


def plain(value: Any, item: Item = ()) -> Any:
    """A copy made of dicts with text keys, lists and Python scalars."""
    if type(value) in (str, float, int):
        return value
    if len(item) > DEEPEST:
        raise InputError(f"values are nested more than {DEEPEST} deep", "Look for one that holds itself", item=item[:3])
    if isinstance(value, BaseModel):
        fields = type(value).model_fields
        stated = value.model_fields_set
        value = {fields[key].alias or key: inner for key, inner in value if key in stated and inner is not None}
    elif isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        keys: Keys = {}
        for key, inner in value.items():
            name = str(key)
            if name in keys:
                raise InputError(f"'{name}' is given twice, as a number and as text", "Keep one", item=(*item, name))
            keys[name] = plain(inner, (*item, name))
        return keys
    if isinstance(value, list | tuple | range):
        return [plain(inner, (*item, index)) for index, inner in enumerate(value)]
    return value


def override(base: Keys, over: Keys, item: Item = ()) -> Keys:
    """``over`` laid on ``base``, key by key at every depth. Lists replace, and None deletes."""
    merged = _still_valid(base, over, item)
    for key, value in over.items():
        if value is None and key in base:
            merged[key] = _DELETED
        elif type(value) is dict and isinstance(merged.get(key), dict):
            merged[key] = override(merged[key], value, (*item, key))
        elif type(value) is dict and key in merged and is_deleted(merged[key]):
            merged[key] = Replacement(value)
        else:
            merged[key] = value
    return Replacement(merged) if isinstance(base, Replacement) else merged


def is_deleted(value: Any) -> bool:
    return value is None or value is _DELETED


def underlay(keys: Keys, under: Keys) -> Keys:
    """``keys`` in their own order, with what only ``under`` gives added."""
    merged = dict(keys)
    for key, value in under.items():
        if key not in keys:
            merged[key] = value
        elif keys[key] is None:
            merged[key] = _DELETED
        elif isinstance(value, dict) and type(keys[key]) is dict:
            merged[key] = underlay(keys[key], value)
    return merged


def _still_valid(base: Keys, over: Keys, item: Item) -> Keys:
    if len(item) < 2:
        return dict(base)
    end = (str(item[0]), "*") if len(item) == 2 else ("*", str(item[-1]))
    if end in _KINDS:
        kind, lasting = _KINDS[end]
        if kind in over and kind in base and over[kind] != base[kind]:
            return {key: base[key] for key in lasting if key in base}
    if end == ("sections", "*") and resizes(base, over):
        return {key: value for key, value in base.items() if key != "properties"}
    alternatives = _ALTERNATIVES.get(end, ())
    if any(over.get(key) not in (None, _DELETED) for key in alternatives):
        return {key: value for key, value in base.items() if key not in alternatives}
    return dict(base)


def resizes(section: Keys, over: Keys) -> bool:
    """Whether ``over`` gives the section another shape or size, for which its stated properties do not hold."""

    def sizes(value: Any) -> list[Any]:
        return value if isinstance(value, list) else [value, value]

    if over.get("shape", section.get("shape")) != section.get("shape"):
        return True
    return not all(
        old == new or _same_number(old, new, "m")
        for key in DIMENSIONS
        if key in over and key in section
        for old, new in zip(sizes(section[key]), sizes(over[key]), strict=False)
    )


def clashes(first: Keys, second: Keys, item: Item = ()) -> Iterator[Item]:
    """The named entries and settings that both give, with different meanings."""
    for key, value in second.items():
        here = (*item, key)
        if key not in first or first[key] == value or here == ("title",):
            continue
        if len(here) == 2 and here[0] in NAMED:
            if not _same_entry(here, first[key], value):
                yield here
        elif isinstance(value, dict) and isinstance(first[key], dict):
            yield from clashes(first[key], value, here)
        elif not _same_number(first[key], value):
            yield here


def _same_entry(item: Item, first: Any, second: Any) -> bool:
    try:
        model, other = (Model(**without_nulls({str(item[0]): {item[1]: entry}})) for entry in (first, second))
    except InputError:
        return False
    return model == other


def _same_number(first: Any, second: Any, unit: str = "") -> bool:
    try:
        return math.isclose(to_si(first, unit), to_si(second, unit), rel_tol=1e-12)
    except ValueError:
        return False


def require_nulls_matched(keys: Keys, item: Item = ()) -> None:
    """A ``null`` that deletes nothing may be misspelt, and what was meant is then still there."""
    for name, value in keys.items():
        if isinstance(value, dict):
            require_nulls_matched(value, (*item, name))
        elif value is None:
            options = types_at(Model, item)
            if any(get_origin(option) is dict for option in options):
                known = [other for other in keys if keys[other] is not None]
                remedy = suggestion(name, known) if known else "Remove it, or give it a value"
                raise InputError("null deletes an included entry, but none has this name", remedy, item=(*item, name))
            fields = keys_of(options)
            if fields and name not in fields:
                raise InputError(f"unknown key '{name}'", suggestion(name, fields), item=(*item, name))


def without_nulls(keys: Keys) -> Keys:
    return {
        key: without_nulls(value) if isinstance(value, dict) else value
        for key, value in keys.items()
        if value is not None and value is not _DELETED
    }
