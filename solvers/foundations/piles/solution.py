"""The piles of a model, and what a run finds about them, in bulk."""

from dataclasses import dataclass, field, replace

import numpy as np

from fopfem.models.constants import Array, Bulk
from fopfem.models.piles import Piles
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.foundations.piles.curves import resistance
from fopfem.solvers.foundations.piles.linear import LinearPiles
from fopfem.solvers.foundations.piles.springs import PileSprings
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.step_results import StepResults


@dataclass(frozen=True)
class PileLayer:
    """A layer that a pile passes through, and the curves that it gave."""

    top: float
    bottom: float
    name: str
    curves: str


@dataclass(frozen=True)
class PileCapacity:
    """The ultimate axial capacity with the tip at each ``depth``; NaN where the soil's data give none."""

    depth: Array
    compression: Array
    tension: Array
    tip: int  # the index of the pile's own depth
    method: str  # api, or VSN's driven or drilled
    at_tip: dict[str, float]  # the inputs of the method's formulas

    def penetration(self, *, compression: float = 0.0, tension: float = 0.0) -> float:
        """The depth of the tip that gives these capacities; infinite if none in the borehole does.

        A pile that has them is shortened until it would lose one, and one that lacks them is lengthened.
        """
        enough = ((self.compression >= compression) | (compression <= 0)) & ((self.tension >= tension) | (tension <= 0))
        if enough[self.tip]:
            return float(self.depth[np.flatnonzero(~enough[: self.tip]).max(initial=-1) + 1])
        return float(self.depth[self.tip :][enough[self.tip :]].min(initial=np.inf))


@dataclass(frozen=True)
class SecantPiles:
    """Piles on linear soil."""

    linear: LinearPiles
    soil: Array  # (nodes, 3) the secants at the nodes
    basis: str


@dataclass(frozen=True)
class PileSolution:
    """The piles, their soil, and their results in each case. In SI; ``nodes`` count through all piles, head first."""

    piles: Piles
    layers: tuple[tuple[PileLayer, ...], ...]  # of each pile
    lateral: Array  # (nodes, rows, 2) p-y just below each node
    shaft: Array  # (nodes, rows, 2) t-z, on a metre of pile
    tip: Array  # (piles, rows, 2) Q-z
    initial: Array  # (piles, 6, 6) small-strain stiffness at the heads, global
    dynamic: LinearPiles  # what dynamic loads stand on, but for earthquakes that find their own stiffness
    dynamic_soil: Array  # (nodes, 3) the secants of that soil at the nodes
    dynamic_basis: str
    lines: dict[str, Bulk]  # by case, (nodes, 12, positions): displacements and section forces in the piles' axes
    capacities: dict[str, PileCapacity] = field(default_factory=dict)  # of the piles that the checks' method covers
    of_loads: dict[str, SecantPiles] = field(default_factory=dict)  # by the load responses of those earthquakes
    of_modes: SecantPiles | None = None  # if the modes that are shown are an earthquake's

    @property
    def modal(self) -> SecantPiles:
        """What the modes that are shown stand on."""
        return self.of_modes or SecantPiles(self.dynamic, self.dynamic_soil, self.dynamic_basis)

    def under(self, response: CaseResponse, load: LoadResponse) -> SecantPiles:
        """What a load response of a spectrum or a history stands on."""
        for name, secant in self.of_loads.items():
            if response.sources.get(name) is load:
                return secant
        return SecantPiles(self.dynamic, self.dynamic_soil, self.dynamic_basis)

    def at_nodes(self, response: CaseResponse, nodes: Array | slice) -> tuple[Array, Array]:
        """Displacements and section forces ``(nodes, 12, positions)`` under the static loads, and the spectra's
        peaks ``(nodes, 12, positions or 1)``. The first may be a view of ``lines``.
        """
        name, heads = response.definition.name, self.piles.head[self.piles.pile[nodes]]

        def linear(load: LoadResponse) -> Array:
            if isinstance(load, StepResults):
                return load.pile_lines[:][nodes, :12]
            return self.under(response, load).linear.lines[nodes] @ load.displacement[:][heads]

        steady = (
            self.lines[name][:][nodes]
            if name in self.lines
            else np.zeros((len(heads), 12, response.definition.positions))
        )
        if response.definition.times is not None:
            steady = steady + response.moving(linear)
        peak = response.spectral_peak(linear)
        return steady, np.zeros((len(heads), 12, 1)) if peak is None else peak

    def line(self, response: CaseResponse, pile: int) -> tuple[Array, Array | None]:
        """A pile's displacements, section forces and soil reactions ``(nodes, 15, positions)`` under the static loads,
        and how far the case's spectra move them either way ``(nodes, 15, positions or 1)``.
        """
        nodes, head = self.piles.nodes(pile), self.piles.head[pile]
        steady = np.zeros((nodes.stop - nodes.start, 15, response.definition.positions))
        if response.definition.name in self.lines:
            steady[:, :12] = self.lines[response.definition.name][nodes]
        sideways = np.hypot(steady[:, 1], steady[:, 2])
        steady[:, 12] = -np.sign(steady[:, 0]) * resistance(self.shaft[nodes], np.abs(steady[:, 0]))
        steady[:, 13:] = -steady[:, 1:3] * (resistance(self.lateral[nodes], sideways) / (sideways + 1e-300))[:, None]

        def linear(load: LoadResponse) -> Array:
            if isinstance(load, StepResults):
                return load.pile_lines[nodes]
            secant = self.under(response, load)
            unit = secant.linear.lines[nodes]
            return np.concatenate([unit, -secant.soil[nodes, :, None] * unit[:, :3]], axis=1) @ load.displacement[head]

        steady += response.moving(linear)
        return steady, response.spectral_peak(linear)


@dataclass(frozen=True)
class PileFoundation:
    """Piles that can be solved under more loads.

    Attributes:
        springs: The piles' elements and the soil's curves, as the kernels take them.
        small_strain: The piles on the first slopes of those curves. The static cases' system stands on this.
        solution: What is known of the piles so far.
    """

    springs: PileSprings
    small_strain: LinearPiles
    solution: PileSolution

    def of_first_order(self) -> "PileFoundation":
        """The same piles with no P-delta below the seabed."""
        return replace(self, springs=self.springs._replace(geometric=np.zeros_like(self.springs.geometric)))
