"""A bound on the moment that ``least_gap`` implies, where it moves braces more than D/4 from where they are drawn."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.joints import Joints
from fopfem.postproc.checks.engine.formula import evaluate
from fopfem.postproc.checks.engine.rule_set import FormulaValues, RuleSet
from fopfem.solvers.response.case_response import CaseResponse

MOST_ECCENTRIC = 0.25
"""In chord diameters. VSN 51.3-85 1.2.5."""
LARGER_SHARE = 2 / 3
"""Of the moment, that one side of a chord takes if it is up to twice as stiff as the other. The braces take none."""


def undrawn_eccentricity(joints: Joints) -> Array:
    """For each brace, in m; 0 where it may be neglected."""
    braces, pairs = joints.braces, joints.pairs
    counts = pairs.opened & (pairs.eccentricity > MOST_ECCENTRIC * braces.D[pairs.brace] + 1e-6)
    eccentricity = np.zeros(len(braces))
    np.maximum.at(eccentricity, pairs.brace[counts], pairs.eccentricity[counts])
    return eccentricity


def overloaded_by_eccentricity(
    rule_set: RuleSet, values: FormulaValues, response: CaseResponse, joints: Joints, rows: Array, eccentricity: Array
) -> Array:
    """True for those of the braces ``rows`` whose joint, or chord beside it, could fail under that moment too.

    ``values`` holds their governing forces. Each force counts at its greatest, whatever its sign and phase.
    """
    braces = joints.braces
    moved = np.flatnonzero(eccentricity)
    at_ends = _at_ends(response, np.concatenate([braces.end[moved], braces.sides[rows].ravel()]))
    axial = at_ends[: len(moved), 0]
    moments = axial * np.cos(np.radians(braces.theta[moved])) * eccentricity[moved]
    added = np.bincount(braces.node[moved], moments, braces.node.max() + 1)[braces.node[rows]]
    added *= np.where(braces.chord[rows, 1] < 0, 1.0, LARGER_SHARE)

    chord = at_ends[len(moved) :].reshape(len(rows), 2, 2).max(axis=1)
    diameter, wall = np.ravel(values["D_s"]), np.ravel(values["T_n"] - values["wear"])
    area, plastic = np.pi * wall * (diameter - wall), (diameter**3 - (diameter - 2 * wall) ** 3) / 6
    yields = chord[:, 0] / area + (chord[:, 1] + added) / plastic > np.ravel(values["fy"] / values["g_M"])
    bent = FormulaValues(rule_set, values | {"M_y": np.abs(values["M_y"]) + added[:, None]})
    return (added > 0) & (yields | (np.ravel(evaluate(rule_set.checks[0].formula, bent)) > 1))


def _at_ends(response: CaseResponse, ends: Array) -> Array:
    """``(ends, 2)``: the greatest size of the axial force and of the bending moment."""
    members, back = np.unique(ends // 2, return_inverse=True)
    forces = response.force_states(members, np.tile((0.0, 1.0), (len(members), 1)))
    sizes = np.abs(forces[:, :, 0]).max(axis=-1), np.hypot(forces[:, :, 4], forces[:, :, 5]).max(axis=-1)
    return np.stack(sizes, axis=-1)[back, ends % 2]
