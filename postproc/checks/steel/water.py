"""What the pressure on sealed tubes is made of."""

import numpy as np

from fopfem.loads.kinds import load_kinds
from fopfem.loads.waves.airy import linear_wavenumber
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.immersion import fills
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.schema.rs_sea import RsWave
from fopfem.models.schema.sea import Wave
from fopfem.solvers.response.definition import CaseDefinition

LONGEST_VSN_WAVE = 1.4
"""VSN 51.3-85 3.3.5: times the mean length. The longest wave reaches deepest."""


def sealed_members(model: Model) -> Array:
    """True for those that the sea cannot enter. One that holds a liquid of its own is sealed."""
    return np.array([bool(model.site) and flooded is not True for flooded in model.member_settings("flooded")], bool)


def ballast(model: Model) -> tuple[Array, Array]:
    """The level and unit weight of the liquid in each member."""
    level, density = fills(model)
    return level, GRAVITY * density


def held_cases(model: Model, definition: CaseDefinition) -> list[tuple[LoadCase, float]]:
    """The load cases that act, and the sizes of their factors."""
    return [(model.load_cases[name], abs(factor)) for name, factor in definition.factors.items() if factor]


def water_level(model: Model, definition: CaseDefinition) -> float:
    """The highest at which any of the cases acts. One of the sea that gives none acts at the site's."""
    usual = model.site.water_level if model.site else 0.0
    levels = []
    for case, _ in held_cases(model, definition):
        if case.water_level is not None:
            levels.append(case.water_level)
        elif case.buoyancy or _has_wave(case):
            levels.append(usual)
    return max(levels, default=usual)


def _has_wave(case: LoadCase) -> bool:
    return any(kind.is_wave for kind in load_kinds(case)) or bool(case.history and case.history.highest_wave)


def _wavenumber(wave: Wave | RsWave, depth: float) -> float:
    linear = linear_wavenumber(wave.period, depth)
    if isinstance(wave, RsWave) or wave.theory != "vsn":
        return linear
    return (2 * np.pi / wave.length if wave.length else linear) / (wave.length_factor or LONGEST_VSN_WAVE)


def sea_inputs(model: Model, definition: CaseDefinition) -> dict[str, float]:
    """The sea of one case, by symbol.

    Still water presses in every case, with the summed factors on buoyancy if that is above 1. The wave's head has the
    factor on the wave; several waves count as one, with the sum of their heights and the longest of their lengths.
    """
    site = model.site
    held = held_cases(model, definition)
    waves = [(wave, factor) for case, factor in held for wave in (case.wave, case.rs_wave) if wave]
    for case, factor in held:
        highest = case.history.highest_wave if case.history else None
        if highest:
            waves.append((highest, factor))
    height = sum(wave.height for wave, _ in waves)
    depth = site.water_depth + water_level(model, definition) if site else 0.0
    buoyancy = np.array([factor for name, factor in definition.factors.items() if model.load_cases[name].buoyancy])
    return {
        "g": GRAVITY,
        "rho": site.water_density if site else 0.0,
        "d": depth,
        "H": height,
        "k_w": min((_wavenumber(wave, depth) for wave, _ in waves), default=0.0),
        "g_still": max(1.0, buoyancy[buoyancy > 0].sum(), -buoyancy[buoyancy < 0].sum()),
        "g_wave": sum(factor * wave.height for wave, factor in waves) / height if waves else 0.0,
    }
