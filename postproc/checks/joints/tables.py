"""Records of braces, as tables of their nodes."""

from dataclasses import replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.checks.engine.records import CheckTable


def slot_tables(table: CheckTable, node: Array, node_names: tuple[str, ...]) -> list[CheckTable]:
    """``table`` has a row for each brace, by rising ``node``, and names the braces' members.

    A table holds an item once, so the first of the result has each node's first brace, the next its second, and so on.
    """
    slot = np.arange(len(node)) - np.searchsorted(node, node)
    tables = []
    for number in range(slot.max(initial=-1) + 1):
        index = np.flatnonzero(slot == number)
        parts = tuple(table.names[row] for row in table.rows[index].tolist())
        spent = np.flatnonzero(np.isinf(table.utilisation[index]))
        tables.append(
            replace(
                table,
                kind="joint",
                names=node_names,
                rows=node[index],
                parts=parts,
                reasons={node_names[node[index[row]]]: table.reasons[parts[row]] for row in spent},
                at=None,
                **{
                    key: getattr(table, key)[index]
                    for key in ("utilisation", "demand", "capacity", "values", "position")
                },
            )
        )
    return tables
