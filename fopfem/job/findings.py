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
    """What ``fopfem.check`` found.

    Attributes:
        errors: The faults that stop a run, each with its ``file``, ``line``, ``item``, ``problem`` and ``remedy``.
        warnings: What does not stop a run but may be a mistake, with its file and line where those are known.
        assumptions: What was read of each file, and the choices made where the model was silent.
        description: The summary of the model. It is empty if there is an error.
    """

    errors: tuple[FopfemError, ...]
    warnings: tuple[str, ...]
    assumptions: tuple[str, ...]
    description: str = ""


def check(model: ModelSource, *, waive: Iterable[str] = (), encoding: str | None = None) -> Findings:
    """Lists the faults of a model, and builds its masses and loads. It raises none of them, and solves nothing.

    Args:
        model: A path, a dict or a ``Model``, as for ``read_model``.
        waive: The names of the losses to accept in reading another program's file.
        encoding: That of the files which are not UTF-8, such as ``"cp1251"``.

    Returns:
        The errors, warnings and assumptions. With no error the model is valid, but only a run shows that it is stable.
    """
    log = Log()
    try:
        source = open_model(model, log, waive=waive, encoding=encoding)
    except FopfemError as error:
        return Findings((error, *error.others), tuple(log.warnings), tuple(log.assumptions))
    audited = audit(source.model)
    errors: list[FopfemError] = list(audited.errors)
    assumptions: list[str] = [*log.assumptions]
    description = ""
    if errors:
        warn_of_suspicious_values(source.model, log)
    warnings: list[str] = [*log.warnings]
    if not errors:
        try:
            results = survey(source.model)
        except FopfemError as error:
            errors.append(error)
        else:
            audit_texts = {warning.message for warning in audited.warnings}
            assumptions += results.assumptions
            warnings += [warning for warning in results.warnings if warning not in audit_texts]
            quiet = replace(results._solution, log=Log())
            description = Results(quiet, lambda *_: results.model, source.files).summary()
    for fault in (*errors, *audited.warnings):
        source.locate(fault)
    located = [*map(str, audited.warnings), *(_located(warning, source) for warning in warnings)]
    return Findings(tuple(errors), tuple(located), tuple(assumptions), description)


def _located(warning: str, source: Source) -> str:
    """A warning that starts with an item, with that item's file and line in front."""
    head, colon, _ = warning.partition(": ")
    item = tuple(head.split("."))
    if not colon or item[0] not in type(source.model).model_fields:
        return warning
    place = InputError("", item=item)
    source.locate(place)
    return f"{place.file}, line {place.line}: {warning}" if place.line else warning
