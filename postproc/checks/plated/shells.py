"""The stress criterion on steel shells."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.schema.plated import StressCriterion
from fopfem.postproc.checks.engine.records import CheckTable
from fopfem.postproc.checks.engine.rule_set import FormulaValues
from fopfem.postproc.checks.engine.tables import check_table
from fopfem.postproc.checks.plated import rules
from fopfem.postproc.shells.results import ShellResults, chunks
from fopfem.solvers.response.case_response import CaseResponse

FORCES = ("N_x", "N_y", "N_xy", "M_x", "M_y", "M_xy")
PEAKS = ("a_1", "a_2", "a_3")
FACES = np.array([1.0, -1.0])
_PARTS = np.array([[0.5, 0.5, 0], [0.5, -0.5, 0], [0, 0, 1]])
"""The three sums of stresses whose squares, weighted 1, 3 and 3, add up to that of von Mises."""


def shell_table(
    results: ShellResults, response: CaseResponse, given: StressCriterion, rows: Array, wear: Array
) -> CheckTable:
    """``wear`` is that of every shell."""
    shells, rule_set = results.shells, rules.shells
    found = [_worst(results, response, given, chunk, wear) for chunk in chunks(response, rows) if len(chunk)]
    values, position = map(np.concatenate, zip(*found, strict=True))
    inputs = dict(zip((*FORCES, *PEAKS, "face"), values.T, strict=True))
    inputs |= {"t_0": shells.thickness[rows], "wear": wear[rows]}
    sheet = FormulaValues(rule_set, inputs | {"R_d": given.design_yield, "n": given.safety_factor})
    case, names = response.definition.name, shells.names
    return check_table(
        rule_set, rule_set.checks[0], sheet, kind="shell", case=case, names=names, rows=rows, position=position
    )


def _worst(
    results: ShellResults, response: CaseResponse, given: StressCriterion, rows: Array, wear: Array
) -> tuple[Array, Array]:
    thickness = (results.shells.thickness - wear)[rows, None, None, None]
    forces = results.forces(rows, given.at)

    def parts(values: Array) -> Array:
        """``(rows, points, faces, 3, positions)``"""
        membrane, bending = _PARTS @ values[:, :, :3] / thickness, _PARTS @ values[:, :, 3:6] * (6 / thickness**2)
        return np.stack([membrane + bending, membrane - bending], axis=2)

    steady = response.steady(forces)
    sizes, peak = np.abs(parts(steady)), response.spectral_peak(lambda load: parts(forces(load)))
    if peak is None:
        peak = np.zeros((*sizes.shape[:-1], 1))
    peak = np.broadcast_to(peak, sizes.shape)
    squares = np.array([1.0, 3.0, 3.0]) @ (sizes + peak) ** 2
    point, face, position = np.unravel_index(squares.reshape(len(rows), -1).argmax(axis=1), squares.shape[1:])
    every = np.arange(len(rows))
    return np.column_stack(
        [steady[every, point, :6, position], peak[every, point, face, :, position], FACES[face]]
    ), position
