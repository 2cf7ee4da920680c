"""Finds the text that needs a translation. Run this file to bring postproc/locale/ru.po up to date with the source."""

import ast
import re
from functools import cache
from importlib import import_module
from pathlib import Path

from babel.messages.pofile import read_po, write_po

from fopfem.models.formula import Formula
from fopfem.postproc.checks.engine.rule_set import RuleSet
from fopfem.postproc.locale.words import Words, has_words

ROOT = Path(__file__).parents[2]
RUSSIAN = ROOT / "postproc/locale/ru.po"
SOURCES = [
    path for folder in ("fopfem", "models", "loads", "solvers", "postproc") for path in (ROOT / folder).rglob("*.py")
]
KEYWORDS = {
    "Message": [0],
    "say": [0],
    "label": [0],
    "meaning": [0],
    "stored": [0],
    "given": [3],
    "required": [3],
    "describe": [3, 4],
    "equate": [2],
    "Step": [3],
}
"""The functions that take such text, and the places of those arguments."""


@cache
def trees():
    return {path: ast.parse(path.read_text("utf-8")) for path in sorted(SOURCES)}


def literals(node):
    if isinstance(node, ast.IfExp):
        return literals(node.body) + literals(node.orelse)
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []


def in_calls(tree):
    for call in ast.walk(tree):
        if isinstance(call, ast.Call):
            name = getattr(call.func, "id", None) or getattr(call.func, "attr", None)
            arguments = [call.args[place] for place in KEYWORDS.get(name, ()) if place < len(call.args)]
            arguments += [
                word.value
                for word in call.keywords
                if word.arg in ("meaning", "description") and name in (*KEYWORDS, "compute")
            ]
            for argument in arguments:
                yield from literals(argument)


def in_formulas(module):
    """Formulas have their meanings in their docstrings. A clause with no number is the name of a method."""
    steps, checks = [], []
    for value in vars(module).values():
        members = value.values() if isinstance(value, dict) else value if isinstance(value, tuple) else [value]
        for member in members:
            if isinstance(member, Formula):
                steps.append(member)
            elif isinstance(member, RuleSet):
                steps += member.steps.values()
                checks += member.checks
    yield from (step.meaning for step in steps)
    yield from (text for check in checks for text in (check.title, check.spent, check.source))
    yield from (line.clause for line in steps + checks if not re.search(r"\d", line.clause))


def module_of(path):
    parts = path.relative_to(ROOT).with_suffix("").parts
    return import_module(".".join(["fopfem", *(part for part in parts if part not in ("fopfem", "__init__"))]))


@cache
def templates():
    """Those that the source names as text to translate, in its order."""
    texts = []
    for path, tree in trees().items():
        texts += in_calls(tree)
        if re.search(r"@formula\(|RuleSet|rule_set", path.read_text("utf-8")):
            texts += in_formulas(module_of(path))
    return tuple(dict.fromkeys(getattr(text, "template", text) for text in texts if has_words(text)))


@cache
def all_strings():
    """Fixed words, such as the names of methods and hot spots, are looked up as they stand in the source."""
    strings = {text for tree in trees().values() for node in ast.walk(tree) for text in literals(node)}
    return strings | {text.replace("_", " ") for text in strings} | set(templates())


def russian():
    with RUSSIAN.open("rb") as file:
        return read_po(file)


def untranslated(solution):
    """The texts of a run that a Russian report would show in English."""
    say, log = Words("ru"), solution.log
    texts = [*log.warnings, *log.assumptions, *(gap.reason for gap in solution.checked.unchecked)]
    texts += [state.note for state in solution.limit_states or () if state.status != "excluded"]
    steps, clauses = [], []
    for working in log.workings:
        texts += [working.title, working.branch]
        steps += working.inputs + working.steps
        clauses.append(working.clause)
    for table in solution.checked.tables:
        texts += table.reasons.values()
    for rule in {id(table.rule): table.rule for table in solution.checked.tables}.values():
        texts += [rule.title, rule.source]
        steps += rule.steps
        clauses.append(rule.clause)
    for text in texts + [text for step in steps for text in (step.meaning, step.description)]:
        say.stored(text)
    for clause in {*clauses, *(step.clause for step in steps)}:
        say.clause(clause)
    return say.missing


def update():
    """Adds an empty entry for each new text, and removes those that the source no longer holds."""
    catalogue = russian()
    for entry in list(catalogue):
        if entry.id and entry.id not in all_strings():
            catalogue.delete(entry.id, entry.context)
    for text in templates():
        if text not in catalogue:
            catalogue.add(text, "")
    for entry in catalogue:
        entry.flags.clear()
    with RUSSIAN.open("wb") as file:
        write_po(file, catalogue, width=0, no_location=True, sort_output=True)


if __name__ == "__main__":
    update()
