"""Parts of the model, as the report quotes them."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel

from fopfem.models.messages import Message
from fopfem.postproc.content.blocks import Blocks, Code, DataTable, Subheading
from fopfem.postproc.content.table import Column, Table

MOST_ENTRIES = 9
MOST_KEYS = 27
AS_GIVEN = Column(Message("as given: in SI units and degrees"))


def given_keys(entry: BaseModel, include: set[str] | None = None) -> dict[str, Any]:
    """The keys that the user set, with plain values."""
    return entry.model_dump(mode="json", by_alias=True, exclude_unset=True, include=include)


def as_given(value: Any) -> str:
    """Part of the model in the file's own keys, with long lists cut short."""
    if isinstance(value, BaseModel):
        return as_given(given_keys(value)).removeprefix("{").removesuffix("}")
    if isinstance(value, dict):
        entries = [(key, entry) for key, entry in value.items() if entry is not None]
        texts = [f"{key}: {as_given(entry)}" for key, entry in entries[:MOST_KEYS]]
        if len(entries) > MOST_KEYS:
            texts.append(f"… ({len(entries)})")
        return "{" + ", ".join(texts) + "}"
    if isinstance(value, list | tuple):
        if len(value) > MOST_ENTRIES:
            return f"[{as_given(value[0])}, {as_given(value[1])}, … {as_given(value[-1])} ({len(value)})]"
        return f"[{', '.join(map(as_given, value))}]"
    if isinstance(value, float):
        return f"{value:.7g}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def quoted_entries(title: str, names: Column, entries: Mapping[str, Any]) -> Blocks:
    """A table of named entries under a heading; nothing if there are none."""
    if entries:
        yield Subheading(title)
        yield DataTable(Table((names, AS_GIVEN), [(name, Code(as_given(entry))) for name, entry in entries.items()]))
