"""WAVE, CURR, WIND and DEAD: the loads that Seastate generates."""

import math
import re
from collections.abc import Iterator

import numpy as np

from fopfem.models.constants import GRAVITY
from fopfem.models.messages import Message
from fopfem.readers.layer import Keys
from fopfem.readers.sacs.cards import FOOT, UNITS, Card
from fopfem.readers.sacs.sea import require_same_mudline
from fopfem.readers.sacs.source import MemberSegment, SacsSource

KNOT = 1852 / 3600
MILE_PER_HOUR = 0.44704
THEORIES = {"AIRY": "airy", "AIRC": "airy", "STOK": "stokes5", "STRE": "stream", "STRN": "stream"}


def _cannot(source: SacsSource, waiver: str, card: Card, problem: Message, instead: Message) -> None:
    source.cannot(waiver, card, Message("load case {name}", name=card.case), problem, instead)


def _site(source: SacsSource, card: Card) -> Keys:
    site = source.table("site")
    if not site:
        raise card.error("the deck has no water", "Give the water depth in columns 41-48 of LDOPT")
    return site


def _level(source: SacsSource, card: Card, first: int, last: int) -> Keys:
    """A water depth that the card overrides, as the case's water level."""
    site = _site(source, card)
    level = round(card.number(first, last) * source.sea_units.length - site["water_depth"], 12)
    return {"water_level": level} if card.number(first, last) and level != site["water_level"] else {}


def wave_and_current(source: SacsSource, wave: Card | None, currents: list[Card]) -> Keys:
    keys = _wave(source, wave) if wave else {}
    current = _current(source, currents, keys) if currents else {}
    if current:
        keys["current"] = current
        if wave and "wave" in keys and (wave.word(9, 12) == "STRE" or currents[0].word(71, 73) == "AWP"):
            keys["wave"]["doppler"] = True
    return keys


def _wave(source: SacsSource, card: Card) -> Keys:
    theory = card.word(9, 12)
    period = card.number(25, 30)
    keys = _level(source, card, 19, 24)
    if theory not in THEORIES or not period or card.number(31, 38):
        problem = Message("its wave is cnoidal, solitary, the user's own, or given by its length")
        _cannot(source, "waves", card, problem, Message("the wave is left out, and the model can give one"))
        return {}
    require_same_mudline(source, card, 45, 50)
    wave: Keys = {"theory": THEORIES[theory], "height": card.number(13, 18) * source.sea_units.length, "period": period}
    factor = card.number(5, 8) or 1.0
    if factor != 1:
        wave["kinematics_factor"] = factor
    if theory == "AIRC":
        wave["stretching"] = "none"
    elif theory == "AIRY":
        source.note(Message("AIRY waves reach the moving surface by Wheeler's stretching."))
    if THEORIES[theory] != "stream" and card.word(75) != "L":
        source.note(Message("Wave loads take the local acceleration alone, where Seastate adds the convective one."))
    start = card.number(52, 58)
    step = card.number(59, 64)
    count = max(int(card.number(67, 68)), 1)
    phases: list[float] | int = 36
    unit = card.choice(51, 51, "D", "T", "L")
    if unit in ("D", "T") or not (start or step):
        scale = 360 / period if unit == "T" else 1.0
        phases = list(dict.fromkeys((start + step * place) * scale for place in range(count)))
    else:
        source.note(
            Message("Where crests are placed by distance, the wave is stepped through its whole cycle."), warn=True
        )
    source.note(Message("Every crest position is analysed, not only the one that the WAVE card would pick."))
    return keys | {"wave": wave, "headings": [card.number(39, 44)], "phases": phases}


def _current(source: SacsSource, cards: list[Card], case: Keys) -> Keys:
    first = cards[0]
    site = _site(source, cards[0])
    unit = 1.0
    require_same_mudline(source, first, 33, 40)
    if source.sea_units == UNITS["EN"]:
        unit = FOOT if first.choice(63, 65, "KNT", "FPS") == "FPS" else KNOT
    speeds = [card.number(17, 24) * unit for card in cards]
    heading = 0.0
    headings = []
    for card, speed in zip(cards, speeds, strict=True):
        heading = card.number(25, 32, heading)  # a blank keeps that of the card before
        if speed:
            headings.append(heading)
    if first.number(5, 8) or first.word(57, 58) == "BC" or len({angle % 360 for angle in headings}) > 1:
        problem = Message("its current turns with depth, has a least in-line speed, or has its blockage calculated")
        _cannot(
            source, "currents", first, problem, Message("it has its first heading, and only the blockage that is given")
        )
    if not headings:
        return {}
    current: Keys = {"angle": headings[0] - case.get("headings", [0.0])[0]}
    blockage = first.number(41, 48)
    if blockage:
        current["blockage"] = blockage
    if len(set(speeds)) == 1:
        return current | {"speed": speeds[0]}
    if "wave" in case and first.choice(60, 61, "CN", "LN", "NL") != "LN":
        _cannot(
            source,
            "current-stretching",
            first,
            Message("its current is not stretched linearly"),
            Message("it is stretched linearly"),
        )
    seabed = -site["water_depth"]
    surface = {**site, **case}["water_level"]
    scale = (surface - seabed) / 100 if first.word(67, 69) == "WDP" else source.sea_units.length
    heights = [seabed + card.number(9, 16) * scale for card in cards]
    if heights != sorted(set(heights)):
        raise first.error("the heights of the current do not rise", "Sort the cards from the mudline up")
    # A profile that ended anywhere but at still water could be scaled to it.
    marks = [seabed, *(z for z in heights if seabed + 1e-6 < z < surface - 1e-6), surface]
    return current | {"profile": np.column_stack([marks, np.interp(marks, heights, speeds)]).tolist()}


def wind(source: SacsSource, card: Card) -> Keys:
    speed = card.number(9, 16)
    profile = card.word(41, 44)
    # An area with no name is loaded by every wind.
    unnamed = any(
        not area.text(5, 6) and area.word(80) not in ("D", "I") for area in source.deck.unread.get("AREA", ())
    )
    if unnamed or card.text(45, 80) or card.word(7) == "I":
        _cannot(
            source,
            "wind-areas",
            card,
            Message("its wind loads AREA cards"),
            Message("they are left out; give wind_areas"),
        )
    if not speed and card.number(17, 24):
        _cannot(
            source, "wind-pressure", card, Message("its wind is given as a pressure"), Message("the wind is left out")
        )
    if not speed or card.word(7) == "I":
        return {}
    if source.sea_units == UNITS["EN"]:
        speed *= {"M": MILE_PER_HOUR, "F": FOOT, "": KNOT}[card.choice(8, 8, "M", "F")]
    power = re.fullmatch("AP(0[7-9]|1[0-3])", profile)
    if profile and not power:
        _cannot(
            source,
            "wind-profile",
            card,
            Message("its wind varies with height by {profile}", profile=profile),
            Message("it is uniform"),
        )
    keys = {"wind": {"speed": speed, "exponent": 1 / int(power[1]) if power else 0.0, "angle": card.number(25, 32)}}
    return keys | (_level(source, card, 33, 40) if card.number(33, 40) else {})


def weight_and_buoyancy(source: SacsSource, card: Card, special: list[MemberSegment]) -> tuple[Keys, Keys]:
    """``special`` pieces displace a stated area, or reach below the mudline."""
    if card.word(11, 12) not in ("", "-Z"):
        _cannot(
            source,
            "gravity-direction",
            card,
            Message("its gravity acts along {text}", text=card.text(11, 12)),
            Message("DEAD is left out"),
        )
        return {}, {}
    if card.choice(51, 52, "MG"):
        _cannot(
            source,
            "growth-alone",
            card,
            Message("its DEAD card weighs the marine growth alone"),
            Message("DEAD is left out"),
        )
        return {}, {}
    if any(card.numbers(21, 8, 3)) or card.choice(15, 17, "FLD", "NFL"):
        problem = Message("its DEAD card overrides the water or the flooding")
        _cannot(source, "case-overrides", card, problem, Message("they are those of the whole deck"))
    if not source.table("site"):
        return {"self_weight": True}, {}
    if card.choice(45, 45, "M", "R", "A", "P") not in ("", "M"):
        _cannot(
            source,
            "rational-buoyancy",
            card,
            Message("its buoyancy is by the rational method"),
            Message("it is by the marine one"),
        )
    loads = [load for piece in special for load in _corrections(source, piece, card.word(47, 49) == "BML")]
    return {"self_weight": True}, {"buoyancy": True, **({"distributed": loads} if loads else {})}


def _corrections(source: SacsSource, piece: MemberSegment, lifts_in_soil: bool) -> Iterator[Keys]:
    """Line loads that turn the model's buoyancy into the deck's."""
    site = source.table("site")
    properties = piece.properties
    first, second = piece.heights
    zones = []
    if piece.displaced is not None:
        zones.append((-site["water_depth"], site["water_level"]))
    if lifts_in_soil:
        zones.append((-math.inf, -site["water_depth"]))
    for bottom, top in zones:
        start = 0.0
        end = float(bottom <= first < top)
        if first != second:
            start, end = sorted(min(max((height - first) / (second - first), 0.0), 1.0) for height in (bottom, top))
        if end - start < 1e-9:
            continue
        if not properties or piece.shape == "tapered_tube":
            problem = Message("its buoyancy is stated or in the soil, and it is tapered or of the model's section")
            source.cannot(
                "buoyancy",
                piece.card,
                Message("member {name}", name=piece.name),
                problem,
                Message("it has that of its section"),
            )
            return
        natural = properties.A + properties.hollow * (not piece.is_flooded)
        area = (piece.displaced or natural) - natural * (bottom > -math.inf)
        lift = [0.0, 0.0, float(area * site["water_density"] * GRAVITY)]
        yield {"member": piece.name, "w": lift, "start": float(start), "end": float(end)}
