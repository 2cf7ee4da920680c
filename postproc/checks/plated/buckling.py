"""A bound that rules out the buckling of steel plating."""

from dataclasses import replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.limit_states import DETAILING
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.postproc.checks.engine.records import Checked, Unchecked
from fopfem.postproc.checks.engine.suite import CheckInputs
from fopfem.postproc.checks.engine.tables import unchecked_rows
from fopfem.postproc.checks.steel.bounds import UNREDUCED
from fopfem.postproc.shells.results import ShellResults, chunks
from fopfem.postproc.shells.walls import wall_layout
from fopfem.solvers.response.case_response import CaseResponse

FLAT = 0.01
"""Radians through which a wall may turn over one shell, and count as a plate."""
NO_BUCKLING = Message("it is in compression or shear, and its buckling is neither checked nor ruled out")
NO_CODE = Message("its buckling is ruled out by a bound, and not checked to a code")
_PARTS = np.array([[-0.5, -0.5, 0], [0.5, -0.5, 0], [0, 0, 1]])
"""Of the membrane forces: the mean compression, and the two whose root sum of squares is the greatest shear."""


def buckling_gaps(inputs: CheckInputs, rows: Array, wear: Array, log: Log) -> tuple[Unchecked, ...]:
    """Each wall as a pinned strip across its widest span, under the greatest principal compression in each shell."""
    mesh, shells, cache = inputs.mesh, inputs.mesh.shells, inputs.problem.cache
    results, layout = cache.call(ShellResults, mesh), cache.call(wall_layout, mesh)
    length = np.minimum(layout.greatest(layout.span), 2 * np.linalg.norm(np.ptp(mesh.points, axis=0)))
    bending = np.minimum(shells.stiffness_factor[:, 1], 1) * shells.E * (shells.thickness - wear) ** 3 / 12
    critical = np.pi**2 * bending / length**2
    share = np.zeros(len(shells))
    for response in inputs.design_responses:
        for chunk in filter(len, chunks(response, rows[share[rows] <= UNREDUCED])):
            share[chunk] = np.maximum(share[chunk], _compression(results, response, chunk) / critical[chunk])
    curved = layout.greatest(layout.curvature(shells) * layout.size)[rows] > FLAT
    gaps = list[Unchecked]()
    for limit_state, chosen in (("plate_buckling", rows[~curved]), ("shell_buckling", rows[curved])):
        if len(chosen):
            log.cover(
                limit_state,
                "ruled out",
                Message("steel plating carries under 4 % of the buckling force of a pinned strip"),
            )
            slender = [(chosen[share[chosen] > UNREDUCED], NO_BUCKLING)]
            gaps += unchecked_rows("shell", shells.names, slender, partly=True, limit_state=limit_state)
    stocky = [(rows[share[rows] <= UNREDUCED], NO_CODE)]
    return (*gaps, *unchecked_rows("shell", shells.names, stocky, partly=True, limit_state=DETAILING))


def without_broken_bounds(checked: Checked) -> Checked:
    """A shell's buckling is ruled out only if the bound held in every form of a case, and every window of a history."""
    slender = {item for gap in checked.unchecked if gap.reason == NO_BUCKLING for item in gap.items}
    gaps = []
    for gap in checked.unchecked:
        if gap.reason != NO_CODE:
            gaps.append(gap)
            continue
        stocky = tuple(item for item in gap.items if item not in slender)
        if stocky:
            gaps.append(replace(gap, items=stocky))
    return replace(checked, unchecked=tuple(gaps))


def _compression(results: ShellResults, response: CaseResponse, rows: Array) -> Array:
    """The greatest principal compression at any corner and position, for each metre."""
    forces = results.forces(rows, "corners")
    steady = response.steady(lambda load: _PARTS @ forces(load)[:, :, :3])
    peak = response.spectral_peak(lambda load: _PARTS @ forces(load)[:, :, :3])
    peak = np.zeros_like(steady) if peak is None else peak
    shear = np.linalg.norm(np.abs(steady[:, :, 1:]) + peak[:, :, 1:], axis=2)
    return (steady[:, :, 0] + peak[:, :, 0] + shear).max(axis=(1, 2))
