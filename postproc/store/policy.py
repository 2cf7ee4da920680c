"""What the layout leaves to the data: what stays exact, what is stored outright, and how rows are packed."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.load_arrays import MemberLoads
from fopfem.postproc.solution import Solution
from fopfem.postproc.store.packing import Accuracy
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.response.case_response import Quantity
from fopfem.solvers.response.definition import CaseDefinition

SMALL_RESULTS_VALUES = 1 << 20
EXACT_VALUES = 1 << 14
"""An array up to this size is never shortened."""
MOST_PIECES = 8
"""In one block. The time to pack a block grows as the square of its size."""
OUTRIGHT_VALUES = 1 << 19
"""A case's sum is not stored if it has more values, as the reactions of a large slab in a storm may."""


def shortening(solution: Solution) -> Callable[[Array], bool]:
    """Tells whether an array of the solution may be rounded or packed.

    None of a small model may. Nor may those whose terms can all but cancel: one position, as the permanent loads
    have; the responses of a history, whose inertia may undo the static answer; and displacements from whose small
    differences the forces in shells and connectors come.
    """
    stepped = [case.steps for case in solution.cases.values() if case.steps is not None]
    responses = [*solution.load_responses.values(), *stepped]
    arrays = [array for response in responses for array in _bulk_of(response)]
    arrays += [modes.shapes for modes in (solution.modes, *solution.buckling.values()) if modes]
    if solution.piles:
        arrays += solution.piles.lines.values()
    if sum(math.prod(array.shape) for array in arrays) <= SMALL_RESULTS_VALUES:
        return lambda array: False

    in_histories = {term.load for case in solution.cases.values() for term in case.terms if term.series is not None}
    exact = {id(array) for name in in_histories for array in _bulk_of(solution.load_responses[name])}
    if len(solution.mesh.shells) or len(solution.mesh.connectors):
        exact |= {id(response.displacement) for response in responses}
    return lambda array: id(array) not in exact and array.shape[-1] > 1 and math.prod(array.shape) > EXACT_VALUES


def _bulk_of(response: LoadResponse) -> list[Array]:
    return [response.displacement, response.start_forces, *(pieces.force for pieces in response.along)]


def member_loads_plan(loads: MemberLoads, rows: int) -> tuple[Array, Accuracy]:
    """No block holds pieces of two members, so that a small brace is as accurate as the leg beside it.

    Loads with moments among them are the modes' inertia. They are by far the most, and can be coarser: a mode's load
    on one member gives little of that member's force, whereas a wave's may give all of it.
    """
    place_in_member = np.arange(rows) - np.searchsorted(loads.member, loads.member)
    is_inertia = loads.force.shape[2] == 6
    accuracy = Accuracy(1e-4, axis=-1, floor=1e-2) if is_inertia else Accuracy(1e-5, axis=-1, floor=1e-3)
    return np.flatnonzero(place_in_member % MOST_PIECES == 0), accuracy


def pile_lines_plan(piles: Any, rows: int) -> tuple[Array, Accuracy]:
    return np.arange(0, rows, 8), Accuracy(1e-6, axis=1, floor=1)


def drawn_lines_plan(modes: Any, rows: int) -> tuple[Array, Accuracy]:
    """The members' lines in a mode serve only to draw it."""
    return np.arange(0, rows, 4), Accuracy(2e-3, axis=-1, floor=1)


def outright(quantity: Quantity) -> Callable[[Solution, CaseDefinition], Array | None]:
    """Gives a case's values of a quantity as its getter does, with positions last."""

    def values(solution: Solution, case: CaseDefinition) -> Array | None:
        if case.name in solution.unsolved:
            return None
        response = solution.response(case.name)
        one_load = quantity(next(iter(response.sources.values())))
        if one_load[..., 0].size * case.positions > OUTRIGHT_VALUES:
            return None
        return response.extreme(quantity)

    return values
