"""The lines of a working, written as the values are computed."""

import ast
import math
import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from fopfem.models.constants import GRAVITY
from fopfem.models.formula import GRAVITY_SYMBOL, Formula, Substitute
from fopfem.models.log import Step, Working
from fopfem.models.messages import Message, joined


class WorkingBuilder:
    """Builds a ``Working``. Each method writes one line and returns its value, in SI.

    A formula takes its arguments from the lines above it, so what is printed is what was computed with. A symbol may
    have a qualifier after a comma or in brackets: in the formula of ``P, bow``, the argument ``Delta`` is
    ``Delta, bow`` if there is such a line, and else ``Delta``. Of two lines with one symbol, the later counts. As an
    argument, ``lambda`` is spelled ``lam``, and a space in a symbol is an underscore.

    A meaning, description or branch is a literal or a ``Message``, so that it can be translated.

    Parameters
    ----------
    rules
        The name of the rules, which goes before each clause that is given to a method. It may be empty.
    """

    def __init__(self, rules: str = "") -> None:
        self.rules = rules
        self.inputs: list[Step] = []
        self.steps: list[Step] = []
        self.branches: list[Message] = []
        # These three are by the keys of the symbols.
        self._values: dict[str, float] = {}
        self._lines: dict[str, Step] = {}
        self._in_steps: set[str] = set()  # the symbols that a step defines or uses

    def __getitem__(self, symbol: str) -> float:
        return self._values[_key(symbol)]

    def __contains__(self, symbol: str) -> bool:
        return _key(symbol) in self._values

    def given(self, symbol: str, value: float, unit: str, meaning: str) -> float:
        """An input. One that changes after a step has used it is written among the steps, where it changes."""
        lines = self.steps if _key(symbol) in self._in_steps else self.inputs
        return self._write(lines, Step(symbol, float(value), unit, meaning), value)

    def compute(
        self,
        formula: Formula[..., Any],
        /,
        symbol: str | None = None,
        *,
        meaning: str | None = None,
        clause: str | None = None,
        **substitutes: Substitute,
    ) -> float:
        """Evaluates a formula on the lines above, and writes it with its value.

        Parameters
        ----------
        formula
            A function under ``@formula``.
        symbol, meaning, clause
            In place of the formula's own.
        substitutes
            For an argument of the formula, the symbol of the line that stands for it (``K_V="K_V_slow"``), or a
            constant that is printed in its place (``V=0.01``). A value of the model should be ``given`` instead.
        """
        symbol = symbol or formula.symbol
        text = formula.text(substitutes)
        if _uses_gravity(text):
            self.given(GRAVITY_SYMBOL, GRAVITY, "m/s2", "acceleration of gravity")
        arguments: dict[str, Substitute] = {name: name for name in formula.arguments}
        arguments.update(substitutes)
        value = formula(**{name: self._argument(source, symbol) for name, source in arguments.items()})
        clause = formula.clause if clause is None else self.cite(clause)
        line = Step(symbol, float(value), formula.unit, meaning or formula.meaning, text, clause)
        return self._write(self.steps, line, float(value))

    def equate(self, symbol: str, other: str, meaning: str, clause: str = "") -> float:
        """Writes ``symbol = other``, as where one of several loads governs."""
        value = self._argument(other, symbol)
        unit = self._lines[_resolve(other, symbol, self._lines)].unit
        return self._write(self.steps, Step(symbol, float(value), unit, meaning, other, self.cite(clause)), value)

    def describe(
        self, symbol: str, value: float, unit: str, meaning: str, description: str = "", clause: str = ""
    ) -> float:
        """A value that no closed formula gives, such as from a table, an integral, an iteration or a sum of loads.

        ``description`` says in words how it was found.
        """
        line = Step(symbol, float(value), unit, meaning, clause=self.cite(clause), description=description)
        return self._write(self.steps, line, value)

    def governs(self, branch: Message) -> None:
        """Says which branch of the rule applies."""
        if branch not in self.branches:
            self.branches.append(branch)

    def cite(self, clause: str) -> str:
        """The clause, after the name of the rules."""
        return f"{self.rules} {clause}" if self.rules and clause else clause

    def working(self, title: str, clause: str = "", case: str = "") -> Working:
        """The lines so far. ``title`` is a ``Message``, and ``case`` is the name of the load case, if any."""
        branch = self.branches[0] if len(self.branches) == 1 else joined("; ", self.branches)
        return Working(title, self.cite(clause), tuple(self.inputs), tuple(self.steps), branch, case)

    def _argument(self, source: Substitute, symbol: str) -> float:
        if not isinstance(source, str):
            return source
        source = _resolve(source, symbol, self._values)
        if source not in self._values:
            raise KeyError(f"the formula of {symbol} needs {source}, which is not in the working")
        self._in_steps.add(source)
        return self._values[source]

    def _write(self, lines: list[Step], line: Step, value: float) -> float:
        """A line is left out if it repeats the last one of its symbol."""
        key = _key(line.symbol)
        if key not in self._lines or not _repeats(line, self._lines[key]):
            lines.append(line)
            self._lines[key] = line
        if lines is self.steps:
            self._in_steps.add(key)
        self._values[key] = value
        return value


def steps_with_values(working: Working) -> Iterator[tuple[Step, dict[str, float]]]:
    """Each step of a working, with the values that the names in its formula have at that line."""
    values = {_key(line.symbol): line.value for line in working.inputs}
    for step in working.steps:
        keys = {name: _resolve(name, step.symbol, values) for name in _names(step.formula)}
        yield step, {name: values[key] for name, key in keys.items() if key in values}
        values[_key(step.symbol)] = step.value


def _repeats(line: Step, last: Step) -> bool:
    same_method = (line.formula, line.description) == (last.formula, last.description)
    return same_method and math.isclose(line.value, last.value, rel_tol=1e-7)


@lru_cache(maxsize=4096)
def _split(symbol: str) -> tuple[str, str]:
    """The name of a symbol as an argument, and its qualifier."""
    name = re.split(r"[,(\[]", symbol, maxsplit=1)[0]
    qualifier = symbol[len(name) :]
    return "lam" if name == "lambda" else name.replace(" ", "_"), qualifier


def _key(symbol: str) -> str:
    return "".join(_split(symbol))


def _resolve(name: str, symbol: str, lines: Mapping[str, Any]) -> str:
    """The key of the line that ``name`` stands for in the formula of ``symbol``."""
    qualified = name + _split(symbol)[1]
    return qualified if qualified in lines else name


@lru_cache(maxsize=4096)
def _names(text: str) -> frozenset[str]:
    """The names in a formula. An earlier release wrote some formulas in words, and those have none."""
    try:
        expression = ast.parse(text, mode="eval")
    except SyntaxError:
        return frozenset()
    return frozenset(node.id for node in ast.walk(expression) if isinstance(node, ast.Name))


def _uses_gravity(text: str) -> bool:
    return GRAVITY_SYMBOL in _names(text)
