"""From the generator's keys to plain model keys."""

from math import inf
from typing import Any

from fopfem.models.errors import InputError
from fopfem.models.gravity.deck import add_deck
from fopfem.models.gravity.parts import Parts, levels
from fopfem.models.gravity.plan import Plan, caisson_plan
from fopfem.models.gravity.shafts import add_shaft, checked_profile
from fopfem.models.schema.gravity import Gravity
from fopfem.models.schema.site import Site

FEWEST_ROWS = 4
"""Of shells up the caisson's walls."""


def gravity_entries(gravity: Gravity, site: Site | None) -> dict[str, Any]:
    base = _base_level(gravity, site)
    roof, size = base + gravity.caisson.height, gravity.element_size
    profile = checked_profile(gravity, roof, site.water_level if site else -inf)
    plan, parts = caisson_plan(gravity), Parts(gravity.material)
    heights = levels((base, roof), size, FEWEST_ROWS)
    _add_caisson(parts, gravity, plan, heights)
    feet = [plan.plate.points[ring] for ring in plan.rings]
    if profile:
        for number, foot in enumerate(feet, 1):
            add_shaft(parts, profile, number, foot, heights, size)
    if gravity.deck:
        add_deck(parts, gravity.deck, profile, feet, size)
    return {key: table for key, table in parts.keys.items() if table}


def _base_level(gravity: Gravity, site: Site | None) -> float:
    if gravity.base_level is not None:
        return gravity.base_level
    if site is None:
        remedy = "Give site.water_depth to stand it on the seabed, or base_level"
        raise InputError("the height of the base is not known", remedy, item=("gravity",))
    return -site.water_depth


def _add_caisson(parts: Parts, gravity: Gravity, plan: Plan, heights: list[float]) -> None:
    caisson, skirts, points = gravity.caisson, gravity.skirts, plan.plate.points
    base, roof, faces = heights[0], heights[-1], plan.plate.faces
    parts.group("base_slab", caisson.base)
    floor = (cell[::-1] for face in faces for cell in face)
    parts.node_set("base_slab", parts.slab(points, floor, base, ["base_slab", "caisson"]))
    parts.group("roof_slab", caisson.roof)
    covered = (cell for number, face in enumerate(faces) if number not in plan.open_faces for cell in face)
    parts.node_set("roof_slab", parts.slab(points, covered, roof, ["roof_slab", "caisson"]))
    tops, tips = [], []
    for wall, chain in plan.lines:
        group = {"caisson": "outer_wall", "cells": "cell_walls"}.get(wall.key)
        if group:
            rows = [parts.nodes(points[chain], z) for z in heights]
            parts.group(group, wall.thickness)
            parts.wall(rows, [group, "caisson"])
            tops += rows[-1]
        if skirts and (wall.key == "caisson" or (skirts.under_cells and (group or plan.open_faces))):
            rows = [parts.nodes(points[chain], z) for z in levels((base - skirts.depth, base), gravity.element_size, 2)]
            parts.group("skirts", skirts.wall)
            parts.wall(rows, ["skirts"])
            tips += rows[0]
    parts.node_set("wall_tops", tops)
    if tips:
        parts.node_set("skirt_tips", tips)
    for name, point in plan.cells.items():
        parts.compartment(name, point, (base + roof) / 2)
