"""From a load case with a ``history`` to its patterns of load, and their factors through time."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.cases import case_loads
from fopfem.loads.context import LoadContext, case_context
from fopfem.loads.elastic_response import ElasticResponse
from fopfem.loads.history.gusts import gusty_wind
from fopfem.loads.history.hull import sea_on_hull
from fopfem.loads.history.sea import SeaPoints, sea_points
from fopfem.loads.history.time_grid import USUAL_STEPS, LoadPeriods, lasting_time_grid
from fopfem.loads.history.waves import history_waves, repeat_period, shortest_wave
from fopfem.loads.hull import sea_on_shells
from fopfem.loads.ice.drift import drift_loads, loading_periods
from fopfem.loads.kinds import load_keys, load_kinds
from fopfem.loads.lookup import required_site
from fopfem.loads.vsn.flow import follows_vsn
from fopfem.loads.waves.design import design_wave
from fopfem.loads.waves.irregular import Waves
from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.schema.history import History
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.series import TimeGrid, VaryingLoad

PHASES = np.arange(120) * 360 / 120
"""In degrees, at which a regular wave's load is found. It is linear between them."""
CREST_SYMBOL = "crest"
"""Of the highest crest in a history's working, from which the check of the air gap reads it."""


def ice_factor(times: Array, period: float) -> Array:
    """RS FOP II 3.1.2.3.26: a sine between the greatest load and half of it, which starts at the greatest."""
    return 0.75 + 0.25 * np.cos(2 * np.pi * times / period)


@dataclass(frozen=True)
class LastingLoads:
    """The loads of a history with no table: waves, ice and gusts.

    Attributes:
        patterns: All but the ``sea``.
        sea: The flow at points of the members, in an irregular sea or with relative velocity. Otherwise None.
        traces: ``elevation`` in m and ``wind_speed`` in m/s at each step from time 0, where they apply.
    """

    time_grid: TimeGrid
    patterns: list[VaryingLoad]
    sea: SeaPoints | None
    traces: dict[str, Array]


@dataclass(frozen=True)
class HistoryLoads:
    """Makes the loads of the model's case ``name``.

    Attributes:
        elastic: As ``case_loads`` takes it.
        natural_period: The structure's first, in s.
        calculation: Takes the working, the warnings and the assumptions.
    """

    problem: Problem
    name: str
    elastic: ElasticResponse | None
    natural_period: float
    calculation: CalculationRecord

    @property
    def case(self) -> LoadCase:
        return self.problem.model.load_cases[self.name]

    @property
    def history(self) -> History:
        assert self.case.history
        return self.case.history

    def under_table(self) -> list[Loads]:
        """The loads that the history's table scales."""
        loads = self._static_loads()
        if not loads:
            raise self.calculation.error(
                "the case holds no load for the table to scale", "Add its loads beside history"
            )
        return loads

    def lasting(self) -> LastingLoads:
        """The loads of a history with no table."""
        case, history, calculation = self.case, self.history, self.calculation
        time_grid = self._time_grid()
        self._require_plain_sea()
        if history.heading is None:
            calculation.assume(Message("the heading is 0 degrees, along +x"))
        patterns = [self._in_phase(loads, time_grid) for loads in self._static_loads(*self._separate_keys)]
        sea, traces = None, {}
        if self._sea_at_points and self._has_wet_shells:
            patterns += self._on_hull(time_grid)
        if case.ice:
            patterns.append(self._ice(time_grid))
        if history.gusts:
            winds, factors, speed = gusty_wind(self._context, time_grid.step, self.natural_period, calculation)
            for wind, column in zip(winds, factors.T, strict=True):
                patterns.append(VaryingLoad.ramped(wind, time_grid, partial(_repeated, column[:, None])))
            traces["wind_speed"] = _repeated(speed, np.arange(time_grid.count))
        if self._sea_at_points:
            sea, traces["elevation"] = self._on_members(time_grid)
        elif case.wave:
            item = (*self._context.item, "wave")
            wave = design_wave(case.wave, case.current, required_site(self._context.model, item), calculation.log, item)
            traces["elevation"] = wave.elevation(2 * np.pi * time_grid.times / case.wave.period)
        return LastingLoads(time_grid, patterns, sea, traces)

    @cached_property
    def _context(self) -> LoadContext:
        """With the sea at the case's own level."""
        return case_context(self.problem, self.name, self.calculation.log, self.elastic)

    @property
    def _heading(self) -> Array:
        return np.array([self.history.heading or 0.0])

    @property
    def _sea_at_points(self) -> bool:
        """Whether the flow is found at every step, and not at ``PHASES`` of one wave."""
        return bool(self.history.sea or self.history.relative_velocity)

    @property
    def _separate_keys(self) -> list[str]:
        """Those of the case whose loads vary by a law of their own."""
        keys = ["ice"]
        if self.history.gusts:
            keys.append("wind")
        if self._sea_at_points:
            keys += ["wave", "current"]
        return keys

    @property
    def _has_wet_shells(self) -> bool:
        level = required_site(self._context.model, self.calculation.item).water_level
        return bool((self.problem.mesh.shells.corners[..., 2] < level).any())

    @cached_property
    def _waves(self) -> Waves:
        site = required_site(self._context.model, self.calculation.item)
        return history_waves(self.case, site, self.natural_period, self.calculation)

    @cached_property
    def _ice_period(self) -> float:
        calculation = self.calculation
        if self.history.ice_period:
            return calculation.given("T_ice", self.history.ice_period, "s", "period of the ice load")
        periods = loading_periods(self._context.problem, self.case, self._heading, self._context.item)
        if not periods:
            raise calculation.error("RS FOP II 3.1.2.3.26 gives this ice no loading period", "Give ice_period")
        if max(periods) > 1.01 * min(periods):
            calculation.warn(
                Message(
                    "the ice has periods from {shortest:.3g} to {longest:.3g} s, and all legs are loaded in step "
                    "at the {period:.3g} s of the one that takes most. Try the others as ice_period",
                    shortest=min(periods),
                    longest=max(periods),
                    period=periods[0],
                )
            )
        return calculation.describe("T_ice", periods[0], "s", "period of the ice load", "by RS FOP II 3.1.2.3.26")

    def _time_grid(self) -> TimeGrid:
        case, history, natural = self.case, self.history, self.natural_period
        periods = []
        if history.sea:
            periods.append(LoadPeriods(history.sea.peak_period, shortest_wave(history.sea, natural), 12))
        if case.wave:
            periods.append(LoadPeriods(case.wave.period, case.wave.period, len(PHASES)))
        if case.ice:
            periods.append(LoadPeriods(self._ice_period, self._ice_period, 64))
        if history.gusts:
            periods.append(LoadPeriods(natural, natural, USUAL_STEPS[history.method]))
        return lasting_time_grid(history, natural, periods, repeat_period(case), self.calculation)

    def _require_plain_sea(self) -> None:
        case, error = self.case, self.calculation.error
        if case.wave and case.wave.theory == "vsn":
            raise error("a vsn wave holds its own dynamic factor", "Give the history a wave of another theory")
        if self._sea_at_points and (case.icing or case.slamming or follows_vsn(case)):
            what = "an irregular sea" if self.history.sea else "relative velocity"
            raise error(f"{what} takes no icing, slamming or VSN coefficients", "Use a plain regular wave")

    def _static_loads(self, *without: str) -> list[Loads]:
        """The case's loads apart from some keys, at its heading and, if it has a wave, at ``PHASES``."""
        if load_keys(self.case) <= {"history", *without}:
            return []
        case = self.case.model_copy(update=dict.fromkeys(("history", *without)))
        if case.wave:
            case = case.model_copy(update={"phases": tuple(PHASES)})
        if self.history.heading is not None and any(kind.turns for kind in load_kinds(case)):
            case = case.model_copy(update={"headings": (self.history.heading,)})
        model = self.problem.model
        model = model.model_copy(update={"load_cases": model.load_cases | {self.name: case}})
        loads = case_loads(replace(self.problem, model=model), self.name, self.calculation.log, self.elastic)
        if any(value is not None for load in loads for value in (load.strain, load.shell_strain, load.settlement)):
            raise self.calculation.error(
                "temperature, lack of fit and settlement cannot be part of a history",
                "Give them a case of their own, and join the two under combinations",
            )
        return loads

    def _in_phase(self, loads: Loads, time_grid: TimeGrid) -> VaryingLoad:
        """Loads at equal phases of the wave, interpolated in time. Loads with one position are steady."""
        count, period = loads.positions, repeat_period(self.case) or 1.0

        def shares(steps: Array) -> Array:
            if count == 1:
                return np.ones((len(steps), 1))
            apart = (steps[:, None] * time_grid.step / period * count - np.arange(count)) % count
            return np.maximum(1 - np.minimum(apart, count - apart), 0.0)

        return VaryingLoad.ramped(loads, time_grid, shares)

    def _ice(self, time_grid: TimeGrid) -> VaryingLoad:
        loads = drift_loads(self._context, self._heading)
        period = self._ice_period
        return VaryingLoad.ramped(loads, time_grid, lambda steps: ice_factor(steps * time_grid.step, period)[:, None])

    def _on_members(self, time_grid: TimeGrid) -> tuple[SeaPoints | None, Array]:
        """The flow at the members, and the elevation of the surface at the origin."""
        waves, calculation = self._waves, self.calculation
        count = round(waves.period / time_grid.step)
        if count <= 2 * waves.harmonic[-1]:
            step = waves.period / (2 * waves.harmonic[-1] + 2)
            raise calculation.error(
                f"a step of {time_grid.step:.3g} s misses the wave's harmonics", f"Give {step:.2g} s"
            )
        elevation = _repeated(waves.series(waves.surface, count), np.arange(time_grid.count)).astype(float)
        calculation.describe(
            CREST_SYMBOL, elevation.max(), "m", "highest surface at the origin, above still water", "sum of the waves"
        )
        sea = sea_points(self._context, waves, count, calculation)
        if sea is None and not self._has_wet_shells:
            raise calculation.error("the sea loads no member", "Check the heights: z is up from mean sea level")
        return sea, elevation

    def _on_hull(self, time_grid: TimeGrid) -> list[VaryingLoad]:
        """The sea and the current on shells."""
        case, calculation = self.case, self.calculation
        patterns = []
        if case.wave or case.current:
            phases = PHASES if case.wave else np.zeros(1)
            on_shells = sea_on_shells(self._context, self._heading, phases)
            patterns += [self._in_phase(loads, time_grid) for loads in on_shells]
        if self.history.relative_velocity:
            calculation.assume(Message("relative velocity is taken on members, and not on shells"))
        if self.history.sea:
            if self.history.sea.spreading:
                raise calculation.error("shells in the water take a long-crested sea", "Remove spreading")
            count = round(self._waves.period / time_grid.step)
            on_hull = sea_on_hull(self._context, self._waves, count, calculation)
            if on_hull:
                loads, factors = on_hull
                patterns.append(VaryingLoad.ramped(loads, time_grid, partial(_repeated, factors.T)))
        return patterns


def _repeated(values: Array, steps: Array) -> Array:
    """At the steps of these numbers, a series that repeats."""
    return values[steps % len(values)]
