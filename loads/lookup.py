"""What a load's keys refer to: the model's nodes, groups and site, and the directions of its headings."""

from collections.abc import Sequence

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, Item, unknown_name
from fopfem.models.mesh import Mesh
from fopfem.models.schema.model import Model
from fopfem.models.schema.site import Site
from fopfem.models.shells.sets import named_nodes


def nodes_of(mesh: Mesh, names: Sequence[str], item: Item) -> Array:
    """The rows of nodes and of sets of nodes."""
    return named_nodes(names, {name: row for row, name in enumerate(mesh.node_names)}, mesh.node_sets, item)


def in_groups(model: Model, groups: Sequence[str] | None, item: Item) -> Array:
    """True for the members of the groups, or for all if there is no list. Groups of shells may be in it."""
    member_groups = [member.group for member in model.members.values()]
    if groups is None:
        return np.ones(len(member_groups), bool)
    known = {name for name in member_groups if name} | {name for shell in model.shells.values() for name in shell.group}
    for index, name in enumerate(groups):
        if name not in known:
            raise unknown_name("group", name, sorted(known), (*item, index))
    return np.array([name in groups for name in member_groups], bool)


def required_site(model: Model, item: Item) -> Site:
    if model.site is None:
        raise InputError("there is no water", "Add a site with its water_depth", item=item)
    return model.site


def still_water(model: Model) -> float:
    """The height from which wind and icing are measured: 0 with no site."""
    return model.site.water_level if model.site else 0.0


def model_of_case(model: Model, name: str) -> Model:
    """The model with the sea at the case's own ``water_level``."""
    level, item = model.load_cases[name].water_level, ("load_cases", name, "water_level")
    if level is None:
        return model
    if model.site is None or level <= -model.site.water_depth:
        raise InputError("there is no water at this level", "Add a site, or give a height above its seabed", item=item)
    return model.model_copy(update={"site": model.site.model_copy(update={"water_level": level})})


def level_directions(headings: Array) -> Array:
    """``(3, headings)`` unit vectors, from degrees."""
    angle = np.radians(np.asarray(headings, float))
    return np.array([np.cos(angle), np.sin(angle), 0 * angle])
