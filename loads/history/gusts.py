"""Gusts by NPD 1987 3.3.1 and 3.3.3: one seeded fluctuation along the wind, the same over the whole structure."""

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.hull import wind_panels
from fopfem.loads.wind import wind_loads, wind_speed
from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.schema.history import Gusts
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model

SLOW_STRUCTURE = 10.0
"""NPD 1987 3.3.3: the natural period beyond which the mean is over an hour, not ten minutes."""
SPREAD = 400.0


def harris_spectrum(frequencies: Array, speed: float, surface_drag: float, length: float) -> Array:
    """In (m/s)2/Hz, for the mean ``speed`` at 10 m: 4 kappa L U / (2 + (f L / U)^2)^(5/6)."""
    return 4 * surface_drag * length * speed / (2 + (frequencies * length / speed) ** 2) ** (5 / 6)


def gust_speeds(gusts: Gusts, speed: float, step: float, count: int) -> Array:
    """``count`` steps, after which they repeat. Their mean is 0."""
    frequencies = np.arange(1, (count + 1) // 2) / (count * step)
    amplitudes = np.sqrt(2 * harris_spectrum(frequencies, speed, gusts.surface_drag, gusts.length) / (count * step))
    turns = np.exp(2j * np.pi * np.random.default_rng([gusts.seed, 1]).random(len(frequencies)))
    return np.fft.irfft(np.append(0.0, amplitudes * turns / 2), count, norm="forward")


def gusty_wind(
    model: Model, mesh: Mesh, case: LoadCase, step: float, natural_period: float, calculation: CalculationRecord
) -> tuple[list[Loads], Array, Array]:
    """Three loads, their factors ``(steps, 3)`` through one repeat of the gusts, and the speed at 10 m then."""
    wind, history, item = case.wind, case.history, calculation.item[:2]
    assert wind
    assert history
    assert history.gusts
    if wind.rules != "npd-1987" or not wind.speed:
        raise calculation.error(
            "gusts ride on the mean wind of NPD 1987 3.3.1", "Give the wind a speed, and no other rules"
        )
    averaging = wind.averaging or (3600.0 if natural_period > SLOW_STRUCTURE else 600.0)
    if averaging < 600:
        calculation.warn(f"a mean over {averaging:g} s holds gusts already, so they count twice. Remove wind.averaging")
    mean = calculation.given(
        "U", float(wind_speed(wind.speed, 10.0, averaging)), "m/s", f"mean of {averaging:g} s at 10 m"
    )
    calculation.given("kappa", history.gusts.surface_drag, "", "surface drag coefficient")
    calculation.given("L", history.gusts.length, "m", "length in the Harris spectrum")
    gusts = gust_speeds(history.gusts, mean, step, round(max(history.duration or 0.0, averaging) / step))
    calculation.step(
        "sigma_u", gusts.std(), "m/s", "deviation of the gusts", "from 4 kappa L U / (2 + (f L / U)^2)^(5/6)"
    )
    calculation.assume(
        "NPD 1987 3.3.1 names the Harris spectrum without printing it; its formula is from secondary sources"
    )
    if natural_period > 100:
        calculation.warn(
            f"the natural period is {natural_period:.3g} s, and NPD 1987 3.3.1 doubts the spectrum beyond 100 s"
        )
    calculation.assume("gusts act along the wind and at once on the whole structure, so they add no twist of their own")
    # The profile's averaging time adds one speed at all heights, as a gust does, and the load is a parabola in it.
    times, loads = averaging * np.array([SPREAD, 1.0, 1 / SPREAD]), []
    drag_panels, heading = wind_panels(model, mesh, calculation.log, item), np.array([history.heading or 0.0])
    for time in times.tolist():
        own = case.model_copy(update={"wind": wind.model_copy(update={"averaging": time})})
        loads.append(
            wind_loads(model, mesh, own, heading, calculation.log if time == averaging else Log(), item, drag_panels)
        )
    share = gusts / (wind_speed(wind.speed, 10.0, times[2]) - mean)
    return loads, np.column_stack([share * (share - 1) / 2, 1 - share**2, share * (share + 1) / 2]), mean + gusts
