"""The runs of a batch: each model file under each row of a table of parameters."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from fopfem.batches.parameters import read_parameters
from fopfem.models.errors import InputError, suggestion, unknown_name
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.model import Model
from fopfem.postproc.model_files import model_name
from fopfem.readers.model_file import ModelSource, read_model

_KEY = re.compile(r'"([^"]*)"|([^.\[\]]+)')


@dataclass(frozen=True)
class Variant:
    name: str
    model: Path
    shown: dict[str, Any]  # by header, as the table has it
    changes: dict[tuple[str, ...], Any]
    encoding: str | None

    @property
    def file_name(self) -> str:
        return re.sub(r"[^\w+=-]", "_", self.name)[:100] + ".h5"

    def source(self) -> ModelSource:
        """The model file, or keys that include it and override it."""
        if not self.changes:
            return self.model
        keys: dict[str, Any] = {"include": [self.model]}
        indexed = any(step.isdigit() for path in self.changes for step in path)
        base = (
            read_model(self.model, encoding=self.encoding).model_dump(mode="json", by_alias=True, exclude_unset=True)
            if indexed
            else {}
        )
        for path, value in self.changes.items():
            _change(keys, base, path, value)
        return keys

    def warn_of_new_cases(self, log: Log) -> None:
        """A misspelt name would make a new case, and leave the one that was meant as it was."""
        named = [path[:2] for path in self.changes if path[0] in ("load_cases", "combinations") and path[1:]]
        if named:
            with suppress(InputError):  # the table may be what completes the model
                base = read_model(self.model, encoding=self.encoding)
                for table, name in named:
                    known = getattr(base, table)
                    if name not in known:
                        log.warn(
                            Message(
                                "the table adds {table}.{name}, which the model lacks. {suggestion}",
                                table=table,
                                name=name,
                                suggestion=suggestion(name, known),
                            )
                        )


def _change(keys: Any, base: Any, path: tuple[str, ...], value: Any) -> None:
    """An override replaces a list whole, so a list on the way is first copied from the model."""
    for depth, step in enumerate(path, 1):
        place: Any = step
        if not isinstance(keys, list | dict):
            raise InputError("this is a value, and has no keys", "Correct the column's header", item=path[: depth - 1])
        if isinstance(keys, list):
            if not step.isdigit() or int(step) >= len(keys):
                raise InputError(f"the list has {len(keys)} entries", "Count them from 0", item=path[:depth])
            place = int(step)
        base = base.get(step) if isinstance(base, dict) else None
        if depth == len(path):
            keys[place] = value
        elif isinstance(keys, dict):
            keys = keys.setdefault(place, base if isinstance(base, list) else {})
        else:
            keys = keys[place]


def variants(
    models: list[Path], table: str | PathLike[str] | Iterable[Mapping[str, Any]] | None, encoding: str | None = None
) -> list[Variant]:
    rows: list[tuple[Mapping[str, Any], Mapping[str, Any]]] = [({}, {})]
    if isinstance(table, str | PathLike):
        rows = [*read_parameters(Path(table), encoding)]
    elif table is not None:
        rows = [(row, row) for row in table]
    if not models or not rows:
        raise InputError("the batch has nothing to run", "Give a model file, and at least one row if there is a table")
    stems = [model_name(model) for model in models]
    planned = []
    for model, stem in zip(models, stems if len(set(stems)) == len(stems) else map(str, models), strict=True):
        for number, (shown, values) in enumerate(rows, 1):
            row_name = str(number if values.get("name") in (None, "") else values["name"])
            if table is None:
                name = stem
            elif len(models) == 1:
                name = row_name
            else:
                name = f"{stem}-{row_name}"
            changes = {_path(header): value for header, value in values.items() if header != "name"}
            planned.append(
                Variant(name, model, {key: cell for key, cell in shown.items() if key != "name"}, changes, encoding)
            )
    twice, count = Counter(variant.file_name.casefold() for variant in planned).most_common(1)[0]
    if count > 1:
        raise InputError(f"{count} runs would have the name '{twice[:-3]}'", "Give each model and row its own")
    return planned


def _path(header: str) -> tuple[str, ...]:
    path = tuple(quoted or plain.strip() for quoted, plain in _KEY.findall(header))
    known = [key for key in Model.model_fields if key not in ("format", "include")]
    if not path or path[0] not in known:
        raise unknown_name("key of a model called", path[0] if path else header, known)
    return path
