"""YAML and JSON text as plain keys.

YAML scalars stay text, since only the schema knows whether ``010`` or ``NO`` is a name. Values are built from the
parser's events: a loader recurses without limit, and holds a node for every value, at six times the memory.
"""

import json
import re
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
import yaml

from fopfem.models.audit.size import MOST_ENTRIES, require_few_enough
from fopfem.models.errors import InputError, Item
from fopfem.readers.layer import DEEPEST, ModelLayer, Place
from fopfem.readers.merge import resizes

MOST_ALIASED = 5_000_000
"""Values that all the aliases of a file may stand for."""

_PARSER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_YAML_ENCODING = re.compile(rb"""(?<![^\r\n])["']?encoding["']? *:[ \t]+["']?(?!(?i:null))(\w[\w-]*(?: [\w-]+)*)""")
_JSON_ENCODING = re.compile(rb'"encoding"\s*:\s*"([\w -]+)"')
_NULLS = frozenset(("null", "Null", "NULL", "~"))
_PLAIN_TAGS = {None, "!", *(f"tag:yaml.org,2002:{kind}" for kind in ("str", "int", "float", "bool", "map", "seq"))}
_Lines = dict[int, tuple[Any, dict[str | int, int]]]
"""By the id of each mapping and list: the thing itself, which keeps the id taken, and the lines of its entries."""


@dataclass(slots=True)
class _OpenNode:
    """A mapping or list whose end has not come yet."""

    value: Any
    anchor: str | None
    line: int
    size: int = 1
    height: int = 1
    key: str | None = None
    lines: dict[str | int, int] = field(default_factory=dict)


def declared_encoding(raw: bytes, *, is_json: bool) -> tuple[str | None, int | None]:
    """The value and line of a model file's key ``encoding``, which is needed before the file can be parsed."""
    match = (_JSON_ENCODING if is_json else _YAML_ENCODING).search(raw) if b"encoding" in raw else None
    if match is None:
        return None, None
    return match[1].decode(), len(raw[: match.end()].splitlines())


def yaml_layer(text: str, file: str) -> ModelLayer:
    _require_short_tables(text, file)
    try:
        value = _build(text, None)
    except InputError as error:
        error.file = file
        raise
    except yaml.YAMLError as failure:
        raise _syntax_error(failure, text, file) from None
    return _layer(value, text, file)


def _require_short_tables(text: str, file: str) -> None:
    """Counts the entries of the model's tables in the text, as parsing one that is over its limit takes long."""
    for key, most in MOST_ENTRIES.items():
        if len(text) < 10 * most:
            continue
        heading = re.search(rf"^{key}:[ ]*(?:#.*)?\n(?:[ ]*(?:#.*)?\n)*?( +)[^\s#{{]", text, re.MULTILINE)
        if heading:
            following = re.compile(r"\n[^\s#]").search(text, heading.end())
            entries = re.compile(rf"\n{heading[1]}(?!-\s)[^\s#\]}}]")
            count = sum(
                1 for _ in entries.finditer(text, heading.start(), following.start() if following else len(text))
            )
        else:
            heading = re.search(rf"""(?:^|"){key}"?:\s*\{{""", text, re.MULTILINE)
            if not heading:
                continue
            count = _inner_brackets(text, heading.end())
        try:
            require_few_enough(key, count)
        except InputError as error:
            error.file = file
            error.line = text.count("\n", 0, heading.start()) + 1
            raise


def _inner_brackets(text: str, start: int) -> int:
    """How many lists and mappings stand directly in the mapping that opens just before ``start``."""
    letters = np.frombuffer(text[start:].encode(), np.uint8)
    folded = letters | 0x20  # which turns square brackets into curly ones
    opens = folded[(folded == ord("{")) | (folded == ord("}"))] == ord("{")
    depth = np.cumsum(np.where(opens, np.int8(1), np.int8(-1)), dtype=np.int32)
    inside = np.minimum.accumulate(depth) >= 0
    return int(np.count_nonzero(opens & inside & (depth == 1)))


def json_layer(text: str, file: str) -> ModelLayer:
    _require_short_tables(text, file)

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        keys = dict(pairs)
        if len(keys) < len(pairs):
            raise KeyError
        return keys

    # JSON is YAML but for tabs and escaped surrogates, so the YAML parser finds its lines.
    as_yaml = text.replace("\t", " ").replace("\\ud", "\\u0").replace("\\uD", "\\u0")
    try:
        value = json.loads(text, object_pairs_hook=unique, parse_int=str) if text.strip() else None
    except json.JSONDecodeError as failure:
        raise InputError(
            f"this is not valid JSON: {failure.msg.lower()} (column {failure.colno})",
            "Check the commas, quotes and brackets here and on the line before",
            file=file,
            line=failure.lineno,
        ) from None
    except (KeyError, RecursionError):
        yaml_layer(as_yaml, file)
        raise InputError("a key is given twice", "Keep one", file=file) from None
    return _layer(value, as_yaml, file)


def _layer(value: Any, text: str, file: str) -> ModelLayer:
    if value is None or value == "":
        raise InputError("the file is empty", "A model has keys such as nodes and members", file=file, line=1)
    if not isinstance(value, dict):
        raise InputError(
            "this is neither a model file nor a known file of another program",
            "A model has keys such as 'nodes:' and 'members:' at the left margin",
            file=file,
            line=1,
        )

    @cache
    def with_lines() -> tuple[Any, _Lines]:
        lines: _Lines = {}
        try:
            return _build(text, lines), lines
        except (yaml.YAMLError, InputError):
            return None, {}

    def place(item: Item) -> Place:
        line = None
        inner, lines = with_lines()
        with suppress(LookupError):
            for step in item:
                key = str(step) if isinstance(inner, dict) else step
                line = lines[id(inner)][1][key]
                inner = inner[key]
        return file, line

    return ModelLayer(value, place)


def _build(text: str, lines: _Lines | None) -> Any:
    """The document's value. Fills ``lines`` if it is given."""
    document = top = _OpenNode([], None, 1)
    stack: list[_OpenNode] = []
    anchors: dict[str, tuple[Any, int, int]] = {}
    aliased = 0
    value: Any
    event: Any
    for event in yaml.parse(text, _PARSER):
        kind = type(event)
        line = event.start_mark.line + 1
        if getattr(event, "tag", None) not in _PLAIN_TAGS:
            raise InputError(f"the tag '{event.tag}' has no meaning in a model", "Remove it", line=line)
        if kind is yaml.ScalarEvent:
            value = event.value
            size = 1
            height = 0
            anchor = event.anchor
            is_key = top.key is None and type(top.value) is dict
            if not event.style and not event.tag and not is_key:
                if not value:
                    _leave_out(top, len(stack), line)
                    continue
                if value in _NULLS:
                    value = None
        elif kind is yaml.MappingStartEvent or kind is yaml.SequenceStartEvent:
            stack.append(top)
            top = _OpenNode({} if kind is yaml.MappingStartEvent else [], event.anchor, line)
            _limit_depth(len(stack), line)
            continue
        elif kind is yaml.MappingEndEvent or kind is yaml.SequenceEndEvent:
            if type(top.value) is dict and "<<" in top.value:
                _take_merged(top, lines)
            if lines is not None:
                lines[id(top.value)] = top.value, top.lines
            value = top.value
            size = top.size
            height = top.height
            anchor = top.anchor
            line = top.line
            top = stack.pop()
        elif kind is yaml.AliasEvent:
            if event.anchor not in anchors:
                raise InputError(f"*{event.anchor} has no anchor", f"Define &{event.anchor} in full above", line=line)
            value, size, height = anchors[event.anchor]
            anchor = None
            _limit_depth(len(stack) + height, line)
            aliased = aliased + size
            if aliased > MOST_ALIASED:
                raise InputError(f"aliases stand for over {MOST_ALIASED:,} values", "Nest fewer of them", line=line)
        else:
            continue
        if anchor:
            anchors[anchor] = value, size, height
        top.size += size
        if height >= top.height:
            top.height = height + 1
        _add(top, value, line)
    if len(document.value) > 1:
        raise InputError("a second document starts here", "Remove the '---' above it", line=document.lines[1])
    return document.value[0] if document.value else None


def _add(top: _OpenNode, value: Any, line: int) -> None:
    if type(top.value) is list:
        top.lines[len(top.value)] = line
        top.value.append(value)
    elif top.key is not None:
        top.value[top.key] = value
        top.key = None
    elif not isinstance(value, str):
        raise InputError("a key must be a name, not a list or mapping", "Check the brackets and colons", line=line)
    elif value in top.lines:
        raise InputError(
            f"'{value}' is given twice, on lines {top.lines[value]} and {line}", "Keep one, or rename one", line=line
        )
    else:
        top.key, top.lines[value] = value, line


def _leave_out(top: _OpenNode, depth: int, line: int) -> None:
    """A heading such as ``masses:`` with nothing under it adds nothing. Unlike ``null``, it deletes nothing."""
    if depth > 1:
        if top.key is None:
            raise InputError("an entry of the list is empty", "Fill it in, or remove it", line=line)
        raise InputError(
            f"'{top.key}' has no value",
            "Write 'key: value', with a space after the colon and a decimal point in numbers",
            line=top.lines[top.key],
        )
    top.key = None


def _limit_depth(depth: int, line: int) -> None:
    if depth > DEEPEST:
        raise InputError(f"values are nested more than {DEEPEST} deep", "Check the brackets", line=line)


def _take_merged(top: _OpenNode, lines: _Lines | None) -> None:
    """``<<``: the mapping's own keys come first, then those of each merged one in turn."""
    merged = top.value.pop("<<")
    for other in merged if isinstance(merged, list) else [merged]:
        if not isinstance(other, dict):
            raise InputError("<< merges only keys and values", "Give it the alias of a mapping", line=top.lines["<<"])
        outdated = {"properties"} if "properties" in other and resizes(other, top.value) else set()
        for key in other:
            if key not in top.value and key not in outdated:
                top.value[key] = other[key]
                top.lines[key] = lines[id(other)][1][key] if lines else top.line


def _syntax_error(failure: yaml.YAMLError, text: str, file: str) -> InputError:
    if isinstance(failure, yaml.reader.ReaderError):
        character = chr(failure.character) if isinstance(failure.character, int) else ""
        return InputError(
            f"the control character {character!r} does not belong in a model file",
            "Remove it, and check that the file is text",
            file=file,
            line=text.count("\n", 0, max(text.find(character), 0)) + 1,
        )
    mark = getattr(failure, "problem_mark", None)
    begun = getattr(failure, "context_mark", None)
    rows = text.rstrip("\n").split("\n")
    line = min(mark.line + 1, len(rows)) if mark else 1
    problem = f"this is not valid YAML: {getattr(failure, 'problem', failure)}"
    if begun and begun.line + 1 != line:
        problem += f", {getattr(failure, 'context', '')} from line {begun.line + 1}"
    remedy = "Check the indentation, brackets and colons here and above; put text that holds ': ' in quotes"
    if "\t" in rows[line - 1]:
        remedy = "Replace the tabs with spaces"
    return InputError(problem, remedy, file=file, line=line)
