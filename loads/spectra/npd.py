"""Earthquakes by NPD 1987 3.5."""

import math

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.spectra.curve import ordinates
from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.schema.seismic import NpdSpectrum

_GROUND = 10.0  # m/s2, to which the figure is normalised
_PLATEAUS = {1e-4: (30.0, 2.0, 0.8), 1e-2: (30.0, 1.5, 0.5)}
_LONGEST_PERIOD = 10.0


def plateaus(probability: float, ground_acceleration: float) -> tuple[float, float, float]:
    """The greatest acceleration, velocity and displacement. NPD 1987 Figure 3.5.1, scaled as 3.5.1 says."""
    if probability not in _PLATEAUS:
        raise InputError(f"NPD 1987 Figure 3.5.1 has no curve for {probability:g} a year", "Give 1e-2 or 1e-4")
    acceleration, velocity, displacement = (value * ground_acceleration / _GROUND for value in _PLATEAUS[probability])
    return acceleration, velocity, displacement


def spectral_acceleration(
    period: float,
    probability: float,
    ground_acceleration: float,
    corners: tuple[float, float] | None = None,
    damping_factor: float = 1.0,
) -> float:
    """NPD 1987 Figure 3.5.1. Without ``corners`` the acceleration plateau reaches down to a period of 0.

    With them, the curve rises between the two from the ground's acceleration, straight on logarithmic axes.
    """
    plateau, velocity, displacement = (damping_factor * one for one in plateaus(probability, ground_acceleration))
    if corners and period < corners[1]:
        share = math.log(max(period, corners[0]) / corners[0]) / math.log(corners[1] / corners[0])
        plateau = ground_acceleration * (plateau / ground_acceleration) ** share
    if period == 0:
        return plateau
    omega = 2 * math.pi / period
    return min(plateau, omega * velocity, omega**2 * displacement)


def worked(spectrum: NpdSpectrum, periods: Array, calculation: CalculationRecord) -> Array:
    ground = calculation.given("ag", spectrum.acceleration, "m/s2", "ground acceleration at high frequencies")
    probability = calculation.given("P", spectrum.probability, "", "annual probability of exceedance")
    factor = calculation.given("D", spectrum.damping_factor or 1.0, "", "factor for damping other than 5 %")
    names = (("a", "m/s2", "acceleration"), ("v", "m/s", "velocity"), ("d", "m", "displacement"))
    for (symbol, unit, what), value, printed in zip(
        names, plateaus(probability, ground), _PLATEAUS[probability], strict=True
    ):
        calculation.step(symbol, value, unit, f"{what} plateau", f"{printed:g} {unit} ag / (10 m/s2)", "Figure 3.5.1")
    formula = "D min(a, 2 pi v / T, (2 pi / T)^2 d)"
    if spectrum.corners:
        calculation.given("TA", spectrum.corners[0], "s", "period up to which the structure follows the ground")
        calculation.given("TB", spectrum.corners[1], "s", "period at which the acceleration plateau starts")
        formula += "; ag up to TA, and straight on logarithmic axes from there to TB"
    else:
        calculation.assume(
            "the acceleration plateau of NPD 1987 Figure 3.5.1, three times the ground's, is held at the highest "
            "frequencies and for the missing mass. To come down to the ground's, read corners from the figure"
        )
    calculation.assume(
        "the ground is stiff clay or medium to dense sand or silt, as NPD 1987 3.5.1 requires of its spectra"
    )
    if (periods > _LONGEST_PERIOD).any():
        calculation.warn(
            f"a period of {periods.max():.3g} s is beyond NPD 1987 Figure 3.5.1, which ends at 10 s. "
            "Its displacement plateau is held; give a table if the site's study says otherwise"
        )
    calculation.governs(f"curve {'a' if probability == 1e-4 else 'b'}")
    return ordinates(
        calculation,
        periods,
        lambda period: spectral_acceleration(period, probability, ground, spectrum.corners, factor),
        formula,
        "Figure 3.5.1",
    )
