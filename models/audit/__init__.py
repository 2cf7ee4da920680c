"""What engineers get wrong in a model, found all at once and without solving it."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from typing import NamedTuple, TypeVar

import numpy as np

from fopfem.models.audit.connectivity import Connectivity, connectivity_of
from fopfem.models.audit.geometry import coincident_nodes, crossings, duplicate_members
from fopfem.models.audit.scale import suspicious_scale
from fopfem.models.audit.suspicious_values import mark_input_suspect
from fopfem.models.audit.warning import InputWarning
from fopfem.models.errors import InputError, Item, item_text, some, unknown_name
from fopfem.models.graphs import components
from fopfem.models.log import Log
from fopfem.models.mesh import SHORTEST_MEMBER
from fopfem.models.messages import Message
from fopfem.models.schema.model import Model

MOST_OF_A_KIND = 50
Fault = TypeVar("Fault", bound=InputError)


class Audit(NamedTuple):
    """``errors`` would stop a run. ``warnings`` would not, and may be meant."""

    errors: list[InputError]
    warnings: list[InputWarning]


def audit(model: Model) -> Audit:
    """Of a model whose includes and generators have been expanded."""
    connectivity = connectivity_of(model)
    missing = _first(_unknown_names(model))
    # A misspelt name cuts the structure, and what follows from that would only hide it.
    unsupported = [] if missing else _first(_unsupported(model, connectivity))
    errors = [*missing, *_first(_without_length(connectivity)), *_first(_loose(model, connectivity)), *unsupported]
    return Audit(errors, [*_quick_warnings(model, connectivity), *_first(crossings(connectivity))])


def warn_of_likely_mistakes(model: Model, log: Log) -> None:
    """Logs the warnings of the audit that take little time to find."""
    for warning in _quick_warnings(model, connectivity_of(model)):
        log.warn(warning.message)
        if warning.item[0] in ("members", "shells", "shell_groups"):  # doubled, or with millimetres for metres
            mark_input_suspect(item_text(warning.item), log)


def _quick_warnings(model: Model, connectivity: Connectivity) -> list[InputWarning]:
    kinds = coincident_nodes(connectivity), duplicate_members(connectivity), suspicious_scale(model, connectivity)
    return list(chain.from_iterable(map(_first, kinds)))


def _first(faults: Iterable[Fault]) -> list[Fault]:
    listed = list(islice(faults, MOST_OF_A_KIND + 1))
    if len(listed) > MOST_OF_A_KIND:
        listed.pop()
        listed[-1].problem = Message(
            "{problem} (and there are more than these {count} of this kind)",
            problem=listed[-1].problem,
            count=MOST_OF_A_KIND,
        )
    return listed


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
    yield from (
        ("node", connector.nodes, ("connectors", name, "nodes")) for name, connector in model.connectors.items()
    )
    for name, pile in model.piles.items():
        yield "node", [pile.head, pile.top], ("piles", name)


def _unknown_names(model: Model) -> Iterator[InputError]:
    known: dict[str, Mapping[str, object]] = {"node": model.nodes, "section": model.sections}
    known |= {"material": model.materials, "node or set": {**model.nodes, **model.node_sets}}
    for kind, names, item in _references(model):
        for name in names:
            if name is not None and name not in known[kind]:
                yield unknown_name(kind.removesuffix(" or set"), name, known[kind], item)


def _without_length(connectivity: Connectivity) -> Iterator[InputError]:
    for row in np.flatnonzero(connectivity.length < SHORTEST_MEMBER):
        item = ("members", connectivity.members[row])
        yield InputError("its two ends are at one point", "Move a node, or join the two with a rigid link", item=item)


def _loose(model: Model, connectivity: Connectivity) -> Iterator[InputError]:
    named = {node for member in model.members.values() for node in member.nodes}
    for row in np.flatnonzero(~connectivity.used & ~connectivity.grounded):
        name = connectivity.nodes[row]
        if name not in named:
            yield InputError("nothing is joined to this node", "Join it, or remove it", item=("nodes", name))


def _unsupported(model: Model, connectivity: Connectivity) -> Iterator[InputError]:
    if model.situation or not connectivity.used.any():  # a situation brings its own slings, barge or water
        return
    part = components(
        np.concatenate([connectivity.pairs, connectivity.shell_pairs, connectivity.ties]), len(connectivity.nodes)
    )
    held = connectivity.grounded
    if model.footing:
        held = held | (connectivity.points[:, 2] <= connectivity.points[connectivity.used, 2].min() + 1.0)
    unsupported = np.flatnonzero(connectivity.used & ~np.isin(part, part[held]))
    unsupported = unsupported[np.argsort(part[unsupported], kind="stable")]
    for rows in np.split(unsupported, np.flatnonzero(np.diff(part[unsupported])) + 1) if len(unsupported) else ():
        names = [connectivity.nodes[row] for row in rows]
        problem = f"the part with the nodes {some(names)} has no support, spring or pile"
        yield InputError(problem, "Support it, or join it to the rest", item=("nodes", names[0]))
