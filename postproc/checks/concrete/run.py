"""Runs the concrete checks that a model asks for."""

from collections.abc import Sequence

import numpy as np

from fopfem.models.concrete import FOP
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.schema.model import Model
from fopfem.postproc.checks.concrete.cases import Cases
from fopfem.postproc.checks.concrete.formulas import rs_concrete, rs_fop
from fopfem.postproc.checks.concrete.joints import joint_checks
from fopfem.postproc.checks.concrete.kinds import ConcreteInputs
from fopfem.postproc.checks.concrete.members.run import member_checks
from fopfem.postproc.checks.concrete.shells.run import shell_checks
from fopfem.postproc.checks.engine.records import Checked
from fopfem.solvers.response.case_response import CaseResponse


def concrete_checks(model: Model, mesh: Mesh, responses: Sequence[CaseResponse], log: Log) -> Checked:
    if not (model.checks and (settings := model.checks.concrete) and responses):
        return Checked()
    if not any(material.concrete for material in model.materials.values()):
        log.warn("checks.concrete: no material is concrete. Give one a class, as concrete: B40")
    rule_set = rs_fop.rule_set if settings.code == FOP else rs_concrete.rule_set
    job = ConcreteInputs(model, mesh, settings, rule_set, Cases(model, settings, responses, log), log)
    # A formula's branches are worked out on whole arrays, and no capacity gives infinity.
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return member_checks(job) + shell_checks(job) + joint_checks(job)
