"""The spectrum of ISO 19901-2:2004 7.1, from one secondary source."""

import math

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.spectra.curve import ordinates
from fopfem.models.constants import Array
from fopfem.models.formula import formula
from fopfem.models.messages import Message
from fopfem.models.schema.seismic import IsoSpectrum


@formula("D")
def damping_correction(xi: float) -> float:
    """ISO 19901-2 7.1: damping correction."""
    return math.log(1 / xi) / math.log(20)


@formula("Sa", "m/s2")
def site_acceleration(T: float, N: float, Ca: float, S02: float, Cv: float, S10: float, D: float) -> float:
    """ISO 19901-2 7.1: spectral acceleration.

    Damping cannot take a stiff structure below the ground's own acceleration, so the rising branch stops there.
    """
    return N * (Ca * S02 * max(D * (3 * T + 0.4), 0.4) if T <= 0.2 else D * min(Ca * S02, Cv * S10 / T * min(1, 4 / T)))


def accelerations(spectrum: IsoSpectrum, periods: Array, calculation: CalculationRecord) -> Array:
    """``(periods,)`` in m/s2."""
    calculation.given("S02", spectrum.S02, "m/s2", "rock acceleration at 0.2 s")
    calculation.given("S10", spectrum.S10, "m/s2", "rock acceleration at 1 s")
    calculation.given("Ca", spectrum.Ca, "", "site coefficient for short periods")
    calculation.given("Cv", spectrum.Cv, "", "site coefficient for long periods")
    calculation.given("N", spectrum.level_factor, "", "factor from the mapped to the design level")
    calculation.given("xi", spectrum.damping, "", "damping")
    calculation.compute(damping_correction)
    calculation.assume(
        Message("ISO 19901-2 is taken from one secondary source, and its horizontal shape serves the vertical too")
    )
    return ordinates(calculation, periods, site_acceleration)
