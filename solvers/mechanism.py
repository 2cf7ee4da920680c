"""Finds a mechanism, whether or not a load excites it, and names a node that it moves."""

import numpy as np
from scipy import sparse

from fopfem.models.constants import DIRECTIONS, Array
from fopfem.models.errors import UnstableError
from fopfem.solvers.factor import Factor, NotPositiveError

SINGULAR = 1e-14
"""The least eigenvalue of the stiffness scaled to a unit diagonal. Rounding leaves a mechanism near 1e-16."""
REMEDY = "Add a support, a spring or a member that holds it, or remove a release"


def stiffness_scale(diagonal: Array, springs: Array | float = 0.0) -> Array:
    """For every unknown, the stiffness against which its own is judged. ``springs`` is their part of the diagonal.

    The node's stiffest direction counts too, or a bar that rounding tilts would seem to hold its end sideways.
    """
    return diagonal + 0.01 * np.repeat((diagonal - springs).reshape(-1, 3).max(axis=1), 3)


def stable_factor(matrix: sparse.csr_array, scale: Array, unknowns: Array, node_names: tuple[str, ...]) -> Factor:
    """The factor of a stiffness whose rows are these ``unknowns``, and have diagonals of about ``scale``.

    Raises:
        UnstableError: For a mechanism.
    """
    if not len(unknowns):
        return Factor(matrix)
    unheld = scale <= 1e-24 * scale.max()
    if unheld.any():
        raise _mechanism(unknowns[unheld.argmax()], node_names)
    try:
        factor = Factor(matrix)
        motion = _softest_motion(factor, scale)
        if motion @ (matrix @ motion) > SINGULAR:
            return factor
    except NotPositiveError:
        motion = _softest_motion(Factor(matrix + sparse.diags_array(1e-11 * scale)), scale)
    raise _mechanism(unknowns[np.abs(motion * np.sqrt(scale)).argmax()], node_names)


def _softest_motion(factor: Factor, scale: Array) -> Array:
    """By two steps of inverse iteration, from a seeded random start."""
    motion = np.random.default_rng(0).standard_normal(len(scale)) / np.sqrt(scale)
    for _ in range(2):
        motion = factor.solve((scale * motion)[:, None])[:, 0]
        motion /= np.sqrt(motion @ (scale * motion))
    return motion


def _mechanism(unknown: int, node_names: tuple[str, ...]) -> UnstableError:
    node, direction = node_names[unknown // 6], DIRECTIONS[unknown % 6]
    return UnstableError(
        f"the model is a mechanism: node '{node}' is free to move in {direction}", REMEDY, item=("nodes", node)
    )
