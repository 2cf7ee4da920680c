"""The displaced line of elastic members, by integrating their strains."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.geometry import rigid_arm, turning
from fopfem.models.spans import gauss
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.elements.beam import IDENTITY, LEVER, compliance
from fopfem.solvers.response.case_response import CaseResponse, Quantity

EVEN_MARKS = np.linspace(0.0, 1.0, 5)
TAPERED_MARKS = (1 - np.cos(np.linspace(0.0, np.pi, 25))) / 2
ROWS_AT_ONCE = 256


def member_motion(response: CaseResponse, rows: Array, at: Array) -> Quantity:
    """Global translations ``(rows, k, 3, positions)`` at the shares ``at`` ``(rows, k)`` of rising ``rows``."""
    # In batches, as each member gets as many steps as the busiest beside it.
    batches = [slice(first, first + ROWS_AT_ONCE) for first in range(0, len(rows), ROWS_AT_ONCE)]
    motions = [_motion(response, rows[batch], at[batch]) for batch in batches]

    def motion(load: LoadResponse) -> Array:
        if not motions:
            return np.zeros((*at.shape, 3, load.base.shape[-1]))
        return np.concatenate([of_batch(load) for of_batch in motions])

    return motion


def _marks(response: CaseResponse, rows: Array) -> Array:
    """``(rows, k)``: both ends, and the shares between which the strain is smooth."""
    marks = response.marks(rows, _inner_ends)
    common = TAPERED_MARKS if response.mesh.members.is_tapered[rows].any() else EVEN_MARKS
    return np.column_stack([marks, np.tile(common, (len(rows), 1))])


def _inner_ends(span: Array) -> Array:
    ends = np.column_stack([span[:, 0].min(axis=1), span[:, 1].max(axis=1)])
    return np.where((ends > 0) & (ends < 1), ends, np.nan)


def _motion(response: CaseResponse, rows: Array, at: Array) -> Quantity:
    mesh, members = response.mesh, response.mesh.members
    marks = np.column_stack([at, _marks(response, rows)])
    order = np.argsort(marks, axis=1, kind="stable")
    marks, asked = np.take_along_axis(marks, order, axis=1), np.argsort(order, axis=1)[:, : at.shape[1]]
    points, weights = gauss(3)
    steps = np.diff(marks, axis=1)[..., None]
    samples = (marks[:, :-1, None] + steps * points).reshape(len(rows), -1)
    length = members.length[rows, None]
    metres = (steps * weights).reshape(samples.shape) * length
    flexibility = compliance(members, rows, samples, response.shear)
    arms = members.ends[rows] - mesh.points[members.nodes[rows]]
    to_ends = turning(members.axes[rows])[:, None] @ rigid_arm(arms)
    joined = ~members.released[rows].reshape(-1, 2, 6, 1)
    # The first end's own motion is that which meets the nodes in every direction not released.
    fit = np.linalg.pinv((joined * _carried(length * (0.0, 1.0))).reshape(-1, 12, 6))

    def motion(load: LoadResponse) -> Array:
        strain = flexibility @ response.forces(rows, samples)(load)
        if load.strain is not None:
            strain[:, :, [0, 4, 5]] += load.strain[rows, None]
        kinks = _carried(-samples * length) @ strain * metres[..., None, None]
        bent = np.cumsum(kinks.reshape(len(rows), -1, len(points), *kinks.shape[2:]).sum(axis=2), axis=1)
        line = _carried(marks * length) @ np.concatenate([np.zeros_like(bent[:, :1]), bent], axis=1)
        ends = to_ends @ load.displacement[:][members.nodes[rows]]
        start = fit @ (joined * (ends - line[:, [0, -1]])).reshape(len(rows), 12, -1)
        line += _carried(marks * length) @ start[:, None]
        # A member that adds no stiffness is bent by its carriers without force: close that gap along the chord.
        gaps, shares = joined * (ends - line[:, [0, -1]]), marks[..., None, None]
        line += (1 - shares) * gaps[:, :1] + shares * gaps[:, 1:]
        local = line[np.arange(len(rows))[:, None], asked, :3]
        return members.axes[rows, None].swapaxes(2, 3) @ local

    return motion


def _carried(distance: Array) -> Array:
    """The motion a distance further along a member, from the motion here, were the member rigid."""
    return IDENTITY + distance[..., None, None] * LEVER.T
