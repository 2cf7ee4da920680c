"""The fatigue lives of a job's joints, and the screening of its members for vortex shedding."""

from dataclasses import dataclass, replace

import numpy as np

from fopfem.job.axial_load import ruling_axial_load
from fopfem.loads.dynamic_mass import dynamic_masses
from fopfem.models.errors import InputError, unknown_name
from fopfem.models.log import Log
from fopfem.models.problem import Problem
from fopfem.models.schema.model import Model
from fopfem.postproc.checks.engine.records import Checked, Unchecked
from fopfem.postproc.fatigue import cover
from fopfem.postproc.fatigue.damage import sum_damage
from fopfem.postproc.fatigue.histories import history_damage, short_seas
from fopfem.postproc.fatigue.hot_spots import find_hot_spots
from fopfem.postproc.fatigue.lives import SERVICE_LIFE, FatigueLives
from fopfem.postproc.fatigue.modes import modes_for_waves, waves_vibrate
from fopfem.postproc.fatigue.scatter import scatter_damage
from fopfem.postproc.fatigue.shedding import screen_for_shedding
from fopfem.postproc.fatigue.single_waves import single_wave_damage
from fopfem.postproc.fatigue.wave_response import WaveResponse
from fopfem.solvers.analyses.modal import ModalBasis, Modes
from fopfem.solvers.foundations.piles.solution import PileSolution
from fopfem.solvers.response.cases import SolvedCases
from fopfem.solvers.system import System


@dataclass(frozen=True)
class FatigueResult:
    """What fatigue adds to a job.

    Attributes:
        checked: Its own records and gaps, to be added to those of the checks.
        modes: Those with which the waves vibrate; None if they are static.
    """

    lives: FatigueLives
    checked: Checked
    modes: Modes | None = None


def require_fatigue_inputs(model: Model) -> None:
    """Raises the errors that can be found before anything is solved."""
    fatigue = model.fatigue
    if fatigue is None:
        return
    for key in ("load_cases", "combinations"):
        if SERVICE_LIFE in getattr(model, key):
            raise InputError("the records of fatigue go under this name", "Rename the case", item=(key, SERVICE_LIFE))
    if (fatigue.waves or fatigue.scatter) and model.site is None:
        raise InputError("there is no water for the waves", "Add a site with its water_depth", item=("fatigue",))
    if fatigue.waves and fatigue.waves.damping and model.analysis.modes == 0:
        item = ("fatigue", "waves", "damping")
        raise InputError("vibration needs modes", "Ask for some under analysis, or remove damping", item=item)
    known = [*model.load_cases, *model.combinations]
    for name in fatigue.histories:
        if name not in known:
            raise unknown_name("load case or combination", name, known, ("fatigue", "histories", name))


def assess_fatigue(
    problem: Problem,
    cases: SolvedCases,
    system: System,
    basis: ModalBasis | None,
    piles: PileSolution | None,
    gaps: tuple[Unchecked, ...],
    log: Log,
) -> FatigueResult:
    """Does what the model's ``fatigue`` asks for.

    Args:
        cases: With their histories.
        basis: The job's modes, if it has any. More are found if the waves need them.
        gaps: Those of the checks, which are not listed again.
    """
    model, mesh, fatigue = problem.model, problem.mesh, problem.model.fatigue
    assert fatigue
    if fatigue.vortex or waves_vibrate(model):
        problem = replace(problem, masses=dynamic_masses(problem, log))
    shedding = screen_for_shedding(problem, cases, system, fatigue.vortex, log) if fatigue.vortex else ()
    strength_gaps = cover.without_strength_checks(model, mesh)
    if not fatigue.has_cycles:
        return FatigueResult(FatigueLives(shedding=shedding), Checked(unchecked=strength_gaps))

    spots, joint_gaps = find_hot_spots(model, mesh, fatigue, log)
    cover.cover_other_welds(model, mesh, log)
    if waves_vibrate(model):
        basis = modes_for_waves(problem, system, basis, ruling_axial_load(problem, cases, log), log)
    else:
        basis = None
        cover.cover_static_waves(model, log)
    response = WaveResponse(problem, system, basis, spots.forces(), log)
    damages = [history_damage(spots, cases.response(name), exposure) for name, exposure in fatigue.histories.items()]
    if piles and (fatigue.waves or fatigue.scatter):
        cover.note_linear_piles(piles, log)
    if fatigue.waves:
        damages += single_wave_damage(response, spots, fatigue.waves)
    frequencies = np.zeros(0)
    if fatigue.scatter:
        in_seas, frequencies = scatter_damage(response, spots, fatigue.scatter)
        damages += in_seas

    lives, tables = sum_damage(spots, damages, fatigue.years or 0.0)
    cover.cover_endless_lives(lives, log)
    joint_gaps = cover.without_repeats(joint_gaps, gaps)
    joint_gaps += cover.without_margin(model, spots, damages, short_seas(model, cases, log))
    lives = replace(lives, frequencies=frequencies, shedding=shedding)
    return FatigueResult(lives, Checked(tables, strength_gaps + joint_gaps), basis.modes if basis else None)
