"""Formulas as a surveyor writes them: in symbols, and with the numbers put in."""

import ast
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Context, Decimal
from itertools import pairwise

from markupsafe import Markup, escape

from fopfem.postproc.checks.engine.formula import evaluate
from fopfem.postproc.locale.numbers import MINUS
from fopfem.postproc.locale.words import GREEK, Words

TEST, SUM, PRODUCT, POWER, ATOM = range(5)
SIGNS = {ast.Add: (" + ", SUM), ast.Sub: (f" {MINUS} ", SUM), ast.Mult: (" · ", PRODUCT), ast.Div: (" / ", PRODUCT)}
TESTS: dict[type, tuple[str, type]] = {  # the sign, and the opposite test
    ast.Lt: ("<", ast.GtE),
    ast.LtE: ("≤", ast.Gt),
    ast.Gt: (">", ast.LtE),
    ast.GtE: ("≥", ast.Lt),
    ast.Eq: ("=", ast.NotEq),
    ast.NotEq: ("≠", ast.Eq),
}
_EXACT = Context(prec=28)  # the caller's may have fewer digits
Typeset = tuple[Markup, int]  # and how tightly it binds


def symbol(name: str) -> Markup:
    """``gamma_M`` as γ with a subscript. What follows a comma or a bracket says which one it is, and stays text."""
    if name.startswith(("sum ", "sum_")):
        return "Σ" + symbol(name[4:])
    match = re.fullmatch(r"([A-Za-z][A-Za-z0-9]*)(?:_(\w+))?((?:[,(\[].*)?)", name)
    if not match:
        return prose(name)
    head, low, rest = match.groups()
    low = ",".join(GREEK.get(part, part) for part in (low or "").split("_"))
    return Markup("<i>{}</i>{}{}").format(
        GREEK.get(head, head), Markup("<sub>{}</sub>").format(low) if low else "", rest
    )


def prose(formula: str) -> Markup:
    """Words that may hold symbols, such as the description of a step."""
    text = str(
        escape(formula.replace("<=", "≤").replace(">=", "≥").replace(" - ", f" {MINUS} ").replace("sqrt(", "√("))
    )
    text = re.sub(r"(?<![^\W_])[A-Za-z]+(?![^\W\d_])", lambda word: GREEK.get(word[0], word[0]), text)
    text = re.sub(r"(?<!\w)([^\W\d_]{1,2})_([^\W_]+)(?!\w)", r"\1<sub>\2</sub>", text)
    return Markup(re.sub(r"\^(-?\d+(?:\.\d+)?|\([^()]*\)|\w)", r"<sup>\1</sup>", text))


def rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def number(value: float, digits: int, say: Words) -> Typeset:
    """Large and small values take a power of ten that is a multiple of three, so that MPa and kN can be read off."""
    if not math.isfinite(value):
        return escape(say.fixed(value) or "?"), ATOM if value > 0 else SUM
    exact = Decimal(f"{value + 0.0:.{digits}g}")
    power = 0 if not value or -3 <= exact.adjusted() < 4 else exact.adjusted() // 3 * 3
    text = escape(say.digits(f"{exact.scaleb(-power, _EXACT).normalize(_EXACT):f}"))
    if power:
        text += Markup("×10<sup>{}</sup>").format(say.digits(str(power)))
    return text, TEST if value < 0 else PRODUCT if power else ATOM


def branch_taken(formula: str, values: Mapping[str, float]) -> tuple[ast.expr, list[ast.expr]]:
    """The branch of a formula that these values take, and the conditions that send them there."""
    conditions: list[ast.expr] = []

    def holds(test: ast.expr) -> bool:
        return bool(evaluate(ast.unparse(test), values))

    def explain(test: ast.expr) -> None:
        match test:
            case ast.UnaryOp(op=ast.Not()):
                explain(test.operand)
            case ast.BoolOp():
                deciding = [operand for operand in test.values if holds(operand) == isinstance(test.op, ast.Or)]
                for operand in deciding[:1] or test.values:
                    explain(operand)
            case ast.Compare(ops=[op]):
                sign = op if holds(test) else TESTS[type(op)][1]()
                conditions.append(Chooser().visit(ast.Compare(test.left, [sign], test.comparators)))
            case ast.Compare():
                pairs = zip(pairwise([test.left, *test.comparators]), test.ops, strict=True)
                explain(ast.BoolOp(ast.And(), [ast.Compare(left, [op], [right]) for (left, right), op in pairs]))
            case _:
                explain(ast.Compare(test, [ast.NotEq()], [ast.Constant(0)]))

    class Chooser(ast.NodeTransformer):
        def visit_IfExp(self, node: ast.IfExp) -> ast.expr:
            chosen = node.body if holds(node.test) else node.orelse
            explain(node.test)
            return self.visit(chosen)

    return Chooser().visit(ast.parse(formula, mode="eval").body), list({ast.dump(c): c for c in conditions}.values())


@dataclass(frozen=True)
class Setter:
    """Sets an expression with no branches. ``name`` gives each symbol, or its value."""

    say: Words
    name: Callable[[str], Typeset]

    def __call__(self, node: ast.expr, least: int = TEST) -> Markup:
        text, binds = self._set(node)
        return text if binds >= least else Markup("({})").format(text)

    def _set(self, node: ast.expr) -> Typeset:
        match node:
            case ast.Constant(value=int() | float() as value):
                return number(value, 15, self.say)
            case ast.Name(id="pi" | "inf"):
                return escape(GREEK[node.id]), ATOM
            case ast.Name():
                return self.name(node.id)
            case ast.UnaryOp(op=ast.USub()):
                return MINUS + self(node.operand, PRODUCT), TEST
            case ast.UnaryOp():
                return Markup("[{} = 0]").format(self(node.operand, SUM)), ATOM
            case ast.BinOp(op=ast.Pow()):
                return Markup("{}<sup>{}</sup>").format(self(node.left, ATOM), self(node.right)), POWER
            case ast.BinOp():
                sign, binds = SIGNS[type(node.op)]
                strict = isinstance(node.op, ast.Sub | ast.Div)
                return self(node.left, binds) + sign + self(node.right, binds + strict), binds
            case ast.Compare():
                rest = (
                    f" {TESTS[type(op)][0]} " + self(operand)
                    for op, operand in zip(node.ops, node.comparators, strict=True)
                )
                return self(node.left) + Markup().join(rest), TEST
            case ast.BoolOp():
                word = self.say("and") if isinstance(node.op, ast.And) else self.say("or")
                return escape(f" {word} ").join(self(operand, SUM) for operand in node.values), TEST
            case ast.Tuple():
                return Markup("[{}]").format(self._listed(node.elts)), ATOM
            case ast.Call(func=ast.Name(id=name)):
                return self._call(name, node.args)
        raise ValueError(f"a formula cannot hold {ast.unparse(node)}")

    def _listed(self, nodes: list[ast.expr]) -> Markup:
        return Markup(", " if self.say.lang == "en" else "; ").join(map(self, nodes))

    def _call(self, name: str, terms: list[ast.expr]) -> Typeset:
        match name:
            case "abs" if "abs(" not in ast.unparse(terms[0]):  # bars inside bars cannot be read
                return Markup("|{}|").format(self(terms[0])), ATOM
            case "hypot":
                squares = (self(ast.BinOp(term, ast.Pow(), ast.Constant(2))) for term in terms)
                return Markup("√({})").format(Markup(" + ").join(squares)), POWER
            case "radians":
                return self(terms[0], ATOM) + "°", PRODUCT
            case "degrees":
                return self(terms[0], PRODUCT) + " · 180 / π", PRODUCT
        shown = {"sqrt": "√", "log": "ln", "log10": "lg"}.get(name, name)
        return Markup("{}({})").format(shown, self._listed(terms)), POWER if name == "sqrt" else ATOM
