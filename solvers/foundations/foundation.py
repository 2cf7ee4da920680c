"""The nonlinear foundation: piles in yielding soil, and a slab that may lift off its bed.

The structure stays linear, on the piles at small strain and on the whole bed. What the foundation changes in a case is
one more term of that case.
"""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property

from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.schema.model import Model
from fopfem.solvers.foundations.piles.cases import at_secant, on_other_piles, solve_on_piles
from fopfem.solvers.foundations.piles.coupled import Coupled, couple
from fopfem.solvers.foundations.piles.solution import PileFoundation, PileSolution
from fopfem.solvers.foundations.slab.contact import SlabContact
from fopfem.solvers.foundations.slab.lift_off import solve_lift_off
from fopfem.solvers.foundations.slab.solution import FootingSolution
from fopfem.solvers.response.cases import SolvedCases
from fopfem.solvers.system import System, build_system


@dataclass(frozen=True)
class OnFoundation:
    """Cases on the nonlinear foundation.

    Attributes:
        piles: With their lines in each case.
        footing: With the cases that lift it.
        notes: What there is to tell the user, if these are the results that he gets.
    """

    cases: SolvedCases
    piles: PileSolution | None
    footing: FootingSolution | None
    notes: Log = field(default_factory=Log)


@dataclass(frozen=True)
class Foundation:
    """What a structure stands on. With neither piles nor a slab that may lift, ``solve`` changes nothing.

    Attributes:
        system: On the ``piles`` at small strain, and on all the springs of the ``footing``.
        placed: The load cases with loads that the user has placed, which may be weights that hold a slab down.
    """

    model: Model
    system: System
    piles: PileFoundation | None = None
    footing: FootingSolution | None = None
    placed: Collection[str] = ()

    @property
    def is_linear(self) -> bool:
        return self.piles is None and not (self.footing and self.footing.lift_off)

    def solve(self, cases: SolvedCases) -> OnFoundation:
        """Solves each of the linear ``cases`` again, under its summed static loads.

        Raises:
            UnstableError: If the foundation cannot carry a design case.
        """
        notes, footing = Log(), self.footing
        if footing and footing.lift_off:
            on_piles = self._on_piles if self.piles else None
            cases, footing = solve_lift_off(self.model, cases, footing, self._contact, on_piles, self.placed, notes)
        if self.piles is None:
            return OnFoundation(cases, None, footing, notes)
        cases, lines = solve_on_piles(self.model, cases, self._coupled, notes)
        return OnFoundation(cases, replace(self.piles.solution, lines=lines), footing, notes)

    def _on_piles(self, cases: SolvedCases) -> SolvedCases:
        return solve_on_piles(self.model, cases, self._coupled, Log())[0]

    @cached_property
    def _coupled(self) -> Coupled:
        assert self.piles
        return couple(self.system, self.piles.solution.piles, self.piles.springs, self.piles.small_strain)

    @cached_property
    def _contact(self) -> SlabContact:
        assert self.footing
        return SlabContact(self.system, self.footing.bed, piled=self.piles is not None)


def on_secant(foundation: Foundation, solved: OnFoundation, name: str) -> System:
    """The foundation's system, with its piles at their secant where the case ``name`` has its greatest base shear."""
    assert foundation.piles and solved.piles
    secant = at_secant(replace(foundation.piles, solution=solved.piles), solved.cases, name).solution.dynamic
    return on_other_piles(foundation.system, solved.piles.piles, foundation.piles.small_strain, secant)


def system_on(
    model: Model, mesh: Mesh, piles: PileFoundation | None, footing: FootingSolution | None, log: Log
) -> System:
    """The linear structure, on the ``dynamic`` stiffness of its piles and on the whole bed."""
    springs = []
    if piles:
        springs.append(piles.solution.dynamic.block(piles.solution.piles))
    if footing:
        springs += footing.bed.blocks()
    return build_system(mesh, model.analysis.beam == "timoshenko", log, springs)
