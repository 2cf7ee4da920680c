"""The part of a ``Case`` that only a time history has, and the mean of several."""

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from typing import Any, Self

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, unknown_name
from fopfem.postproc.history.facts import HistoryFacts
from fopfem.postproc.solution import Solution
from fopfem.solvers.analyses.transient.oscillators import response_spectrum
from fopfem.solvers.response.case_response import CaseResponse


class HistoryGetters:
    """All but ``times`` raise ``InputError`` for a case that is no history."""

    _solution: Solution
    _response: CaseResponse

    @property
    def times(self) -> Array | None:
        """``(times,)`` in s; None if the results have no time axis."""
        times = self._response.definition.times
        return None if times is None else times.copy()

    @property
    def amplification(self) -> dict[str, float]:
        """The peak base ``shear``, ``overturning`` and ``displacement``, each over its peak with no inertia."""
        return dict(self._facts.amplification)

    @property
    def floors(self) -> tuple[str, ...]:
        """The names of the nodes whose accelerations were kept."""
        return self._facts.floors

    def without_inertia(self) -> Self:
        """The static answer to the same loads at each step. It has no checks."""
        return self._changed(self._timed.without_inertia())

    def between(self, start: float, end: float) -> Self:
        """The same case from ``start`` to ``end`` in s, both included, for getters too large over all its time."""
        times = np.asarray(self._timed.definition.times)
        steps = np.flatnonzero((times >= start - 1e-9) & (times <= end + 1e-9))
        if not len(steps):
            raise InputError(f"no step lies from {start:g} to {end:g} s", f"Give times from 0 to {times[-1]:g} s")
        return self._changed(self._response.during(steps))

    def ground_acceleration(self) -> Array:
        """``(times, 3)`` in m/s2, along x, y and z, after scaling."""
        return self._trace("ground", "ground motion")

    def elevation(self) -> Array:
        """``(times,)`` in m: the sea's surface at the origin, above still water."""
        return self._trace("elevation", "waves")

    def wind_speed(self) -> Array:
        """``(times,)`` in m/s, with the gusts, 10 m above still water."""
        return self._trace("wind_speed", "gusts")

    def acceleration(self, node: str | int) -> Array:
        """``(times, 3)`` in m/s2: the absolute acceleration of one of the ``floors``, along x, y and z."""
        if str(node) not in self.floors:
            raise InputError(f"the acceleration of '{node}' was not kept", "Name the node under the case's floors")
        return self._own_steps(self._facts.floor_accelerations)[:, self.floors.index(str(node))]

    def record_spectrum(self, periods: Sequence[float] | Array, damping: float = 0.05) -> Array:
        """``(periods, 3)`` in m/s2: the pseudo-acceleration spectrum of the scaled records, along x, y and z.

        Args:
            periods: In s. A period of 0 gives the peak acceleration.
            damping: The oscillator's, as a share of critical.
        """
        return self._spectrum(self.ground_acceleration(), periods, damping)

    def floor_spectrum(self, node: str | int, periods: Sequence[float] | Array, damping: float = 0.05) -> Array:
        """As ``record_spectrum``, for light equipment on one of the ``floors``. RS FOP II 3.1.2.4.4."""
        return self._spectrum(self.acceleration(node), periods, damping)

    def _spectrum(self, accelerations: Array, periods: Sequence[float] | Array, damping: float) -> Array:
        periods = np.array(periods, float).ravel()
        times = self._solution.cases[self._response.definition.name].times
        if not (np.isfinite(periods) & (periods >= 0)).all() or not 0 <= damping < 1:
            raise InputError("a spectrum takes periods from 0 up, and a damping from 0 to below 1", "Correct them")
        return response_spectrum(accelerations, float(np.asarray(times)[1]), periods, damping)

    def _changed(self, response: CaseResponse) -> Self:
        changed = copy(self)
        changed._response = response
        vars(changed).pop("_verdict", None)
        return changed

    def _require_whole(self) -> None:
        if self._response.definition is not self._solution.cases[self._response.definition.name]:
            raise InputError("checks are of the whole history, with its inertia", "Ask the case itself")

    @property
    def _timed(self) -> CaseResponse:
        if self._response.definition.times is None:
            raise InputError(
                f"'{self._response.definition.name}' is no time history", "Give it ground_motion or history"
            )
        return self._response

    @property
    def _facts(self) -> HistoryFacts:
        definition = self._timed.definition
        if definition.name not in self._solution.histories:
            held = next(name for name in definition.factors if name in self._solution.histories)
            raise InputError(f"'{definition.name}' is a combination", f"Ask its history, '{held}'")
        return self._solution.histories[definition.name]

    def _trace(self, key: str, what: str) -> Array:
        if key not in self._facts.traces:
            raise InputError(f"'{self._response.definition.name}' has no {what}", "Ask a case that has")
        return self._own_steps(self._facts.traces[key])

    def _own_steps(self, values: Array) -> Array:
        """The rows of a series of the whole history that lie ``between`` this case's times."""
        whole = np.asarray(self._solution.cases[self._response.definition.name].times)
        times = np.asarray(self.times)
        first = int(np.searchsorted(whole, times[0]))
        return np.array(values[first : first + len(times)])


def suites(solution: Solution) -> dict[str, list[str]]:
    """The names of the histories in each suite."""
    names: dict[str, list[str]] = {}
    for name, facts in solution.histories.items():
        if facts.suite:
            names.setdefault(facts.suite, []).append(name)
    return names


def mean_peak(
    solution: Solution, names: str | Iterable[str], case_of: Callable[[str], Any], getter: Callable[[Any], Any]
) -> Array:
    """The mean over some histories of each one's greatest magnitude.

    ``names`` is a suite, or lists cases. ``getter`` gives values by time from a case, or one number.
    """
    if isinstance(names, str):
        known = suites(solution)
        if names not in known:
            raise unknown_name("suite", names, known)
        names = known[names]
    peaks = []
    for case in map(case_of, names):
        steps, values = case._timed.definition.positions, np.abs(getter(case))
        if values.ndim and len(values) != steps:
            raise InputError("the getter's first axis is not time", "Keep that axis, or return one number")
        peaks.append(values.max(axis=0) if values.ndim else values)
    if not peaks:
        raise InputError("no case is named", "Name a suite, or list some histories")
    return np.mean(peaks, axis=0)
