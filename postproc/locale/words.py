"""Text in a language.

A catalogue has lines ``English => translation``. In both, ``{}`` stands for a name or a number, which is carried over
as it is, and ``{w}`` for words that are looked up in turn. ``{2}`` in a translation is the second of them. The viewer's
holes have names instead.
"""

import re
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from itertools import count

import numpy as np

from fopfem.models.schema.sections import AnySection
from fopfem.postproc.locale.numbers import Numbers

NAMES = "alpha beta gamma delta eps epsilon zeta eta theta kappa lam lambda mu nu xi pi rho sigma tau phi chi psi omega"
GREEK = dict(zip(NAMES.split(), "αβγδεεζηθκλλμνξπρστφχψω", strict=True)) | {"Delta": "Δ", "Phi": "Φ", "inf": "∞"}
SYMBOLS = {*GREEK, "sin", "cos", "tan", "cot", "th", "sh", "ch", "ln", "exp", "fy", "dz", "kd"}
SUBJECTS = ("earthquakes", "stability", "waves", "gravity", "ice", "fatigue")
SHARED = ("checks", "loads", "notes", "report", "verdict", *SUBJECTS)
SOILS = ("soft_clay", "sand", "linear", "table")
DIMENSIONS = ("D", "h", "b", "t", "tw", "tf")
HOLE = re.compile(r"\{(w?|\d)\}")
MORE = re.compile(r" and ([\d,]+) more$")
UNIT = re.compile(r"%| (m|m2|s|kg|Hz|GPa)\b")
KEY = re.compile(r"((?:checks|combine|fatigue|footing|soils|piles|[a-z_]+\.\S+): )(.+)")
"""Of the model, before a warning or an assumption."""
RUSSIAN_CLAUSES = {
    "RS FOP": "РС МСП",
    "VSN": "ВСН",
    "SNiP": "СНиП",
    "SP": "СП",
    "Tables": "табл.",
    "Table": "табл.",
    "Appendix": "прил.",
    "Figure": "рис.",
    "Fig.": "рис.",
    "RS Concrete": "РС ЖБ",
    "App.": "прил.",
    "and": "и",
    "to": "–",
}


@cache
def catalogue(names: tuple[str, ...] = SHARED) -> dict[str, str]:
    texts = ((files(__package__) / "russian" / f"{name}.txt").read_text(encoding="utf-8") for name in names)
    lines = (line.partition(" => ") for text in texts for line in text.splitlines())
    return {english: russian for english, arrow, russian in lines if arrow}


@cache
def _patterns() -> list[tuple[re.Pattern[str], list[str], str]]:
    """Each with its holes and the text after each. Those with the most fixed text come first."""
    found = []
    for english in sorted(catalogue(), key=lambda text: -len(HOLE.sub("", text))):
        parts = HOLE.split(english)
        if len(parts) > 1:
            found.append((re.compile("(.*?)".join(map(re.escape, parts[::2]))), parts[1:], catalogue()[english]))
    return found


def _filled(text: str, values: list[str]) -> str:
    order = count()
    return HOLE.sub(lambda hole: values[int(hole[1]) - 1 if hole[1].isdigit() else next(order)], text)


@dataclass
class Words(Numbers):
    own: tuple[str, ...] = ()  # catalogues of fixed text that go before the shared ones
    missing: set[str] = field(default_factory=set)  # what was asked for, and left in English

    def __call__(self, text: str, /, *values: object, **named: object) -> str:
        """Fixed text, with its holes filled. Users' names go in the holes, where they stay as they are."""
        if self.lang != "en":
            if text not in (known := catalogue((*SHARED, *self.own))):
                self.missing.add(text)
            text = known.get(text, text)
        if not named:
            return _filled(text, list(map(str, values)))
        given = {key: self.number(value) if isinstance(value, float) else value for key, value in named.items()}
        return text.replace("} ", "}\u00a0").format(**given)  # a value and its unit stay on one line

    def stored(self, text: str) -> str:
        """Text from the results, whose holes are filled already."""
        if self.lang != "en" and text in catalogue():
            return catalogue()[text]
        if self.lang == "en" or not re.search("[A-Za-z]{2}", text):
            return text
        other = catalogue().get(text[0].swapcase() + text[1:])
        if other:
            return (other[0].upper() if text[0].isupper() else other[0].lower()) + other[1:]
        about = KEY.fullmatch(text)
        if about:
            return about[1] + self.stored(about[2])
        pieces = text.split("; ")
        for pattern, parts, russian in _patterns() if len(text) < 600 else ():
            if pattern.pattern.count(";") == len(pieces) - 1 and (match := pattern.fullmatch(text)):
                return _filled(russian, list(map(self._in_hole, match.groups(), parts[::2], parts[1::2])))
        if len(pieces) > 1:
            return "; ".join(map(self.stored, pieces))
        self.missing.add(text)
        return text

    def _in_hole(self, value: str, words: str, after: str) -> str:
        """Only a unit after it tells a number from a name or a clause."""
        if words:
            return self.stored(value)
        if UNIT.match(after) and re.fullmatch(r"-?[\d,.]+(e[-+]\d+)?", value):
            return self.digits(value)
        return MORE.sub(lambda more: f" и ещё {self.digits(more[1])}", value)

    def meaning(self, text: str, context: str) -> str:
        """A line such as ``displacement [kg]`` serves a word that has another sense in that unit or table."""
        return self.stored(key if self.lang != "en" and (key := f"{text} [{context}]") in catalogue() else text)

    def formula(self, text: str) -> str:
        """One that is all symbols needs no translation."""
        return self.stored(text) if set(re.findall(r"(?<!\w)[a-z]{2,}(?![\w(])", text)) - SYMBOLS else text

    def clause(self, text: str) -> str:
        """A clause's number, or the name of a method that has none."""
        text = text.strip()
        if self.lang == "en" or text in catalogue() or not re.search(r"\d", text):
            return self.stored(text)
        known = "|".join(map(re.escape, RUSSIAN_CLAUSES))
        return re.sub(rf"\b({known})(?!\w)", lambda word: RUSSIAN_CLAUSES[word[0]], text)

    def label(self, name: str, unit: str = "") -> str:
        """Of a column or an axis."""
        return f"{self.stored(name)}, {self.unit(unit)}" if unit else self.stored(name)

    def place(
        self, heading: float | None, phase: float | None, time: float | None = None, at: float | None = None
    ) -> list[str]:
        """Those that apply, each in words."""
        given = {"heading {}°": heading, "phase {}°": phase, "time {} s": time, "at {} of its length": at}
        return [self(text, self.number(round(one, 4), 7)) for text, one in given.items() if one is not None]

    def soil(self, name: str) -> str:
        """A layer with no name of its own goes by its type."""
        return self(name.replace("_", " ")) if name in SOILS else name

    def shape(self, section: AnySection) -> str:
        return self(section.shape.replace("_", " "))

    def dimensions(self, section: AnySection) -> dict[str, str]:
        """In mm, by the model's keys."""
        sizes = {key: size for key in DIMENSIONS if (size := getattr(section, key, None)) is not None}
        return {
            key: " → ".join(self.number(1e3 * one, 5) for one in np.atleast_1d(size)) for key, size in sizes.items()
        }
