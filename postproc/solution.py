"""Everything that a run finds. This tree of frozen arrays is what a results file holds."""

from dataclasses import dataclass, field
from functools import cached_property

from fopfem.models.constants import Array
from fopfem.models.limit_states import LimitState
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.postproc.buckling import BucklingModes
from fopfem.postproc.checks.engine.governing import Verdict
from fopfem.postproc.checks.engine.records import Checked
from fopfem.postproc.checks.verdict import Outcome, outcome
from fopfem.postproc.fatigue.lives import SERVICE_LIFE, FatigueLives
from fopfem.postproc.footing import FootingSolution
from fopfem.postproc.history import HistoryFacts
from fopfem.postproc.mass import Mass
from fopfem.postproc.piles import PileSolution
from fopfem.postproc.shells.results import ShellResults
from fopfem.solvers.analyses.modal import Modes
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.cases import SolvedCases
from fopfem.solvers.response.definition import CaseDefinition


@dataclass(frozen=True)
class Solution:
    mesh: Mesh
    shear: bool  # Timoshenko beams
    mass: Mass
    log: Log
    version: str  # of the program that found it
    load_responses: dict[str, LoadResponse] = field(default_factory=dict)
    cases: dict[str, CaseDefinition] = field(default_factory=dict)
    modes: Modes | None = None
    checked: Checked = field(default_factory=Checked)
    piles: PileSolution | None = None
    footing: FootingSolution | None = None
    buckling: dict[str, BucklingModes] = field(default_factory=dict)
    histories: dict[str, HistoryFacts] = field(default_factory=dict)
    fatigue: FatigueLives | None = None
    unsolved: dict[str, str] = field(default_factory=dict)  # load cases that stand only in combinations, and why
    limit_states: tuple[LimitState, ...] | None = None  # None if they were not assessed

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
        lasting = {SERVICE_LIFE: CaseDefinition(SERVICE_LIFE, {})} if self.fatigue and self.fatigue.joints else {}
        return Verdict(self.checked, self.cases | lasting, (*self.design_cases, *lasting) if case is None else (case,))
