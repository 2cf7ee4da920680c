"""Rule sets for concrete, whose checks are called one at a time."""

from collections.abc import Callable, Iterator
from functools import cache, cached_property
from typing import Any

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.log import Step
from fopfem.postproc.checks.engine.formula import compiled
from fopfem.postproc.checks.engine.rule_set import Check, FormulaValues, Function, RuleSet
from fopfem.postproc.checks.engine.search import NOWHERE


class ConcreteRuleSet(RuleSet):
    """A ``RuleSet`` whose checks are asked for by a key, the name of their function.

    Steel runs all the checks of a rule set on the same forces. In concrete each check has its own face, direction and
    load states, so the caller picks it. It starts with the checks of ``others`` as well as their steps.
    """

    def __init__(self, *others: "ConcreteRuleSet") -> None:
        super().__init__(*others)
        self._others = others
        self._check_keys: list[str] = []

    @cached_property
    def named(self) -> dict[str, Check]:
        """The checks by key."""
        inherited = {key: check for other in self._others for key, check in other.named.items()}
        return inherited | dict(zip(self._check_keys, self.checks, strict=True))

    @cached_property
    def keys(self) -> frozenset[str]:
        """Those of ``named``, for which no formula is read."""
        return frozenset(self._check_keys).union(*(other.keys for other in self._others))

    def declare(self, table: str) -> None:
        """Takes the lines ``symbol | unit | meaning``. A step has ``| formula`` after it, or on the next line."""
        self._add_steps(lambda _: _steps_in(table))

    def check(self, name: str, **options: Any) -> Callable[[Function], Function]:
        add = super().check(name, source="", **options)

        def enter(function: Function) -> Function:
            self._check_keys.append(function.__name__)
            return add(function)

        return enter

    def values_of(self, *groups: dict[str, Any]) -> FormulaValues:
        """The values of these groups of symbols. A step that is among them is taken as worked out."""
        values = FormulaValues(self, {})
        for group in groups:
            values.update(group)
        return values

    def utilisation(self, key: str, formula_values: FormulaValues) -> Array:
        """``NOWHERE`` where the check does not apply."""
        check = self.named[key]
        applies = compiled(check.when)(formula_values) if check.when else True
        if not np.any(applies):
            return np.array(NOWHERE)
        values = compiled(check.formula)(formula_values)
        return values if np.all(applies) else np.where(applies, values, NOWHERE)


def _steps_in(table: str) -> Iterator[Step]:
    for line in table.replace("\n        |", " |").strip().splitlines():
        symbol, unit, meaning, *formula = (cell.strip() for cell in line.split("|"))
        yield Step(symbol, 0.0, unit, meaning, "".join(formula))


@cache
def extended(rule_set: ConcreteRuleSet, more: ConcreteRuleSet) -> ConcreteRuleSet:
    """With the steps and checks of ``more``, which replace its own."""
    return ConcreteRuleSet(rule_set, more)
