"""Anderson's acceleration of a fixed-point iteration, on many independent columns at once."""

from collections.abc import Callable

import numpy as np

from fopfem.models.constants import Array

TOLERANCE = 1e-5
MOST_ITERATIONS = 80
HISTORY, LONG_HISTORY = 4, 24
PLAIN_STEPS = 6


def damped_fixed_point(function: Callable[[Array], Array], start: Array) -> Array | None:
    """For a function that overshoots, as P-delta does in a tie that is pulled far past its Euler load.

    A few plain steps show by how much. None if it does not overshoot, or has no fixed point even so.
    """
    steps = [start]
    for _ in range(PLAIN_STEPS):
        steps.append(function(steps[-1]))
    before, last = steps[-2] - steps[-3], steps[-1] - steps[-2]
    overshoot = -(before * last).sum() / ((before**2).sum() + 1e-300)
    if not overshoot > 0:
        return None
    share = 1 / (1 + overshoot)
    return fixed_point(lambda x: x + share * (function(x) - x), share * start, LONG_HISTORY, share * TOLERANCE)


def fixed_point(
    function: Callable[[Array], Array], start: Array, history: int = HISTORY, tolerance: float = TOLERANCE
) -> Array | None:
    """Columns x for which ``function(x)`` is x, to ``tolerance`` of the longest; None if there are none to be found."""
    guess = start
    images: list[Array] = []
    misses: list[Array] = []
    for _ in range(MOST_ITERATIONS):
        image = function(guess)
        miss = image - guess
        size, error = (np.sqrt(np.einsum("np,np->p", one, one).max(initial=0.0)) for one in (image, miss))
        if error <= tolerance * size:
            return image
        if not size < 1e60:
            return None
        images, misses = [*images[-history:], image], [*misses[-history:], miss]
        gram = np.array([[np.einsum("np,np->p", one, other) for one in misses] for other in misses]).transpose(2, 0, 1)
        # The mix of the last few images, with shares that sum to one, whose misses cancel best.
        scale = np.sqrt(np.einsum("pii->pi", gram)) + 1e-12 * size
        unit = gram / (scale[:, :, None] * scale[:, None]) + 1e-12 * np.eye(len(misses))
        shares = np.linalg.solve(unit, 1 / scale[..., None])[..., 0] / scale
        guess = np.sum(
            [one * share for one, share in zip(images, (shares / shares.sum(axis=1, keepdims=True)).T, strict=True)], 0
        )
    return None
