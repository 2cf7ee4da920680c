"""Keeps, for each item, case and name of check, the inputs of the worst that was offered.

This takes the place of the engine's search, which works one case at a time and on formulas alone. Here all cases are
worked at once, several formulas compete for one record, and some utilisations come from solving a section.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.checks.concrete.cases import LoadStates
from fopfem.postproc.checks.concrete.formulas.rule_set import ConcreteRuleSet
from fopfem.postproc.checks.engine.records import CheckTable, with_ending
from fopfem.postproc.checks.engine.rule_set import FormulaValues
from fopfem.postproc.checks.engine.search import NOWHERE
from fopfem.postproc.checks.engine.tables import check_table, rule_of

SHOWN = {
    "normal_section": ("T_u",),
    "both_axes": ("N_0", "My", "Mz", "share"),
    "crack_width": ("N", "M"),
    "bar_endurance": ("N", "M"),
    "concrete_endurance": ("N", "M"),
}
"""What a record shows beside the steps that its formula needs."""


class Formula(NamedTuple):
    rule_set: ConcreteRuleSet
    key: str
    label: str  # the face or the direction, for the title


@dataclass(frozen=True)
class GoverningInputs:
    """Where one formula governs: an entry for each pair of an item and a case."""

    formula: Formula
    rows: Array
    case: Array
    position: Array
    at: Array
    inputs: dict[str, Array]

    def take(self, keep: Array) -> "GoverningInputs":
        inputs = {symbol: values[keep] for symbol, values in self.inputs.items()}
        return GoverningInputs(
            self.formula, self.rows[keep], self.case[keep], self.position[keep], self.at[keep], inputs
        )


@dataclass(frozen=True)
class _Offer:
    formula: Formula
    inputs: dict[str, Any]
    states: LoadStates
    values: Array  # (points, states)
    by_case: Array  # their greatest in each case

    def worst(self, points: Array, case: Array) -> tuple[Array, Array]:
        """The point and the state that govern, for each row of ``points`` in its ``case``."""
        cases, starts, counts = self.states.runs
        run = np.searchsorted(cases, case)
        point = points[np.arange(len(run)), self.by_case[points, run[:, None]].argmax(axis=1)]
        state = starts[run]
        for number in np.flatnonzero(counts > 1):
            in_run = np.flatnonzero(run == number)
            state[in_run] += self.values[point[in_run], starts[number] : starts[number] + counts[number]].argmax(axis=1)
        return point, state


class WorstPoints:
    """Of the rising ``rows``, whose ``points`` are ``(rows, k)``. ``at`` is each point's share of a member's length."""

    def __init__(self, cases: int, rows: Array, points: Array, at: Array | None = None) -> None:
        self.cases, self._rows, self._points = cases, rows, points
        self._at = np.zeros(points.max() + 1) if at is None else at
        self._best: dict[str, tuple[Array, Array]] = {}  # by name of check: the utilisation, and the offer's number
        self._offers: dict[int, _Offer] = {}
        self._settled: dict[int, GoverningInputs] = {}
        self._count = 0

    def offer(
        self,
        rule_set: ConcreteRuleSet,
        key: str,
        label: str,
        formula_values: FormulaValues,
        states: LoadStates,
        utilisation: Any = None,
    ) -> None:
        """``utilisation`` ``(points, states)`` is worked out from the values unless it is given."""
        rule = rule_of(rule_set, rule_set.named[key], SHOWN.get(key, ()))
        values = rule_set.utilisation(key, formula_values) if utilisation is None else utilisation
        greatest = np.max(values)
        if np.isnan(greatest):
            raise ArithmeticError(f"{rule.clause} gave no utilisation")
        floor = 1.0 if rule.check == "detailing" else NOWHERE  # detailing has a record only where it fails
        if greatest <= floor:
            return
        shape = (len(self._rows), self.cases)
        if rule.check not in self._best:
            self._best[rule.check] = np.full(shape, floor), np.full(shape, -1)
        best, source = self._best[rule.check]
        cases, starts, _ = states.runs
        values = np.broadcast_to(values, (len(self._at), len(states)))
        by_case = np.maximum.reduceat(values, starts, axis=1) if len(cases) < len(states) else values
        most = np.full(shape, NOWHERE)
        most[:, cases] = by_case[self._points].max(axis=1)
        leads = most > best
        if leads.any():
            best[leads], source[leads] = most[leads], self._count
            inputs = {step.symbol: formula_values[step.symbol] for step in rule.steps if not step.formula}
            self._offers[self._count] = _Offer(Formula(rule_set, key, label), inputs, states, values, by_case)
            self._count += 1

    def _source(self, formula: Formula) -> Array:
        return self._best[formula.rule_set.named[formula.key].name][1]

    def settle(self) -> None:
        """Takes from the offers what governs so far, and lets go of their arrays."""
        for number, offer in self._offers.items():
            item, case = np.nonzero(self._source(offer.formula) == number)
            if len(item):
                point, state = offer.worst(self._points[item], case)
                inputs = {
                    symbol: np.broadcast_to(values, offer.values.shape)[point, state] * 1.0
                    for symbol, values in offer.inputs.items()
                }
                place = offer.states.position[state], self._at[point]
                self._settled[number] = GoverningInputs(offer.formula, self._rows[item], case, *place, inputs)
        self._offers = {}

    def governing(self) -> list[GoverningInputs]:
        """What governs, of all that was offered."""
        self.settle()
        governing = []
        for number, records in self._settled.items():
            leads = self._source(records.formula)[np.searchsorted(self._rows, records.rows), records.case] == number
            if leads.any():
                governing.append(records.take(leads))
        return governing


def governing_tables(
    kind: str, names: tuple[str, ...], cases: Sequence[str], governing: Iterable[GoverningInputs]
) -> list[CheckTable]:
    by_formula: dict[Formula, list[GoverningInputs]] = {}
    for records in governing:
        by_formula.setdefault(records.formula, []).append(records)
    tables = []
    for (rule_set, key, label), parts in by_formula.items():
        check = rule_set.named[key]
        whole = _joined(parts)
        if label:
            check = replace(check, title=with_ending(check.title, label))
        order = np.lexsort((whole.rows, whole.case))
        for of_case in map(whole.take, np.split(order, np.flatnonzero(np.diff(whole.case[order])) + 1)):
            table = check_table(
                rule_set,
                check,
                rule_set.values_of(of_case.inputs),
                kind=kind,
                case=cases[of_case.case[0]],
                names=names,
                rows=of_case.rows,
                position=of_case.position,
                at=of_case.at if kind == "member" else None,
                shown=SHOWN.get(key, ()),
            )
            tables.append(table)
    return tables


def _joined(parts: Sequence[GoverningInputs]) -> GoverningInputs:
    rows, case, position, at = map(
        np.concatenate, zip(*((p.rows, p.case, p.position, p.at) for p in parts), strict=True)
    )
    inputs = {symbol: np.concatenate([records.inputs[symbol] for records in parts]) for symbol in parts[0].inputs}
    return GoverningInputs(parts[0].formula, rows, case, position, at, inputs)
