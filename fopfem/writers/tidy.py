"""A model as YAML or JSON, with one entry a line and every number in SI."""

import json
import re
import textwrap
import unicodedata
from collections.abc import Iterator
from typing import Any

from fopfem.models.constants import DIRECTIONS
from fopfem.models.log import Log
from fopfem.models.schema.model import Model
from fopfem.readers.includes import READING_KEYS
from fopfem.readers.layer import Keys
from fopfem.readers.merge import plain

WIDTH = 120
_FIRST = ("nodes", "section", "material")
_SUPPORTS = {DIRECTIONS: "fixed", DIRECTIONS[:3]: "pinned"}
_BARE = re.compile(r"[^\W\d][\w/-]*")
_NOT_TEXT = frozenset(("null", "true", "false", "yes", "no", "on", "off", "y", "n"))  # to some YAML reader


def _keys(model: Model) -> Keys:
    keys = {key: value for key, value in plain(model).items() if key not in READING_KEYS}
    if "members" in keys:  # what a reader looks for first, first
        keys["members"] = {name: dict.fromkeys(_FIRST) | member for name, member in keys["members"].items()}
    if "supports" in keys:
        keys["supports"] = {name: _SUPPORTS.get(tuple(held), held) for name, held in keys["supports"].items()}
    return {"format": model.format} | keys


def json_text(model: Model) -> str:
    def table(value: Any) -> str:
        if not isinstance(value, dict) or not value:
            return json.dumps(value)
        return "{\n" + ",\n".join(f"  {json.dumps(key)}: {json.dumps(entry)}" for key, entry in value.items()) + "\n }"

    return "{\n" + ",\n".join(f' "{key}": {table(value)}' for key, value in _keys(model).items()) + "\n}\n"


def yaml_text(model: Model, log: Log) -> str:
    """The account of the reading stands on top, as a comment."""
    return "".join(f"{line}\n" for line in remarks(log, "# ")) + keys_as_yaml(_keys(model))


def keys_as_yaml(keys: Keys) -> str:
    return "".join(f"{line}\n" for line in _block(keys, ""))


def remarks(log: Log, mark: str) -> Iterator[str]:
    """The log as comment lines, which no name in it can break out of."""
    for text in (*log.assumptions, *(f"Warning: {warning}" for warning in log.warnings)):
        shown = "".join(letter if letter.isprintable() else " " for letter in text)
        yield from textwrap.wrap(shown, WIDTH, initial_indent=mark, subsequent_indent=f"{mark}  ")


def _block(keys: Keys, indent: str) -> Iterator[str]:
    for key, value in keys.items():
        head = f"{indent}{_flow(key)}:"
        inner = indent + "  "
        if isinstance(value, dict) and value and (not indent or (len(_flow(value)) > WIDTH and "nodes" not in value)):
            yield head
            yield from _block(value, inner)
        elif not isinstance(value, list) or len(_flow(value)) <= WIDTH:
            yield f"{head} {_flow(value)}"
        elif isinstance(value[0], dict | list):
            yield head
            yield from (f"{inner}- {_flow(entry)}" for entry in value)
        else:
            rows = (", ".join(map(_flow, value[start : start + 8])) for start in range(0, len(value), 8))
            yield f"{head} [" + f",\n{inner}".join(rows) + "]"


def _flow(value: Any) -> str:
    if isinstance(value, float):
        short = f"{value:.6g}"
        return short if float(short) == value else repr(float(value)).removesuffix(".0")
    if isinstance(value, str):
        return _text(value)
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_text(key)}: {_flow(entry)}" for key, entry in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_flow, value)) + "]"
    return json.dumps(value)


def _text(text: str) -> str:
    """In quotes unless it is a plain word. What reading a file would tidy away is escaped."""
    if text.isprintable() and unicodedata.is_normalized("NFC", text):
        if _BARE.fullmatch(text) and text.casefold() not in _NOT_TEXT:
            return text
        return json.dumps(text, ensure_ascii=False)
    return (
        '"'
        + "".join(letter if letter.isascii() and letter.isalnum() else f"\\U{ord(letter):08x}" for letter in text)
        + '"'
    )
