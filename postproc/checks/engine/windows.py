"""Checks a long history a window of steps at a time, so that its forces fit in memory."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.log import Log
from fopfem.postproc.checks.engine.records import Checked, Unchecked, joined_gaps
from fopfem.postproc.checks.engine.suite import CheckInputs
from fopfem.solvers.response.case_response import WINDOW


def checked_in_windows(check: Callable[[CheckInputs, Log], Checked], inputs: CheckInputs, log: Log) -> Checked:
    """``check(inputs, log)``, without ever handing it the whole of a long history.

    Each pass sees the next window together with the steps that have governed any record so far. The last pass thus
    gives the records that a check of all steps at once would, and it alone takes in the other cases. What any pass
    leaves missing stays missing, as a bound may be exceeded at a step that governs no record.
    """
    histories = {
        name: definition
        for name, definition in inputs.solved.definitions.items()
        if inputs.includes(name) and definition.times is not None and definition.positions > WINDOW
    }
    if not histories:
        return check(inputs, log)
    governing = {name: np.zeros(1, int) for name in histories}
    gaps: list[Unchecked] = []
    *starts, last = range(0, max(history.positions for history in histories.values()), WINDOW)
    earlier = Log()
    for first in starts:
        checked = _window(check, replace(inputs, cases=tuple(histories)), governing, first, earlier)
        gaps += checked.unchecked
        for name in histories:
            positions = [table.position for table in checked.tables if table.case == name]
            governing[name] = np.unique(np.concatenate([[0], *positions]))
    checked = _window(check, inputs, governing, last, log)
    log.extend_missing(earlier)
    return replace(checked, unchecked=joined_gaps([*checked.unchecked, *gaps]))


def _window(
    check: Callable[[CheckInputs, Log], Checked], inputs: CheckInputs, governing: dict[str, Array], first: int, log: Log
) -> Checked:
    """Of the ``governing`` steps of each history, and the window from step ``first``. Positions count all its steps."""
    steps, shortened = {}, {}
    for name in governing:
        history = inputs.solved.definitions[name]
        steps[name] = np.union1d(governing[name], np.arange(first, min(first + WINDOW, history.positions)))
        shortened[name] = history.during(steps[name])
    checked = check(replace(inputs, solved=inputs.solved.updated(shortened)), log)
    tables = tuple(
        replace(table, position=steps[table.case][table.position.astype(int)]) if table.case in steps else table
        for table in checked.tables
    )
    return replace(checked, tables=tables)
