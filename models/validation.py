"""Turns pydantic's findings into messages in the user's words."""

import gc
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel, ValidationError

from fopfem.models.errors import InputError, Item, suggestion

_WANTED = {
    "dict_type": "keys and values, such as {key: value}",
    "model_type": "keys and values, such as {key: value}",
    "model_attributes_type": "keys and values, such as {key: value}",
    "tuple_type": "a list, such as [a, b]",
    "string_type": "a name",
    "string_too_short": "a name",
    "string_pattern_mismatch": "a name on one line",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
    "int_type": "a whole number",
    "int_parsing": "a whole number",
    "int_from_float": "a whole number",
}
MOST_LISTED = 100
_BOUNDS = {"gt": "more than", "ge": "at least", "lt": "less than", "le": "at most"}


@contextmanager
def collector_paused() -> Iterator[None]:
    """Searching for cycles while a large mesh's entries are made doubles the time, and finds none."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@contextmanager
def reported(schema: type[BaseModel], item: Item = ()) -> Iterator[None]:
    """Raises a failed validation of ``schema``, which stands at ``item`` in the model, as an ``InputError``.

    That is the first fault, and its ``others`` are the rest.
    """
    try:
        yield
    except ValidationError as failure:
        first, *others = _errors(schema, item, failure)
        first.others = others
        raise first from None


def _errors(schema: type[BaseModel], item: Item, failure: ValidationError) -> list[InputError]:
    """One for each faulty value, up to ``MOST_LISTED``."""
    entries: dict[Item, list[Mapping[str, Any]]] = {}
    for details in failure.errors(include_url=False):
        entries.setdefault(details["loc"][:2], []).append(details)
    errors: list[InputError] = []
    for related in entries.values():
        # A misspelt key also leaves the right one missing, and a value fails every branch of a union.
        related.sort(key=lambda finding: (finding["type"] == "extra_forbidden", len(finding["loc"])), reverse=True)
        taken: list[Item] = []
        for finding in related[:MOST_LISTED]:
            path, keys = _follow(schema, finding["loc"])
            # The branch of a union that came furthest is reported, and the others are not.
            if taken and (
                finding["type"] == "missing"
                or any(path[: len(other)] == other[: len(path)] for other in taken)
                or _branches(schema, finding["loc"]) - _branches(schema, related[0]["loc"])
            ):
                continue
            if len(errors) == MOST_LISTED:
                return [*errors, InputError(f"there are more than these {MOST_LISTED} faults", "Correct them first")]
            taken.append(path)
            where = item + (path[:-1] if finding["type"] == "missing" else path)
            errors.append(InputError(*_describe(finding, keys), item=where))
    return errors


def _branches(schema: type[BaseModel], location: Item) -> set[str | int]:
    return set(location) - set(_follow(schema, location)[0])


def types_of(annotation: Any) -> list[Any]:
    """The concrete types behind unions and ``Annotated``."""
    if get_origin(annotation) in (dict, tuple, Literal) or isinstance(annotation, type):
        return [annotation]
    return [option for argument in get_args(annotation) for option in types_of(argument)]


def is_entry(option: Any) -> bool:
    return get_origin(option) is None and issubclass(option, BaseModel)


def keys_of(options: list[Any]) -> dict[str, list[Any]]:
    """The keys of the entries among ``options``, each with the types that it may hold."""
    keys: dict[str, list[Any]] = {}
    for entry in filter(is_entry, options):
        for name, field in entry.model_fields.items():
            keys.setdefault(field.alias or name, []).extend(types_of(field.annotation))
    return keys


def types_at(schema: type[BaseModel], item: Item) -> list[Any]:
    """The types that may stand at ``item``: none if the schema has no such place."""
    options: list[Any] = [schema]
    for step in item:
        inner = keys_of(options).get(str(step), [])
        for option in options:
            arguments = [argument for argument in get_args(option) if argument is not ...]
            if get_origin(option) is dict:
                inner += types_of(arguments[1])
            elif get_origin(option) is tuple and isinstance(step, int):
                inner += types_of(arguments[min(step, len(arguments) - 1)])
        options = inner
    return [option for option in options if option is not type(None)]


def _tags(entry: type[BaseModel]) -> list[Any]:
    """What pydantic calls this branch of a union."""
    literals = [field.annotation for field in entry.model_fields.values() if get_origin(field.annotation) is Literal]
    return [entry.__name__, *(value for literal in literals for value in get_args(literal))]


def _follow(schema: type[BaseModel], location: Item) -> tuple[Item, list[str]]:
    """The location without pydantic's labels of union branches, and the keys known at its last step."""
    options: list[Any] = [schema]
    path: list[str | int] = []
    keys: list[str] = []
    for step in location:
        entries = [option for option in options if is_entry(option)]
        branches = [option for option in options if option is not type(None)]
        if step == "[key]":
            continue
        if len(branches) > 1:
            options = [entry for entry in entries if step in _tags(entry) or f" {entry.__name__}]" in str(step)]
            options = options or [option for option in branches if not is_entry(option) and get_origin(option)][:1]
            continue
        path.append(step)
        if entries:
            fields = {field.alias or name: field for name, field in entries[0].model_fields.items()}
            keys = list(fields)
            options = types_of(fields[step].annotation) if isinstance(step, str) and step in fields else []
        elif branches and get_args(branches[0]):
            arguments = [argument for argument in get_args(branches[0]) if argument is not ...]
            options = types_of(arguments[min(step, len(arguments) - 1) if isinstance(step, int) else -1])
    return tuple(path), keys


def problem_and_remedy(message: str) -> tuple[str, str]:
    """Splits a validator's message at its first full stop outside the user's quoted text."""
    masked = re.sub(r"(?<!\w)'.*?'(?!\w)", lambda quoted: "_" * len(quoted[0]), message)
    stop = masked.find(". ")
    return (message, "") if stop < 0 else (message[:stop], message[stop + 2 :])


def _describe(finding: Mapping[str, Any], keys: list[str]) -> tuple[str, str]:
    kind = finding["type"]
    value = finding["input"]
    context = finding.get("ctx", {})
    shown = "nothing" if value is None else f"{value!r:.60}"
    last = finding["loc"][-1] if finding["loc"] else ""
    if kind == "extra_forbidden":
        return f"unknown key '{last}'", suggestion(str(last), keys)
    if kind == "missing":
        if isinstance(last, int):
            return f"{shown} has too few values", "Add the rest"
        return f"'{last}' is missing", "Add it"
    if kind == "value_error":
        return problem_and_remedy(str(context["error"]))
    if kind in ("literal_error", "union_tag_invalid"):
        choices = (context.get("expected") or context["expected_tags"]).replace(" or ", ", ").replace("'", "")
        word = str(context.get("tag", value))
        return f"'{word:.60}' is not one of {choices}", suggestion(word, choices.split(", "))
    if kind == "union_tag_not_found":
        return f"{context['discriminator']} is missing", "Add it"
    if kind in ("too_long", "too_short"):
        limit = f"at most {context['max_length']}" if kind == "too_long" else f"at least {context['min_length']}"
        return f"{shown} has the wrong number of values", f"Give {limit}"
    for bound, words in _BOUNDS.items():
        if bound in context:
            return f"{value} is out of range", f"It must be {words} {context[bound]:g}"
    return f"{shown} does not belong here", f"Give {_WANTED[kind]}" if kind in _WANTED else finding["msg"]
