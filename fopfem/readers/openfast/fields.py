"""The syntax that OpenFAST's input files share: ``value Name - description`` lines, and tables.

A table is a count, a line of column names, a line of units and the rows. Names match in any letter case.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from fopfem.models.errors import InputError
from fopfem.models.messages import Message
from fopfem.models.units import to_si
from fopfem.readers.account import LEFT_OUT, Account
from fopfem.readers.text import STRAY_BYTE, printable, require_text

TITLE_LINES = 2
_TOKEN = re.compile(r"\"[^\"]*\"|'[^']*'|[!#%\[].*|[^\s,!]+")
_NUMBER = re.compile(r"[+\-−]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][+\-−]?\d+)?", re.ASCII)
_RULE = re.compile(r"[\s!#]*(?:---|===)")
_DECIMAL_COMMA = re.compile(r"(?<!\S)-?\d+,\d+(?:[eEdD][+-]?\d+)?(?!\S)")


def tokens(text: str) -> list[str]:
    """The words of a line before any comment, without their quotes."""
    return [word.strip("\"'") for word in _TOKEN.findall(text) if word[0] not in "!#%["]


def is_number(word: str) -> bool:
    return bool(_NUMBER.fullmatch(word))


def require_plain_field(line: str, file: str, number: int) -> None:
    """A stray byte in or between a value and its name would hide the field. One in the description does no harm."""
    if STRAY_BYTE.search(line) and any(map(is_number, tokens(STRAY_BYTE.sub(" ", line))[:1])):
        require_text(" ".join(tokens(line)[:2]), file, number)


@dataclass(frozen=True)
class TableRow:
    """A row of a table, or a scalar field as a row of one column."""

    file: str
    line: int
    table: str
    columns: dict[str, int]
    words: list[str]

    @property
    def subject(self) -> str:
        return f"{self.table} {printable(self.words[0])}" if self.table else ""

    def error(self, problem: str, remedy: str) -> InputError:
        return InputError(f"{self.subject}: {problem}".removeprefix(": "), remedy, file=self.file, line=self.line)

    def has(self, column: str) -> bool:
        return self.columns.get(column.lower(), len(self.words)) < len(self.words)

    def text(self, column: str, default: str | None = None) -> str:
        if self.has(column):
            return require_text(self.words[self.columns[column.lower()]], self.file, self.line)
        if default is None:
            raise self.error(f"there is no value under {column}", "Check the row, and the column names above it")
        return default

    def number(self, column: str, default: float | None = None) -> float:
        if default is not None and not self.has(column):
            return default
        word = self.text(column)
        try:
            if is_number(word):
                return to_si(word)
        except ValueError:
            pass
        raise self.error(f"{column} is {word!r:.40}", "Give a finite number, with a decimal point")

    def whole(self, column: str, default: int | None = None) -> int:
        value = self.number(column, default)
        if value != int(value):
            raise self.error(f"{column} is {value:g}", "Give a whole number")
        return int(value)

    def flag(self, column: str) -> bool:
        word = self.text(column)
        plain = word.lower().strip(".")
        if plain not in ("1", "t", "true", "0", "f", "false"):
            raise self.error(f"{column} is {word!r:.40}", "Give 1 or 0, or True or False")
        return plain in ("1", "t", "true")

    def name(self, column: str) -> str:
        """An id as the model names it: 007 and 7 are one, as in OpenFAST."""
        return str(self.whole(column))

    def refers(self, column: str, rows: dict[str, "TableRow"], table: str) -> "TableRow":
        name = self.name(column)
        if name not in rows:
            raise self.error(f"{column} = {name} is not among the {table}", "Correct the id, or add that row")
        return rows[name]


@dataclass
class _Table:
    line: int
    names: list[str]
    count: TableRow | None
    rows: list[tuple[int, str]] = field(default_factory=list)
    closed: bool = False
    used: bool = False


class Fields:
    """One file's scalars and tables."""

    def __init__(self, text: str, file: str) -> None:
        self.file = file
        self._lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if _RULE.match(line) or tokens(line)]
        self._scalars: dict[str, list[int]] = {}
        self._tables: list[_Table] = []
        table = None
        for index, (number, line) in enumerate(self._lines):
            if _RULE.match(line):
                if table:
                    table.closed = True
                table = None
            elif index and line.lstrip().startswith("(") and not _RULE.match(self._lines[index - 1][1]):
                table = self._open_table(index - 1)
            elif table:
                table.rows.append((number, line))
            else:
                if number > TITLE_LINES:
                    require_plain_field(line, file, number)
                name = self._scalar_name(tokens(line))
                if name is not None:
                    self._scalars.setdefault(name, []).append(index)

    @staticmethod
    def _scalar_name(words: list[str]) -> str | None:
        if not (is_number(words[0]) or words[0].lower().strip(".") in ("default", "true", "false", "t", "f")):
            return None
        return next((word.lower() for word in words[1:] if not is_number(word)), None)

    def _open_table(self, header: int) -> _Table:
        number, line = self._lines[header]
        count = None
        above = self._lines[header - 1][1]
        if header and not _RULE.match(above):
            words = tokens(above)
            if len(words) > 1:
                count = TableRow(self.file, self._lines[header - 1][0], "", {words[1].lower(): 0}, words[:1])
        self._tables.append(_Table(number, [name.lower() for name in tokens(line)], count))
        return self._tables[-1]

    def scalar(self, name: str) -> TableRow | None:
        """The field as a row whose one column is ``name``."""
        indices = self._scalars.get(name.lower())
        if not indices:
            return None
        number, line = self._lines[indices[-1]]
        row = TableRow(self.file, number, "", {name.lower(): 0}, tokens(line)[:1])
        if len(indices) > 1:
            raise row.error(f"{name} is given on line {self._lines[indices[0]][0]} too", "Keep one")
        self._refuse_decimal_comma(row, line.split()[0])
        return row

    def required(self, name: str) -> TableRow:
        row = self.scalar(name)
        if row is None:
            raise self._missing(f"the field {name}")
        return row

    def matrix(self, name: str) -> tuple[int, list[float]] | None:
        """The line of a field, and all the numbers on it and on the unnamed lines below."""
        indices = self._scalars.get(name.lower())
        if not indices:
            return None
        values: list[float] = []
        for index in range(indices[0], len(self._lines)):
            number, line = self._lines[index]
            words = tokens(line)
            if index > indices[0] and not all(map(is_number, words)):
                break
            for place in range(next((n for n, word in enumerate(words) if not is_number(word)), len(words))):
                values.append(TableRow(self.file, number, "", {name.lower(): place}, words).number(name))
        return self._lines[indices[0]][0], values

    def rows(self, mark: str, label: str, *, required: bool = False, ragged: bool = False) -> list[TableRow]:
        """The table that has a column, or a count, named ``mark``. Messages call a row ``label`` and its id."""
        key = mark.lower()
        tables = [table for table in self._tables if key in table.names or (table.count and key in table.count.columns)]
        if not tables:
            if required or key in self._scalars:
                raise self._missing(f"the table of {mark}, with its line of column names and its line of units,")
            return []
        table = tables[0]
        table.used = True
        if len(tables) > 1:
            raise InputError(f"a second table of {mark} starts here", "Keep one", file=self.file, line=tables[1].line)
        self._require_whole(table)
        require_text(" ".join(table.names).partition(" -")[0], self.file, table.line)
        columns = {name: index for index, name in reversed(list(enumerate(table.names)))}
        rows = [TableRow(self.file, number, label, columns, tokens(line)) for number, line in table.rows]
        for row, (_, line) in zip(rows, table.rows, strict=True):
            self._refuse_decimal_comma(row, line.split("!")[0])
            if not ragged and any(map(is_number, row.words[len(table.names) :][:1])):
                raise row.error(
                    f"there are more values than the {len(table.names)} columns named on line {table.line}",
                    "Name every column there, or put ! before a comment",
                )
        return rows

    def by_id(self, mark: str, label: str, *, required: bool = False) -> dict[str, TableRow]:
        """A table by the ids in its first column."""
        named: dict[str, TableRow] = {}
        for row in self.rows(mark, label, required=required):
            name = row.name(min(row.columns, key=row.columns.__getitem__))
            if name in named:
                raise row.error(f"this id is on line {named[name].line} too", "Give each row its own id")
            named[name] = row
        return named

    def unread(self) -> Iterator[tuple[str, list[str], int]]:
        """Tables with rows that nobody asked for: a name for each, its columns and its line."""
        for table in self._tables:
            if table.rows and not table.used:
                words = tokens(dict(self._lines)[table.count.line])[1:] if table.count else table.names
                yield printable(words[0]), table.names, table.line

    def _require_whole(self, table: _Table) -> None:
        if not table.closed:
            last = table.rows[-1][0] if table.rows else table.line
            raise InputError("the file ends inside a table", "Check that it is whole", file=self.file, line=last)
        if table.count is None:
            return
        count = table.count.whole(next(iter(table.count.columns)))
        if count != len(table.rows):
            raise table.count.error(
                f"the count is {count}, but the table below has {len(table.rows)} rows", "Make the two agree"
            )

    @staticmethod
    def _refuse_decimal_comma(row: TableRow, text: str) -> None:
        # A comma divides values in Fortran, so 1,5 would shift every column after it.
        match = _DECIMAL_COMMA.search(text)
        if match:
            raise row.error(f"'{match[0]}' may be one number or two", "Use a decimal point, or a space between values")

    def _missing(self, what: str) -> InputError:
        last = self._lines[-1][0] if self._lines else 1
        return InputError(f"{what} is missing", "Check that the file is whole", file=self.file, line=last)


def report_unread(fields: Fields, account: Account, harmless: tuple[str, ...]) -> None:
    """An unread table is a loss, unless a ``harmless`` column shows that it is for output, or acts through another."""
    for name, columns, line in fields.unread():
        if not any(column.lower() in columns for column in harmless):
            account.cannot(
                "unknown-tables",
                Message("table {name}", name=name),
                line,
                Message("its meaning is not known"),
                LEFT_OUT,
            )
