"""Members as columns: the straight stretch between braced points that each belongs to, for each axis.

Axis 0 is buckling about the member's y axis, in which it moves along z; axis 1 is buckling about z. A tube buckles
in whichever direction is weakest, so only a point that is held in all directions braces it.
"""

from dataclasses import dataclass

import numpy as np

from fopfem.models.bracing import Ends, member_ends, sways, weakest
from fopfem.models.constants import Array
from fopfem.models.mesh import Members, Mesh
from fopfem.models.plating import HOLDS, Plating, find_plating

UPRIGHT = np.cos(np.radians(20))


@dataclass(frozen=True)
class Columns:
    """One row a member; the second axis of the arrays is that of buckling."""

    length: Array  # (members, 2) between braced points; for an X-brace, its longer part
    bending: Array  # (members, 2) the least EI of the column's pieces
    tips: Array  # (members, 2, 2) the member ends at which the column stops
    loose: Array  # (members, 2, 2) true for a tip that nothing holds sideways
    sways: Array  # (members, 2) true for a cantilever, or a column in a storey with no diagonal
    column: Array  # (members, 2) the number of the column
    pieces: Array  # (pairs, 2) each column's number, rising, and the members in it
    run: Array  # the length of the whole straight run
    role: Array  # leg, brace, x-brace or other


@dataclass(frozen=True)
class _Walk:
    length: Array
    bending: Array
    tips: Array
    pairs: Array  # a member, and one in its column


def find_columns(mesh: Mesh, bending: Array, anchors: Array | None = None, plating: Plating | None = None) -> Columns:
    """``bending`` ``(members, 2)`` is each member's least EI about y and z. Piles hold the nodes ``anchors``.

    ``plating`` is what the shells are taken to hold; by default, all that the geometry shows.
    """
    members, rows = mesh.members, np.arange(len(mesh.members))
    plating = plating or find_plating(mesh, anchors)
    anchored = plating.grounded.copy()
    if anchors is not None:
        anchored[anchors] = True
    ends = member_ends(mesh, bending.max(axis=1), anchored, plating)
    joined = connected_runs(ends)
    run = np.bincount(joined, members.length)[joined]
    # An X holds its diagonals out of its plane only if their far ends are fixed.
    hinged = np.bincount(joined, members.released.any(axis=1))[joined] > 0
    crossed = ends.crossed & ~np.repeat(hinged, 2)
    walks, loose, sway = [], [], []
    for axis in range(1 if members.is_tube.all() else 2):
        walk = _walk(members, ends, crossed, bending, axis)
        node = members.nodes.ravel()[walk.tips]
        # A spring holds a pinned column if it is as stiff as the Euler load over the length.
        sprung = mesh.springs[node, :3] >= (np.pi**2 * walk.bending / walk.length**3)[:, None, None]
        hold = ends.hold[walk.tips] + sprung[..., None] * np.eye(3)
        held = np.column_stack([_holds(members, hold[:, tip], rows, axis) for tip in range(2)])
        free = ~(held | ends.on_chord[walk.tips] | crossed[walk.tips])
        free |= members.released.reshape(-1, 6)[walk.tips, 1:3].any(axis=2)
        middle = mesh.points[node].mean(axis=1)
        storey = sways(mesh, anchored, middle, members.axes[:, 2 - axis], members.is_tube)
        storey &= ~plating.contains(members.nodes)
        walks.append(walk)
        loose.append(free)
        sway.append(storey | (free[:, 0] != free[:, 1]))
    if len(walks) == 1:  # the two axes of a tube are alike
        walks, loose, sway = walks * 2, loose * 2, sway * 2
    length, tips = np.column_stack([walk.length for walk in walks]), np.stack([walk.tips for walk in walks], axis=1)
    in_x = crossed[tips[:, 0]].any(axis=1)
    longest = np.zeros(2 * len(rows))
    longest[tips[in_x, 0]] = length[in_x, :1]
    across = np.where(crossed[tips[:, 0]], longest[ends.onward[tips[:, 0]]], 0.0).max(axis=1, initial=0.0)
    upright = np.abs(members.axes[:, 0, 2]) >= UPRIGHT
    welded = ends.welded[tips[:, 0]].all(axis=1) & (ends.onward[tips[:, 0]] < 0).all(axis=1) & ~hinged
    role = np.select([in_x, welded, upright], ["x-brace", "brace", "leg"], "other")
    return Columns(
        np.maximum(length, across[:, None]),
        np.column_stack([walk.bending for walk in walks]),
        tips,
        np.stack(loose, axis=1),
        np.column_stack(sway),
        *_numbered(walks, tips),
        run,
        role,
    )


def connected_runs(ends: Ends) -> Array:
    """For each member, the lowest row in its straight run."""
    count = len(ends.onward)
    # Leaving by an end leads to leaving the next member by its other end. The steps double each time round.
    ahead, lowest = np.where(ends.onward >= 0, ends.onward ^ 1, np.arange(count)), np.arange(count) // 2
    for _ in range(count.bit_length()):
        lowest, ahead = np.minimum(lowest, lowest[ahead]), ahead[ahead]
    return lowest.reshape(-1, 2).min(axis=1, initial=count)


def _holds(members: Members, hold: Array, rows: Array, axis: int) -> Array:
    across = members.axes[rows, 1:]
    hold = across @ hold @ across.swapaxes(1, 2)
    # One slanting tie holds neither axis: the member slides past it.
    about_axis, other = hold[:, 1 - axis, 1 - axis], hold[:, axis, axis]
    aligned = (about_axis >= HOLDS) & (other <= HOLDS * about_axis)
    return (weakest(hold) >= HOLDS) | (aligned & ~members.is_tube[rows])


def _walk(members: Members, ends: Ends, crossed: Array, bending: Array, axis: int) -> _Walk:
    """Goes both ways from every member until a point is braced or the run stops."""
    count = len(members)
    length, least, tips = members.length.copy(), bending[:, axis].copy(), np.arange(2 * count).reshape(-1, 2)
    pairs = [np.tile(np.arange(count), (2, 1)).T]
    for side in range(2):
        rows = np.arange(count)
        while len(rows):
            tip = tips[rows, side]
            goes = (ends.onward[tip] >= 0) & ~crossed[tip] & (ends.onward[tip] // 2 != rows)  # a ring comes round
            rows, tip = rows[goes], tip[goes]
            goes = ~_holds(members, ends.hold[tip], rows, axis)
            rows, tip = rows[goes], ends.onward[tip[goes]] ^ 1
            piece = tip // 2
            share = np.einsum("ij,ij->i", members.axes[rows, 1 + axis], members.axes[piece, 1]) ** 2
            least[rows] = np.minimum(least[rows], share * bending[piece, 0] + (1 - share) * bending[piece, 1])
            length[rows] += members.length[piece]
            tips[rows, side] = tip
            pairs.append(np.column_stack([rows, piece]))
    return _Walk(length, least, tips, np.concatenate(pairs))


def _numbered(walks: list[_Walk], tips: Array) -> tuple[Array, Array]:
    key = tips.min(axis=2) * 2 * len(tips) + tips.max(axis=2)
    _, first, column = np.unique(key.ravel(), return_index=True, return_inverse=True)
    pairs = []
    for axis, walk in enumerate(walks):
        place = 2 * walk.pairs[:, 0] + axis
        is_first = first[column[place]] == place
        pairs.append(np.column_stack([column[place[is_first]], walk.pairs[is_first, 1]]))
    pieces = np.concatenate(pairs)
    return column.reshape(-1, 2), pieces[np.argsort(pieces[:, 0], kind="stable")]
