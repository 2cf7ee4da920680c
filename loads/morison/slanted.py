"""The load of VSN 51.3-85 3.3.9 on members that are not upright: q_x and q_z, each on the member's projection."""

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.morison.kernel import Flow, Pieces, morison_forces
from fopfem.loads.vsn import RULES
from fopfem.models.constants import Array
from fopfem.models.mesh import Members
from fopfem.models.messages import Message

_LEVEL = np.array([[0.0, 0.0, 1.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]])
_UPRIGHT = np.array([[1.0, 0.0, 0.0], [0.0, 0.0, 1.0], [0.0, 0.0, 0.0]])
"""In place of a member's axes, these make Morison's formula act on the level flow alone, or on the upright one."""


def projected_members(table: Array, members: Members, wet: Array, calculation: CalculationRecord) -> Array:
    """Which members are loaded so. A cd that the model gives is Morison's, and stays on the flow normal to it."""
    leaning = np.isin(np.arange(len(members)), wet) & (np.hypot(*members.axes[:, 0, :2].T) > 1e-9)
    by_rule = members.is_tube & np.isnan(table[:, [0, 2]]).all(axis=1)
    if (leaning & by_rule).any():
        calculation.assume(
            Message(
                "slanted and level tubes take the load of {rules} 3.3.9 on their projections. The shape factors of "
                "their sections are graphs in SNiP 2.06.04-82, which the program does not hold, and 1 is used",
                rules=RULES,
            )
        )
        calculation.governs(Message("q_x and q_z on the projections of tubes that are not upright, by 3.3.9"))
    if (leaning & members.is_tube & ~by_rule).any():
        calculation.warn(
            Message(
                "slanted tubes with a cd of their own take Morison's load on the flow normal to them, which can be "
                "less than {rules} 3.3.9 gives: half the drag on a brace at 45 degrees along the wave. Remove their "
                "cd for the rule's load",
                rules=RULES,
            )
        )
    return leaning & by_rule


def projected_forces(flow: Flow, pieces: Pieces) -> Array:
    """``(pieces, points, 3, positions)`` in member axes. VSN 51.3-85 3.3.9, (14) to (16) and (19) to (21).

    q_x acts on the member as it is seen along the wave's ray, and q_z on it as it is seen from above.
    """
    level, upright = (
        morison_forces(flow, pieces._replace(axes=np.tile(axes, (len(pieces.axes), 1, 1))))
        for axes in (_LEVEL, _UPRIGHT)
    )
    across_ray = np.linalg.norm(pieces.axes[:, 1:, :2] @ flow.turns[:2], axis=1)[:, None, None]
    in_plan = np.hypot(*pieces.axes[:, 0, :2].T)[:, None, None, None]
    return pieces.axes[:, None] @ np.concatenate([level * across_ray, upright[:, :, :1] * in_plan], axis=2)
