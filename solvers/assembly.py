"""From element matrices to one sparse matrix, over all elements at once."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import sparse

from fopfem.models.constants import Array
from fopfem.models.kernels import kernel

Block = tuple[Array, Array]
"""Elements of one kind: nodes ``(elements, k)``, with -1 for none, and global matrices ``(elements, 6 k, 6 k)``."""
LazyBlock = tuple[Array, Callable[[], Array]]
"""A block whose matrices are made when they are added, and so never all held at once."""


def assemble(node_count: int, blocks: Sequence[Block | LazyBlock]) -> sparse.csr_array:
    """The sum of the elements' matrices, on six unknowns a node."""
    pairs = []
    for nodes, _ in blocks:
        first, second = nodes[:, :, None].astype(np.int64), nodes[:, None, :]
        pairs.append(np.where((first < 0) | (second < 0), -1, first * node_count + second))
    keys, slots = np.unique(np.concatenate([[-1], *(pair.ravel() for pair in pairs)]), return_inverse=True)
    data = np.zeros((len(keys), 6, 6))  # slot 0 takes what belongs to no node
    done = 1
    for pair, (_, matrices) in zip(pairs, blocks, strict=True):
        values = np.ascontiguousarray(matrices() if callable(matrices) else matrices)
        _add_blocks(slots[done : done + pair.size].reshape(pair.shape), values, data)
        done += pair.size
    rows, columns = np.divmod(keys[1:], node_count)
    starts = np.searchsorted(rows, np.arange(node_count + 1))
    index_type = np.int32 if data.size < 2**31 else np.int64
    size = 6 * node_count
    by_blocks = sparse.bsr_array((data[1:], columns.astype(index_type), starts.astype(index_type)), shape=(size, size))
    return by_blocks.tocsr()


@kernel
def _add_blocks(slots: Array, matrices: Array, data: Array) -> None:
    """Adds the elements' matrices to the sparse matrix, in blocks of one pair of nodes.

    Args:
        slots: ``(elements, k, k)``: the row of ``data`` for each pair of an element's nodes.
        matrices: ``(elements, 6 k, 6 k)``.
        data: ``(pairs of nodes, 6, 6)``, to which they are added.
    """
    for element in range(len(slots)):
        for first in range(slots.shape[1]):
            for second in range(slots.shape[2]):
                slot = slots[element, first, second]
                for row in range(6):
                    for column in range(6):
                        data[slot, row, column] += matrices[element, 6 * first + row, 6 * second + column]


def unknowns(nodes: Array) -> Array:
    """The six unknowns of each node, on a new last axis."""
    return 6 * nodes[..., None] + np.arange(6)
