"""From a load case's keys to its loads, by the table of ``kinds``."""

from collections import defaultdict

from fopfem.loads.context import DEFAULT_PHASES, LoadContext, case_context
from fopfem.loads.elastic_response import ElasticResponse
from fopfem.loads.kinds import DYNAMIC_ANALYSES, LOAD_KINDS, MODIFIERS, load_keys, load_kinds
from fopfem.loads.rigid_body import balancing_loads
from fopfem.models.errors import item_text
from fopfem.models.load_arrays import Loads, summed
from fopfem.models.log import Log
from fopfem.models.messages import Message, about
from fopfem.models.problem import Problem


def case_loads(
    problem: Problem, name: str, log: Log, elastic: ElasticResponse | None = None, *, solve_panels: bool = True
) -> list[Loads]:
    """The static loads of one load case, in N and m.

    Args:
        problem: The run's own, so that all cases share its cache.
        name: Of a case in the problem's model, whose rules have been expanded.
        log: Takes the warnings, assumptions and workings.
        elastic: The structure's modes and flexibility. None if the model is only being validated.
        solve_panels: False to validate a hull for the panel method without solving it.

    Returns:
        One ``Loads`` for each grid of headings by phases, so that a steady load is not repeated at every position.
    """
    context = case_context(problem, name, log, elastic, solve_panels=solve_panels)
    unknown = load_keys(context.case) - {kind.key for kind in LOAD_KINDS} - {*DYNAMIC_ANALYSES, *MODIFIERS}
    if unknown:
        raise NotImplementedError(f"no load kind makes the loads of {sorted(unknown)}")
    steady = _loads(context, turns=False)
    turning = turning_loads(context)
    _log_defaults(context, has_steady=bool(steady), has_turning=bool(turning))
    grids = defaultdict(list)
    for loads in steady + turning or [Loads()]:
        grids[loads.grid].append(loads)
    return [summed(on_grid) for on_grid in grids.values()]


def turning_loads(context: LoadContext) -> list[Loads]:
    """The loads that turn with the heading. Under tow, they come with the tow line and inertia that balance them."""
    turning = _loads(context, turns=True)
    towed_by = context.case.towed_by
    if towed_by:
        turning += [balancing_loads(context.mesh, context.masses, loads, towed_by, context.item) for loads in turning]
    return turning


def _loads(context: LoadContext, *, turns: bool) -> list[Loads]:
    kinds = [kind for kind in load_kinds(context.case) if kind.turns == turns]
    functions = [kind.make for kind in kinds] + [kind.on_shells for kind in kinds if kind.on_shells]
    return [loads for make in dict.fromkeys(functions) for loads in make(context)]


def _log_defaults(context: LoadContext, *, has_steady: bool, has_turning: bool) -> None:
    case = context.case
    log = context.log
    where = item_text(context.item)
    if not has_steady and not has_turning:
        log.warn(about(where, Message("the case holds no load")))
    elif case.headings and not has_turning:
        log.warn(about(where, Message("none of its loads turns with the heading, so all headings give one answer")))
    if has_turning and not case.headings:
        log.assume(about(where, Message("the heading is 0 degrees, along +x")))
    if case.wave and not case.phases:
        log.assume(about(where, Message("the wave is stepped through {count} phases", count=DEFAULT_PHASES)))
