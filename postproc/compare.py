"""What changed between two runs."""

import math
from collections.abc import Iterator
from typing import Any

from fopfem.models.errors import some
from fopfem.postproc.checks.engine.records import KINDS
from fopfem.postproc.locale.numbers import SCALES
from fopfem.postproc.results import Results
from fopfem.postproc.tables import TableSelection, named_table
from fopfem.postproc.tables.table import Table, split_header, tabled
from fopfem.postproc.text_table import figure, paragraph, rounded_up, table

MOST_PERIODS = 3
MOST_ITEMS = 10
MOST_KEYS = 6
NOTICED = 0.0005
SHOWN = {"kg": "t", "N": "kN", "N m": "kN m", "m": "mm", "Pa": "kPa", "rad": "mrad"}
UNCHECKED, ABSENT, NO_CHECKS = "unchecked", "absent", "no checks"


def comparison(a: Results, b: Results) -> dict[str, Table]:
    """The verdicts, the changes to the model, the main figures, and each item's utilisation, the most changed first."""
    ours, theirs = dict(_figures(a)), dict(_figures(b))
    figures = []
    for header in ours | theirs:
        before, after = ours.get(header), theirs.get(header)
        change = (
            100 * (after - before) / abs(before) if before and after is not None and math.isfinite(before) else None
        )
        figures.append((*split_header(header), before, after, change))
    notes = [("gone", text) for text in a.warnings if text not in b.warnings]
    notes += [("new", text) for text in b.warnings if text not in a.warnings]
    return {
        "verdict": tabled("limit state, A, B, note in A, note in B", _verdicts(a, b)),
        "model": tabled("key, change, name", _changes(a, b)),
        "figures": tabled("figure, unit, A, B, change [%]", figures),
        "utilisations": _utilisations(a, b),
        "warnings": tabled("change, text", notes),
    }


def _verdicts(a: Results, b: Results) -> Iterator[tuple[str, str, str, str, str]]:
    """The verdict, and then each limit state that either run has."""
    yield "verdict", a.verdict or NO_CHECKS, b.verdict or NO_CHECKS, "", ""
    before, after = ({state.name: (state.status, state.note) for state in results.limit_states} for results in (a, b))
    for name in before | after:
        (old, old_note), (new, new_note) = (states.get(name, (ABSENT, "")) for states in (before, after))
        yield name, old, new, old_note, new_note


def _changed_verdict(verdicts: Table) -> list[str]:
    (_, before, after, *_), *states = verdicts.rows
    lines = [f"Verdict: {before} in both" if before == after else f"Verdict: {before} in A, {after} in B"]
    changed = [[name, old, new] for name, old, new, *_ in states if old != new]
    return lines + table([["Limit state", "A", "B"], *changed], left=(0, 1, 2)) if changed else lines


def _changes(a: Results, b: Results) -> Iterator[tuple[str, str, str]]:
    before, after = (one.model.model_dump(mode="json", by_alias=True) for one in (a, b))
    for key, old in before.items():
        if old == (new := after[key]):
            continue
        if not (isinstance(old, dict) and isinstance(new, dict)):
            yield key, "added" if not old else "removed" if not new else "changed", ""
            continue
        for name in old | new:
            if name not in old or name not in new or old[name] != new[name]:
                yield key, "added" if name not in old else "removed" if name not in new else "changed", name


def _figures(results: Results) -> Iterator[tuple[str, float]]:
    solution = results._solution
    yield "total mass [kg]", solution.mass.total
    yield "mass of the structure [kg]", solution.mass.structure
    if solution.mass.piles:
        yield "mass of the piles in the soil [kg]", solution.mass.piles
    for mode, period in enumerate(results.periods[:MOST_PERIODS].tolist(), 1):
        yield f"period {mode} [s]", period
    for name in solution.design_cases:
        found = named_table("cases", TableSelection(solution, name)).only("shear", "overturning", "displacement")
        for header, value in zip(found.headers, found.rows[0], strict=True):
            yield f"{name}: {header}", round(value, 3 if "[N" in header else 9)  # so that noise is no change
    for name, buckled in solution.buckling.items():
        if len(buckled.factors):
            yield f"{name}: buckling factor", float(buckled.factors[0])
    for key, prefix, columns in (
        ("piles", "pile", ("push", "pull", "moment")),
        ("footing", "bed", ("most pressure", "settlement", "tilt")),
    ):
        found = named_table(key, TableSelection(solution)).only(*columns)
        for index, header in enumerate(found.headers if found.rows else ()):
            yield f"{prefix}: {header}", max(row[index] for row in found.rows)
    for kind in KINDS:
        ranking = results._verdict.ranking(kind)
        if ranking:
            yield f"{kind}: greatest utilisation", ranking[0][1]
            yield f"{kind}: failing", sum(entry[1] > 1 for entry in ranking)


def _items(results: Results) -> dict[tuple[str, str], tuple[float | None, str]]:
    """Utilisations, and the checks that give them. Each way in which a foundation can fail counts as an item."""
    found: dict[tuple[str, str], tuple[float | None, str]] = {}
    for kind, names in (("member", results.members), ("shell", results.shells), ("pile", results.piles)):
        found |= dict.fromkeys(((kind, name) for name in names), (None, UNCHECKED))
    for gap in results.unchecked:
        found |= dict.fromkeys(((gap.kind, item) for item in gap.items if not gap.partly), (None, UNCHECKED))
    verdict = results._verdict
    for kind, way in dict.fromkeys(
        (t.kind, t.rule.check if t.kind in ("foundation", "platform") else None) for t in verdict.tables
    ):
        for item, value, source, _ in verdict.ranking(kind, way):
            found[kind, f"{item} ({way})" if way else item] = value, source.rule.check
    return found


def _utilisations(a: Results, b: Results) -> Table:
    ours, theirs, rows = _items(a), _items(b), []
    for key in ours | theirs:
        (before, why_before), (after, why_after) = (one.get(key, (None, ABSENT)) for one in (ours, theirs))
        change = None if before is None or after is None else 0.0 if before == after else after - before
        if before is not None or after is not None:
            rows.append((*key, before, after, change, why_before, why_after))
    rows.sort(key=lambda row: (-_crossing(row), row[4] is None, -abs(row[4] or 0)))
    return tabled("kind, item, A, B, change, check in A, check in B", rows)


def _crossing(row: Any) -> int:
    """2 for what has begun to fail, 1 for what has ceased to, and otherwise 0."""
    before, after = ((value or 0) > 1 for value in row[2:4])
    return 0 if before == after else 2 if after else 1


def comparison_text(tables: dict[str, Table]) -> str:
    changes: dict[tuple[str, str], list[str]] = {}
    for key, change, name in tables["model"].rows:
        changes.setdefault((key, change), []).append(name)
    model = [
        line
        for (key, change), names in changes.items()
        for line in paragraph(f"{key} {change}" + f": {some(names, MOST_KEYS)}" * any(names))
    ]
    rows = [["", "A", "B", "change"]]
    for name, unit, before, after, change in tables["figures"].rows:
        unit = SHOWN.get(unit, unit)
        values = (_shown(name, value, SCALES.get(unit, 1.0)) for value in (before, after))
        rows.append(
            [f"{name} {unit.replace(' ', '')}", *values, f"{change:+.1f}%" if change and abs(change) >= 0.05 else ""]
        )
    warnings = [
        line
        for change, text in tables["warnings"].rows
        for line in paragraph(f"Warning: {'only in B' if change == 'new' else 'only in A'}: {text}")
    ]
    blocks = [
        model or ["The models are the same."],
        _changed_verdict(tables["verdict"]),
        table(rows),
        _changed_items(tables["utilisations"]),
        warnings,
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _shown(name: str, value: float | None, scale: float) -> str:
    if value is None or isinstance(value, int):
        return "" if value is None else str(value)
    return f"{rounded_up(value):.3f}" if name.endswith("utilisation") else figure(value, scale)


def _changed_items(items: Table) -> list[str]:
    changed = [row for row in items.rows if row[4] is None or abs(row[4]) >= NOTICED or _crossing(row)]
    if not changed:
        return ["No utilisation has changed."] if items.rows else []
    rows = [["Utilisation", "A", "B", "change", "check in B"]]
    for kind, item, before, after, change, *why in changed[:MOST_ITEMS]:
        values = (
            word if value is None else f"{rounded_up(value):.3f}"
            for value, word in zip((before, after), why, strict=True)
        )
        rows.append(
            [f"{kind} {item}", *values, "" if change is None else f"{change:+.3f}", "" if after is None else why[1]]
        )
    counts = {
        "fail in B alone": sum(_crossing(row) == 2 for row in changed),
        "fail in A alone": sum(_crossing(row) == 1 for row in changed),
        "rise": sum((row[4] or 0) > 0 for row in changed),
        "fall": sum((row[4] or 0) < 0 for row in changed),
        "are checked in A alone": sum(row[3] is None for row in changed),
        "are checked in B alone": sum(row[2] is None for row in changed),
    }
    total = ", ".join(f"{count:,} {what}" for what, count in counts.items() if count)
    return table(rows, left=(0, 4)) + paragraph(f"Of {len(items.rows):,} items: {total}")
