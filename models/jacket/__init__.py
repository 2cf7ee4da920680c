"""The jacket generator: from a few dimensions to nodes, members, and supports or piles.

Levels count from 0 at the bottom, and bay n lies below level n.
"""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from fopfem.models.errors import InputError
from fopfem.models.jacket.braces import add_bracing
from fopfem.models.jacket.conductors import add_conductors
from fopfem.models.jacket.deck import add_deck
from fopfem.models.jacket.gaps import Gaps
from fopfem.models.jacket.layout import SHORTEST, Framing, Layout, each, lay_out
from fopfem.models.schema.jacket import Jacket, JacketPiles
from fopfem.models.schema.sections import AnySection
from fopfem.models.schema.site import Site


def jacket_entries(
    jacket: Jacket, site: Site | None, sections: Mapping[str, AnySection] | None = None
) -> dict[str, Any]:
    """The plain model keys that ``jacket`` stands for. Only its ``brace_gap`` needs the model's ``sections``."""
    layout = lay_out(jacket, site)
    framing = Framing(jacket.material)
    for leg in layout.heads:
        _add_leg(framing, layout, jacket, leg)
    add_bracing(framing, layout, jacket, Gaps(framing, sections or {}, jacket.brace_gap))
    deck_nodes = add_deck(framing, layout, jacket.deck) if jacket.deck else []
    supports: dict[str, str] = {}
    if jacket.supports != "none" and not jacket.piles:
        supports |= dict.fromkeys(map(layout.foot, layout.heads), jacket.supports or "fixed")
    groups = {}
    if jacket.conductors:
        seabed = -site.water_depth if site else layout.bottom
        supports |= dict.fromkeys(add_conductors(framing, layout, jacket.conductors, seabed, deck_nodes), "fixed")
        # The guides hold partly by bending, which the search for braced points does not count.
        holds = [seabed, *layout.levels[1:], *(jacket.deck.levels[:1] if jacket.deck else ())]
        groups["conductors"] = {"buckling_length": float(np.diff(holds).max())}
    return {
        "nodes": {name: (point.round(12) + 0.0).tolist() for name, point in framing.nodes.items()},
        "members": framing.members,
        "groups": groups,
        "supports": supports,
        "piles": {f"pile-{leg}": _pile(layout, jacket.piles, leg) for leg in layout.heads} if jacket.piles else {},
    }


def _pile(layout: Layout, piles: JacketPiles, leg: str) -> dict[str, Any]:
    settings = piles.model_dump(mode="json", exclude={"through_leg"}, exclude_defaults=True)
    if piles.through_leg:
        return settings | {"head": layout.foot(leg), "top": f"{leg}-{len(layout.levels) - 1}"}
    return settings | {"head": layout.foot(leg), "direction": [*(layout.spread[leg] + 0.0).tolist(), -1.0]}


def _add_leg(framing: Framing, layout: Layout, jacket: Jacket, leg: str) -> None:
    sections = each(jacket.sections.legs, len(layout.levels) - 1, "bays", "sections", "legs")
    joints = [framing.node(f"{leg}-{level}", layout.point(leg, z)) for level, z in enumerate(layout.levels)]
    cans = each(jacket.cans.section, len(joints), "levels", "cans", "section") if jacket.cans else []
    rise = jacket.cans.length / np.hypot(1, np.hypot(*layout.spread[leg])) if jacket.cans else 0.0

    def can(level: int, side: str) -> str:
        """Adds half a can, if there are cans, and returns the node at which the plain leg goes on."""
        if not cans:
            return joints[level]
        z = layout.levels[level] + (rise if side == "above" else -rise)
        end = framing.node(f"{joints[level]}-{side}", layout.point(leg, z))
        ends = (joints[level], end) if side == "above" else (end, joints[level])
        framing.member(f"can-{end}", ends, cans[level], "legs")
        return end

    foot = layout.foot(leg)
    if foot != joints[0]:
        framing.node(foot, layout.point(leg, layout.bottom))
        if cans and layout.levels[0] - layout.bottom < rise + SHORTEST:
            framing.member(f"leg-{leg}-0", (foot, joints[0]), cans[0], "legs")
        else:
            framing.member(f"leg-{leg}-0", (foot, can(0, "below")), sections[0], "legs")
    for bay, (low, high) in enumerate(pairwise(layout.levels), 1):
        if cans and high - low < 2 * rise + SHORTEST:
            raise InputError(
                f"the cans above z = {low:g} m and below z = {high:g} m meet",
                "Shorten them: length is on each side of a level",
                item=("jacket", "cans", "length"),
            )
        framing.member(f"leg-{leg}-{bay}", (can(bay - 1, "above"), can(bay, "below")), sections[bay - 1], "legs")
