"""Text in a language.

Each English text is its own key in the language's gettext catalogue. A ``Message`` is looked up by its template, and
its arguments are put in afterwards, so a user's names are never translated.
"""

import re
from dataclasses import dataclass, field
from string import Formatter
from typing import Any

import numpy as np

from fopfem.models.messages import Message
from fopfem.models.schema.sections import AnySection
from fopfem.postproc.locale.catalogue import translations
from fopfem.postproc.locale.numbers import Numbers

NAMES = "alpha beta gamma delta eps epsilon zeta eta theta kappa lam lambda mu nu xi pi rho sigma tau phi chi psi omega"
GREEK = dict(zip(NAMES.split(), "αβγδεεζηθκλλμνξπρστφχψω", strict=True)) | {"Delta": "Δ", "Phi": "Φ", "inf": "∞"}
DIMENSIONS = ("D", "h", "b", "t", "tw", "tf")
SOILS = {
    "soft_clay": Message("soft clay"),
    "sand": Message("sand"),
    "linear": Message("linear"),
    "table": Message("table"),
}
CLAUSE_WORDS = (
    Message("RS FOP"),
    Message("RS Concrete"),
    Message("VSN"),
    Message("SNiP"),
    Message("SP"),
    Message("Tables"),
    Message("Table"),
    Message("Appendix"),
    Message("App."),
    Message("Figure"),
    Message("Fig."),
    Message("and"),
    Message("to"),
)
"""The words that stand among the numbers of a clause."""
_CLAUSE_WORD = re.compile(rf"\b({'|'.join(map(re.escape, CLAUSE_WORDS))})(?!\w)")


def has_words(template: str) -> bool:
    """Whether there is anything to translate between the fields. One letter alone is a symbol."""
    return len(template) > 1 and bool(re.search("[A-Za-z]", re.sub(r"\{[^{}]*\}", "", template)))


@dataclass
class Words(Numbers):
    """Puts text and numbers into one language. Text that has no translation stays in English.

    Attributes:
        lang: One of ``LANGUAGES``.
        context: The catalogue's entries with this context go before the others. The viewer has shorter words.
        missing: Collects what was asked for and has no translation.
    """

    context: str = ""
    missing: set[str] = field(default_factory=set)

    def __call__(self, text: str, /, *values: object, **named: object) -> str:
        """A template with its fields filled. Users' names go in the fields, where they stay as they are."""
        if named:
            shown = {key: self.number(value) if isinstance(value, float) else value for key, value in named.items()}
            return self._translated(text).replace("} ", "}\u00a0").format(**shown)  # a value keeps its unit's line
        return self._translated(text).format(*values) if values else self.stored(text)

    def stored(self, text: str, context: str = "") -> str:
        """A ``Message``, or fixed text."""
        if self.lang == "en":
            return str(text)
        if isinstance(text, Message):
            return _ArgumentFormatter(self).format(self._translated(text.template, context), **text.arguments)
        return self._translated(text, context)

    def _translated(self, template: str, context: str = "") -> str:
        if self.lang == "en" or not has_words(template):
            return template
        catalogue = translations(self.lang)
        for name in filter(None, (context, self.context)):
            in_context = catalogue.pgettext(name, template)
            if in_context is not template:
                return in_context
        translation = catalogue.gettext(template)
        if translation is template:
            self.missing.add(template)
        return translation

    def meaning(self, text: str, context: str) -> str:
        """For a word that has another sense in some unit or table, as displacement has in kg."""
        return self.stored(text, context or "dimensionless")

    def clause(self, text: str) -> str:
        """A clause's number, or the name of a method that has none."""
        if not re.search(r"\d", text):
            return self.stored(text)
        return _CLAUSE_WORD.sub(lambda word: self.stored(word[0], "clause"), text.strip())

    def label(self, name: str, unit: str = "") -> str:
        """Of a column or an axis."""
        return f"{self.stored(name)}, {self.unit(unit)}" if unit else self.stored(name)

    def place(
        self, heading: float | None, phase: float | None, time: float | None = None, at: float | None = None
    ) -> list[str]:
        """Those that apply, each in words."""
        say = self

        def number(value: float) -> str:
            return self.number(round(value, 4), 7)

        parts = []
        if heading is not None:
            parts.append(say("heading {}°", number(heading)))
        if phase is not None:
            parts.append(say("phase {}°", number(phase)))
        if time is not None:
            parts.append(say("time {} s", number(time)))
        if at is not None:
            parts.append(say("at {} of its length", number(at)))
        return parts

    def soil(self, name: str) -> str:
        """A layer with no name of its own goes by its type."""
        return self.stored(SOILS[name]) if name in SOILS else name

    def shape(self, section: AnySection) -> str:
        return self.stored(section.shape.replace("_", " "))

    def dimensions(self, section: AnySection) -> dict[str, str]:
        """In mm, by the model's keys. A taper shows both ends."""
        shown = {}
        for key in DIMENSIONS:
            size = getattr(section, key, None)
            if size is not None:
                shown[key] = " → ".join(self.number(1e3 * end, 5) for end in np.atleast_1d(size))
        return shown


class _ArgumentFormatter(Formatter):
    def __init__(self, words: Words) -> None:
        self._words = words

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Message):
            return self._words.stored(value)
        text = format(value, format_spec)
        return text if isinstance(value, str) else self._words.digits(text)
