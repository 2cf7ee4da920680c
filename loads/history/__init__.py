"""From a load case with a ``history`` to its patterns of load, and their factors through time."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.cases import case_loads
from fopfem.loads.elastic_response import ElasticResponse
from fopfem.loads.history.gusts import gusty_wind
from fopfem.loads.history.hull import sea_on_hull
from fopfem.loads.history.sea import SeaPoints, sea_points
from fopfem.loads.hull import sea_on_shells
from fopfem.loads.ice.drift import ice_loads, loading_periods
from fopfem.loads.lookup import model_of_case, required_site
from fopfem.loads.vsn.flow import follows_vsn
from fopfem.loads.waves.design import design_wave
from fopfem.loads.waves.irregular import MEAN_GAMMA, Waves, irregular_waves, regular_waves
from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads
from fopfem.models.masses import Masses
from fopfem.models.mesh import Mesh
from fopfem.models.schema.history import History
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.series import TimeGrid, Varying, scratch

PHASES = 120
"""At which a regular wave's load is found. It is linear between them."""
FEWEST_WAVES = 50
"""A sea repeats after no fewer peak periods, so that its spectrum is resolved."""
_NOT_LOADS = ("history", "kind", "water_level")


def ice_factor(times: Array, period: float) -> Array:
    """RS FOP II 3.1.2.3.26: a sine that swings by half the greatest load, from that load down."""
    return 0.75 + 0.25 * np.cos(2 * np.pi * times / period)


@dataclass
class HistoryLoads:
    """The loads of one history. ``traces`` gathers what drives them, at the steps that are kept."""

    model: Model
    mesh: Mesh
    masses: Masses
    elastic: ElasticResponse | None
    natural_period: float
    calculation: CalculationRecord
    traces: dict[str, Array] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return str(self.calculation.item[1])

    @property
    def case(self) -> LoadCase:
        return self.model.load_cases[self.name]

    @property
    def history(self) -> History:
        assert self.case.history
        return self.case.history

    @property
    def at_points(self) -> bool:
        """Whether the sea's load comes from ``sea``, and not from ``patterns``."""
        return bool(self.history.sea or self.history.relative_velocity)

    @property
    def repeat(self) -> float | None:
        """The time after which the waves repeat."""
        sea = self.history.sea
        if sea:
            return max(self.history.duration or 0.0, FEWEST_WAVES * sea.peak_period)
        return self.case.wave.period if self.case.wave else None

    @cached_property
    def shortest_wave(self) -> float:
        """By default a fifth of the peak period, or as little as an eighth to reach past the natural period."""
        sea = self.history.sea
        assert sea
        wanted = 0.8 * self.natural_period
        usual = sea.peak_period / 5
        return sea.shortest_period or (min(wanted, usual) if wanted >= sea.peak_period / 8 else usual)

    @cached_property
    def ice_period(self) -> float:
        if self.history.ice_period:
            return self.calculation.given("T_ice", self.history.ice_period, "s", "period of the ice load")
        periods = loading_periods(self._model, self.mesh, self.case, self._heading, self.calculation.item[:2])
        if not periods:
            raise self.calculation.error("RS FOP II 3.1.2.3.26 gives this ice no loading period", "Give ice_period")
        if max(periods) > 1.01 * min(periods):
            self.calculation.warn(
                f"the ice has periods from {min(periods):.3g} to {max(periods):.3g} s, and all legs are loaded in step "
                f"at the {periods[0]:.3g} s of the one that takes most. Try the others as ice_period"
            )
        return self.calculation.step("T_ice", periods[0], "s", "period of the ice load", "by RS FOP II 3.1.2.3.26")

    def steady(self, *without: str) -> list[Loads]:
        """The case's loads apart from some keys, at its heading and, if it has a wave, at ``PHASES``."""
        update: dict[str, object] = dict.fromkeys(("history", *without))
        if not any(value for key, value in self.case if key not in (*_NOT_LOADS, *without)):
            return []
        case = self.case.model_copy(update=update)
        if case.wave:
            case = case.model_copy(update={"phases": tuple(np.arange(PHASES) * 360 / PHASES)})
        if self.history.heading is not None and _turns(case):
            case = case.model_copy(update={"headings": (self.history.heading,)})
        model = self.model.model_copy(update={"load_cases": self.model.load_cases | {self.name: case}})
        found = case_loads(model, self.mesh, self.name, self.masses, self.calculation.log, self.elastic)
        if any(value is not None for one in found for value in (one.strain, one.shell_strain, one.settlement)):
            raise self.calculation.error(
                "temperature, lack of fit and settlement cannot be part of a history",
                "Give them a case of their own, and join the two under combinations",
            )
        return found

    def patterns(self, clock: TimeGrid) -> list[Varying]:
        """Of a history with no table."""
        case, history = self.case, self.history
        apart = ["ice"] * bool(case.ice) + ["wind"] * bool(history.gusts) + ["wave", "current"] * self.at_points
        self._require_plain_sea()
        if history.heading is None:
            self.calculation.assume("the heading is 0 degrees, along +x")
        found = [varying(one, clock, self._phase(one.positions, clock)) for one in self.steady(*apart)]
        if self.at_points and self._has_wet_shells:
            found += self._on_hull(clock)
        if case.ice:
            loads = ice_loads(
                self._model, self.mesh, case, self._heading, self.calculation.log, self.calculation.item[:2]
            )
            found.append(varying(loads, clock, lambda steps: ice_factor(steps * clock.step, self.ice_period)[:, None]))
        if history.gusts:
            winds, factors, speed = gusty_wind(
                self._model, self.mesh, case, clock.step, self.natural_period, self.calculation
            )
            found += [varying(one, clock, _repeated(own[:, None])) for one, own in zip(winds, factors.T, strict=True)]
            self.traces["wind_speed"] = _repeated(speed)(np.arange(clock.count))
        if case.wave and case.wave.theory != "vsn":
            site = required_site(self._model, (*self.calculation.item[:2], "wave"))
            wave = design_wave(
                case.wave, case.current, site, self.calculation.log, (*self.calculation.item[:2], "wave")
            )
            self.traces["elevation"] = wave.elevation(2 * np.pi * clock.times / case.wave.period)
        return found

    def sea(self, clock: TimeGrid) -> SeaPoints | None:
        """On members. The clock's step must divide ``repeat``."""
        waves = self._waves
        count = round(waves.period / clock.step)
        if count <= 2 * waves.harmonic[-1]:
            step = waves.period / (2 * waves.harmonic[-1] + 2)
            raise self.calculation.error(
                f"a step of {clock.step:.3g} s misses the wave's harmonics", f"Give {step:.2g} s"
            )
        self.traces["elevation"] = _repeated(waves.series(waves.surface, count))(np.arange(clock.count)).astype(float)
        crest = self.traces["elevation"].max()
        self.calculation.step(
            "crest", crest, "m", "highest surface at the origin, above still water", "sum of the waves"
        )
        found = sea_points(
            self._model, self.mesh, self.case, waves, np.radians(self._heading[0]), count, self.calculation
        )
        if found is None and not self._has_wet_shells:
            raise self.calculation.error("the sea loads no member", "Check the heights: z is up from mean sea level")
        return found

    @property
    def _has_wet_shells(self) -> bool:
        return bool(
            (self.mesh.shells.corners[..., 2] < required_site(self._model, self.calculation.item).water_level).any()
        )

    def _on_hull(self, clock: TimeGrid) -> list[Varying]:
        """What ``sea`` leaves out: the sea and the current on shells."""
        model, case, calculation, found = self._model, self.case, self.calculation, []
        if case.wave or case.current:
            phases = np.arange(PHASES) * 360 / PHASES if case.wave else np.zeros(1)
            loads = sea_on_shells(model, self.mesh, case, self._heading, phases, calculation.log, calculation.item[:2])
            found += [varying(one, clock, self._phase(one.positions, clock)) for one in loads]
        if self.history.relative_velocity:
            calculation.assume("relative velocity is taken on members, and not on shells")
        sea = self.history.sea
        if sea:
            if sea.spreading:
                raise calculation.error("shells in the water take a long-crested sea", "Remove spreading")
            count = round(self._waves.period / clock.step)
            hull = sea_on_hull(model, self.mesh, case, self._waves, count, calculation)
            if hull:
                found.append(varying(hull[0], clock, _repeated(hull[1].T)))
        return found

    @property
    def _model(self) -> Model:
        return model_of_case(self.model, self.name)

    @property
    def _heading(self) -> Array:
        return np.array([self.history.heading or 0.0])

    def _phase(self, count: int, clock: TimeGrid) -> Callable[[Array], Array]:
        """The shares of ``count`` equal phases at some steps."""

        def shares(steps: Array) -> Array:
            if count == 1:
                return np.ones((len(steps), 1))
            apart = (steps[:, None] * clock.step / (self.repeat or 1.0) * count - np.arange(count)) % count
            return np.maximum(1 - np.minimum(apart, count - apart), 0.0)

        return shares

    def _require_plain_sea(self) -> None:
        case, calculation = self.case, self.calculation
        if case.wave and case.wave.theory == "vsn":
            raise calculation.error(
                "a vsn wave holds its own dynamic factor", "Give the history a wave of another theory"
            )
        if not self.at_points:
            return
        what = "an irregular sea" if self.history.sea else "relative velocity"
        if case.icing or case.slamming or follows_vsn(case):
            raise calculation.error(f"{what} takes no icing, slamming or VSN coefficients", "Use a plain regular wave")

    @cached_property
    def _waves(self) -> Waves:
        case, calculation, sea, heading = (
            self.case,
            self.calculation,
            self.history.sea,
            float(np.radians(self._heading[0])),
        )
        site = required_site(self._model, calculation.item)
        if case.wave:
            wave = design_wave(case.wave, case.current, site, calculation.log, (*calculation.item[:2], "wave"))
            return regular_waves(wave, case.wave.period, heading, case.wave.kinematics_factor)
        assert sea
        assert self.repeat
        calculation.given("Hs", sea.significant_height, "m", f"significant height of the {sea.spectrum} spectrum")
        calculation.given("Tp", sea.peak_period, "s", "peak period")
        calculation.given("seed", sea.seed, "", "of the phases")
        calculation.given("T_min", self.shortest_wave, "s", "period of the shortest wave")
        if sea.spectrum == "jonswap":
            calculation.given("gamma", sea.gamma or MEAN_GAMMA, "", "peak enhancement")
            if not sea.gamma:
                calculation.assume(f"gamma is {MEAN_GAMMA:g}, the mean of the JONSWAP measurements")
        if not sea.shortest_period:
            calculation.assume(f"the sea holds waves down to a period of {self.shortest_wave:.3g} s")
        if sea.spreading:
            calculation.given("n", sea.spreading, "", "power of the cosine in the spreading")
            if sea.significant_height >= 10 or not 2 <= sea.spreading <= 8:
                calculation.warn(
                    f"NPD 1987 3.2.1.3 gives spreading with n from 2 to 8, for Hs under 10 m; here n is "
                    f"{sea.spreading:g} and Hs {sea.significant_height:g} m. Remove it, or justify it by site data"
                )
        if sea.significant_height > site.depth / 3:
            calculation.log.cover(
                "load_range", "missing", f"load_cases.{self.name}: the sea is too high for linear waves"
            )
            calculation.warn(
                f"Hs is {sea.significant_height:g} m in {site.depth:g} m of water, so the highest waves near breaking, "
                "where linear waves do not hold. Use a regular stream-function wave for the extreme load"
            )
        return irregular_waves(sea, site.depth, heading, self.repeat, self.shortest_wave)


def _turns(case: LoadCase) -> bool:
    """Whether it holds a load that has a heading."""
    keys = ("wave", "current", "wind", "ice", "ice_pressure", "rs_wave", "rs_current", "wave_pressure")
    return any(getattr(case, key) for key in (*keys, "collision", "berthing", "mooring"))


def _repeated(values: Array) -> Callable[[Array], Array]:
    return lambda steps: values[steps % len(values)]


def varying(loads: Loads, clock: TimeGrid, factors_at: Callable[[Array], Array]) -> Varying:
    """``factors_at`` gives ``(steps, positions)`` from the numbers of some steps."""
    factors = scratch((clock.total, loads.positions))
    for rows, steps in clock.blocks():
        factors[rows] = factors_at(steps) * clock.ramp(steps)[:, None]
    return Varying(loads, factors)
