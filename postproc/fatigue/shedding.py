"""The screening of members for vortex shedding, from their spans and their compression in the solved cases."""

from functools import partial

import numpy as np

from fopfem.loads.free_spans import free_spans
from fopfem.loads.vortex_shedding import ITEM, Shedding, screen_members
from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.log import Log
from fopfem.models.messages import Message, about
from fopfem.models.problem import Problem
from fopfem.models.schema.fatigue import Vortex
from fopfem.models.schema.model import Model
from fopfem.solvers.analyses.flexibility import point_flexibility
from fopfem.solvers.response.cases import SolvedCases
from fopfem.solvers.system import System


def screen_for_shedding(
    problem: Problem, cases: SolvedCases, system: System, vortex: Vortex, log: Log
) -> tuple[Shedding, ...]:
    """Each tube in each flow, worst first. The problem's masses must hold the added water."""
    model, mesh = problem.model, problem.mesh
    if vortex.current and model.site is None:
        raise InputError("there is no water for the current", "Add a site with its water_depth", item=ITEM)
    if not (mesh.members.is_tube & ~mesh.members.enclosed).any():
        log.warn(about("fatigue.vortex", Message("the model has no exposed tube to screen")))
        log.cover("vortex_shedding", "missing", Message("only tubes are screened, and the model has no exposed one"))
        return ()
    ends = vortex.ends if "ends" in vortex.model_fields_set else None
    spans = free_spans(
        model, mesh, problem.masses, ends, _compression(model, cases), partial(point_flexibility, system)
    )
    return screen_members(model, mesh, spans, vortex, log)


def _compression(model: Model, cases: SolvedCases) -> Array:
    """``(members,)`` in N: the greatest in the static design cases."""
    rows = np.arange(len(cases.mesh.members))
    ends = np.tile((0.0, 1.0), (len(rows), 1))
    greatest = np.zeros(len(rows))
    for name in cases.design_cases:
        response = cases.response(name)
        if all(model.load_cases[case].is_static for case in response.definition.factors):
            axial = response.steady_forces(rows, ends)[:, :, 0]
            greatest = np.maximum(greatest, -axial.min(axis=(1, 2)))
    return greatest
