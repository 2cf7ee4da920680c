"""Works a check record again, for whoever audits it."""

from fopfem.postproc.checks.engine.formula import evaluate
from fopfem.postproc.checks.engine.records import CheckRecord


def rework(record: CheckRecord) -> dict[str, float]:
    """Every step of a record worked again from its inputs alone, and the result under ``"utilisation"``."""
    values: dict[str, float] = {}
    for step in record.inputs:
        values[step.symbol] = float(evaluate(step.formula, values)) if step.formula else step.value
    return values | {"utilisation": float(evaluate(record.formula, values))}
