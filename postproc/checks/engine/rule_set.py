"""A rule set as small pure functions, from which both the numbers and the printed formulas come.

Each function is one ``return`` of an expression in its arguments, which are named as the symbols, under a docstring
``clause: meaning``. Its text is worked on whole arrays by ``formula``, so a record shows what was computed.
"""

import ast
import linecache
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, TypeVar

from fopfem.models.log import Step
from fopfem.postproc.checks.engine.formula import compiled, symbols
from fopfem.postproc.checks.engine.records import SECONDARY, Rule

Function = TypeVar("Function", bound=Callable[..., float])


@dataclass(frozen=True)
class Check:
    """A utilisation, and where it applies.

    The search for the worst position relies on this: more of any force never lowers the utilisation by more than
    the factor ``slack``, nor ends ``when``. A condition that more force can end goes in ``within``.
    """

    name: str
    clause: str
    title: str
    formula: str
    when: str = ""
    within: str = ""
    slack: float = 1.0
    ratio: tuple[str, str] | None = None  # the symbols of demand and capacity, unless it is an interaction
    spent: str = "it has no capacity left"  # the reason for an infinite utilisation
    source: str = SECONDARY


class RuleSet:
    """Inputs, steps and checks. It starts with the inputs and steps of ``others``; a later one replaces an earlier."""

    def __init__(self, *others: "RuleSet") -> None:
        self.steps: dict[str, Step] = {symbol: step for other in others for symbol, step in other.steps.items()}
        self.checks: list[Check] = []
        self._needs: dict[str, tuple[str, ...]] = {}

    def given(self, symbol: str, unit: str, meaning: str) -> None:
        self.steps[symbol] = Step(symbol, 0.0, unit, meaning)

    def constant(self, symbol: str, value: float, meaning: str, clause: str) -> None:
        self.steps[symbol] = Step(symbol, 0.0, "", meaning, repr(value), clause)

    def alias(self, symbol: str, other: str) -> None:
        self.steps[symbol] = replace(self.steps[other], symbol=symbol, formula=other)

    def borrow(self, other: "RuleSet", symbol: str, clause: str) -> None:
        """Takes a step that two rule sets have in common, under its clause in this one."""
        self.steps[symbol] = replace(other.steps[symbol], clause=clause)

    def adopt(self, other: "RuleSet", **changes: Any) -> None:
        """Takes over the steps of another book, and its checks with some fields changed."""
        self.steps |= other.steps
        self.checks += [replace(check, **changes) for check in other.checks]

    def step(self, symbol: str, unit: str = "") -> Callable[[Function], Function]:
        def enter(function: Function) -> Function:
            clause, meaning, formula = _read(function)
            self.steps[symbol] = Step(symbol, 0.0, unit, meaning, formula, clause)
            return function

        return enter

    def check(self, name: str, **options: Any) -> Callable[[Function], Function]:
        def enter(function: Function) -> Function:
            clause, title, formula = _read(function)
            self.checks.append(Check(name, clause, title[0].upper() + title[1:], formula, **options))
            return function

        return enter

    def ratio(self, name: str, demand: str, capacity: str, clause: str, title: str, **options: Any) -> None:
        """A check that is one symbol over another."""
        self.checks.append(Check(name, clause, title, f"{demand} / {capacity}", ratio=(demand, capacity), **options))

    def needs(self, symbol: str) -> tuple[str, ...]:
        """The symbol and all that it rests on, each after those that it uses."""
        if symbol not in self._needs:
            formula = self.steps[symbol].formula
            self._needs[symbol] = (*self._needed(symbols(formula) if formula else ()), symbol)
        return self._needs[symbol]

    def _needed(self, used: Iterable[str]) -> list[str]:
        return list(dict.fromkeys(one for symbol in used for one in self.needs(symbol)))

    def rule(self, check: Check) -> Rule:
        steps = [self.steps[symbol] for symbol in self._needed(symbols(check.formula))]
        steps.sort(key=lambda step: bool(step.formula))
        unit = self.steps[check.ratio[0]].unit if check.ratio else ""
        return Rule(check.name, check.clause, check.title, check.formula, tuple(steps), unit, check.source)


class FormulaValues(dict[str, Any]):
    """Values by symbol. A step is worked out when it is first asked for."""

    def __init__(self, rule_set: RuleSet, inputs: dict[str, Any]) -> None:
        super().__init__(
            {key: value for key, value in inputs.items() if key in rule_set.steps and not rule_set.steps[key].formula}
        )
        self.rule_set = rule_set

    def __missing__(self, symbol: str) -> Any:
        formula = self.rule_set.steps[symbol].formula
        if not formula:
            raise KeyError(symbol)
        self[symbol] = value = compiled(formula)(self)
        return value


def _read(function: Callable[..., float]) -> tuple[str, str, str]:
    """The clause, the meaning and the formula of a function."""
    match _definitions(function.__code__.co_filename)[function.__name__].body:
        case [ast.Expr(ast.Constant(str(text))), ast.Return(ast.expr() as formula)]:
            clause, _, meaning = text.splitlines()[0].rstrip(".").rpartition(": ")
            return clause, meaning if clause else meaning[0].lower() + meaning[1:], ast.unparse(formula)
    raise ValueError(f"{function.__name__} is not a docstring and one return")


@cache
def _definitions(file: str) -> dict[str, ast.FunctionDef]:
    module = ast.parse("".join(linecache.getlines(file)))
    return {node.name: node for node in module.body if isinstance(node, ast.FunctionDef)}
