"""The spectrum of ISO 19901-2:2004 7.1, from one secondary source."""

import math

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.spectra.curve import ordinates
from fopfem.models.constants import Array
from fopfem.models.schema.seismic import IsoSpectrum


def damping_correction(damping: float) -> float:
    """D, which multiplies the spectrum. ISO 19901-2 7.1."""
    return math.log(1 / damping) / math.log(20)


def site_acceleration(period: float, short: float, long: float, correction: float = 1.0) -> float:
    """From ``short`` = Ca S02 and ``long`` = Cv S10. ISO 19901-2 7.1.

    Damping cannot take a stiff structure below the ground's own acceleration, so the rising branch stops there.
    """
    if period <= 0.2:
        return short * max(correction * (3 * period + 0.4), 0.4)
    return correction * min(short, long / period * min(1, 4 / period))


def worked(spectrum: IsoSpectrum, periods: Array, calculation: CalculationRecord) -> Array:
    short = calculation.given("S02", spectrum.S02, "m/s2", "rock acceleration at 0.2 s")
    long = calculation.given("S10", spectrum.S10, "m/s2", "rock acceleration at 1 s")
    short *= calculation.given("Ca", spectrum.Ca, "", "site coefficient for short periods")
    long *= calculation.given("Cv", spectrum.Cv, "", "site coefficient for long periods")
    level = calculation.given("N", spectrum.level_factor, "", "factor from the mapped to the design level")
    correction = damping_correction(calculation.given("xi", spectrum.damping, "", "damping"))
    calculation.step("D", correction, "", "damping correction", "ln(1 / xi) / ln 20", "7.1")
    calculation.assume(
        "ISO 19901-2 is taken from one secondary source, and its horizontal shape serves the vertical too"
    )
    return ordinates(
        calculation,
        periods,
        lambda period: level * site_acceleration(period, short, long, correction),
        "N Ca S02 max(D (3 T + 0.4), 0.4) to 0.2 s; then N D min(Ca S02, Cv S10 / T, 4 Cv S10 / T^2)",
        "7.1",
    )
