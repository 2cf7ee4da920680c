"""GRPOV and MEMOV: what the sea sees of a group or a member, in place of its section."""

from collections import defaultdict

from fopfem.models.messages import Message
from fopfem.readers.layer import Keys
from fopfem.readers.sacs.cards import Card
from fopfem.readers.sacs.sea import growth_on, in_force
from fopfem.readers.sacs.source import MemberSegment, SacsSource

NEGLIGIBLE = 0.01
"""A size for force under this share of the true one is how decks take a member out of the sea."""
MOST_CARDS = 20
_FIELDS = ((19, 19), (20, 20), (21, 26), (27, 33), (34, 40), (41, 46), (47, 52), (53, 77))


class Overrides:
    def __init__(self, source: SacsSource) -> None:
        self.source = source
        self.cards: dict[str | frozenset[str], list[Card]] = defaultdict(list)
        for card in in_force(source, "GRPOV"):
            if card.text(8, 15) in ("", "*"):
                self.cards[card.label(16, 18)].append(card)
            else:
                problem = Message("columns 8-15 of its GRPOV hold '{text}', which is not read", text=card.text(8, 15))
                source.cannot(
                    "segment-overrides",
                    card,
                    Message("group {name}", name=card.text(16, 18)),
                    problem,
                    Message("the card is left out"),
                )
        self.of_members = in_force(source, "MEMOV")
        for card in self.of_members:
            self.cards[frozenset((card.label(8, 11), card.label(12, 15)))].append(card)
        many = next((cards for cards in self.cards.values() if len(cards) > MOST_CARDS), None)
        if many:
            raise many[-1].error(f"over {MOST_CARDS} cards override the same members", "Give one for each segment")

    def _cannot(self, card: Card, subject: str, what: Message) -> None:
        self.source.cannot(
            "overrides",
            card,
            subject,
            Message("{card} overrides {what}", card=card.name, what=what),
            Message("that override is left out"),
        )

    def _cards(self, member: Card, segment: int, count: int) -> list[Card]:
        """Those of one of ``count`` segments, the group's first. Cards go to the segments in turn, unless marked AL."""
        of_group = self.cards.get(member.text(17, 19), [])
        applying = [card for card in of_group if card.choice(6, 7, "AL")]
        of_member = self.cards.get(frozenset((member.text(8, 11), member.text(12, 15))), [])
        for cards in filter(None, ([card for card in of_group if not card.text(6, 7)], of_member)):
            applying.append(cards[min(segment, len(cards) - 1)])
            is_short = cards is not of_member and len(cards) < count
            is_backward = cards is of_member and cards[0].text(8, 11) != member.text(8, 11)
            spare = cards if is_backward else cards[count - 1 :]
            if not segment and (is_short or len({card.row[18:77].rstrip() for card in spare}) > 1):
                subject = Message("member {name}", name=member.joint_pair)
                problem = Message(
                    "its {card} cards do not match its segments, in number or direction", card=cards[0].name
                )
                instead = Message("they go to the segments in turn, and the last one to the rest")
                self.source.cannot("segment-overrides", cards[0], subject, problem, instead)
        return applying

    def apply(self, piece: MemberSegment, count: int, density: float, settings: Keys) -> float:
        """Changes one of a member's ``count`` pieces and its settings. Returns the density that gives its weight."""
        cards = self._cards(piece.card, piece.segment, count)
        if not cards:
            return density
        # A member's fields win over its group's, one by one. A zero counts as a blank.
        row = " " * 18
        for first, last in _FIELDS:
            source_row = next((card.row for card in reversed(cards) if card.text(first, last).strip("0. ")), "")
            row += source_row[first - 1 : last].ljust(last + 1 - first)
        card = Card(cards[-1].name, row, cards[-1].file, cards[-1].line)
        subject = Message("member {name}", name=piece.name)
        units = self.source.sea_units
        properties = piece.properties
        flooding = card.choice(20, 20, "F", "N")
        if flooding:
            piece.is_flooded = flooding == "F"
        density = card.number(21, 26) * units.density or density
        area = card.number(27, 33) * units.size**2
        if area:
            if properties and piece.shape != "tapered_tube":
                density *= area / properties.A
            else:
                self._cannot(card, subject, Message("the area of a taper or of a section from the model"))
        piece.displaced = (area if piece.is_flooded else card.number(34, 40) * units.size**2) or None
        sizes = [size * units.size for size in card.numbers(41, 6, 2)]
        is_hidden = all(sizes) and max(sizes) < (
            NEGLIGIBLE * properties.width if properties and properties.width > 0 else 1e-3
        )
        is_clean = card.choice(19, 19, "N", "B", "A", "R", "G") in ("N", "B", "A")
        if is_hidden and is_clean:
            settings["enclosed"] = True
        elif is_hidden:
            settings |= {"morison": {"shielding": 0.0}, "wind_cd": 0.0}
        elif any(size and not (properties and abs(size - properties.width) < NEGLIGIBLE * size) for size in sizes):
            self._cannot(card, subject, Message("its sizes for force"))
        if is_hidden != is_clean and growth_on(self.source, piece):
            self._cannot(card, subject, Message("its marine growth"))
        if card.text(53, 77) and not is_hidden:
            self._cannot(card, subject, Message("its Cd or Cm"))
        return density
