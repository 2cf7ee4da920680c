"""What is kept of a time history beside its response, and how its checks stay small."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import replace

import numpy as np

from fopfem.models.limit_states import LimitState
from fopfem.models.log import Log
from fopfem.postproc.checks.engine.records import Checked, Unchecked, joined_gaps
from fopfem.postproc.history.facts import MEASURES as MEASURES
from fopfem.postproc.history.facts import HistoryFacts as HistoryFacts
from fopfem.postproc.history.facts import peaks as peaks
from fopfem.solvers.response.case_response import WINDOW
from fopfem.solvers.response.definition import CaseDefinition


def checked_in_windows(
    cases: dict[str, CaseDefinition], check: Callable[[dict[str, CaseDefinition], Log], Checked], log: Log
) -> Checked:
    """``check(cases, log)``, without ever handing it the whole of a long history.

    Each pass sees the next window together with the steps that have governed any record so far. The last pass thus
    gives the records that a check of all steps at once would. What any pass leaves missing stays missing, as a bound
    may be passed at a step that governs no record.
    """
    long = {
        name: definition
        for name, definition in cases.items()
        if definition.times is not None and definition.positions > WINDOW
    }
    if not long:
        return check(cases, log)
    kept, checked = {name: np.zeros(1, int) for name in long}, Checked()
    gaps: list[Unchecked] = []
    missing: list[LimitState] = []
    # The first pass has one step, to learn cheaply whether windows will do.
    starts = range(-WINDOW, max(definition.positions for definition in long.values()), WINDOW)
    for first in starts:
        steps = {
            name: np.union1d(kept[name], np.arange(max(first, 0), min(first + WINDOW, definition.positions)))
            for name, definition in long.items()
        }
        shortened = {name: definition.during(steps[name]) for name, definition in long.items()}
        own_log = log if first == starts[-1] else deepcopy(log)
        checked = check(cases | shortened, own_log)
        if checked.reinforcement:  # each layer of bars has its own governing step, which no record names
            return check(cases, log)
        gaps += checked.unchecked
        missing += [entry for entry in own_log.covered if entry.status == "missing"]
        tables = tuple(
            replace(table, position=steps[table.case][table.position.astype(int)]) if table.case in long else table
            for table in checked.tables
        )
        checked = replace(checked, tables=tables)
        for name in long:
            kept[name] = np.unique(np.concatenate([[0], *(one.position for one in tables if one.case == name)]))
    log.extend(Log(covered=list(dict.fromkeys(missing))))
    return replace(checked, unchecked=joined_gaps(gaps))
