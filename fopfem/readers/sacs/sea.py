"""LDOPT, MGROV and CDM as the site."""

from itertools import pairwise

import numpy as np

from fopfem.models.messages import Message
from fopfem.readers.layer import Keys
from fopfem.readers.sacs.cards import INCH, POUND_PER_CUBIC_FOOT, Card
from fopfem.readers.sacs.source import MemberSegment, SacsSource
from fopfem.readers.translation import COEFFICIENTS

WATER_DENSITY = 64.2 * POUND_PER_CUBIC_FOOT
DEFAULT_TABLE = (
    (12, 0.61, 1.39),
    (24, 0.665, 1.4),
    (48, 0.72, 1.45),
    (72, 0.756, 1.67),
    (96, 0.781, 1.67),
    (120, 0.799, 1.71),
)
"""Seastate's own: the diameter in inches, Cd and Cm. At 72 in its manual gives Cm as both 1.67 and 1.60."""
API = (0.0, 0.65, 1.6, 1.05, 1.2)
GROWTH_STEPS = 10
MOST_ROWS = 100


def in_force(source: SacsSource, name: str) -> list[Card]:
    """The cards that hold for all load cases."""
    cards = source.deck.take(name)
    for card in cards:
        if card.case:
            problem = Message("it has a {card} card of its own", card=name)
            source.cannot(
                "case-overrides",
                card,
                Message("load case {name}", name=card.case),
                problem,
                Message("the card is left out"),
            )
    return [card for card in cards if not card.case]


def require_same_mudline(source: SacsSource, card: Card, first: int, last: int) -> None:
    if card.number(first, last) not in (0, source.sea.number(33, 40)):
        subject = Message("load case {name}", name=card.case) if card.case else Message("the deck")
        problem = Message("its {card} card moves the mudline", card=card.name)
        source.cannot("case-overrides", card, subject, problem, Message("the mudline is LDOPT's"))


def _table(source: SacsSource, name: str) -> list[Card]:
    cards = in_force(source, name)
    if len(cards) > MOST_ROWS:
        raise cards[-1].error(f"the table has over {MOST_ROWS} rows", "Shorten it")
    return cards


def add_site(source: SacsSource) -> None:
    """Comes before the joints, as it may move the origin."""
    card, units = source.sea, source.sea_units
    if card.word(15, 16) not in ("", "Z", "+Z"):
        raise card.error(f"the vertical axis is {card.text(15, 16)}", "Turn the model so that +Z points up")
    growth = _table(source, "MGROV")
    mudline, depth = (value * units.length for value in card.numbers(33, 8, 2))
    if not depth:
        return
    if mudline >= 0:
        source.lift = -mudline - depth
        source.note(
            Message(
                "Heights are {length:g} m lower than in the deck, so that z = 0 is still water.", length=-source.lift
            ),
            warn=True,
        )
    for zone in growth:
        require_same_mudline(source, zone, 33, 40)
        if any(zone.numbers(57, 8, 2)):
            source.cannot(
                "overrides", zone, "MGROV", Message("a zone has its own Cd or Cm"), Message("that override is left out")
            )
    mudline += source.lift
    density = card.number(17, 24) * units.density or WATER_DENSITY
    site = {"water_depth": -mudline, "water_level": round(mudline + depth, 12), "water_density": density}
    source.builder.put(("site",), site, card.line)
    zones = [zone for pair in pairwise([*growth, None]) for zone in _zones(source, *pair) if zone["thickness"]]
    if zones:
        source.builder.put(("site", "marine_growth"), zones, growth[0].line)


def _zones(source: SacsSource, card: Card | None, following: Card | None) -> list[Keys]:
    """With no top, the thickness runs linearly to that of the next card."""
    assert card
    site = source.table("site")
    units = source.sea_units
    bottom, top, thickness = card.numbers(9, 8, 3)
    levels = np.array([bottom, top])
    sizes = np.array([thickness, thickness])
    if not top:
        if not following or following.number(9, 16) == bottom:
            return []
        steps = 1 + (GROWTH_STEPS if following.number(25, 32) != thickness else 1)
        levels = np.linspace(bottom, following.number(9, 16), steps)
        sizes = np.linspace(thickness, following.number(25, 32), steps)
    density = card.number(49, 56) * units.density or site["water_density"]
    heights = levels * units.length - site["water_depth"]
    means = (sizes[1:] + sizes[:-1]) / 2 * units.size
    return [
        {"bottom": low, "top": high, "thickness": mean, "density": density}
        for (low, high), mean in zip(pairwise(heights.tolist()), means.tolist(), strict=True)
    ]


def growth_on(source: SacsSource, piece: MemberSegment) -> float:
    """The thickest growth that reaches the piece."""
    zones = source.table("site").get("marine_growth", ())
    low, high = sorted(piece.heights)
    return max((zone["thickness"] for zone in zones if zone["bottom"] < high and low < zone["top"]), default=0.0)


def add_coefficients(source: SacsSource) -> None:
    """A table that varies with the diameter gives each member its own."""
    cards = _table(source, "CDM")
    if not source.table("site"):
        return
    rows = np.array(sorted(_row(source, card) for card in cards) or [(d * INCH, *c, *c) for d, *c in DEFAULT_TABLE])
    if not cards:
        source.note(Message("It has no CDM cards, so Cd and Cm follow Seastate's default table."))
    line = cards[0].line if cards else source.sea.line
    source.builder.put(
        ("site", "morison"), dict(zip(COEFFICIENTS, rows[:, 1:].max(axis=0).tolist(), strict=True)), line
    )
    if (rows[:, 1:] == rows[0, 1:]).all():
        return
    for piece in (piece for span in source.spans.values() for piece in span.pieces):
        if piece.properties and piece.properties.width > 0:
            member = source.table("members")[piece.name]
            clean = float(np.mean(source.table("sections").get(member["section"], {}).get("D", piece.properties.width)))
            widths = [clean] * 2 + [clean + 2 * growth_on(source, piece)] * 2
            coefficients = [
                float(np.interp(width, rows[:, 0], rows[:, count + 1])) for count, width in enumerate(widths)
            ]
            member["morison"] = dict(zip(COEFFICIENTS, coefficients, strict=True)) | member.get("morison", {})


def _row(source: SacsSource, card: Card) -> tuple[float, ...]:
    if card.text(62):
        source.cannot(
            "maccamy-fuchs", card, "CDM", Message("it asks for MacCamy-Fuchs diffraction"), Message("Cm stays as given")
        )
    kind = card.choice(5, 6, "AP", "WE", "WD")
    if kind:
        if kind != "AP":
            source.cannot(
                "wake-encounter",
                card,
                "CDM",
                Message("Cd and Cm depend on the wake"),
                Message("they are API's constants"),
            )
        return API
    diameter, cd, along_cd, cm, along_cm, *fouled = card.numbers(7, 6, 9)
    if along_cd or along_cm or fouled[1] or fouled[3]:
        source.cannot(
            "tangential-loads",
            card,
            "CDM",
            Message("it has tangential coefficients"),
            Message("loads are normal to members"),
        )
    return diameter * source.sea_units.size, cd, cm, card.number(37, 42, cd), card.number(49, 54, cm)
