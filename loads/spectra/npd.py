"""Earthquakes by NPD 1987 3.5."""

import math

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.spectra.curve import ordinates
from fopfem.models.constants import Array
from fopfem.models.formula import formula
from fopfem.models.messages import Message
from fopfem.models.schema.seismic import NpdSpectrum

GROUND = 10.0
"""The acceleration in m/s2 to which Figure 3.5.1 is normalised."""
PLATEAUS = {1e-4: (30.0, 2.0, 0.8), 1e-2: (30.0, 1.5, 0.5)}
"""The figure's greatest acceleration, velocity and displacement, by the annual probability."""
LONGEST_PERIOD = 10.0


@formula("a", "m/s2")
def acceleration_plateau(printed: float, ag: float) -> float:
    """NPD 1987 Figure 3.5.1: acceleration plateau."""
    return printed * ag / GROUND


@formula("v", "m/s")
def velocity_plateau(printed: float, ag: float) -> float:
    """NPD 1987 Figure 3.5.1: velocity plateau."""
    return printed * ag / GROUND


@formula("d", "m")
def displacement_plateau(printed: float, ag: float) -> float:
    """NPD 1987 Figure 3.5.1: displacement plateau."""
    return printed * ag / GROUND


@formula("Sa", "m/s2")
def _long_periods(T: float, v: float, d: float) -> float:
    """The limit on the acceleration from the plateaus of velocity and displacement."""
    return min(2 * math.pi / T * v, (2 * math.pi / T) ** 2 * d) if T > 0 else math.inf


@formula("Sa", "m/s2")
def spectral_acceleration(T: float, D: float, a: float, v: float, d: float) -> float:
    """NPD 1987 Figure 3.5.1: spectral acceleration.

    The acceleration plateau reaches down to a period of 0.
    """
    return D * min(a, _long_periods(T, v, d))


@formula("Sa", "m/s2")
def acceleration_with_corners(
    T: float, D: float, a: float, v: float, d: float, ag: float, TA: float, TB: float
) -> float:
    """NPD 1987 Figure 3.5.1: spectral acceleration.

    From ``TA`` to ``TB`` the curve rises from the ground's acceleration, straight on logarithmic axes.
    """
    return min(
        ag * (D * a / ag) ** (math.log(max(T, TA) / TA) / math.log(TB / TA)) if T < TB else D * a,
        D * _long_periods(T, v, d),
    )


def accelerations(spectrum: NpdSpectrum, periods: Array, calculation: CalculationRecord) -> Array:
    """``(periods,)`` in m/s2."""
    calculation.given("ag", spectrum.acceleration, "m/s2", "ground acceleration at high frequencies")
    probability = calculation.given("P", spectrum.probability, "", "annual probability of exceedance")
    calculation.given("D", spectrum.damping_factor or 1.0, "", "factor for damping other than 5 %")
    if probability not in PLATEAUS:
        raise calculation.error(f"NPD 1987 Figure 3.5.1 has no curve for {probability:g} a year", "Give 1e-2 or 1e-4")
    for plateau, printed in zip(
        (acceleration_plateau, velocity_plateau, displacement_plateau), PLATEAUS[probability], strict=True
    ):
        calculation.compute(plateau, printed=printed)
    if spectrum.corners:
        calculation.given("TA", spectrum.corners[0], "s", "period up to which the structure follows the ground")
        calculation.given("TB", spectrum.corners[1], "s", "period at which the acceleration plateau starts")
    else:
        calculation.assume(
            Message(
                "the acceleration plateau of NPD 1987 Figure 3.5.1, three times the ground's, is held at the highest "
                "frequencies and for the missing mass. To come down to the ground's, read corners from the figure"
            )
        )
    calculation.assume(
        Message("the ground is stiff clay or medium to dense sand or silt, as NPD 1987 3.5.1 requires of its spectra")
    )
    if (periods > LONGEST_PERIOD).any():
        calculation.warn(
            Message(
                "a period of {period:.3g} s is beyond NPD 1987 Figure 3.5.1, which ends at 10 s. "
                "Its displacement plateau is held; give a table if the site's study says otherwise",
                period=periods.max(),
            )
        )
    calculation.governs(Message("curve {letter}", letter="a" if probability == 1e-4 else "b"))
    return ordinates(calculation, periods, acceleration_with_corners if spectrum.corners else spectral_acceleration)
