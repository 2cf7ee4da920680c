"""A CSV or XLSX table of parameters, with a key of the model over each column."""

import re
from pathlib import Path
from typing import Any

from fopfem.models.errors import InputError
from fopfem.models.log import Log
from fopfem.models.schema.model import Model
from fopfem.models.validation import problem_and_remedy
from fopfem.readers.tables.cells import cell_text, require_no_comment, require_no_sum, without_comments
from fopfem.readers.tables.columns import REMARKS
from fopfem.readers.tables.decimals import Decimals
from fopfem.readers.tables.sheets import HEADER_WITHIN, Cell, Unreadable, Worksheet, read_sheets
from fopfem.readers.text import InputFiles

Row = dict[str, Any]
_HEADER = re.compile(r"(.*?)\s*(?:\[([^\]\d][^\]]*)\]|\((.+)\))?", re.DOTALL)
_UNIT = re.compile(r"|-|\[.*\]|\(.*\)")
_NAME = re.compile(r"[\d.,]+(?:[-_][^\W\d]|_|[^\W\deEdD]+\d\d)")
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?")


def read_parameters(path: Path, encoding: str | None) -> list[tuple[Row, Row]]:
    """For each row: its cells by header, and its values by key."""
    files = InputFiles(Log()).with_encoding(encoding)
    sheet, start = _find_header(read_sheets(path, None, "batch", files), path)
    (line, cells), *rows = sheet.rows[start:]
    headers = ["name" if str(cell).casefold() == "name" else str(cell) for cell in cells]
    rows = without_comments(rows)
    if rows and _starts_with_units([row for _, row in rows]):
        for column, (header, cell) in enumerate(zip(headers, rows.pop(0)[1], strict=False)):
            unit = str(cell).strip("[]()- ")
            if unit and header != "name":
                header_unit = _split(header)[1]
                if header_unit not in ("", unit):
                    raise InputError(
                        f"a column has the units {header_unit} and {unit}", "Keep one", file=sheet.file, line=line
                    )
                headers[column] = header if header_unit else f"{header} [{unit}]"
    pairs = (pair for _, row in rows for pair in zip(headers, row, strict=False))
    numbers = (str(cell) for header, cell in pairs if _is_number(header, cell, path.parent))
    decimals = Decimals.of(numbers, sheet.delimiter)
    parameters = []
    for line, row in rows:
        try:
            parameters.append(_row(headers, row, decimals, path.parent))
        except ValueError as failure:
            raise InputError(*problem_and_remedy(str(failure)), file=sheet.file, line=line) from None
    return parameters


def _find_header(sheets: list[Worksheet], path: Path) -> tuple[Worksheet, int]:
    """The row that names most keys: a title may stand above it."""
    starts = [
        (sum(map(_names_a_key, cells)), sheet, start)
        for sheet in sheets
        for start, (_, cells) in enumerate(sheet.rows[:HEADER_WITHIN])
    ]
    keyed, sheet, start = max(starts, key=lambda candidate: candidate[0], default=(0, None, 0))
    if not keyed or sheet is None:
        remedy = "Head each column with a key, such as load_cases.storm.wave.height"
        raise InputError("no header names a key of the model", remedy, file=str(path))
    return sheet, start


def _starts_with_units(rows: list[list[Cell]]) -> bool:
    """Whether the first row has units alone: in brackets, or as words over numbers."""

    def is_unit(column: int, cell: str) -> bool:
        below = [str(row[column]) for row in rows[1:] if column < len(row) and row[column] != ""]
        over_numbers = bool(below) and all(re.fullmatch(r"[-+−]?\d[\d.,\s]*(?:[eE][-+]?\d+)?", text) for text in below)
        return bool(_UNIT.fullmatch(cell) or (over_numbers and re.match(r"[^\W\d]|[%°]", cell)))

    return all(isinstance(cell, str) and is_unit(column, cell) for column, cell in enumerate(rows[0]))


def _names_a_key(cell: Cell) -> bool:
    return (
        isinstance(cell, str) and not re.search(r"[\t;,|]", cell) and cell.split(".")[0].strip() in Model.model_fields
    )


def _split(header: str) -> tuple[str, str]:
    """A header's key and unit."""
    match = _HEADER.fullmatch(header)
    assert match
    return match[1], (match[2] or match[3] or "").strip("- ")


def _is_remark(header: str) -> bool:
    return header.startswith("#") or header.casefold() in REMARKS


def _is_file(cell: str, folder: Path) -> bool:
    return bool(re.search(r"\.[A-Za-z]\w{1,4}$", cell)) and len(cell.encode()) < 255 and (folder / cell).is_file()


def _is_number(header: str, cell: Cell, folder: Path) -> bool:
    """Whether it is text that may be one. Names and files can start with a digit too: 1200x40, 090.AT2."""
    if not isinstance(cell, str) or header in ("name", "title") or _is_remark(header) or _is_file(cell, folder):
        return False
    return not _NAME.match(cell)


def _require_no_stray_line(headers: list[str], cells: list[Cell]) -> None:
    """It would pass for a run that has a name and changes nothing."""
    if len(headers) > 1 and not any(cell != "" for cell in cells[1:]) and isinstance(cells[0], str):
        has_letters = any(map(str.isalnum, cells[0]))
        if not has_letters or (len(cells) == 1 and headers[0] == "name"):
            raise ValueError(
                f"the line '{cells[0]:.40}' has none of the table's columns. "
                "Remove it; or for a run that changes nothing, give a name and empty cells"
            )


def _row(headers: list[str], cells: list[Cell], decimals: Decimals, folder: Path) -> tuple[Row, Row]:
    """Raises ``ValueError("problem. remedy")``."""
    require_no_comment(cells)
    _require_no_stray_line(headers, cells)
    shown: Row = dict.fromkeys(header for header in headers if header and not _is_remark(header))
    values: Row = {}
    for column, cell in enumerate(cells):
        header = headers[column] if column < len(headers) else ""
        if cell == "" or _is_remark(header):
            continue
        if isinstance(cell, Unreadable):
            raise ValueError(f"{cell.problem}. {cell.remedy}")
        if not header:
            raise ValueError(f"'{cell}' stands under no header. Remove it, or check the delimiters")
        key, unit = _split(header)
        text = cell_text(cell)
        if key in values:
            raise ValueError(f"'{key}' has two columns. Remove one")
        if _is_number(key, cell, folder):
            plain = decimals.plain(text, unit)
            text = text if plain.replace(" ", "") == text else plain
        elif not isinstance(cell, str):
            text = f"{text} {unit}".rstrip()
        values[key] = str((folder / text).absolute()) if key != "name" and _is_file(text, folder) else text
        bare = text.removesuffix(unit).strip() if unit else text
        shown[header] = cell
        if _PLAIN_NUMBER.fullmatch(bare):
            shown[header] = int(bare) if bare.isdigit() else float(bare)
    require_no_sum(values.get("name", ""))
    return shown, values
