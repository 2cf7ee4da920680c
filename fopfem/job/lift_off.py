"""The part of a job that lets a slab leave its bed."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import UnstableError, some
from fopfem.models.log import Log
from fopfem.models.schema.model import Model
from fopfem.postproc.solution import Solution
from fopfem.solvers.fixed_point import fixed_point
from fopfem.solvers.foundations.slab.contact import ContactLostError, SlabContact
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.combinations import weight_factors
from fopfem.solvers.response.definition import Term

OnPiles = Callable[[Solution], Solution]
"""Adds the yielding of the piles' soil to every case, and logs nothing."""


def with_gaps(model: Model, solution: Solution, contact: SlabContact, on_piles: OnPiles | None, log: Log) -> Solution:
    """Solves the contact of every case with its summed loads. The piles' own terms are still to be added.

    A case with no weight is what its loads add to a base that is pressed down, and so stays on the whole bed.
    A design case that floats or overturns fails the checks, or stops the run if there are none.
    """
    assert model.footing and solution.footing
    asked_for, design_cases = "lift_off" in model.footing.model_fields_set, solution.design_cases
    lifted, linear, unbalanced = [], [], []
    for name in [name for name, definition in solution.cases.items() if definition.terms]:
        response = solution.response(name)
        weighs = _holds_weight(model, response)
        if not weighs and name not in design_cases:
            linear.append(name)
            continue
        try:
            gaps = _gaps(solution, name, contact, on_piles)
        except UnstableError as error:
            if name not in design_cases or not (weighs or asked_for):
                linear.append(name)
            elif asked_for or not model.checks:
                raise
            else:
                unbalanced.append(name)
                log.warn(f"footing: {error.problem}. It fails, and its results are those on the whole bed")
            continue
        if gaps is not None:
            solution = _opened(solution, name, contact, gaps)
            lifted.append(name)
    if linear:
        log.assume(f"footing.lift_off: {some(linear)} cannot stand alone, and so have their results on the whole bed")
    assert solution.footing
    return replace(solution, footing=replace(solution.footing, lifted=tuple(lifted), unbalanced=tuple(unbalanced)))


def _holds_weight(model: Model, response: CaseResponse) -> bool:
    """Self weight, or placed loads that press down."""
    if weight_factors(model, response.definition)[0] > 0:
        return True
    cases = [model.load_cases[name] for name, factor in response.definition.factors.items() if factor]
    if not any(case.nodal or case.point or case.distributed or case.area or case.pressure for case in cases):
        return False
    forces = response.steady(lambda load: load.base)[:3]
    return bool(forces[2].max() < -1e-9 * np.abs(forces).max())


def _opened(solution: Solution, name: str, contact: SlabContact, gaps: Array) -> Solution:
    part, definition = f"{name}:gaps", solution.cases[name]
    load_response, weights = contact.response(gaps)
    definition = replace(definition, terms=(*definition.terms, Term(part, weights=weights)))
    return replace(
        solution,
        load_responses=solution.load_responses | {part: load_response},
        cases=solution.cases | {name: definition},
    )


def _gaps(solution: Solution, name: str, contact: SlabContact, on_piles: OnPiles | None) -> Array | None:
    """``(nodes, positions)``, or None if nothing lifts. Piles and gaps are solved in turn until they agree."""
    if on_piles is None:
        return _gaps_under(solution.response(name), contact)
    alone = replace(solution, cases={name: solution.cases[name]})

    def renewed(gaps: Array) -> Array:
        response = on_piles(_opened(alone, name, contact, gaps) if gaps.any() else alone).response(name)
        closed = tuple(term for term in response.definition.terms if term.load != f"{name}:gaps")
        opened = _gaps_under(replace(response, definition=replace(response.definition, terms=closed)), contact)
        return np.zeros_like(gaps) if opened is None else opened

    first = renewed(np.zeros((len(contact.springs), solution.cases[name].positions)))
    if not first.any():
        return None
    gaps = fixed_point(renewed, first)
    if gaps is None:
        raise UnstableError(
            f"in case '{name}', the slab lifts and the piles' soil yields without coming to rest",
            "Add ballast, widen the base or lengthen the piles",
            item=("footing", "lift_off"),
        )
    return gaps if gaps.any() else None


def _gaps_under(response: CaseResponse, contact: SlabContact) -> Array | None:
    try:
        return contact.gaps(response.steady(lambda load: contact.bed.forces(load.displacement[:])[:, 2]))
    except ContactLostError as lost:
        raise UnstableError(
            f"in case '{response.definition.name}'{response.definition.place(lost.position)}, the platform {lost.way}",
            "Add ballast or widen the base, or check that the case holds the platform's weight",
            item=("footing", "lift_off"),
        ) from None
