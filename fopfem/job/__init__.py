"""The job: file -> model -> arrays -> loads, K and M -> response -> checks -> results."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from fopfem.job.stages import solve, validate
from fopfem.job.statics import Progress, no_progress
from fopfem.loads.expand_rules import expand_rules, is_damaged
from fopfem.models.audit import warn_of_likely_mistakes
from fopfem.models.audit.size import require_room
from fopfem.models.concrete_materials import with_concrete
from fopfem.models.errors import FopfemError
from fopfem.models.log import Log
from fopfem.models.process_state import usual_arithmetic
from fopfem.models.schema.model import Model
from fopfem.models.threads import blas_threads
from fopfem.postproc.results import Results
from fopfem.readers.model_file import ModelSource, Source, open_model

__all__ = ["Progress", "run", "survey"]


@usual_arithmetic()
def run(
    model: ModelSource, *, waive: Iterable[str] = (), encoding: str | None = None, progress: Progress | None = None
) -> Results:
    """Analyses and checks a model. Prints nothing, and writes no file.

    Parameters:
        model: The path of a model file, a dict with the same keys, or a ``Model``.
        waive, encoding: As in ``read_model``.
        progress: Is called with the name of each stage as it starts, and the share of the job that is done.

    Raises:
        InputError: If a file, a value or a name cannot be used.
        UnstableError: For a mechanism, or a solution that does not converge.
    """
    log = Log()
    progress = progress or no_progress
    progress("Reading the model", 0.0)
    source = open_model(model, log, waive=waive, encoding=encoding)
    with _working_on(source):
        solved_model, solution = solve(_expanded(source.model, log), log, progress, damaged=is_damaged(source.model))
    progress("Done", 1.0)
    return Results(solution, lambda *_: solved_model, source.files)


@usual_arithmetic()
def survey(model: ModelSource, *, encoding: str | None = None) -> Results:
    """Validates a model and builds its masses and loads, without solving: the results hold no case."""
    log = Log()
    source = open_model(model, log, encoding=encoding)
    with _working_on(source):
        expanded = _expanded(source.model, log)
        solution = validate(expanded, log)
    return Results(solution, lambda *_: expanded, source.files)


@contextmanager
def _working_on(source: Source) -> Iterator[None]:
    """Limits the threads of BLAS, and gives each error its file and line."""
    try:
        with blas_threads(1):
            yield
    except FopfemError as error:
        source.locate(error)
        raise


def _expanded(model: Model, log: Log) -> Model:
    """With the materials, load cases and combinations that its rules give."""
    require_room(model)
    warn_of_likely_mistakes(model, log)
    return expand_rules(with_concrete(model, log), log)
