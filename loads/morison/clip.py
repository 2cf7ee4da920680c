"""The stretches of a straight line that lie under a moving surface."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.kernels import kernel


@kernel
def clip_to_water(cover: Array, rate: Array, shares: Array) -> None:
    """Finds the stretches of each piece that lie under water.

    The depth of water over the axis is the cubic with the given ``cover`` and ``rate`` at both ends, so it is
    positive on two stretches at most.

    Args:
        cover: ``(pieces, 2 ends, positions)``: the depth of water over the axis, in m; negative where it is dry.
        rate: Likewise, its derivative by the share of the piece's length.
        shares: ``(pieces, 2 stretches, 2 ends, positions)``: zeros, filled in with shares of the length from 0 to 1.
    """
    for piece in range(cover.shape[0]):
        for position in range(cover.shape[2]):
            a, last, b = cover[piece, 0, position], cover[piece, 1, position], rate[piece, 0, position]
            d = b + rate[piece, 1, position] - 2 * (last - a)
            c = last - a - b - d
            if a * last > 0 and min(abs(a), abs(last)) > abs(c) / 4 + abs(d) / 2:  # it cannot sag as far as zero
                shares[piece, 0, 1, position] = a > 0
                continue
            first_turn = second_turn = 1.0
            if c * c > 3 * b * d:
                q = -c - np.copysign(np.sqrt(c * c - 3 * b * d), c)
                first_turn, second_turn = min(q / (3 * d), b / q), max(q / (3 * d), b / q)
            part, low, before = 0, 0.0, a
            for turn in (first_turn, second_turn, 1.0):
                high = min(turn, 1.0)
                if high <= low:
                    continue
                after = last if high == 1 else a + high * (b + high * (c + high * d))
                if (before > 0) != (after > 0):
                    root = _root(a, b, c, d, low, high, before, after)
                    shares[piece, part, 0 if after > 0 else 1, position] = root
                    part += before > 0
                low, before = high, after
            if last > 0:
                shares[piece, part, 1, position] = 1.0


@kernel
def _root(a: float, b: float, c: float, d: float, low: float, high: float, before: float, after: float) -> float:
    """The root of a + b x + c x^2 + d x^3, which is ``before`` at ``low`` and ``after`` at ``high``.

    By Newton's method, kept in the bracket by halving.
    """
    x = low + (high - low) * before / (before - after)
    for _ in range(50):
        value = a + x * (b + x * (c + x * d))
        if (value > 0) == (before > 0):
            low = x
        else:
            high = x
        ahead = x - value / (b + x * (2 * c + 3 * x * d))
        if not low <= ahead <= high:
            ahead = (low + high) / 2
        if abs(ahead - x) < 1e-8:
            return ahead
        x = ahead
    return x
