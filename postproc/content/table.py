"""Tables of results, in SI. Exports, data frames, the summary and the report all take these."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import numpy as np

Row = Sequence[Any]
"""A cell is text, a number, a truth or None."""

ColumnStyle = Literal["plain", "words", "clause", "utilisation", "short", "one digit", "wide"]
"""How the report writes a column.

- ``plain``: numbers with common decimals, or the user's names as they are.
- ``words``: the program's own text, which is translated.
- ``clause``: a clause of a code.
- ``utilisation``: rounded up, and shaded by how near it is to 1.
- ``short``: each number with only the digits that it needs.
- ``one digit``: an order of magnitude.
- ``wide``: each number with its own four digits, as the small ones matter however large the others are.
"""


@dataclass(frozen=True)
class Column:
    """A column of a table.

    Attributes:
        name: In English. It is a ``Message`` if the report shows the column.
        unit: Of the values, in SI or degrees.
        shown_in: The unit in the report, if not the usual one for ``unit``.
    """

    name: str
    unit: str = ""
    shown_in: str = ""
    style: ColumnStyle = "plain"

    @property
    def header(self) -> str:
        """As exports have it: ``shear [N]``."""
        return f"{self.name} [{self.unit}]" if self.unit else str(self.name)

    @classmethod
    def of_header(cls, header: str) -> Self:
        name, bracket, unit = header.rpartition(" [")
        if bracket and unit.endswith("]"):
            return cls(name, unit[:-1])
        return cls(header)


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    rows: list[Row]

    @classmethod
    def with_headers(cls, headers: Iterable[str], rows: Iterable[Row]) -> Self:
        """From headers such as ``shear [N]``, for a table that no report shows."""
        return cls([Column.of_header(header) for header in headers], list(rows))

    @property
    def headers(self) -> tuple[str, ...]:
        return tuple(column.header for column in self.columns)

    def column(self, name: str) -> list[Any]:
        """The cells under a name."""
        index = self._index(name)
        return [row[index] for row in self.rows]

    def only(self, *names: str) -> "Table":
        """These columns, in this order."""
        indices = [self._index(name) for name in names]
        return Table([self.columns[index] for index in indices], [[row[i] for i in indices] for row in self.rows])

    def largest(self, count: int, sizes: Sequence[float] | np.ndarray) -> "Table":
        """The ``count`` rows with the largest ``sizes``, in the table's own order."""
        return replace(self, rows=[self.rows[index] for index in largest(count, sizes)])

    def _index(self, name: str) -> int:
        return [column.name for column in self.columns].index(name)


def largest(count: int, sizes: Sequence[float] | np.ndarray) -> list[int]:
    """The rising indices of the ``count`` largest sizes. Of equal ones, the first are taken."""
    return sorted(np.argsort(-np.asarray(sizes), kind="stable")[:count].tolist())


def export_columns(headers: str) -> tuple[Column, ...]:
    """From headers divided by commas, for columns that no report shows, and so need no translation."""
    return tuple(Column.of_header(header) for header in headers.split(", "))


def beside(labels: Iterable[Row], values: Any) -> list[Row]:
    """Rows of labels, each followed by its row of an array."""
    return [(*label, *row) for label, row in zip(labels, np.asarray(values).tolist(), strict=True)]


def data_frame(table: Table) -> Any:
    """A pandas data frame or, where pandas is not installed, a dict of columns."""
    try:
        import pandas
    except ImportError:
        return {header: [row[index] for row in table.rows] for index, header in enumerate(table.headers)}
    return pandas.DataFrame(table.rows, columns=list(table.headers))
