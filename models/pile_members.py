"""The part of a pile above the seabed as ordinary members, so that it is loaded and checked as they are."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, Item, some, unknown_name
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.piles import pile_direction, pile_material, pile_tube
from fopfem.models.schema.model import Model
from fopfem.models.schema.piles import Guide, Pile
from fopfem.models.schema.sections import Tube
from fopfem.models.schema.structure import Member

OFF_LINE = 0.005
"""Metres by which a node of a leg or sleeve may miss the pile's axis."""
SHORTEST_STUB = 0.05  # diameters
GROUT_BOND = Message("piles are grouted into legs or sleeves, and there is no method for the bond")


@dataclass
class _Additions:
    model: Model
    tables: dict[str, dict[str, Any]] = field(default_factory=dict)

    def add(self, table: str, name: str, entry: Any, item: Item) -> str:
        if name in getattr(self.model, table) or name in self.tables.setdefault(table, {}):
            raise InputError(f"the pile needs the name '{name}', which is taken in {table}", "Rename one", item=item)
        self.tables[table][name] = entry
        return name


def with_pile_members(model: Model, log: Log) -> Model:
    """The model with each pile's head at the seabed or below it."""
    if not model.piles:
        return model
    model = _without_supports_on_heads(model, log)
    more, piles = _Additions(model), {}
    for name, pile in model.piles.items():
        for key in ("head", "top"):
            node = getattr(pile, key)
            if node is not None and node not in model.nodes:
                raise unknown_name("node", node, model.nodes, ("piles", name, key))
        head = np.array(model.nodes[pile.head])
        piles[name] = _to_seabed(more, name, _through_leg(more, name, pile, log) if pile.top else pile, head)
    tables = {table: getattr(model, table) | entries for table, entries in more.tables.items()}
    return model.model_copy(update=tables | {"piles": piles})


def settled_nodes(model: Model) -> list[str]:
    return [moved.node for case in model.load_cases.values() for moved in case.settlement]


def _without_supports_on_heads(model: Model, log: Log) -> Model:
    """A fixed or pinned head, such as SACS's PILEHD, stands in for the pile that is now given."""
    heads = {pile.head for pile in model.piles.values()} - set(settled_nodes(model))
    replaced = [node for node, held in model.supports.items() if node in heads and {"ux", "uy", "uz"} <= set(held)]
    if not replaced:
        return model
    log.warn(
        Message(
            "supports: {nodes} are heads of piles, which carry them in place of those supports", nodes=some(replaced, 4)
        )
    )
    supports = {node: held for node, held in model.supports.items() if node not in replaced}
    return model.model_copy(update={"supports": supports})


def _through_leg(more: _Additions, name: str, pile: Pile, log: Log) -> Pile:
    model, item = more.model, ("piles", name)
    assert pile.top
    down = np.subtract(model.nodes[pile.head], model.nodes[pile.top])
    if down[2] >= 0:
        raise InputError(f"node '{pile.top}' is not above the head", "Swap head and top", item=(*item, "top"))
    down /= np.linalg.norm(down)
    nodes, hosts = _leg(model, pile, down, item)
    tube = pile_tube(model, pile.section, (*item, "section"))
    pile_material(model, pile.material, (*item, "material"))
    axis = tuple(down.tolist())
    inner = [more.add("nodes", f"{name}@{node}", model.nodes[node], item) for node in nodes]
    for node, inner_node in zip(nodes, inner, strict=True):
        if pile.grout or node == pile.top:
            more.add("rigid_links", inner_node, (node,), item)
        else:
            more.add("guides", inner_node, Guide(node=node, axis=axis), item)
    if pile.grout:
        log.cover("grout_bond", "missing", GROUT_BOND)
    flooded = dict(zip(model.members, model.member_settings("flooded"), strict=True))
    for host, ends in zip(hosts, pairwise(inner), strict=True):
        bore = _bore(model, host, tube, item)
        common: dict[str, Any] = {"nodes": ends, "enclosed": True, "flooded": True}
        more.add(
            "members",
            f"{name}@{host}",
            Member(section=pile.section, material=pile.material, group="piles", **common),
            item,
        )
        if pile.grout:
            pile_material(model, pile.grout, (*item, "grout"))
            ring = more.add("sections", f"{name}-grout@{host}", Tube(shape="tube", D=bore, t=(bore - tube.D) / 2), item)
            more.add(
                "members", ring, Member(section=ring, material=pile.grout, group="grout", check=False, **common), item
            )
        if model.site and flooded[host] is not True and model.nodes[pile.head][2] < model.site.water_level:
            log.warn(
                Message(
                    "piles.{name}: it runs through members that are sealed, which overrates their buoyancy. Flood them",
                    name=name,
                )
            )
    return pile.model_copy(update={"head": inner[0], "top": None, "grout": None, "direction": axis})


def _leg(model: Model, pile: Pile, down: Array, item: Item) -> tuple[list[str], list[str]]:
    """The nodes from the pile's head to its top, and the members between them."""
    offsets = np.array(list(model.nodes.values())) - model.nodes[pile.head]
    on_line = np.linalg.norm(np.cross(offsets, down), axis=1) <= OFF_LINE
    height = {name: -offset @ down for name, offset, on in zip(model.nodes, offsets, on_line, strict=True) if on}
    above = {
        min(member.nodes, key=height.__getitem__): (max(member.nodes, key=height.__getitem__), name)
        for name, member in model.members.items()
        if member.nodes[0] in height and member.nodes[1] in height and not member.enclosed
    }
    nodes, hosts = [pile.head], []
    while nodes[-1] != pile.top:
        if nodes[-1] not in above or above[nodes[-1]][0] in nodes:
            raise InputError(
                f"no member leads straight on from node '{nodes[-1]}' toward '{pile.top}'",
                "Head and top must be the ends of one straight leg or sleeve",
                item=(*item, "top"),
            )
        node, host = above[nodes[-1]]
        nodes.append(node)
        hosts.append(host)
    return nodes, hosts


def _bore(model: Model, host: str, pile: Tube, item: Item) -> float:
    section = model.sections.get(model.members[host].section)
    if section is None:
        raise unknown_name("section", model.members[host].section, model.sections, ("members", host, "section"))
    bore = np.min(np.array(getattr(section, "D", 0.0)) - 2 * np.array(getattr(section, "t", 0.0)))
    if bore <= pile.D:
        raise InputError(
            f"a pile of {pile.D:g} m does not fit in member '{host}', whose bore is {max(bore, 0):g} m",
            "Choose a narrower pile, or a wider tube round it",
            item=(*item, "section"),
        )
    return float(bore)


def _to_seabed(more: _Additions, name: str, pile: Pile, head: Array) -> Pile:
    """Members for the length that stands free in the water."""
    model, item, down = more.model, ("piles", name), pile_direction(pile)
    free = (head[2] + (model.site.water_depth if model.site else 0.0)) / -down[2]
    if free <= SHORTEST_STUB * pile_tube(model, pile.section, (*item, "section")).D:
        return pile
    if free >= pile.length:
        raise InputError(
            f"the pile is {pile.length:g} m long, and its head {free:.4g} m from the seabed",
            "Lengthen it, or check the site's water_depth",
            item=(*item, "length"),
        )
    node, done, segments, count = pile.head, 0.0, list(pile.segments), 0
    while done < free - 1e-6:
        segment = segments.pop(0) if segments else None
        if segment and segment.grout:
            raise InputError("a grouted segment stands above the seabed", "Model that length as members", item=item)
        step = min(segment.length if segment else free, free - done)
        if segment and segment.length > step + 1e-6:
            segments.insert(0, segment.model_copy(update={"length": segment.length - step}))
        done, count = done + step, count + 1
        end = f"{name}-seabed" if done >= free - 1e-6 else f"{name}-splice-{count}"
        more.add("nodes", end, tuple((head + done * down).tolist()), item)
        member = Member(
            nodes=(node, end),
            section=(segment and segment.section) or pile.section,
            material=(segment and segment.material) or pile.material,
            group="piles",
            flooded=pile.end == "open" and model.site is not None,
        )
        more.add("members", f"{name}-free-{count}", member, item)
        node = end
    drilled = pile.drilled and pile.drilled.model_copy(update={"driven": max(float(pile.drilled.driven - free), 0.0)})
    below = {"head": node, "length": float(pile.length - free), "segments": tuple(segments), "drilled": drilled}
    return pile.model_copy(update=below)
