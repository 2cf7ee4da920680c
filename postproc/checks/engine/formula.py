"""Works out the formulas of check records, on numbers or on arrays. Nothing in a formula can run as code."""

import ast
import math
import operator
from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from fopfem.postproc.checks.engine.snip_table import snip_table_74

Values = Mapping[str, Any]


def interp(x: Any, marks: Any, values: Any) -> Any:
    """Linear between the rows of a table, and level outside it."""
    return np.interp(x, marks, values)


CONSTANTS = {"pi": math.pi, "inf": math.inf}
FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in ("sqrt", "exp", "log", "log10", "radians", "degrees", "abs")},
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{"a" + name: getattr(np, "arc" + name) for name in ("sin", "cos", "tan")},
    "hypot": lambda *terms: np.sqrt(reduce(operator.add, map(np.square, terms))),
    "min": lambda *terms: reduce(np.minimum, terms),
    "max": lambda *terms: reduce(np.maximum, terms),
    "interp": interp,
    "snip_table_74": snip_table_74,
}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: lambda base, power: np.asarray(base, float) ** power,
    ast.USub: np.negative,
    ast.Not: np.logical_not,
    ast.And: np.logical_and,
    ast.Or: np.logical_or,
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
    ast.Eq: np.equal,
    ast.NotEq: np.not_equal,
}


def evaluate(formula: str, values: Values) -> Any:
    """The value of a formula in the symbols of ``values``. A division by zero gives infinity."""
    with np.errstate(all="ignore"):
        return compiled(formula)(values)


@lru_cache(maxsize=4096)
def symbols(formula: str) -> tuple[str, ...]:
    """Those that a formula uses, from left to right."""
    names = [node for node in ast.walk(ast.parse(formula, mode="eval")) if isinstance(node, ast.Name)]
    ordered = (node.id for node in sorted(names, key=lambda node: node.col_offset))
    return tuple(dict.fromkeys(name for name in ordered if name not in FUNCTIONS and name not in CONSTANTS))


@lru_cache(maxsize=4096)
def compiled(formula: str) -> Callable[[Values], Any]:
    """A formula as a function of its symbols' values. Unlike ``evaluate`` it leaves numpy's warnings on."""
    return _built(ast.parse(formula, mode="eval").body)


def _built(node: ast.expr) -> Callable[[Values], Any]:
    match node:
        case ast.Constant(value=int() | float() as number):
            return lambda values: float(number)
        case ast.Name(id=name):
            return (lambda values: CONSTANTS[name]) if name in CONSTANTS else operator.itemgetter(name)
        case ast.UnaryOp(op=op) if type(op) in _OPERATORS:
            return _applied(_OPERATORS[type(op)], [node.operand])
        case ast.BinOp(op=op) if type(op) in _OPERATORS:
            function = _OPERATORS[type(op)]
            left = _built(node.left)
            right = _built(node.right)
            return lambda values: function(left(values), right(values))
        case ast.BoolOp(op=op):
            return _applied(lambda *terms: reduce(_OPERATORS[type(op)], terms), node.values)
        case ast.Compare(ops=ops) if all(type(op) in _OPERATORS for op in ops):
            tests = [_OPERATORS[type(op)] for op in ops]
            return _applied(
                lambda *terms: reduce(np.logical_and, (test(*terms[n : n + 2]) for n, test in enumerate(tests))),
                [node.left, *node.comparators],
            )
        case ast.Call(func=ast.Name(id=name), keywords=[]) if name in FUNCTIONS:
            return _applied(FUNCTIONS[name], node.args)
        case ast.Tuple():
            return _applied(lambda *terms: terms, node.elts)
        case ast.IfExp():
            return _branch(_built(node.test), _built(node.body), _built(node.orelse))
    raise ValueError(f"a formula cannot hold {ast.unparse(node)}")


def _applied(function: Callable[..., Any], nodes: list[ast.expr]) -> Callable[[Values], Any]:
    terms = [_built(node) for node in nodes]
    return lambda values: function(*[term(values) for term in terms])


def _branch(*parts: Callable[[Values], Any]) -> Callable[[Values], Any]:
    test, then, otherwise = parts

    def chosen(values: Values) -> Any:
        # A branch that nothing takes is not worked out, so the result may have fewer axes than the test.
        holds = np.asarray(test(values))
        taken = np.count_nonzero(holds)
        if taken in (0, holds.size):
            return then(values) if taken else otherwise(values)
        return np.where(holds, then(values), otherwise(values))

    return chosen
