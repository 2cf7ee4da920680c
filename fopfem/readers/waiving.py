"""Waivers that are given beside a model, and not in it."""

from collections.abc import Iterable, Mapping
from os import PathLike

from fopfem.models.schema.model import Model
from fopfem.readers.merge import plain
from fopfem.readers.model_file import ModelSource


def with_waivers(model: ModelSource, waive: Iterable[str]) -> ModelSource:
    names = [waive] if isinstance(waive, str) else list(waive)
    if not names:
        return model
    if isinstance(model, str | PathLike):
        return {"include": [model], "waive": names}
    if not isinstance(model, Model | Mapping):
        return model
    keys = plain(model)
    own = keys.get("waive") or []
    return keys | {"waive": names + (own if isinstance(own, list) else [own])}
