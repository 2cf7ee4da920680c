"""Earthquakes by RS FOP II 3.1.2.4, the linear spectral method."""

import math
from typing import Literal

import numpy as np

from fopfem.loads.calculation import CalculationRecord, blamed_on
from fopfem.loads.spectra.curve import ordinates
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.errors import InputError
from fopfem.models.formula import formula
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.schema.seismic import RsSpectrum

_LIVES = (10.0, 20.0, 50.0)
_LIFE_FACTORS = {"design": (0.5, 0.63, 0.70), "maximum": (0.70, 0.80, 0.90)}
# Table 3.1.2.4.8-2: initial seismicity, then design seismicity
_AMPLITUDES: dict[float, dict[float, float]] = {
    6: {6.5: 0.08, 7: 0.10},
    7: {6.5: 0.10, 7: 0.13, 7.5: 0.16, 8: 0.21},
    8: {7: 0.17, 7.5: 0.22, 8: 0.28, 8.5: 0.35, 9: 0.45},
    9: {8: 0.36, 8.5: 0.49, 9: 0.61},
}


def life_factor(life: float, level: Literal["design", "maximum"]) -> float:
    """k_tau for a life in years, linear between the rows of RS FOP II Table 3.1.2.4.8-1."""
    if not _LIVES[0] <= life <= _LIVES[-1]:
        raise InputError(
            f"a life of {life:g} years is outside RS FOP II Table 3.1.2.4.8-1, 10 to 50 years",
            "Give a life in that range, or the spectrum as a table",
        )
    return float(np.interp(life, _LIVES, _LIFE_FACTORS[level]))


def base_amplitude(initial_seismicity: float, seismicity: float) -> float:
    """A100 or A500, as a share of g. RS FOP II Table 3.1.2.4.8-2."""
    column = _AMPLITUDES.get(initial_seismicity, {})
    if seismicity not in column:
        choices = ", ".join(f"{value:g}" for value in column)
        raise InputError(
            f"RS FOP II Table 3.1.2.4.8-2 has no value for an initial seismicity of {initial_seismicity:g} "
            f"with a design seismicity of {seismicity:g}",
            f"Give a seismicity of {choices}" if column else "Give an initial_seismicity of 6, 7, 8 or 9",
        )
    return column[seismicity]


@formula("a_p", "m/s2")
def peak_acceleration(k_tau: float, A: float) -> float:
    """RS FOP II 3.1.2.4.8: peak acceleration.

    Records are scaled to it too.
    """
    return k_tau * GRAVITY * A


@formula("k_H")
def height_factor(H: float) -> float:
    """RS FOP II 3.1.2.4.9: height factor."""
    return float(np.interp(H, (60, 100), (0.8, 1.0)))


def damping_factor(concrete: bool, seismicity: float) -> float:
    """k_psi. RS FOP II 3.1.2.4.9."""
    return 0.8 if concrete and seismicity > 8 else 1.0


def curve_parameters(soil: str, thickness: float | None) -> tuple[float, float, float]:
    """beta0, T1 and T2, for a ``thickness`` of soil over category I ground. RS FOP II Table 3.1.2.4.11."""
    if soil == "I":
        return 2.2, 0.08, 0.318
    if thickness is None:
        raise InputError(
            f"RS FOP II Table 3.1.2.4.11 needs Hs, the thickness of the category {soil} soil", "Give soil_thickness"
        )
    return 2.5, 0.10, float(np.interp(thickness, (20, 40), (0.41, 0.81)))


@formula("beta")
def dynamic_factor(T: float, beta0: float, T1: float, T2: float) -> float:
    """RS FOP II (3.1.2.4.11): dynamic factor.

    Its third branch is read as beta0 (T2/T)^0.5.
    """
    return 1 + T / T1 * (beta0 - 1) if T <= T1 else beta0 * math.sqrt(T2 / max(T, T2))


@formula("Sa", "m/s2")
def spectral_acceleration(T: float, k_H: float, a_p: float, k_psi: float, beta0: float, T1: float, T2: float) -> float:
    """RS FOP II 3.1.2.4.9, 3.1.2.4.11: spectral acceleration.

    It is what multiplies m_k eta in (3.1.2.4.9-1) and (3.1.2.4.9-2), with the lower limit of 3.1.2.4.11.
    """
    return 0.5 * k_H * a_p * max(k_psi * dynamic_factor(T, beta0, T1, T2), 0.8)


def accelerations(spectrum: RsSpectrum, periods: Array, mesh: Mesh, calculation: CalculationRecord) -> Array:
    """``(periods,)`` in m/s2."""
    initial = calculation.given("J_initial", spectrum.initial_seismicity, "", "initial seismicity")
    seismicity = calculation.given("J", spectrum.seismicity, "", "design seismicity of the site")
    life = calculation.given("life", spectrum.life, "years", "design life")
    if spectrum.soil_thickness is not None:
        calculation.given("Hs", spectrum.soil_thickness, "m", "thickness of soil over category I ground")
    with blamed_on(calculation.item):
        k_tau = life_factor(life, spectrum.level)
        amplitude = base_amplitude(initial, seismicity)
        curve = curve_parameters(spectrum.soil, spectrum.soil_thickness)
    if life not in _LIVES:
        calculation.assume(
            Message("k_tau for {life:g} years is interpolated in RS FOP II Table 3.1.2.4.8-1", life=life)
        )
    height = spectrum.height
    if height is None:
        height = float(mesh.points[:, 2].max() - mesh.base_point[2])
        calculation.assume(
            Message(
                "the structure's height for k_H is {height:.4g} m, from the seabed to the highest node", height=height
            )
        )
    if spectrum.structure is None and seismicity > 8:
        calculation.assume(Message("k_psi is 1, as for steel. With structure: concrete it is 0.8"))
    calculation.given("H", height, "m", "height of the structure")
    calculation.describe("k_tau", k_tau, "", "factor for the life", "by life and level", "Table 3.1.2.4.8-1")
    calculation.describe(
        "A", amplitude, "", "base acceleration, as a share of g", "by J_initial and J", "Table 3.1.2.4.8-2"
    )
    calculation.compute(peak_acceleration)
    calculation.compute(height_factor)
    k_psi = damping_factor(spectrum.structure == "concrete", seismicity)
    calculation.describe("k_psi", k_psi, "", "damping factor", "0.8 for concrete at J > 8, else 1", "3.1.2.4.9")
    for symbol, value, unit in zip(("beta0", "T1", "T2"), curve, ("", "s", "s"), strict=True):
        calculation.describe(
            symbol, value, unit, "parameter of the curve", "by soil category and Hs", "Table 3.1.2.4.11"
        )
    if spectrum.level == "maximum":
        calculation.governs(Message("maximum design earthquake, soil {soil}", soil=spectrum.soil))
    else:
        calculation.governs(Message("design earthquake, soil {soil}", soil=spectrum.soil))
    calculation.assume(
        Message("RS FOP II 3.1.2.4.5 allows the spectral method at preliminary stages; later ones need records")
    )
    return ordinates(calculation, periods, spectral_acceleration)
