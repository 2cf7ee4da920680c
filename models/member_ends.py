"""How the ends of members meet. End ``2 m + e`` is end ``e`` of member ``m``."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.mesh import Members
from fopfem.models.spans import ranks


def away_from_nodes(members: Members) -> Array:
    """``(ends, 3)``: along the member, from each end."""
    return (members.axes[:, None, 0] * [[1.0], [-1.0]]).reshape(-1, 3)


def matches(key: Array, other: Array) -> tuple[Array, Array]:
    """The indices of every pair of an entry in ``key`` and an equal one in ``other``."""
    order = np.argsort(other, kind="stable")
    first, last = (np.searchsorted(other[order], key, side) for side in ("left", "right"))
    parent, place = ranks(last - first)
    return parent, order[first[parent] + place]


def meetings(node: Array, ends: Array) -> tuple[Array, Array]:
    """Every ordered pair of the ``ends`` that share a ``node``."""
    end, other = (ends[index] for index in matches(node[ends], node[ends]))
    return end[end != other], other[end != other]


def onward_ends(count: int, end: Array, other: Array) -> Array:
    """For each end, the one that carries its line on through the node; -1 with none.

    The pairs that could do so are given with the best first. Two ends are joined if each is the other's best.
    """
    chosen, best = np.unique(end, return_index=True)
    onward = np.full(count, -1)
    onward[chosen] = other[best]
    return np.where((onward >= 0) & (onward[onward] == np.arange(count)), onward, -1)
