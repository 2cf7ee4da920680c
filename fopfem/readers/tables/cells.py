"""From a row's cells to the value that it stands for. Errors are ``ValueError("problem. remedy")``."""

import re
from typing import Any

from fopfem.models.errors import Item
from fopfem.readers.tables.columns import TableColumn
from fopfem.readers.tables.decimals import Decimals
from fopfem.readers.tables.sheets import Cell

_SUMS = ("total", "sum", "totalt", "итого", "всего")


def without_comments(rows: list[tuple[int, list[Cell]]]) -> list[tuple[int, list[Cell]]]:
    """A row that starts with # is a comment, if that is all that it holds."""
    return [(line, row) for line, row in rows if not str(row[0]).startswith("#") or any(row[1:])]


def require_no_comment(row: list[Cell]) -> None:
    if str(row[0]).startswith("#"):
        raise ValueError("the row starts with # but holds values. Remove the row, or the #")


def require_no_sum(name: str) -> None:
    if name.casefold().rstrip(":") in _SUMS:
        raise ValueError(f"the row '{name}' looks like a sum of the others. Remove it, or rename it")


def cell_text(cell: str | float) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def cell_value(cell: str | float, column: TableColumn, unit: str, decimals: Decimals) -> Any:
    if column.numeric:
        if not isinstance(cell, str):
            return f"{cell!r} {unit}" if unit else cell
        parts = cell.replace(";", " ").split() if column.listed else []
        if len(parts) > 1 and all(re.match(r"[-+−–.,]*\d", part) for part in parts[:2]):
            if all(re.fullmatch(r"\d{3}([.,]\d+)?", part) for part in parts[1:]) and ";" not in cell:
                if len(parts) == 2 and len(parts[0]) == 1 and parts[0] != "0":
                    return decimals.plain(cell, unit)
                raise ValueError(f"'{cell}' may be one number or several. Remove the spaces, or divide them by ;")
            return [decimals.plain(part.rstrip(","), unit) for part in parts]
        return decimals.plain(cell, unit)
    words = {word.casefold(): word for word in column.words}
    text = cell_text(cell)
    if not column.listed:
        return words.get(text.casefold(), text)
    if not column.path and words and text.casefold() in ("fixed", "pinned"):
        return text.casefold()
    parts = re.split(r"\s*[,;]\s*" if re.search("[,;]", text) else r"\s+", text)
    return [words.get(part.casefold(), part) for part in parts]


def nested_entry(values: dict[Item, Any], headers: list[Cell], columns: list[TableColumn | None]) -> Any:
    """The entry that holds each value at its path."""
    for column, header in zip(columns, headers, strict=True):
        if not column or not column.size or column.path in values:
            continue
        if len(column.path) == 1 or any(path[:-1] == column.path[:-1] for path in values):
            raise ValueError(f"the cell under '{header}' is empty. Fill it in")

    def build(paths: list[Item], depth: int) -> Any:
        whole = [path for path in paths if len(path) == depth]
        if whole:
            if len(paths) > 1:
                raise ValueError(f"{'.'.join(map(str, whole[0]))} is given both whole and in parts. Keep one form")
            return values[whole[0]]
        steps: dict[Any, list[Item]] = {}
        for path in paths:
            steps.setdefault(path[depth], []).append(path)
        inner = {step: build(below, depth + 1) for step, below in steps.items()}
        if not steps or not isinstance(paths[0][depth], int):
            return inner
        size = next(column.size for column in columns if column and column.path[: depth + 1] == paths[0][: depth + 1])
        absent = [n for n in range(size) if n not in inner]
        if absent:
            what = ".".join(map(str, paths[0][:depth])) or "a row"
            raise ValueError(f"{what} has {size} values, and there is no column for number {absent[0] + 1}. Add it")
        return [inner[n] for n in range(size)]

    return build(list(values), 0)
