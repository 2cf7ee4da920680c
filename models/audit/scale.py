"""Millimetres taken for metres, weight entered as mass, and a structure that misses the seabed."""

from collections.abc import Iterator

import numpy as np

from fopfem.models.audit.connectivity import Connectivity
from fopfem.models.constants import GRAVITY
from fopfem.models.errors import InputError
from fopfem.models.schema.model import Model
from fopfem.models.section_properties import section_properties

LARGEST_STRUCTURE = 2000.0
THICKEST_SHELL = 8.0
CRUSHING_STRAIN = 1 / 500
"""For a material with no fy: 420 MPa in steel."""
ABOVE_SEABED = (0.5, 0.02)
"""The gap that is allowed: in metres, or as a share of the depth if that is more."""


def doubtful_scale(model: Model, wires: Connectivity) -> Iterator[InputError]:
    if not wires.nodes:
        return
    yield from (lengths := list(_millimetres(model, wires)))
    if not lengths:
        yield from _off_the_seabed(model, wires)
    yield from _weights(model, wires)


def _millimetres(model: Model, wires: Connectivity) -> Iterator[InputError]:
    remedy = "Bare numbers are metres: divide by 1000, or write the unit, as in '{:g} mm' or a header x [mm]"
    size = np.ptp(wires.points, axis=0).max()
    if size > LARGEST_STRUCTURE:
        far = np.abs(wires.points - np.median(wires.points, axis=0)).max(axis=1).argmax()
        problem = f"the structure is {size:g} m across, which looks like millimetres"
        yield InputError(problem, remedy.format(size), item=("nodes", wires.nodes[far]))
    if model.site and (depth := model.site.water_depth) > LARGEST_STRUCTURE:
        problem = f"{depth:g} m looks like millimetres"
        yield InputError(problem, remedy.format(depth), item=("site", "water_depth"))
    seen = set()
    for key in ("shell_groups", "shells"):
        for name, entry in getattr(model, key).items():
            thickness = entry.thickness or 0.0
            if thickness > THICKEST_SHELL and thickness not in seen:
                seen.add(thickness)
                problem = f"{thickness:g} m looks like millimetres"
                yield InputError(problem, remedy.format(thickness), item=(key, name, "thickness"))


def _off_the_seabed(model: Model, wires: Connectivity) -> Iterator[InputError]:
    if model.site is None or model.situation or not wires.used.any():
        return
    seabed, heights = -model.site.water_depth, wires.points[wires.used, 2]
    tips = [model.nodes[pile.head][2] - pile.length for pile in model.piles.values() if pile.head in model.nodes]
    lowest, item = min([heights.min(), *tips]), ("site", "water_depth")
    remedy = "z points up from mean sea level: correct the depth, or the nodes"
    if lowest - seabed > max(ABOVE_SEABED[0], ABOVE_SEABED[1] * -seabed):
        problem = f"the structure ends at z = {lowest:g} m, {lowest - seabed:g} m above the seabed"
        yield InputError(problem, remedy, item=item)
    elif heights.max() < seabed:
        problem = f"the whole structure is under the seabed, with its top at z = {heights.max():g} m"
        yield InputError(problem, remedy, item=item)


def _weights(model: Model, wires: Connectivity) -> Iterator[InputError]:
    if not model.masses:
        return
    remedy = f"Masses are in kg: if this is a weight in N, divide it by {GRAVITY:g}"
    down = {(load.node, -load.force[2]) for case in model.load_cases.values() for load in case.nodal}
    rows, body = {name: row for row, name in enumerate(wires.nodes)}, wires.body
    bearing = np.bincount(body[wires.pairs].ravel(), np.repeat(_squash_loads(model, wires), 2), len(rows))
    bearing[body[wires.grounded | wires.among(wires.shell_pairs)]] = 0.0
    for name, one in model.masses.items():
        item, most = ("masses", name), bearing[body[rows[name]]] if name in rows else 0.0
        if one.mass and (name, one.mass) in down:
            yield InputError(f"its {one.mass:g} kg is also the downward force on the node in N", remedy, item=item)
        elif 0 < most < one.mass * GRAVITY:
            problem = f"{one.mass:g} kg would crush the members at the node, which yield under {most / GRAVITY:.3g} kg"
            yield InputError(problem, remedy, item=item)


def _squash_loads(model: Model, wires: Connectivity) -> list[float]:
    areas = {name: section_properties(one, 0.3).A for name, one in model.sections.items()}
    stresses = {name: one.fy or one.E * CRUSHING_STRAIN for name, one in model.materials.items()}
    members = (model.members[name] for name in wires.members)
    return [areas.get(one.section, np.inf) * stresses.get(one.material, np.inf) for one in members]
