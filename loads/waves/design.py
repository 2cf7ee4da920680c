"""From the wave of a load case to its kinematics, with the limits of each theory."""

import math

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.current import along_heading, free_profile
from fopfem.loads.vsn import RULES
from fopfem.loads.waves.airy import airy_wave, linear_wavenumber
from fopfem.loads.waves.breaking import highest_wave
from fopfem.loads.waves.doppler import apparent_period, effective_current
from fopfem.loads.waves.regular import HALF_WAVE, RegularWave
from fopfem.loads.waves.stokes import stokes_wave
from fopfem.loads.waves.stream import stream_wave, surface_error
from fopfem.models.errors import InputError, Item, UnstableError, item_text
from fopfem.models.log import Log, Step, Working
from fopfem.models.schema.sea import Current, Wave
from fopfem.models.schema.site import Site

THEORIES = {"airy": "Airy", "stokes5": "Stokes 5", "stream": "stream function"}
LEAST_DEPTH_RATIO = {"airy": 0.3, "stokes5": 0.1}
"""Depth over wave length: NPD 1987 Table 3.2.1."""
NEAR_BREAKING = 0.9
DOUBTFUL_ERROR = 0.005


def breaking_height(period: float, depth: float) -> float:
    """The height of the highest wave of a period.

    That wave is up to a fifth longer than a linear one. Its length is taken from the stream function at nine tenths
    of the limit, which is slightly short and so errs toward a lower limit.
    """
    limit = _lowest_breaking_height(period, depth)
    for _ in range(4):
        try:
            limit = highest_wave(stream_wave(NEAR_BREAKING * limit, period, depth, 24).length, depth)
        except UnstableError:
            break  # in very shallow water, where the length hardly matters
    return limit


def _lowest_breaking_height(period: float, depth: float) -> float:
    return highest_wave(2 * math.pi / linear_wavenumber(period, depth), depth)


def design_wave(wave: Wave, current: Current | None, site: Site, log: Log, item: Item) -> RegularWave:
    """The wave at ``item`` of the model. With a Doppler shift, its period is the apparent one."""
    if wave.theory == "vsn":
        from fopfem.loads.vsn.wave import design_vsn_wave

        return design_vsn_wave(wave, site, CalculationRecord(RULES, log, item))
    period, shift = wave.period, list[Step]()
    if wave.doppler and current:
        period, shift = _doppler_shift(wave, current, site, log, item)
    _check_height(wave, period, site.depth, log, item)
    try:
        if wave.theory == "airy":
            regular = airy_wave(wave.height, period, site.depth, wave.stretching or "wheeler")
        elif wave.theory == "stokes5":
            regular = stokes_wave(wave.height, period, site.depth)
        else:
            regular = stream_wave(wave.height, period, site.depth, wave.order)
    except UnstableError as error:
        raise UnstableError(error.problem, error.remedy, item=item) from None
    _check_theory(wave, regular, log, item_text(item))
    log.record(_working(wave, regular, shift, item))
    return regular


def _doppler_shift(wave: Wave, current: Current, site: Site, log: Log, item: Item) -> tuple[float, list[Step]]:
    # The wave has crossed open water, so blockage by the structure plays no part.
    heights, speeds = free_profile(current, site, log, (*item[:-1], "current"))
    speeds = along_heading(speeds, current.angle)
    period = apparent_period(wave.period, heights, speeds)
    if period is None:
        raise InputError(
            f"an opposing current of up to {-speeds.min():.3g} m/s blocks a wave of {wave.period:g} s",
            "Check the period, and the current's speed and angle",
            item=(*item, "doppler"),
        )
    speed = effective_current(linear_wavenumber(period, site.depth), heights, speeds)
    return period, [
        Step("V", speed, "m/s", "effective in-line current", "2 k / sinh(2 k d) * integral of U cosh(2 k (z + d)) dz"),
        Step("T_app", period, "s", "apparent period", "2 pi / T = 2 pi / T_app + k V, with the linear k of T_app"),
    ]


def _check_height(wave: Wave, period: float, depth: float, log: Log, item: Item) -> None:
    if wave.height <= NEAR_BREAKING * _lowest_breaking_height(period, depth):
        return
    limit = breaking_height(period, depth)
    setting = f"{'an apparent' if wave.doppler else 'a'} period of {period:.4g} s in {depth:g} m of water"
    if wave.height > limit:
        raise InputError(
            f"a wave of {wave.height:g} m breaks: the limit is {limit:.4g} m for {setting}",
            "Check the height (crest to trough), the period and the depth",
            item=(*item, "height"),
        )
    if wave.height > NEAR_BREAKING * limit:
        log.cover("load_range", "missing", f"{item_text(item)}: the wave is near breaking, and that impact is no load")
        log.warn(
            f"{item_text(item)}: a wave of {wave.height:g} m is near breaking, at {limit:.4g} m for {setting}. "
            f"{'Assess' if wave.theory == 'stream' else 'Use theory: stream, and assess'} the impact of a breaking "
            "crest separately"
        )


def is_within_range(wave: Wave, regular: RegularWave) -> bool:
    """Whether the water is deep enough for the theory, and its series has no false bump."""
    deep = regular.depth / regular.length >= LEAST_DEPTH_RATIO.get(wave.theory, 0.0)
    return deep and not (wave.theory == "stokes5" and _false_bump(regular))


def _false_bump(regular: RegularWave) -> float:
    """Its height in the trough; 0 if there is none."""
    surface = regular.elevation(HALF_WAVE)
    bump = float((surface - np.minimum.accumulate(surface)).max())
    return bump if bump > 1e-4 * regular.height else 0.0


def _check_theory(wave: Wave, regular: RegularWave, log: Log, where: str) -> None:
    ratio, least = regular.depth / regular.length, LEAST_DEPTH_RATIO.get(wave.theory, 0.0)
    if ratio < least:
        log.warn(
            f"{where}: depth over wave length is {ratio:.3f}, and NPD 1987 Table 3.2.1 recommends "
            f"{THEORIES[wave.theory]} only above {least:g}. Use theory: "
            f"{'stokes5 or stream' if ratio >= LEAST_DEPTH_RATIO['stokes5'] else 'stream'}"
        )
    if wave.theory == "stokes5" and (bump := _false_bump(regular)):
        log.warn(
            f"{where}: Stokes 5 gives a false bump of {bump:.2g} m in the trough, so the wave is too high and "
            "long for it at this depth. Use theory: stream"
        )
    if wave.theory == "stream" and (error := surface_error(regular)) > DOUBTFUL_ERROR:
        log.cover("load_range", "missing", f"{where}: the stream function has not converged")
        log.warn(
            f"{where}: the stream function of order {len(regular.velocity)} misses the surface pressure by "
            f"{error:.1%} of the wave height, more than {DOUBTFUL_ERROR:.1%}. "
            + ("Remove order" if wave.order else "Allow a margin on loads near the crest")
        )
    if wave.theory == "airy" and wave.stretching is None:
        log.assume(f"{where}: the Airy wave reaches the surface by Wheeler stretching")


def _working(wave: Wave, regular: RegularWave, shift: list[Step], item: Item) -> Working:
    detail = {"airy": f", stretching: {regular.stretching}", "stream": f" of order {len(regular.velocity)}"}
    return Working(
        title="Design wave",
        clause="NPD 1987 3.2.1.2",
        inputs=(
            Step("H", wave.height, "m", "wave height"),
            Step("T", wave.period, "s", "period at a fixed point"),
            Step("d", regular.depth, "m", "depth to still water"),
        ),
        steps=(
            *shift,
            Step("L", regular.length, "m", "wave length", "2 pi / k"),
            Step("d/L", regular.depth / regular.length, "", "relative depth", "d / L", "NPD 1987 Table 3.2.1"),
            Step("crest", regular.crest, "m", "crest, from still water", "highest point of the surface"),
            Step("trough", regular.trough, "m", "trough, from still water", "lowest point of the surface"),
        ),
        branch=THEORIES[wave.theory] + detail.get(wave.theory, ""),
        case=str(item[1]) if len(item) > 1 else "",
    )
