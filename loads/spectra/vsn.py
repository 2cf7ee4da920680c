"""Earthquakes by VSN 51.3-85 3.4. The curve is that of SNiP II-7-81* as amended, from secondary sources."""

import numpy as np

from fopfem.loads.calculation import CalculationRecord, blamed_on
from fopfem.loads.spectra import rs
from fopfem.loads.spectra.curve import ordinates
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.errors import InputError
from fopfem.models.formula import formula
from fopfem.models.immersion import added_mass_coefficients
from fopfem.models.messages import Message
from fopfem.models.schema.model import Model
from fopfem.models.schema.seismic import VsnSpectrum

DAMAGE_FACTOR = 0.65


def site_seismicity(area_seismicity: int, soil: str) -> int:
    """VSN 51.3-85 Table 8. Category III is its second row: saturated sands and soft clays."""
    if not 6 <= area_seismicity <= 9:
        raise InputError(
            f"a seismicity of {area_seismicity} is outside VSN 51.3-85 Table 8, 6 to 9", "Give one in that range"
        )
    return area_seismicity + (soil == "III")


def base_amplitude(seismicity: int) -> float:
    """A, as a share of g. SNiP II-7-81* 2.5, within the range of VSN 51.3-85 3.4.1."""
    if not 7 <= seismicity <= 9:
        raise InputError(
            f"the site's seismicity is {seismicity}, and VSN 51.3-85 3.4.1 covers 7 to 9",
            "It asks for no earthquake here: remove the case"
            if seismicity < 7
            else "It leaves such a site to special agreement: give the spectrum as a table",
        )
    return {7: 0.1, 8: 0.2, 9: 0.4}[seismicity]


@formula("beta")
def dynamic_factor(T: float, T2: float) -> float:
    """SNiP II-7-81* 2.6: dynamic factor."""
    return max(rs.dynamic_factor(T, 2.5, 0.1, T2), 0.8)


@formula("Sa", "m/s2")
def spectral_acceleration(T: float, K_c: float, K1: float, A: float, T2: float) -> float:
    """VSN 51.3-85 3.4.5: spectral acceleration.

    K2 and K_psi are 1.
    """
    return K_c * K1 * A * GRAVITY * dynamic_factor(T, T2)


def accelerations(spectrum: VsnSpectrum, periods: Array, model: Model, calculation: CalculationRecord) -> Array:
    """``(periods,)`` in m/s2."""
    added = added_mass_coefficients(model)
    not_one = added[~np.isnan(added) & (added != 1)]
    if model.site and len(not_one):
        calculation.warn(
            Message(
                "VSN 51.3-85 3.4.3 wants the added water equal to the displaced water, which is ca = 1, and the model "
                "has ca = {ca:g}. Remove ca",
                ca=not_one.min(),
            )
        )
    with blamed_on(calculation.item):
        if spectrum.area_seismicity is not None:
            calculation.given("J_area", spectrum.area_seismicity, "", "seismicity of the sea area")
            seismicity = site_seismicity(spectrum.area_seismicity, spectrum.soil)
            calculation.describe("J", seismicity, "", "seismicity of the site", "J_area, plus 1 on soil III", "Table 8")
        else:
            seismicity = spectrum.seismicity or 0
            calculation.given("J", seismicity, "", "seismicity of the site")
        amplitude = base_amplitude(seismicity)
    calculation.describe(
        "A", amplitude, "", "base acceleration, as a share of g", "0.1, 0.2, 0.4 at J = 7, 8, 9", "3.4.5"
    )
    calculation.describe("K1", DAMAGE_FACTOR, "", "factor for allowed damage", "0.65, with K2 = K_psi = 1", "3.4.5")
    plateau_end = 0.8 if spectrum.soil == "III" else 0.4
    calculation.describe("T2", plateau_end, "s", "parameter of the curve", "by soil category", "3.4.5")
    calculation.governs(Message("seismicity {seismicity}, soil {soil}", seismicity=seismicity, soil=spectrum.soil))
    calculation.assume(
        Message(
            "beta is the curve of the amended SNiP II-7-81*, from secondary sources. VSN 51.3-85 3.4.5 cites the 1981 "
            "edition, which may differ"
        )
    )
    calculation.required(
        "K_c",
        spectrum.consequence_factor,
        "",
        "factor for especially grave consequences",
        "consequence_factor",
        "3.4.5 leaves this to SNiP II-7-81, and so",
    )
    return ordinates(calculation, periods, spectral_acceleration)
