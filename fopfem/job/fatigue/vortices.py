"""The screening of a job's members for vortex shedding."""

from functools import partial

import numpy as np

from fopfem.loads.free_spans import free_spans
from fopfem.loads.vortex_shedding import ITEM, Shedding, screen_members
from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.load_arrays import Loads
from fopfem.models.masses import Masses
from fopfem.models.schema.fatigue import Vortex
from fopfem.models.schema.model import Model
from fopfem.postproc.solution import Solution
from fopfem.solvers.analyses.static import solve_static
from fopfem.solvers.system import System

BLOCK = 60
"""Unit forces that are solved at once."""


def screened(model: Model, solution: Solution, system: System, masses: Masses, given: Vortex) -> tuple[Shedding, ...]:
    """``masses`` holds the added water."""
    mesh, log = solution.mesh, solution.log
    if given.current and model.site is None:
        raise InputError("there is no water for the current", "Add a site with its water_depth", item=ITEM)
    if not (mesh.members.is_tube & ~mesh.members.enclosed).any():
        log.warn("fatigue.vortex: the model has no exposed tube to screen")
        log.cover("vortex_shedding", "missing", "only tubes are screened, and the model has no exposed one")
        return ()
    ends = given.ends if "ends" in given.model_fields_set else None
    spans = free_spans(model, mesh, masses, ends, _compression(model, solution), partial(_flexibility, system))
    return screen_members(model, mesh, spans, given, log)


def _compression(model: Model, solution: Solution) -> Array:
    """Each member's greatest in the static design cases."""
    rows = np.arange(len(solution.mesh.members))
    greatest, ends = np.zeros(len(rows)), np.tile((0.0, 1.0), (len(rows), 1))
    for name in solution.design_cases:
        response = solution.response(name)
        if all(model.load_cases[case].is_static for case in response.definition.factors):
            axial = response.steady_forces(rows, ends)[:, :, 0]
            greatest = np.maximum(greatest, -axial.min(axis=(1, 2)))
    return greatest


def _flexibility(system: System, nodes: Array, directions: Array) -> Array:
    deflections = []
    for first in range(0, len(nodes), BLOCK):
        loaded, along = nodes[first : first + BLOCK], directions[first : first + BLOCK]
        each = np.arange(len(loaded))
        nodal = np.zeros((len(system.mesh.points), 6, len(loaded)))
        nodal[loaded, :3, each] = along
        moved = solve_static(system, Loads((1, len(loaded)), nodal=nodal)).displacement[:]
        deflections.append((moved[loaded, :3, each] * along).sum(axis=1))
    return np.concatenate(deflections)
