"""Model files that include others, merged into one set of keys."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from fopfem.models.audit.size import MOST_ENTRIES, require_few_enough
from fopfem.models.errors import InputError, Item
from fopfem.readers.foreign import foreign_layer, require_not_binary
from fopfem.readers.layer import Keys, ModelLayer, located, place_of
from fopfem.readers.merge import (
    clashes,
    override,
    plain,
)
from fopfem.readers.motions import with_records
from fopfem.readers.tables import with_tables
from fopfem.readers.text import InputFiles, beside, require_text
from fopfem.readers.yaml_text import declared_encoding, json_layer, yaml_layer

FORMAT = 1
DEEPEST_INCLUDE = 20
READING_KEYS = ("include", "waive", "encoding")
"""They say how to read a model, and are no part of the result."""


@dataclass
class IncludeReader:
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
        with located([layer]):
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
            with located(naming, item):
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
        with located([ModelLayer({}, lambda _: (str(path), line))]):
            text = files.with_encoding(encoding).decode(raw, path)
        layer = foreign_layer(text, path, files)
        if layer:
            return layer.keys, [layer]
        parse = json_layer if is_json else yaml_layer
        layer = parse(require_text(text, str(path)), str(path))
        with located([layer]):
            require_short_tables(layer.keys)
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


def require_short_tables(keys: Mapping[str, Any]) -> None:
    """Before validation, which takes a minute for a table at the limit."""
    for key in MOST_ENTRIES:
        table = keys.get(key)
        if isinstance(table, Mapping):
            require_few_enough(key, len(table))
