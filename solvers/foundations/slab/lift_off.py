"""Static cases on a slab that may leave its bed."""

from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import UnstableError, some
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.model import Model
from fopfem.solvers.analyses.linear_cases import alone
from fopfem.solvers.fixed_point import fixed_point
from fopfem.solvers.foundations.slab.contact import ContactLostError, SlabContact
from fopfem.solvers.foundations.slab.solution import FootingSolution
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.cases import SolvedCases
from fopfem.solvers.response.combinations import weight_factors
from fopfem.solvers.response.definition import Term

OnPiles = Callable[[SolvedCases], SolvedCases]
"""Adds the yielding of the piles' soil to every case."""


def solve_lift_off(
    model: Model,
    cases: SolvedCases,
    footing: FootingSolution,
    contact: SlabContact,
    on_piles: OnPiles | None,
    placed: Collection[str],
    log: Log,
) -> tuple[SolvedCases, FootingSolution]:
    """Solves the contact of every case with its summed loads. The piles' own terms are still to be added.

    A case with no weight is what its loads add to a base that is pressed down, and so stays on the whole bed.
    A design case that floats or overturns fails the checks, or stops the run if there are none.
    ``placed`` are the load cases whose loads may be weights.
    """
    assert model.footing
    asked_for = "lift_off" in model.footing.model_fields_set
    design_cases = cases.design_cases
    lifted, linear, unbalanced = [], [], []
    for name in [name for name, definition in cases.definitions.items() if definition.terms]:
        weighs = _holds_weight(model, cases.response(name), placed)
        if not weighs and name not in design_cases:
            linear.append(name)
            continue
        try:
            gaps = _gaps(cases, name, contact, on_piles)
        except UnstableError as error:
            if name not in design_cases or not (weighs or asked_for):
                linear.append(name)
            elif asked_for or not model.checks:
                raise
            else:
                unbalanced.append(name)
                log.warn(
                    Message(
                        "footing: {problem}. It fails, and its results are those on the whole bed",
                        problem=error.problem,
                    )
                )
            continue
        if gaps is not None:
            cases = _with_gaps(cases, name, contact, gaps)
            lifted.append(name)
    if linear:
        log.assume(
            Message(
                "footing.lift_off: {cases} cannot stand alone, and so have their results on the whole bed",
                cases=some(linear),
            )
        )
    return cases, replace(footing, lifted=tuple(lifted), unbalanced=tuple(unbalanced))


def without_gaps(response: CaseResponse) -> CaseResponse:
    """The same case with the slab held down on its bed."""
    definition = response.definition
    terms = tuple(term for term in definition.terms if term.load != _gap_load(definition.name))
    return replace(response, definition=replace(definition, terms=terms))


def _gap_load(case: str) -> str:
    return f"{case}:gaps"


def _holds_weight(model: Model, response: CaseResponse, placed: Collection[str]) -> bool:
    """Self weight, or placed loads that press down."""
    if weight_factors(model, response.definition)[0] > 0:
        return True
    if not any(factor and name in placed for name, factor in response.definition.factors.items()):
        return False
    forces = response.steady(lambda load: load.base)[:3]
    return bool(forces[2].max() < -1e-9 * np.abs(forces).max())


def _with_gaps(cases: SolvedCases, name: str, contact: SlabContact, gaps: Array) -> SolvedCases:
    load_response, weights = contact.response(gaps)
    term = Term(_gap_load(name), weights=weights)
    return cases.updated({name: cases.definitions[name].with_terms(term)}, {term.load: load_response})


def _gaps(cases: SolvedCases, name: str, contact: SlabContact, on_piles: OnPiles | None) -> Array | None:
    """``(nodes, positions)``, or None if nothing lifts. Piles and gaps are solved in turn until they agree."""
    if on_piles is None:
        return _gaps_under(cases.response(name), contact)
    definition = cases.definitions[name]
    closed = alone(cases, definition)

    def next_gaps(gaps: Array) -> Array:
        trial = _with_gaps(closed, name, contact, gaps) if gaps.any() else closed
        opened = _gaps_under(without_gaps(on_piles(trial).response(name)), contact)
        return np.zeros_like(gaps) if opened is None else opened

    first = next_gaps(np.zeros((len(contact.springs), definition.positions)))
    if not first.any():
        return None
    gaps = fixed_point(next_gaps, first)
    if gaps is None:
        raise UnstableError(
            Message("in case '{case}', the slab lifts and the piles' soil yields without coming to rest", case=name),
            "Add ballast, widen the base or lengthen the piles",
            item=("footing", "lift_off"),
        )
    return gaps if gaps.any() else None


def _gaps_under(response: CaseResponse, contact: SlabContact) -> Array | None:
    try:
        return contact.gaps(response.steady(lambda load: contact.bed.forces(load.displacement[:])[:, 2]))
    except ContactLostError as lost:
        definition = response.definition
        position = definition.place(lost.position)
        raise UnstableError(
            Message("in case '{case}'{position}, {failure}", case=definition.name, position=position, failure=lost.way),
            "Add ballast or widen the base, or check that the case holds the platform's weight",
            item=("footing", "lift_off"),
        ) from None
