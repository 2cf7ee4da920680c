"""The stages of drifting ice: the design cases that it adds, and their steady vibration."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from fopfem.job.axial_load import axial_load_among
from fopfem.job.elastic_response import SolvedElastic
from fopfem.job.prepare import with_added_water
from fopfem.job.statics import linear_cases, no_progress
from fopfem.loads.ice.design_cases import FEWEST_STEPS, DriftingIce, cases_with_sine, ice_scenarios, with_ice_variants
from fopfem.loads.ice.sine import AMPLITUDE, cycle, cycle_phases, sine_loads
from fopfem.models.combinations import design_factors
from fopfem.models.errors import InputError, UnstableError
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.schema.model import Model
from fopfem.solvers.analyses.ice_vibration import (
    MODE_COUNTS,
    Drift,
    SineLoad,
    modes_suffice,
    rule_out_vibration,
    sines_to_run,
    with_modal_inertia,
    with_sine,
)
from fopfem.solvers.analyses.linear_cases import alone, greatest_shear
from fopfem.solvers.analyses.modal import ModalBasis, ModeSearch
from fopfem.solvers.foundations.foundation import Foundation, on_secant
from fopfem.solvers.foundations.piles.solution import PileFoundation
from fopfem.solvers.response.cases import SolvedCases
from fopfem.solvers.softening import AxialLoad
from fopfem.solvers.system import System


@dataclass(frozen=True)
class IceDesign:
    """The problem with the design cases that its ice adds, and the modes for those that hold a sine."""

    problem: Problem
    basis: ModalBasis | None = None


def ice_design_cases(problem: Problem, system: System, piles: PileFoundation | None, log: Log) -> IceDesign:
    """Adds the scenarios of the ice, and its sine wherever that sets the structure vibrating."""
    model = problem.model
    if not any(case.ice and (model.checks or case.ice.sine) for case in model.load_cases.values()):
        return IceDesign(problem)
    variants, drifting = ice_scenarios(problem, log)
    users_sines = cases_with_sine(problem)
    basis = None
    if drifting or users_sines:
        try:
            basis = _ice_modes(with_added_water(problem, log), system, piles, drifting + users_sines)
        except InputError as error:
            if users_sines:
                raise
            log.cover("ice_vibration", "missing", Message("the natural periods: {problem}", problem=error.problem))
    if basis:
        for ice in drifting:
            sines = sines_to_run(_drift(ice), basis, FEWEST_STEPS, log)
            variants += [ice.with_sine(ending, sine) for ending, sine in sines.items()]
            if not sines and not ice.scenario:
                rule_out_vibration(_drift(ice), basis, log)
    return IceDesign(replace(problem, model=with_ice_variants(model, variants, log)), basis)


def with_ice_sines(problem: Problem, cases: SolvedCases, system: System, basis: ModalBasis, log: Log) -> SolvedCases:
    """Turns the ice load of each case with a sine into its steady vibration. ``basis`` is that of the ``IceDesign``."""
    with_sines = cases_with_sine(problem)
    if with_sines:
        cases = with_modal_inertia(cases, system, basis)
    for ice in with_sines:
        sine = ice.ice_case.ice.sine
        assert sine
        loads = list(sine_loads(ice.ice_case))
        load = SineLoad(sine, loads, AMPLITUDE, cycle_phases(sine), cycle(sine), ice.damping)
        cases = with_sine(cases, system, basis, ice.ice_case.name, load, log)
    return cases


def _drift(ice: DriftingIce) -> Drift:
    whole_group = ice.whole_group.loads if ice.whole_group else None
    return Drift(ice.ice_case.name, ice.loads, AMPLITUDE, ice.shortest, ice.damping, whole_group)


def _ice_modes(
    problem: Problem, system: System, piles: PileFoundation | None, drifting: list[DriftingIce]
) -> ModalBasis:
    """Softer piles and axial load lengthen the periods, so that more of them meet the ice's."""
    members, axial = problem.mesh.members, None
    if piles or len(members):
        # A structure that fails here fails in that design case too, which says so.
        with suppress(UnstableError):
            system, axial = _under_ice(problem, system, piles)
    own_motion = not members.structural.all()
    search = ModeSearch(system, problem.masses, problem.model.analysis.divisions, axial, own_motion)
    return search.until_or_unloaded(partial(modes_suffice, [_drift(ice) for ice in drifting]), MODE_COUNTS)


def _under_ice(problem: Problem, system: System, piles: PileFoundation | None) -> tuple[System, AxialLoad | None]:
    """The piles' secant stiffness and the axial forces, in the design case whose ice and steady loads push hardest."""
    steady = replace(problem, model=_steady_under_ice(problem.model))
    cases = linear_cases(steady, system, SolvedElastic(steady, system, piles, Log()), Log(), no_progress)
    worst, _ = greatest_shear(cases, list(steady.model.combinations))
    foundation = Foundation(steady.model, system, piles)
    solved = foundation.solve(alone(cases, cases.definitions[worst]))
    softened = on_secant(foundation, solved, worst) if piles else system
    return softened, axial_load_among(steady, [solved.cases.response(worst)])


def _steady_under_ice(model: Model) -> Model:
    """With the design cases that hold ice as its combinations, and with no wave or history in them."""
    steady = {}
    for name, case in model.load_cases.items():
        if case.ice:
            steady[name] = case.model_copy(update={"history": None})
        elif case.is_static and not case.wave:
            steady[name] = case
    combinations = {}
    for name, factors in design_factors(model).items():
        if any(model.load_cases[case].ice for case in factors):
            combinations[f"{name}:under ice"] = {case: factor for case, factor in factors.items() if case in steady}
    load_cases = {name: steady[name] for factors in combinations.values() for name in factors}
    return model.model_copy(update={"load_cases": load_cases, "combinations": combinations})
