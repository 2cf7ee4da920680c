"""Waves and wind that may be too low as they are written, and the same on the safe side."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import numpy as np

from fopfem.loads.combinations.builder import EIGHT_HEADINGS
from fopfem.loads.context import case_angles
from fopfem.loads.kinds import LOAD_KINDS, load_kinds
from fopfem.loads.lookup import model_of_case, required_site
from fopfem.loads.morison import LEAST_LENGTH_RATIO
from fopfem.loads.resultants import total_load
from fopfem.loads.rs_waves.formulas import maccamy_fuchs_correction
from fopfem.loads.summed_drag import WIND, FlowLoads, flow_alone
from fopfem.loads.waves.design import design_wave
from fopfem.loads.waves.regular import RegularWave
from fopfem.loads.waves.surface import has_waves, surface_wave
from fopfem.models.combinations import combination_factors, design_factors
from fopfem.models.constants import Array
from fopfem.models.errors import some
from fopfem.models.immersion import morison_coefficients
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.schema.site import Morison

SLIGHT = 0.02
NEAR_RESONANCE, LAST_HARMONIC = 0.1, 4
"""Neither the design wave's period nor the structure's is taken to be known better than this share."""
FINE_PHASES = tuple(np.arange(72) * 5.0)
WEATHER = tuple(kind.key for kind in LOAD_KINDS if kind.is_overall_weather)
_GUST = {"averaging": 3.0}
_STREAM = {"theory": "stream", "stretching": None}


def safer_loads(
    problem: Problem,
    peaks: Mapping[str, tuple[float, ...]],
    utilisations: Mapping[str, float],
    natural_periods: Mapping[str, float],
) -> tuple[Model, list[Message]]:
    """The changed model, and each change in words.

    The design cases that are no histories have ``peaks`` of base shear and overturning moment, and ``utilisations``.
    Those that vibrate under waves have the first of their ``natural_periods``.
    """
    model, mesh = problem.model, problem.mesh
    cases = dict(model.load_cases)
    all_factors = design_factors(model)
    design = {name: {case: factor for case, factor in all_factors[name].items() if factor} for name in peaks}
    held = list(dict.fromkeys(case for factors in design.values() for case in factors))
    waves = {name: surface_wave(model, name) for name in held if cases[name].wave}
    changes = []

    def change(text: Message, names: list[str], **keys: Any) -> None:
        for name in names:
            cases[name] = _changed(cases[name], keys)
        if names:
            changes.append(Message("{text} in {names}", text=text, names=some(names)))

    change(Message("theory: stream"), [name for name in waves if _is_low(model, name, waves[name])], wave=_STREAM)
    coarse = [
        name
        for case, factors in design.items()
        for name in factors
        if name in waves and utilisations[case] > _share_of_peak(cases[name], waves[name])
    ]
    change(
        Message("phases: {count}", count=len(FINE_PHASES)),
        _with_companions(model, coarse, ("wave",)),
        phases=FINE_PHASES,
    )
    if not _is_round(model, mesh):
        change(Message("eight headings"), _unturned(model, held), headings=EIGHT_HEADINGS)
    for name, period in _resonant_periods(model, design, natural_periods).items():
        change(Message("a period of {period:.3g} s", period=period), [name], wave={"period": period})
    change(Message("averaging: 3"), list(dict.fromkeys(_governing_winds(problem, design, peaks))), wind=_GUST)
    members = _with_potential_flow(model, mesh)
    if members:
        changes.append(Message("the cm of potential flow on {names}", names=some(list(members))))
    return model.model_copy(update={"load_cases": cases, "members": model.members | members}), changes


def _unturned(model: Model, held: list[str]) -> list[str]:
    """The cases of weather that give no headings, or all of them if they give just one between them."""
    cases = model.load_cases
    weather = [name for name in held if _holds(cases[name], WEATHER)]
    if len({cases[name].headings or (0.0,) for name in weather}) == 1 and len(cases[weather[0]].headings or ()) == 1:
        return _with_companions(model, weather, (*WEATHER, "headings"))
    return _with_companions(model, [name for name in weather if not cases[name].headings], WEATHER, "headings")


def _resonant_periods(
    model: Model, design: Mapping[str, dict[str, float]], natural_periods: Mapping[str, float]
) -> dict[str, float]:
    """For each wave that only just misses a resonance of one of its harmonics, or is shorter than all: that period."""
    periods = {}
    for design_case, natural in natural_periods.items():
        for name in design.get(design_case, ()):
            wave = model.load_cases[name].wave
            if wave is None or wave.theory == "vsn":
                continue
            harmonic = min(max(round(wave.period / natural), 1), LAST_HARMONIC)
            miss = harmonic * natural / wave.period - 1
            if SLIGHT / 4 < abs(miss) <= NEAR_RESONANCE or natural > (1 + NEAR_RESONANCE) * wave.period:
                periods[name] = harmonic * natural
    return periods


def _changed(case: LoadCase, keys: dict[str, Any]) -> LoadCase:
    inner = {key: getattr(case, key).model_copy(update=value) for key, value in keys.items() if isinstance(value, dict)}
    return case.model_copy(update=keys | inner)


def _holds(case: LoadCase, keys: tuple[str, ...]) -> bool:
    return case.is_static and any(getattr(case, key) for key in keys)


def _with_companions(model: Model, names: list[str], keys: tuple[str, ...], unless: str = "") -> list[str]:
    """The cases, with those that hold the ``keys`` and act with them, as all must have the same axes.

    A group that acts with a history is left out, and so is one in which a case gives the key ``unless``.
    """
    chosen: list[str] = []
    combinations = list(combination_factors(model).values())
    cases = model.load_cases
    for first in names:
        group = [first]
        for name in group:
            together = [other for factors in combinations if name in factors for other in factors]
            if any(cases[other].timing or getattr(cases[other], unless, None) for other in together):
                break
            group += [other for other in dict.fromkeys(together) if _holds(cases[other], keys) and other not in group]
        else:
            chosen += group
    return list(dict.fromkeys(chosen))


def _is_low(model: Model, name: str, surface: RegularWave) -> bool:
    """Whether the case's theory misses the crest. The VSN's is that of the rule, and stands."""
    case, item = model.load_cases[name], ("load_cases", name)
    assert case.wave
    by_theory = design_wave(case.wave, case.current, required_site(model_of_case(model, name), item), Log(), item)
    return case.wave.theory in ("airy", "stokes5") and surface.crest > (1 + SLIGHT) * by_theory.crest


def _share_of_peak(case: LoadCase, wave: RegularWave) -> float:
    """The least share of its peak that the case's phases can show of the drag's moment on an upright pile."""
    phases = np.sort(case_angles(case)[1] % 360)
    gap = np.diff(phases, append=phases[0] + 360).max()
    if gap <= FINE_PHASES[1] + 1e-6:
        return 1.0
    angles = np.radians([0.0, min(gap / 2, 90.0)])
    wet = wave.depth + wave.elevation(angles)
    lever = np.linspace(0.0, 1.0, 41)[:, None] * wet
    speed = np.maximum(wave.kinematics(angles, lever - wave.depth)[0], 0.0)
    peak, missed = (speed**2 * lever).sum(axis=0) * wet
    return float(missed / peak)


def _is_round(model: Model, mesh: Mesh) -> bool:
    """One upright line of tubes, which every heading loads alike."""
    places = np.vstack([mesh.points, mesh.members.ends.reshape(-1, 3)])[:, :2]
    sideways = any(_pushes_sideways(case) for case in model.load_cases.values())
    return not (np.ptp(places, axis=0).any() or model.wind_areas or sideways) and bool(mesh.members.is_tube.all())


def _pushes_sideways(case: LoadCase) -> bool:
    if any(kind.direction == "fixed" and kind.key != "nodal" for kind in load_kinds(case)):
        return True
    return any(any(load.force[:2] + load.moment) for load in case.nodal)


def _governing_winds(
    problem: Problem, design: Mapping[str, dict[str, float]], peaks: Mapping[str, tuple[float, ...]]
) -> Iterator[str]:
    """NPD 1987 3.3.2 allows the one-minute mean only where waves dominate, and 15 s only for parts over 50 m."""
    model, mesh = problem.model, problem.mesh
    flows = FlowLoads(problem)

    @cache
    def gust(name: str) -> Array:
        """The shear and moment in the 3 s gust; none if the case has that one already, or gives its own."""
        case = model.load_cases[name]
        if not case.wind or case.wind.rules != "npd-1987" or case.wind.averaging or case.wind.exponent is not None:
            return np.zeros(2)
        alone = flow_alone(case, WIND).model_copy(update={"towed_by": ()})
        total = total_load(mesh, flows.of_case(name, _changed(alone, {"wind": _GUST})))
        if not case.wave and np.allclose(total, total_load(mesh, flows.of_case(name, alone))):
            return np.zeros(2)
        return np.hypot(total[[0, 3]], total[[1, 4]]).max(axis=1)

    for name, factors in design.items():
        yield from (case for case, factor in factors.items() if (2 * abs(factor) * gust(case) > peaks[name]).any())


def _with_potential_flow(model: Model, mesh: Mesh) -> dict[str, Any]:
    """The members whose cm is under that of NPD 1987 3.2.3.1 a), with that one.

    It holds where even the highest wave has a Keulegan-Carpenter number under 2, or is too short for Morison's formula.
    """
    waves = [
        surface_wave(model, name) for name, case in model.load_cases.items() if has_waves(case) and not case.rs_wave
    ]
    if not waves or not model.site:
        return {}
    members = mesh.members
    wave = max(waves, key=lambda candidate: candidate.height)
    table = morison_coefficients(model)
    ends = np.tile((0.0, 1.0), (len(members), 1))
    width = np.nan_to_num(members.section_at(np.arange(len(members)), ends).width).max(axis=1)
    wet = (members.ends[:, :, 2].min(axis=1) < model.site.water_level) & (table[:, 4] > 0) & ~members.enclosed
    large = (np.pi * wave.height < 2 * width) | (LEAST_LENGTH_RATIO * width > wave.length)
    changed = {}
    for row in np.flatnonzero(wet & large):
        needed = 2 * min(maccamy_fuchs_correction(wave.wavenumber, width[row]), 1.0)
        cd, cm, cd_fouled, cm_fouled, shielding = (None if np.isnan(value) else float(value) for value in table[row])
        if cm is not None and min(cm, cm_fouled or cm) < (1 - SLIGHT) * needed:
            keys = Morison(
                cd=cd,
                cd_fouled=cd_fouled,
                cm=max(cm, needed),
                cm_fouled=max(cm_fouled or cm, needed),
                shielding=shielding,
            )
            changed[members.names[row]] = model.members[members.names[row]].model_copy(update={"morison": keys})
    return changed
