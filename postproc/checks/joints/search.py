"""The state in which each brace's joint is worst. The records are then worked from the rules' own formulas."""

from itertools import product

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.graphs import components
from fopfem.models.joints import Joints
from fopfem.models.kernels import kernel
from fopfem.postproc.checks.engine.rule_set import FormulaValues, RuleSet
from fopfem.postproc.checks.joints.forces import FORCES, planes, resolved
from fopfem.postproc.checks.joints.load_path import ACROSS, SHARES, Neighbours
from fopfem.solvers.response.case_response import CaseResponse

BLOCK = 40_000
"""Braces times positions that are held at once."""
_SIGNED = (0, 3, 4)
"""The forces whose sign matters."""


def worst_states(
    rule_set: RuleSet,
    inputs: dict[str, Array],
    response: CaseResponse,
    joints: Joints,
    neighbours: Neighbours,
    action: Array,
) -> tuple[dict[str, Array], Array]:
    """The forces and shares that govern each brace, by symbol, and their position.

    ``action`` is the index in ``SHARES`` of the class that the model gives a brace; NaN where it gives none.
    """
    count, strengths = len(joints.braces), _strengths(rule_set, inputs)
    most, position, found = np.full(count, -1.0), np.zeros(count, int), np.zeros((count, 10))
    allowed = _possible_actions(joints, neighbours, action)
    ends, weights = planes(response.mesh, joints.braces, np.arange(count))
    for rows in _blocks(joints, response.definition.positions):
        quantity = resolved(response.mesh, ends[rows], weights[rows])
        steady, peak = response.steady(quantity), response.spectral_peak(quantity)
        if peak is None:
            shares = neighbours.shares(steady[:, 0], rows)
            given = np.flatnonzero(~np.isnan(action[rows]))
            shares[given] = np.eye(4)[action[rows[given]].astype(int), :, None]
            _raise(steady, shares, rows, strengths, most, position, found)
            continue
        # A peak has no sign, and so no load path. Capacity is concave in the chord's forces: a corner is worst.
        forces = steady + np.copysign(peak, steady)
        for kind in np.flatnonzero(allowed[rows].any(axis=0)):
            chosen = np.where(allowed[rows, kind], kind, allowed[rows].argmax(axis=1))
            shares = np.repeat(np.eye(4)[chosen, :, None], steady.shape[2], axis=2)
            for signs in product((1.0, -1.0), repeat=len(_SIGNED)):
                forces[:, _SIGNED] = steady[:, _SIGNED] + np.array(signs)[:, None] * peak[:, _SIGNED]
                _raise(forces, shares, rows, strengths, most, position, found)
    return dict(zip((*FORCES, *SHARES), found.T, strict=True)), position


def _possible_actions(joints: Joints, neighbours: Neighbours, action: Array) -> Array:
    """``(braces, 4)``: true for the ``SHARES`` that some load path could give."""
    allowed = np.zeros((len(action), 4), bool)
    allowed[joints.pairs.brace, np.where(neighbours.place == ACROSS, 3, neighbours.place)] = True
    allowed[:, 2] = True
    return np.where(np.isnan(action)[:, None], allowed, action[:, None] == np.arange(4))


def _blocks(joints: Joints, positions: int) -> list[Array]:
    """Runs of braces that part no pair."""
    group = components(np.column_stack([joints.pairs.brace, joints.pairs.other]), len(joints.braces))
    order = np.argsort(group, kind="stable")
    cuts = np.searchsorted(group[order], group[order][:: max(BLOCK // positions, 1)])
    return np.split(order, np.unique(cuts)[1:])


def _strengths(rule_set: RuleSet, inputs: dict[str, Array]) -> Array:
    """``(braces, 15)``: all that the kernel needs and no force enters; that with a sign, in tension first."""
    with np.errstate(all="ignore"):
        pull, push = (FormulaValues(rule_set, inputs | {"N": np.array(sign)}) for sign in (1.0, -1.0))
        basic, lever = pull["R"], pull["beta"] * pull["D"]
        columns = [1 / pull[symbol] for symbol in ("N_0", "M_0", "M_1")]
        columns += [1 / (basic * lever * pull[symbol]) for symbol in ("Qu_ip", "Qu_op")]
        columns += [basic * pull["Qu_K"] * pull[symbol] for symbol in ("Qg_1", "Qg_2")]
        for sheet in (pull, push):
            columns += [basic * pull["Qc"] * sheet[symbol] for symbol in ("Qu_Y", "Qu_X")]
            columns += [sheet["C1_X"], sheet["C3_X"]]
    return np.column_stack(np.broadcast_arrays(*columns))


@kernel
def _raise(
    forces: Array, shares: Array, rows: Array, strengths: Array, most: Array, position: Array, found: Array
) -> None:
    used = np.empty(forces.shape[2])
    for index in range(len(rows)):
        row, f, s = rows[index], forces[index], shares[index]
        c = strengths[row]
        axial, bending, footprint, in_plane, out_of_plane, near, far = c[0], c[1], c[2], c[3], c[4], c[5], c[6]
        yt, xt, c1t, c3t, yc, xc, c1c, c3c = c[7], c[8], c[9], c[10], c[11], c[12], c[13], c[14]
        for p in range(len(used)):
            pulls, a = f[0, p] >= 0, f[3, p] * axial
            usage = a * a + (f[4, p] ** 2 + f[5, p] ** 2) * bending**2
            k = max(1 + 0.2 * a - 0.2 * f[4, p] * footprint - 0.3 * usage, 0.0) * (s[0, p] * near + s[1, p] * far)
            y = max(1 + 0.3 * a - 0.8 * usage, 0.0) * (yt if pulls else yc)
            x = max(1 + (c1t if pulls else c1c) * a - (c3t if pulls else c3c) * usage, 0.0) * (xt if pulls else xc)
            strength, factor = k + s[2, p] * y + s[3, p] * x, 1 + 0.2 * a - 0.4 * usage
            value = (
                abs(f[0, p]) / strength + ((f[1, p] * in_plane) ** 2 / factor + abs(f[2, p]) * out_of_plane) / factor
            )
            used[p] = value if min(strength, factor) > 0 else np.inf
        best = -1
        for p in range(len(used)):
            if used[p] > most[row]:
                most[row], best = used[p], p
        if best >= 0:
            position[row] = best
            for n in range(6):
                found[row, n] = f[n, best]
            for n in range(4):
                found[row, 6 + n] = s[n, best]
