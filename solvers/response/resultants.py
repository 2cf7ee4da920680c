"""A tube's shear and moment under a spectrum, whichever way its axes point.

Each is a vector: a steady part and a spectral peak. The peak is taken along the steady part and across it, and both
act at once. Peaks along the member's own axes bound the vector too, but by an amount that turns with those axes.
"""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.mesh import Mesh
from fopfem.solvers.analyses.spectrum import PeakRule
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.elements.beam_forces import section_forces

FIRST, SECOND = [1, 4], [2, 5]
"""The components of the shear, and of the moment."""


def peaks_and_squares(mesh: Mesh, load: LoadResponse, rule: PeakRule, rows: Array, at: Array) -> tuple[Array, Array]:
    """The peak forces ``(rows, k, 6, headings)``, and ``(3, correlations, rows, k, 2, headings)``: the squared peaks
    of the two components, and their product under the same rule.
    """
    products = rule.products(section_forces(mesh.members, load.start_forces, load.along, rows, at))
    peaks = np.sqrt(np.maximum(products[:, :, :, range(6), range(6)].max(axis=0), 0.0))
    pairs = ((FIRST, FIRST), (SECOND, SECOND), (FIRST, SECOND))
    return peaks, np.stack([products[:, :, :, row, column] for row, column in pairs])


def greatest_resultants(states: Array, steady: Array, squares: list[Array], symmetric: Array) -> Array:
    """Scales the shear and moment of ``states``, in place, to their greatest resultants in the ``symmetric`` rows.

    ``squares`` are those of ``peaks_and_squares`` for each spectrum, times its factor squared.
    """
    size = np.hypot(steady[:, :, FIRST], steady[:, :, SECOND])
    angle = np.arctan2(steady[:, :, SECOND], steady[:, :, FIRST])
    cos, sin = np.cos(2 * angle), np.sin(2 * angle)
    # Several spectra add their greatest peaks. One spectrum keeps each rule's two peaks together, which is closer.
    along, across = size[None], np.zeros(1)
    for yy, zz, yz in squares:
        turned = (yy - zz) / 2 * cos + yz * sin
        peaks = np.sqrt(np.maximum([(yy + zz) / 2 + turned, (yy + zz) / 2 - turned], 0))
        if len(squares) > 1:
            peaks = peaks.max(axis=1, keepdims=True)
        along, across = along + peaks[0], across + peaks[1]
    by_components = np.hypot(states[:, :, FIRST], states[:, :, SECOND])
    wanted = symmetric[:, None, None, None] & (by_components > 0)
    resultant = np.hypot(along, across).max(axis=0)
    scale = np.divide(np.tile(resultant, 2), by_components, out=np.ones_like(by_components), where=wanted)
    states[:, :, FIRST] *= scale
    states[:, :, SECOND] *= scale
    return states
