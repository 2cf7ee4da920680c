"""All that can be found wrong with a model without solving it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from fopfem.job import survey
from fopfem.models.audit import audit
from fopfem.models.audit.suspicious_values import warn_of_suspicious_values
from fopfem.models.errors import FopfemError, InputError
from fopfem.models.log import Log
from fopfem.postproc.results import Results
from fopfem.readers.model_file import ModelSource, Source, open_model


@dataclass(frozen=True)
class Findings:
    """``errors`` stop a run, and ``warnings`` do not. ``assumptions`` hold each reader's account.

    The ``description`` is the summary of the model, and is empty if there is an error.
    """

    errors: tuple[FopfemError, ...]
    warnings: tuple[str, ...]
    assumptions: tuple[str, ...]
    description: str = ""


def check(model: ModelSource, *, waive: Iterable[str] = (), encoding: str | None = None) -> Findings:
    """Lists the faults of a model, each with its file and line. It raises none of them, and solves nothing."""
    log = Log()
    try:
        source = open_model(model, log, waive=waive, encoding=encoding)
    except FopfemError as error:
        return Findings((error, *error.others), tuple(log.warnings), tuple(log.assumptions))
    found = audit(source.model)
    errors: list[FopfemError] = list(found.errors)
    said, description = set(map(str, found.doubts)), ""
    if errors:
        warn_of_suspicious_values(source.model, log)
    else:
        try:
            results = survey(source.model)
        except FopfemError as error:
            errors.append(error)
        else:
            log.assumptions += results.assumptions
            log.warnings += [one for one in results.warnings if one not in said]
            quiet = replace(results._solution, log=Log())
            description = Results(quiet, lambda *_: results.model, source.files).summary()
    for one in (*errors, *found.doubts):
        source.locate(one)
    others = [_located(one, source) for one in log.warnings]
    return Findings(tuple(errors), (*map(str, found.doubts), *others), tuple(log.assumptions), description)


def _located(warning: str, source: Source) -> str:
    """A warning that starts with an item, with that item's file and line in front."""
    head, colon, _ = warning.partition(": ")
    item = tuple(head.split("."))
    if not colon or item[0] not in type(source.model).model_fields:
        return warning
    source.locate(place := InputError("", item=item))
    return f"{place.file}, line {place.line}: {warning}" if place.line else warning
