"""What a picture can be coloured by: the parts of the model, and then the fields of each topic."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.postproc.content.colour_field import ColourField, FieldValues
from fopfem.postproc.topics import FIELD_ORDER, topics
from fopfem.postproc.view.data import ViewData
from fopfem.postproc.view.snapshot import Snapshot


def _groups(snapshot: Snapshot) -> FieldValues:
    data = snapshot.data
    items = {}
    place = {name: row for row, name in enumerate(data.group_names)}
    for kind, groups in data.groups.items():
        items[kind] = np.full(len(data.names(kind)), np.nan)
        # Groups of shells may overlap: the smallest says most.
        for name in sorted(groups, key=lambda name: -len(groups[name])):
            items[kind][groups[name]] = place[name]
    return FieldValues(items, data.group_names)


def _sections(snapshot: Snapshot) -> FieldValues:
    data, names = snapshot.data, list(snapshot.data.model.sections)
    walls, wall_of = np.unique(data.mesh.shells.thickness.round(6), return_inverse=True)
    items = {"member": data.section_of * 1.0, "shell": wall_of + float(len(names))}
    return FieldValues(items | {"pile": _of_piles(data, "section", names)}, names, walls.tolist())


def _materials(snapshot: Snapshot) -> FieldValues:
    model, shells = snapshot.data.model, snapshot.data.mesh.shells
    place = {name: float(row) for row, name in enumerate(model.materials)}
    items = {
        "member": np.array([place[member.material] for member in model.members.values()]),
        "shell": np.array([place[name] for name in shells.material_names])[shells.material],
        "pile": _of_piles(snapshot.data, "material", list(place)),
    }
    return FieldValues(items, list(place))


def _of_piles(data: ViewData, key: str, names: list[str]) -> Array:
    """``(piles, k)``: the place among ``names`` of the section or material of the segment below each node."""
    indices = np.zeros(data.pile_nodes.shape)
    for row, name in enumerate(data.names("pile")):
        assert data.piles is not None
        pile = data.model.piles[name]
        by_segment = [names.index(getattr(segment, key) or getattr(pile, key)) for segment in (*pile.segments, pile)]
        indices[row] = np.array(by_segment)[data.piles.sections.segment[data.pile_nodes[row]].astype(int)]
    return indices


FIELDS = {
    "none": ColourField(Message("Plain"), lambda snapshot: FieldValues({})),
    "group": ColourField(Message("Group"), _groups, scale="names"),
    "section": ColourField(Message("Section"), _sections, scale="names"),
    "material": ColourField(Message("Material"), _materials, scale="names"),
    **{name: colour_field for topic in topics(FIELD_ORDER) for name, colour_field in topic.fields.items()},
}
