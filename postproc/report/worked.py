"""A check, or a load's working, set out line by line."""

import ast
import math
from collections.abc import Sequence
from dataclasses import replace

from markupsafe import Markup

from fopfem.models.formula_steps import steps_with_values
from fopfem.models.log import Step, Working
from fopfem.models.messages import Message
from fopfem.postproc.checks.engine.formula import evaluate, symbols
from fopfem.postproc.content.blocks import WorkedCheck
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.locale.words import Words
from fopfem.postproc.report.markup import grade, tag
from fopfem.postproc.report.typeset import ATOM, Setter, branch_taken, number, prose, rounded, symbol

DIGITS = (5, 6, 7, 9)
AGREEMENT = 1e-4
NOISY_UNITS = ("N", "N*m", "N m", "kg", "N/m")
NOT_A_FORMULA = (KeyError, SyntaxError, ValueError, TypeError)


def _without_noise(steps: Sequence[Step]) -> list[Step]:
    """A force that is rounding beside the others shows as 0."""
    largest = {
        unit: max((abs(s.value) for s in steps if s.unit == unit and math.isfinite(s.value)), default=0.0)
        for unit in NOISY_UNITS
    }
    return [
        replace(step, value=0.0) if abs(step.value) < 1e-12 * largest.get(step.unit, 0.0) else step for step in steps
    ]


def _repeats(step: Step, values: dict[str, float]) -> bool:
    """Whether these values give the step's own. Terms that cancel to 0 need only do so to their digits."""
    try:
        again = float(evaluate(step.formula, values))
        if step.value == 0 and again != 0:
            moved = (
                values | {name: values[name] * (1 + AGREEMENT)} for name in symbols(step.formula) if name in values
            )
            return abs(again) < sum(abs(float(evaluate(step.formula, nudged)) - again) for nudged in moved) + 1e-9
    except NOT_A_FORMULA:
        return False
    return math.isclose(again, step.value, rel_tol=AGREEMENT, abs_tol=1e-9)


def _digits(lines: Sequence[tuple[Step, dict[str, float]]]) -> int:
    """The fewest with which the steps, worked from the printed values of their symbols, give their printed results."""

    def misses(digits: int) -> int:
        return sum(not _repeats(step, _printed(values, digits)) for step, values in lines if step.formula)

    return min(DIGITS, key=misses)


def _printed(values: dict[str, float], digits: int) -> dict[str, float]:
    return {name: rounded(value, digits) for name, value in values.items()}


def with_unit(say: Words, step: Step, digits: int = DIGITS[0]) -> Markup:
    unit = Markup("&nbsp;{}").format(say.unit(step.unit)) if step.unit else ""
    return tag("span", tag("b", number(step.value, digits, say)[0], class_="value"), unit, class_="result")


def _inputs(say: Words, steps: Sequence[Step], digits: int) -> Markup:
    lines = []
    for step in steps:
        meaning = say.meaning(step.meaning, step.unit)
        if step.clause:
            meaning += f" ({say.clause(step.clause)})"
        equation = tag("span", symbol(step.symbol), " = ", with_unit(say, step, digits), class_="math")
        lines.append(tag("div", equation, tag("span", meaning)))
    return tag("div", *lines, class_="inputs") if steps else Markup()


def _row(say: Words, step: Step, *equation: Markup) -> Markup:
    about = tag("td", say.meaning(step.meaning, step.unit), tag("small", say.clause(step.clause)))
    return tag("tr", about, tag("td", *equation, class_="math"))


def _is_worked(condition: ast.expr) -> bool:
    """One that sets a symbol against a constant needs no numbers."""
    return sum(isinstance(node, ast.Name | ast.BinOp | ast.Call) for node in ast.walk(condition)) > 1


def _line(say: Words, step: Step, values: dict[str, float], digits: int) -> Markup:
    """Symbol = formula = numbers = result, and under it the conditions that choose this branch of the formula."""
    sides: list[Markup] = []
    since: list[Markup] = []
    printed = _printed(values, digits)
    if _repeats(step, printed):
        letters = Setter(say, lambda name: (symbol(name), ATOM))
        figures = Setter(say, lambda name: number(values[name], digits, say))
        formula, conditions = branch_taken(step.formula, printed)
        if not isinstance(formula, ast.Constant):
            sides.append(tag("span", letters(formula), class_="formula"))
        if not isinstance(formula, ast.Name) and figures(formula) != letters(formula):
            sides.append(tag("span", figures(formula), class_="numbers"))
        for test in conditions:
            since.append(letters(test) + Markup(" ({})").format(figures(test)) if _is_worked(test) else letters(test))
    else:
        sides.append(prose(say.stored(step.formula)))
    equation = Markup(" = ").join([symbol(step.symbol), *sides, with_unit(say, step, digits)])
    return _row(say, step, equation, tag("small", say("as"), " ", Markup("; ").join(since)) if since else Markup())


def worked_check(report: ReportContext, block: WorkedCheck) -> Markup:
    say = report.say
    record = replace(block.record, inputs=tuple(_without_noise(block.record.inputs)))
    values = {step.symbol: step.value for step in record.inputs}
    result = Step("UC", record.utilisation, "", Message("utilisation"), record.formula, record.clause)
    digits = _digits([(step, values) for step in (*record.inputs, result)])
    lines = [_line(say, step, values, digits) for step in (*record.inputs, result) if step.formula]
    badge = tag("span", say.utilisation(record.utilisation), class_=f"badge {grade(record.utilisation)}")
    clause = say.clause(record.clause)
    if record.source:
        clause += f" ({say.stored(record.source)})"
    outcome = say("UC ≤ 1: the check passes.") if record.passes else say("UC > 1: the check fails.")
    if record.reason:
        outcome += f" {say('Reason')}: {say.stored(record.reason)}."
    return tag(
        "details",
        tag("summary", badge, f"{say.stored(record.title or record.check)}: {report.item_name(record)}"),
        tag("p", f"{clause}; {report.place(record)}.", class_="note lead"),
        _inputs(say, [step for step in record.inputs if not step.formula], digits),
        tag("table", *lines, class_="steps"),
        tag("p", outcome, class_="outcome"),
        id=block.anchor,
        class_="check" if block.printed else "check screen",
        open="open" if block.printed else None,
    )


def _described(say: Words, step: Step, digits: int) -> Markup:
    """A value with no formula, and how it was found."""
    how = tag("span", prose(say.stored(step.description)), class_="how")
    return _row(say, step, symbol(step.symbol), Markup(" = "), with_unit(say, step, digits), how)


def worked_load(say: Words, working: Working) -> Markup:
    working = replace(working, steps=tuple(_without_noise(working.steps)))
    lines = list(steps_with_values(working))
    digits = _digits(lines)
    rows, previous = [], None
    for step, values in lines:
        wording = (step.meaning, step.unit, step.description, step.clause)
        if wording == previous:  # as a spectrum at each period
            step = replace(step, meaning="", description="", clause="")
        previous = wording
        rows.append(_line(say, step, values, digits) if step.formula else _described(say, step, digits))
    about = Markup("; ").join(filter(None, (say.clause(working.clause), prose(say.stored(working.branch)))))
    return tag(
        "details",
        tag("summary", f"{working.case}: " if working.case else "", say.stored(working.title)),
        tag("p", about, class_="note lead"),
        _inputs(say, working.inputs, digits),
        tag("table", *rows, class_="steps"),
        class_="working",
        open="open",
    )
