"""A bound that rules out the buckling of concrete walls and shells."""

from collections.abc import Iterator
from math import pi, sqrt

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.models.shells import Shells
from fopfem.postproc.checks.concrete.formulas import common
from fopfem.postproc.checks.concrete.kinds import ConcreteInputs
from fopfem.postproc.checks.concrete.unchecked import Gap
from fopfem.postproc.shells.walls import WallLayout, wall_layout

STOCKY = 10.0
"""The length over the thickness up to which RS Concrete App. 2 2.1.4.2 leaves slenderness out."""
RING_LENGTH = pi / sqrt(3)
"""In radii: the pinned strip that buckles at a free ring's 3 E I / R^2."""
FLAT = 0.01
"""Radians through which a wall may turn over one shell, and count as a plate."""
SLENDER_WALL = Message("the buckling of this wall is not ruled out. Give its rebar a buckling_length")
SLENDER_SHELL = Message("the buckling of this concrete shell is not ruled out, and is not checked")


def buckling_gaps(
    job: ConcreteInputs, Rb: Array, compression: Array, utilisation: Array, has_length: Array
) -> Iterator[Gap]:
    """Each wall as a pinned strip across its span, whose utilisation grows as that of the rule's slender column.

    The arrays are by shell: the strength, 0 if it is not checked; the greatest principal compression, times the safety
    factor; the utilisation of its normal sections; and whether it has a ``buckling_length``.
    """
    shells = job.mesh.shells
    layout = job.problem.cache.call(wall_layout, job.mesh)
    curvature = layout.curvature(shells)
    curved = layout.greatest(curvature * layout.size) > FLAT
    checked = Rb > 0
    as_column = has_length & ~curved
    slenderness = _buckling_length(shells, layout, curvature) / shells.thickness
    slender = checked & (slenderness > STOCKY) & (compression > 0) & ~layout.bedded & ~as_column
    critical = common.slender.values_of({"Rb": Rb, "F": shells.thickness, "lam": slenderness * sqrt(12)})["N_cr"]
    share = np.where(slender, compression / critical, 0.0)
    in_wall = layout.greatest(share)
    may_buckle = slender & ((in_wall >= 1) | (layout.greatest(utilisation) > 1 - in_wall))
    if as_column.any():
        job.log.cover("plate_buckling", "checked", Message("concrete walls, as columns of their buckling_length"))
    for limit_state, reason, chosen in (
        ("plate_buckling", SLENDER_WALL, checked & ~curved & ~as_column),
        ("shell_buckling", SLENDER_SHELL, checked & curved),
    ):
        if chosen.any():
            note = Message(
                "slender concrete carries at most {share:.2f} of the buckling force of a pinned strip",
                share=share[chosen].max(),
            )
            job.log.cover(limit_state, "ruled out", note)
            yield chosen & may_buckle, reason, limit_state


def _buckling_length(shells: Shells, layout: WallLayout, curvature: Array) -> Array:
    """The widest span of each shell's wall. A closed ring needs nothing to hold it."""
    facing = [np.bincount(layout.wall, shells.area * shells.normal[:, axis]) for axis in range(3)]
    closed = np.linalg.norm(facing, axis=0) < 0.05 * np.bincount(layout.wall, shells.area)
    span = layout.greatest(layout.span)
    return np.where(closed[layout.wall], np.minimum(span, RING_LENGTH * layout.greatest(1 / curvature)), span)
