"""Formulas that are written once, for both the number and the print.

A formula is a pure function of one ``return``. Its arguments are named as the symbols, and the first line of its
docstring is ``clause: meaning``, or the meaning alone. The printed formula is read from its source.
"""

import ast
import linecache
import math
from collections.abc import Callable, Mapping
from copy import deepcopy
from functools import cache, lru_cache, update_wrapper
from typing import Any, Generic, NamedTuple, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")
Substitute = str | float
"""What stands for an argument of a formula: another symbol, or a number that is printed in its place."""
Guard = Callable[..., None]

GRAVITY_SYMBOL = "g"
_PRINTED_CONSTANTS = {"GRAVITY": GRAVITY_SYMBOL, "pi": "pi", "inf": "inf"}
_PRINTED_FUNCTIONS = {"maximum": "max", "minimum": "min", "arcsin": "asin", "arccos": "acos", "arctan": "atan"}


class FormulaSource(NamedTuple):
    """What the source of a formula says."""

    clause: str
    meaning: str
    expression: ast.expr


@cache
def read_source(function: Callable[..., Any]) -> FormulaSource:
    """The clause, the meaning and the expression of a function at the top level of a module.

    A meaning with no clause before it is a sentence in the docstring, and loses its capital.
    """
    definition = _definitions(function.__code__.co_filename).get(function.__name__)
    match definition.body if definition else []:
        case [ast.Expr(ast.Constant(str(docstring))), ast.Return(ast.expr() as expression)]:
            clause, _, meaning = docstring.splitlines()[0].rstrip(".").rpartition(": ")
            if not clause:
                meaning = meaning[0].lower() + meaning[1:]
            return FormulaSource(clause, meaning, expression)
    raise ValueError(f"{function.__name__} is not a docstring and one return")


@cache
def _definitions(file: str) -> dict[str, ast.FunctionDef]:
    module = ast.parse("".join(linecache.getlines(file)))
    return {node.name: node for node in module.body if isinstance(node, ast.FunctionDef)}


class Formula(Generic[Arguments, Value]):
    """A formula with its symbol and its SI unit. It can still be called as the function. See ``formula``."""

    def __init__(self, function: Callable[Arguments, Value], symbol: str, unit: str, guard: Guard | None) -> None:
        update_wrapper(self, function)
        self.function = function
        self.symbol = symbol
        self.unit = unit
        self.guard = guard
        self.arguments = function.__code__.co_varnames[: function.__code__.co_argcount]

    def __call__(self, *arguments: Arguments.args, **named: Arguments.kwargs) -> Value:
        if self.guard:
            self.guard(*arguments, **named)
        return self.function(*arguments, **named)

    @property
    def clause(self) -> str:
        return read_source(self.function).clause

    @property
    def meaning(self) -> str:
        return read_source(self.function).meaning

    def text(self, substitutes: Mapping[str, Substitute] | None = None) -> str:
        """The formula as a Python expression in its symbols, with ``substitutes`` for some of its arguments."""
        return _text(self, tuple((substitutes or {}).items()))


def formula(
    symbol: str, unit: str = "", *, guard: Guard | None = None
) -> Callable[[Callable[Arguments, Value]], Formula[Arguments, Value]]:
    """Marks a function as the formula for ``symbol``, for ``WorkingBuilder.compute``. Nothing is parsed until then.

    The expression may hold arithmetic, comparisons, ``a if test else b``, and ``min``, ``max``, ``abs``, ``sqrt``,
    ``hypot``, ``exp``, ``log``, ``log10``, ``radians``, ``degrees``, ``interp`` and the trigonometric and hyperbolic
    functions, of ``math`` or of numpy. In print, ``GRAVITY`` is ``g``, any other constant of the module is its
    number or its tuple of numbers, a call of another formula is written out, and ``float()`` is left out.

    A ``guard`` takes the same arguments, and raises if they are outside the range of the formula.
    """
    return lambda function: Formula(function, symbol, unit, guard)


@lru_cache(maxsize=4096)
def _text(formula: Formula[..., Any], substitutes: tuple[tuple[str, Substitute], ...]) -> str:
    arguments: dict[str, ast.expr] = {name: ast.Name(name) for name in formula.arguments}
    for name, substitute in substitutes:
        if name not in arguments:
            raise TypeError(f"{formula.function.__name__} has no argument {name}")
        if isinstance(substitute, str) and not substitute.isidentifier():
            raise ValueError(f"'{substitute}' cannot be a name in a formula: leave out its qualifier")
        arguments[name] = ast.Name(substitute) if isinstance(substitute, str) else _literal(substitute)
    return ast.unparse(_expand(formula, arguments))


def _expand(formula: Formula[..., Any], arguments: Mapping[str, ast.expr]) -> ast.expr:
    expression = deepcopy(read_source(formula.function).expression)
    return _Expander(arguments, formula.function.__globals__).visit(expression)


def _literal(value: Any) -> ast.expr:
    if isinstance(value, tuple):
        return ast.Tuple([_literal(entry) for entry in value])
    if value < 0:
        return ast.UnaryOp(ast.USub(), _literal(-value))
    if value == math.inf:
        return ast.Name("inf")
    return ast.Constant(int(value) if float(value).is_integer() and value < 1e15 else float(value))


class _Expander(ast.NodeTransformer):
    """Rewrites an expression so that it holds only symbols, numbers and the bare names of functions."""

    def __init__(self, arguments: Mapping[str, ast.expr], module: Mapping[str, Any]) -> None:
        self.arguments = arguments
        self.module = module

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return self.arguments[node.id] if node.id in self.arguments else self._constant(node)

    def visit_Attribute(self, node: ast.Attribute) -> ast.expr:
        return self._constant(node)

    def visit_Call(self, node: ast.Call) -> ast.expr:
        terms = [self.visit(term) for term in node.args]
        name = _last_name(node.func)
        called = self._look_up(node.func)
        if isinstance(called, Formula):
            named = {str(keyword.arg): self.visit(keyword.value) for keyword in node.keywords}
            return _expand(called, dict(zip(called.arguments, terms, strict=False)) | named)
        if node.keywords:
            raise ValueError(f"a formula cannot hold {ast.unparse(node)}")
        if name == "float":
            return terms[0]
        return ast.Call(ast.Name(_PRINTED_FUNCTIONS.get(name, name)), terms, [])

    def _constant(self, node: ast.expr) -> ast.expr:
        name = _last_name(node)
        if name in _PRINTED_CONSTANTS:
            return ast.Name(_PRINTED_CONSTANTS[name])
        value = self._look_up(node)
        if not isinstance(value, int | float | tuple):
            raise ValueError(f"a formula cannot hold {ast.unparse(node)}")
        return _literal(value)

    def _look_up(self, node: ast.expr) -> Any:
        """The object of the module that a name, or a dotted name, stands for."""
        if isinstance(node, ast.Attribute):
            return getattr(self._look_up(node.value), node.attr, None)
        return self.module.get(_last_name(node))


def _last_name(node: ast.expr) -> str:
    return ast.unparse(node).rpartition(".")[2]
