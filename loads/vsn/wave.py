"""From the ``vsn`` wave of a case to its kinematics, within the limits of VSN 51.3-85 3.3."""

import math

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.vsn import RULES
from fopfem.loads.waves import vsn as theory
from fopfem.loads.waves.airy import linear_wavenumber
from fopfem.loads.waves.breaking import highest_wave
from fopfem.loads.waves.regular import RegularWave
from fopfem.loads.waves.stream import stream_wave
from fopfem.models.errors import UnstableError, item_text
from fopfem.models.formula import Formula, formula
from fopfem.models.messages import Message, about
from fopfem.models.schema.sea import Wave
from fopfem.models.schema.site import Site

LEAST_PHI, LEAST_PSI = 0.15, 8.0
"""The corner of Appendix 3."""
LOW_CREST = 0.05
_COEFFICIENTS: tuple[Formula[..., float], ...] = (
    theory.depth_cosh,
    theory.depth_sinh,
    theory.nonlinear_gain,
    theory.first_velocity,
    theory.second_velocity,
    theory.first_acceleration,
    theory.second_acceleration,
)


@formula("H_kl", "m")
def deck_underside(z_w: float, eta: float) -> float:
    """VSN 51.3-85 (1): lowest underside of the topside.

    This is clause 1.1.8. The level ``z_w`` includes surge and tide.
    """
    return z_w + 1.1 * eta


@formula("lambda", "m")
def wave_length(k: float, lambda_mean: float) -> float:
    """VSN 51.3-85 3.3.5: wave length."""
    return k * lambda_mean


@formula("psi")
def flatness(lam: float, h: float) -> float:
    """VSN 51.3-85 3.3.4: flatness."""
    return lam / h


@formula("phi")
def relative_depth(d: float, lam: float) -> float:
    """VSN 51.3-85 3.3.4: relative depth."""
    return d / lam


def mean_length(wave: Wave, site: Site) -> float:
    """As given, or else that of a linear wave of the mean period."""
    return wave.length or 2 * math.pi / linear_wavenumber(wave.period, site.depth)


def breaks(wave: Wave, site: Site, factor: float) -> bool:
    return wave.height > highest_wave(factor * mean_length(wave, site), site.depth)


def design_vsn_wave(wave: Wave, site: Site, calculation: CalculationRecord) -> RegularWave:
    """The kinematics of the rule's third-order wave. Records its working."""
    height = calculation.given("h", wave.height, "m", "wave height")
    depth = calculation.given("d", site.depth, "m", "depth to still water")
    mean = calculation.given("lambda_mean", mean_length(wave, site), "m", "mean wave length")
    if wave.length is None:
        calculation.assume(
            Message(
                "with no length given, the mean length is that of a linear wave of the period, {length:.4g} m",
                length=mean,
            )
        )
    factor = wave.length_factor or 1.0
    length = calculation.compute(wave_length, k=factor)
    if breaks(wave, site, factor):
        raise calculation.error(
            f"a wave of {height:g} m breaks: the limit is {highest_wave(length, depth):.4g} m for a length of "
            f"{length:.4g} m in {depth:g} m of water, and {RULES} 3.3.1 leaves such waves to SNiP 2.06.04-82",
            "Check the height, the length and the depth",
        )
    psi = calculation.compute(flatness)
    phi = calculation.compute(relative_depth)
    _check_range(Message("depth over length"), phi, LEAST_PHI, calculation)
    _check_range(Message("length over height"), psi, LEAST_PSI, calculation)
    amplitude = theory.first_amplitude(psi, phi)
    calculation.describe("mu", amplitude, "", "first amplitude over h", "the root of (10)", "(10), (11)")
    for coefficient in _COEFFICIENTS:
        calculation.compute(coefficient)
    regular = theory.vsn_wave(height, length, depth)
    calculation.describe("crest", regular.crest, "m", "crest, from still water", "h eta_rel at x = 0", "(8), (9)")
    calculation.describe(
        "trough", regular.trough, "m", "trough, from still water", "lowest point of the surface", "(8), (9)"
    )
    calculation.governs(Message("third-order theory of the rule"))
    calculation.record(Message("Design wave"), "3.3.4")
    return regular


def _check_range(quantity: Message, value: float, least: float, calculation: CalculationRecord) -> None:
    if value >= least - 1e-9:
        return
    note = Message("a stream-function wave, as this one is outside VSN 51.3-85 Appendix 3")
    calculation.log.cover("load_range", "missing", about(item_text(calculation.item), note))
    calculation.warn(
        Message(
            "{quantity} is {value:.3g}, and VSN 51.3-85 Appendix 3 starts at {least:g}. Compare with theory: stream",
            quantity=quantity,
            value=value,
            least=least,
        )
    )


def compare_crest(regular: RegularWave, calculation: CalculationRecord) -> None:
    """Tells how far the rule's crest lies under the stream function's, for the same height and length."""
    period = regular.period
    try:
        for _ in range(3):
            exact = stream_wave(regular.height, period, regular.depth, 16)
            period *= (regular.length / exact.length) ** 0.65
    except UnstableError:
        calculation.warn(
            Message("the wave is too steep to compare with the stream function, and the rule's crest is low for such")
        )
        return
    calculation.describe(
        "crest_exact", exact.crest, "m", "crest of the same wave by the stream function", "for comparison"
    )
    shortfall = 1 - regular.crest / exact.crest
    if shortfall > LOW_CREST:
        calculation.warn(
            Message(
                "the crest of VSN 51.3-85 (9), {crest:.2f} m, is {shortfall:.1%} under the stream function's "
                "{exact:.2f} m. Do not set the air gap by it",
                crest=regular.crest,
                shortfall=shortfall,
                exact=exact.crest,
            )
        )
