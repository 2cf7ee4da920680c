"""What a family of checks is given, and what it states about itself."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from fopfem.models.errors import InputError, Item, unknown_name
from fopfem.models.log import Log, Working
from fopfem.models.mesh import Mesh
from fopfem.models.problem import Problem
from fopfem.models.schema.checks import Checks
from fopfem.models.schema.model import Model
from fopfem.postproc.checks.engine.records import Checked
from fopfem.postproc.footing import FootingSolution
from fopfem.solvers.foundations.piles.solution import PileSolution
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.cases import SolvedCases


@dataclass(frozen=True)
class CheckInputs:
    """All that the checks may read.

    A suite takes its forces from ``responses``, which may be only some of the cases, or some steps of a history. What
    it says about the set of cases, such as that a criterion leaves one out, it takes from ``solved``.

    Attributes:
        solved: All the cases of the job.
        workings: Those of the loads. The highest crest of a history is read from them.
        piles, footing: The solved foundation, if the model has one.
        cases: The names of the cases to check; None for all.
        members: If not None, only the records of these members and of their joints are wanted.
    """

    problem: Problem
    solved: SolvedCases
    workings: tuple[Working, ...]
    piles: PileSolution | None = None
    footing: FootingSolution | None = None
    cases: tuple[str, ...] | None = None
    members: frozenset[str] | None = None

    @property
    def model(self) -> Model:
        return self.problem.model

    @property
    def mesh(self) -> Mesh:
        return self.problem.mesh

    @property
    def checks(self) -> Checks:
        """The model's key ``checks``. No suite runs without it."""
        assert self.model.checks is not None
        return self.model.checks

    def includes(self, case: str) -> bool:
        """Whether a case is to be checked."""
        return self.cases is None or case in self.cases

    @property
    def responses(self) -> list[CaseResponse]:
        """Of the cases to check."""
        return self._responses_of(self.solved.definitions)

    @property
    def design_responses(self) -> list[CaseResponse]:
        """Those of the ``responses`` that the verdict rests on."""
        return self._responses_of(self.solved.design_cases)

    def named_responses(self, names: Sequence[str], item: Item) -> list[CaseResponse]:
        """Those of the ``responses`` that the user names at ``item`` of the model.

        A case that the verdict would pass over is refused, since a failure in it would go unseen.
        """
        design_cases = self.solved.design_cases
        for index, name in enumerate(names):
            if name not in self.solved.definitions:
                raise unknown_name("case", name, self.solved.definitions, (*item, index))
            if name not in design_cases:
                problem = f"'{name}' is part of a combination, so the verdict does not rest on it"
                raise InputError(problem, f"Add a combination {{{name}: 1}}, and name that", item=(*item, index))
        return self._responses_of(dict.fromkeys(names))

    def _responses_of(self, names: Iterable[str]) -> list[CaseResponse]:
        return [self.solved.response(name) for name in names if self.includes(name)]


@dataclass(frozen=True)
class Coverage:
    """The limit state that some records of a suite count towards.

    Attributes:
        kind: Of item: one of ``records.KINDS``.
        checks: The names of those checks.
        strength: True, in place of ``checks``, only if the suite proves the whole strength of the item: a member or
            shell with such a record counts as checked. It takes every other record, and every gap that names no
            limit state.
        concrete: True if it is for the members or shells of concrete, and takes all their records.
    """

    kind: str
    limit_state: str
    checks: tuple[str, ...] = ()
    strength: bool = False
    concrete: bool = False

    def __post_init__(self) -> None:
        if self.strength == bool(self.checks):
            raise ValueError(f"the coverage of {self.limit_state} needs the names of its checks, or else strength=True")


@dataclass(frozen=True)
class CheckSuite:
    """A family of checks: one row of ``checks.suites.SUITES``.

    Attributes:
        keys: Those under the model's ``checks`` that belong to it. Messages name the first.
        applies: Whether it has anything to check or to say.
        run: Gives its records and its gaps, and tells the log what it assumed and what it ruled out.
        covers: The limit states of its records.
        bounds: The other limit states that it rules out by a bound, or reports as missing.
        service_cases: The cases that its keys name as cases of service, which take no load factors.
        in_windows: False if it must be given a long history whole.
    """

    keys: tuple[str, ...]
    applies: Callable[[CheckInputs], bool]
    run: Callable[[CheckInputs, Log], Checked]
    covers: tuple[Coverage, ...]
    bounds: tuple[str, ...] = ()
    service_cases: Callable[[Checks], Iterable[str]] = lambda checks: ()
    in_windows: bool = True

    @property
    def limit_states(self) -> frozenset[str]:
        return frozenset(self.bounds).union(coverage.limit_state for coverage in self.covers)
