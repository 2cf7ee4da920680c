"""From the ``vsn`` wave of a case to its kinematics, within the limits of VSN 51.3-85 3.3."""

import math

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.vsn import RULES
from fopfem.loads.waves.airy import linear_wavenumber
from fopfem.loads.waves.breaking import highest_wave
from fopfem.loads.waves.regular import RegularWave
from fopfem.loads.waves.stream import stream_wave
from fopfem.loads.waves.vsn import (
    acceleration_coefficients,
    first_amplitude,
    frequency_gain,
    velocity_coefficients,
    vsn_wave,
)
from fopfem.models.errors import UnstableError, item_text
from fopfem.models.schema.sea import Wave
from fopfem.models.schema.site import Site

LEAST_PHI, LEAST_PSI = 0.15, 8.0
"""The corner of Appendix 3."""
LOW_CREST = 0.05


def deck_underside(level: float, crest: float) -> float:
    """The lowest that the topside may stand, from the level with surge and tide. VSN 51.3-85 1.1.8 (1)."""
    return level + 1.1 * crest


def mean_length(wave: Wave, site: Site) -> float:
    """As given, or else that of a linear wave of the mean period."""
    return wave.length or 2 * math.pi / linear_wavenumber(wave.period, site.depth)


def breaks(wave: Wave, site: Site, factor: float) -> bool:
    return wave.height > highest_wave(factor * mean_length(wave, site), site.depth)


def design_vsn_wave(wave: Wave, site: Site, calculation: CalculationRecord) -> RegularWave:
    height, depth = calculation.given("h", wave.height, "m", "wave height"), site.depth
    calculation.given("d", depth, "m", "depth to still water")
    mean = calculation.given("lambda_mean", mean_length(wave, site), "m", "mean wave length")
    if wave.length is None:
        calculation.assume(
            f"with no length given, the mean length is that of a linear wave of the period, {mean:.4g} m"
        )
    factor = wave.length_factor or 1.0
    length = calculation.step("lambda", factor * mean, "m", "wave length", f"{factor:g} lambda_mean", "3.3.5")
    if breaks(wave, site, factor):
        raise calculation.error(
            f"a wave of {height:g} m breaks: the limit is {highest_wave(length, depth):.4g} m for a length of "
            f"{length:.4g} m in {depth:g} m of water, and {RULES} 3.3.1 leaves such waves to SNiP 2.06.04-82",
            "Check the height, the length and the depth",
        )
    psi = calculation.step("psi", length / height, "", "flatness", "lambda / h", "3.3.4")
    phi = calculation.step("phi", depth / length, "", "relative depth", "d / lambda", "3.3.4")
    for name, value, least in (("depth over length", phi, LEAST_PHI), ("length over height", psi, LEAST_PSI)):
        if value < least - 1e-9:
            note = f"{item_text(calculation.item)}: a stream-function wave, as this one is outside {RULES} Appendix 3"
            calculation.log.cover("load_range", "missing", note)
            calculation.warn(
                f"{name} is {value:.3g}, and {RULES} Appendix 3 starts at {least:g}. Compare with theory: stream"
            )
    calculation.step("mu", first_amplitude(psi, phi), "", "first amplitude over h", "the root of (10)", "(10), (11)")
    calculation.step("M", frequency_gain(psi, phi), "", "gain in frequency", "from mu, psi and phi", "(12)")
    for letter, values, unit, meaning, clause in (
        ("A", velocity_coefficients(psi, phi), "m0.5/s", "velocity", "(25)"),
        ("B", acceleration_coefficients(psi, phi), "m/s2", "acceleration", "(26)"),
    ):
        for order, value in enumerate(values, 1):
            calculation.step(
                f"{letter}_{order}", value, unit, f"coefficient of {meaning}", "from mu, psi and phi", clause
            )
    regular = vsn_wave(height, length, depth)
    calculation.step("crest", regular.crest, "m", "crest, from still water", "h eta_rel at x = 0", "(8), (9)")
    calculation.step(
        "trough", regular.trough, "m", "trough, from still water", "lowest point of the surface", "(8), (9)"
    )
    calculation.governs("third-order theory of the rule")
    calculation.record("Design wave", "3.3.4")
    return regular


def compare_crest(regular: RegularWave, calculation: CalculationRecord) -> None:
    """Tells how far the rule's crest lies under the stream function's, for the same height and length."""
    period = regular.period
    try:
        for _ in range(3):
            exact = stream_wave(regular.height, period, regular.depth, 16)
            period *= (regular.length / exact.length) ** 0.65
    except UnstableError:
        calculation.warn(
            "the wave is too steep to compare with the stream function, and the rule's crest is low for such"
        )
        return
    calculation.step("crest_exact", exact.crest, "m", "crest of the same wave by the stream function", "for comparison")
    short = 1 - regular.crest / exact.crest
    if short > LOW_CREST:
        calculation.warn(
            f"the crest of {RULES} (9), {regular.crest:.2f} m, is {short:.1%} under the stream function's "
            f"{exact.crest:.2f} m. Do not set the air gap by it"
        )
