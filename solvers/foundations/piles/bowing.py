"""The shapes in which a pile bows on its soil springs while its head is held."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import LinAlgError, cholesky_banded, eigh

from fopfem.models.constants import Array
from fopfem.solvers.foundations.piles.springs import PileSprings

LOWEST = 2
"""The modes that are kept. The rest enter by their response to the motion of the head."""
NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class Bowing:
    """Of one pile, in one plane. Its unknowns are the deflection and the slope of each node, from the head down."""

    stiffness: Array  # (elements, 4, 4) with the soil
    geometric: Array  # (elements, 4, 4) for a unit compression

    @classmethod
    def of(cls, springs: PileSprings, sideways: Array, pile: int) -> "Bowing":
        """``sideways`` ``(nodes, 2)`` is the soil's sideways stiffness at the Gauss points."""
        rows = slice(springs.first[pile], springs.first[pile + 1] - 1)
        soil = np.einsum(
            "ng,ngi,ngj->nij", sideways[rows] * springs.length[rows, None] / 2, *[springs.shapes[rows]] * 2
        )
        return cls(springs.bending[rows] + soil, springs.geometric[rows])

    def holds(self, compression: float) -> bool:
        """True if it does not buckle under this force all along, with its head clamped."""
        elements, bands = self.stiffness - compression * self.geometric, np.zeros((4, 2 * len(self.stiffness) + 2))
        for row, column in zip(*np.tril_indices(4), strict=True):
            bands[row - column, column : column + 2 * len(elements) : 2] += elements[:, row, column]
        try:
            cholesky_banded(bands[:, 2:], lower=True)
        except LinAlgError:
            return False
        return True

    def softening(self) -> Array:
        """The work of a unit compression on the head's deflection and slope, and then on a few shapes of unit energy.

        Those shapes leave the head at rest, so they share no strain energy with any shape of the frame.
        """
        stiffness, geometric = _assembled(self.stiffness), _assembled(self.geometric)
        shares, modes = eigh(geometric[2:, 2:], stiffness[2:, 2:])
        following = np.vstack([np.eye(2), -modes @ (modes.T @ stiffness[2:, :2])])
        driven = modes.T @ (geometric[2:] @ following)
        mixes = np.column_stack([np.eye(len(shares))[:, -LOWEST:], driven, shares[:, None] * driven])
        mixes, sizes, _ = np.linalg.svd(mixes / (np.linalg.norm(mixes, axis=0) + 1e-300), full_matrices=False)
        shapes = np.column_stack([following, np.pad(modes @ mixes[:, sizes > NEGLIGIBLE], ((2, 0), (0, 0)))])
        return np.asarray(shapes.T @ geometric @ shapes)


def _assembled(elements: Array) -> Array:
    unknowns = 2 * np.arange(len(elements))[:, None] + np.arange(4)
    matrix = np.zeros((2 * len(elements) + 2,) * 2)
    np.add.at(matrix, (unknowns[:, :, None], unknowns[:, None]), elements)
    return matrix
