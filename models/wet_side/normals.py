"""Which shells to turn over, so that neighbours agree and the hull's normals point out."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.graphs import components
from fopfem.models.wet_side.edges import Fans
from fopfem.models.wet_side.search import Spaces

STRAIGHT = np.radians(30)
"""Two shells at a junction are one wall when they are this close to one plane."""


def shells_to_turn(spaces: Spaces) -> tuple[Array, Array]:
    """Masks of the shells to turn over, and of those on a one-sided surface, which are left as they are.

    A sheet, which is all that is joined by edges of two shells, gets one side. That is the side away from the
    compartment if the other is outside or in the soil. Any other sheet follows the one that it continues straight
    through a junction, and failing that most of its own area.
    """
    fans = spaces.fans
    count = len(spaces.space) // 2
    rows = np.flatnonzero(fans.count == 2)
    side = components(_same_side(fans, rows, fans.following[rows]), 2 * count)
    one_sided = side[0::2] == side[1::2]
    area = np.linalg.norm(spaces.faces.area_vectors, axis=1)
    other = np.arange(2 * count) ^ 1
    outward = np.bincount(side, area * ((spaces.space < 0) & (spaces.space[other] >= 0)))
    settled = outward[side] != outward[side[other]]
    straight = _same_side(fans, *_straight_through(fans))
    loose = ~settled[straight]
    wall = components(side[straight[loose.all(axis=1)]], side.max() + 1)[side]
    # A wall that meets itself upside down falls back into its sheets.
    wall = np.where(wall == wall[other], 2 * count + side, wall)
    led = straight[loose & ~loose[:, ::-1]]
    leader = straight[~loose & loose[:, ::-1]]
    following = np.bincount(wall[led], outward[side[leader]] > outward[side[leader ^ 1]], minlength=4 * count)
    majority = np.bincount(wall[0::2], area[0::2], minlength=4 * count)
    turn = np.zeros(count, bool)
    decided = one_sided.copy()
    for votes in (outward[side], following[wall], majority[wall], -wall):
        front, back = votes[0::2], votes[1::2]
        turn |= ~decided & (back > front)
        decided |= back != front
    return turn, one_sided


def _same_side(fans: Fans, rows: Array, others: Array) -> Array:
    """Pairs of faces on one side of two shells that share an edge: they agree if they run along it opposite ways."""
    fronts = np.stack([2 * fans.shell[rows], 2 * fans.shell[others] + (fans.forward[rows] == fans.forward[others])], 1)
    return np.concatenate([fronts, fronts ^ 1])


def _straight_through(fans: Fans) -> tuple[Array, Array]:
    """Pairs of rows at junctions that are each other's straightest continuation."""
    rows = np.flatnonzero(fans.count > 2)
    best = np.full(len(fans.shell), -1)
    bend = np.full(len(rows), STRAIGHT)
    other = rows
    for _ in range(fans.count.max() - 1):
        other = fans.following[other]
        kink = np.abs(np.abs(fans.angle[other] - fans.angle[rows]) - np.pi)
        best[rows[kink < bend]] = other[kink < bend]
        bend = np.minimum(kink, bend)
    rows = rows[(best[rows] > rows) & (best[best[rows]] == rows)]
    return rows, best[rows]
