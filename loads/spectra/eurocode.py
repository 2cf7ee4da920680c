"""The spectra of EN 1998-1:2004 3.2.2 with its recommended parameters, from secondary sources."""

import math
from typing import NamedTuple

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.spectra.curve import ordinates
from fopfem.models.constants import Array
from fopfem.models.formula import formula
from fopfem.models.messages import Message
from fopfem.models.schema.seismic import STANDARD_DAMPING, EurocodeSpectrum


class SpectrumShape(NamedTuple):
    """The factor on ag, and the corner periods."""

    S: float
    TB: float
    TC: float
    TD: float


_SHAPES = {
    "A": ((1.0, 0.15, 0.4, 2.0), (1.0, 0.05, 0.25, 1.2)),
    "B": ((1.2, 0.15, 0.5, 2.0), (1.35, 0.05, 0.25, 1.2)),
    "C": ((1.15, 0.20, 0.6, 2.0), (1.5, 0.10, 0.25, 1.2)),
    "D": ((1.35, 0.20, 0.8, 2.0), (1.8, 0.10, 0.30, 1.2)),
    "E": ((1.4, 0.15, 0.5, 2.0), (1.6, 0.05, 0.25, 1.2)),
}
LONGEST_PERIOD = 4.0
"""In s, of the elastic spectrum."""


def ground_shape(ground: str, spectrum_type: int) -> SpectrumShape:
    """EN 1998-1 Tables 3.2 and 3.3."""
    return SpectrumShape(*_SHAPES[ground][spectrum_type - 1])


@formula("eta")
def damping_correction(xi: float) -> float:
    """EN 1998-1 3.2.2.2: damping correction."""
    return max(math.sqrt(10 / (5 + 100 * xi)), 0.55)


@formula("beta")
def _curve(T: float, start: float, plateau: float, TB: float, TC: float, TD: float) -> float:
    """The shape that the three spectra share."""
    return start + T / TB * (plateau - start) if T < TB else plateau * min(1, TC / T) * min(1, TD / T)


@formula("Se", "m/s2")
def elastic_acceleration(T: float, ag: float, S: float, eta: float, TB: float, TC: float, TD: float) -> float:
    """EN 1998-1 3.2.2.2: spectral acceleration."""
    return ag * S * _curve(T, 1, 2.5 * eta, TB, TC, TD)


@formula("avg", "m/s2")
def vertical_ground_acceleration(ag: float, ratio: float) -> float:
    """EN 1998-1 Table 3.4: vertical acceleration of the ground."""
    return ratio * ag


@formula("Sve", "m/s2")
def vertical_acceleration(T: float, avg: float, eta: float) -> float:
    """EN 1998-1 3.2.2.3: spectral acceleration."""
    return avg * _curve(T, 1, 3 * eta, 0.05, 0.15, 1.0)


@formula("Sd", "m/s2")
def design_acceleration(T: float, ag: float, S: float, q: float, TB: float, TC: float, TD: float) -> float:
    """EN 1998-1 3.2.2.5: spectral acceleration."""
    return ag * max(S * _curve(T, 2 / 3, 2.5 / q, TB, TC, TD), 0.2 if T >= TC else 0)


def accelerations(spectrum: EurocodeSpectrum, periods: Array, calculation: CalculationRecord) -> Array:
    """``(3, periods)`` in m/s2, as the vertical curve has a shape of its own."""
    calculation.given("ag", spectrum.acceleration, "m/s2", "design acceleration on type A ground")
    calculation.given("xi", spectrum.damping, "", "damping")
    table = f"Table 3.{spectrum.type + 1}"
    for symbol, value in ground_shape(spectrum.ground, spectrum.type)._asdict().items():
        unit = "" if symbol == "S" else "s"
        calculation.describe(symbol, value, unit, "parameter of the curve", "by ground type", table)
    calculation.compute(damping_correction)
    if spectrum.behaviour_factor is None:
        horizontal = _elastic(spectrum, periods, calculation)
    else:
        horizontal = _design(spectrum, spectrum.behaviour_factor, periods, calculation)
    vertical = np.zeros_like(horizontal)
    if spectrum.directions.get("z"):
        calculation.compute(vertical_ground_acceleration, ratio=0.9 if spectrum.type == 1 else 0.45)
        vertical = ordinates(calculation, periods, vertical_acceleration)
        if spectrum.behaviour_factor is not None:
            calculation.assume(
                Message("the vertical spectrum is the elastic one of EN 1998-1 3.2.2.3: q does not reduce it")
            )
    calculation.assume(
        Message("EN 1998-1 is taken from secondary sources, with its recommended values and no national annex")
    )
    return np.array([horizontal, horizontal, vertical])


def _elastic(spectrum: EurocodeSpectrum, periods: Array, calculation: CalculationRecord) -> Array:
    calculation.governs(
        Message("elastic spectrum of type {type}, ground {ground}", type=spectrum.type, ground=spectrum.ground)
    )
    if (periods > LONGEST_PERIOD).any():
        calculation.warn(
            Message(
                "a period of {period:.3g} s is beyond the 4 s at which the elastic spectrum of EN 1998-1 "
                "3.2.2.2 ends. Its last branch is continued; give a table if the site's study says otherwise",
                period=periods.max(),
            )
        )
    return ordinates(calculation, periods, elastic_acceleration)


def _design(spectrum: EurocodeSpectrum, q: float, periods: Array, calculation: CalculationRecord) -> Array:
    calculation.governs(
        Message("design spectrum of type {type}, ground {ground}", type=spectrum.type, ground=spectrum.ground)
    )
    calculation.given("q", q, "", "behaviour factor")
    if q > 1:
        calculation.warn(
            Message("displacements are those under the reduced design spectrum. Multiply them by q = {q:g}", q=q)
        )
    if spectrum.damping != STANDARD_DAMPING:
        calculation.warn(
            Message(
                "the design spectrum of EN 1998-1 3.2.2.5 does not depend on damping, so {damping:g} does not "
                "change it. Allow for damping in behaviour_factor",
                damping=spectrum.damping,
            )
        )
    return ordinates(calculation, periods, design_acceleration)
