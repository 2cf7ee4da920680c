"""The pieces that sections are made of. All text passes through ``Markup``, so users' text stays text."""

import base64
import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import TYPE_CHECKING, Any

from markupsafe import Markup, escape

from fopfem.postproc.checks.engine.governing import Verdict
from fopfem.postproc.locale.numbers import SCALES
from fopfem.postproc.locale.words import Words
from fopfem.postproc.report.check_groups import CheckGroup, ways_of
from fopfem.postproc.solution import Solution
from fopfem.postproc.tables.cases import TableSelection
from fopfem.postproc.tables.table import Table, split_header
from fopfem.postproc.text_table import four_digits

if TYPE_CHECKING:
    from fopfem.postproc.results import Results

Blocks = Iterator[Markup]
SHOWN = {"N": "kN", "N m": "kN m", "kg": "t", "Pa": "MPa", "N/m": "kN/m", "N/m3": "kN/m3", "rad": "mrad"}
SHORT = ("heading", "phase", "time", "at", "factor", "residual", "ν")
"""Columns whose numbers have only the digits that they need."""
WIDE = ("life", "length", "area", "period", "frequency")
"""Columns whose small numbers matter, however large the others are: each has its own four digits."""
SCREEN_ROWS = 2000
PAPER_ROWS = 25
NEAR = 0.9
UNBROKEN_NAME = 24
UNBROKEN_CLAUSE = 20


def tag(name: str, *content: Any, **attributes: Any) -> Markup:
    keys = ((key.rstrip("_").replace("_", "-"), value) for key, value in attributes.items() if value not in (None, ""))
    given = Markup().join(Markup(' {}="{}"').format(*pair) for pair in keys)
    return Markup("<{0}{1}>{2}</{0}>").format(name, given, Markup().join(content))


def bullets(items: Iterable[Any]) -> Markup:
    return tag("ul", *(tag("li", item) for item in items))


def grade(utilisation: float) -> str:
    return "fails" if utilisation > 1 else "near" if utilisation > NEAR else "passes"


@dataclass
class Page:
    results: "Results"
    say: Words
    items: tuple[str, ...] = ()  # whose checks the user wants worked
    pictures: dict[str, bytes] = field(default_factory=dict)
    no_pictures: str = ""  # why
    _figures: Iterator[int] = field(default_factory=lambda: count(1))

    @property
    def solution(self) -> Solution:
        return self.results._solution

    @cached_property
    def verdict(self) -> Verdict:
        return self.solution.verdict()

    @cached_property
    def ways(self) -> list[CheckGroup]:
        return ways_of(self.verdict)

    @cached_property
    def choice(self) -> TableSelection:
        return TableSelection(self.solution)

    def case_name(self, name: str) -> str:
        """Fatigue has a case that is ours to name."""
        return name if name in self.solution.cases else self.say.stored(name)

    def heading(self, text: str, *values: object) -> Markup:
        return tag("h3", self.say(text, *values))

    def note(self, text: str, *values: object) -> Markup:
        return tag("p", self.say(text, *values), class_="note")

    def facts(self, rows: Iterable[tuple[str, Any]]) -> Markup:
        """Names, as a table's headers are written, beside their values."""
        lines = (tag("tr", tag("th", self.say.label(*split_header(name))), tag("td", value)) for name, value in rows)
        return tag("table", *lines, class_="facts")

    def figure(self, data: bytes, caption: str, kind: str = "svg+xml") -> Markup:
        source = f"data:image/{kind};base64,{base64.b64encode(data).decode()}"
        image = Markup('<img src="{}" alt="{}">').format(source, caption)
        return tag("figure", image, tag("figcaption", self.say("Figure {}. {}", next(self._figures), caption)))

    def picture(self, key: str, caption: str) -> Markup:
        return self.figure(self.pictures[key], caption, "png") if key in self.pictures else Markup()

    def table(
        self,
        table: Table,
        units: Mapping[str, str] | None = None,
        words: Collection[str] = (),
        on_paper: int | None = None,
        context: str = "",
        total: int = 0,
    ) -> Markup:
        """``units`` are those to show, by column. The columns in ``words`` are ours to translate, and not names.

        A table with ``on_paper`` may be long: only so many of its first rows are printed. Empty columns are left out.
        A ``context`` picks among the translations of a header. ``total`` counts the rows, if they were cut short.
        """
        rows, heads, columns = table.rows[:SCREEN_ROWS], [], []
        for header, cells in zip(table.headers, zip(*rows, strict=True) if rows else (), strict=bool(rows)):
            if all(cell is None or cell == "" or cell != cell for cell in cells):
                continue
            name, unit = split_header(header)
            shown = (units or {}).get(name, SHOWN.get(unit, unit))
            numeric = any(isinstance(cell, int | float) and not isinstance(cell, bool) for cell in cells)
            under = tag("span", self.say.unit(shown), class_="unit") if shown else ""
            title = self.say.meaning(name, context) if context else self.say.stored(name)
            heads.append(tag("th", title, ", " * bool(shown), under, class_="n" * numeric, scope="col"))
            scale = 1.0 if shown == unit else SCALES[shown]
            columns.append(self._numbers(name, cells, scale) if numeric else self._texts(name, cells, name in words))
        if not columns:
            return Markup()
        printed = len(rows) if on_paper is None else on_paper
        body = "\n".join(
            f"<tr{' class=more' * (index >= printed)}>{''.join(line)}</tr>"
            for index, line in enumerate(zip(*columns, strict=True))
        )
        whole = tag("table", tag("thead", tag("tr", *heads)), tag("tbody", Markup(body)), class_="data")
        notes, total = [], total or len(table.rows)
        if len(rows) > printed:
            text = self.say("The first {} of {} rows are printed.", printed, self.say.fixed(total))
            notes.append(tag("p", text, class_="note paper"))
        if total > len(rows):
            text = self.say(
                "The first {} of {} rows. An export holds them all.", *map(self.say.fixed, (len(rows), total))
            )
            notes.append(tag("p", text, class_="note screen"))
        return tag("div", whole, class_="long" if len(rows) > PAPER_ROWS else "whole") + Markup().join(notes)

    def _texts(self, name: str, cells: Sequence[Any], ours: bool) -> list[str]:
        def text(cell: Any) -> Any:
            if isinstance(cell, bool):
                return self.say("yes" if cell else "no")
            if cell is None or isinstance(cell, Markup):
                return cell or ""
            return self.say.clause(cell) if name == "clause" else self.say.stored(cell) if ours else cell

        shown = [escape(text(cell)) for cell in cells]
        unbroken = max(map(len, shown)) <= (UNBROKEN_CLAUSE if name == "clause" else UNBROKEN_NAME)
        return [f"<td{' class=name' * (unbroken and (name == 'clause' or ' ' not in one))}>{one}</td>" for one in shown]

    def _numbers(self, name: str, cells: Sequence[Any], scale: float) -> list[str]:
        values = [math.nan if cell is None else cell / scale for cell in cells]
        finite = [abs(value) for value in values if math.isfinite(value)]
        largest = max(finite, default=0.0)
        whole = all(abs(value - round(value)) < 1e-6 for value in finite)
        decimals = 0 if whole else four_digits(largest, 4)
        found = []
        for value in values:
            kind, text = "n", self.say.fixed(value, decimals)
            if name == "utilisation" and text:
                kind, text = f"n {grade(value)}", self.say.utilisation(value)
            elif name in SHORT and text:
                text = self.say.number(value, 1 if name == "residual" else 6)
            elif name in WIDE and math.isfinite(value):
                text = self.say.fixed(value, four_digits(value, 9)) if abs(value) < 1e9 else self.say.number(value)
            key = f"{max(min(value, 1e300), -1e300):.7g}" if text else ""
            found.append(f'<td class="{kind}" data-v="{key}">{text}</td>')
        return found
