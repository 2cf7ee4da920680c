"""One run of a batch, wherever it takes place. It needs nothing but its ``BatchJob``."""

import io
import json
from typing import Any, NamedTuple

from fopfem.job import run
from fopfem.models.errors import FopfemError, UnstableError
from fopfem.models.messages import Message
from fopfem.models.schema.model import Model
from fopfem.models.version import VERSION
from fopfem.postproc.headline import headline
from fopfem.postproc.store.file import Origin, write_stream


class BatchJob(NamedTuple):
    number: int
    model: str  # as JSON
    version: str
    origin: Origin | None  # for the results file, if that is to be sent back
    warnings: tuple[Message, ...]  # from reading the model
    assumptions: tuple[Message, ...]


class BatchResult(NamedTuple):
    row: dict[str, Any]
    file: bytes | None = None


def crashed(message: str) -> BatchResult:
    return BatchResult({"status": "crashed", "message": message})


def carry_out(job: BatchJob) -> BatchResult:
    """Never raises, so that one run cannot stop the rest."""
    if job.version != VERSION:
        return crashed(f"the worker has fopfem {VERSION}, and the batch {job.version}. Install the same on both")
    try:
        results = run(Model(**json.loads(job.model)))
        solution = results._solution
        solution.log.warnings[:0] = job.warnings
        solution.log.assumptions[:0] = job.assumptions
        row = {"status": "ok", "message": "", **headline(solution)}
        if job.origin is None:
            return BatchResult(row)
        file = io.BytesIO()
        write_stream(file, solution, results.model, job.origin)
        return BatchResult(row, file.getvalue())
    except FopfemError as error:
        return BatchResult(
            {"status": "unstable" if isinstance(error, UnstableError) else "bad input", "message": str(error)}
        )
    except Exception as error:
        return crashed(f"{type(error).__name__}: {error}")
