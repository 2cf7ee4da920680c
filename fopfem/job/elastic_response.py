"""The first sways and the flexibility of the structure, for the loads that depend on them."""

from dataclasses import replace

from fopfem.job.statics import solve_load_cases
from fopfem.loads.context import case_axes
from fopfem.loads.dynamic_mass import dynamic_masses
from fopfem.loads.elastic_response import SwayModes, sway_modes
from fopfem.loads.weight_cases import needs_sway
from fopfem.models.combinations import combination_factors
from fopfem.models.constants import Array
from fopfem.models.errors import Item, UnstableError
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.solvers.analyses.linear_cases import at_position, greatest_shear, static_motion, with_combinations
from fopfem.solvers.analyses.natural_modes import modes_with_sway
from fopfem.solvers.foundations.foundation import Foundation, on_secant
from fopfem.solvers.foundations.piles.cases import on_other_piles
from fopfem.solvers.foundations.piles.solution import PileFoundation
from fopfem.solvers.response.cases import SolvedCases
from fopfem.solvers.system import System

EVERY = 2
"""Of a wave's phases, those that are tried for the worst storm."""


class SolvedElastic:
    """The ``ElasticResponse`` of a linear ``system``, which stands on the ``dynamic`` stiffness of the ``piles``.

    Nothing is found until a load asks for it. The VSN's storms grow with the period of the sway, so in a model with
    checks the sways stand on the piles as the worst of those storms softens them.
    """

    def __init__(self, problem: Problem, system: System, piles: PileFoundation | None, log: Log) -> None:
        self.problem = problem
        self.system = system
        self.piles = piles
        self.log = log
        self._sway: SwayModes | None = None

    def sway(self, item: Item) -> SwayModes:
        if self._sway is None:
            masses = dynamic_masses(self.problem, self.log)
            basis = modes_with_sway(self._swaying_system(), masses, self.problem.model.analysis)
            modes = basis.modes
            chosen = sway_modes(modes.frequencies, modes.participation, modes.free_mass, item)
            inertia = basis.inertia.loads(basis.vectors[:, chosen])
            self._sway = SwayModes(1 / modes.frequencies[chosen], modes.shapes[:][:, :, chosen], inertia)
        return self._sway

    def motion(self, loads: Loads, nodes: Array, member: int | None, at: float) -> Array:
        return static_motion(self.system, loads, nodes, member, at)

    def _swaying_system(self) -> System:
        model = self.problem.model
        if self.piles is None:
            return self.system
        softened = None
        if model.checks and any(case.is_static and needs_sway(case) for case in model.load_cases.values()):
            softened = _in_worst_storm(self.problem, self.system, self.piles)
        if softened is None:
            self.log.assume(
                Message("the first sways in the VSN's wind and waves stand on the piles' small-strain stiffness")
            )
            return self.system
        self.log.assume(
            Message(
                "the first sways in the VSN's wind and waves stand on the piles' secant stiffness in the static part "
                "of the worst storm"
            )
        )
        return softened


def _in_worst_storm(problem: Problem, system: System, piles: PileFoundation) -> System | None:
    """On the secant at the greatest base shear; None if the soil fails, which the case's own solution reports.

    The piles carry P-delta here only if ``analysis`` asks for it.
    """
    analysis = problem.model.analysis
    if not (analysis.p_delta or analysis.pile_p_delta):
        piles = piles.of_first_order()
    small_strain = on_other_piles(system, piles.solution.piles, piles.solution.dynamic, piles.small_strain)
    foundation = Foundation(problem.model, small_strain, piles)
    try:
        storms, names = _static_storms(problem, small_strain)
        worst, position = greatest_shear(storms, names)
        solved = foundation.solve(at_position(storms, worst, position))
    except UnstableError:
        return None
    return on_secant(foundation, solved, worst)


def _static_storms(problem: Problem, system: System) -> tuple[SolvedCases, list[str]]:
    """The design cases that need the sways, with no dynamic factor and at fewer phases; and their names."""
    model = problem.model
    swaying = [name for name, case in model.load_cases.items() if needs_sway(case)]
    storms = {name: factors for name, factors in combination_factors(model).items() if factors.keys() & swaying}
    storms = storms or {name: {name: 1.0} for name in swaying}
    held = dict.fromkeys(name for factors in storms.values() for name in factors)
    load_cases = dict(model.load_cases)
    for name in held:
        _, phases = case_axes(load_cases[name])
        if phases is not None:
            load_cases[name] = load_cases[name].model_copy(update={"phases": tuple(phases[::EVERY])})
    coarse = replace(problem, model=model.model_copy(update={"load_cases": load_cases}))
    return with_combinations(solve_load_cases(coarse, system, held, None, Log()), storms), list(storms)
