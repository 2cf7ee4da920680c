"""What engineers get wrong in a model, found all at once and without solving it."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from fopfem.models.audit.connectivity import Connectivity, wires_of
from fopfem.models.audit.geometry import coincident_nodes, crossings, duplicate_members
from fopfem.models.audit.scale import doubtful_scale
from fopfem.models.audit.suspicious_values import doubt_input
from fopfem.models.errors import InputError, Item, item_text, some, unknown_name
from fopfem.models.graphs import components
from fopfem.models.log import Log
from fopfem.models.mesh import SHORTEST_MEMBER
from fopfem.models.schema.model import Model

MOST_OF_A_KIND = 50


class Audit(NamedTuple):
    """``errors`` would stop a run. ``doubts`` would not, and may be meant."""

    errors: list[InputError]
    doubts: list[InputError]


def audit(model: Model) -> Audit:
    """Of a model whose includes and generators have been spelled out."""
    wires, missing = wires_of(model), _first(_unknown_names(model))
    # A misspelt name cuts the structure, and what follows from that would only hide it.
    adrift = [] if missing else _first(_unsupported(model, wires))
    errors = [*missing, *_first(_without_length(wires)), *_first(_loose(model, wires)), *adrift]
    return Audit(errors, [*_cheap_doubts(model, wires), *_first(crossings(wires))])


def warn_of_likely_mistakes(model: Model, log: Log) -> None:
    """Those that cost a run next to nothing."""
    for doubt in _cheap_doubts(model, wires_of(model)):
        log.warn(str(doubt))
        if doubt.item[0] in ("members", "shells", "shell_groups"):  # doubled, or with millimetres for metres
            doubt_input(item_text(doubt.item), log)


warn_of_doubts = warn_of_likely_mistakes


def _cheap_doubts(model: Model, wires: Connectivity) -> list[InputError]:
    kinds = coincident_nodes(wires), duplicate_members(wires), doubtful_scale(model, wires)
    return list(chain.from_iterable(map(_first, kinds)))


def _first(faults: Iterable[InputError]) -> list[InputError]:
    found = list(islice(faults, MOST_OF_A_KIND + 1))
    if len(found) > MOST_OF_A_KIND:
        found.pop()
        found[-1].problem += f" (and there are more than these {MOST_OF_A_KIND} of this kind)"
    return found


def _references(model: Model) -> Iterator[tuple[str, Iterable[str | None], Item]]:
    for name, member in model.members.items():
        yield "node", member.nodes, ("members", name, "nodes")
        yield "section", [member.section], ("members", name, "section")
        yield "material", [member.material], ("members", name, "material")
    for name, shell in model.shells.items():
        yield "node", shell.nodes, ("shells", name, "nodes")
        yield "material", [shell.material], ("shells", name, "material")
    for key in ("springs", "masses", "guides", "rigid_links", "couplings"):
        yield from (("node", [name], (key, name)) for name in getattr(model, key))
    yield from (("node or set", [name], ("supports", name)) for name in model.supports)
    for key in ("rigid_links", "couplings"):
        yield from (("node or set", others, (key, name)) for name, others in getattr(model, key).items())
    yield from (("node", one.nodes, ("connectors", name, "nodes")) for name, one in model.connectors.items())
    for name, pile in model.piles.items():
        yield "node", [pile.head, pile.top], ("piles", name)


def _unknown_names(model: Model) -> Iterator[InputError]:
    known: dict[str, Mapping[str, object]] = {"node": model.nodes, "section": model.sections}
    known |= {"material": model.materials, "node or set": {**model.nodes, **model.node_sets}}
    for kind, names, item in _references(model):
        for name in names:
            if name is not None and name not in known[kind]:
                yield unknown_name(kind.removesuffix(" or set"), name, known[kind], item)


def _without_length(wires: Connectivity) -> Iterator[InputError]:
    for row in np.flatnonzero(wires.length < SHORTEST_MEMBER):
        item = ("members", wires.members[row])
        yield InputError("its two ends are at one point", "Move a node, or join the two with a rigid link", item=item)


def _loose(model: Model, wires: Connectivity) -> Iterator[InputError]:
    named = {node for member in model.members.values() for node in member.nodes}
    for row in np.flatnonzero(~wires.used & ~wires.grounded):
        name = wires.nodes[row]
        if name not in named:
            yield InputError("nothing is joined to this node", "Join it, or remove it", item=("nodes", name))


def _unsupported(model: Model, wires: Connectivity) -> Iterator[InputError]:
    if model.situation or not wires.used.any():  # a situation brings its own slings, barge or water
        return
    part = components(np.concatenate([wires.pairs, wires.shell_pairs, wires.ties]), len(wires.nodes))
    held = wires.grounded
    if model.footing:
        held = held | (wires.points[:, 2] <= wires.points[wires.used, 2].min() + 1.0)
    adrift = np.flatnonzero(wires.used & ~np.isin(part, part[held]))
    adrift = adrift[np.argsort(part[adrift], kind="stable")]
    for rows in np.split(adrift, np.flatnonzero(np.diff(part[adrift])) + 1) if len(adrift) else ():
        names = [wires.nodes[row] for row in rows]
        problem = f"the part with the nodes {some(names)} has no support, spring or pile"
        yield InputError(problem, "Support it, or join it to the rest", item=("nodes", names[0]))
