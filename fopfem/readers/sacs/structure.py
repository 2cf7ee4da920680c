"""JOINT, MEMBER and PLATE cards."""

import math
from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from fopfem.models.constants import DIRECTIONS, Array
from fopfem.models.errors import some, suggestion
from fopfem.models.mesh import SHORTEST_MEMBER
from fopfem.models.messages import Message
from fopfem.models.pile_members import GROUT_BOND
from fopfem.readers.layer import Keys
from fopfem.readers.sacs.cards import Card, by_label
from fopfem.readers.sacs.overrides import Overrides
from fopfem.readers.sacs.sections import GROUT_DENSITY, STEEL_DENSITY, Groups, GroupSegment
from fopfem.readers.sacs.source import MemberSegment, SacsSource, Span
from fopfem.readers.translation import axes_of, roll_towards

TUBE_WIND_CD, OTHER_WIND_CD = 0.5, 1.5
"""Seastate's shape factors."""
_FIXITIES = {"PINNED": "111", "FIXED": "111111", "PILEHD": "111111"}


def add_joints(source: SacsSource) -> list[Card]:
    """Returns the cards that move supports, which belong to load cases."""
    cards = source.deck.take("JOINT")
    units = source.units
    heads = []
    places = by_label([card for card in cards if card.word(55, 60) not in ("ELASTI", "PERSET")], 7, 10)
    for name, card in places.items():
        values = card.numbers(12, 7, 6)
        point = [round(values[axis] * units.length + values[axis + 3] * units.size, 12) for axis in range(3)]
        point[2] += source.lift
        source.points[name] = np.array(point)
        source.builder.put(("nodes", name), point, card.line)
        held = _marked(card, _FIXITIES.get(card.word(55, 60), card.row[54:60].upper()), "1F", "02 ")
        if held:
            source.builder.put(("supports", name), held, card.line)
        if card.word(55, 60) == "PILEHD":
            heads.append(name)
    for card in by_label([card for card in cards if card.word(55, 60) == "ELASTI"], 7, 10).values():
        _add_spring(source, source.joint(card, 7), card)
    if heads:
        source.note(
            Message(
                "The pile heads {names} are fixed, as in a linear run of SACS, unless given piles.",
                names=some(heads, 12),
            )
        )
    return [card for card in cards if card.word(55, 60) == "PERSET"]


def _marked(card: Card, codes: str, yes: str, no: str) -> list[str]:
    if not set(codes) <= set(yes + no):
        raise card.error(f"{codes!r} is not a row of fixities", "Write 0 or 1 in the column of each direction")
    return [direction for direction, code in zip(DIRECTIONS, codes, strict=False) if code in yes]


def _add_spring(source: SacsSource, name: str, card: Card) -> None:
    units = [source.units.spring] * 3 + [source.units.spring_moment] * 3
    fields = zip(DIRECTIONS, card.numbers(12, 7, 6), units, strict=True)
    rates = {direction: value * unit for direction, value, unit in fields if value}
    held = source.table("supports").pop(name, [])
    loose = [direction for direction in rates if direction not in held]
    if loose:
        raise card.error(f"joint {name} is sprung in {loose[0]}, and not fixed in it", "Mark it 1 on its first card")
    if card.text(73, 80):
        source.cannot(
            "skew-axes",
            card,
            Message("joint {name}", name=name),
            Message("its springs have axes of their own"),
            Message("they are global"),
        )
    rest = [direction for direction in held if direction not in rates]
    if rest:
        source.builder.put(("supports", name), rest, card.line)
    source.builder.put(("springs", name), rates, card.line)


def _with_offsets(cards: list[Card]) -> Iterator[tuple[Card, list[Card]]]:
    owners: list[tuple[Card, list[Card]]] = []
    for card in cards:
        if card.word(8, 14) != "OFFSETS":
            owners.append((card, []))
        elif owners:
            owners[-1][1].append(card)
        else:
            raise card.error("these offsets follow no card of their own", "Put them after it")
    return iter(owners)


def _density(source: SacsSource, *densities: float) -> float:
    density = next(filter(None, densities), 0.0) * source.units.density
    return density or source.sea.number(25, 32) * source.sea_units.density or STEEL_DENSITY


def add_members(source: SacsSource, groups: Groups, overrides: Overrides) -> None:
    for card, offsets in _with_offsets(source.deck.take("MEMBER")):
        joints = (source.joint(card, 8), source.joint(card, 12))
        group = card.label(17, 19)
        name = "-".join(joints)
        if joints in source.spans or name in source.table("members"):
            raise card.error(f"member {name} is given twice", "Remove one, or name its joints the other way round")
        if group not in groups.cards:
            raise card.error(f"there is no group {group}", suggestion(group, groups.cards))
        segments = groups.segments(group)
        arms = _arms(source, card, joints, offsets)
        ends = arms + [source.points[joint] for joint in joints]
        roll = _roll(source, card, ends)
        span = source.spans[joints] = Span(math.dist(*ends), [])
        shares = _shares(source, card, segments, span.length)
        places = [ends[0] + share * (ends[1] - ends[0]) for share in shares]
        nodes = [joints[0], *(f"{name}.{count}" for count in range(1, len(segments))), joints[1]]
        for node, place in zip(nodes[1:-1], places[1:], strict=False):
            source.builder.put(("nodes", node), place.tolist(), card.line)
        for count, segment in enumerate(segments):
            start, end_share = shares[count : count + 2]
            keys: Keys = {"nodes": nodes[count : count + 2], "section": segment.section.name, "group": group}
            keys |= {"roll": roll} if roll else {}
            for end, arm, is_outer in zip("ij", arms, (count == 0, count == len(segments) - 1), strict=True):
                if is_outer and arm.any():
                    keys.setdefault("offsets", {})[end] = arm.tolist()
                free = _released(source, card, 23 if end == "i" else 29) if is_outer else []
                if free:
                    keys.setdefault("releases", {})[end] = free
            heights = (places[count][2], places[count + 1][2])
            piece_name = f"{name}.{count + 1}" if len(segments) > 1 else name
            shape = segment.section.keys.get("shape", "")
            is_flooded = _is_flooded(source, card, segment)
            piece = MemberSegment(
                piece_name, card, count, start, end_share, heights, shape, segment.section.properties, is_flooded
            )
            span.pieces.append(piece)
            _add_piece(source, groups, overrides, segment, piece, keys | _buckling(source, card, segment, span.length))


def _add_piece(
    source: SacsSource, groups: Groups, overrides: Overrides, segment: GroupSegment, piece: MemberSegment, keys: Keys
) -> None:
    card = piece.card
    group = keys["group"]
    section = segment.section
    density = _density(source, card.number(65, 70), segment.card.number(71, 76))
    if section.grout and section.properties:
        density += GROUT_DENSITY * section.grout / section.properties.A
    if group not in source.table("groups"):
        shared = {"flooded": _is_flooded(source, None, segment), "wind_cd": _wind_cd(piece)}
        source.builder.put(("groups", group), shared, segment.card.line)
    settings = {"wind_cd": _wind_cd(piece)}
    density = overrides.apply(piece, len(groups.segments(group)), density, settings)
    settings["flooded"] = piece.is_flooded
    if section.grout and piece.is_flooded:
        problem = Message("it is grouted and flooded")
        source.cannot(
            "flooded-grout",
            card,
            Message("member {name}", name=piece.name),
            problem,
            Message("water fills the grout's space as well"),
        )
    if card.text(22) or segment.card.text(30):
        source.note(Message("Gap members carry tension and compression alike, as in a linear run of SACS."), warn=True)
        source.builder.account.missing["members"] = Message(
            "the deck's gap members are taken to carry both push and pull"
        )
    if section.grout:
        source.builder.account.missing["grout_bond"] = GROUT_BOND
    if card.number(48, 51) or (segment.card.number(48, 51) and not segment.card.text(46)):
        source.note(Message("Joint thicknesses do not shorten members for buckling or for wave loads."), warn=True)
    if card.number(73, 78):
        source.note(Message("Added water follows each member's section, not its effective diameter."), warn=True)
    keys["material"] = groups.material(group, {**segment.elastic, "density": density}, segment.card)
    keys |= {key: value for key, value in settings.items() if source.table("groups")[group].get(key) != value}
    source.builder.put(("members", piece.name), keys, card.line)


def _wind_cd(piece: MemberSegment) -> float:
    return TUBE_WIND_CD if piece.shape in ("tube", "tapered_tube") else OTHER_WIND_CD


def _is_flooded(source: SacsSource, card: Card | None, segment: GroupSegment) -> bool:
    flag = (card and card.choice(46, 46, "F", "N")) or segment.card.choice(70, 70, "F", "N")
    return flag == "F" if flag else source.sea.choice(13, 14, "FL", "NF") == "FL"


def _released(source: SacsSource, card: Card, first: int) -> list[str]:
    return [] if source.options.word(21, 22) == "FX" else _marked(card, card.row[first - 1 : first + 5], "1", "0 ")


def _buckling(source: SacsSource, card: Card, segment: GroupSegment, length: float) -> Keys:
    """SACS puts its factors on the member's own length, or on the lengths of the card."""
    of_member = card.numbers(52, 4, 2)
    shared = segment.card.numbers(52, 4, 2)
    if not any(of_member + shared):
        return {}
    source.note(Message("Buckling lengths are the deck's: K times each member's own length."))
    lengths = [length, length]
    if card.word(47) == "L":
        of_member, lengths = [0.0, 0.0], [value * source.units.length or length for value in of_member]
    return {
        "k": [mine or theirs or 1.0 for mine, theirs in zip(of_member, shared, strict=True)],
        "buckling_length": lengths,
    }


def _roll(source: SacsSource, card: Card, ends: Array) -> float:
    if math.dist(*ends) < SHORTEST_MEMBER:
        raise card.error("its two ends are at one point", "Move a joint, or correct the offsets")
    if not card.text(42, 45):
        return card.number(36, 41)
    roll = roll_towards(ends[1] - ends[0], source.points[source.joint(card, 42)] - ends[0])
    if roll is None:
        raise card.error("its reference joint lies on its axis", "Name another in columns 42-45")
    return roll + card.number(36, 41)


def _arms(source: SacsSource, card: Card, joints: tuple[str, str], offsets: list[Card]) -> Array:
    flag = card.choice(7, 7, "0", "1", "2")
    if len(offsets) != (flag in ("1", "2")):
        remedy = "Write 1 or 2 in column 7 if one MEMBER OFFSETS card follows, and only then"
        raise card.error(f"column 7 holds {flag!r}, and {len(offsets)} cards of offsets follow", remedy)
    if not offsets:
        return np.zeros((2, 3))
    arms = np.array(offsets[0].numbers(36, 6, 6)).reshape(2, 3) * source.units.size
    if flag == "1":
        return arms
    ends = np.array([source.points[joint] for joint in joints])
    roll = _roll(source, card, ends)
    return np.round(arms @ axes_of(ends[1] - ends[0], roll), 12) + 0.0


def _shares(source: SacsSource, card: Card, segments: list[GroupSegment], length: float) -> list[float]:
    """Where the segments begin and end."""
    if len(segments) == 1:
        return [0.0, 1.0]
    lengths = [segment.card.number(77, 80) for segment in segments]
    if all(lengths) and abs(sum(lengths) - 1) < 0.011:
        shares = [value / sum(lengths) for value in lengths]
    else:
        shares = [value * source.units.length / length for value in lengths]
        if lengths.count(0) == 1:
            shares[lengths.index(0)] = 1 - sum(shares)
    if min(shares) * length < SHORTEST_MEMBER or abs(sum(shares) - 1) > 1e-3:
        remedy = "Leave one length blank and keep the others shorter than the member, or give fractions that sum to 1"
        raise card.error(f"the segments of group {card.text(17, 19)} do not fit its {length:.4g} m", remedy)
    return [0.0, *accumulate(shares[:-1]), 1.0]


def add_plates(source: SacsSource, groups: Groups) -> None:
    shared = by_label(source.deck.take("PGRUP"), 7, 9)
    units = source.units
    plates = list(_with_offsets(source.deck.take("PLATE")))
    by_label([card for card, _ in plates], 7, 10)
    for card, offsets in plates:
        name = card.label(7, 10)
        label = card.text(28, 30)
        if label and label not in shared:
            raise card.error(f"there is no plate group {label}", suggestion(label, shared))
        group = shared.get(label) or Card("PGRUP", "", card.file, card.line)
        subject = Message("plate {name}", name=name)
        nodes = [source.joint(card, first) for first in (12, 16, 20, 24) if first < 24 or card.text(24, 27)]
        thickness = card.number(33, 38) or group.number(11, 16)
        modulus = card.number(48, 54) or group.number(18, 23)
        if not (thickness and modulus and (card.text(55, 59) or group.text(24, 29))):
            raise card.error(f"{subject} lacks its thickness, E or Poisson's ratio", "Give them here or on its PGRUP")
        material = {"E": modulus * 1e3 * units.stress, "nu": card.number(55, 59, group.number(24, 29))}
        material["density"] = _density(source, card.number(70, 74), group.number(73, 80))
        strength = card.number(60, 64) or group.number(30, 35)
        if strength:
            material["fy"] = strength * units.stress
        if group.word(17) not in ("", "I") or group.text(42, 48) or group.text(58, 64):
            problem = Message("it is stiffened, corrugated, or a membrane or shear plate")
            source.cannot("special-plates", group, subject, problem, Message("it is a plain shell of its thickness"))
        if group.text(10) or group.number(36, 41) or any(set(offset.text(36, 80)) - set("0.-+ ") for offset in offsets):
            source.cannot(
                "plate-offsets", card, subject, Message("it is offset"), Message("it is centred on its joints")
            )
        label = label or "plates"
        shell = {"nodes": nodes, "thickness": thickness * units.size, "group": label}
        shell["material"] = groups.material(f"pgrup_{label}", material, group)
        source.builder.put(("shells", name), shell, card.line)
        # Seastate's waves and wind act on members and named areas.
        source.builder.put(("shell_groups", label), {"front": "dry", "back": "dry", "wind_cd": 0.0}, group.line)
        site = source.table("site")
        if site and min(source.points[node][2] for node in nodes) < site["water_level"]:
            source.cannot(
                "wet-plates",
                card,
                subject,
                Message("it is under water"),
                Message("it has no buoyancy and takes no wave load"),
            )
