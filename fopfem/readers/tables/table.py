"""The rows of a sheet as entries of the model."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, get_origin

from fopfem.models.audit.suspicious_values import mark_input_suspect
from fopfem.models.errors import InputError, Item, some, suggestion
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.model import Model
from fopfem.models.validation import problem_and_remedy, types_at
from fopfem.readers.layer import ModelLayer, Place
from fopfem.readers.tables.cells import (
    cell_text,
    cell_value,
    nested_entry,
    require_no_comment,
    require_no_sum,
    without_comments,
)
from fopfem.readers.tables.columns import REMARKS, TableColumn, columns_of, folded
from fopfem.readers.tables.decimals import Decimals
from fopfem.readers.tables.sheets import HEADER_WITHIN, Cell, Unreadable, Worksheet

_HEADER = re.compile(r"([^\[(,]*)(?:\[(.*)\]|\((.*)\)|,(.*))?", re.DOTALL)
_NAMES = ("name", "id", "node", "joint", "member", "section", "material", "group", "leader", "combination")
_UNIT_IN_TITLE = re.compile(r"\b(mm|cm|ft|inch(es)?|kN|MN|[kMG]Pa|tonnes?|мм|см|кН|[кМГ]Па|тс)\b")
_NAME = TableColumn(("",))


def _split(header: Cell) -> tuple[str, str]:
    """A header's name and unit."""
    text = cell_text(header) if not isinstance(header, Unreadable) else "?"
    match = _HEADER.fullmatch(text)
    name, unit = (match[1], match[2] or match[3] or match[4] or "") if match else (text, "")
    return name.strip(), "" if unit.strip() in ("-", "–") else unit.strip()


def _holds_units(row: list[Cell], columns: list[TableColumn | None]) -> bool:
    """Whether the row under the header has units alone: in brackets, or as words under the numbers."""
    return all(
        re.fullmatch(r"|-|\[.*\]|\(.*\)", str(cell))
        or (column and column.numeric and re.match(r"[^\W\d]|[%°]", str(cell)))
        for cell, column in zip(row, columns, strict=False)
    ) and not any(isinstance(cell, Unreadable) for cell in row)


@dataclass
class TableReader:
    """Reads the table at ``item``: entries by name if it is ``named``, else a list."""

    item: Item
    named: bool
    log: Log

    def __post_init__(self) -> None:
        options = types_at(Model, (*self.item, "" if self.named else 0))
        self.any_header = any(get_origin(option) is dict for option in options)
        self.exact = columns_of(options, str(self.item[-1]))
        self.loose = {folded(header): column for header, column in reversed(self.exact.items())}

    def read(self, sheets: list[Worksheet]) -> tuple[Any, ModelLayer]:
        sheet, start = self._find_header(sheets)
        line, headers = sheet.rows[start]
        rows = sheet.rows[start + 1 :]
        columns = self._columns(headers, sheet.file, line)
        units = [_split(header)[1] for header in headers]
        if rows and _holds_units(rows[0][1], columns):
            below = [_split(f"[{str(cell).strip('[]()')}]")[1] for cell in rows.pop(0)[1]] + [""] * len(units)
            units = [self._one_unit(pair, sheet.file, line) for pair in zip(units, below, strict=False)]
        title = " ".join(str(cell) for _, row in sheet.rows[:start] for cell in row)
        unit = _UNIT_IN_TITLE.search(title)
        if unit and not any(units):
            self.log.warn(
                Message(
                    "The title of {file} mentions {unit}, but its columns have no units and are read as SI. Put the "
                    "unit in each header that needs it, as in [{unit}].",
                    file=Path(sheet.file).name,
                    unit=unit[0],
                )
            )
            mark_input_suspect(Path(sheet.file).name, self.log)
        rows = without_comments(rows)
        if not rows:
            raise InputError("the table has no rows", "Add them, or remove the key", file=sheet.file, line=line)
        numbers = (
            cell
            for _, row in rows
            for cell, column in zip(row, columns, strict=False)
            if column and column.numeric and isinstance(cell, str)
        )
        decimals = Decimals.of(numbers, sheet.delimiter)
        entries: dict[Any, Any] = {}
        places: dict[Item, Place] = {self.item: (sheet.file, line)}
        for line, row in rows:
            try:
                name, entry = self._entry(row, headers, columns, units, decimals, sheet.delimiter)
            except ValueError as failure:
                raise InputError(*problem_and_remedy(str(failure)), file=sheet.file, line=line) from None
            key = name if self.named else len(entries)
            if key in entries:
                problem = f"'{key}' is given twice, on lines {places[*self.item, key][1]} and {line}"
                raise InputError(problem, "Keep one, or rename one", file=sheet.file, line=line)
            entries[key] = entry
            places[*self.item, key] = (sheet.file, line)
        value: Any = entries if self.named else list(entries.values())
        nested = value
        for step in reversed(self.item):
            nested = {str(step): nested}
        return value, replace(ModelLayer.from_rows(nested, sheet.file, places), is_table=True)

    def _column(self, header: str) -> TableColumn | None:
        return self.exact.get(header) or self.loose.get(folded(header))

    def _find_header(self, sheets: list[Worksheet]) -> tuple[Worksheet, int]:
        """The first row with the most known names in it. What stands above is a title."""

        def score(row: list[Cell]) -> int:
            names = [name for name, _ in map(_split, row) if name]
            known = sum(bool(self._column(name)) or (self.named and folded(name) in _NAMES) for name in names)
            return len(names) if self.any_header and names and folded(names[0]) in _NAMES else known

        scores = [
            (score(row), -start, -rank)
            for rank, sheet in enumerate(sheets)
            for start, (_, row) in enumerate(sheet.rows[:HEADER_WITHIN])
        ]
        best, start, rank = max(scores, default=(0, 0, 0))
        if not best:
            usual = list({column: header for header, column in reversed(self.exact.items())}.values())
            usual = [header for header in self.exact if header in usual]
            if self.named:
                usual.insert(0, "name")
            raise InputError(
                "no row of column names was found",
                f"Start with a header such as {some(usual, 8)}, divided by commas, semicolons or tabs",
                file=sheets[0].file,
                line=1,
            )
        sheet = sheets[-rank]
        alternatives = dict.fromkeys(sheets[-n].file for points, _, n in scores if points >= min(best, 2))
        if len(alternatives) > 1:
            titles = [file.rpartition("#")[2] for file in alternatives]
            problem = f"the sheets {some(titles)} could each be this table"
            raise InputError(problem, f"Name one after the file, as in {Path(next(iter(alternatives))).name}")
        # A header that comes again lower down, spelt better, must not turn the rows above it into a title.
        first = next(n for n, (_, row) in enumerate(sheet.rows) if score(row) >= min(best, 2))
        return sheet, min(first, -start)

    def _columns(self, headers: list[Cell], file: str, line: int) -> list[TableColumn | None]:
        """None for a remark, or where there is no header."""
        names = [_split(header)[0] for header in headers]
        spare = [n for n, name in enumerate(names) if name and not self._column(name) and folded(name) not in REMARKS]
        naming = [n for n in spare if folded(names[n]) in _NAMES] or [n for n in spare if not any(names[:n])]
        if self.named and not naming:
            raise InputError("no column names the rows", "Add a first column headed name", file=file, line=line)
        columns: list[TableColumn | None] = []
        for index, name in enumerate(names):
            column = _NAME if self.named and index == naming[0] else self._column(name) if name else None
            if column is None and index in spare and not name.startswith("#"):
                if not self.any_header:
                    remedy = f"{suggestion(name, self.exact).rstrip('.')} (put # before the header of a column to skip)"
                    raise InputError(f"unknown column '{name}'", remedy, file=file, line=line)
                column = TableColumn((name,), numeric=True)
            if column and column in columns:
                problem = f"the columns '{names[columns.index(column)]}' and '{name}' give the same value"
                raise InputError(problem, "Keep one", file=file, line=line)
            columns.append(column)
        return columns

    @staticmethod
    def _one_unit(pair: tuple[str, str], file: str, line: int) -> str:
        if all(pair) and pair[0] != pair[1]:
            raise InputError(f"a column has the units {pair[0]} and {pair[1]}", "Keep one", file=file, line=line)
        return pair[0] or pair[1]

    def _entry(
        self,
        row: list[Cell],
        headers: list[Cell],
        columns: list[TableColumn | None],
        units: list[str],
        decimals: Decimals,
        delimiter: str,
    ) -> tuple[str, Any]:
        """A row's name and value. Raises ``ValueError("problem. remedy")``."""
        require_no_comment(row)
        name = ""
        values = {}
        for index, cell in enumerate(row):
            if cell == "":
                continue
            if index >= len(headers) or headers[index] == "":
                hint = "; numbers with decimal commas need semicolons between them" if delimiter == "," else ""
                raise ValueError(f"the value in column {index + 1} has no header. Head that column, or empty it{hint}")
            column = columns[index]
            if column is None:
                continue
            if isinstance(cell, Unreadable):
                raise ValueError(f"{cell.problem}. {cell.remedy}")
            if isinstance(cell, str) and "\n" in cell:
                raise ValueError(f"the value in column {index + 1} runs over several lines. Check the quotes")
            if column is _NAME:
                name = cell_text(cell)
            else:
                values[column.path] = cell_value(cell, column, units[index], decimals)
        require_no_sum(name)
        if self.named and not name:
            raise ValueError("the row has no name. Name it, or remove it")
        return name, nested_entry(values, headers, columns)
