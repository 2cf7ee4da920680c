"""The fixed-column cards of a SACS deck, and its units."""

import math
import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from fopfem.models.errors import InputError
from fopfem.readers.text import printable, require_text

INCH = 0.0254
FOOT = 0.3048
POUND = 0.45359237
KILOGRAM_FORCE = 9.80665
POUND_FORCE = POUND * KILOGRAM_FORCE
KIP = 1000 * POUND_FORCE
POUND_PER_CUBIC_FOOT = POUND / FOOT**3

_NAME = re.compile(
    "MEMBER|MEMB2|MEMOV|JOINT|GRUP|GRPOV|SECT|PGRUP|PLATE|LOADCN|LOADLB|LOADRP|LOAD|LCOMB|LCSEL|LCFAC|OPTIONS|LDOPT|CDM"
    "|MGROV|WAVE|CURR|WIND|DEAD|AREA|TITLE|[A-Z][A-Z0-9]{1,7}"
)
_BEFORE_OPTIONS = ("LDOPT", "LCSEL", "LCFAC", "CDM", "MGROV", "GRPOV", "MEMOV")
"""Any other line just before OPTIONS is the title."""
_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+))(?:[ED]([+-]?\d{1,2})|([+-]\d{1,2}))?", re.ASCII)


class Units(NamedTuple):
    """Each in SI. ``size`` is for sections and offsets, and a modulus is in a thousand times ``stress``."""

    length: float
    size: float
    force: float
    moment: float
    density: float
    spring: float
    spring_moment: float

    @property
    def stress(self) -> float:
        return self.force / self.size**2


UNITS = {
    "EN": Units(FOOT, INCH, KIP, KIP * INCH, POUND_PER_CUBIC_FOOT, POUND_FORCE / INCH, POUND_FORCE * INCH),
    "MN": Units(1.0, 0.01, 1e3, 1e3, 1e3, 1e3, 1e3),
    "ME": Units(1.0, 0.01, KILOGRAM_FORCE, KILOGRAM_FORCE / 100, 1e3, KILOGRAM_FORCE * 100, KILOGRAM_FORCE / 100),
}


@dataclass(slots=True)
class Card:
    """Columns count from 1, and include the last. ``case`` is the load condition that the card stands in."""

    name: str
    row: str
    file: str
    line: int
    case: str | None = None

    def error(self, problem: str, remedy: str) -> InputError:
        return InputError(f"{self.name}: {problem}", remedy, file=self.file, line=self.line)

    def text(self, first: int, last: int | None = None) -> str:
        """What stands in the columns. Stray bytes in those that are never read, such as remarks, stop nothing."""
        last = last or first
        if not self.row.isascii():
            self._require_in_columns(first, last)
        return self.row[first - 1 : last].strip()

    def _require_in_columns(self, first: int, last: int) -> None:
        require_text(self.row[first - 1 : last], self.file, self.line)
        for letter in self.row[:last]:
            if unicodedata.east_asian_width(letter) in ("W", "F"):
                problem = f"'{letter}' may fill one column or two, so those after it are not certain"
                raise self.error(problem, "Write the names on cards in Latin letters")

    @property
    def joint_pair(self) -> str:
        """The name of the member between the joints in columns 8-15."""
        return f"{self.text(8, 11)}-{self.text(12, 15)}"

    def word(self, first: int, last: int | None = None) -> str:
        return self.text(first, last).upper()

    def label(self, first: int, last: int) -> str:
        label = self.text(first, last)
        if not label:
            raise self.error(f"columns {first}-{last} are blank", "Write the name there")
        return label

    def choice(self, first: int, last: int, *allowed: str) -> str:
        """One of the words, or nothing."""
        word = self.word(first, last)
        if word and word not in allowed:
            raise self.error(f"columns {first}-{last} hold {word!r}", f"Write one of {', '.join(allowed)}")
        return word

    def number(self, first: int, last: int, default: float = 0.0) -> float:
        """An exponent may have lost its E, as in 1.64+4."""
        word = self.word(first, last)
        if not word:
            return default
        match = _NUMBER.fullmatch(word.replace("\u2212", "-"))
        value = float(f"{match[1]}e{match[2] or match[3] or 0}") if match else math.inf
        if abs(value) > 1e20:
            remedy = "Keep each value in its columns, with a decimal point"
            raise self.error(f"columns {first}-{last} hold {word!r}, which is not a number", remedy)
        return value if abs(value) > 1e-20 else 0.0

    def numbers(self, first: int, width: int, count: int) -> list[float]:
        return [self.number(start, start + width - 1) for start in range(first, first + width * count, width)]


class CardDeck:
    """The cards up to END, by name, less headers and comments. Those that nobody takes are not known."""

    def __init__(self, text: str, file: str) -> None:
        self.unread: dict[str, list[Card]] = defaultdict(list)
        rows = [(line, row) for line, row in enumerate(text.split("\n"), 1) if row.strip() and row[0] != "*"]
        options = next((count for count, (_, row) in enumerate(rows) if row[:7].upper() == "OPTIONS"), 0)
        has_title = options and not rows[options - 1][1].upper().startswith(_BEFORE_OPTIONS)
        self.title = " ".join(printable(rows.pop(options - 1)[1]).split()) if has_title else ""
        case, before = None, ""
        for line, row in rows:
            row = row.rstrip()
            named = _NAME.match(row[:8].upper())
            if not named:
                require_text(row, file, line)
                raise InputError(
                    f"{row!r:.40} is no card", "Start a card in column 1, a comment with *", file=file, line=line
                )
            card = Card(named[0], row, file, line, case)
            if card.name == "END":
                self.has_more = any(
                    at > line and later_row[0].isalpha() and later_row[:3].upper() != "END" for at, later_row in rows
                )
                return
            if "\0" in row or not printable(row).isprintable():
                raise card.error("it holds a tab or another control character", "Fill the columns with spaces")
            if card.name == "LOADCN":
                case = card.case = card.label(7, 10)
            # After its header, one of these may leave every field to its default.
            if len(row) > named.end() or (card.name in ("DEAD", "DRAG") and card.name == before):
                self.unread[card.name].append(card)
            before = card.name
        last = rows[-1][0] if rows else 1
        raise InputError("the deck is cut short: it has no END", "Copy it again, or add END", file=file, line=last)

    def take(self, name: str) -> list[Card]:
        return self.unread.pop(name, [])

    def single(self, name: str, file: str) -> Card:
        """A blank card if there is none."""
        cards = self.take(name)
        if cards[1:]:
            raise cards[1].error(f"there is another on line {cards[0].line}", "Remove one")
        return cards[0] if cards else Card(name, "", file, 1)


def by_label(cards: list[Card], first: int, last: int) -> dict[str, Card]:
    table: dict[str, Card] = {}
    for card in cards:
        other = table.setdefault(card.label(first, last), card)
        if other is not card:
            raise card.error(f"{card.label(first, last)} is given on line {other.line} too", "Rename or remove one")
    return table
