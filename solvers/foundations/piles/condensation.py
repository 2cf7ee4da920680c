"""One pile's residual and tangent, eliminated from its tip up to its head, element by element."""

from typing import NamedTuple

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.kernels import kernel, leaf
from fopfem.solvers.foundations.piles.plane import Matrix, inverse, less, plus, times
from fopfem.solvers.foundations.piles.springs import PileSprings

NEAR, FAR = 0.5 + 0.5 / 3**0.5, 0.5 - 0.5 / 3**0.5  # the linear shapes at a Gauss point
LEAST_SLOPE = 1e-6
"""Of the secant: what a yielded or softening spring is given when the true tangent is not positive."""
Soil = tuple[float, float, float, float, float]
"""The tangent's yy, yz and zz, and the force along y and z."""
ZERO, ONE, TWO, THREE = np.arange(4)
"""As indices. For each plain number numba would compile a function anew."""


class CondensationWorkspace(NamedTuple):
    """Working arrays. Node rows are in the order of ``PileSprings``."""

    motion: Array  # (nodes, 6)
    step: Array  # (nodes, 6)
    forces: Array  # (nodes, 6) what the pile above a node exerts on the pile below it
    bar_pivots: Array  # (nodes, 2, 2) the eliminated rows of stretch and twist: on the node above, and the residual
    pivots: Array  # (nodes, 7, 4) those of deflection and of slope: the residual, then a Matrix on each unknown
    head_force: Array  # (piles, 6) once the nodes below are in balance
    head_stiffness: Array  # (piles, 6, 6)
    rows: Array  # (3, 2 nodes) where each spring last stood in its table


def new_workspace(springs: PileSprings) -> CondensationWorkspace:
    nodes, piles = len(springs.length), len(springs.tip)
    shapes = ((nodes, 6), (nodes, 6), (nodes, 6), (nodes, 2, 2), (nodes, 7, 4), (piles, 6), (piles, 6, 6))
    return CondensationWorkspace(*map(np.zeros, shapes), np.zeros((3, 2 * nodes), np.int64))  # type: ignore[call-arg]


@leaf
def _spring(curves: Array, index: int, row: int, moved: float, safe: bool) -> tuple[float, float, int]:
    """The secant and the tangent of ``curves[index]`` at the displacement ``moved``, and the row that it lies after.

    ``moved`` is not negative. The search starts at ``row``. ``safe`` is as in ``condense``.
    """
    last = curves.shape[1] - 1
    while row < last and moved >= curves[index, row + 1, 0]:
        row += 1
    while row > 0 and moved < curves[index, row, 0]:
        row -= 1
    start, force, slope = curves[index, row, 0], curves[index, row, 1], 0.0
    if row < last:
        slope = (curves[index, row + 1, 1] - force) / (curves[index, row + 1, 0] - start)
    secant = (force + slope * (moved - start)) / moved if row else slope
    return secant, max(slope, LEAST_SLOPE * secant) if safe else slope, row


@leaf
def _condense_bars(
    springs: PileSprings, workspace: CondensationWorkspace, weight: float, buoyancy: float, safe: bool
) -> tuple[float, float]:
    """As ``condense``, for stretch and twist. Each works the t-z curves by its own slip."""
    motion, step, forces, pivots, rows = (
        workspace.motion,
        workspace.step,
        workspace.forces,
        workspace.bar_pivots,
        workspace.rows,
    )
    weights, length, bars, radius = springs.weights, springs.length, springs.bars, springs.radius
    work, energy = 0.0, 0.0
    for pile in range(len(springs.tip)):
        head, tip = springs.first[pile], springs.first[pile + 1] - 1
        for way in range(2):
            shaft = springs.twisted if way else springs.shaft
            secant, stiffness, _ = _spring(springs.tip, pile, 0, abs(motion[tip, 0]), safe)
            if way or (motion[tip, 0] < 0 and not springs.tip_pulls):
                secant, stiffness = 0.0, 0.0
            forces[tip, way] = residual = secant * motion[tip, 0]
            work += residual * step[tip, way]
            for upper in range(tip - 1, head - 1, -1):
                lower, half, bar = upper + 1, length[upper] / 2, bars[upper, way]
                arm = radius[upper] if way else 1.0
                load = 0.0 if way else weight * weights[upper, 0, 0] + buoyancy * weights[upper, 1, 0]
                tension = bar * (motion[lower, way] - motion[upper, way])
                top, bottom, top_top, top_bottom, bottom_bottom = -tension, tension, bar, -bar, bar
                for point in range(2):
                    index, near = 2 * upper + point, FAR if point else NEAR
                    slip = arm * (near * motion[upper, way] + (1 - near) * motion[lower, way])
                    secant, slope, rows[way, index] = _spring(shaft, index, rows[way, index], abs(slip), safe)
                    force, slope = half * (arm * secant * slip - load), half * arm * arm * slope
                    top, bottom = top + near * force, bottom + (1 - near) * force
                    top_top += slope * near * near
                    top_bottom += slope * near * (1 - near)
                    bottom_bottom += slope * (1 - near) * (1 - near)
                forces[upper, way] = top
                work += top * step[upper, way] + bottom * step[lower, way]
                stiffness, residual = stiffness + bottom_bottom, residual + bottom
                give = 1 / stiffness if stiffness > 0 else np.nan
                energy += residual * residual * give
                pivots[lower, way, 0], pivots[lower, way, 1] = top_bottom * give, residual * give
                stiffness, residual = top_top - top_bottom**2 * give, top - top_bottom * residual * give
            workspace.head_stiffness[pile, way, way], workspace.head_force[pile, way] = stiffness, residual
    return work, energy


@leaf
def _soil(
    springs: PileSprings,
    workspace: CondensationWorkspace,
    upper: int,
    point: int,
    weight: float,
    buoyancy: float,
    safe: bool,
) -> Soil:
    """At one Gauss point of the element below ``upper``, for the length that it stands for."""
    motion, shapes, weights, rows, index = (
        workspace.motion,
        springs.shapes,
        springs.weights,
        workspace.rows,
        2 * upper + point,
    )
    y, z, half = 0.0, 0.0, springs.length[upper] / 2
    for j in range(4):
        y += shapes[upper, point, j] * motion[upper + j // 2, 2 + j % 2]
        z += shapes[upper, point, j] * motion[upper + j // 2, 4 + j % 2]
    square = y * y + z * z
    secant, slope, rows[2, index] = _spring(springs.lateral, index, rows[2, index], np.sqrt(square), safe)
    # The tangent acts along the resultant displacement, and the secant across it.
    excess = (slope - secant) / square if square > 1e-300 else 0.0
    return (
        half * (secant + excess * y * y),
        half * excess * y * z,
        half * (secant + excess * z * z),
        half * (secant * y - weight * weights[upper, 0, 1] - buoyancy * weights[upper, 1, 1]),
        half * (secant * z - weight * weights[upper, 0, 2] - buoyancy * weights[upper, 1, 2]),
    )


@leaf
def _tangent(springs: PileSprings, upper: int, i: int, j: int, tension: float, near: Soil, far: Soil) -> Matrix:
    """Between two of an element's unknowns: the deflection and the slope at its top, and then at its bottom."""
    beam = springs.bending[upper, i, j] + tension * springs.geometric[upper, i, j]
    a, b = (
        springs.shapes[upper, 0, i] * springs.shapes[upper, 0, j],
        springs.shapes[upper, 1, i] * springs.shapes[upper, 1, j],
    )
    across = a * near[1] + b * far[1]
    return beam + a * near[0] + b * far[0], across, across, beam + a * near[2] + b * far[2]


@leaf
def _residual(springs: PileSprings, motion: Array, upper: int, i: int, tension: float, near: Soil, far: Soil) -> Matrix:
    """The element's force on one of those unknowns, as a first column."""
    a, b = springs.shapes[upper, 0, i], springs.shapes[upper, 1, i]
    y, z = a * near[3] + b * far[3], a * near[4] + b * far[4]
    for j in range(4):
        beam = springs.bending[upper, i, j] + tension * springs.geometric[upper, i, j]
        y += beam * motion[upper + j // 2, 2 + j % 2]
        z += beam * motion[upper + j // 2, 4 + j % 2]
    return y, 0.0, z, 0.0


@kernel
def condense(
    springs: PileSprings, workspace: CondensationWorkspace, weight: float, buoyancy: float, safe: bool
) -> tuple[float, float]:
    """Condenses each pile's tangent stiffness and residual onto its head.

    Parameters:
        springs: The piles' elements and soil.
        workspace: Its ``motion`` and ``step`` are read. The forces, the pivots and the heads' values are written.
        weight, buoyancy: The factors on the piles' own weight and buoyancy.
        safe: True to give every spring a slope of at least ``LEAST_SLOPE`` of its secant.

    Returns:
        The work in J of the piles' internal forces on the ``step``, and the energy that balancing the nodes below the
        heads would free: NaN if the tangent is not positive.
    """
    motion, step, forces, pivots = workspace.motion, workspace.step, workspace.forces, workspace.pivots
    work, energy = _condense_bars(springs, workspace, weight, buoyancy, safe)
    for pile in range(len(springs.tip)):
        k00 = k01 = k11 = r0 = r1 = (0.0, 0.0, 0.0, 0.0)  # of all below a node, on its deflection 0 and slope 1
        for upper in range(springs.first[pile + 1] - 2, springs.first[pile] - 1, -1):
            lower = upper + 1
            tension = springs.bars[upper, 0] * (motion[lower, 0] - motion[upper, 0])
            near = _soil(springs, workspace, upper, ZERO, weight, buoyancy, safe)
            far = _soil(springs, workspace, upper, ONE, weight, buoyancy, safe)
            f0, f1 = (
                _residual(springs, motion, upper, ZERO, tension, near, far),
                _residual(springs, motion, upper, ONE, tension, near, far),
            )
            f2, f3 = (
                _residual(springs, motion, upper, TWO, tension, near, far),
                _residual(springs, motion, upper, THREE, tension, near, far),
            )
            forces[upper, 2], forces[upper, 3], forces[upper, 4], forces[upper, 5] = f0[0], f1[0], f0[2], f1[2]
            for i, force in enumerate((f0, f1, f2, f3)):
                work += force[0] * step[upper + i // 2, 2 + i % 2] + force[2] * step[upper + i // 2, 4 + i % 2]

            # The lower node's deflection, 2, is eliminated, and then its slope, 3.
            k20, k21 = (
                _tangent(springs, upper, TWO, ZERO, tension, near, far),
                _tangent(springs, upper, TWO, ONE, tension, near, far),
            )
            k23, r2 = plus(_tangent(springs, upper, TWO, THREE, tension, near, far), k01), plus(f2, r0)
            give = inverse(plus(_tangent(springs, upper, TWO, TWO, tension, near, far), k00))
            x20, x21, x23, y2 = times(give, k20), times(give, k21), times(give, k23), times(give, r2)
            k30 = less(_tangent(springs, upper, THREE, ZERO, tension, near, far), k23, x20)
            k31 = less(_tangent(springs, upper, THREE, ONE, tension, near, far), k23, x21)
            r3 = less(plus(f3, r1), k23, y2)
            give = inverse(less(plus(_tangent(springs, upper, THREE, THREE, tension, near, far), k11), k23, x23))
            x30, x31, y3 = times(give, k30), times(give, k31), times(give, r3)
            k00 = less(less(_tangent(springs, upper, ZERO, ZERO, tension, near, far), k20, x20), k30, x30)
            k01 = less(less(_tangent(springs, upper, ZERO, ONE, tension, near, far), k20, x21), k30, x31)
            k11 = less(less(_tangent(springs, upper, ONE, ONE, tension, near, far), k21, x21), k31, x31)
            r0, r1 = less(less(f0, k20, y2), k30, y3), less(less(f1, k21, y2), k31, y3)
            energy += r2[0] * y2[0] + r2[2] * y2[2] + r3[0] * y3[0] + r3[2] * y3[2]
            for column, matrix in enumerate((y2, x20, x21, x23, y3, x30, x31)):
                for index in range(4):
                    pivots[lower, column, index] = matrix[index]
        for i in range(2):
            workspace.head_force[pile, 2 + 2 * i], workspace.head_force[pile, 3 + 2 * i] = r0[2 * i], r1[2 * i]
            for j in range(2):
                head, row, column = workspace.head_stiffness[pile], 2 + 2 * i, 2 + 2 * j
                head[row, column], head[row + 1, column + 1] = k00[2 * i + j], k11[2 * i + j]
                head[row, column + 1] = head[column + 1, row] = k01[2 * i + j]
    return work, energy


@kernel
def follow_heads(springs: PileSprings, workspace: CondensationWorkspace) -> None:
    """Back-substitution: completes the ``workspace``'s step from that of the heads, by the pivots of ``condense``."""
    step, bars, pivots = workspace.step, workspace.bar_pivots, workspace.pivots
    for pile in range(len(springs.tip)):
        for lower in range(springs.first[pile] + 1, springs.first[pile + 1]):
            for way in range(2):
                step[lower, way] = -bars[lower, way, 1] - bars[lower, way, 0] * step[lower - 1, way]
            for order in (1, 0):  # the slope, and then the deflection, which rests on it
                for way in range(2):
                    total = pivots[lower, 4 * order, 2 * way]
                    for j in range(3 - order):
                        node, unknown, column = lower - 1 + j // 2, 2 + min(j, 1), 4 * order + 1 + j
                        total += pivots[lower, column, 2 * way] * step[node, unknown]
                        total += pivots[lower, column, 2 * way + 1] * step[node, unknown + 2]
                    step[lower, 2 + order + 2 * way] = -total


@kernel
def write_line(workspace: CondensationWorkspace, line: Array) -> None:
    """``line`` ``(nodes, 12)`` takes the ``workspace``'s displacements and section forces, in a member's order."""
    motion, forces = workspace.motion, workspace.forces
    for node in range(len(motion)):
        for out in range(6):
            unknown, sign = (0, 2, 4, 1, 5, 3)[out], -1.0 if out == 4 else 1.0
            line[node, out], line[node, 6 + out] = sign * motion[node, unknown], -sign * forces[node, unknown]
