"""Turns what governs a check into its records, and lists what is left unchecked."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.postproc.checks.engine.formula import compiled
from fopfem.postproc.checks.engine.records import CheckTable, Rule, Unchecked
from fopfem.postproc.checks.engine.rule_set import Check, FormulaValues, RuleSet


@lru_cache(maxsize=1024)
def rule_of(rule_set: RuleSet, check: Check, shown: tuple[str, ...] = ()) -> Rule:
    """The rule of a check, whose steps include the symbols ``shown`` although its formula does not need them."""
    with_shown = replace(check, formula=" + ".join([f"({check.formula})", *shown]))
    return replace(rule_set.rule(with_shown), formula=check.formula)


def check_table(
    rule_set: RuleSet,
    check: Check,
    values: Mapping[str, Any],
    *,
    kind: str,
    case: str,
    names: tuple[str, ...],
    rows: Array,
    position: Array,
    at: Array | None = None,
    parts: tuple[str, ...] = (),
    shown: tuple[str, ...] = (),
) -> CheckTable:
    """The records of one check in one case. What cannot be worked out has no capacity.

    Args:
        values: The ``FormulaValues`` that govern: for each symbol, one value for all ``rows`` or one for each.
        kind, names: Of all items of this kind.
        rows: Rising, into ``names``.
        position: ``(rows,)`` in the case's grid.
        at: ``(rows,)`` shares of the items' lengths.
        parts: For each row, the part of the item that is checked.
        shown: Symbols to record although the formula does not need them.
    """
    rule = rule_of(rule_set, check, shown)
    used, demand, capacity = (np.ones(len(rows)) for _ in range(3))
    steps = np.empty((len(rows), len(rule.steps)))
    with np.errstate(all="ignore"):
        used[:] = np.ravel(compiled(check.formula)(values))
        used[np.isnan(used)] = np.inf
        demand[:], capacity[:] = (np.ravel(values[symbol]) for symbol in check.ratio) if check.ratio else (used, 1.0)
        for index, step in enumerate(rule.steps):
            steps[:, index] = np.ravel(values[step.symbol])
    reasons = {names[row]: check.spent for row in rows[np.isinf(used)]}
    return CheckTable(rule, kind, case, names, rows, used, demand, capacity, steps, position, at, reasons, parts)


def platform_tables(
    rule_set: RuleSet, case: str, item: str, inputs: Mapping[str, float | None], position: int = 0, part: str = ""
) -> list[CheckTable]:
    """The records of one named part of the platform that need no search: of each check for which there are inputs."""
    numbers = {symbol: np.float64(value) for symbol, value in inputs.items() if value is not None}
    values = FormulaValues(rule_set, numbers)
    place: dict[str, Any] = {
        "names": (item,),
        "rows": np.zeros(1, int),
        "position": np.full(1, position),
        "parts": (part,),
    }
    return [
        check_table(rule_set, check, values, kind="platform", case=case, **place)
        for check in checks_with_inputs(rule_set, numbers)
    ]


def checks_with_inputs(rule_set: RuleSet, inputs: Mapping[str, Any]) -> list[Check]:
    """The checks that need no input but these. One that is None counts as not given."""
    return [
        check
        for check in rule_set.checks
        if all(step.formula or inputs.get(step.symbol) is not None for step in rule_of(rule_set, check).steps)
    ]


def unchecked_rows(
    kind: str,
    names: tuple[str, ...],
    gaps: Iterable[tuple[Array, Message]],
    *,
    partly: bool = False,
    limit_state: str = "",
) -> tuple[Unchecked, ...]:
    """One entry for each reason that has any items. ``gaps`` are rows, or a mask of them, each with its reason."""
    marked: dict[Message, Array] = {}
    for rows, reason in gaps:
        marked.setdefault(reason, np.zeros(len(names), bool))[rows] = True
    listed = ((tuple(names[row] for row in np.flatnonzero(mask).tolist()), reason) for reason, mask in marked.items())
    return tuple(Unchecked(kind, items, reason, partly, limit_state) for items, reason in listed if items)
