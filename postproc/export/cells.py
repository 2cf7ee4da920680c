"""Tables as CSV, XLSX and JSON. No cell is ever a formula, and no infinite utilisation is lost."""

import csv
import json
import math
import re
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from fopfem.models.errors import InputError
from fopfem.postproc.content.table import Table
from fopfem.postproc.earlier_outputs import Recogniser, by_suffix
from fopfem.postproc.output import replacing, require_writable

SUFFIXES = (".csv", ".xlsx", ".json")
SHEET_ROWS = 1_048_576
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def require_table_name(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError("this is no name for a table", f"End it with {', '.join(SUFFIXES)}", file=str(path))


def write_tables(
    path: Path, tables: Mapping[str, Table], inputs: Iterable[Path] = (), is_earlier: Recogniser = by_suffix
) -> list[Path]:
    """Writes in the format of the suffix, and returns the files. Several CSV tables go to ``STEM-TABLE.csv``."""
    suffix = path.suffix.lower()
    inputs = tuple(inputs)
    require_table_name(path)
    if suffix != ".csv":
        write = _write_xlsx if suffix == ".xlsx" else _write_json
        with replacing(path, inputs, is_earlier) as scratch:
            write(scratch, tables)
        return [path]
    paths = [path.with_stem(f"{path.stem}-{name}") for name in tables] if len(tables) > 1 else [path]
    for csv_path in paths:
        require_writable(csv_path, inputs, is_earlier)
    with ExitStack() as stack:  # all are replaced, or none
        for csv_path, table in zip(paths, tables.values(), strict=True):
            _write_csv(stack.enter_context(replacing(csv_path, inputs, is_earlier)), table)
    return paths


def plain(cell: Any) -> Any:
    """Not a number is None, and infinity is the text ``inf``, as neither JSON nor XLSX has them."""
    cell = cell.item() if isinstance(cell, np.generic) else cell
    if isinstance(cell, float) and not math.isfinite(cell):
        return None if math.isnan(cell) else str(cell)
    return cell


def _write_csv(path: Path, table: Table) -> None:
    # The byte-order mark is how Excel knows UTF-8.
    with path.open("w", newline="", encoding="utf-8-sig", errors="replace") as file:
        csv.writer(file).writerows(
            [_never_a_formula(plain(cell)) for cell in row] for row in (table.headers, *table.rows)
        )


def _never_a_formula(cell: Any) -> Any:
    """A spreadsheet would work out text that starts so, whether quoted or not."""
    risky = isinstance(cell, str) and (cell.lstrip()[:1] in ("=", "+", "-", "@") or cell[:1] in ("\t", "\r"))
    return f"'{cell}" if risky else cell


def _write_json(path: Path, tables: Mapping[str, Table]) -> None:
    with path.open("w", encoding="utf-8", errors="replace") as file:
        blocks = []
        for name, table in tables.items():
            headers = table.headers
            rows = (dict(zip(headers, map(plain, row), strict=True)) for row in table.rows)
            lines = ",\n".join(json.dumps(row, ensure_ascii=False, allow_nan=False) for row in rows)
            blocks.append(f"{json.dumps(name, ensure_ascii=False)}: [\n{lines}\n]")
        file.write("{\n" + ",\n".join(blocks) + "\n}\n")


def _write_xlsx(path: Path, tables: Mapping[str, Table]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    for name, table in tables.items():
        if len(table.rows) >= SHEET_ROWS:
            problem = f"the table '{name}' has {len(table.rows):,} rows, more than a sheet holds"
            raise InputError(problem, "Choose one case, heading or phase, or write CSV")

    def text(sheet: Any, value: str, font: Any = None) -> Any:
        cell = WriteOnlyCell(sheet, NOT_IN_XML.sub("\ufffd", value))
        cell.data_type = "s"
        if font:
            cell.font = font
        return cell

    workbook = Workbook(write_only=True)
    for name, table in tables.items():
        sheet = workbook.create_sheet(re.sub(r"[\[\]:*?/\\']", "_", name)[:31])
        sheet.freeze_panes = "A2"
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(table.headers))}{len(table.rows) + 1}"
        for index, header in enumerate(table.headers):
            longest = max((len(row[index]) for row in table.rows[:200] if isinstance(row[index], str)), default=10)
            sheet.column_dimensions[get_column_letter(index + 1)].width = min(max(len(header) + 4, longest + 2), 60)
        sheet.append([text(sheet, header, Font(bold=True)) for header in table.headers])
        for row in table.rows:
            sheet.append([text(sheet, cell) if isinstance(cell, str) else cell for cell in map(plain, row)])
    workbook.save(path)
