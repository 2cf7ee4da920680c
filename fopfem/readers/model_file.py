"""From a file, a dict or a ``Model`` to one validated model with nothing left to include or generate."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import takewhile
from os import PathLike
from pathlib import Path
from typing import Any

from fopfem.models.audit.size import MOST_ENTRIES, require_few_enough
from fopfem.models.errors import FopfemError, InputError, Item, suggestion
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.model import Model
from fopfem.models.validation import collector_paused
from fopfem.readers.foreign import foreign_layer, require_not_binary
from fopfem.readers.generators import GENERATORS
from fopfem.readers.layer import Keys, ModelLayer, place_of, reach
from fopfem.readers.merge import (
    NAMED,
    Replacement,
    clashes,
    is_deleted,
    override,
    plain,
    require_nulls_matched,
    underlay,
    without_nulls,
)
from fopfem.readers.motions import with_records
from fopfem.readers.tables import with_tables
from fopfem.readers.text import InputFiles, beside, require_text
from fopfem.readers.yaml_text import declared_encoding, json_layer, yaml_layer

FORMAT = 1
DEEPEST_INCLUDE = 20
READING_KEYS = ("include", "waive", "encoding")
"""They say how to read a model, and are no part of the result."""

ModelSource = str | PathLike[str] | Mapping[str, Any] | Model


@dataclass(frozen=True)
class Source:
    """A model, every file that was read for it, and the way back from an item to its file and line."""

    model: Model
    files: tuple[Path, ...] = ()
    layers: tuple[ModelLayer, ...] = field(default=(), repr=False, compare=False)

    def locate(self, error: FopfemError) -> None:
        """Gives the error the file and line that last set its item, unless it has a file already."""
        _locate(error, self.layers)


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
        _require_short_tables(source)
        model = _complete_model(source)
        if model is not None:
            return Source(model)
    elif not isinstance(source, str | PathLike):
        raise InputError(f"{source!r:.60} is not a model", "Give the path of a file, a dict or a Model")
    reader = _IncludeReader({waive} if isinstance(waive, str) else set(waive))
    if isinstance(source, Model | Mapping):
        keys, layers = reader.expand(ModelLayer(plain(source), lambda _: (None, None)), None, files, ())
    else:
        keys, layers = reader.merge_files({(): Path(source)}, [], files, ())
    with _located(layers):
        model = _finished(keys, layers, reader, log)
    return Source(model, tuple(dict.fromkeys(files.paths)), tuple(layers))


def _needs_reading(keys: Mapping[str, Any]) -> bool:
    return keys.get("include") not in (None, ()) or any(keys.get(key) is not None for key in ("encoding", *GENERATORS))


def _require_short_tables(keys: Mapping[str, Any]) -> None:
    """Before validation, which takes a minute for a table at the limit."""
    for key in MOST_ENTRIES:
        table = keys.get(key)
        if isinstance(table, Mapping):
            require_few_enough(key, len(table))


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


def _finished(keys: Keys, layers: list[ModelLayer], reader: "_IncludeReader", log: Log) -> Model:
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
    _require_short_tables(keys)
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


@dataclass
class _IncludeReader:
    """Follows includes. Each method returns merged keys, and the layers behind them from the lowest to the highest.

    ``chain`` holds the files that are being read, from the outermost in.
    """

    waived: set[str]
    files_by_source: dict[str | None, InputFiles] = field(default_factory=dict)

    def expand(
        self, layer: ModelLayer, path: Path | None, files: InputFiles, chain: tuple[Path, ...]
    ) -> tuple[Keys, list[ModelLayer]]:
        """One model file with its records and tables, laid over all that it includes. A dict has no ``path``."""
        folder = path.parent if path else Path()
        with _located([layer]):
            _require_known_format(layer.keys.get("format"))
            files = files.with_encoding(layer.keys.get("encoding"))
            self.files_by_source[str(path) if path else None] = files
            self.waived.update(_waivers(layer.keys.get("waive")))
            paths = {item: beside(folder, name) for item, name in _includes(layer.keys.get("include"))}
            keys = {key: value for key, value in layer.keys.items() if key not in ("format", *READING_KEYS)}
            keys = with_records(keys, folder, files)
            keys, tables = with_tables(keys, folder, files)
        included_keys, included_layers = self.merge_files(paths, [layer], files, chain)
        return override(included_keys, keys), [*included_layers, layer, *tables]

    def merge_files(
        self, paths: dict[Item, Path], naming: list[ModelLayer], files: InputFiles, chain: tuple[Path, ...]
    ) -> tuple[Keys, list[ModelLayer]]:
        """Files of equal rank, each under the item that names it in ``naming``."""
        contents = []
        for item, path in paths.items():
            with _located(naming, item):
                raw = files.read(path)
                _require_no_cycle(path, chain)
                _require_no_table(path)
            contents.append(self._parse(raw, path, files, chain))
        keys: Keys = {}
        layers: list[ModelLayer] = []
        for more_keys, more_layers in contents:
            for item in clashes(keys, more_keys):
                raise _clash(item, layers, more_layers)
            keys = override(keys, more_keys)
            layers = layers + more_layers
        return keys, layers

    def _parse(
        self, raw: bytes, path: Path, files: InputFiles, chain: tuple[Path, ...]
    ) -> tuple[Keys, list[ModelLayer]]:
        require_not_binary(raw, path)
        is_json = path.suffix.lower() == ".json"
        encoding, line = declared_encoding(raw, is_json=is_json)
        with _located([ModelLayer({}, lambda _: (str(path), line))]):
            text = files.with_encoding(encoding).decode(raw, path)
        layer = foreign_layer(text, path, files)
        if layer:
            return layer.keys, [layer]
        parse = json_layer if is_json else yaml_layer
        layer = parse(require_text(text, str(path)), str(path))
        with _located([layer]):
            _require_short_tables(layer.keys)
            if is_json:
                layer = ModelLayer(plain(layer.keys), layer.place)
        return self.expand(layer, path, files, (*chain, path.resolve()))


def _includes(value: Any) -> Iterator[tuple[Item, str | PathLike[str]]]:
    for index, name in enumerate(value if isinstance(value, list) else [] if value is None else [value]):
        if not isinstance(name, str | PathLike) or not name:
            raise InputError(f"{name!r:.60} is not a file's name", "Write include: [a.yaml, b.dat]", item=("include",))
        yield ("include", index) if isinstance(value, list) else ("include",), name


def _waivers(value: Any) -> list[str]:
    names = value if isinstance(value, list) else [] if value is None else [value]
    if not all(isinstance(name, str) for name in names):
        raise InputError(f"{value!r:.60} is not a list of names", "Write waive: [cables]", item=("waive",))
    return names


def _require_known_format(value: Any) -> None:
    if value in (None, f"fopfem/{FORMAT}"):
        return
    version = re.fullmatch(r"fopfem/(\d{1,6})(\.\d+)*", str(value))
    if version and int(version[1]) > FORMAT:
        problem, remedy = f"{value} is newer than fopfem/{FORMAT}, which this version reads", "Upgrade fopfem"
    else:
        problem, remedy = f"{value!r:.60} is not a format of this program", f"Write format: fopfem/{FORMAT}"
    raise InputError(problem, remedy, item=("format",))


def _require_no_table(path: Path) -> None:
    if path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xlsm"):
        raise InputError(f"'{path.name}' is a table, not a model", f"Name it under its key, as in nodes: {path.name}")


def _require_no_cycle(path: Path, chain: tuple[Path, ...]) -> None:
    target = path.resolve()
    if target in chain:
        circle = " -> ".join(file.name for file in (*chain[chain.index(target) :], target))
        raise InputError(f"the files include each other: {circle}", "Remove one of these includes")
    if len(chain) > DEEPEST_INCLUDE:
        raise InputError(f"includes are nested more than {DEEPEST_INCLUDE} deep", "List the files in one include")


def _clash(item: Item, earlier: list[ModelLayer], later: list[ModelLayer]) -> InputError:
    other, other_line = place_of(item, earlier)
    file, line = place_of(item, later)
    return InputError(
        f"{other}{f', line {other_line},' if other_line else ''} is included beside this file and gives it differently",
        "Rename or remove one. To change an included entry, do so in the file that includes it",
        item=item,
        file=file,
        line=line,
    )


def _locate(error: FopfemError, layers: tuple[ModelLayer, ...] | list[ModelLayer]) -> None:
    for other in error.others:
        _locate(other, layers)
    if error.file is None:
        # An item that no file mentions is reported in the outermost one.
        known = [layer for layer in layers if reach(layer.keys, error.item)]
        error.file, error.line = place_of(error.item, known or [layer for layer in layers if not layer.is_table][-1:])


@contextmanager
def _located(layers: list[ModelLayer], item: Item = ()) -> Iterator[None]:
    try:
        yield
    except FopfemError as error:
        if error.file is None:
            error.item = error.item or item
        _locate(error, layers)
        raise
