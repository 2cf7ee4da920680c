"""What a run finds about the piles, in bulk and by name."""

from copy import deepcopy
from dataclasses import dataclass, field

import numpy as np

from fopfem.models.constants import Array, Bulk
from fopfem.models.errors import InputError
from fopfem.models.piles import Piles
from fopfem.postproc.checks.engine.governing import Verdict
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.foundations.piles.curves import resistance
from fopfem.solvers.foundations.piles.linear import LinearPiles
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
    of_loads: dict[str, SecantPiles] = field(default_factory=dict)  # by the parts of those earthquakes
    of_modes: SecantPiles | None = None  # if the modes that are shown are an earthquake's

    @property
    def modal(self) -> SecantPiles:
        """What the modes that are shown stand on."""
        return self.of_modes or SecantPiles(self.dynamic, self.dynamic_soil, self.dynamic_basis)

    def under(self, response: CaseResponse, load: LoadResponse) -> SecantPiles:
        """What a part of a spectrum or a history stands on."""
        for name, secant in self.of_loads.items():
            if response.sources.get(name) is load:
                return secant
        return SecantPiles(self.dynamic, self.dynamic_soil, self.dynamic_basis)

    def at_nodes(self, response: CaseResponse, nodes: Array | slice) -> tuple[Array, Array]:
        """Displacements and section forces ``(nodes, 12, positions)`` under the static loads, and the spectra's
        swing ``(nodes, 12, positions or 1)``. The first may be a view of ``lines``.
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
class PileLine:
    """One pile in one case. After the case's heading and phase axes comes one for the stations, from the head down.

    Components are in the pile's axes, which are those of a member from its head to its tip.
    """

    distance: Array  # of the stations from the head
    depth: Array  # of the stations below the seabed before scour
    displacement: Array  # [ux, uy, uz, rx, ry, rz]
    forces: Array  # [N, Vy, Vz, T, My, Mz]
    soil_reaction: Array  # [x, y, z] on a metre of pile

    @property
    def deflection(self) -> Array:
        return np.hypot(self.displacement[..., 1], self.displacement[..., 2])

    @property
    def axial_force(self) -> Array:
        """Tension is positive."""
        return self.forces[..., 0]

    @property
    def shear(self) -> Array:
        return np.hypot(self.forces[..., 1], self.forces[..., 2])

    @property
    def moment(self) -> Array:
        return np.hypot(self.forces[..., 4], self.forces[..., 5])

    @property
    def head_loads(self) -> Array:
        """The section forces at the head."""
        return self.forces[..., 0, :]


def pile_line(solution: PileSolution | None, response: CaseResponse, name: str | int, sign: int | None) -> PileLine:
    solution = _required(solution)
    pile = solution.piles.row(name)
    values, peak = solution.line(response, pile)
    if peak is not None:
        values = values + peak * (np.where(values < 0, -1, 1) if sign is None else sign)
    values = np.moveaxis(values, -1, 0).reshape(*response.definition.shape, *values.shape[:-1])
    nodes = solution.piles.nodes(pile)
    distance, depth = solution.piles.distance[nodes].copy(), solution.piles.depth[nodes].copy()
    return PileLine(distance, depth, values[..., :6], values[..., 6:12], values[..., 12:])


@dataclass(frozen=True)
class PileProperties:
    """One pile and its soil. Curves are rows of ``[displacement, resistance]``, and are those that were solved on."""

    head: str  # the node at which it enters the soil model
    axes: Array  # rows x, y, z
    depth: Array  # of the stations
    layers: tuple[PileLayer, ...]
    py: Array  # (stations, rows, 2), on a metre of pile
    tz: Array  # (stations, rows, 2), on a metre of pile
    qz: Array  # (rows, 2)
    initial_stiffness: Array  # (6, 6) at the head, global, at small strain
    head_stiffness: Array  # (6, 6) the same, as modes and spectra take it
    stiffness_basis: str
    capacity: PileCapacity | None  # if it is checked
    required_penetration: float | None  # the least depth of the tip that passes in all design cases


def pile_properties(
    solution: PileSolution | None, node_names: tuple[str, ...], name: str | int, verdict: Verdict
) -> PileProperties:
    solution = _required(solution)
    piles, pile = solution.piles, solution.piles.row(name)
    nodes, capacity = piles.nodes(pile), solution.capacities.get(piles.names[pile])
    return PileProperties(
        head=node_names[piles.head[pile]],
        axes=piles.axes[pile].copy(),
        depth=piles.depth[nodes].copy(),
        layers=solution.layers[pile],
        py=solution.lateral[nodes].copy(),
        tz=solution.shaft[nodes].copy(),
        qz=solution.tip[pile].copy(),
        initial_stiffness=solution.initial[pile].copy(),
        head_stiffness=solution.modal.linear.stiffness[pile].copy(),
        stiffness_basis=solution.modal.basis,
        capacity=deepcopy(capacity),
        required_penetration=_required_penetration(capacity, verdict, piles.names[pile]) if capacity else None,
    )


def _required_penetration(capacity: PileCapacity, verdict: Verdict, name: str) -> float | None:
    needed = {"Q_c": 0.0, "Q_t": 0.0}
    if not verdict.tables:
        return None
    for record in verdict.records(name, kind="pile"):
        values = {step.symbol: step.value for step in record.inputs}
        for symbol in needed.keys() & values.keys():
            needed[symbol] = max(needed[symbol], record.demand * values.get("SF", values.get("g_k", 1.0)))
    return capacity.penetration(compression=needed["Q_c"], tension=needed["Q_t"])


def head_loads_by_heading(solution: PileSolution, response: CaseResponse) -> Array:
    """``(2, headings)``: the greatest compression and tension at any pile's head."""
    steady, peak = (values[:, 6] for values in solution.at_nodes(response, solution.piles.first[:-1]))
    return (
        np.array([peak - steady, peak + steady]).reshape(2, -1, *response.definition.grid).max(axis=(1, 3), initial=0.0)
    )


def _required(solution: PileSolution | None) -> PileSolution:
    if solution is None:
        raise InputError("the model has no piles", "Give soils and piles")
    return solution
