"""The stability of the design cases, once checks are asked for."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

from fopfem.models.errors import UnstableError, some
from fopfem.models.log import Log
from fopfem.postproc.checks.engine.records import Checked
from fopfem.postproc.solution import Solution
from fopfem.postproc.stability.analysis import FIRST_ORDER, Buckle, FrameStability, Stability
from fopfem.postproc.stability.records import stability_checks
from fopfem.solvers.response.definition import CaseDefinition

OnGround = Callable[[Log | None, Solution], Solution]
"""Solves the nonlinear foundation under every case. With no log it is a trial."""


@dataclass
class DesignStability:
    """Each case is analysed again only if its loads have changed since."""

    mesh: FrameStability
    _known: dict[str, tuple[CaseDefinition, Stability]] = field(default_factory=dict)
    _collapsed: set[str] = field(default_factory=set)

    @property
    def _asked(self) -> bool:
        checks = self.mesh.model.checks
        return bool(checks and checks.stability)

    def with_sway(self, ungrounded: Solution, solution: Solution, on_ground: OnGround, log: Log) -> Solution:
        """Gives the static loads of the cases that sway their second-order forces, and all their buckling lengths.

        ``solution`` is ``ungrounded`` on its nonlinear foundation.
        """
        if not self._asked:
            return solution
        names = [name for name in solution.design_cases if solution.cases[name].terms]
        swaying = [
            name
            for name, one in self._of(solution, names).items()
            if one.sway < FIRST_ORDER and one.buckle and one.buckle.factor > 1 and not solution.cases[name].second_order
        ]
        if swaying:
            solution = on_ground(log, self._with_p_delta(ungrounded, swaying, on_ground, log))
        return self._with_lengths(solution, names)

    def checked(self, solution: Solution, log: Log) -> tuple[Solution, Checked]:
        """With the forces of spectra and histories too."""
        if not self._asked:
            if self.mesh.model.checks:
                log.cover("stability", "missing", "it is switched off. Remove checks.stability")
            return solution, Checked()
        names = [
            name for name in solution.design_cases if solution.cases[name].terms or solution.cases[name].spectrum_terms
        ]
        by_case = self._of(solution, names)
        for name in self._collapsed & by_case.keys():
            buckle = by_case[name].buckle or Buckle(0.0, 0, "")
            by_case[name] = replace(by_case[name], sway=0.0, buckle=replace(buckle, factor=0.0))
        return self._with_lengths(solution, names), stability_checks(solution, by_case, log)

    def _with_p_delta(self, solution: Solution, names: list[str], on_ground: OnGround, log: Log) -> Solution:
        from fopfem.job.stability import of_second_order

        mesh, trial = self.mesh, partial(on_ground, None)
        for name in names:
            try:
                solution = of_second_order(mesh.model, solution, mesh.system, mesh.masses, trial, name, ("checks",))
            except UnstableError:
                self._collapsed.add(name)
        solved = [name for name in names if name not in self._collapsed]
        if solved:
            log.assume(
                f"checks: the frame sways at under {FIRST_ORDER:g} times the load, "
                f"so P-delta is included in {some(solved)}"
            )
        return solution

    def _of(self, solution: Solution, names: list[str]) -> dict[str, Stability]:
        def is_known(name: str) -> bool:
            definition, known = solution.cases[name], self._known.get(name)
            return bool(
                known and known[0].terms is definition.terms and known[0].spectrum_terms is definition.spectrum_terms
            )

        for name, stability in self.mesh.of(solution, [name for name in names if not is_known(name)]).items():
            self._known[name] = solution.cases[name], stability
        return {name: self._known[name][1] for name in names}

    def _with_lengths(self, solution: Solution, names: list[str]) -> Solution:
        cases = {
            name: replace(
                solution.cases[name], sway_lengths=stability.lengths, pile_euler_loads=stability.pile_euler_loads
            )
            for name, stability in self._of(solution, names).items()
        }
        return replace(solution, cases=solution.cases | cases)
