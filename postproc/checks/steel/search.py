"""The station and state at which each check is worst, found without working every formula at every one.

States are taken in runs. A formula worked on the greatest forces of a run bounds all its states from above, so only
the runs whose bound exceeds a utilisation that was really found need to be opened. The result is that of a full search.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.checks.engine.formula import symbols
from fopfem.postproc.checks.engine.rule_set import Check, FormulaValues, RuleSet
from fopfem.postproc.checks.engine.search import NOWHERE, utilisation
from fopfem.postproc.checks.steel.envelope import FORCES, envelope, resultants

_FORCES = frozenset(FORCES)
RUN = 18
TIE = 1e-12


@dataclass(frozen=True)
class WorstStations:
    """For each member, where one check is worst so far."""

    utilisation: Array
    at: Array
    state: Array
    forces: Array  # (members, FORCES); 0 for those that the check does not use

    @classmethod
    def none(cls, count: int) -> "WorstStations":
        return cls(np.full(count, NOWHERE), np.zeros(count), np.zeros(count, int), np.zeros((count, len(FORCES))))


class _Loaded(FormulaValues):
    """Steps that no force enters are taken from ``fixed``, at ``place``."""

    def __init__(self, fixed: FormulaValues, place: tuple[Any, ...], forces: dict[str, Array]) -> None:
        super().__init__(fixed.rule_set, {})
        self.update(forces)
        self.fixed, self.place = fixed, place

    def __missing__(self, symbol: str) -> Any:
        if not _FORCES.isdisjoint(self.rule_set.needs(symbol)):
            return super().__missing__(symbol)
        value = self.fixed[symbol]
        if np.ndim(value):
            value = value[self.place[0], 0, None] if value.shape[1] == 1 else value[(*self.place, None)]
            value = value[:, None] if isinstance(self.place[0], slice) and value.ndim == 2 else value
        self[symbol] = value
        return value


@cache
def _forces_of(rule_set: RuleSet, check: Check) -> tuple[list[str], Array]:
    """Those that a check rests on, and their places in ``FORCES``."""
    formulas = filter(None, (check.formula, check.when, check.within, *(check.ratio or ())))
    needs = {needed for formula in formulas for symbol in symbols(formula) for needed in rule_set.needs(symbol)}
    return [name for name in FORCES if name in needs], np.flatnonzero([name in needs for name in FORCES])


def search(
    rule_set: RuleSet,
    fixed: FormulaValues,
    at: Array,
    forces: Array,
    compression: Array,
    rows: Array,
    worst: list[WorstStations],
) -> None:
    """Raises ``worst``, which has an entry for each check, at ``rows``.

    The inputs in ``fixed`` are numbers, or ``(rows, 1)``, or ``(rows, k)`` like ``at``. ``forces`` is
    ``(rows, k, 6, states)`` and ``compression`` ``(rows, states)``.
    """
    count, stations, _, states = forces.shape
    runs = -(-states // RUN)
    step = -(-states // runs)
    every = np.arange(count)
    bounds = _Loaded(fixed, (slice(None), slice(None)), envelope(forces, compression, runs))

    def open_runs(check: Check, best: WorstStations, row: Array, cell: Array, *, several: bool = False) -> None:
        station, run = np.divmod(cell, runs)
        names, wanted = _forces_of(rule_set, check)
        taken = resultants(forces, compression, np.column_stack([row, station, run * step]), step, wanted)
        value = utilisation(
            check, _Loaded(fixed, (row, station), dict(zip(names, taken, strict=True))), (len(row), step)
        )
        inner = value.argmax(axis=1)
        highest = value[np.arange(len(row)), inner]
        order = np.flatnonzero(highest > best.utilisation[rows[row]])
        if several:
            order = order[np.argsort(-highest[order], kind="stable")]
            order = order[np.unique(row[order], return_index=True)[1]]
        target, inner = rows[row[order]], inner[order]
        best.utilisation[target], best.state[target] = highest[order], run[order] * step + inner
        best.at[target] = at[row[order], station[order]]
        best.forces[target[:, None], wanted] = taken[:, order, inner].T

    for check, best in zip(rule_set.checks, worst, strict=True):
        bound = utilisation(check, bounds, (count, stations, runs), bound=True).reshape(count, -1)
        if check.slack > 1:
            bound[bound > 0] *= check.slack
        top = bound.argmax(axis=1)
        row = np.flatnonzero(bound[every, top] > best.utilisation[rows])
        if len(row):
            open_runs(check, best, row, top[row])
            bound[every, top] = NOWHERE
            row, cell = np.nonzero(bound > best.utilisation[rows, None] + TIE)
            if len(row):
                open_runs(check, best, row, cell, several=True)
