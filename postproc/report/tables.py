"""Tables as HTML."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from markupsafe import Markup, escape

from fopfem.models.constants import Array
from fopfem.models.log import Step
from fopfem.postproc.content.blocks import PAPER_ROWS, SCREEN_ROWS, Code, DataTable, Graded, Link, RichCell, TextLines
from fopfem.postproc.content.columns import STIFFNESS, STIFFNESS_ROWS
from fopfem.postproc.content.table import Column
from fopfem.postproc.locale.numbers import SCALES
from fopfem.postproc.locale.words import Words
from fopfem.postproc.report.markup import grade, tag
from fopfem.postproc.report.typeset import number
from fopfem.postproc.report.worked import with_unit
from fopfem.postproc.text_table import four_digits

USUAL_UNITS = {"N": "kN", "N m": "kN m", "kg": "t", "Pa": "MPa", "N/m": "kN/m", "N/m3": "kN/m3", "rad": "mrad"}
"""Those in which SI values are shown, unless their column names another."""
UNBROKEN_NAME = 24
UNBROKEN_CLAUSE = 20
"""In characters. A column with nothing longer keeps each name or clause on one line."""


def data_table(block: DataTable, say: Words) -> Markup:
    """With notes on the rows that the paper or the screen leaves out."""
    rows = block.table.rows[:SCREEN_ROWS]
    if not rows:
        return Markup()
    heads, columns = [], []
    for column, cells in zip(block.table.columns, zip(*rows, strict=True), strict=True):
        if all(map(_is_empty, cells)):
            continue
        unit = column.shown_in or USUAL_UNITS.get(column.unit, column.unit)
        is_numeric = any(isinstance(cell, int | float) and not isinstance(cell, bool) for cell in cells)
        title = block.titles.get(column.name) or say.stored(column.name)
        under = (", ", tag("span", say.unit(unit), class_="unit")) if unit else ()
        heads.append(tag("th", title, *under, class_="n" if is_numeric else "", scope="col"))
        if is_numeric:
            columns.append(_number_cells(column, cells, 1.0 if unit == column.unit else SCALES[unit], say))
        else:
            columns.append(_text_cells(column, cells, say))
    if not columns:
        return Markup()
    printed = len(rows) if block.on_paper is None else block.on_paper
    lines = []
    for index, line in enumerate(zip(*columns, strict=True)):
        start = "<tr>" if index < printed else "<tr class=more>"
        lines.append(f"{start}{''.join(line)}</tr>")
    element = tag("table", tag("thead", tag("tr", *heads)), tag("tbody", Markup("\n".join(lines))), class_="data")
    html = tag("div", element, class_="long" if len(rows) > PAPER_ROWS else "whole")
    total = block.total or len(block.table.rows)
    if len(rows) > printed:
        html += tag("p", say("The first {} of {} rows are printed.", printed, say.fixed(total)), class_="note paper")
    if total > len(rows):
        text = say("The first {} of {} rows. An export holds them all.", say.fixed(len(rows)), say.fixed(total))
        html += tag("p", text, class_="note screen")
    return html


def _is_empty(cell: Any) -> bool:
    return cell is None or cell == "" or (isinstance(cell, float) and math.isnan(cell))


def rich_cell(cell: RichCell, say: Words) -> Markup:
    match cell:
        case Link():
            return tag("a", cell.text, href=f"#{cell.anchor}")
        case Code():
            return tag("code", cell.text)
        case Graded():
            return tag("span", cell.text, class_=cell.grade)
        case TextLines():
            return Markup("<br>").join(cell.lines)
        case Step():
            return with_unit(say, cell)


def _text(column: Column, cell: Any, say: Words) -> str:
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return say("yes") if cell else say("no")
    if not isinstance(cell, str):
        return rich_cell(cell, say)
    if column.style == "clause":
        return say.clause(cell)
    return say.stored(cell) if column.style == "words" else cell


def _text_cells(column: Column, cells: Sequence[Any], say: Words) -> list[str]:
    texts = [escape(_text(column, cell, say)) for cell in cells]
    is_clause = column.style == "clause"
    are_short = max(map(len, texts)) <= (UNBROKEN_CLAUSE if is_clause else UNBROKEN_NAME)
    return [
        f"<td class=name>{text}</td>" if are_short and (is_clause or " " not in text) else f"<td>{text}</td>"
        for text in texts
    ]


def _number_text(column: Column, value: float, decimals: int, say: Words) -> str:
    """``decimals`` are those that the whole column has in the plain style."""
    match column.style:
        case "utilisation":
            return say.utilisation(value)
        case "short":
            return say.short(value)
        case "one digit":
            return say.number(value, 1)
        case "wide" if math.isfinite(value):
            return say.fixed(value, four_digits(value, 9)) if abs(value) < 1e9 else say.number(value)
    return say.fixed(value, decimals)


def _number_cells(column: Column, cells: Sequence[Any], scale: float, say: Words) -> list[str]:
    """Each has ``data-v``, by which the page's script sorts."""
    values = [math.nan if cell is None else cell / scale for cell in cells]
    sizes = [abs(value) for value in values if math.isfinite(value)]
    are_whole = all(abs(size - round(size)) < 1e-6 for size in sizes)
    decimals = 0 if are_whole else four_digits(max(sizes), 4)
    html = []
    for value in values:
        if math.isnan(value):
            html.append('<td class="n" data-v=""></td>')
            continue
        style = f"n {grade(value)}" if column.style == "utilisation" else "n"
        key = max(min(value, 1e300), -1e300)
        html.append(f'<td class="{style}" data-v="{key:.7g}">{_number_text(column, value, decimals, say)}</td>')
    return html


def stiffness_table(stiffness: Array, say: Words) -> Markup:
    """Terms that are only rounding error beside their diagonals show as 0."""
    size = np.sqrt(np.abs(np.diag(stiffness)))
    values = np.where(np.abs(stiffness) > 1e-8 * np.outer(size, size), stiffness, 0.0)
    heads = [tag("th", f"{column.name}, {say.unit(column.unit)}", class_="n") for column in STIFFNESS[2:]]
    rows = []
    for (name, unit), row in zip(STIFFNESS_ROWS, values.tolist(), strict=True):
        cells = [tag("td", number(value, 4, say)[0], class_="n") for value in row]
        rows.append(tag("tr", tag("th", f"{name}, {say.unit(unit)}"), *cells))
    element = tag("table", tag("thead", tag("tr", tag("th"), *heads)), tag("tbody", *rows), class_="matrix")
    return tag("div", element, class_="whole")
