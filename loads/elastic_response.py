"""What some loads need to know of the structure that they act on. The job supplies it."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, Item
from fopfem.models.load_arrays import Loads

LEAST_MASS = 0.05
"""A mode that moves less than this share of the mass is not a sway of the whole structure."""


@dataclass(frozen=True)
class SwayModes:
    """The first mode in each of two horizontal directions, or in the only one. Shapes have unit modal mass."""

    periods: Array  # (modes,)
    shapes: Array  # (nodes, 6, modes)
    inertia: Loads  # mass times shape, one position a mode


class ElasticResponse(Protocol):
    def sway(self, item: Item) -> SwayModes: ...

    def motion(self, loads: Loads, nodes: Array, member: int | None, at: float) -> Array:
        """``(3, positions)``: how far the loads move a point of a member, or else the mean of the nodes."""
        ...


def sway_modes(frequencies: Array, participation: Array, free_mass: Array, item: Item) -> list[int]:
    """The mode that stores most energy under a sideways gravity, then the one that does so across it.

    That passes over the modes of braces and conductors, and over torsion, however low they are.
    """
    mass = free_mass[:2].max()
    chosen = list[int]()
    along = participation[:, :2]
    for _ in range(int((free_mass[:2] > LEAST_MASS * mass).sum())):
        if chosen:
            first = along[chosen[0]] / np.linalg.norm(along[chosen[0]])
            along = along @ np.array([[-first[1]], [first[0]]])
        moved = (along**2).sum(axis=1)
        mode = int((moved / frequencies**2).argmax())
        if moved[mode] < LEAST_MASS * mass:
            raise InputError(
                f"it needs the first sway of the structure in each direction, and the lowest {len(frequencies)} modes "
                "do not hold them",
                "Raise analysis.modes",
                item=item,
            )
        chosen.append(mode)
    if not chosen:
        raise InputError("it needs the first sway of the structure, but no mass can sway", "Add mass", item=item)
    return chosen
