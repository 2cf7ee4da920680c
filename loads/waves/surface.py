"""The highest wave of a load case, with its true surface: what meets the deck and the members near the water."""

from dataclasses import replace

from fopfem.loads.kinds import load_kinds
from fopfem.loads.lookup import model_of_case, required_site
from fopfem.loads.npd.sea import design_height, design_period
from fopfem.loads.rs_waves import USUAL_WAVES
from fopfem.loads.rs_waves.formulas import design_wave_height, extreme_factor
from fopfem.loads.waves.airy import airy_wave
from fopfem.loads.waves.breaking import highest_wave
from fopfem.loads.waves.design import NEAR_BREAKING, breaking_height, design_wave, is_within_range
from fopfem.loads.waves.regular import RegularWave
from fopfem.loads.waves.stream import stream_wave
from fopfem.models.errors import UnstableError
from fopfem.models.log import Log
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model

LONG_WAVE = 1000.0
"""In depths: so long that the depth alone limits its height."""


def has_waves(case: LoadCase) -> bool:
    return any(kind.is_wave for kind in load_kinds(case)) or bool(case.history and case.history.sea)


def surface_wave(model: Model, name: str) -> RegularWave:
    """Of a case that ``has_waves``. Only its surface holds, and not its kinematics.

    Theories whose crest is too low give way to the stream function of the same height and period.
    """
    case, item = model.load_cases[name], ("load_cases", name)
    site = required_site(model_of_case(model, name), item)
    waves = []
    if case.wave:
        by_theory = design_wave(case.wave, case.current, site, Log(), (*item, "wave"))
        waves.append(by_theory)
        if case.wave.theory in ("airy", "vsn") or not is_within_range(case.wave, by_theory):
            waves.append(steep_wave(by_theory.height, by_theory.period, site.depth))
    rs = case.rs_wave
    if rs:
        height = design_wave_height(rs.height, extreme_factor(rs.recurrence, rs.waves or USUAL_WAVES))
        waves.append(steep_wave(height, rs.period, site.depth))
    if case.history and case.history.sea:
        sea, highest = case.history.sea, case.history.highest_wave
        height = max(design_height(sea.significant_height), highest.height if highest else 0.0)
        waves.append(steep_wave(height, design_period(sea.peak_period), site.depth))
    return max(waves, key=lambda wave: wave.crest)


def steep_wave(height: float, period: float, depth: float) -> RegularWave:
    """By the stream function. A wave too high for its period has the shape of one that is near breaking."""
    height = min(height, highest_wave(LONG_WAVE * depth, depth))
    linear = airy_wave(height, period, depth)
    steady = height
    if height > NEAR_BREAKING * highest_wave(linear.length, depth):
        steady = min(height, 0.97 * breaking_height(period, depth))
    for share in (1.0, 0.95, 0.9, 0.8):
        try:
            wave = stream_wave(share * steady, period, depth)
        except UnstableError:
            continue
        return replace(wave, height=height, surface=wave.surface * height / wave.height)
    # Only very long waves fail so. Their trough is all but at still water, so the crest is the whole height.
    return replace(linear, surface=2 * linear.surface)
