"""Tables and lists of rows that a model keeps in CSV or XLSX files."""

import re
from pathlib import Path
from typing import Any, get_args, get_origin

from fopfem.models.errors import InputError, Item
from fopfem.models.schema.model import Model
from fopfem.models.validation import types_at
from fopfem.readers.layer import Keys, ModelLayer
from fopfem.readers.tables.sheets import read_sheets
from fopfem.readers.tables.table import TableReader
from fopfem.readers.text import InputFiles, beside

_FILE = re.compile(r"(.+\.(?:csv|tsv|txt|xlsx|xlsm|xls|ods))(?:#(.+))?", re.IGNORECASE)


def with_tables(keys: Keys, folder: Path, files: InputFiles) -> tuple[Keys, list[ModelLayer]]:
    """The keys with the rows of each file that they name in its place, and a layer for each file."""
    layers = []

    def expanded(value: Any, item: Item) -> Any:
        if type(value) is dict:
            return {key: expanded(inner, (*item, key)) for key, inner in value.items()}
        if type(value) is list:
            return [expanded(inner, (*item, n)) if type(inner) is dict else inner for n, inner in enumerate(value)]
        named = _FILE.fullmatch(str(value)) if isinstance(value, str | Path) and "." in str(value) else None
        if not named:
            return value
        options = types_at(Model, item)
        kinds = [option for option in options if get_origin(option) is dict or ... in get_args(option)]
        if not kinds or str in options:
            return value
        table = TableReader(item, get_origin(kinds[0]) is dict, files.log)
        try:
            rows, layer = table.read(read_sheets(beside(folder, named[1]), named[2], str(item[-1]), files))
        except InputError as error:
            error.item = error.item or item
            raise
        layers.append(layer)
        return rows

    return expanded(keys, ()), layers
