"""The job: file -> model -> arrays -> loads, K and M -> response -> checks -> results."""

from collections.abc import Iterable

from fopfem.job.stages import Progress, solve, validate
from fopfem.loads.expand_rules import expand_rules, is_damaged
from fopfem.models.audit import warn_of_likely_mistakes
from fopfem.models.audit.size import require_room
from fopfem.models.concrete_materials import with_concrete
from fopfem.models.errors import FopfemError
from fopfem.models.log import Log
from fopfem.models.process_state import usual_arithmetic
from fopfem.models.threads import blas_threads
from fopfem.postproc.results import Results
from fopfem.readers.model_file import ModelSource, open_model


def run(
    model: ModelSource, *, waive: Iterable[str] = (), encoding: str | None = None, progress: Progress | None = None
) -> Results:
    """Analyses and checks a model, given as a path, a dict or a ``Model``. Prints nothing, and writes no file.

    ``waive`` and ``encoding`` are as in ``read_model``.
    """
    return _carry_out(model, progress or _silent, waive, encoding, solving=True)


def survey(model: ModelSource, *, encoding: str | None = None) -> Results:
    """Validates a model and builds its masses and loads, without solving: the results hold no case."""
    return _carry_out(model, _silent, (), encoding, solving=False)


def _silent(stage: str, done: float) -> None:
    pass


@usual_arithmetic()
def _carry_out(
    given: ModelSource, progress: Progress, waive: Iterable[str], encoding: str | None, *, solving: bool
) -> Results:
    log = Log()
    progress("Reading the model", 0.0)
    source = open_model(given, log, waive=waive, encoding=encoding)
    try:
        with blas_threads(1):
            require_room(source.model)
            warn_of_likely_mistakes(source.model, log)
            model = expand_rules(with_concrete(source.model, log), log)
            if solving:
                model, solution = solve(model, log, progress, damaged=is_damaged(source.model))
            else:
                solution = validate(model, log)
    except FopfemError as error:
        source.locate(error)
        raise
    progress("Done", 1.0)
    return Results(solution, lambda *_: model, source.files)
