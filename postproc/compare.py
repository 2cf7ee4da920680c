"""What changed between two runs, A and B."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fopfem.models.errors import some
from fopfem.models.schema.model import Model
from fopfem.postproc.content.check_groups import GLOBAL_KINDS
from fopfem.postproc.content.table import Column, Row, Table, export_columns
from fopfem.postproc.locale.numbers import SCALES
from fopfem.postproc.solution import Solution
from fopfem.postproc.text_table import figure, paragraph, rounded_up, table
from fopfem.postproc.topics import COMPARISON_ORDER, topics

MOST_ITEMS = 10
MOST_KEYS = 6
LEAST_CHANGE = 0.0005
"""Of a utilisation, for it to be listed."""
SUMMARY_UNITS = {"kg": "t", "N": "kN", "N m": "kN m", "m": "mm", "Pa": "kPa", "rad": "mrad"}
UNCHECKED, ABSENT, NO_CHECKS = "unchecked", "absent", "no checks"


class ItemChange(NamedTuple):
    """One item's utilisation in both runs. Where it has none, its check says why."""

    kind: str
    item: str
    before: float | None
    after: float | None
    change: float | None
    check_before: str
    check_after: str

    @property
    def begins_to_fail(self) -> bool:
        return (self.before or 0) <= 1 < (self.after or 0)

    @property
    def ceases_to_fail(self) -> bool:
        return (self.after or 0) <= 1 < (self.before or 0)

    @property
    def is_notable(self) -> bool:
        return self.change is None or abs(self.change) >= LEAST_CHANGE or self.begins_to_fail or self.ceases_to_fail


def comparison(a: Solution, b: Solution, model_a: Model, model_b: Model) -> dict[str, Table]:
    """The verdicts, the changes to the model, the main figures, each item's utilisation, and the warnings."""
    tables: dict[str, tuple[str, Iterable[Row]]] = {
        "verdict": ("limit state, A, B, note in A, note in B", _verdicts(a, b)),
        "model": ("key, change, name", _model_changes(model_a, model_b)),
        "figures": ("figure, unit, A, B, change [%]", _figures(a, b)),
        "utilisations": ("kind, item, A, B, change, check in A, check in B", _item_changes(a, b)),
        "warnings": ("change, text", _warnings(a, b)),
    }
    return {name: Table(export_columns(headers), list(rows)) for name, (headers, rows) in tables.items()}


def _verdicts(a: Solution, b: Solution) -> Iterator[Row]:
    """The verdict, and then each limit state that either run has."""
    yield "verdict", a.outcome or NO_CHECKS, b.outcome or NO_CHECKS, "", ""
    before = {state.name: (state.status, state.note) for state in a.limit_states or ()}
    after = {state.name: (state.status, state.note) for state in b.limit_states or ()}
    for name in before | after:
        old_status, old_note = before.get(name, (ABSENT, ""))
        new_status, new_note = after.get(name, (ABSENT, ""))
        yield name, old_status, new_status, old_note, new_note


def _change(was_there: object, is_there: object) -> str:
    if not was_there:
        return "added"
    return "changed" if is_there else "removed"


def _model_changes(a: Model, b: Model) -> Iterator[Row]:
    before, after = (model.model_dump(mode="json", by_alias=True) for model in (a, b))
    for key, old in before.items():
        new = after[key]
        if old == new:
            continue
        if not (isinstance(old, dict) and isinstance(new, dict)):
            yield key, _change(old, new), ""
            continue
        for name in old | new:
            if name not in old or name not in new or old[name] != new[name]:
                yield key, _change(name in old, name in new), name


def _compared(solution: Solution) -> dict[str, float]:
    return {header: value for topic in topics(COMPARISON_ORDER) for header, value in topic.compared(solution)}


def _figures(a: Solution, b: Solution) -> Iterator[Row]:
    of_a, of_b = _compared(a), _compared(b)
    for header in of_a | of_b:
        before, after = of_a.get(header), of_b.get(header)
        percent = None
        if before and after is not None and math.isfinite(before):
            percent = 100 * (after - before) / abs(before)
        column = Column.of_header(header)
        yield column.name, column.unit, before, after, percent


def _warnings(a: Solution, b: Solution) -> Iterator[Row]:
    yield from (("gone", text) for text in a.log.warnings if text not in b.log.warnings)
    yield from (("new", text) for text in b.log.warnings if text not in a.log.warnings)


def _utilisations(solution: Solution) -> dict[tuple[str, str], tuple[float | None, str]]:
    """By kind and name, with the check that gives each. Each way in which a foundation can fail counts as an item."""
    mesh, piles = solution.mesh, solution.piles.piles.names if solution.piles else ()
    all_items = [("member", mesh.members.names), ("shell", mesh.shells.names), ("pile", piles)]
    all_items += [(gap.kind, gap.items) for gap in solution.checked.unchecked if not gap.partly]
    utilisations: dict[tuple[str, str], tuple[float | None, str]] = {
        (kind, name): (None, UNCHECKED) for kind, names in all_items for name in names
    }
    verdict = solution.verdict()
    rankings = ((source.kind, source.rule.check if source.kind in GLOBAL_KINDS else None) for source in verdict.tables)
    for kind, check in dict.fromkeys(rankings):
        for item, value, source, _ in verdict.ranking(kind, check):
            utilisations[kind, f"{item} ({check})" if check else item] = value, source.rule.check
    return utilisations


def _item_changes(a: Solution, b: Solution) -> list[ItemChange]:
    """New failures come first, then those that are gone, and then the greatest changes."""
    of_a, of_b = _utilisations(a), _utilisations(b)
    rows = []
    for key in of_a | of_b:
        before, check_before = of_a.get(key, (None, ABSENT))
        after, check_after = of_b.get(key, (None, ABSENT))
        if before is None and after is None:
            continue
        change = None
        if before is not None and after is not None:
            change = 0.0 if before == after else after - before  # both may be infinite
        rows.append(ItemChange(*key, before, after, change, check_before, check_after))
    rows.sort(key=lambda row: (-row.begins_to_fail, -row.ceases_to_fail, row.change is None, -abs(row.change or 0)))
    return rows


def comparison_text(tables: dict[str, Table]) -> str:
    """The ``comparison`` for the terminal."""
    paragraphs = [
        _model_lines(tables["model"]),
        _verdict_lines(tables["verdict"]),
        _figure_lines(tables["figures"]),
        _item_lines([ItemChange(*row) for row in tables["utilisations"].rows]),
        _warning_lines(tables["warnings"]),
    ]
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)


def _model_lines(changes: Table) -> list[str]:
    by_key: dict[str, list[str]] = {}
    for key, change, name in changes.rows:
        by_key.setdefault(f"{key} {change}", []).append(name)
    lines = []
    for change, names in by_key.items():
        lines += paragraph(f"{change}: {some(names, MOST_KEYS)}" if any(names) else change)
    return lines or ["The models are the same."]


def _verdict_lines(verdicts: Table) -> list[str]:
    (_, before, after, *_), *states = verdicts.rows
    lines = [f"Verdict: {before} in both" if before == after else f"Verdict: {before} in A, {after} in B"]
    changed = [[name, old, new] for name, old, new, *_ in states if old != new]
    if changed:
        lines += table([["Limit state", "A", "B"], *changed], left=(0, 1, 2))
    return lines


def _figure_lines(figures: Table) -> list[str]:
    rows = [["", "A", "B", "change"]]
    for name, si_unit, before, after, percent in figures.rows:
        unit: str = SUMMARY_UNITS.get(si_unit) or si_unit
        values = (_figure_text(name, value, SCALES.get(unit, 1.0)) for value in (before, after))
        change = f"{percent:+.1f}%" if percent and abs(percent) >= 0.05 else ""
        rows.append([f"{name} {unit.replace(' ', '')}", *values, change])
    return table(rows)


def _figure_text(name: str, value: float | None, scale: float) -> str:
    if value is None:
        return ""
    if isinstance(value, int):
        return str(value)
    return f"{rounded_up(value):.3f}" if name.endswith("utilisation") else figure(value, scale)


def _item_lines(items: list[ItemChange]) -> list[str]:
    changed = [item for item in items if item.is_notable]
    if not changed:
        return ["No utilisation has changed."] if items else []
    rows = [["Utilisation", "A", "B", "change", "check in B"]]
    for item in changed[:MOST_ITEMS]:
        before = item.check_before if item.before is None else f"{rounded_up(item.before):.3f}"
        after = item.check_after if item.after is None else f"{rounded_up(item.after):.3f}"
        change = "" if item.change is None else f"{item.change:+.3f}"
        rows.append([f"{item.kind} {item.item}", before, after, change, "" if item.after is None else item.check_after])
    counts = {
        "fail in B alone": sum(item.begins_to_fail for item in changed),
        "fail in A alone": sum(item.ceases_to_fail for item in changed),
        "rise": sum((item.change or 0) > 0 for item in changed),
        "fall": sum((item.change or 0) < 0 for item in changed),
        "are checked in A alone": sum(item.after is None for item in changed),
        "are checked in B alone": sum(item.before is None for item in changed),
    }
    total = ", ".join(f"{number:,} {what}" for what, number in counts.items() if number)
    return table(rows, left=(0, 4)) + paragraph(f"Of {len(items):,} items: {total}")


def _warning_lines(warnings: Table) -> list[str]:
    lines = []
    for change, text in warnings.rows:
        lines += paragraph(f"Warning: only in {'B' if change == 'new' else 'A'}: {text}")
    return lines
