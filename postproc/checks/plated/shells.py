"""The stress criterion on steel shells."""

from typing import Any

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.schema.plated import StressCriterion
from fopfem.postproc.checks.engine.records import CheckTable
from fopfem.postproc.checks.engine.search import Candidates, worst_tables
from fopfem.postproc.checks.plated import rules
from fopfem.postproc.shells.results import ShellResults, chunks
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.response.case_response import CaseResponse

FORCES = ("N_x", "N_y", "N_xy", "M_x", "M_y", "M_xy")
PEAKS = ("a_1", "a_2", "a_3")
FACES = np.array([1.0, -1.0])
_SUMS = np.array([[0.5, 0.5, 0], [0.5, -0.5, 0], [0, 0, 1]])
"""The three sums of stresses whose squares, weighted 1, 3 and 3, add up to that of von Mises."""


def shell_tables(
    results: ShellResults, response: CaseResponse, criterion: StressCriterion, rows: Array, wear: Array
) -> list[CheckTable]:
    """``wear`` is that of every shell, in m."""
    blocks = (_candidates(results, response, criterion, chunk, wear) for chunk in chunks(response, rows) if len(chunk))
    return worst_tables(rules.shells, blocks, kind="shell", case=response.definition, names=results.shells.names)


def _candidates(
    results: ShellResults, response: CaseResponse, criterion: StressCriterion, rows: Array, wear: Array
) -> Candidates:
    """``(rows, points, faces, positions)``"""
    as_built, worn = results.shells.thickness[rows, None, None, None], wear[rows, None, None, None]
    thickness = as_built - worn
    forces = results.forces(rows, criterion.at)

    def stress_sums(load: LoadResponse) -> Array:
        """``(3, rows, points, faces, positions)``"""
        values = forces(load)
        membrane = _SUMS @ values[:, :, :3] / thickness
        bending = _SUMS @ values[:, :, 3:6] * (6 / thickness**2)
        return np.moveaxis(np.stack([membrane + bending, membrane - bending], axis=2), 3, 0)

    steady = response.steady(forces)
    peaks = response.spectral_peak(stress_sums)
    inputs: dict[str, Any] = {symbol: steady[:, :, None, index] for index, symbol in enumerate(FORCES)}
    inputs |= dict(zip(PEAKS, np.zeros(3) if peaks is None else peaks, strict=True))
    inputs |= {"face": FACES[:, None], "t_0": as_built, "wear": worn}
    return Candidates(rows, inputs | {"R_d": criterion.design_yield, "n": criterion.safety_factor})
