"""The former entry points of the checks, until the job has left them."""

from typing import Any

from fopfem.models.log import Log
from fopfem.models.problem import Problem
from fopfem.postproc.checks.engine.records import Checked
from fopfem.postproc.checks.engine.suite import CheckInputs
from fopfem.postproc.checks.run import _left_over
from fopfem.postproc.checks.suites import SUITES
from fopfem.solvers.response.cases import SolvedCases

NO_MASSES: Any = None


def of_solution(model: Any, solution: Any) -> CheckInputs:
    problem = Problem(model, solution.mesh, NO_MASSES)
    return CheckInputs(problem, solution.solved, tuple(solution.log.workings), solution.piles, solution.footing)


def _of(model: Any, mesh: Any, responses: Any, log: Log, piles: Any = None) -> CheckInputs:
    loads = {name: load for r in responses for name, load in getattr(r, "load_responses", {}).items()}
    solved = SolvedCases(
        mesh, any(r.shear for r in responses), loads, {r.definition.name: r.definition for r in responses}
    )
    return CheckInputs(Problem(model, mesh, NO_MASSES), solved, tuple(log.workings), piles)


def _run(row: int, inputs: CheckInputs, log: Log) -> Checked:
    return SUITES[row].run(inputs, log) if inputs.model.checks and SUITES[row].applies(inputs) else Checked()


class MemberChecks:
    def __init__(self, model: Any, mesh: Any) -> None:
        self._model, self._mesh = model, mesh

    def checked(self, responses: Any, log: Log) -> Checked:
        return _run(0, _of(self._model, self._mesh, list(responses), log), log)


def joint_checks(model: Any, mesh: Any, responses: Any, log: Log) -> Checked:
    return _run(2, _of(model, mesh, responses, log), log)


def footing_checks(model: Any, solution: Any, log: Log) -> Checked:
    return _run(6, of_solution(model, solution), log)


def run_checks(model: Any, mesh: Any, steel: Any, responses: Any, log: Log, piles: Any) -> Checked:
    if model.checks is None:
        return Checked()
    inputs = _of(model, mesh, responses, log, piles)
    by_suite = {SUITES[0]: steel.checked(responses, log)} | {SUITES[row]: _run(row, inputs, log) for row in range(1, 6)}
    if not responses:
        log.warn("checks: there is no load case to check")
    left = _left_over(inputs, by_suite, "member") + _left_over(inputs, by_suite, "shell")
    return sum(by_suite.values(), Checked()) + Checked(unchecked=left)
