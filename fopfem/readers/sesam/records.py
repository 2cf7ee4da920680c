"""The records of a Sesam interface file: a name in eight columns, then four numbers a line."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from fopfem.models.errors import InputError
from fopfem.readers.text import require_text

T = TypeVar("T")
LARGEST = 1e30
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]{1,7}(?![^\s+-])")
_TOUCHING = re.compile(r"(?<=\d)(?=-\d*\.)")
_PLAIN = str.maketrans({"D": "E", "d": "E", "\u2212": "-", "_": "?"})


@dataclass
class SesamRecord:
    """Fields count from 0, after the name. They are parsed when first used, so results cost little."""

    name: str
    file: str
    line: int
    rows: list[str]

    def error(self, problem: str, remedy: str = "Export the file from Sesam again") -> InputError:
        return InputError(f"{self.name}: {problem}", remedy, file=self.file, line=self.line)

    @cached_property
    def values(self) -> list[float]:
        has_text = self.name.startswith("TD")
        rows = self.rows[:1] if has_text else [row for row in self.rows if row.strip()]
        values: list[float] = []
        for count, row in enumerate(rows):
            values += [0.0] * (4 * count - len(values)) + self._numbers(row)
        return values

    def _numbers(self, row: str) -> list[float]:
        words = _TOUCHING.sub(" ", row.translate(_PLAIN)).split()
        if len(words) < 4:
            # A field that is not used may be blank, and only the columns show that.
            columns = [row[start : start + 16].strip() for start in range(8, min(len(row.rstrip()), 72), 16)]
            if [word for word in columns if word] == words and all(len(word) > 12 for word in words):
                words = [word or "0" for word in columns]
        try:
            numbers = [float(word) for word in words]
        except ValueError:
            numbers = [LARGEST]
        if len(numbers) > 4 or not all(abs(number) < LARGEST for number in numbers):
            require_text(row, self.file, self.line + self.rows.index(row))
            remedy = "Write up to four numbers a line, with decimal points"
            raise self.error(f"{' '.join(row.split())!r:.80} is not a line of numbers", remedy)
        return numbers

    def numbers(self, start: int, count: int) -> list[float]:
        if len(self.values) < start + count:
            raise self.error(f"it has {len(self.values)} values, and needs {start + count}")
        return self.values[start : start + count]

    def number(self, index: int) -> float:
        return self.numbers(index, 1)[0]

    def optional(self, index: int) -> float:
        return self.values[index] if index < len(self.values) else 0.0

    def whole(self, index: int) -> int:
        value = self.number(index)
        if value != int(value) or abs(value) > 1e15:
            raise self.error(f"value {index + 1} is {value:g}, not a whole number")
        return int(value)

    def six(self, index: int) -> list[float]:
        """The values that follow a count of directions at ``index``, filled up to six."""
        count = self.whole(index)
        if count not in (3, 6):
            raise self.error(f"it is for {count} directions, not 3 or 6")
        return self.numbers(index + 1, count) + [0.0] * (6 - count)

    def refers(self, index: int, table: Mapping[int, T], kind: str) -> T:
        key = self.whole(index)
        if key not in table:
            raise self.error(f"there is no {kind} {key}")
        return table[key]


class SesamRecords:
    """All the records by name. Those that nobody has taken are what the reader does not know."""

    def __init__(self, text: str, file: str) -> None:
        self.file = file
        self.unread: dict[str, list[SesamRecord]] = defaultdict(list)
        last, prose = None, 0
        for line, row in enumerate(text.split("\n"), 1):
            named = _NAME.match(row)
            if prose and not (named and row[named.end() :].lstrip(" \t+-")[:1].isdigit()):
                prose -= bool(row.strip())
            elif named:
                last = SesamRecord(named[0].upper(), file, line, [" " * named.end() + row[named.end() :]])
                self.unread[last.name].append(last)
                prose = max(last.whole(2), 0) if last.name in ("DATE", "TEXT") else 0
            elif last:
                last.rows.append(row)
        if last is None or last.name != "IEND":
            problem = "the file is cut short: it does not end with IEND"
            raise InputError(problem, "Copy or export it again", file=file, line=last.line if last else 1)

    def take(self, name: str) -> list[SesamRecord]:
        return self.unread.pop(name, [])

    def by_number(self, *names: str, index: int = 0) -> dict[int, SesamRecord]:
        table: dict[int, SesamRecord] = {}
        for record in (record for name in names for record in self.take(name)):
            first = table.setdefault(record.whole(index), record)
            if first is not record:
                raise record.error(f"number {record.whole(index)} is given on line {first.line} too", "Remove one")
        return table

    def names(self, name: str) -> "Names":
        names = Names()
        for number, record in self.by_number(name, index=1).items():
            text = next((row for row in record.rows[1:] if row.strip()), "") if record.number(2) >= 100 else ""
            if text:
                require_text(text.replace("\0", ""), self.file, record.line + record.rows.index(text))
            names.give(number, " ".join("".join(filter(str.isprintable, text.expandtabs())).split()))
        return names


class Names:
    """Names by number. One that is missing is the number, and one that is used twice gains its number."""

    def __init__(self) -> None:
        self.given: dict[int, str] = {}
        self._taken: set[str] = set()

    def give(self, number: int, name: str) -> str:
        name = name or str(number)
        while name in self._taken:
            name = f"{name}_{number}"
        self._taken.add(name)
        self.given[number] = name
        return name

    def __getitem__(self, number: int) -> str:
        return self.given.get(number) or self.give(number, "")
