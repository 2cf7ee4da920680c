"""A SACS deck on its way to being a model."""

from dataclasses import dataclass, field

from fopfem.models.constants import Array
from fopfem.models.errors import suggestion
from fopfem.models.messages import Message
from fopfem.models.section_properties import SectionProperties
from fopfem.readers.layer import Keys, ModelBuilder
from fopfem.readers.sacs.cards import Card, CardDeck, Units


@dataclass
class MemberSegment:
    """One ``segment`` of a member, counted from 0, from the share ``start`` of its length to ``end``.

    ``properties`` are those at its first end, and None for a section that the user gives.
    ``displaced`` is an area that the deck states for buoyancy.
    """

    name: str
    card: Card
    segment: int
    start: float
    end: float
    heights: tuple[float, float]
    shape: str
    properties: SectionProperties | None
    is_flooded: bool
    displaced: float | None = None


@dataclass
class Span:
    """A MEMBER card: its length between the offset ends, and the members of the model that it became."""

    length: float
    pieces: list[MemberSegment]


@dataclass
class SacsSource:
    """``sea_units`` are those of the Seastate cards. ``lift`` is added to the deck's heights."""

    deck: CardDeck
    builder: ModelBuilder
    options: Card
    sea: Card
    units: Units
    sea_units: Units
    lift: float = 0.0
    points: dict[str, Array] = field(default_factory=dict)
    spans: dict[tuple[str, str], Span] = field(default_factory=dict)

    def cannot(self, waiver: str, card: Card, subject: str, problem: Message, instead: Message) -> None:
        self.builder.account.cannot(waiver, subject, card.line, problem, instead)

    def note(self, text: Message, *, warn: bool = False) -> None:
        """An assumption, or a warning. Each text is listed once."""
        notes = self.builder.account.warnings if warn else self.builder.account.notes
        if text not in notes:
            notes.append(text)

    def table(self, key: str) -> Keys:
        return self.builder.keys.get(key, {})

    def joint(self, card: Card, first: int) -> str:
        name = card.label(first, first + 3)
        if name not in self.points:
            raise card.error(f"there is no joint {name}", suggestion(name, self.points))
        return name

    def span(self, card: Card) -> tuple[Span, bool]:
        """The member between the joints in columns 8-15, and whether the card names them backwards.

        Of two members between the same joints, the first in the deck takes all the loads.
        """
        joints = card.label(8, 11), card.label(12, 15)
        matches = [pair for pair in (joints, joints[::-1]) if pair in self.spans]
        if not matches:
            raise card.error(f"there is no member {'-'.join(joints)}", "Check the joints in columns 8-15")
        first = min(matches, key=lambda pair: self.spans[pair].pieces[0].card.line)
        return self.spans[first], first != joints

    def factor(self, card: Card, first: int, last: int) -> float:
        """1 if it is blank."""
        factor = card.number(first, last, 1.0)
        if not factor:
            problem = Message(
                "the factor in columns {first}-{last} is 0, which SACS may read as a blank, and so as 1",
                first=first,
                last=last,
            )
            self.cannot("zero-factors", card, card.name, problem, Message("it removes those loads"))
        return factor
