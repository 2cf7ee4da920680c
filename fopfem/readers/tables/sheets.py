"""CSV text and XLSX worksheets as rows of cells."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fopfem.models.audit.size import MOST_ENTRIES, require_few_enough
from fopfem.models.errors import InputError, suggestion
from fopfem.readers.text import LARGEST_FILE, InputFiles, composed, require_text

TEXTS = (".csv", ".tsv", ".txt")
WORKBOOKS = (".xlsx", ".xlsm")
HEADER_WITHIN = 30
MOST_CELLS = 5_000_000
MOST_MERGED = 500_000
_RANGE = re.compile(rb"""<(?:\w+:)?(?:mergeCell|hyperlink)\s[^<>]*?\bref\s*=\s*["']([^"'<>]+)""")


@dataclass(frozen=True)
class Unreadable:
    """A cell that is an error only if the table uses it."""

    problem: str
    remedy: str


Cell = str | float | Unreadable


@dataclass(frozen=True)
class Worksheet:
    """The rows that are not empty, each with its line. Text is trimmed."""

    file: str
    rows: list[tuple[int, list[Cell]]]
    delimiter: str = ""


def read_sheets(path: Path, wanted: str | None, key: str, files: InputFiles) -> list[Worksheet]:
    """Those that may hold the table under the model's ``key``. ``wanted`` is a sheet that the user named."""
    raw = files.read(path)
    if path.suffix.lower() not in TEXTS or raw.startswith(b"PK\x03\x04"):
        return _workbook_sheets(raw, str(path), wanted, key)
    if wanted:
        raise InputError(f"'{path.name}' is text, and has no sheets", f"Remove #{wanted}")
    text = require_text(files.decode(raw, path), str(path))
    if text.count("\n") > MOST_ENTRIES.get(key, len(text)):
        rows = sum(1 for _ in re.finditer(r"^[ \t\"]*[^\s,;|#\"]", text, re.MULTILINE))
        require_few_enough(key, rows - 1)  # less the header
    return list(_csv_sheets(text, str(path)))


def _csv_sheets(text: str, file: str) -> Iterator[Worksheet]:
    """The text as each delimiter that occurs in it would divide it. The header shows which is right."""
    for delimiter in [mark for mark in "\t;,|" if mark in text] or [","]:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        rows: list[tuple[int, list[Cell]]] = []
        line = 1
        try:
            for cells in reader:
                trimmed = [cell.strip() for cell in cells]
                if any(trimmed):
                    rows.append((line, list(trimmed)))
                line = reader.line_num + 1
        except csv.Error as failure:
            raise InputError(f"this is not CSV: {failure}", "Check the quotes", file=file, line=line) from None
        yield Worksheet(file, rows, delimiter)


def _workbook_sheets(raw: bytes, file: str, wanted: str | None, key: str) -> list[Worksheet]:
    """The sheet ``wanted``; else the one named as the model's ``key``; else all."""
    values, formulas = (_workbook(raw, file, values) for values in (True, False))
    titles = [sheet.title for sheet in values.worksheets]
    named = [title for title in titles if _folded(title) == _folded(wanted or key)]
    if not titles or (wanted and not named):
        raise InputError(f"'{file}' has no sheet '{wanted or key}'", suggestion(wanted or key, titles))
    return [_sheet(values[title], formulas[title], f"{file}#{title}") for title in named or titles]


def _sheet(sheet: Any, formulas: Any, file: str) -> Worksheet:
    if sheet.max_row * sheet.max_column > MOST_CELLS:
        raise InputError(f"the sheet spans over {MOST_CELLS:,} cells", "Delete the unused rows and columns", file=file)
    grid = [
        [_cell(cell, formula) for cell, formula in zip(row, same, strict=True)]
        for row, same in zip(sheet.iter_rows(), formulas.iter_rows(), strict=True)
    ]
    # A cell that is merged down several rows belongs to each.
    for merged in sheet.merged_cells.ranges:
        for row in grid[merged.min_row : merged.max_row]:
            row[merged.min_col - 1] = grid[merged.min_row - 1][merged.min_col - 1]
    return Worksheet(file, [(line, row) for line, row in enumerate(grid, 1) if any(cell != "" for cell in row)])


def _folded(title: str) -> str:
    return title.strip().casefold().replace(" ", "_")


def _workbook(raw: bytes, file: str, values: bool) -> Any:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            size = sum(part.file_size for part in archive.infolist())
            spanned = _spanned(archive) if size <= LARGEST_FILE else 0
        if size <= LARGEST_FILE and spanned <= MOST_MERGED:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about styles and extensions that it would not save again
                return openpyxl.load_workbook(io.BytesIO(raw), data_only=values, keep_links=False)
    except Exception:  # a damaged workbook fails in zipfile, the XML parser or openpyxl, in many ways
        raise InputError(
            "this is not an XLSX workbook, or it is damaged or has a password", "Save it as XLSX or CSV", file=file
        ) from None
    if spanned:
        problem = f"merged cells and links span over {MOST_MERGED:,} cells"
        raise InputError(problem, "Unmerge whole rows and columns, or save the table on its own", file=file)
    raise InputError(f"the workbook unpacks to over {LARGEST_FILE >> 20} MB", "Save the table on its own", file=file)


def _spanned(archive: zipfile.ZipFile) -> int:
    """openpyxl makes an object for each cell in such a range, however small the file is."""
    from openpyxl.utils import range_boundaries

    parts = (archive.read(name) for name in archive.namelist() if name.endswith(".xml"))
    corners = (range_boundaries(reference.decode()) for part in parts for reference in _RANGE.findall(part))
    return sum(
        ((right or 2**14) - (left or 1) + 1) * max((bottom or 2**20) - (top or 1) + 1, 0)
        for left, top, right, bottom in corners
        if (right or 0) >= (left or 0)
    )


def _cell(cell: Any, formula: Any) -> Cell:
    value = cell.value
    if value is None:
        # A formula that gave empty text is stored as text; one that was never worked out has no type.
        if formula.data_type == "f" and cell.data_type == "n":
            return Unreadable(f"cell {cell.coordinate} is a formula with no saved value", "Open and save the workbook")
        return ""
    if cell.data_type == "e":
        return Unreadable(f"cell {cell.coordinate} holds the error {value}", "Correct its formula")
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return " ".join(composed(value).split())
    if not isinstance(value, int | float):
        return Unreadable(f"cell {cell.coordinate} holds a date or time", "Format it as text, and type it again")
    if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
        return f"{value * 100:.15e} %"
    if isinstance(value, int) and re.fullmatch("00+", cell.number_format):
        return str(value).zfill(len(cell.number_format))
    return value
