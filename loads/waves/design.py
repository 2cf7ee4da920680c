"""From the wave of a load case to its kinematics, with the limits of each theory."""

import math

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.current import along_heading, free_profile
from fopfem.loads.vsn import RULES
from fopfem.loads.vsn.wave import design_vsn_wave
from fopfem.loads.warning_kinds import DesignWaveLimit
from fopfem.loads.waves.airy import airy_wave, linear_wavenumber
from fopfem.loads.waves.breaking import highest_wave
from fopfem.loads.waves.doppler import apparent_period, effective_current
from fopfem.loads.waves.regular import HALF_WAVE, RegularWave, wave_length
from fopfem.loads.waves.stokes import stokes_wave
from fopfem.loads.waves.stream import stream_wave, surface_error
from fopfem.models.errors import InputError, Item, UnstableError, item_text
from fopfem.models.formula import formula
from fopfem.models.log import Log
from fopfem.models.messages import Message, about
from fopfem.models.schema.sea import Current, Wave
from fopfem.models.schema.site import Site

THEORIES = {"airy": Message("Airy"), "stokes5": Message("Stokes 5")}
LEAST_DEPTH_RATIO = {"airy": 0.3, "stokes5": 0.1}
"""Depth over wave length: NPD 1987 Table 3.2.1."""
NEAR_BREAKING = 0.9
MOST_SURFACE_ERROR = 0.005


@formula("d/L")
def relative_depth(d: float, L: float) -> float:
    """NPD 1987 Table 3.2.1: relative depth."""
    return d / L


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
        return design_vsn_wave(wave, site, CalculationRecord(RULES, log, item))
    calculation = CalculationRecord("", log, item)
    calculation.given("H", wave.height, "m", "wave height")
    period = calculation.given("T", wave.period, "s", "period at a fixed point")
    calculation.given("d", site.depth, "m", "depth to still water")
    if wave.doppler and current:
        period = _doppler_shift(wave, current, site, calculation)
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
    _record(wave, regular, calculation)
    return regular


def _doppler_shift(wave: Wave, current: Current, site: Site, calculation: CalculationRecord) -> float:
    """The apparent period."""
    log, item = calculation.log, calculation.item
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
    calculation.describe(
        "V", speed, "m/s", "effective in-line current", "the mean over the depth, weighted by cosh(2 k (z + d))"
    )
    return calculation.describe(
        "T_app", period, "s", "apparent period", "the root of 2 pi / T = 2 pi / T_app + k V, with the linear k of T_app"
    )


def _check_height(wave: Wave, period: float, depth: float, log: Log, item: Item) -> None:
    if wave.height <= NEAR_BREAKING * _lowest_breaking_height(period, depth):
        return
    limit = breaking_height(period, depth)
    if wave.doppler:
        setting = Message("an apparent period of {period:.4g} s in {depth:g} m of water", period=period, depth=depth)
    else:
        setting = Message("a period of {period:.4g} s in {depth:g} m of water", period=period, depth=depth)
    if wave.height > limit:
        raise InputError(
            f"a wave of {wave.height:g} m breaks: the limit is {limit:.4g} m for {setting}",
            "Check the height (crest to trough), the period and the depth",
            item=(*item, "height"),
        )
    if wave.height > NEAR_BREAKING * limit:
        log.cover(
            "load_range",
            "missing",
            about(item_text(item), Message("the wave is near breaking, and that impact is no load")),
        )
        if wave.theory == "stream":
            remedy = Message("Assess the impact of a breaking crest separately")
        else:
            remedy = Message("Use theory: stream, and assess the impact of a breaking crest separately")
        warning = Message(
            "a wave of {height:g} m is near breaking, at {limit:.4g} m for {setting}. {remedy}",
            height=wave.height,
            limit=limit,
            setting=setting,
            remedy=remedy,
        )
        log.warn(DesignWaveLimit.of(about(item_text(item), warning)))


def is_within_range(wave: Wave, regular: RegularWave) -> bool:
    """Whether the water is deep enough for the theory, and its series has no false bump."""
    deep = relative_depth(regular.depth, regular.length) >= LEAST_DEPTH_RATIO.get(wave.theory, 0.0)
    return deep and not (wave.theory == "stokes5" and _false_bump(regular))


def _false_bump(regular: RegularWave) -> float:
    """Its height in the trough; 0 if there is none."""
    surface = regular.elevation(HALF_WAVE)
    bump = float((surface - np.minimum.accumulate(surface)).max())
    return bump if bump > 1e-4 * regular.height else 0.0


def _check_theory(wave: Wave, regular: RegularWave, log: Log, where: str) -> None:
    ratio = relative_depth(regular.depth, regular.length)
    least = LEAST_DEPTH_RATIO.get(wave.theory, 0.0)
    if ratio < least:
        theory = THEORIES[wave.theory]
        remedy = (
            Message("Use theory: stokes5 or stream")
            if ratio >= LEAST_DEPTH_RATIO["stokes5"]
            else Message("Use theory: stream")
        )
        warning = Message(
            "depth over wave length is {ratio:.3f}, and NPD 1987 Table 3.2.1 recommends {theory} only above "
            "{least:g}. {remedy}",
            ratio=ratio,
            theory=theory,
            least=least,
            remedy=remedy,
        )
        log.warn(DesignWaveLimit.of(about(where, warning)))
    bump = _false_bump(regular) if wave.theory == "stokes5" else 0.0
    if bump:
        log.warn(
            about(
                where,
                Message(
                    "Stokes 5 gives a false bump of {bump:.2g} m in the trough, so the wave is too high and long for "
                    "it at this depth. Use theory: stream",
                    bump=bump,
                ),
            )
        )
    error = surface_error(regular) if wave.theory == "stream" else 0.0
    if error > MOST_SURFACE_ERROR:
        log.cover("load_range", "missing", about(where, Message("the stream function has not converged")))
        remedy = Message("Remove order") if wave.order else Message("Allow a margin on loads near the crest")
        log.warn(
            about(
                where,
                Message(
                    "the stream function of order {order} misses the surface pressure by {error:.1%} of the wave "
                    "height, more than {limit:.1%}. {remedy}",
                    order=len(regular.velocity),
                    error=error,
                    limit=MOST_SURFACE_ERROR,
                    remedy=remedy,
                ),
            )
        )
    if wave.theory == "airy" and wave.stretching is None:
        log.assume(about(where, Message("the Airy wave reaches the surface by Wheeler stretching")))


def _record(wave: Wave, regular: RegularWave, calculation: CalculationRecord) -> None:
    calculation.describe("k", regular.wavenumber, "1/m", "wave number", "from the theory's dispersion relation")
    calculation.compute(wave_length)
    calculation.compute(relative_depth)
    calculation.describe("crest", regular.crest, "m", "crest, from still water", "highest point of the surface")
    calculation.describe("trough", regular.trough, "m", "trough, from still water", "lowest point of the surface")
    if wave.theory == "airy":
        calculation.governs(Message("Airy, stretching: {stretching}", stretching=regular.stretching))
    elif wave.theory == "stream":
        calculation.governs(Message("stream function of order {order}", order=len(regular.velocity)))
    else:
        calculation.governs(THEORIES[wave.theory])
    calculation.record(Message("Design wave"), "NPD 1987 3.2.1.2")
