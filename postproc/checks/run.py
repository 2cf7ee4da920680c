"""Runs the suites of checks that apply to a model, and lists what none of them covers."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from fopfem.models.limit_states import DETAILING
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.steels import is_concrete
from fopfem.postproc.checks.engine.records import Checked, Unchecked
from fopfem.postproc.checks.engine.suite import CheckInputs, CheckSuite
from fopfem.postproc.checks.engine.tables import unchecked_rows
from fopfem.postproc.checks.engine.windows import checked_in_windows
from fopfem.postproc.checks.steel.cover import cone_cover
from fopfem.postproc.checks.suites import OTHER_KEYS, SUITES


def check_all(inputs: CheckInputs, log: Log) -> Checked:
    """The records and gaps of every suite that applies. Each member and shell has a record or a gap."""
    if inputs.model.checks is None:
        return Checked()
    unowned = inputs.checks.model_fields_set - {key for suite in SUITES for key in suite.keys} - OTHER_KEYS.keys()
    if unowned:
        raise NotImplementedError(f"no suite reads checks.{min(unowned)}")
    by_suite = {suite: _run_suite(suite, inputs, log) for suite in SUITES if suite.applies(inputs)}
    if not inputs.solved.definitions:
        log.warn(Message("checks: there is no load case to check"))
    left_over = _left_over(inputs, by_suite, "member") + _left_over(inputs, by_suite, "shell")
    return sum(by_suite.values(), Checked()) + Checked(unchecked=left_over)


def check_again(inputs: CheckInputs, cases: Iterable[str], log: Log, members: Iterable[str] | None = None) -> Checked:
    """Checks some cases in a form that their results do not hold, such as under slam. It gives their gaps too.

    Args:
        inputs: With the cases in that form.
        cases: Their names.
        log: Takes the limit states that are missing in this form. The rest was said by the first check.
        members: If given, the suites may leave out all but these members and their joints.
    """
    inputs = replace(inputs, cases=tuple(cases), members=None if members is None else frozenset(members))
    checked, remarks = Checked(), Log()
    for suite in SUITES:
        wanted = members is None or any(coverage.kind in ("member", "joint") for coverage in suite.covers)
        if wanted and suite.applies(inputs):
            checked += _run_suite(suite, inputs, remarks)
    cones = cone_cover(inputs.model, inputs.mesh, inputs.design_responses, remarks)
    log.extend_missing(remarks)
    return checked + Checked(unchecked=cones)


def _run_suite(suite: CheckSuite, inputs: CheckInputs, log: Log) -> Checked:
    checked = checked_in_windows(suite.run, inputs, log) if suite.in_windows else suite.run(inputs, log)
    undeclared = {gap.limit_state for gap in checked.unchecked} - suite.limit_states - {"", DETAILING}
    if undeclared:
        raise NotImplementedError(f"the row of checks.{suite.keys[0]} lacks the limit states {undeclared}")
    return replace(checked, tables=tuple(table for table in checked.tables if inputs.includes(table.case)))


def _left_over(inputs: CheckInputs, by_suite: dict[CheckSuite, Checked], kind: str) -> tuple[Unchecked, ...]:
    """The members or shells of which no suite for their strength has spoken."""
    names = inputs.mesh.members.names if kind == "member" else inputs.mesh.shells.names
    owners = [
        (suite, coverage)
        for suite in SUITES
        for coverage in suite.covers
        if coverage.kind == kind and coverage.strength
    ]
    left = np.ones(len(names), bool)
    listed: set[str] = set()
    for suite, _ in owners:
        checked = by_suite.get(suite, Checked())
        listed.update(name for gap in checked.unchecked if gap.kind == kind and not gap.partly for name in gap.items)
        for table in checked.tables:
            if table.kind == kind:
                left[table.rows] = False
    left &= np.array([name not in listed for name in names], bool)
    if not left.any():
        return ()
    concrete = is_concrete(inputs.model, inputs.mesh, kind)
    gaps: list[Unchecked] = []
    for suite, coverage in owners:
        rows = left & (concrete == coverage.concrete)
        reason = Message("none of the checks that were asked for covers it. Give checks.{key}", key=suite.keys[0])
        gaps += unchecked_rows(kind, names, [(rows, reason)], limit_state=coverage.limit_state)
        left &= ~rows
    return tuple(gaps)
