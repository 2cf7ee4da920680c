"""What the readers of other programs' frames have in common."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from pydantic import TypeAdapter, ValidationError

from fopfem.models.constants import Array
from fopfem.models.errors import some
from fopfem.models.geometry import member_axes
from fopfem.models.messages import Message
from fopfem.models.schema.sections import Section
from fopfem.models.section_properties import SectionProperties, section_properties
from fopfem.readers.layer import Keys, ModelBuilder

COEFFICIENTS = ("cd", "cm", "cd_fouled", "cm_fouled")
MOST_LOADS = 5_000_000
"""A line that loads every member in every case can ask for far more than the file's size suggests."""

_ON_NODES = ("supports", "springs", "masses", "rigid_links", "couplings", "guides", "piles", "wind_areas", "node_sets")
_SECTION: TypeAdapter[Section] = TypeAdapter(Section)


def axes_of(chord: Array, roll: float = 0.0) -> Array:
    return member_axes(chord[None], np.array([roll]))[0]


def roll_towards(chord: Array, direction: Array) -> float | None:
    """The roll that turns a member's z axis towards ``direction``; None if that lies along the member."""
    _, y, z = axes_of(chord) @ direction
    if math.hypot(y, z) <= 1e-6 * math.hypot(*direction):
        return None
    return round(math.degrees(math.atan2(-y, z)), 9) + 0.0


def supports_for_unused_nodes(builder: ModelBuilder, keys: Keys) -> Keys:
    """Supports for the file's nodes that nothing in the whole model's ``keys`` uses, such as points of reference."""
    used = set(_names([keys.get(table) for table in _ON_NODES]))
    for table, key in (("members", "nodes"), ("connectors", "nodes"), ("shells", "nodes"), ("load_cases", "nodal")):
        entries = keys[table].values() if isinstance(keys.get(table), dict) else ()
        used.update(_names([entry.get(key) for entry in entries if isinstance(entry, dict)]))
    model_nodes = keys["nodes"] if isinstance(keys.get("nodes"), dict) else {}
    unused = [node for node in builder.keys.get("nodes", ()) if node not in used and model_nodes.get(node) is not None]
    if unused:
        builder.account.notes.append(
            Message("Nothing is joined to the nodes {names}, so they are held still.", names=some(unused))
        )
    return {"supports": dict.fromkeys(unused, "fixed")} if unused else {}


def _names(value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        yield from map(str, value)
    if isinstance(value, dict | list | tuple):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _names(inner)
    elif isinstance(value, str | int):
        yield str(value)


def properties_of(section: Keys) -> SectionProperties | None:
    """None if the sizes make no section."""
    try:
        return section_properties(_SECTION.validate_python(section), 0.3)
    except ValidationError:
        return None


def with_stated(section: Keys, computed: SectionProperties, stated: Mapping[str, float]) -> Keys:
    """The section with those stated properties that are not just its ``own``, rounded. An area is kept even then,
    so that the mass is the other program's.
    """
    rounding = dict.fromkeys(stated, 5e-4) | {"A": 1e-12}
    differing = {
        key: value for key, value in stated.items() if abs(value - getattr(computed, key)) > rounding[key] * abs(value)
    }
    return {**section, "properties": differing} if differing else section
