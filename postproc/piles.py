"""What a run finds about one pile, by its name."""

from copy import deepcopy
from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.postproc.checks.engine.governing import Verdict
from fopfem.solvers.foundations.piles.solution import PileCapacity, PileLayer, PileSolution
from fopfem.solvers.response.case_response import CaseResponse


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
