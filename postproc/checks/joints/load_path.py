"""K, Y and X action from the load path. NORSOK N-004 6.4.2.

The force of a brace across the chord is K action as far as braces on its side balance it, X action as far as the rest
goes through to braces on the other side, and Y action where the chord takes it in shear. Braces that push, or pull,
together share the balance in proportion to their forces.
"""

from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.joints import Joints
from fopfem.models.kernels import kernel

SHARES = ("s_K1", "s_K2", "s_Y", "s_X")
NEAREST, FURTHER, ACROSS = range(3)


@dataclass(frozen=True)
class Neighbours:
    """The pairs of ``Joints``, as the kernel reads them."""

    first: Array  # (braces + 1,) into the next two
    other: Array
    place: Array  # NEAREST, FURTHER or ACROSS
    sine: Array
    gaps: Array  # (braces, 2) to the nearest and the furthest brace on its side; infinite with none

    @classmethod
    def of(cls, joints: Joints) -> "Neighbours":
        pairs, count = joints.pairs, len(joints.braces)
        brace, gap = pairs.brace[pairs.same_side], pairs.gap[pairs.same_side]
        near, far = np.full(count, np.inf), np.full(count, -np.inf)
        np.minimum.at(near, brace, gap)
        np.maximum.at(far, brace, gap)
        place = np.where(pairs.same_side, np.where(pairs.gap > near[pairs.brace] + 1e-6, FURTHER, NEAREST), ACROSS)
        first, sine = np.searchsorted(pairs.brace, np.arange(count + 1)), np.sin(np.radians(joints.braces.theta))
        return cls(first, pairs.other, place, sine, np.column_stack([near, np.maximum(far, near)]))

    def shares(self, axial: Array, rows: Array) -> Array:
        """``(rows, 4, positions)``: the ``SHARES`` under the ``axial`` forces of ``rows``, which hold whole joints."""
        local = np.zeros(len(self.sine), int)
        local[rows] = np.arange(len(rows))
        shares = np.empty((len(rows), 4, axial.shape[1]))
        _share(axial * self.sine[rows, None], rows, self.first, local[self.other], self.place, shares)
        return shares


@kernel
def _share(across: Array, rows: Array, first: Array, other: Array, place: Array, shares: Array) -> None:
    """Splits each brace's force into K, Y and X action.

    Args:
        across: ``(rows, positions)``: the braces' forces across their chords, in N.
        rows: Of these braces, into ``first``.
        first, place: As in ``Neighbours``.
        other: For each pair, the other brace's row of ``across``.
        shares: ``(rows, 4, positions)``, filled with the ``SHARES``.
    """
    width = across.shape[1]
    sums = np.empty((4, width))  # against it by place, then along with it on its side
    for row in range(len(rows)):
        brace, of_brace = across[row], shares[row]
        sums[:] = 0.0
        for pair in range(first[rows[row]], first[rows[row] + 1]):
            theirs, against, along = across[other[pair]], sums[place[pair]], sums[3]
            if place[pair] == ACROSS:
                for p in range(width):
                    against[p] += theirs[p] if brace[p] >= 0 else -theirs[p]
            else:
                for p in range(width):
                    force = theirs[p] if brace[p] >= 0 else -theirs[p]
                    against[p] += max(-force, 0.0)
                    along[p] += max(force, 0.0)
        for p in range(width):
            together, opposed = abs(brace[p]) + sums[3, p], sums[NEAREST, p] + sums[FURTHER, p]
            through = max(min(together - opposed, sums[ACROSS, p]), 0.0)
            scale = 1 / max(together, opposed, 1e-30)
            of_brace[0, p], of_brace[1, p], of_brace[3, p] = (
                sums[NEAREST, p] * scale,
                sums[FURTHER, p] * scale,
                through * scale,
            )
            of_brace[2, p] = max(1 - (opposed + through) * scale, 0.0)
