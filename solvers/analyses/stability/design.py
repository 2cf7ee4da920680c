"""The stability of the design cases: P-delta for those that sway, and the buckling lengths of all."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from fopfem.models.errors import UnstableError, some
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.solvers.analyses.p_delta import second_order_case
from fopfem.solvers.analyses.stability.frame import FIRST_ORDER, Buckle, FrameStability, Stability
from fopfem.solvers.foundations.foundation import Foundation, OnFoundation
from fopfem.solvers.response.cases import SolvedCases
from fopfem.solvers.response.definition import CaseDefinition


@dataclass(frozen=True)
class DesignStability:
    """Some cases, and their stability.

    Attributes:
        solved: All the cases. Those of ``by_case`` have their buckling lengths.
        by_case: For each design case that holds a load; empty if stability was not asked for.
        collapsed: The cases that sway, and whose P-delta finds no balance.
    """

    solved: OnFoundation
    by_case: Mapping[str, Stability] = field(default_factory=dict)
    collapsed: tuple[str, ...] = ()


def static_stability(
    frame: FrameStability, foundation: Foundation, cases: SolvedCases, solved: OnFoundation, log: Log
) -> DesignStability:
    """Under the static loads. Cases that sway are solved again, to second order.

    ``cases`` stand on the linear foundation, and ``solved`` is ``foundation.solve(cases)``.
    """
    first_order = _analyse(frame, solved, DesignStability(solved))
    swaying = [name for name, stability in first_order.by_case.items() if _needs_p_delta(cases, name, stability)]
    if not swaying:
        return first_order
    collapsed = []
    for name in swaying:
        try:
            cases = second_order_case(frame.problem, cases, foundation, name, ("checks",))
        except UnstableError:
            collapsed.append(name)
    balanced = [name for name in swaying if name not in collapsed]
    if balanced:
        log.assume(
            Message(
                "checks: the frame sways at under {factor:g} times the load, so P-delta is included in {cases}",
                factor=FIRST_ORDER,
                cases=some(balanced),
            )
        )
    solved = foundation.solve(cases)
    log.extend(solved.notes)
    return replace(_analyse(frame, solved, first_order), collapsed=tuple(collapsed))


def final_stability(frame: FrameStability, solved: OnFoundation, static: DesignStability) -> DesignStability:
    """With the forces of spectra, histories and stepped cases too. A case that collapses has a factor of 0."""
    final = _analyse(frame, solved, static)
    by_case = dict(final.by_case)
    for name in static.collapsed:
        buckle = by_case[name].buckle or Buckle(0.0, 0, "")
        by_case[name] = replace(by_case[name], sway=0.0, buckle=replace(buckle, factor=0.0))
    return DesignStability(final.solved, by_case, static.collapsed)


def _needs_p_delta(cases: SolvedCases, name: str, stability: Stability) -> bool:
    """A case that is past buckling fails as it is."""
    if cases.definitions[name].second_order or stability.buckle is None:
        return False
    return stability.sway < FIRST_ORDER and stability.buckle.factor > 1


def _analyse(frame: FrameStability, solved: OnFoundation, earlier: DesignStability) -> DesignStability:
    """A case whose loads are those that it had in ``earlier`` keeps that answer."""
    definitions, before = solved.cases.definitions, earlier.solved.cases.definitions
    names = [name for name in solved.cases.design_cases if _holds_load(definitions[name])]
    changed = [name for name in names if name not in earlier.by_case or _differ(before[name], definitions[name])]
    known = {**earlier.by_case, **frame.of(solved, changed)}
    by_case = {name: known[name] for name in names}
    with_lengths = {
        name: replace(definitions[name], sway_lengths=stability.lengths, pile_euler_loads=stability.pile_euler_loads)
        for name, stability in by_case.items()
    }
    return DesignStability(replace(solved, cases=solved.cases.updated(with_lengths)), by_case)


def _holds_load(definition: CaseDefinition) -> bool:
    return definition.has_signed_results or definition.has_spectrum


def _differ(before: CaseDefinition, after: CaseDefinition) -> bool:
    """A stage that changes a case's loads gives it new terms."""
    same_sum = before.terms is after.terms and before.spectrum_terms is after.spectrum_terms
    return not (same_sum and before.steps is after.steps)
