"""The walls that the checks may count on, where a tube's stated ``properties`` are weaker than its shape."""

import math
from dataclasses import replace

import numpy as np

from fopfem.models.errors import some
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.schema.model import Model
from fopfem.models.schema.sections import Properties, TaperedTube, Tube

ROUNDING = 0.005
"""Of the wall. Tables give properties to three figures."""


def effective_wall(diameter: float, wall: float, stated: Properties | None) -> float:
    """The thickest wall, up to the tube's own, that gives none of the ``stated`` values more than is stated."""
    if stated is None:
        return wall
    # The checks take half of a tube's area to carry shear, and J is twice I.
    area = min(stated.A or math.inf, 2 * (stated.Asy or math.inf), 2 * (stated.Asz or math.inf))
    inertia = min(stated.Iy or math.inf, stated.Iz or math.inf, (stated.J or math.inf) / 2)
    bore_by_area = max(diameter**2 - 4 * area / math.pi, 0.0) ** 0.5
    bore_by_inertia = max(diameter**4 - 64 * inertia / math.pi, 0.0) ** 0.25
    allowed = (diameter - max(bore_by_area, bore_by_inertia)) / 2
    return max(allowed, 1e-6 * wall) if allowed < (1 - ROUNDING) * wall else wall


def thinned_sections(model: Model) -> dict[str, tuple[float, float]]:
    """The effective wall at both ends, of each tube that its properties weaken."""
    thinned = {}
    for name, section in model.sections.items():
        if isinstance(section, Tube | TaperedTube) and section.properties:
            diameters, walls = np.broadcast_to(section.D, 2).tolist(), np.broadcast_to(section.t, 2).tolist()
            first, second = (effective_wall(*end, section.properties) for end in zip(diameters, walls, strict=True))
            if [first, second] != walls:
                thinned[name] = first, second
    return thinned


def with_effective_walls(model: Model, mesh: Mesh) -> Mesh:
    """The mesh with the walls that the checks of steel take. It is not one to analyse."""
    thinned = thinned_sections(model)
    sections = {row: member.section for row, member in enumerate(model.members.values()) if member.section in thinned}
    if not sections:
        return mesh
    wall = mesh.members.wall.copy()
    wall[list(sections)] = [thinned[name] for name in sections.values()]
    return replace(mesh, members=replace(mesh.members, wall=wall))


def note_effective_walls(model: Model, log: Log) -> None:
    """Says which tubes ``with_effective_walls`` thins."""
    thinned = thinned_sections(model)
    used = dict.fromkeys(member.section for member in model.members.values() if member.section in thinned)
    if used:
        walls = [Message("{section} {wall:.3g} mm", section=name, wall=1000 * min(thinned[name])) for name in used]
        log.assume(
            Message(
                "checks: tubes are checked with the wall that their stated properties allow: {walls}", walls=some(walls)
            )
        )
