"""The nodes at which loads act as concentrated forces."""

import numpy as np

from fopfem.loads.context import LoadContext, case_context
from fopfem.loads.kinds import LoadKind, load_kinds
from fopfem.loads.lookup import nodes_of
from fopfem.loads.wind_areas import carriers_of
from fopfem.models.constants import Array
from fopfem.models.log import Log
from fopfem.models.problem import Problem
from fopfem.models.schema.actions import Contact
from fopfem.models.schema.sea import Wind


def pushed_nodes(problem: Problem) -> Array:
    """``(nodes,)``: True where a load of any case may act at a point.

    Each load is asked on its own, since the sum of a case does not tell a force at a node from the node's share of a
    spread load.
    """
    model, mesh = problem.model, problem.mesh
    pushed = np.zeros(len(mesh.points), bool)
    for name, area in model.wind_areas.items():  # they carry wind and ice
        pushed[carriers_of(mesh, name, area)] = True
    for name, case in model.load_cases.items():
        context = case_context(problem, name, Log())
        if case.towed_by:
            pushed[nodes_of(mesh, case.towed_by, (*context.item, "towed_by"))] = True
        for kind in load_kinds(case):
            if kind.extent == "concentrated":
                pushed[_nodes_of_load(context, kind)] = True
    return pushed


def _nodes_of_load(context: LoadContext, kind: LoadKind) -> Array:
    """Blows and gusts have no size until the structure is solved, so their nodes are read from their keys."""
    load, item = getattr(context.case, kind.key), (*context.item, kind.key)
    if isinstance(load, Contact):
        return nodes_of(context.mesh, load.nodes or (), (*item, "nodes"))
    if isinstance(load, Wind):
        deck = load.deck if load.pulsation == "simplified" else None
        return nodes_of(context.mesh, deck or (), (*item, "deck"))
    loaded = np.zeros(len(context.mesh.points), bool)
    for loads in kind.make(context):
        if loads.nodal is not None:
            loaded |= loads.nodal.any(axis=(1, 2))
    return np.flatnonzero(loaded)
