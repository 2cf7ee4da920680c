"""Everything that a run finds. This tree of frozen arrays is what a results file holds."""

from dataclasses import dataclass, field
from functools import cached_property

from fopfem.models.constants import Array
from fopfem.models.limit_states import LimitState
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.postproc.checks.engine.governing import Verdict
from fopfem.postproc.checks.engine.records import Checked
from fopfem.postproc.checks.verdict import Outcome, outcome
from fopfem.postproc.fatigue.lives import SERVICE_LIFE, FatigueLives
from fopfem.postproc.history.facts import HistoryFacts
from fopfem.postproc.mass import Mass
from fopfem.postproc.shells.results import ShellResults
from fopfem.solvers.analyses.buckling_modes import BucklingModes
from fopfem.solvers.analyses.modal import Modes
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.foundations.piles.solution import PileSolution
from fopfem.solvers.foundations.slab.solution import FootingSolution
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.cases import SolvedCases
from fopfem.solvers.response.definition import CaseDefinition


@dataclass(frozen=True)
class Solution:
    """The results of all stages, in SI. The job builds it once, at its end.

    Attributes:
        shear: True for Timoshenko beams.
        version: Of the program that found it.
        load_responses, cases, unsolved: As in ``SolvedCases``. Ask for a case's results by ``response``.
        modes: On the softest piles of any dynamic load; None if none were found.
        checked: The records of checks and fatigue, and what is not checked.
        buckling: By case, for those under ``analysis.buckling``.
        histories: By load case.
        limit_states: Empty if no check was asked for; None if they were not assessed.
    """

    mesh: Mesh
    shear: bool
    mass: Mass
    log: Log
    version: str
    load_responses: dict[str, LoadResponse] = field(default_factory=dict)
    cases: dict[str, CaseDefinition] = field(default_factory=dict)
    modes: Modes | None = None
    checked: Checked = field(default_factory=Checked)
    piles: PileSolution | None = None
    footing: FootingSolution | None = None
    buckling: dict[str, BucklingModes] = field(default_factory=dict)
    histories: dict[str, HistoryFacts] = field(default_factory=dict)
    fatigue: FatigueLives | None = None
    unsolved: dict[str, str] = field(default_factory=dict)
    limit_states: tuple[LimitState, ...] | None = None

    @cached_property
    def solved(self) -> SolvedCases:
        return SolvedCases(self.mesh, self.shear, self.load_responses, self.cases, self.unsolved)

    @property
    def design_cases(self) -> tuple[str, ...]:
        return self.solved.design_cases

    @property
    def supported(self) -> Array:
        """The rows of the nodes that have reactions."""
        return self.solved.supported

    @cached_property
    def shell_results(self) -> ShellResults:
        return ShellResults(self.mesh)

    @cached_property
    def outcome(self) -> Outcome | None:
        """The verdict in a word; None if no check was asked for."""
        return outcome(self.verdict(), self.limit_states)

    def response(self, name: str | int) -> CaseResponse:
        return self.solved.response(str(name))

    def verdict(self, case: str | None = None) -> Verdict:
        """Of one case, or of all design cases and fatigue."""
        return verdict_of(self.checked, self.solved, self.fatigue, case)


def verdict_of(checked: Checked, cases: SolvedCases, fatigue: FatigueLives | None, case: str | None = None) -> Verdict:
    """Of one ``case``, or of all design cases and fatigue."""
    lasting = {SERVICE_LIFE: CaseDefinition(SERVICE_LIFE, {})} if fatigue and fatigue.joints else {}
    names = (*cases.design_cases, *lasting) if case is None else (case,)
    return Verdict(checked, {**cases.definitions, **lasting}, names)
