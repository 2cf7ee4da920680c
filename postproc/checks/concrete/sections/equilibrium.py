"""The two equilibria of a section: at failure, and cracked but elastic."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.kernels import kernel
from fopfem.models.threads import in_parallel
from fopfem.postproc.checks.concrete.formulas.common import FULL_BLOCK
from fopfem.postproc.checks.engine.rule_set import FormulaValues

OVERHANG = 0.8
"""RS Concrete Appendix 2 (2.1.3.3-3): the share of a flange's overhang that counts once the block is below it."""
THINNEST_FLANGE = 0.1
CRACKED = 1e-9
"""The stiffness left in cracked concrete, so that a section with no steel gives a huge stress and not none."""
_SECTION = ("b", "bc", "hc", "h0", "a_c", "cg", "T", "T2", "Rb", "xi_R")


@kernel
def _deepen_block(
    section: tuple[float, ...], N: float, M_s: float, overhang: float, limit: float
) -> tuple[float, float]:
    """Deepens the block until the breaking forces have the eccentricity of the load, or to ``limit``."""
    b, bc, hc, h0, a_c, _, T, T2, Rb, _ = section
    joins = min(max(2 * a_c, 0.0), limit)  # the compressed steel comes in at this depth
    x, C, left, waiting = 0.0, 0.0, M_s * T, True
    for _ in range(4):
        if waiting and x >= joins:
            waiting, arm = False, M_s + N * (h0 - a_c)
            if T2 * arm > left:
                return x, left / arm
            C, left = T2, left - T2 * arm
        if x >= limit:
            break
        end, width = joins if waiting else limit, b
        if x < hc:
            end, width = min(end, hc), b + overhang * (bc - b)
        arm, step = M_s + N * (h0 - x), end - x
        used = Rb * width * step * (arm - N * step / 2)
        if used > left:
            rest = left / (Rb * width)
            root = np.sqrt(max(arm * arm - 2 * N * rest, 0.0))
            return x + (2 * rest / (arm + root) if arm > 0 else (arm - root) / N), C
        x, left = end, left - used
    return x, C


@kernel
def _blocks(first: int, last: int, sections: Array, forces: Array, moments: Array, out: Array) -> None:
    """Finds the compression block of the points from ``first`` to ``last``.

    Args:
        sections: ``(points, 10)``: the symbols ``_SECTION``.
        forces, moments: ``(points, states)``: N and M.
        out: ``(4, points, states)``, filled with the utilisation before its safety factor, x, C and k_o.
    """
    for point in range(first, last):
        row = sections[point]
        section = (row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7], row[8], row[9])
        b, bc, hc, h0, a_c, cg, T, _, Rb, xi_R = section
        for state in range(forces.shape[1]):
            N, M = forces[point, state], moments[point, state]
            M_s, x, C, overhang = M + N * (cg - h0), 0.0, 0.0, 1.0 if hc >= THINNEST_FLANGE * h0 else 0.0
            if M_s > 1e-6 * h0 * abs(N):
                limit = h0 * (FULL_BLOCK if N < 0 else min(xi_R, FULL_BLOCK) if hc > 0 else xi_R)
                x, C = _deepen_block(section, N, M_s, overhang, limit)
                if overhang > 0 and x > hc:
                    overhang = OVERHANG
                    x, C = _deepen_block(section, N, M_s, overhang, limit)
            demand, capacity = M + N * (cg - a_c), T * (h0 - a_c)
            if x + C > 0:
                flange = min(x, hc)
                block = b * x * (h0 - x / 2) + overhang * (bc - b) * flange * (h0 - flange / 2)
                demand, capacity = M_s, Rb * block + C * (h0 - a_c)
            out[0, point, state] = demand / capacity if demand > 0 else 0.0
            out[1, point, state], out[2, point, state], out[3, point, state] = x, C, overhang


def at_failure(values: FormulaValues) -> Array:
    """Adds x, C and k_o to the values, and gives the utilisation of their normal section."""
    N, M = (np.ascontiguousarray(force, float) for force in np.broadcast_arrays(values["N"], values["M"]))
    sections = np.hstack([np.broadcast_to(values[symbol], (len(N), 1)) for symbol in _SECTION], dtype=float)
    out = np.empty((4, *N.shape))
    in_parallel(_blocks, len(N), 20 * N.size, sections, N, M, out)
    values["x"], values["C"], values["k_o"] = out[1:]
    return values["k"] * out[0]


@kernel
def _cracked(first: int, last: int, slabs: Array, steel: Array, forces: Array, moments: Array, out: Array) -> None:
    """For the points from ``first`` to ``last``. The arrays are those of ``cracked``: N, M, and its result."""
    for point in range(first, last):
        A0, S0, J0, top, bottom = 0.0, 0.0, 0.0, 0.0, 0.0
        for layer in range(steel.shape[1]):
            y, area = steel[point, layer, 0], steel[point, layer, 1]
            A0, S0, J0 = A0 + area, S0 + area * y, J0 + area * y * y
        for slab in range(slabs.shape[1]):
            low, high, width = slabs[point, slab, 0], slabs[point, slab, 1], CRACKED * slabs[point, slab, 2]
            A0, S0 = A0 + width * (high - low), S0 + width * (high * high - low * low) / 2
            J0, top, bottom = J0 + width * (high**3 - low**3) / 3, max(top, high), min(bottom, low)
        for state in range(forces.shape[1]):
            N, M = forces[point, state], moments[point, state]
            # Newton's method: the stiffness is that of the last compression zone, from start to end.
            start, end, stress, slope = bottom, top, 0.0, 0.0
            for _ in range(100):
                A, S, J = A0, S0, J0
                for slab in range(slabs.shape[1]):
                    low, high = max(slabs[point, slab, 0], start), min(slabs[point, slab, 1], end)
                    if high > low:
                        area = slabs[point, slab, 2] * (high - low)
                        A, S = A + area, S + area * (high + low) / 2
                        J += area * (high * high + high * low + low * low) / 3
                inverse = 1 / (A * J - S * S)
                stress, slope = (N * J - M * S) * inverse, (M * A - N * S) * inverse
                before = start, end
                axis = min(max(-stress / slope, bottom), top) if slope != 0 else top if stress <= 0 else bottom
                start, end = (bottom, axis) if slope >= 0 else (axis, top)
                if end <= start:
                    start, end = bottom, bottom
                if abs(start - before[0]) + abs(end - before[1]) < 1e-5 * (top - bottom):
                    break
            out[0, point, state], out[1, point, state] = stress, slope


def cracked(slabs: Array, steel: Array, N: Array, M: Array) -> Array:
    """``(2, points, states)``: the concrete's stress at the centroid and its gradient, were it not cracked.

    ``slabs`` are (points, n, [low, high, width]), and ``steel`` (points, m, [y, area times the modular ratio]).
    """
    N, M = (np.ascontiguousarray(force, float) for force in np.broadcast_arrays(N, M))
    out = np.empty((2, *N.shape))
    in_parallel(_cracked, len(N), 100 * N.size, np.ascontiguousarray(slabs), np.ascontiguousarray(steel), N, M, out)
    return out
