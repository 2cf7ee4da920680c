"""Gusts by NPD 1987 3.3.1 and 3.3.3: one seeded fluctuation along the wind, the same over the whole structure."""

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.context import LoadContext
from fopfem.loads.hull import wind_panels
from fopfem.loads.wind import wind_loads, wind_speed
from fopfem.models.constants import Array
from fopfem.models.formula import formula
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.history import Gusts

SLOW_STRUCTURE = 10.0
"""NPD 1987 3.3.3: the natural period beyond which the mean is over an hour, not ten minutes."""
AVERAGING_RATIO = 400.0
"""Between the averaging times of the three winds through which the load is interpolated."""


@formula("S", "m2/s")
def harris_spectrum(f: Array, U: float, kappa: float, L: float) -> Array:
    """Spectral density of the gusts.

    At the frequencies ``f`` in Hz, for the mean speed ``U`` at 10 m, the surface drag ``kappa`` and the length ``L``.
    """
    return 4 * kappa * L * U / (2 + (f * L / U) ** 2) ** (5 / 6)


def gust_speeds(gusts: Gusts, speed: float, step: float, count: int) -> Array:
    """``count`` steps, after which they repeat. Their mean is 0."""
    frequencies = np.arange(1, (count + 1) // 2) / (count * step)
    amplitudes = np.sqrt(2 * harris_spectrum(frequencies, speed, gusts.surface_drag, gusts.length) / (count * step))
    phasors = np.exp(2j * np.pi * np.random.default_rng([gusts.seed, 1]).random(len(frequencies)))
    return np.fft.irfft(np.append(0.0, amplitudes * phasors / 2), count, norm="forward")


def gusty_wind(
    context: LoadContext, step: float, natural_period: float, calculation: CalculationRecord
) -> tuple[list[Loads], Array, Array]:
    """Three loads, their factors ``(steps, 3)`` through one repeat of the gusts, and the speed at 10 m then."""
    case, item = context.case, context.item
    wind, history = case.wind, case.history
    assert wind
    assert history
    assert history.gusts
    if wind.rules != "npd-1987" or not wind.speed:
        raise calculation.error(
            "gusts ride on the mean wind of NPD 1987 3.3.1", "Give the wind a speed, and no other rules"
        )
    averaging = wind.averaging or (3600.0 if natural_period > SLOW_STRUCTURE else 600.0)
    if averaging < 600:
        calculation.warn(
            Message(
                "a mean over {time:g} s holds gusts already, so they count twice. Remove wind.averaging", time=averaging
            )
        )
    mean = float(wind_speed(wind.speed, 10.0, averaging))
    calculation.given("U", mean, "m/s", Message("mean of {time:g} s at 10 m", time=averaging))
    calculation.given("kappa", history.gusts.surface_drag, "", "surface drag coefficient")
    calculation.given("L", history.gusts.length, "m", "length in the Harris spectrum")
    gusts = gust_speeds(history.gusts, mean, step, round(max(history.duration or 0.0, averaging) / step))
    source = Message("from the spectrum {formula}", formula=harris_spectrum.text())
    calculation.describe("sigma_u", gusts.std(), "m/s", "deviation of the gusts", source)
    _log_limits(natural_period, calculation)

    # The profile's averaging time adds one speed at all heights, as a gust does, and the load is a parabola in it.
    times = averaging * np.array([AVERAGING_RATIO, 1.0, 1 / AVERAGING_RATIO])
    drag_panels = wind_panels(context.problem, calculation.log, item)
    heading = np.array([history.heading or 0.0])
    loads = []
    for time in times.tolist():
        averaged = case.model_copy(update={"wind": wind.model_copy(update={"averaging": time})})
        log = calculation.log if time == averaging else Log()
        loads.append(wind_loads(context.model, context.mesh, averaged, heading, log, item, drag_panels))
    share = gusts / (wind_speed(wind.speed, 10.0, times[2]) - mean)
    return loads, np.column_stack([share * (share - 1) / 2, 1 - share**2, share * (share + 1) / 2]), mean + gusts


def _log_limits(natural_period: float, calculation: CalculationRecord) -> None:
    calculation.assume(
        Message("NPD 1987 3.3.1 names the Harris spectrum without printing it; its formula is from secondary sources")
    )
    if natural_period > 100:
        calculation.warn(
            Message(
                "the natural period is {period:.3g} s, and NPD 1987 3.3.1 doubts the spectrum beyond 100 s",
                period=natural_period,
            )
        )
    calculation.assume(
        Message("gusts act along the wind and at once on the whole structure, so they add no twist of their own")
    )
