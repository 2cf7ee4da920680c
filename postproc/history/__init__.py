"""What is kept of a time history beside its response, and how its checks stay small."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, replace

import numpy as np

from fopfem.models.constants import Array, Bulk
from fopfem.models.limit_states import LimitState
from fopfem.models.log import Log
from fopfem.postproc.checks.engine.records import Checked, Unchecked, joined_gaps
from fopfem.solvers.response.case_response import WINDOW, CaseResponse
from fopfem.solvers.response.definition import CaseDefinition

MEASURES = ("shear", "overturning", "displacement")


@dataclass(frozen=True)
class HistoryFacts:
    method: str
    damping: float
    amplification: dict[str, float]
    traces: dict[str, Bulk]  # by step: ground (steps, 3), elevation and wind_speed, where they apply
    floors: tuple[str, ...]
    floor_accelerations: Bulk  # (steps, floors, 3), absolute
    suite: str | None = None


def peaks(response: CaseResponse) -> Array:
    """The greatest of each of ``MEASURES``."""
    found = np.zeros(len(MEASURES))
    for window in response.windows():
        base, motion = window.steady(lambda load: load.base), window.steady(lambda load: load.displacement[:][:, :3])
        reach = np.sqrt(np.einsum("nap,nap->np", motion, motion).max())
        found = np.maximum(found, [np.hypot(*base[:2]).max(), np.hypot(*base[3:5]).max(), reach])
    return found


def amplification(response: CaseResponse) -> dict[str, float]:
    """Each of ``MEASURES`` over its peak with no inertia. One that the loads alone do not call up is left out."""
    dynamic, static = peaks(response), peaks(response.without_inertia())
    size = float(np.abs(response.without_inertia().steady(lambda load: load.base)).max())
    counts = static > np.maximum(1e-6 * dynamic, 1e-9 * size * np.array([1, 1, 0]))
    return {MEASURES[index]: float(dynamic[index] / static[index]) for index in np.flatnonzero(counts)}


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
