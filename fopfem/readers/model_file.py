"""From a file, a dict or a ``Model`` to one validated model with nothing left to include or generate."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import takewhile
from os import PathLike
from pathlib import Path
from typing import Any

from fopfem.models.errors import FopfemError, InputError, suggestion
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.model import Model
from fopfem.models.validation import collector_paused
from fopfem.readers.generators import GENERATORS
from fopfem.readers.includes import IncludeReader, require_short_tables
from fopfem.readers.layer import Keys, ModelLayer, locate, located, place_of, reach
from fopfem.readers.merge import (
    NAMED,
    Replacement,
    is_deleted,
    override,
    plain,
    require_nulls_matched,
    underlay,
    without_nulls,
)
from fopfem.readers.text import InputFiles

ModelSource = str | PathLike[str] | Mapping[str, Any] | Model


@dataclass(frozen=True)
class Source:
    """A model, every file that was read for it, and the way back from an item to its file and line."""

    model: Model
    files: tuple[Path, ...] = ()
    layers: tuple[ModelLayer, ...] = field(default=(), repr=False, compare=False)

    def locate(self, error: FopfemError) -> None:
        """Gives the error the file and line that last set its item, unless it has a file already."""
        locate(error, self.layers)


def read_model(model: ModelSource, *, waive: Iterable[str] = (), encoding: str | None = None) -> Model:
    """Reads and validates a model.

    Args:
        model: The path of a model file or of another program's file, a dict of the same keys, or a ``Model``.
        waive: The names of the losses to accept in reading another program's file, as under the key ``waive``.
        encoding: That of the files which are not UTF-8, such as ``"cp1251"``. A file's key ``encoding`` comes first.

    Returns:
        The model in SI units, with angles in degrees. Its includes, tables, records and generators are expanded into
        plain entries.

    Raises:
        InputError: For the first fault, with its file, line and remedy.
    """
    return open_model(model, Log(), waive=waive, encoding=encoding).model


@collector_paused()
def open_model(source: ModelSource, log: Log, *, waive: Iterable[str] = (), encoding: str | None = None) -> Source:
    """As ``read_model``, with the files that were read. The ``log`` takes the readers' warnings and assumptions."""
    files = InputFiles(log).with_encoding(encoding)
    if isinstance(source, Model):
        if not _needs_reading(vars(source)):
            return Source(source)
    elif isinstance(source, Mapping):
        require_short_tables(source)
        model = _complete_model(source)
        if model is not None:
            return Source(model)
    elif not isinstance(source, str | PathLike):
        raise InputError(f"{source!r:.60} is not a model", "Give the path of a file, a dict or a Model")
    reader = IncludeReader({waive} if isinstance(waive, str) else set(waive))
    if isinstance(source, Model | Mapping):
        keys, layers = reader.expand(ModelLayer(plain(source), lambda _: (None, None)), None, files, ())
    else:
        keys, layers = reader.merge_files({(): Path(source)}, [], files, ())
    with located(layers):
        model = _finished(keys, layers, reader, log)
    return Source(model, tuple(dict.fromkeys(files.paths)), tuple(layers))


def _needs_reading(keys: Mapping[str, Any]) -> bool:
    return keys.get("include") not in (None, ()) or any(keys.get(key) is not None for key in ("encoding", *GENERATORS))


def _complete_model(keys: Mapping[str, Any]) -> Model | None:
    """The short way for a dict that needs nothing but validation. None if it needs more, or has a fault."""
    if _needs_reading(keys):
        return None
    with suppress(InputError, TypeError):
        model = Model(**keys)
        # Validation makes one name of 5 and "5" without a word.
        tables = [(getattr(model, table), keys.get(table, ())) for table in NAMED]
        tables += zip(model.combinations.values(), keys.get("combinations", {}).values(), strict=False)
        analysis = keys.get("analysis")
        if isinstance(analysis, Mapping):
            tables.append((model.analysis.mass_from or (), analysis.get("mass_from") or ()))
        if all(len(validated) == len(written) for validated, written in tables):
            return model
    return None


def _finished(keys: Keys, layers: list[ModelLayer], reader: IncludeReader, log: Log) -> Model:
    """Runs the follow-ups and generators, whose layers go under the others, and validates."""
    needs = [need for layer in layers for need in layer.needs.items()]
    for item, error in sorted(needs, key=lambda need: need[1].line is None):
        if reach(without_nulls({str(item[0]): keys.get(str(item[0]))}), item) == len(item) - 1:
            raise error
    # A file that is included twice is followed up and accounted for once.
    foreign = {layer.account.file: layer for layer in layers if layer.account}
    for layer in foreign.values():
        if layer.follow_up:
            layers.insert(0, layer.follow_up(keys, layers))
            keys = underlay(keys, layers[0].keys)
        if layer.account:
            layer.account.require_waived(reader.waived, log)
            layer.account.write_to(log)
            if layer.account.has_unread_combinations and not (keys.get("combinations") or keys.get("combine")):
                log.cover(
                    "load_factors", "missing", Message("the included file's combinations are not read. Give them")
                )
    for key, generate in GENERATORS.items():
        if not is_deleted(keys.get(key)):
            entries = generate(keys, layers, reader.files_by_source)
            layers.insert(0, _generated_layer(key, entries, tuple(layers)))
            keys = override(entries, {**keys, key: None})
    require_short_tables(keys)
    require_nulls_matched(keys)
    try:
        model = Model(**without_nulls(keys))
    except InputError as error:
        _suggest_included(error, keys, layers)
        raise
    _log_dropped_properties(model, layers, log)
    return model


def _generated_layer(key: str, entries: Keys, layers: tuple[ModelLayer, ...]) -> ModelLayer:
    """All of its entries stand where the generator's key does."""
    return ModelLayer(entries, lambda _: place_of((key,), layers))


def _log_dropped_properties(model: Model, layers: list[ModelLayer], log: Log) -> None:
    for name, section in model.sections.items():
        item = ("sections", name, "properties")
        if getattr(section, "properties", None) is None and any(reach(layer.keys, item) == 3 for layer in layers):
            log.assume(
                Message("sections.{name}: the properties that an included file states for it are not used", name=name)
            )


def _suggest_included(error: InputError, keys: Keys, layers: list[ModelLayer]) -> None:
    """An entry that lacks a key may be a change to an included entry that is deleted, or has another name."""
    if len(error.item) != 2 or error.item[0] not in NAMED or not error.problem.endswith("is missing"):
        return
    table, name = map(str, error.item)
    if isinstance(keys[table].get(name), Replacement):
        error.problem += ", as an included file deletes this entry"
        error.remedy = "Give the entry in full to put it back, or remove these keys to leave it out"
        return
    tables = [layer.keys[table] for layer in layers if isinstance(layer.keys.get(table), dict)]
    below = [other for entries in takewhile(lambda entries: name not in entries, tables) for other in entries]
    if below:
        error.remedy += f", or to change an included entry, use its name. {suggestion(name, dict.fromkeys(below))}"
