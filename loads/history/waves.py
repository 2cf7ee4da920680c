"""The waves of a history as a sum of harmonics: those of a regular wave, or of an irregular sea."""

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.waves.design import design_wave
from fopfem.loads.waves.irregular import MEAN_GAMMA, Waves, irregular_waves, regular_waves
from fopfem.models.errors import item_text
from fopfem.models.messages import Message, about
from fopfem.models.schema.history import IrregularSea
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.site import Site

FEWEST_WAVES = 50
"""A sea repeats after no fewer peak periods, so that its spectrum is resolved."""


def repeat_period(case: LoadCase) -> float | None:
    """The time in s after which the waves of a history repeat; None if it has none."""
    assert case.history
    if case.history.sea:
        return max(case.history.duration or 0.0, FEWEST_WAVES * case.history.sea.peak_period)
    return case.wave.period if case.wave else None


def shortest_wave(sea: IrregularSea, natural_period: float) -> float:
    """Its period. By default a fifth of the peak period, or as little as an eighth to reach past the natural period."""
    if sea.shortest_period:
        return sea.shortest_period
    past_resonance, usual = 0.8 * natural_period, sea.peak_period / 5
    return min(past_resonance, usual) if past_resonance >= sea.peak_period / 8 else usual


def history_waves(case: LoadCase, site: Site, natural_period: float, calculation: CalculationRecord) -> Waves:
    """Of a case that has a ``wave``, or whose history has a ``sea``."""
    assert case.history
    heading = float(np.radians(case.history.heading or 0.0))
    if case.wave:
        wave = design_wave(case.wave, case.current, site, calculation.log, (*calculation.item[:2], "wave"))
        return regular_waves(wave, case.wave.period, heading, case.wave.kinematics_factor)
    sea, repeat = case.history.sea, repeat_period(case)
    assert sea
    assert repeat
    shortest = shortest_wave(sea, natural_period)
    _record_sea(sea, shortest, calculation)
    _warn_of_range(sea, site, calculation)
    return irregular_waves(sea, site.depth, heading, repeat, shortest)


def _record_sea(sea: IrregularSea, shortest: float, calculation: CalculationRecord) -> None:
    meaning = Message("significant height of the {spectrum} spectrum", spectrum=sea.spectrum)
    calculation.given("Hs", sea.significant_height, "m", meaning)
    calculation.given("Tp", sea.peak_period, "s", "peak period")
    calculation.given("seed", sea.seed, "", "of the phases")
    calculation.given("T_min", shortest, "s", "period of the shortest wave")
    if sea.spectrum == "jonswap":
        calculation.given("gamma", sea.gamma or MEAN_GAMMA, "", "peak enhancement")
        if not sea.gamma:
            calculation.assume(Message("gamma is {gamma:g}, the mean of the JONSWAP measurements", gamma=MEAN_GAMMA))
    if not sea.shortest_period:
        calculation.assume(Message("the sea holds waves down to a period of {period:.3g} s", period=shortest))
    if sea.spreading:
        calculation.given("n", sea.spreading, "", "power of the cosine in the spreading")


def _warn_of_range(sea: IrregularSea, site: Site, calculation: CalculationRecord) -> None:
    height = sea.significant_height
    if sea.spreading and (height >= 10 or not 2 <= sea.spreading <= 8):
        calculation.warn(
            Message(
                "NPD 1987 3.2.1.3 gives spreading with n from 2 to 8, for Hs under 10 m; here n is "
                "{power:g} and Hs {height:g} m. Remove it, or justify it by site data",
                power=sea.spreading,
                height=height,
            )
        )
    if height > site.depth / 3:
        note = about(item_text(calculation.item[:2]), Message("the sea is too high for linear waves"))
        calculation.log.cover("load_range", "missing", note)
        calculation.warn(
            Message(
                "Hs is {height:g} m in {depth:g} m of water, so the highest waves near breaking, "
                "where linear waves do not hold. Use a regular stream-function wave for the extreme load",
                height=height,
                depth=site.depth,
            )
        )
