"""The table of limit states, from the records of the checks, their gaps, and what the stages have said."""

from collections import defaultdict
from collections.abc import Iterator

from fopfem.models.limit_states import DETAILING, LIMIT_STATES, LimitState, Status
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.schema.model import Model
from fopfem.models.steels import is_concrete
from fopfem.postproc.checks.engine.governing import Verdict
from fopfem.postproc.checks.engine.records import CheckTable
from fopfem.postproc.text_table import rounded_up

OF_KIND = {
    "member": "members",
    "pile": "pile_strength",
    "shell": "plating",
    "joint": "joints",
    "foundation": "foundation",
    "platform": "stability",
}
"""The limit state of a record or a gap, unless it is known better."""
OF_CHECK = {
    ("pile", "bearing"): "pile_capacity",
    ("pile", "pull_out"): "pile_capacity",
    ("pile", "rs_bearing"): "pile_capacity",
    ("pile", "rs_pull_out"): "pile_capacity",
    ("joint", "fatigue"): "fatigue",
    ("member", "slamming"): "slamming",
    ("member", "ice_grillage"): "local_ice",
    ("platform", "ice_plate"): "local_ice",
    ("platform", "ice_stiffener"): "local_ice",
    ("platform", "crest"): "air_gap",
    ("platform", "clearance_rs"): "air_gap",
    ("platform", "clearance_vsn"): "air_gap",
    ("platform", "overturning"): "foundation",
    ("platform", "rigging"): "lifting",
    ("platform", "padeye"): "lifting",
}
RANKS: tuple[Status, ...] = ("missing", "checked", "ruled out")
"""Of the parts of one limit state, the first of these that any has stands for all."""
MOST_NOTES = 4


def limit_states(model: Model, mesh: Mesh, verdict: Verdict, log: Log) -> tuple[LimitState, ...]:
    """Those that can govern under the model's loads, and those that the user excludes."""
    excluded = model.checks.exclude if model.checks else {}
    parts = defaultdict(list)
    for state in (*_of_records(model, mesh, verdict), *_of_gaps(verdict), *log.covered):
        parts[state.name].append(state)
    return tuple(
        _joined(name, parts[name], excluded.get(name)) for name in LIMIT_STATES if name in parts or name in excluded
    )


def _of_records(model: Model, mesh: Mesh, verdict: Verdict) -> Iterator[LimitState]:
    concrete = {kind: is_concrete(model, mesh, kind) for kind in ("member", "shell")}

    def limit_state(table: CheckTable) -> str:
        if table.kind in concrete and concrete[table.kind][table.rows[0]]:
            return "concrete"
        return OF_CHECK.get((table.kind, table.rule.check), OF_KIND[table.kind])

    greatest: dict[str, float] = defaultdict(float)
    for table in verdict.tables:
        name = limit_state(table)
        greatest[name] = max(greatest[name], float(table.utilisation.max()))
    for name, utilisation in greatest.items():
        yield LimitState(name, "checked", f"greatest utilisation {rounded_up(utilisation):.3f}")
    if not verdict.cases:
        yield LimitState("members", "missing", "there is no load case to check")


def _of_gaps(verdict: Verdict) -> Iterator[LimitState]:
    for gap in verdict.checked.unchecked:
        if gap.limit_state != DETAILING:
            yield LimitState(gap.limit_state or OF_KIND[gap.kind], "missing", gap.note)


def _joined(name: str, parts: list[LimitState], reason: str | None) -> LimitState:
    """An exclusion stands for what is missing. What was checked all the same still counts."""
    statuses = {part.status for part in parts}
    if reason and ("missing" in statuses or "checked" not in statuses):
        return LimitState(name, "excluded", " ".join(reason.split()))
    status = next(rank for rank in RANKS if rank in statuses)
    notes = list(dict.fromkeys(part.note for part in parts if part.status == status))
    if status != "missing" and len(notes) > MOST_NOTES:
        notes[MOST_NOTES:] = [f"and {len(notes) - MOST_NOTES} more"]
    return LimitState(name, status, "\n".join(notes))
