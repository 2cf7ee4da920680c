"""Earthquakes by VSN 51.3-85 3.4. The curve is that of SNiP II-7-81* as amended, from secondary sources."""

import numpy as np

from fopfem.loads.calculation import CalculationRecord, blamed_on
from fopfem.loads.spectra.curve import ordinates
from fopfem.loads.spectra.rs import dynamic_factor as curve_shape
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.errors import InputError
from fopfem.models.immersion import added_mass_coefficients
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


def dynamic_factor(period: float, soil: str) -> float:
    """beta. SNiP II-7-81* 2.6, as amended."""
    return max(curve_shape(period, 2.5, 0.1, 0.8 if soil == "III" else 0.4), 0.8)


def spectral_acceleration(amplitude: float, beta: float, damage_factor: float = DAMAGE_FACTOR) -> float:
    """K1 K2 K_psi A g beta, with K2 = K_psi = 1. VSN 51.3-85 3.4.5."""
    return damage_factor * amplitude * GRAVITY * beta


def worked(spectrum: VsnSpectrum, periods: Array, model: Model, calculation: CalculationRecord) -> Array:
    added = added_mass_coefficients(model)
    if model.site and len(others := added[~np.isnan(added) & (added != 1)]):
        calculation.warn(
            f"VSN 51.3-85 3.4.3 wants the added water equal to the displaced water, which is ca = 1, and the model "
            f"has ca = {others.min():g}. Remove ca"
        )
    with blamed_on(calculation.item):
        if spectrum.area_seismicity is not None:
            calculation.given("J_area", spectrum.area_seismicity, "", "seismicity of the sea area")
            seismicity = site_seismicity(spectrum.area_seismicity, spectrum.soil)
            calculation.step("J", seismicity, "", "seismicity of the site", "J_area, plus 1 on soil III", "Table 8")
        else:
            seismicity = spectrum.seismicity or 0
            calculation.given("J", seismicity, "", "seismicity of the site")
        amplitude = base_amplitude(seismicity)
    calculation.step("A", amplitude, "", "base acceleration, as a share of g", "0.1, 0.2, 0.4 at J = 7, 8, 9", "3.4.5")
    calculation.step("K1", DAMAGE_FACTOR, "", "factor for allowed damage", "0.65, with K2 = K_psi = 1", "3.4.5")
    calculation.governs(f"seismicity {seismicity}, soil {spectrum.soil}")
    calculation.assume(
        "beta is the curve of the amended SNiP II-7-81*, from secondary sources. VSN 51.3-85 3.4.5 cites the 1981 "
        "edition, which may differ"
    )
    meaning, clause = "factor for especially grave consequences", "3.4.5 leaves this to SNiP II-7-81, and so"
    grave = calculation.required("K_c", spectrum.consequence_factor, "", meaning, "consequence_factor", clause)
    return ordinates(
        calculation,
        periods,
        lambda period: grave * spectral_acceleration(amplitude, dynamic_factor(period, spectrum.soil)),
        "K_c K1 A g beta; beta = 1 + 15 T to 0.1 s, 2.5 to T2, then 2.5 (T2/T)^0.5 and at least 0.8; "
        "T2 = 0.4 s, or 0.8 s on soil III",
        "3.4.5",
    )
