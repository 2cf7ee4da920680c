"""Newton's method, with a line search, on the piles and the structure condensed onto their heads."""

from typing import NamedTuple

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.kernels import kernel, leaf
from fopfem.solvers.foundations.piles.condensation import CondensationWorkspace, condense, follow_heads, write_line
from fopfem.solvers.foundations.piles.springs import PileSprings

TOLERANCE = 1e-6
"""On the step that is still to be taken, against the linear solution, both in the norm of energy."""
MOST_ITERATIONS = 80
MOST_CUTS = 20


class Heads(NamedTuple):
    """The linear structure on the piles' initial stiffness, statically condensed onto the heads.

    Forces g on the heads move them from their linear position by ``spread @ w``, where ``spread' g = stiffness @ w``.
    There are fewer w than unknowns at the heads if supports or rigid links bind those.
    """

    initial: Array  # (piles, 6, 6)
    masters: Array  # the unknowns that w stands for
    spread: Array  # (6 piles, masters)
    stiffness: Array  # (masters, masters)


@leaf
def _solve_in_place(matrix: Array, vector: Array) -> bool:
    """Symmetric elimination on the upper triangle. False if the matrix is not positive."""
    size = len(vector)
    for row in range(size):
        if not matrix[row, row] > 0:
            return False
        for other in range(row + 1, size):
            factor = matrix[row, other] / matrix[row, row]
            for column in range(np.uint64(other), np.uint64(size)):  # unsigned, so that it vectorises
                matrix[other, column] -= factor * matrix[row, column]
            vector[other] -= factor * vector[row]
    for row in range(size - 1, -1, -1):
        for column in range(row + 1, size):
            vector[row] -= matrix[row, column] * vector[column]
        vector[row] /= matrix[row, row]
    return True


@leaf
def _dot(first: Array, second: Array) -> float:
    total = 0.0
    for index in range(len(first)):
        total += first[index] * second[index]
    return total


@leaf
def _head_step(
    springs: PileSprings, heads: Heads, workspace: CondensationWorkspace, scratch: Array, correction: Array
) -> float:
    """Solves for the ``change`` of w, and gives the g that goes with it. Returns the energy freed, or NaN."""
    count, spread = len(heads.masters), heads.spread
    shift, change, gradient, coupled, matrix = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4:]
    for row in range(count):
        for column in range(count):
            matrix[row, column] = heads.stiffness[row, column]
        gradient[row] = _dot(heads.stiffness[row], shift)
    for unknown in range(len(spread)):
        pile, component = unknown // 6, unknown % 6
        correction[unknown] = (
            _dot(heads.initial[pile, component], workspace.motion[springs.first[pile]])
            - workspace.head_force[pile, component]
        )
        for column in range(count):
            coupled[column] = 0.0
        for other in range(6):
            softening = workspace.head_stiffness[pile, component, other] - heads.initial[pile, component, other]
            for column in range(count):
                coupled[column] += softening * spread[6 * pile + other, column]
        for row in range(count):
            if spread[unknown, row] != 0.0:
                gradient[row] -= spread[unknown, row] * correction[unknown]
                for column in range(count):
                    matrix[row, column] += spread[unknown, row] * coupled[column]
    for row in range(count):
        change[row] = -gradient[row]
    return -_dot(gradient, change) if _solve_in_place(matrix, change) else np.nan


@leaf
def _balance(
    springs: PileSprings,
    heads: Heads,
    workspace: CondensationWorkspace,
    linear: Array,
    weights: Array,
    scale: float,
    correction: Array,
    scratch: Array,
) -> bool:
    """Iterates from the workspace's motion. ``linear`` is where the heads would be on their initial stiffness."""
    motion, step, count, shift, change = workspace.motion, workspace.step, len(heads.masters), scratch[0], scratch[1]
    for row in range(count):
        master = heads.masters[row]
        shift[row] = workspace.motion[springs.first[master // 6], master % 6] - linear[master]
    for unknown in range(len(linear)):
        workspace.motion[springs.first[unknown // 6], unknown % 6] = linear[unknown] + _dot(
            heads.spread[unknown], shift
        )
    freed, taken, cuts, safe = np.inf, 0.0, 0, False
    for _ in range(MOST_ITERATIONS):
        work, below = condense(springs, workspace, weights[0], weights[1], safe)
        for row in range(count):
            work += change[row] * _dot(heads.stiffness[row], shift)
        for unknown in range(len(linear)):
            head = springs.first[unknown // 6]
            work -= workspace.step[head, unknown % 6] * _dot(
                heads.initial[unknown // 6, unknown % 6], workspace.motion[head]
            )
        if work > 0.5 * freed and cuts < MOST_CUTS:  # well past the least energy along the step
            move = taken * (min(max(freed / (freed + work), 0.1), 0.9) - 1)
            taken, cuts = taken + move, cuts + 1
        else:
            freed = below + _head_step(springs, heads, workspace, scratch, correction)
            if np.isnan(freed):
                if safe:
                    return False
                safe = True
                continue
            for unknown in range(len(linear)):
                workspace.step[springs.first[unknown // 6], unknown % 6] = _dot(heads.spread[unknown], change)
            if freed <= TOLERANCE**2 * scale:
                for unknown in range(len(linear)):
                    pile, component = unknown // 6, unknown % 6
                    last = workspace.step[springs.first[pile]]
                    correction[unknown] += _dot(heads.initial[pile, component], last) - _dot(
                        workspace.head_stiffness[pile, component], last
                    )
                return True
            follow_heads(springs, workspace)
            move, taken, cuts, safe = 1.0, 1.0, 0, False
        for node in range(len(motion)):
            for component in range(6):
                motion[node, component] += move * step[node, component]
        for row in range(count):
            shift[row] += move * change[row]
    return False


@kernel
def sweep(
    springs: PileSprings,
    heads: Heads,
    workspace: CondensationWorkspace,
    linear: Array,
    weights: Array,
    scales: Array,
    corrections: Array,
    lines: Array,
) -> int:
    """Solves the positions in turn, each from the last. Returns how many converged before the first that fails.

    Parameters:
        springs, heads: The piles, and the structure on them.
        workspace: Holds the motion to start from, and is left at the last position's.
        linear: ``(positions, 6 piles)``: the heads' displacement on their initial stiffness, in the kernels' order.
        weights: ``(positions, 2)``: the factors on the piles' weight and buoyancy.
        scales: ``(positions,)`` in J: the energy against which convergence is judged.
        corrections: ``(positions, 6 piles)``, written: the forces on the heads that the soil's yielding adds.
        lines: ``(positions, nodes, 12)``, written as by ``write_line``.
    """
    motion, before = workspace.motion, np.zeros((len(workspace.motion), 6))
    scratch = np.zeros((len(heads.masters) + 4, len(heads.masters)))  # four vectors, w first, and a matrix
    for position in range(len(linear)):
        # Extrapolate the piles' motion, as far as the loads go on in the same direction.
        onward = size = 0.0
        for unknown in range(linear.shape[1] if position > 1 else 0):
            went = linear[position - 1, unknown] - linear[position - 2, unknown]
            onward += went * (linear[position, unknown] - linear[position - 1, unknown])
            size += went * went
        ahead = min(max(onward / size, 0.0), 1.0) if size else 0.0
        for node in range(len(motion)):
            for component in range(6):
                now = motion[node, component]
                motion[node, component] = now + ahead * (now - before[node, component]) if scales[position] else 0.0
                before[node, component] = now
        if not _balance(
            springs,
            heads,
            workspace,
            linear[position],
            weights[position],
            scales[position],
            corrections[position],
            scratch,
        ):
            return position
        write_line(workspace, lines[position])
    return len(linear)
