"""Tables of the checks, the reinforcement, the mass and the log."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fopfem.postproc.checks.engine.governing import Verdict
from fopfem.postproc.checks.engine.records import KINDS, CheckTable
from fopfem.postproc.checks.verdict import NOT_ASSESSED
from fopfem.postproc.tables.cases import PLACE, TableSelection, place_of
from fopfem.postproc.tables.table import Table, beside, tabled

CHECKS = f"kind, item, part, utilisation, passes, check, clause, {PLACE}, at, demand, capacity, unit, reason"
MASSES = {
    "structure": "structure",
    "lumped": "lumped masses",
    "total": "total",
    "piles": "piles in the soil",
    "growth": "marine growth",
    "flood": "flood water",
    "ballast": "ballast",
    "from_loads": "from loads",
}


def _rows(verdict: Verdict, kind: str, check: str | None) -> Iterator[tuple[Any, ...]]:
    for item, utilisation, table, row in verdict.ranking(kind, check):
        yield (
            kind,
            item,
            table.parts[row] if table.parts else "",
            utilisation,
            utilisation <= 1,
            *_about(verdict, table, row),
            table.reasons.get(item, ""),
        )


def _about(verdict: Verdict, table: CheckTable, row: int) -> tuple[Any, ...]:
    rule, place = table.rule, place_of(verdict.definitions[table.case], int(table.position[row]))
    at = None if table.at is None else float(table.at[row])
    return (
        rule.check,
        rule.clause,
        *place,
        at,
        float(table.demand[row]),
        float(table.capacity[row]),
        rule.unit,
    )


def utilisations(choice: TableSelection) -> Table:
    """The governing check of each item."""
    verdict = choice.solution.verdict(choice.case)
    rows = [row for kind in KINDS for row in _rows(verdict, kind, None)]
    return tabled(CHECKS, sorted(rows, key=lambda row: -row[3]))


def checks(choice: TableSelection) -> Table:
    """Each check of each item, in its worst case."""
    verdict = choice.solution.verdict(choice.case)
    ways = dict.fromkeys((table.kind, table.rule.check) for table in verdict.tables)
    return tabled(CHECKS, sorted((row for way in ways for row in _rows(verdict, *way)), key=lambda row: -row[3]))


def limit_states(choice: TableSelection) -> Table:
    """Under a first row with the verdict."""
    solution = choice.solution
    rows: list[tuple[str, ...]] = [
        (state.name, state.title, state.status, state.note) for state in solution.limit_states or ()
    ]
    if solution.outcome:
        rows.insert(0, ("verdict", "Verdict", solution.outcome, NOT_ASSESSED if solution.limit_states is None else ""))
    return tabled("name, limit state, status, note", rows)


def unchecked(choice: TableSelection) -> Table:
    gaps = choice.solution.checked.unchecked
    return tabled("kind, item, partly, reason", ((g.kind, item, g.partly, g.reason) for g in gaps for item in g.items))


def reinforcement(choice: TableSelection) -> Table:
    layers = [f"{face} {axis}" for face in ("front", "back") for axis in "xy"]
    bars = ", ".join(f"{need} {layer} [m2/m]" for need in ("given", "required") for layer in layers)
    headers = f"shell, {bars}, given links [m2/m2], required links [m2/m2], crack width [m]"
    found = choice.solution.checked.reinforcement
    if found is None:
        return tabled(headers, ())
    count, rows = len(found.links), np.flatnonzero(~np.isnan(found.links))
    widths = np.fmax.reduce(found.widths.get(choice.case or "", found.given * np.nan), axis=(1, 2))
    values = np.column_stack(
        [found.given.reshape(count, 4), found.all.reshape(count, 4), found.given_links, found.links, widths]
    )
    return tabled(headers, beside(((choice.solution.mesh.shells.names[row],) for row in rows), values[rows]))


def mass(choice: TableSelection) -> Table:
    found = choice.solution.mass
    rows = [
        (title, None, getattr(found, key)) for key, title in MASSES.items() if key == "total" or getattr(found, key)
    ]
    if found.added is not None and found.added.any():
        rows += [(f"added water along {axis}", None, kg) for axis, kg in zip("xyz", found.added.tolist(), strict=True)]
    return tabled("part, group, mass [kg]", rows + [("group", name, kg) for name, kg in found.groups.items()])


def workings(choice: TableSelection) -> Table:
    rows = (
        (one.case, one.title, step.symbol, step.value, step.unit, step.meaning, step.formula, step.clause or one.clause)
        for one in choice.solution.log.workings
        for step in (*one.inputs, *one.steps)
    )
    return tabled("case, working, symbol, value, unit, meaning, formula, clause", rows)


def notes(choice: TableSelection) -> Table:
    log = choice.solution.log
    return tabled(
        "kind, text", [("warning", text) for text in log.warnings] + [("assumption", text) for text in log.assumptions]
    )
