"""Members stand in the undisturbed sea, though a hull of shells speeds up the flow beside and above it."""

from collections.abc import Sequence

import numpy as np

from fopfem.loads.hull.shafts import Bodies, bodies_of
from fopfem.models.constants import Array
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.postproc.checks.engine.records import CheckTable, Unchecked
from fopfem.postproc.checks.engine.suite import CheckInputs
from fopfem.postproc.checks.engine.tables import unchecked_rows

STATIONS = np.linspace(0, 1, 9)
FASTEST = 2.0
"""The speed at a cylinder's side, over that of the flow."""
FELT = 1.01
SPED_UP = Message("the hull speeds up the flow past it, which its load leaves out and its utilisation has no room for")


def near_hull_gaps(inputs: CheckInputs, tables: Sequence[CheckTable], log: Log) -> tuple[Unchecked, ...]:
    """The members that could fail if all their load were drag, and grew with the square of that speed."""
    model, mesh, members = inputs.model, inputs.mesh, inputs.mesh.members
    flows = any(case.wave or case.current for case in model.load_cases.values())
    if not (model.site and flows and tables and (mesh.shells.corners[..., 2] < model.site.water_level).any()):
        return ()
    utilisation = np.zeros(len(members))
    for table in tables:
        if table.rule.check != "slenderness":
            utilisation[table.rows] = np.maximum(utilisation[table.rows], table.utilisation)
    start, end = members.ends[:, :1], members.ends[:, 1:]
    points = (start + STATIONS[:, None] * (end - start)).reshape(-1, 3)
    speed = speed_up(bodies_of(inputs.problem, log), points, model.site.depth).reshape(len(members), -1).max(axis=1)
    exposed = ~members.enclosed & (speed > FELT) & (utilisation > 0)
    if exposed.any():
        log.cover(
            "load_range",
            "ruled out",
            Message("the hull speeds up the flow at members by at most {speed:.2f}", speed=speed.max()),
        )
    gap = exposed & (utilisation <= 1) & (utilisation * speed**2 > 1), SPED_UP
    return unchecked_rows("member", members.names, [gap], partly=True, limit_state="load_range")


def speed_up(bodies: Bodies, points: Array, depth: float) -> Array:
    """By potential flow beside a cylinder, 1 + (a / r)^2; and by continuity over a body on the seabed."""
    speed = np.ones(len(points))
    heights = np.unique([cut.centre[2] for cut in bodies.cuts])
    if not len(heights):
        return speed
    wet = (points[:, 2] <= bodies.level) & (points[:, 2] >= bodies.level - depth)
    nearest = heights[np.abs(points[:, 2:] - heights).argmin(axis=1)]
    for cut in bodies.cuts:
        z = cut.centre[2]
        inside = cut.holds(points[:, :2])
        radius = np.linalg.norm(cut.outline - cut.centre[:2], axis=1).max()
        distance = np.maximum(np.linalg.norm(points[:, :2] - cut.centre[:2], axis=1), radius)
        beside = np.where((nearest == z) & (points[:, 2] < z + depth / 8) & ~inside, 1 + (radius / distance) ** 2, 1.0)
        over = np.where(inside & (points[:, 2] > z), depth / max(bodies.level - z, depth / FASTEST), 1.0)
        speed = np.maximum(speed, np.where(wet, np.maximum(beside, over), 1.0))
    return speed
