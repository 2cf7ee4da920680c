"""Cases on the linear structure: solving them, combining them, and taking one apart from the rest."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads
from fopfem.solvers.analyses.static import solve_and_keep, solve_static
from fopfem.solvers.response.base_loads import base_sweep
from fopfem.solvers.response.cases import SolvedCases
from fopfem.solvers.response.combinations import combined
from fopfem.solvers.response.definition import CaseDefinition, Term
from fopfem.solvers.system import System


def with_loads(cases: SolvedCases, system: System, name: str, loads: Sequence[Loads]) -> SolvedCases:
    """Solves the load case ``name`` under its ``loads``, which are one for each grid."""
    responses = {f"{name}:{index}": solve_and_keep(system, on_grid) for index, on_grid in enumerate(loads)}
    return cases.updated({name: cases.definitions[name].with_terms(*map(Term, responses))}, responses)


def with_combinations(cases: SolvedCases, combinations: Mapping[str, dict[str, float]]) -> SolvedCases:
    """Adds each combination, from its factors on the load cases."""
    return cases.updated({name: combined(name, factors, cases.definitions) for name, factors in combinations.items()})


def with_term(cases: SolvedCases, name: str, load: str, factor: float, heading: int | None) -> SolvedCases:
    """Adds the response ``load`` to the case ``name``: at the ``heading`` of that index alone, or else at all."""
    definition, weights = cases.definitions[name], None
    if heading is not None:
        headings, phases = definition.grid
        load_phases = cases.load_responses[load].grid[1]
        over_phases = np.eye(load_phases) if load_phases > 1 else np.ones((1, phases))
        weights = np.kron(np.eye(headings)[[heading]], over_phases)
    return cases.updated({name: definition.with_terms(Term(load, factor, weights))})


def alone(cases: SolvedCases, definition: CaseDefinition) -> SolvedCases:
    """With one case, which is thus a design case."""
    return replace(cases, definitions={definition.name: definition})


def at_position(cases: SolvedCases, name: str, position: int) -> SolvedCases:
    """With one static case, at one of its positions."""
    response = cases.response(name).only(position)
    return replace(cases, definitions={name: response.definition}, load_responses=response.sources)


def greatest_shear(cases: SolvedCases, names: Sequence[str]) -> tuple[str, int]:
    """The case among ``names``, and its position, with the greatest base shear."""
    shears = {name: base_sweep(cases.response(name))[0] for name in names if cases.definitions[name].terms}
    worst = max(shears, key=lambda name: shears[name].max())
    return worst, int(shears[worst].argmax())


def static_motion(system: System, loads: Loads, nodes: Array, member: int | None, at: float) -> Array:
    """``(3, positions)`` in m: that of a ``member`` at the share ``at`` of its length, or else the nodes' mean."""
    load = solve_static(system, loads)
    if member is None:
        return load.displacement[nodes, :3].mean(axis=0)
    cases = SolvedCases(system.mesh, system.beams.shear, {"": load})
    response = cases.response_of(CaseDefinition("", {}, terms=(Term(""),)))
    return response.member_lines(np.array([member]), np.array([[at]]))(load)[0, 0]
