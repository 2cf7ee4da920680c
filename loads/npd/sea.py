"""Waves, current, growth and the splash zone by the NPD's guidelines of 1987."""

import math

import numpy as np

from fopfem.loads.calculation import CalculationRecord, blamed_on
from fopfem.loads.npd import RULES
from fopfem.loads.waves.airy import linear_wavenumber
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.errors import InputError
from fopfem.models.log import Log
from fopfem.models.schema.checks import WearZone
from fopfem.models.schema.model import Model
from fopfem.models.schema.npd_site import NpdSite
from fopfem.models.schema.sea import Current, SeaState, Wave
from fopfem.models.schema.site import GrowthZone, Site

WIND_DRIVEN = 0.8
"""The hundred-year current at still water, in m/s: 3.2.2."""
WIND_SPEEDS = {"100": 41.0, "10000": 47.0}
"""By return period: 3.3.1."""
GROWTH_DENSITY = 13e3 / GRAVITY
"""3.6.1.3."""
TIDAL_ROWS = np.linspace(0.0, 1.0, 13) ** 3
"""Shares of the depth above the seabed, close where a power law bends most."""


def design_height(significant_height: float) -> float:
    """In a storm of three hours. NPD 1987 3.2.1.2."""
    return 1.92 * significant_height


def design_period(peak_period: float) -> float:
    """NPD 1987 3.2.1.2."""
    return 0.92 * peak_period


def exceptional_height(hundred_year_height: float) -> float:
    """The height with an annual probability of 1e-4. NPD 1987 3.2.3.5."""
    return 1.2 * hundred_year_height


def current_speed(z: Array, depth: float, tidal: float, exponent: float, wind: float, wind_depth: float) -> Array:
    """NPD 1987 3.2.2, at heights from still water: the tide as a power law, and the wind's part fading linearly.

    The clause gives no profile. This is the one in OpenFAST's SeaState module.
    """
    return tidal * np.maximum(1 + z / depth, 0.0) ** exponent + wind * np.maximum(1 + z / wind_depth, 0.0)


def growth_thickness(z: float, latitude: float, years: float | None = None) -> float:
    """NPD 1987 Table 3.6.1, reached linearly over two years (3.6.1.2). At 59 degrees the thicker holds."""
    if not 56 <= latitude <= 72:
        raise InputError(
            f"{RULES} Table 3.6.1 runs from 56 to 72 degrees north, and the latitude is {latitude:g}",
            "Give marine_growth instead",
        )
    full = 0.0 if z > 2 else 0.1 if z >= -40 else 0.05 if latitude <= 59 else 0.02
    return full if years is None else full * min(years / 2, 1.0)


def splash_zone(lowest_tide: float, highest_tide: float) -> tuple[float, float]:
    """Its bottom and top. NPD 1987 3.6.3."""
    return lowest_tide - 4, highest_tide + 5


def wave_of(state: SeaState, site: Site, calculation: CalculationRecord) -> Wave:
    """The wave that a case's ``sea_state`` stands for."""
    height = design_height(calculation.given("H_m0", state.significant_height, "m", "significant wave height"))
    period = design_period(calculation.given("T_p", state.peak_period, "s", "peak period"))
    calculation.step("H", height, "m", "height of the design wave", "1.92 H_m0", "3.2.1.2")
    calculation.step("T", period, "s", "its period", "0.92 T_p", "3.2.1.2")
    if state.exceptional:
        height = calculation.step(
            "H_x", exceptional_height(height), "m", "height of the exceptional wave", "1.2 H", "3.2.3.5"
        )
        calculation.assume(f"{RULES} 3.2.3.5 gives the exceptional wave no period, so it keeps {period:.4g} s")
    ratio = site.depth * linear_wavenumber(period, site.depth) / (2 * math.pi)
    calculation.step("d/L", ratio, "", "relative depth", "with the linear wave length", "Table 3.2.1")
    # A high wave is up to a fifth longer than a linear one.
    theory = state.theory or ("stokes5" if ratio >= 0.12 else "stream")
    calculation.governs(f"{'exceptional' if state.exceptional else 'design'} wave, theory: {theory}")
    calculation.record("Wave of a sea state", "3.2.1.2")
    return Wave(theory=theory, height=height, period=period, kinematics_factor=state.kinematics_factor)


def tidal_profile(current: Current, site: Site, calculation: CalculationRecord) -> tuple[Array, Array]:
    """Rising heights from still water, and the speeds there."""
    tidal = calculation.given("v_tide", current.tidal or 0.0, "m/s", "tidal current at still water")
    wind = WIND_DRIVEN if current.wind_driven is None else current.wind_driven
    if current.wind_driven is None:
        calculation.assume(f"the wind-driven current is the hundred-year {WIND_DRIVEN:g} m/s of {RULES} 3.2.2")
    calculation.given("v_wind", wind, "m/s", "wind-driven current at still water")
    exponent = calculation.given("n", current.tidal_exponent or 0.0, "", "exponent of the tidal profile")
    reach = calculation.given("h_0", current.wind_depth or site.depth, "m", "depth at which the wind-driven part ends")
    heights = np.unique(np.round([*(TIDAL_ROWS - 1) * site.depth, -min(reach, site.depth)], 9))
    heights[0] = -site.depth
    speeds = current_speed(heights, site.depth, tidal, exponent, wind, reach)
    formula = "v_tide (1 + z / d)^n + v_wind max(1 + z / h_0, 0)"
    calculation.step("U_top", speeds[-1], "m/s", "current at still water", formula, "3.2.2")
    calculation.assume(f"{RULES} 3.2.2 gives no profile. The power law and straight line are from a secondary source")
    calculation.record("Current", "3.2.2")
    return heights, speeds


def with_npd_site(model: Model, site: Site, given: NpdSite, log: Log) -> Model:
    """The model with ``site.npd`` spelled out into marine growth and the wear of the splash zone."""
    checks, calculation = model.checks, CalculationRecord(RULES, log, ("site", "npd"))
    zones = site.marine_growth
    if given.latitude is not None:
        if zones:
            raise calculation.error("the site has marine_growth of its own", "Remove that, or the latitude")
        calculation.given("latitude", given.latitude, "deg", "north")
        for top, bottom in ((2.0, max(-40.0, -site.water_depth)), (-40.0, -site.water_depth)):
            if top > bottom:
                with blamed_on(calculation.item):
                    thickness = growth_thickness((top + bottom) / 2, given.latitude, given.years)
                formula = "in full" if given.years is None else f"after {given.years:g} years"
                calculation.step(f"t, {top:g} to {bottom:g} m", thickness, "m", "marine growth", formula, "Table 3.6.1")
                zones += (GrowthZone(top=top, bottom=bottom, thickness=thickness, density=GROWTH_DENSITY),)
        calculation.step("rho", GROWTH_DENSITY, "kg/m3", "density of the growth", "13 kN/m3 / g", "3.6.1.3")
    if given.tides:
        low, high = (
            calculation.given(symbol, z, "m", "tide")
            for symbol, z in zip(("z_low", "z_high"), given.tides, strict=True)
        )
        bottom, top = splash_zone(low, high)
        calculation.step("z_bottom", bottom, "m", "bottom of the splash zone", "z_low - 4", "3.6.3")
        calculation.step("z_top", top, "m", "top of the splash zone", "z_high + 5", "3.6.3")
        if given.splash_wear and checks:
            wear = WearZone(top=top, bottom=bottom, thickness=given.splash_wear)
            checks = checks.model_copy(update={"wear": (*checks.wear, wear)})
    calculation.item = ("site",)
    calculation.record("Marine growth and splash zone", "3.6")
    site = site.model_copy(update={"marine_growth": zones, "npd": None})
    return model.model_copy(update={"site": site, "checks": checks})
