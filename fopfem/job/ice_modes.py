"""The modes that drifting ice can set vibrating."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from fopfem.job.axial_load import axial_load
from fopfem.job.footing import bed_springs
from fopfem.job.piles import PiledGround, head_springs, stand_on_piles
from fopfem.job.statics import with_cases
from fopfem.loads.dynamic_mass import dynamic_masses
from fopfem.models.combinations import design_factors
from fopfem.models.errors import UnstableError
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.schema.analysis import Analysis
from fopfem.models.schema.model import Model
from fopfem.postproc.overview import base_sweep
from fopfem.postproc.solution import Solution
from fopfem.solvers.analyses.modal import ModalBasis, ModeSearch
from fopfem.solvers.softening import AxialLoad
from fopfem.solvers.system import System, build_system

MODE_COUNTS = (2, 12, 36, 100)


def ice_modes(
    model: Model,
    solution: Solution,
    system: System,
    masses: Masses,
    ground: PiledGround | None,
    enough: Callable[[ModalBasis], bool],
) -> ModalBasis:
    """Softer piles and axial load lengthen the periods, so that more of them meet the ice's."""
    mesh, divisions = system.mesh, model.analysis.divisions
    masses, axial = dynamic_masses(model, mesh, solution.log, masses), None
    if ground or len(mesh.members):
        # A structure that fails here fails in that design case too, which says so.
        with suppress(UnstableError):
            system, axial = _under_ice(model, solution, system, masses, ground)
    own_motion = not mesh.members.structural.all()
    return ModeSearch(system, masses, divisions, axial, own_motion).until_or_unloaded(enough, MODE_COUNTS)


def _under_ice(
    model: Model, solution: Solution, system: System, masses: Masses, ground: PiledGround | None
) -> tuple[System, AxialLoad | None]:
    """The piles' secant stiffness and the axial forces, in the design case whose ice and steady loads push hardest."""
    steady = {
        name: case.model_copy(update={"history": None}) if case.ice else case
        for name, case in model.load_cases.items()
        if case.ice or (case.is_static and not case.wave)
    }
    combinations = {
        f"{name}:under ice": {case: factor for case, factor in factors.items() if case in steady}
        for name, factors in design_factors(model).items()
        if any(model.load_cases[case].ice for case in factors)
    }
    cases = {name: steady[name] for factors in combinations.values() for name in factors}
    model = model.model_copy(update={"load_cases": cases, "combinations": combinations})
    trial = with_cases(model, replace(solution, log=Log()), system, masses, lambda *_: None)
    name = max(combinations, key=lambda name: float(base_sweep(trial.response(name))[0].max()))
    trial = replace(trial, cases={name: replace(trial.cases[name], second_order=True)})
    if ground:
        softened = model.model_copy(update={"analysis": Analysis(beam=model.analysis.beam, foundation_case=name)})
        trial = stand_on_piles(softened, trial, system, ground, Log())
        springs = [*head_springs(trial.piles), *bed_springs(solution.footing)]
        system = build_system(system.mesh, solution.shear, Log(), springs, known_stable=True)
    return system, axial_load(model, trial, masses, Log())
