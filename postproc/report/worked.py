"""A check, or a load's working, set out line by line."""

import ast
import math
from collections.abc import Sequence
from dataclasses import replace

from markupsafe import Markup

from fopfem.models.log import Step, Working
from fopfem.postproc.checks.engine.formula import evaluate, symbols
from fopfem.postproc.checks.engine.records import CheckRecord
from fopfem.postproc.report.page import Page, grade, tag
from fopfem.postproc.report.typeset import ATOM, Setter, number, prose, rounded, symbol, taken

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
            return abs(again) < sum(abs(float(evaluate(step.formula, one)) - again) for one in moved) + 1e-9
    except NOT_A_FORMULA:
        return False
    return math.isclose(again, step.value, rel_tol=AGREEMENT, abs_tol=1e-9)


def _digits(steps: Sequence[Step]) -> int:
    """The fewest with which the lines, worked from the printed numbers, give their printed results."""

    def misses(digits: int) -> int:
        printed = {step.symbol: rounded(step.value, digits) for step in steps}
        return sum(not _repeats(step, printed) for step in steps if step.formula)

    return min(DIGITS, key=misses)


def is_detail(working: Working) -> bool:
    """Whether it only sets a dimension against its limit."""
    return [step.symbol for step in working.inputs] == ["given", "limit"] and not working.steps


def with_unit(page: Page, step: Step, digits: int = DIGITS[0]) -> Markup:
    unit = Markup("&nbsp;{}").format(page.say.unit(step.unit)) if step.unit else ""
    return tag("span", tag("b", number(step.value, digits, page.say)[0], class_="value"), unit, class_="result")


def _inputs(page: Page, steps: Sequence[Step], digits: int) -> Markup:
    lines = (
        tag(
            "div",
            tag("span", symbol(step.symbol), " = ", with_unit(page, step, digits), class_="math"),
            tag(
                "span",
                page.say.meaning(step.meaning, step.unit),
                f" ({page.say.clause(step.clause)})" * bool(step.clause),
            ),
        )
        for step in steps
    )
    return tag("div", *lines, class_="inputs") if steps else Markup()


def _row(page: Page, step: Step, *equation: Markup) -> Markup:
    about = tag("td", page.say.meaning(step.meaning, step.unit), tag("small", page.say.clause(step.clause)))
    return tag("tr", about, tag("td", *equation, class_="math"))


def _is_worked(condition: ast.expr) -> bool:
    """One that sets a symbol against a constant needs no numbers."""
    return sum(isinstance(node, ast.Name | ast.BinOp | ast.Call) for node in ast.walk(condition)) > 1


def _line(page: Page, step: Step, values: dict[str, float], digits: int) -> Markup:
    """Symbol = formula = numbers = result, and under it the conditions that choose this branch of the formula."""
    say, sides, since = page.say, [], []
    printed = {name: rounded(value, digits) for name, value in values.items()}
    if _repeats(step, printed):
        letters = Setter(say, lambda name: (symbol(name), ATOM))
        figures = Setter(say, lambda name: number(values[name], digits, say))
        formula, conditions = taken(step.formula, printed)
        if not isinstance(formula, ast.Constant):
            sides.append(tag("span", letters(formula), class_="formula"))
        if not isinstance(formula, ast.Name) and figures(formula) != letters(formula):
            sides.append(tag("span", figures(formula), class_="numbers"))
        since = [letters(one) + (Markup(" ({})").format(figures(one)) if _is_worked(one) else "") for one in conditions]
    else:
        sides.append(prose(say.stored(step.formula)))
    equation = Markup(" = ").join([symbol(step.symbol), *sides, with_unit(page, step, digits)])
    return _row(page, step, equation, tag("small", say("as"), " ", Markup("; ").join(since)) if since else Markup())


def place(page: Page, record: CheckRecord) -> str:
    where = page.say.place(record.heading, record.phase, record.time, record.at)
    return ", ".join([page.say("case {}", page.case_name(record.case)), *where])


def item_name(page: Page, record: CheckRecord) -> str:
    part = f" ({record.part})" if record.part else ""
    return f"{page.say(record.kind)} {record.item}{part}"


def worked_check(page: Page, record: CheckRecord, anchor: str, printed: bool) -> Markup:
    """One that is not ``printed`` is folded up on the screen, too."""
    record = replace(record, inputs=tuple(_without_noise(record.inputs)))
    say, values = page.say, {step.symbol: step.value for step in record.inputs}
    result = Step("UC", record.utilisation, "", "utilisation", record.formula, record.clause)
    digits = _digits([*record.inputs, Step("", record.utilisation, formula=record.formula)])
    lines = [_line(page, step, values, digits) for step in (*record.inputs, result) if step.formula]
    badge = tag("span", say.utilisation(record.utilisation), class_=f"badge {grade(record.utilisation)}")
    clause = say.clause(record.clause) + f" ({say.stored(record.source)})" * bool(record.source)
    verdict = say("UC ≤ 1: the check passes." if record.passes else "UC > 1: the check fails.")
    return tag(
        "details",
        tag("summary", badge, f"{say.stored(record.title or record.check)}: {item_name(page, record)}"),
        tag("p", f"{clause}; {place(page, record)}.", class_="note lead"),
        _inputs(page, [step for step in record.inputs if not step.formula], digits),
        tag("table", *lines, class_="steps"),
        tag("p", verdict, f" {say('Reason')}: {say.stored(record.reason)}." * bool(record.reason), class_="outcome"),
        id=anchor,
        class_="check" if printed else "check screen",
        open="open" if printed else None,
    )


def worked_load(page: Page, working: Working) -> Markup:
    say = page.say
    lines, steps = [], _without_noise(working.steps)
    for step, before in zip(steps, [None, *steps], strict=False):
        equation = symbol(step.symbol), Markup(" = "), with_unit(page, step)
        if before and replace(before, symbol=step.symbol, value=step.value) == step:  # as a spectrum at each period
            step = replace(step, meaning="", formula="", clause="")
        lines.append(_row(page, step, *equation, tag("span", prose(say.formula(step.formula)), class_="how")))
    about = Markup("; ").join(filter(None, (say.clause(working.clause), prose(say.formula(working.branch)))))
    return tag(
        "details",
        tag("summary", f"{working.case}: " * bool(working.case), say.stored(working.title)),
        tag("p", about, class_="note lead"),
        _inputs(page, working.inputs, DIGITS[0]),
        tag("table", *lines, class_="steps"),
        class_="working",
        open="open",
    )
