"""Whether a model that passes still does where its loads, as they are written and combined, may be too low.

The results stay those of the model. A second run, with each of those loads on the safe side, settles the question.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import reduce

from fopfem.loads.doubtful_combinations import safer_combinations
from fopfem.loads.doubtful_loads import safer_loads
from fopfem.models.errors import FopfemError
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.schema.model import Model
from fopfem.postproc.checks.engine.governing import Verdict
from fopfem.postproc.checks.engine.records import Checked, CheckTable
from fopfem.postproc.text_table import rounded_up
from fopfem.solvers.response.base_loads import base_sweep
from fopfem.solvers.response.cases import SolvedCases

LIMIT_STATES = ("load_range", "load_factors")
"""Those that a second run settles. Its model excludes them, and so calls for no third."""


@dataclass(frozen=True)
class SecondRun:
    """A model with safer loads, what is changed in it, and the limit state that its verdict covers."""

    model: Model
    changes: Message
    limit_state: str

    def cover(self, outcome: str | None, verdict: Verdict, log: Log) -> None:
        """From what the run of the ``model`` gives."""
        greatest = rounded_up(_greatest(verdict.tables))
        if outcome == "passes":
            note = Message("a second run, with {changes}, reaches {most:.3f}", changes=self.changes, most=greatest)
        elif outcome == "fails":
            note = Message("{changes}. A run with that fails, at {most:.3f}", changes=self.changes, most=greatest)
        else:
            note = Message("{changes}. A run with that is incomplete", changes=self.changes)
        log.cover(self.limit_state, "checked" if outcome == "passes" else "missing", note)

    def cover_error(self, error: FopfemError, log: Log) -> None:
        note = Message("{changes}. A run with that stops: {problem}", changes=self.changes, problem=error.problem)
        log.cover(self.limit_state, "missing", note)


def second_run(
    problem: Problem, cases: SolvedCases, checked: Checked, natural_periods: Mapping[str, float], *, has_mass: bool
) -> SecondRun | None:
    """None if no load may be too low.

    Parameters:
        natural_periods: In s, of each design case that vibrates under its waves.
        has_mass: False if self weight would add nothing.
    """
    checks = problem.model.checks
    if checks is None:
        return None
    safer = problem.model
    of_loads: list[Message] = []
    of_factors: list[Message] = []
    if "load_range" not in checks.exclude:
        safer, of_loads = _with_safer_loads(problem, cases, checked, natural_periods)
    if "load_factors" not in checks.exclude:
        safer, of_factors = safer_combinations(replace(problem, model=safer), has_mass)
    if not (of_loads or of_factors):
        return None
    assert safer.checks
    exclude = dict.fromkeys(LIMIT_STATES, "a trial") | checks.exclude
    safer = safer.model_copy(update={"checks": safer.checks.model_copy(update={"exclude": exclude}), "fatigue": None})
    return SecondRun(safer, reduce(_and_with, of_factors + of_loads), "load_factors" if of_factors else "load_range")


def _and_with(first: Message, second: Message) -> Message:
    return Message("{first}, and with {second}", first=first, second=second)


def _with_safer_loads(
    problem: Problem, cases: SolvedCases, checked: Checked, natural_periods: Mapping[str, float]
) -> tuple[Model, list[Message]]:
    peaks, utilisations = {}, {}
    for name in cases.design_cases:
        response = cases.response(name)
        if response.definition.times is None:
            peaks[name] = tuple(float(values.max()) for values in base_sweep(response))
            tables = Verdict(checked, dict(cases.definitions), (name,)).tables
            utilisations[name] = _greatest([table for table in tables if table.rule.check != "crest"])
    return safer_loads(problem, peaks, utilisations, natural_periods)


def _greatest(tables: Iterable[CheckTable]) -> float:
    return max((float(table.utilisation.max()) for table in tables), default=0.0)
