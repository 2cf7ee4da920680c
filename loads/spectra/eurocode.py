"""The spectra of EN 1998-1:2004 3.2.2 with its recommended parameters, from secondary sources."""

import math
from typing import NamedTuple

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.spectra.curve import ordinates
from fopfem.models.constants import Array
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
_LONGEST_PERIOD = 4.0


def ground_shape(ground: str, spectrum_type: int) -> SpectrumShape:
    """EN 1998-1 Tables 3.2 and 3.3."""
    return SpectrumShape(*dict(enumerate(_SHAPES[ground], 1))[spectrum_type])


def damping_correction(damping: float) -> float:
    """eta. EN 1998-1 3.2.2.2."""
    return max(math.sqrt(10 / (5 + 100 * damping)), 0.55)


def _curve(period: float, shape: SpectrumShape, start: float, plateau: float) -> float:
    if period < shape.TB:
        return shape.S * (start + period / shape.TB * (plateau - start))
    return shape.S * plateau * min(1, shape.TC / period) * min(1, shape.TD / period)


def elastic_acceleration(period: float, ag: float, shape: SpectrumShape, eta: float = 1.0) -> float:
    """Se. EN 1998-1 3.2.2.2."""
    return ag * _curve(period, shape, 1, 2.5 * eta)


def vertical_acceleration(period: float, ag: float, spectrum_type: int, eta: float = 1.0) -> float:
    """Sve. EN 1998-1 3.2.2.3 and Table 3.4."""
    return ag * _curve(period, SpectrumShape({1: 0.9, 2: 0.45}[spectrum_type], 0.05, 0.15, 1.0), 1, 3 * eta)


def design_acceleration(period: float, ag: float, shape: SpectrumShape, behaviour_factor: float) -> float:
    """Sd. EN 1998-1 3.2.2.5."""
    return ag * max(_curve(period, shape, 2 / 3, 2.5 / behaviour_factor), 0.2 if period >= shape.TC else 0)


def worked(spectrum: EurocodeSpectrum, periods: Array, calculation: CalculationRecord) -> Array:
    """``(3, periods)``, as the vertical curve has a shape of its own."""
    ag = calculation.given("ag", spectrum.acceleration, "m/s2", "design acceleration on type A ground")
    damping = calculation.given("xi", spectrum.damping, "", "damping")
    shape = ground_shape(spectrum.ground, spectrum.type)
    for symbol, value in shape._asdict().items():
        unit = "" if symbol == "S" else "s"
        calculation.step(
            symbol, value, unit, "parameter of the curve", "by ground type", f"Table 3.{spectrum.type + 1}"
        )
    eta = damping_correction(damping)
    calculation.step("eta", eta, "", "damping correction", "max(sqrt(10 / (5 + 100 xi)), 0.55)", "3.2.2.2")
    fall = "P to TC, P TC/T to TD, then P TC TD/T^2"
    q = spectrum.behaviour_factor
    if q is None:
        formula = f"linear from ag S to P = 2.5 ag S eta at TB, {fall}"
        level = ordinates(
            calculation, periods, lambda period: elastic_acceleration(period, ag, shape, eta), formula, "3.2.2.2", "Se"
        )
        if (periods > _LONGEST_PERIOD).any():
            calculation.warn(
                f"a period of {periods.max():.3g} s is beyond the 4 s at which the elastic spectrum of EN 1998-1 "
                "3.2.2.2 ends. Its last branch is continued; give a table if the site's study says otherwise"
            )
    else:
        calculation.given("q", q, "", "behaviour factor")
        formula = f"linear from 2/3 ag S to P = 2.5 ag S / q at TB, {fall}; past TC at least 0.2 ag"
        level = ordinates(
            calculation, periods, lambda period: design_acceleration(period, ag, shape, q), formula, "3.2.2.5", "Sd"
        )
        if q > 1:
            calculation.warn(f"displacements are those under the reduced design spectrum. Multiply them by q = {q:g}")
        if damping != STANDARD_DAMPING:
            calculation.warn(
                f"the design spectrum of EN 1998-1 3.2.2.5 does not depend on damping, so {damping:g} does not "
                "change it. Allow for damping in behaviour_factor"
            )
    vertical = np.zeros_like(level)
    if spectrum.directions.get("z"):
        formula = (
            f"avg = 0.9 ag for type 1, else 0.45 ag; linear from avg to P = 3 avg eta at 0.05 s, {fall}, "
            "with TC = 0.15 s and TD = 1 s"
        )
        vertical = ordinates(
            calculation,
            periods,
            lambda period: vertical_acceleration(period, ag, spectrum.type, eta),
            formula,
            "3.2.2.3",
            "Sve",
        )
        if q is not None:
            calculation.assume("the vertical spectrum is the elastic one of EN 1998-1 3.2.2.3: q does not reduce it")
    calculation.governs(f"{'design' if q else 'elastic'} spectrum of type {spectrum.type}, ground {spectrum.ground}")
    calculation.assume("EN 1998-1 is taken from secondary sources, with its recommended values and no national annex")
    return np.array([level, level, vertical])
