"""A tube's shear and moment under a spectrum, whichever way its axes point.

Each is a vector: a steady part and a swing. The swing is taken along the steady part and across it, and both peaks
act at once. Peaks along the member's own axes bound the vector too, but by an amount that turns with those axes.
"""

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.state import CaseResponse, SpectrumTerm

FIRST, SECOND = [1, 4], [2, 5]
"""The components of the shear, and of the moment."""


def tube_states(response: CaseResponse, rows: Array, at: Array, alike: Array) -> Array:
    """``CaseResponse.force_states``, with those resultants in the ``rows`` that are ``alike`` about both axes."""
    spectrum_terms = response.definition.spectrum_terms
    # The 100-30 rule is no quadratic form, so three peaks do not give the others.
    if not spectrum_terms or not alike.any() or any(one.rule.directions != "srss" for one in spectrum_terms):
        return response.force_states(rows, at)
    squares = [[_squares(response, bound, rows, at) for bound in one.bounds] for one in spectrum_terms]
    forces, steady = response.force_states(rows, at), response.steady_forces(rows, at)
    size, angle = (
        np.hypot(steady[:, :, FIRST], steady[:, :, SECOND]),
        np.arctan2(steady[:, :, SECOND], steady[:, :, FIRST]),
    )
    cos, sin = np.cos(2 * angle), np.sin(2 * angle)
    # Several spectra add their greatest peaks. One spectrum keeps each rule's two peaks together, which is closer.
    along, across = size[None], np.zeros(1)
    for one, bounds in zip(spectrum_terms, squares, strict=True):
        yy, zz, yz = one.factor**2 * np.concatenate([response.at_positions(bound) for bound in bounds], axis=1)
        turned = (yy - zz) / 2 * cos + yz * sin
        peaks = np.sqrt(np.maximum([(yy + zz) / 2 + turned, (yy + zz) / 2 - turned], 0))
        if len(spectrum_terms) > 1:
            peaks = peaks.max(axis=1, keepdims=True)
        along, across = along + peaks[0], across + peaks[1]
    boxed = np.hypot(forces[:, :, FIRST], forces[:, :, SECOND])
    wanted = alike[:, None, None, None] & (boxed > 0)
    resultant = np.hypot(along, across).max(axis=0)
    scale = np.divide(np.tile(resultant, 2), boxed, out=np.ones_like(boxed), where=wanted)
    forces[:, :, FIRST] *= scale
    forces[:, :, SECOND] *= scale
    return forces


def _squares(response: CaseResponse, one: SpectrumTerm, rows: Array, at: Array) -> Array:
    """``(3, correlations, rows, k, 2, headings)``: the squared peaks of the two components, and their product under
    the same rule.
    """
    if (key := ("squares", rows.tobytes(), at.tobytes())) not in one.rule.cache:
        products = one.rule.products(response.forces(rows, at)(response.load_responses[one.part]))
        peaks = np.sqrt(np.maximum(products[:, :, :, range(6), range(6)].max(axis=0), 0.0))
        one.rule.cache[key[1:]] = peaks  # as State.swing_forces keeps them
        pairs = ((FIRST, FIRST), (SECOND, SECOND), (FIRST, SECOND))
        one.rule.cache[key] = np.stack([products[:, :, :, row, column] for row, column in pairs])
    return one.rule.cache[key]
