"""Collects nodes and shells under their names."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import ceil
from typing import Any

import numpy as np

from fopfem.models.constants import Array


class Parts:
    """Plain model keys under construction. Nodes at one place, to a micrometre, are one node."""

    def __init__(self, material: str) -> None:
        self.material = material
        tables = ("nodes", "shells", "shell_groups", "node_sets", "compartments", "couplings", "members", "masses")
        self.keys: dict[str, dict[str, Any]] = {table: {} for table in tables}
        self._nodes: dict[tuple[float, float, float], str] = {}
        self._counts: Counter[str] = Counter()

    def nodes(self, plan: Array, z: float) -> list[str]:
        """The nodes at points x + iy."""
        names = []
        for point in plan.tolist():
            place = (round(point.real, 6), round(point.imag, 6), round(z, 6))
            if place not in self._nodes:
                self._nodes[place] = f"gravity_{len(self._nodes) + 1}"
                self.keys["nodes"][self._nodes[place]] = [point.real, point.imag, z]
            names.append(self._nodes[place])
        return names

    def group(self, name: str, thickness: float, material: str | None = None) -> None:
        self.keys["shell_groups"][name] = {"thickness": thickness, "material": material or self.material}

    def shell(self, nodes: Sequence[str], groups: Sequence[str], **overrides: float) -> None:
        """Named after its first group."""
        self._counts[groups[0]] += 1
        self.keys["shells"][f"{groups[0]}_{self._counts[groups[0]]}"] = {"nodes": nodes, "group": groups, **overrides}

    def slab(self, points: Array, cells: Iterable[list[int]], z: float, groups: Sequence[str]) -> list[str]:
        """Returns its nodes."""
        cells = list(cells)
        used = sorted({point for cell in cells for point in cell})
        names = dict(zip(used, self.nodes(points[used], z), strict=True))
        for cell in cells:
            self.shell([names[point] for point in cell], groups)
        return list(names.values())

    def wall(self, rows: Sequence[list[str]], groups: Sequence[str], **overrides: float) -> None:
        """Quads between rows of nodes, from the bottom up. Seen from above, normals are to the right of a row."""
        for lower, upper in pairwise(rows):
            for (a, b), (d, c) in zip(pairwise(lower), pairwise(upper), strict=True):
                self.shell([a, b, c, d], groups, **overrides)

    def node_set(self, name: str, nodes: Iterable[str]) -> None:
        self.keys["node_sets"][name] = list(dict.fromkeys([*self.keys["node_sets"].get(name, ()), *nodes]))

    def compartment(self, name: str, point: complex, z: float) -> None:
        self.keys["compartments"][name] = {"point": [point.real, point.imag, z]}


def levels(stops: Iterable[float], size: float, fewest: int = 1) -> list[float]:
    """The stops from the lowest, with equal steps of at most ``size`` between each two."""
    ordered = sorted(set(stops))
    heights = ordered[:1]
    for low, high in pairwise(ordered):
        heights += np.linspace(low, high, max(fewest, ceil((high - low) / size - 1e-6)) + 1)[1:].tolist()
    return heights
