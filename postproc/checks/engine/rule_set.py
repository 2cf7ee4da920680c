"""A rule set as small pure functions, from which both the numbers and the printed formulas come.

Each function is one ``return`` of an expression in its arguments, which are named as the symbols, under a docstring
``clause: meaning``. Its text is worked on whole arrays by ``formula``, so a record shows what was computed.
"""

import ast
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

from fopfem.models.formula import read_source
from fopfem.models.log import Step
from fopfem.postproc.checks.engine.formula import compiled, symbols
from fopfem.postproc.checks.engine.records import SECONDARY, Rule

Function = TypeVar("Function", bound=Callable[..., float])
Steps = Mapping[str, Step]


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
    """The formulas of one standard for one kind of item: its inputs, the steps between, and its checks.

    It starts with the inputs and steps of ``others``, and a later symbol replaces an earlier one. Declaring it costs
    next to nothing: the source of its functions is read when ``steps`` or ``checks`` is first asked for. Units are SI.
    """

    def __init__(self, *others: "RuleSet") -> None:
        self._step_sources: list[Callable[[Steps], Iterable[Step]]] = []
        self._check_sources: list[Callable[[], Iterable[Check]]] = []
        self._needs: dict[str, tuple[str, ...]] = {}
        for other in others:
            self._inherit(other)

    @cached_property
    def steps(self) -> Steps:
        """The inputs and steps, by symbol. An input has no formula."""
        steps: dict[str, Step] = {}
        for source in self._step_sources:
            steps |= {step.symbol: step for step in source(steps)}
        return steps

    @cached_property
    def checks(self) -> tuple[Check, ...]:
        return tuple(check for source in self._check_sources for check in source())

    def _add_steps(self, source: Callable[[Steps], Iterable[Step]]) -> None:
        """``source`` takes the steps that were declared before it."""
        assert "steps" not in vars(self), "a rule set cannot change once it is in use"
        self._step_sources.append(source)

    def _add_checks(self, source: Callable[[], Iterable[Check]]) -> None:
        assert "checks" not in vars(self), "a rule set cannot change once it is in use"
        self._check_sources.append(source)

    def _inherit(self, other: "RuleSet") -> None:
        self._add_steps(lambda _: other.steps.values())

    def given(self, symbol: str, unit: str, meaning: str) -> None:
        """Declares an input."""
        self._add_steps(lambda _: [Step(symbol, 0.0, unit, meaning)])

    def constant(self, symbol: str, value: float, meaning: str, clause: str) -> None:
        self._add_steps(lambda _: [Step(symbol, 0.0, "", meaning, repr(value), clause)])

    def alias(self, symbol: str, other: str) -> None:
        """Declares ``symbol = other``."""
        self._add_steps(lambda steps: [replace(steps[other], symbol=symbol, formula=other)])

    def borrow(self, other: "RuleSet", symbol: str, clause: str) -> None:
        """Takes a step that two rule sets have in common, under its clause in this one."""
        self._add_steps(lambda _: [replace(other.steps[symbol], clause=clause)])

    def adopt(self, other: "RuleSet", **changes: Any) -> None:
        """Takes over the steps of another rule set, and its checks with some fields changed."""
        self._inherit(other)
        self._add_checks(lambda: [replace(check, **changes) for check in other.checks])

    def step(self, symbol: str, unit: str = "") -> Callable[[Function], Function]:
        """Decorates the function that gives ``symbol``."""

        def declare(function: Function) -> Function:
            self._add_steps(lambda _: [_step(symbol, unit, function)])
            return function

        return declare

    def check(self, name: str, **options: Any) -> Callable[[Function], Function]:
        """Decorates a function that gives a utilisation. The ``options`` are fields of ``Check``."""

        def declare(function: Function) -> Function:
            self._add_checks(lambda: [_check(name, function, options)])
            return function

        return declare

    def ratio(self, name: str, demand: str, capacity: str, clause: str, title: str, **options: Any) -> None:
        """Declares a check that is one symbol over another."""
        formula = f"{demand} / {capacity}"
        self._add_checks(lambda: [Check(name, clause, title, formula, ratio=(demand, capacity), **options)])

    def needs(self, symbol: str) -> tuple[str, ...]:
        """The symbol and all that it rests on, each after those that it uses."""
        if symbol not in self._needs:
            formula = self.steps[symbol].formula
            self._needs[symbol] = (*self._needed(symbols(formula) if formula else ()), symbol)
        return self._needs[symbol]

    def _needed(self, used: Iterable[str]) -> list[str]:
        return list(dict.fromkeys(needed for symbol in used for needed in self.needs(symbol)))

    def rule(self, check: Check) -> Rule:
        """A check with the inputs and steps that it rests on, as its records hold it."""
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


def _step(symbol: str, unit: str, function: Callable[..., float]) -> Step:
    clause, meaning, expression = read_source(function)
    return Step(symbol, 0.0, unit, meaning, ast.unparse(expression), clause)


def _check(name: str, function: Callable[..., float], options: dict[str, Any]) -> Check:
    clause, title, expression = read_source(function)
    return Check(name, clause, title[0].upper() + title[1:], ast.unparse(expression), **options)
