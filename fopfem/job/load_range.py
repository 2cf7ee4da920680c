"""Whether a model that passes still does where its loads, as they are written and combined, may be too low.

The results stay those of the model. A second run, with each doubt on the safe side, settles them.
"""

from collections.abc import Callable
from dataclasses import replace

from fopfem.job.wave_dynamics import natural_periods
from fopfem.loads.doubtful_combinations import safer_combinations
from fopfem.loads.doubtful_loads import safer_loads
from fopfem.models.errors import FopfemError
from fopfem.models.limit_states import Status
from fopfem.models.schema.model import Model
from fopfem.postproc.checks.limit_states import limit_states
from fopfem.postproc.overview import base_sweep
from fopfem.postproc.solution import Solution
from fopfem.postproc.text_table import rounded_up


def with_load_range(model: Model, solution: Solution, solve: Callable[[Model], Solution]) -> Solution:
    """Renews the limit states of a solution that passes."""
    if not model.checks:
        return solution
    safer, changes = model, {}
    if "load_range" not in model.checks.exclude:
        safer, changes["load_range"] = _with_safer_loads(safer, solution)
    if "load_factors" not in model.checks.exclude:
        safer, changes["load_factors"] = safer_combinations(safer, solution.mesh, solution.mass.total > 0)
    doubted = [name for name, texts in changes.items() if texts]
    if not doubted:
        return solution
    assert safer.checks
    checks = safer.checks.model_copy(update={"exclude": model.checks.exclude | dict.fromkeys(changes, "a trial")})
    changed = ", and with ".join(text for texts in reversed(changes.values()) for text in texts)
    status, note = _tried(safer.model_copy(update={"checks": checks, "fatigue": None}), changed, solve)
    solution.log.cover(doubted[-1], status, note)
    return replace(solution, limit_states=limit_states(model, solution.mesh, solution.verdict(), solution.log))


def _with_safer_loads(model: Model, solution: Solution) -> tuple[Model, list[str]]:
    peaks, utilisations = {}, {}
    for name in solution.design_cases:
        response = solution.response(name)
        if response.definition.times is None:
            peaks[name] = tuple(float(values.max()) for values in base_sweep(response))
            utilisations[name] = _greatest(solution, name)
    return safer_loads(model, solution.mesh, peaks, utilisations, natural_periods(solution.log))


def _tried(model: Model, changed: str, solve: Callable[[Model], Solution]) -> tuple[Status, str]:
    try:
        trial = solve(model)
    except FopfemError as error:
        return "missing", f"{changed}. A run with that stops: {error.problem}"
    greatest = rounded_up(_greatest(trial))
    if trial.outcome == "fails":
        return "missing", f"{changed}. A run with that fails, at {greatest:.3f}"
    if trial.outcome != "passes":
        return "missing", f"{changed}. A run with that is incomplete"
    return "checked", f"a second run, with {changed}, reaches {greatest:.3f}"


def _greatest(solution: Solution, case: str | None = None) -> float:
    tables = [table for table in solution.verdict(case).tables if table.rule.check != "crest" or case is None]
    return max((float(table.utilisation.max()) for table in tables), default=0.0)
