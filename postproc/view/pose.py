"""Where the structure is drawn."""

from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.view.data import ViewData


@dataclass(frozen=True)
class Pose:
    """Where things are drawn."""

    nodes: Array  # (nodes, 3)
    lines: dict[str, Array]  # of members and of piles, (items, k, 3)
    at: Array  # (members, k)

    def middles(self, data: ViewData, kind: str, rows: Array) -> Array:
        if kind == "pile" or (kind == "member" and self.at.shape[1] == 2):
            return self.lines[kind][rows][:, [0, -1]].mean(axis=1)
        if kind == "member":
            return self.lines[kind][rows, np.abs(self.at[rows] - 0.5).argmin(axis=1)]
        return self.nodes[data.mesh.shells.corner_nodes[rows]].mean(axis=1) if kind == "shell" else self.nodes[rows]
