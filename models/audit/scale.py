"""Millimetres taken for metres, weight entered as mass, and a structure that misses the seabed."""

from collections.abc import Iterator

import numpy as np

from fopfem.models.audit.connectivity import Connectivity
from fopfem.models.audit.warning import InputWarning
from fopfem.models.constants import GRAVITY
from fopfem.models.messages import Message
from fopfem.models.schema.model import Model
from fopfem.models.section_properties import section_properties

LARGEST_STRUCTURE = 2000.0
THICKEST_SHELL = 8.0
CRUSHING_STRAIN = 1 / 500
"""For a material with no fy: 420 MPa in steel."""
ABOVE_SEABED = (0.5, 0.02)
"""The gap that is allowed: in metres, or as a share of the depth if that is more."""


def suspicious_scale(model: Model, connectivity: Connectivity) -> Iterator[InputWarning]:
    if not connectivity.nodes:
        return
    lengths = list(_millimetres(model, connectivity))
    yield from lengths
    if not lengths:
        yield from _off_the_seabed(model, connectivity)
    yield from _weights(model, connectivity)


def _write_the_unit(length: float) -> Message:
    number = f"{length:g}"  # as the model file has it, in any language
    return Message(
        "Bare numbers are metres: divide by 1000, or write the unit, as in '{number} mm' or a header x [mm]",
        number=number,
    )


def _millimetres(model: Model, connectivity: Connectivity) -> Iterator[InputWarning]:
    size = np.ptp(connectivity.points, axis=0).max()
    if size > LARGEST_STRUCTURE:
        far = np.abs(connectivity.points - np.median(connectivity.points, axis=0)).max(axis=1).argmax()
        problem = Message("the structure is {size:g} m across, which looks like millimetres", size=size)
        yield InputWarning(problem, _write_the_unit(size), item=("nodes", connectivity.nodes[far]))
    depth = model.site.water_depth if model.site else 0.0
    if depth > LARGEST_STRUCTURE:
        problem = Message("{depth:g} m looks like millimetres", depth=depth)
        yield InputWarning(problem, _write_the_unit(depth), item=("site", "water_depth"))
    seen = set()
    for key in ("shell_groups", "shells"):
        for name, entry in getattr(model, key).items():
            thickness = entry.thickness or 0.0
            if thickness > THICKEST_SHELL and thickness not in seen:
                seen.add(thickness)
                problem = Message("{thickness:g} m looks like millimetres", thickness=thickness)
                yield InputWarning(problem, _write_the_unit(thickness), item=(key, name, "thickness"))


def _off_the_seabed(model: Model, connectivity: Connectivity) -> Iterator[InputWarning]:
    if model.site is None or model.situation or not connectivity.used.any():
        return
    seabed = -model.site.water_depth
    heights = connectivity.points[connectivity.used, 2]
    tips = [model.nodes[pile.head][2] - pile.length for pile in model.piles.values() if pile.head in model.nodes]
    lowest = min([heights.min(), *tips])
    item = ("site", "water_depth")
    remedy = Message("z points up from mean sea level: correct the depth, or the nodes")
    if lowest - seabed > max(ABOVE_SEABED[0], ABOVE_SEABED[1] * -seabed):
        problem = Message(
            "the structure ends at z = {lowest:g} m, {length:g} m above the seabed",
            lowest=lowest,
            length=lowest - seabed,
        )
        yield InputWarning(problem, remedy, item=item)
    elif heights.max() < seabed:
        problem = Message("the whole structure is under the seabed, with its top at z = {z:g} m", z=heights.max())
        yield InputWarning(problem, remedy, item=item)


def _weights(model: Model, connectivity: Connectivity) -> Iterator[InputWarning]:
    if not model.masses:
        return
    remedy = Message("Masses are in kg: if this is a weight in N, divide it by {gravity:g}", gravity=GRAVITY)
    down = {(load.node, -load.force[2]) for case in model.load_cases.values() for load in case.nodal}
    rows = {name: row for row, name in enumerate(connectivity.nodes)}
    body = connectivity.body
    bearing = np.bincount(body[connectivity.pairs].ravel(), np.repeat(_squash_loads(model, connectivity), 2), len(rows))
    bearing[body[connectivity.grounded | connectivity.among(connectivity.shell_pairs)]] = 0.0
    for name, lumped in model.masses.items():
        item = ("masses", name)
        most = bearing[body[rows[name]]] if name in rows else 0.0
        if lumped.mass and (name, lumped.mass) in down:
            yield InputWarning(
                Message("its {mass:g} kg is also the downward force on the node in N", mass=lumped.mass),
                remedy,
                item=item,
            )
        elif 0 < most < lumped.mass * GRAVITY:
            problem = Message(
                "{mass:g} kg would crush the members at the node, which yield under {capacity:.3g} kg",
                mass=lumped.mass,
                capacity=most / GRAVITY,
            )
            yield InputWarning(problem, remedy, item=item)


def _squash_loads(model: Model, connectivity: Connectivity) -> list[float]:
    areas = {name: section_properties(section, 0.3).A for name, section in model.sections.items()}
    stresses = {name: material.fy or material.E * CRUSHING_STRAIN for name, material in model.materials.items()}
    members = (model.members[name] for name in connectivity.members)
    return [areas.get(member.section, np.inf) * stresses.get(member.material, np.inf) for member in members]
