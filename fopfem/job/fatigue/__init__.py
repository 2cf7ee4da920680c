"""The fatigue lives of a job's joints, and the screening of its members for vortex shedding."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fopfem.job.axial_load import axial_load
from fopfem.job.fatigue.frequencies import frequency_range
from fopfem.job.fatigue.modes import modes_for_waves
from fopfem.job.fatigue.scatter import scatter_damage
from fopfem.job.fatigue.vortices import screened
from fopfem.job.fatigue.waves import WaveResponse
from fopfem.loads.dynamic_mass import dynamic_masses
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, some, unknown_name
from fopfem.models.limit_states import DETAILING
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.schema.fatigue import USUAL_DAMPING, Exposure, Fatigue, WaveTable
from fopfem.models.schema.model import Model
from fopfem.models.schema.sea import Wave
from fopfem.postproc.checks.engine.records import Checked, Unchecked
from fopfem.postproc.fatigue.cover import cover_other_welds, without_margin
from fopfem.postproc.fatigue.damage import Damage, history_damage, periodic_damage, summed
from fopfem.postproc.fatigue.hot_spots import HotSpots, hot_spots
from fopfem.postproc.fatigue.lives import SERVICE_LIFE, YEAR, Condition, FatigueLives
from fopfem.postproc.solution import Solution
from fopfem.solvers.analyses.modal import ModalBasis
from fopfem.solvers.system import System

HARMONICS = 3
"""Of a single wave, that the modes must reach past. Drag has a strong third."""
NO_STRESS = "no stress varies at any joint, so every life is endless. Check the loads and their counts"
SIGNIFICANT = 1.1
"""The dynamic amplification, a third more damage at a slope of 3, above which single waves are warned of."""
FEWEST_WAVES = 1000
"""Peak periods of a random sea, about three hours. Fewer give a damage that depends much on the seed."""


def with_fatigue(
    model: Model, solution: Solution, system: System, masses: Masses, basis: ModalBasis | None
) -> Solution:
    given, mesh, log = model.fatigue, solution.mesh, solution.log
    assert given
    if given.vortex or _vibrates(model, given):
        masses = dynamic_masses(model, mesh, log, masses)
    shedding = screened(model, solution, system, masses, given.vortex) if given.vortex else ()
    if model.checks is None:  # or a long life would read as a pass of the whole structure
        load_responses = {"member": mesh.members.names, "shell": mesh.shells.names}
        unchecked = tuple(
            Unchecked(kind, names, "no check was asked for") for kind, names in load_responses.items() if names
        )
        solution = replace(solution, checked=solution.checked + Checked(unchecked=unchecked))
    if not given.has_cycles:
        return replace(solution, fatigue=FatigueLives(shedding=shedding))
    spots, gaps = hot_spots(model, mesh, given, log)
    if not spots.wanted.any():
        raise InputError("every joint is marked check: false", "Remove that, or fatigue", item=("fatigue",))
    cover_other_welds(model, mesh, log)
    basis = _basis(model, solution, given, system, masses, basis, log)
    if basis and solution.modes is None:
        solution = replace(solution, modes=basis.modes)
    response = WaveResponse(model, system, basis, spots.forces(), log)
    damages = [_of_history(solution, spots, *entry) for entry in given.histories.items()]
    frequencies = np.zeros(0)
    if solution.piles and (given.waves or given.scatter):
        log.assume(f"fatigue: the waves act on linear piles, whose stiffness is {solution.piles.dynamic_basis}")
    if given.waves:
        damages += _of_waves(response, spots, given.waves)
        _say_dynamics(given.waves, basis, log)
    if given.scatter and model.site:
        found, frequencies = scatter_damage(response, spots, model.site, given.scatter)
        damages += found
    lives, tables = summed(spots, damages, given.years or 0.0)
    if not lives.damage.any():
        log.warn(f"fatigue: {NO_STRESS}")
        log.cover("fatigue", "missing", NO_STRESS)
    lives = replace(lives, frequencies=frequencies, shedding=shedding)
    listed = {f"fatigue: {gap.reason}" for gap in solution.checked.unchecked}
    gaps = tuple(gap for gap in gaps if gap.limit_state != DETAILING or gap.reason not in listed)
    gaps += without_margin(model, spots, damages, _short_seas(model, solution, given))
    return replace(solution, fatigue=lives, checked=solution.checked + Checked(tables, gaps))


def _vibrates(model: Model, given: Fatigue) -> bool:
    return model.analysis.modes != 0 and bool(given.scatter or (given.waves and given.waves.modal_damping))


def _basis(
    model: Model, solution: Solution, given: Fatigue, system: System, masses: Masses, basis: ModalBasis | None, log: Log
) -> ModalBasis | None:
    """The modes with which the waves vibrate; None for the static response."""
    if not _vibrates(model, given):
        if given.waves or given.scatter:
            asked = "analysis.modes is 0" if model.analysis.modes == 0 else "dynamic is false"
            text = f"{asked}, so resonance is left out and lives may be too long. Remove it"
            log.warn(f"fatigue.{'waves' if given.waves else 'scatter'}: {text}")
            log.cover("fatigue", "missing", text)
        return None

    def highest(natural: Array) -> float:
        if given.scatter:
            return frequency_range(given.scatter, natural)[1]
        assert given.waves
        return HARMONICS / min(row.period for row in given.waves.table if row.per_year)

    enough = modes_for_waves(model, system, masses, basis, highest, log, axial_load(model, solution, masses, log))
    if enough and enough is not basis:
        log.assume(f"analysis.modes: {len(enough.modes.frequencies)} modes were found for fatigue")
    return enough


def require_fatigue_inputs(model: Model) -> None:
    """What can be refused before anything is solved."""
    given = model.fatigue
    if given is None:
        return
    for key in ("load_cases", "combinations"):
        if SERVICE_LIFE in getattr(model, key):
            raise InputError("the records of fatigue go under this name", "Rename the case", item=(key, SERVICE_LIFE))
    if (given.waves or given.scatter) and model.site is None:
        raise InputError("there is no water for the waves", "Add a site with its water_depth", item=("fatigue",))
    if given.waves and given.waves.damping and model.analysis.modes == 0:
        item = ("fatigue", "waves", "damping")
        raise InputError("vibration needs modes", "Ask for some under analysis, or remove damping", item=item)
    for name in given.histories:
        if name not in (known := [*model.load_cases, *model.combinations]):
            raise unknown_name("load case or combination", name, known, ("fatigue", "histories", name))


def _of_history(solution: Solution, spots: HotSpots, name: str, exposure: Exposure) -> Damage:
    state = solution.response(name)
    times = state.definition.times
    if times is None:
        item = ("fatigue", "histories", name)
        raise InputError("the case has no course in time", "Name a case with a history or a ground_motion", item=item)
    damage, scf = history_damage(spots, state)
    passes = exposure.per_year or (exposure.probability or 0.0) * YEAR / float(times[-1] - times[0])
    return Damage(Condition(name, "histories"), passes * damage, scf)


def _short_seas(model: Model, solution: Solution, given: Fatigue) -> set[str]:
    """The histories of sea states that hold few waves. All histories of one sea state count together."""
    waves: dict[tuple[float, float], float] = defaultdict(float)
    sea_states = {}
    for name in dict.fromkeys(held for history in given.histories for held in solution.cases[history].factors):
        history = model.load_cases[name].history
        if history and (sea := history.sea):
            sea_states[name] = sea.significant_height, sea.peak_period
            waves[sea_states[name]] += (history.duration or 0.0) / sea.peak_period
    short = [sea_state for sea_state, count in waves.items() if count < FEWEST_WAVES]
    if short:
        names = [f"Hs {height:g} m, Tp {period:g} s" for height, period in short]
        solution.log.warn(
            f"fatigue.histories: the sea of {some(names, 2)} holds under {FEWEST_WAVES:,} peak periods, so another "
            "seed may give half the life, or twice. Lengthen it, or share its probability among more seeds"
        )
    return {
        name for name in given.histories if any(sea_states.get(held) in short for held in solution.cases[name].factors)
    }


def _of_waves(response: WaveResponse, spots: HotSpots, given: WaveTable) -> Iterator[Damage]:
    for index, row in enumerate(given.table):
        if not row.per_year:
            continue
        headings, shares = np.array(given.shares(row.heading)).T
        wave = Wave(
            theory=given.theory, height=row.height, period=row.period, kinematics_factor=given.kinematics_factor
        )
        forces, modal, warnings = response.solve(wave, headings, given.phases, ("fatigue", "waves", "table", index))
        response.warn_once(warnings)
        if response.basis and given.modal_damping:
            forces = response.vibrating(forces, modal, row.period, given.modal_damping)
        for number, heading in enumerate(headings.tolist()):
            damage, scf = periodic_damage(spots, forces[:, :, number])
            condition = Condition(f"H {row.height:g} m, T {row.period:g} s", "waves", heading, row.height, row.period)
            yield Damage(condition, row.per_year * shares[number] * damage, scf)


def _say_dynamics(given: WaveTable, basis: ModalBasis | None, log: Log) -> None:
    if basis is None:
        return
    if not given.damping:
        log.assume(f"fatigue.waves: the damping is {100 * USUAL_DAMPING:g} % of critical")
    natural, shortest = 1 / basis.modes.frequencies[0], min(row.period for row in given.table if row.per_year)
    if (natural / shortest) ** 2 > 1 - 1 / SIGNIFICANT:
        log.warn(
            f"fatigue.waves: the first natural period, {natural:.3g} s, amplifies waves of {shortest:g} s by more than "
            f"{SIGNIFICANT - 1:.0%}, and NPD 1987 3.2.1.4 then advises against single waves. Use scatter"
        )
