"""The table of limit states, from the records of the checks, their gaps, and what the stages have said."""

from collections import defaultdict
from collections.abc import Iterator

from fopfem.models.limit_states import DETAILING, LIMIT_STATES, LimitState, Status
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message, joined
from fopfem.models.schema.model import Model
from fopfem.models.steels import is_concrete
from fopfem.postproc.checks.engine.governing import Verdict
from fopfem.postproc.checks.engine.records import CheckTable
from fopfem.postproc.checks.suites import OTHER_COVERAGE, OTHER_LIMIT_STATES, SUITES
from fopfem.postproc.text_table import rounded_up

RANKS: tuple[Status, ...] = ("missing", "checked", "ruled out")
"""Of the parts of one limit state, the first of these that any has stands for all."""
MOST_NOTES = 4


def limit_states(model: Model, mesh: Mesh, verdict: Verdict, log: Log) -> tuple[LimitState, ...]:
    """Those that can govern under the model's loads, and those that the user excludes."""
    excluded = model.checks.exclude if model.checks else {}
    parts = defaultdict(list)
    for state in (*_of_records(model, mesh, verdict), *_of_gaps(verdict), *log.covered, *_unowned()):
        parts[state.name].append(state)
    unknown = parts.keys() - LIMIT_STATES.keys()
    if unknown:
        raise NotImplementedError(f"models.limit_states lacks {sorted(unknown)}")
    return tuple(
        _joined(name, parts[name], excluded.get(name)) for name in LIMIT_STATES if name in parts or name in excluded
    )


def _of_records(model: Model, mesh: Mesh, verdict: Verdict) -> Iterator[LimitState]:
    concrete = {kind: is_concrete(model, mesh, kind) for kind in ("member", "shell")}

    def limit_state(table: CheckTable) -> str:
        of_concrete = table.kind in concrete and bool(concrete[table.kind][table.rows[0]])
        return _limit_state_of(table.kind, table.rule.check, of_concrete)

    greatest: dict[str, float] = defaultdict(float)
    for table in verdict.tables:
        name = limit_state(table)
        greatest[name] = max(greatest[name], float(table.utilisation.max()))
    for name, utilisation in greatest.items():
        yield LimitState(
            name, "checked", Message("greatest utilisation {utilisation:.3f}", utilisation=rounded_up(utilisation))
        )
    if not verdict.cases:
        yield LimitState("members", "missing", Message("there is no load case to check"))


def _of_gaps(verdict: Verdict) -> Iterator[LimitState]:
    for gap in verdict.checked.unchecked:
        if gap.limit_state != DETAILING:
            yield LimitState(gap.limit_state or _limit_state_of(gap.kind), "missing", gap.note)


def _limit_state_of(kind: str, check: str = "", concrete: bool = False) -> str:
    """That of the check if a suite names it, and else that of the item's strength."""
    every = [*(coverage for suite in SUITES for coverage in suite.covers), *OTHER_COVERAGE]
    of_item = [coverage for coverage in every if (coverage.kind, coverage.concrete) == (kind, concrete)]
    named = [coverage for coverage in of_item if check in coverage.checks]
    return (named or [coverage for coverage in of_item if coverage.strength])[0].limit_state


def _unowned() -> Iterator[LimitState]:
    """Nothing would ever report these, so they must not be taken to pass."""
    owned = set(OTHER_LIMIT_STATES).union(*(suite.limit_states for suite in SUITES))
    for name in LIMIT_STATES.keys() - owned:
        yield LimitState(name, "missing", Message("no check of this program covers it"))


def _joined(name: str, parts: list[LimitState], reason: str | None) -> LimitState:
    """An exclusion stands for what is missing. What was checked all the same still counts."""
    statuses = {part.status for part in parts}
    if reason and ("missing" in statuses or "checked" not in statuses):
        return LimitState(name, "excluded", " ".join(reason.split()))
    status = next(rank for rank in RANKS if rank in statuses)
    notes = list(dict.fromkeys(part.note for part in parts if part.status == status))
    if status != "missing" and len(notes) > MOST_NOTES:
        notes[MOST_NOTES:] = [Message("and {count} more", count=len(notes) - MOST_NOTES)]
    return LimitState(name, status, joined("\n", notes))
