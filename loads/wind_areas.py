"""The upright blocks that stand for a topside in the wind, and how their nodes carry them."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, Item, unknown_name
from fopfem.models.geometry import share_out
from fopfem.models.mesh import Mesh
from fopfem.models.schema.model import Model
from fopfem.models.schema.sea import Wind, WindArea


def chosen_areas(model: Model, wind: Wind, level: float, item: Item) -> dict[str, WindArea]:
    areas = {}
    for index, name in enumerate(model.wind_areas if wind.areas is None else wind.areas):
        if name not in model.wind_areas:
            raise unknown_name("wind area", name, model.wind_areas, (*item, "areas", index))
        areas[name] = model.wind_areas[name]
        height = areas[name].centre[2]
        if height <= level:
            raise InputError(
                f"its centre is at z = {height:g} m, and the wind blows only above z = {level:g} m",
                "Give the centre in global coordinates",
                item=("wind_areas", name, "centre"),
            )
    return areas


def carriers_of(mesh: Mesh, name: str, area: WindArea) -> list[int]:
    return [mesh.node(node, ("wind_areas", name, "nodes")) for node in dict.fromkeys(area.nodes)]


def projected_area(area: WindArea, toward: Array) -> Array:
    """The outline that a wind along each of the directions ``(3, headings)`` sees."""
    return np.array(area.area) @ np.abs(toward[:2])


def add_area_force(nodal: Array, mesh: Mesh, name: str, area: WindArea, force: Array) -> None:
    """Shares a ``force`` ``(3, headings)`` at the block's centre to its nodes."""
    nodes = carriers_of(mesh, name, area)
    nodal[nodes] += share_out(mesh.points[nodes], np.array(area.centre))[:, :, :3] @ force
