"""The model in a results file: the keys that were given, and all keys with the values that the run used."""

import json
from typing import Any

from pydantic import BaseModel, TypeAdapter

from fopfem.models.schema.model import Model


def given_json(model: Model) -> str:
    """The text whose SHA-256 is ``Results.input_hash``."""
    return json.dumps(model.model_dump(mode="json", by_alias=True, exclude_unset=True), separators=(",", ":"))


def complete_json(model: Model) -> str:
    return model.model_dump_json(by_alias=True)


def model_without(keys: dict[str, Any], left_out: tuple[str, ...]) -> Model:
    return Model(**{key: value for key, value in keys.items() if key not in left_out})


def with_stored_defaults(model: Model, complete: str) -> Model:
    """The model with each key that it does not give at its value in the JSON ``complete``.

    Those keys still count as not given, so that the model's hash and listing stay as they were.
    """
    present = complete_json(model)
    if present == complete:
        return model
    return _restored(model, json.loads(present), json.loads(complete))


def _restored(value: Any, present: Any, stored: Any) -> Any:
    """``present`` is the JSON form of the value, and ``stored`` is what that was in the run."""
    if present == stored:
        return value
    if isinstance(value, BaseModel) and isinstance(stored, dict):
        return _restored_entry(value, present, stored)
    if isinstance(value, dict):
        return {key: _restored(member, present[key], stored[key]) for key, member in value.items()}
    if isinstance(value, tuple):
        return tuple(_restored(*forms) for forms in zip(value, present, stored, strict=True))
    return value


def _restored_entry(entry: BaseModel, present: dict[str, Any], stored: dict[str, Any]) -> BaseModel:
    restored = entry.model_copy()  # a default may be one object that all models share
    for name, field in type(entry).model_fields.items():
        key, value = field.alias or name, getattr(entry, name)
        if key not in stored or stored[key] == present[key]:
            continue
        if name in entry.model_fields_set or (isinstance(value, BaseModel) and isinstance(stored[key], dict)):
            vars(restored)[name] = _restored(value, present[key], stored[key])
        else:
            annotation: Any = field.annotation
            vars(restored)[name] = TypeAdapter(annotation).validate_python(stored[key])
    return restored
