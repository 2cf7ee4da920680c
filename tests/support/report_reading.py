"""Reads a report as a surveyor with a calculator would, with none of the program's own formula code."""

import html
import math
import re
from pathlib import Path

import numpy as np
from scipy.interpolate import interpn

from builders import line, tube
from fopfem.postproc.checks.engine.snip_table import ECCENTRICITY, FACTORS, SLENDERNESS

TITLE = "<script>alert(1)</script> Опора & $x$"
KEYS = {name: getattr(math, name) for name in ("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh")}
KEYS |= {"sqrt": math.sqrt, "exp": math.exp, "ln": math.log, "lg": math.log10, "pi": math.pi, "inf": math.inf}
KEYS |= {"interp": np.interp, "min": min, "max": max, "abs": abs}
KEYS["snip_table_74"] = lambda *at: read_table((SLENDERNESS, ECCENTRICITY), FACTORS, at)
SYMBOL = re.compile(r"<i>[^<]*</i>(?:<sub>[^<]*</sub>)?")
VALUE = r'<b class="value">(.*?)</b>'


def post(force=(2e5, 0, -1e6), names=("=1+1", "Нога"), **keys):
    """A 10 m cantilever of two members, loaded at its top."""
    model = line((0, 0, 0), (0, 0, 10), tube(0.8, 0.02), 2, {"k": 2.0}, supports={"0": "fixed"}, title=TITLE)
    model["members"] = dict(zip(names, model["members"].values(), strict=True))
    model["load_cases"] = {"_push</td>": {"nodal": [{"node": "2", "force": list(force)}]}}
    return model | {"checks": {"steel": "norsok-n004"}} | keys


def read_table(marks, values, at):
    inside = [np.clip(one, own[0], own[-1]) for one, own in zip(at, marks, strict=True)]
    return interpn(marks, values, inside)[0]


def calculate(markup, known=None, lang="en"):
    text = SYMBOL.sub(lambda name: f"({known[name[0]]!r})".replace(".", "," if lang == "ru" else "."), markup)
    if lang == "ru":
        text = text.replace(",", ".").replace(";", ",")
    for printed, typed in zip(
        ("<sup>", "</sup>", "×", "·", "−", "√", "π", "∞", "°"),
        ("**(", ")", "*", "*", "-", "sqrt", "pi", "inf", "*(pi/180)"),
        strict=True,
    ):
        text = text.replace(printed, typed)
    text = re.sub(r"(?<=[\w)])\|", ")", html.unescape(text)).replace("|", "abs(")
    return float(eval(text, {"__builtins__": {}}, KEYS))


def worked_checks(page, lang="en"):
    """For each: the badge's utilisation, the one reached from the printed inputs and formulas alone, and for each
    line, its numbers worked out beside its printed result.
    """
    for block in re.findall(r'<details[^>]*class="check.*?</details>', page, re.S):
        inputs, steps = block.split('<table class="steps">')
        given = re.findall(rf'<span class="math">({SYMBOL.pattern}) = .*?{VALUE}', inputs)
        known, lines = {name: calculate(value, lang=lang) for name, value in given}, []
        for row in re.findall(r'<td class="math">(.*?)</td>', steps):
            printed = calculate(re.search(VALUE, row)[1], lang=lang)
            formula, numbers = (
                re.search(rf'<span class="{kind}">(.*?)</span>', row) for kind in ("formula", "numbers")
            )
            reached = known[SYMBOL.match(row)[0]] = calculate(formula[1], known, lang) if formula else printed
            lines += [(calculate(numbers[1], lang=lang), printed)] if numbers else []
        yield (
            calculate(re.search(r'class="badge[^>]*>(.*?)<', block)[1].replace("\u202f", ""), lang=lang),
            reached,
            lines,
        )


def rows_after(page, text):
    """The cells of the first table after some text."""
    body = page[page.index(text) :].partition("<tbody>")[2].partition("</tbody>")[0]
    cells = (re.findall(r"<td[^>]*>(.*?)</td>", row) for row in body.split("</tr>")[:-1])
    return [[html.unescape(re.sub("<.*?>|\u202f", "", cell)).replace("−", "-") for cell in row] for row in cells]


def written(results, folder, **options):
    path = Path(folder) / "report.html"
    results.report(path, **{"pictures": False} | options)
    return path.read_text("utf-8")
