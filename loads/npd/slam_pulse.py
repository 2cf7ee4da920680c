"""The pulse of a slam, and how a run of members responds to it.

As a tube enters the water to the depth s, its load falls as D / (D + 19 s) + 0.107 s / D, until s = D. That is the
fit of Campbell and Weynberg (1980), as secondary sources give it from DNV-RP-C205.
"""

from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.graphs import components
from fopfem.models.mesh import Mesh

ENTRY_DEPTH = np.log(20) / 19 + 0.107 / 2
"""In diameters: the integral of the pulse."""
STRAIGHT = np.cos(np.radians(5.0))
CLAMPED = 22.373
"""The first frequency of a beam with both ends built in, in units of sqrt(EI / m) / L^2."""


@dataclass(frozen=True)
class Runs:
    """Members in line, with nothing else at the nodes between them, are one run."""

    of_member: Array
    direction: Array  # (runs, 3)
    frequency: Array  # in rad/s, with built-in ends, its stiffest section and no added water: an upper bound


def member_runs(mesh: Mesh) -> Runs:
    members = mesh.members
    nodes = members.nodes.ravel()
    ends = np.flatnonzero((np.bincount(nodes)[nodes] == 2) & ~mesh.held[nodes, :3].any(axis=1))
    pairs = (ends[np.argsort(nodes[ends], kind="stable")] // 2).reshape(-1, 2)
    in_line = np.abs(np.einsum("ni,ni->n", *members.axes[pairs.T, 0])) > STRAIGHT
    run = components(pairs[in_line], len(members))
    first = np.unique(run, return_index=True)[1]
    mass = np.maximum(members.density * members.properties[:, 0], 1e-9)
    stiffest = np.zeros(len(first))
    np.maximum.at(stiffest, run, members.E * members.properties[:, 1:3].max(axis=1) / mass)
    return Runs(run, members.axes[first, 0], CLAMPED * np.sqrt(stiffest) / np.bincount(run, members.length) ** 2)


def dynamic_factor(rate: Array) -> Array:
    """The peak of an undamped oscillator under the pulse, over its static response to the first blow; at least 1.

    ``rate`` is its circular frequency times the diameter over the speed. A stiff one tends to 2.
    """
    rates, angle = np.geomspace(10.0, 1e5, 41)[:, None], np.linspace(0.0, np.pi, 201)
    depth = (angle[1:] - angle[1] / 2) / rates
    pulse = 1 / (1 + 19 * depth) + 0.107 * depth
    response = (np.exp(1j * angle[1:]) * np.cumsum(pulse * 1j * np.diff(np.exp(-1j * angle)), axis=1)).imag
    return np.maximum(np.interp(np.log(rate), np.log(rates[:, 0]), response.max(axis=1)), 1.0)
