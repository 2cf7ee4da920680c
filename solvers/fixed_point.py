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
    residuals: list[Array] = []
    for _ in range(MOST_ITERATIONS):
        image = function(guess)
        residual = image - guess
        size = _longest(image)
        if _longest(residual) <= tolerance * size:
            return image
        if not size < 1e60:
            return None
        images = [*images[-history:], image]
        residuals = [*residuals[-history:], residual]
        shares = _best_mix(residuals, size)
        guess = np.sum([image * share for image, share in zip(images, shares, strict=True)], 0)
    return None


def _longest(columns: Array) -> float:
    return float(np.sqrt(np.einsum("np,np->p", columns, columns).max(initial=0.0)))


def _best_mix(residuals: list[Array], size: float) -> Array:
    """``(residuals, columns)``: the shares, which sum to one, with which the residuals cancel best."""
    gram = np.empty((residuals[0].shape[1], len(residuals), len(residuals)))
    for row, column in zip(*np.triu_indices(len(residuals)), strict=True):
        gram[:, row, column] = gram[:, column, row] = np.einsum("np,np->p", residuals[row], residuals[column])
    scale = np.sqrt(np.einsum("pii->pi", gram)) + 1e-12 * size
    unit = gram / (scale[:, :, None] * scale[:, None]) + 1e-12 * np.eye(len(residuals))
    shares = np.linalg.solve(unit, 1 / scale[..., None])[..., 0] / scale
    return (shares / shares.sum(axis=1, keepdims=True)).T
