"""The state in which each brace's joint is worst. The records are then worked from the rules' own formulas."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.graphs import components
from fopfem.models.joints import Joints
from fopfem.models.kernels import kernel
from fopfem.models.mesh import Mesh
from fopfem.postproc.checks.engine.rule_set import FormulaValues, RuleSet
from fopfem.postproc.checks.joints.forces import FORCES, planes, resolved
from fopfem.postproc.checks.joints.load_path import ACROSS, SHARES, Neighbours
from fopfem.solvers.response.case_response import CaseResponse

BLOCK = 40_000
"""Braces times positions that are held at once."""
_SIGNED = (0, 3, 4)
"""The forces whose sign matters."""
_PROBE = 0.5
"""A share of the chord's strength at which no chord factor has fallen to 0."""


class Strengths(NamedTuple):
    """The numbers of a rule set that no force enters, for the kernel.

    An axis of 2 is for a brace in tension, and then in compression.

    Attributes:
        reciprocals: ``(braces, 5)`` of N_0, M_0 and M_1, and of M_ipR and M_opR with an unloaded chord.
        axial: ``(braces, 2, 4)``: N_R with an unloaded chord, for each of the ``SHARES`` alone.
        coefficients: ``(braces, 2, 4, 3)``: C1, C2 and C3 of Qf_K, Qf_Y, Qf_X and Qf_M, each of which is
            ``1 + C1 N_c / N_0 - C2 M_y / M_1 - C3 A2``.
    """

    reciprocals: Array
    axial: Array
    coefficients: Array


@dataclass(frozen=True)
class JointSearch:
    """What the search needs that no case changes. Arrays have a row for each brace.

    Attributes:
        action: The index in ``SHARES`` of the class that the model gives a brace; NaN where it gives none.
        possible: ``(braces, 4)``: true for the ``SHARES`` that some load path could give.
        ends, weights: As ``planes`` gives them.
        group: The same for braces that bear on each other's load path.
    """

    neighbours: Neighbours
    action: Array
    possible: Array
    ends: Array
    weights: Array
    group: Array

    @classmethod
    def of(cls, mesh: Mesh, joints: Joints, neighbours: Neighbours, action: Array) -> "JointSearch":
        count, pairs = len(joints.braces), joints.pairs
        group = components(np.column_stack([pairs.brace, pairs.other]), count)
        ends, weights = planes(mesh, joints.braces, np.arange(count))
        return cls(neighbours, action, _possible_actions(joints, neighbours, action), ends, weights, group)

    def worst_states(self, strengths: Strengths, response: CaseResponse) -> tuple[dict[str, Array], Array]:
        """The forces and shares that govern each brace, by symbol, and their position."""
        count = len(self.action)
        greatest = np.full(count, -1.0)
        position = np.zeros(count, int)
        governing = np.zeros((count, len(FORCES) + len(SHARES)))
        for rows in self._blocks(response.definition.positions):
            for forces, shares in self._states(response, rows):
                _keep_worst(forces, shares, rows, *strengths, greatest, position, governing)
        return dict(zip((*FORCES, *SHARES), governing.T, strict=True)), position

    def _blocks(self, positions: int) -> list[Array]:
        """Runs of braces that part no group."""
        order = np.argsort(self.group, kind="stable")
        cuts = np.searchsorted(self.group[order], self.group[order][:: max(BLOCK // positions, 1)])
        return np.split(order, np.unique(cuts)[1:])

    def _states(self, response: CaseResponse, rows: Array) -> Iterator[tuple[Array, Array]]:
        """Each set of forces ``(rows, 6, positions)`` and shares ``(rows, 4, positions)`` that may govern."""
        quantity = resolved(response.mesh, self.ends[rows], self.weights[rows])
        steady, peak = response.steady(quantity), response.spectral_peak(quantity)
        action, possible = self.action[rows], self.possible[rows]
        if peak is None:
            shares = self.neighbours.shares(steady[:, 0], rows)
            classed = np.flatnonzero(~np.isnan(action))
            shares[classed] = np.eye(4)[action[classed].astype(int), :, None]
            yield steady, shares
            return
        # A peak has no sign, and so no load path. Capacity is concave in the chord's forces: a corner is worst.
        forces = steady + np.copysign(peak, steady)
        for kind in np.flatnonzero(possible.any(axis=0)):
            chosen = np.where(possible[:, kind], kind, possible.argmax(axis=1))
            shares = np.repeat(np.eye(4)[chosen, :, None], steady.shape[2], axis=2)
            for signs in product((1.0, -1.0), repeat=len(_SIGNED)):
                forces[:, _SIGNED] = steady[:, _SIGNED] + np.array(signs)[:, None] * peak[:, _SIGNED]
                yield forces, shares


def _possible_actions(joints: Joints, neighbours: Neighbours, action: Array) -> Array:
    allowed = np.zeros((len(action), 4), bool)
    allowed[joints.pairs.brace, np.where(neighbours.place == ACROSS, 3, neighbours.place)] = True
    allowed[:, 2] = True
    return np.where(np.isnan(action)[:, None], allowed, action[:, None] == np.arange(4))


def strengths_of(rule_set: RuleSet, inputs: dict[str, Array]) -> Strengths:
    """Found from the rule set's own formulas, so that the search has no coefficient of its own."""
    count = len(inputs["D_0"])
    axial, coefficients = np.empty((count, 2, 4)), np.empty((count, 2, 4, 3))
    by_brace = {symbol: values[:, None] for symbol, values in inputs.items()}
    each_action = dict(zip(SHARES, np.eye(4), strict=True))
    with np.errstate(all="ignore"):
        for side, sign in enumerate((1.0, -1.0)):
            unloaded = FormulaValues(rule_set, by_brace | each_action | {"N": sign, "N_c": 0.0, "M_y": 0.0, "M_z": 0.0})
            axial[:, side] = unloaded["N_R"]
            # One column for each coefficient, whose term alone is loaded.
            probes = _PROBE * np.eye(3)
            loaded = FormulaValues(rule_set, by_brace | {"N": sign})
            loaded.update(N_c=probes[0] * unloaded["N_0"], M_y=probes[1] * unloaded["M_1"], A2=probes[2])
            for index, symbol in enumerate(("Qf_K", "Qf_Y", "Qf_X", "Qf_M")):
                coefficients[:, side, index] = (loaded[symbol] - 1) / _PROBE * (1, -1, -1)
        reciprocals = np.hstack([1 / unloaded[symbol] for symbol in ("N_0", "M_0", "M_1", "M_ipR", "M_opR")])
    return Strengths(reciprocals, axial, coefficients)


@kernel
def _keep_worst(
    forces: Array,
    shares: Array,
    rows: Array,
    reciprocals: Array,
    axial: Array,
    coefficients: Array,
    greatest: Array,
    position: Array,
    governing: Array,
) -> None:
    """Works the interaction formula at every position, and keeps what is worse than all before.

    As in both standards, only K action has a C2, and only Y and X action depend on the sign of the brace's force.

    Args:
        forces: ``(rows, 6, positions)``: the ``FORCES``.
        shares: ``(rows, 4, positions)``: the ``SHARES``.
        rows: Of these braces, in all the other arrays.
        reciprocals, axial, coefficients: The ``Strengths``.
        greatest, position: ``(braces,)``: the worst utilisation so far, and where it is. They are updated.
        governing: ``(braces, 10)``: the forces and shares there. It is updated.
    """
    used = np.empty(forces.shape[2])
    for index in range(len(rows)):
        row, force, share = rows[index], forces[index], shares[index]
        per_squash, per_usage, per_footprint = reciprocals[row, 0], reciprocals[row, 1], reciprocals[row, 2]
        per_in_plane, per_out_of_plane = reciprocals[row, 3], reciprocals[row, 4]
        near, far = axial[row, 0, 0], axial[row, 0, 1]
        y_pulled, x_pulled = axial[row, 0, 2], axial[row, 0, 3]
        y_pushed, x_pushed = axial[row, 1, 2], axial[row, 1, 3]
        pulled, pushed = coefficients[row, 0], coefficients[row, 1]
        c1_k, c2_k, c3_k = pulled[0, 0], pulled[0, 1], pulled[0, 2]
        c1_y, c3_y = pulled[1, 0], pulled[1, 2]
        c1_pulled, c3_pulled = pulled[2, 0], pulled[2, 2]
        c1_pushed, c3_pushed = pushed[2, 0], pushed[2, 2]
        c1_m, c3_m = pulled[3, 0], pulled[3, 2]
        for p in range(len(used)):
            pulls = force[0, p] >= 0
            squash = force[3, p] * per_squash
            usage = squash * squash + (force[4, p] ** 2 + force[5, p] ** 2) * per_usage**2
            qf_k = max(1 + c1_k * squash - c2_k * force[4, p] * per_footprint - c3_k * usage, 0.0)
            qf_y = max(1 + c1_y * squash - c3_y * usage, 0.0)
            c1_x = c1_pulled if pulls else c1_pushed
            c3_x = c3_pulled if pulls else c3_pushed
            qf_x = max(1 + c1_x * squash - c3_x * usage, 0.0)
            qf_m = 1 + c1_m * squash - c3_m * usage
            resistance = qf_k * (share[0, p] * near + share[1, p] * far)
            resistance += qf_y * share[2, p] * (y_pulled if pulls else y_pushed)
            resistance += qf_x * share[3, p] * (x_pulled if pulls else x_pushed)
            bending = ((force[1, p] * per_in_plane) ** 2 / qf_m + abs(force[2, p]) * per_out_of_plane) / qf_m
            value = abs(force[0, p]) / resistance + bending
            used[p] = value if min(resistance, qf_m) > 0 else np.inf
        best = -1
        for p in range(len(used)):
            if used[p] > greatest[row]:
                greatest[row], best = used[p], p
        if best >= 0:
            position[row] = best
            for n in range(6):
                governing[row, n] = force[n, best]
            for n in range(4):
                governing[row, 6 + n] = share[n, best]
