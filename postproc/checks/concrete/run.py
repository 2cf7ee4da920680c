"""Runs the concrete checks that a model asks for."""

from collections.abc import Iterable

import numpy as np

from fopfem.models.concrete import FOP
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.checks import Checks
from fopfem.postproc.checks.concrete.cases import Cases
from fopfem.postproc.checks.concrete.formulas import rs_concrete, rs_fop
from fopfem.postproc.checks.concrete.joints import joint_checks
from fopfem.postproc.checks.concrete.kinds import ConcreteInputs
from fopfem.postproc.checks.concrete.members.run import member_checks
from fopfem.postproc.checks.concrete.shells.run import shell_checks
from fopfem.postproc.checks.engine.records import Checked
from fopfem.postproc.checks.engine.suite import CheckInputs


def concrete_checks(inputs: CheckInputs, log: Log) -> Checked:
    settings = inputs.checks.concrete
    assert settings is not None
    if not inputs.responses:
        return Checked()
    if not any(material.concrete for material in inputs.model.materials.values()):
        log.warn(Message("checks.concrete: no material is concrete. Give one a class, as concrete: B40"))
    rule_set = rs_fop.rule_set if settings.code == FOP else rs_concrete.rule_set
    job = ConcreteInputs(inputs.problem, settings, rule_set, Cases(inputs, settings, log), log)
    # A formula's branches are worked out on whole arrays, and no capacity gives infinity.
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        members = member_checks(job)
        shells = shell_checks(job) if inputs.members is None else Checked()
        return members + shells + joint_checks(job)


def service_cases(checks: Checks) -> Iterable[str]:
    return (*(checks.concrete.service or ()), *checks.concrete.endurance) if checks.concrete else ()
