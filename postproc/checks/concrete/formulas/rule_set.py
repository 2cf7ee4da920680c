"""A book whose checks are called by the names of their functions."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.log import Step
from fopfem.postproc.checks.engine.formula import compiled
from fopfem.postproc.checks.engine.rule_set import Check, FormulaValues, Function, RuleSet

UNSAID = -1.0
"""The utilisation where a check does not apply."""
KEYS: set[str] = set()
"""The checks of all rule sets, so that a misspelt one is not taken for one that a rule set lacks."""


class ConcreteRuleSet(RuleSet):
    def __init__(self, *others: "ConcreteRuleSet") -> None:
        super().__init__(*others)
        self.named: dict[str, Check] = {key: check for other in others for key, check in other.named.items()}

    def check(self, name: str, **options: Any) -> Callable[[Function], Function]:
        add = super().check(name, source="", **options)

        def enter(function: Function) -> Function:
            add(function)
            self.named[function.__name__] = self.checks[-1]
            KEYS.add(function.__name__)
            return function

        return enter

    def sheet(self, *values: dict[str, Any]) -> FormulaValues:
        """A step that is among the values is taken as worked out."""
        sheet = FormulaValues(self, {})
        for some in values:
            sheet.update(some)
        return sheet

    def utilisation(self, key: str, sheet: FormulaValues) -> Array:
        """``UNSAID`` where the check does not apply."""
        check = self.named[key]
        applies = compiled(check.when)(sheet) if check.when else True
        if not np.any(applies):
            return np.array(UNSAID)
        values = compiled(check.formula)(sheet)
        return values if np.all(applies) else np.where(applies, values, UNSAID)


def listed(rule_set: ConcreteRuleSet, table: str) -> ConcreteRuleSet:
    """Enters the lines ``symbol | unit | meaning``, each a step if ``| formula`` follows, there or on the next line."""
    for line in table.replace("\n        |", " |").strip().splitlines():
        symbol, unit, meaning, *formula = (cell.strip() for cell in line.split("|"))
        rule_set.steps[symbol] = Step(symbol, 0.0, unit, meaning, "".join(formula))
    return rule_set


@cache
def extended(rule_set: ConcreteRuleSet, more: ConcreteRuleSet) -> ConcreteRuleSet:
    """With the steps and checks of ``more``, which replace its own."""
    return ConcreteRuleSet(rule_set, more)
