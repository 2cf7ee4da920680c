"""LOADCN, LOAD, LCOMB and LCFAC as load cases and combinations."""

import math
from collections import defaultdict

from fopfem.models.errors import some, suggestion
from fopfem.models.messages import Message
from fopfem.readers.layer import Keys
from fopfem.readers.sacs.cards import Card, by_label
from fopfem.readers.sacs.source import SacsSource, Span
from fopfem.readers.sacs.weather import wave_and_current, weight_and_buoyancy, wind
from fopfem.readers.translation import MOST_LOADS

Parts = dict[str, tuple[Keys, float]]


def add_load_cases(source: SacsSource, moved: list[Card]) -> None:
    """``moved`` are the cards that prescribe the motion of supports."""
    heads = by_label(source.deck.take("LOADCN"), 7, 10)
    cards: dict[str, dict[str, list[Card]]] = {name: defaultdict(list) for name in heads}
    for kind in ("LOAD", "WAVE", "CURR", "WIND", "DEAD"):
        for card in source.deck.take(kind):
            if card.case is None:
                raise card.error("it stands in no load case", "Put a LOADCN card before it")
            cards[card.case][kind].append(card)
    seabed = -source.table("site").get("water_depth", math.inf)
    pieces = [piece for span in source.spans.values() for piece in span.pieces]
    special = [piece for piece in pieces if piece.displaced or min(piece.heights) < seabed - 1e-6]
    if len(heads) * (len(special) + len(moved)) > MOST_LOADS:
        raise [*heads.values()][-1].error(f"the cases make over {MOST_LOADS:,} loads", "Use fewer load cases")
    for card in moved:
        for name in heads if card.word(69, 72) in ("", "ALL") else [_known(card, card.text(69, 72), heads)]:
            cards[name]["PERSET"].append(card)
    combinations = _combinations(source, heads)
    factors = _factors(source, {**heads, **combinations})
    for name, head in heads.items():
        case_cards = cards[name]
        for card in (card for kind in ("WAVE", "WIND", "DEAD") for card in case_cards[kind][1:2]):
            source.cannot(
                "repeated-cards",
                card,
                Message("load case {name}", name=name),
                Message("it repeats {card}", card=card.name),
                Message("the first counts"),
            )
        dead, weather, placed = (source.factor(head, first, first + 6) for first in (19, 26, 33))
        weight, lift = weight_and_buoyancy(source, case_cards["DEAD"][0], special) if case_cards["DEAD"] else ({}, {})
        parts: Parts = {
            "loads": (_placed(source, case_cards["LOAD"], case_cards["PERSET"]), placed),
            "weight": (weight, dead),
            "buoyancy": (lift, head.number(40, 46) or dead),
            "sea": (wave_and_current(source, next(iter(case_cards["WAVE"]), None), case_cards["CURR"]), weather),
            "wind": (wind(source, case_cards["WIND"][0]) if case_cards["WIND"] else {}, weather),
        }
        overall = source.factor(head, 12, 18) * factors.get(name, 1.0)
        _add_case(
            source, name, head, {part: (keys, factor * overall) for part, (keys, factor) in parts.items() if keys}
        )
    for name, terms in source.table("combinations").items():
        if name in combinations and name in factors:
            terms.update({case: factor * factors[name] for case, factor in terms.items()})
    cases = source.table("load_cases").values()
    if any(piece.shape not in ("tube", "tapered_tube") for piece in pieces) and any(
        key in case for case in cases for key in ("wave", "current", "wind")
    ):
        source.note(Message("Water and wind see a section that is no tube as the circle round it."), warn=True)


def _known(card: Card, name: str, cases: dict[str, Card]) -> str:
    if name not in cases:
        raise card.error(f"there is no load case {name}", suggestion(name, cases))
    return name


def _add_case(source: SacsSource, name: str, head: Card, parts: Parts) -> None:
    """Parts that differ in factor or water level become cases of their own, combined under the case's name."""
    levels = {keys.get("water_level") for part, (keys, _) in parts.items() if part not in ("loads", "weight")}
    if len(levels) > 1 or any(factor != 1 for _, factor in parts.values()):
        for part, (keys, _) in parts.items():
            source.builder.put(("load_cases", f"{name}.{part}"), keys, head.line)
        terms = {f"{name}.{part}": factor for part, (_, factor) in parts.items()}
        source.builder.put(("combinations", name), terms, head.line)
        return
    case: Keys = {}
    for keys, _ in parts.values():
        case |= {key: case.get(key, []) + value if key == "distributed" else value for key, value in keys.items()}
    if "wind" in case and "headings" in case:
        case["wind"]["angle"] -= case["headings"][0]
    source.builder.put(("load_cases", name), case, head.line)


def _combinations(source: SacsSource, heads: dict[str, Card]) -> dict[str, Card]:
    known = dict(heads)
    for card in source.deck.take("LCOMB"):
        name = card.label(7, 10)
        if name in heads:
            raise card.error(f"{name} is a load case too", "Rename one")
        terms = source.table("combinations").get(name, {})
        for first in range(12, 72, 10):
            if card.text(first, first + 9):
                case = _known(card, card.label(first, first + 3), known)
                terms[case] = terms.get(case, 0.0) + source.factor(card, first + 4, first + 9)
        known.setdefault(name, card)
        source.builder.put(("combinations", name), terms, card.line)
    return {name: card for name, card in known.items() if name not in heads}


def _listed(card: Card) -> list[str]:
    names = [card.text(first, first + 3) for first in range(17, 76, 5)]
    return [name for name in names if name]


def _factors(source: SacsSource, cases: dict[str, Card]) -> dict[str, float]:
    selections = source.deck.take("LCSEL")
    if any(card.word(7, 8) in ("", "ST") for card in selections):
        source.note(Message("All load cases and combinations are run, whichever LCSEL selects."))
    masses = [name for card in selections if card.word(7, 8) == "DY" for name in _listed(card)]
    if masses:
        source.note(
            Message(
                "LCSEL offers {names} as mass for modes: to count them, give analysis.mass_from.", names=some(masses)
            ),
            warn=True,
        )
    return {
        _known(card, name, cases): source.factor(card, 11, 16)
        for card in source.deck.take("LCFAC")
        if card.choice(7, 8, "ST", "DY", "PD") in ("", "ST")
        for name in _listed(card)
    }


def _placed(source: SacsSource, loads: list[Card], moved: list[Card]) -> Keys:
    keys: Keys = defaultdict(list)
    units = source.units
    for card in moved:
        values = card.numbers(12, 7, 6)
        motion = {
            "movement": [value * units.size for value in values[:3]],
            "rotation": [*map(math.degrees, values[3:])],
        }
        keys["settlement"].append({"node": source.joint(card, 7), **motion})
    for card in loads:
        axes, kind = card.word(61, 64), card.word(66, 69)
        if axes in ("", "GLOB") and kind == "JOIN":
            force = [value * units.force for value in card.numbers(17, 7, 3)]
            moment = [value * units.moment for value in (card.number(38, 44), *card.numbers(46, 7, 2))]
            keys["nodal"].append({"node": source.joint(card, 8), "force": force, "moment": moment})
        elif axes in ("", "GLOB", "MEMB") and kind in ("UNIF", "CONC", "MOMT"):
            add = _add_line if kind == "UNIF" else _add_point
            add(source, card, *source.span(card), keys)
        else:
            waiver = "plate-pressure" if axes == "PRES" else "other-loads"
            problem = Message("its LOAD of the kind '{text}' is not read", text=card.word(61, 69))
            source.cannot(
                waiver, card, Message("load case {name}", name=card.case), problem, Message("the load is left out")
            )
    return dict(keys)


def _along(card: Card, value: float) -> list[float]:
    axis = card.choice(6, 6, "X", "Y", "Z") or "Z"
    return [value if letter == axis else 0.0 for letter in "XYZ"]


def _axes(card: Card) -> Keys:
    return {"axes": "local"} if card.word(61, 64) == "MEMB" else {}


def _require_on(source: SacsSource, card: Card, span: Span, *shares: float) -> None:
    """A centimetre, or half a per cent, is the rounding of the columns."""
    if max(-min(shares), max(shares) - 1) > max(0.005, 0.01 / span.length):
        subject = Message("member {name}", name=card.joint_pair)
        problem = Message(
            "a load of case {name} lies beyond its length of {length:.4g} m", name=card.case, length=span.length
        )
        source.cannot(
            "loads-past-ends", card, subject, problem, Message("a line load is cut there, and a point load put there")
        )


def _add_point(source: SacsSource, card: Card, span: Span, is_backward: bool, keys: Keys) -> None:
    is_force = card.word(66, 69) == "CONC"
    if card.text(31, 59) if is_force else card.text(17, 45):
        raise card.error("it has values outside their columns", "Give a force in 17-30, and a moment in 46-59")
    distance, value = card.numbers(17 if is_force else 46, 7, 2)
    at = distance * source.units.length / span.length
    _require_on(source, card, span, at)
    at = min(max(1 - at if is_backward else at, 0.0), 1.0)
    piece = next(piece for piece in span.pieces if at <= piece.end)
    key, unit = ("force", source.units.force) if is_force else ("moment", source.units.moment)
    share = (at - piece.start) / (piece.end - piece.start)
    keys["point"].append({"member": piece.name, "at": share, key: _along(card, value * unit), **_axes(card)})


def _add_line(source: SacsSource, card: Card, span: Span, is_backward: bool, keys: Keys) -> None:
    units = source.units
    distance, first, reach, last = card.numbers(17, 7, 4)
    start = distance * units.length / span.length
    end = start + reach * units.length / span.length if reach else max(start, 1.0)
    if reach < 0:
        raise card.error("the loaded length is negative", "Correct columns 31-37")
    _require_on(source, card, span, start, end)
    if is_backward:
        start, first, end, last = 1 - end, last, 1 - start, first
    for piece in span.pieces:
        high = min(end, piece.end)
        low = max(start, piece.start)
        if high - low > 1e-12:
            load: Keys = {"member": piece.name, **_axes(card)}
            for place, key, share in (("start", "w", low), ("end", "w_end", high)):
                load[place] = (share - piece.start) / (piece.end - piece.start)
                value = first + (last - first) * (share - start) / (end - start)
                load[key] = _along(card, value * units.force / units.length)
            keys["distributed"].append(load)
