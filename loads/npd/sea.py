"""Waves, current, growth and the splash zone by the NPD's guidelines of 1987."""

import math

import numpy as np

from fopfem.loads.calculation import CalculationRecord, blamed_on
from fopfem.loads.npd import RULES
from fopfem.loads.waves.airy import linear_wavenumber
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.errors import InputError
from fopfem.models.formula import formula
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.checks import WearZone
from fopfem.models.schema.model import Model
from fopfem.models.schema.npd_site import NpdSite
from fopfem.models.schema.sea import Current, SeaState, Wave
from fopfem.models.schema.site import GrowthZone, Site

WIND_DRIVEN = 0.8
"""The hundred-year current at still water, in m/s: 3.2.2."""
WIND_SPEEDS = {"100": 41.0, "10000": 47.0}
"""By return period: 3.3.1."""
TIDAL_ROWS = np.linspace(0.0, 1.0, 13) ** 3
"""Shares of the depth above the seabed, close where a power law bends most."""


@formula("H", "m")
def design_height(H_m0: float) -> float:
    """NPD 1987 3.2.1.2: height of the design wave.

    It is the highest in a storm of three hours.
    """
    return 1.92 * H_m0


@formula("T", "s")
def design_period(T_p: float) -> float:
    """NPD 1987 3.2.1.2: its period."""
    return 0.92 * T_p


@formula("H_x", "m")
def exceptional_height(H: float) -> float:
    """NPD 1987 3.2.3.5: height of the exceptional wave.

    Its annual probability is 1e-4, and that of ``H`` is 1e-2.
    """
    return 1.2 * H


@formula("U", "m/s")
def current_speed(z: Array, d: float, v_tide: float, n: float, v_wind: float, h_0: float) -> Array:
    """NPD 1987 3.2.2: speed of the current.

    At heights ``z`` from still water, the tide is a power law and the wind's part falls linearly. The clause gives no
    profile. This is the one in OpenFAST's SeaState module.
    """
    return v_tide * np.maximum(1 + z / d, 0) ** n + v_wind * np.maximum(1 + z / h_0, 0)


@formula("rho", "kg/m3")
def growth_density() -> float:
    """NPD 1987 3.6.1.3: density of the growth."""
    return 13e3 / GRAVITY


def growth_thickness(z: float, latitude: float, years: float | None = None) -> float:
    """NPD 1987 Table 3.6.1, reached linearly over two years (3.6.1.2). At 59 degrees the thicker holds."""
    if not 56 <= latitude <= 72:
        raise InputError(
            f"{RULES} Table 3.6.1 runs from 56 to 72 degrees north, and the latitude is {latitude:g}",
            "Give marine_growth instead",
        )
    if z > 2:
        full = 0.0
    elif z >= -40:
        full = 0.1
    else:
        full = 0.05 if latitude <= 59 else 0.02
    return full if years is None else full * min(years / 2, 1.0)


@formula("z_bottom", "m")
def splash_bottom(z_low: float) -> float:
    """NPD 1987 3.6.3: bottom of the splash zone."""
    return z_low - 4


@formula("z_top", "m")
def splash_top(z_high: float) -> float:
    """NPD 1987 3.6.3: top of the splash zone."""
    return z_high + 5


def wave_of(state: SeaState, site: Site, calculation: CalculationRecord) -> Wave:
    """The wave that a case's ``sea_state`` stands for."""
    calculation.given("H_m0", state.significant_height, "m", "significant wave height")
    calculation.given("T_p", state.peak_period, "s", "peak period")
    height = calculation.compute(design_height)
    period = calculation.compute(design_period)
    if state.exceptional:
        height = calculation.compute(exceptional_height)
        calculation.assume(
            Message("NPD 1987 3.2.3.5 gives the exceptional wave no period, so it keeps {period:.4g} s", period=period)
        )
    ratio = site.depth * linear_wavenumber(period, site.depth) / (2 * math.pi)
    calculation.describe("d/L", ratio, "", "relative depth", "with the linear wave length", "Table 3.2.1")
    # A high wave is up to a fifth longer than a linear one.
    theory = state.theory or ("stokes5" if ratio >= 0.12 else "stream")
    if state.exceptional:
        calculation.governs(Message("exceptional wave, theory: {theory}", theory=theory))
    else:
        calculation.governs(Message("design wave, theory: {theory}", theory=theory))
    calculation.record(Message("Wave of a sea state"), "3.2.1.2")
    return Wave(theory=theory, height=height, period=period, kinematics_factor=state.kinematics_factor)


def tidal_profile(current: Current, site: Site, calculation: CalculationRecord) -> tuple[Array, Array]:
    """Rising heights from still water, and the speeds there."""
    tidal = calculation.given("v_tide", current.tidal or 0.0, "m/s", "tidal current at still water")
    wind = WIND_DRIVEN if current.wind_driven is None else current.wind_driven
    if current.wind_driven is None:
        calculation.assume(
            Message("the wind-driven current is the hundred-year {speed:g} m/s of NPD 1987 3.2.2", speed=WIND_DRIVEN)
        )
    calculation.given("v_wind", wind, "m/s", "wind-driven current at still water")
    exponent = calculation.given("n", current.tidal_exponent or 0.0, "", "exponent of the tidal profile")
    reach = calculation.given("h_0", current.wind_depth or site.depth, "m", "depth at which the wind-driven part ends")
    heights = np.unique(np.round([*(TIDAL_ROWS - 1) * site.depth, -min(reach, site.depth)], 9))
    heights[0] = -site.depth
    speeds = current_speed(heights, site.depth, tidal, exponent, wind, reach)
    calculation.given("d", site.depth, "m", "depth to still water")
    calculation.given("z", 0.0, "m", "height from still water")
    calculation.compute(current_speed, "U_top", meaning="current at still water")
    calculation.assume(
        Message("NPD 1987 3.2.2 gives no profile. The power law and straight line are from a secondary source")
    )
    calculation.record(Message("Current"), "3.2.2")
    return heights, speeds


def with_npd_site(model: Model, site: Site, settings: NpdSite, log: Log) -> Model:
    """The model with ``site.npd`` expanded into marine growth and the wear of the splash zone."""
    calculation = CalculationRecord(RULES, log, ("site", "npd"))
    checks, zones = model.checks, site.marine_growth
    if settings.latitude is not None:
        if zones:
            raise calculation.error("the site has marine_growth of its own", "Remove that, or the latitude")
        zones = _growth_zones(site, settings.latitude, settings.years, calculation)
    if settings.tides:
        calculation.given("z_low", settings.tides[0], "m", "tide")
        calculation.given("z_high", settings.tides[1], "m", "tide")
        bottom = calculation.compute(splash_bottom)
        top = calculation.compute(splash_top)
        if settings.splash_wear and checks:
            wear = WearZone(top=top, bottom=bottom, thickness=settings.splash_wear)
            checks = checks.model_copy(update={"wear": (*checks.wear, wear)})
    log.record(calculation.working(Message("Marine growth and splash zone"), "3.6"))
    site = site.model_copy(update={"marine_growth": zones, "npd": None})
    return model.model_copy(update={"site": site, "checks": checks})


def _growth_zones(
    site: Site, latitude: float, years: float | None, calculation: CalculationRecord
) -> tuple[GrowthZone, ...]:
    calculation.given("latitude", latitude, "deg", "north")
    age = Message("in full") if years is None else Message("after {years:g} years", years=years)
    layers = []
    for top, bottom in ((2.0, max(-40.0, -site.water_depth)), (-40.0, -site.water_depth)):
        if top > bottom:
            with blamed_on(calculation.item):
                thickness = growth_thickness((top + bottom) / 2, latitude, years)
            calculation.describe(f"t, {top:g} to {bottom:g} m", thickness, "m", "marine growth", age, "Table 3.6.1")
            layers.append((top, bottom, thickness))
    density = calculation.compute(growth_density)
    return tuple(
        GrowthZone(top=top, bottom=bottom, thickness=thickness, density=density) for top, bottom, thickness in layers
    )
