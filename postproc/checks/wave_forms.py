"""The checks of design cases with waves in their other form: without their inertia, or with it."""

from collections.abc import Mapping
from dataclasses import replace

from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.postproc.checks.engine.records import Checked
from fopfem.postproc.checks.engine.suite import CheckInputs
from fopfem.postproc.checks.engine.worst_of import retitled, worst_of
from fopfem.postproc.checks.run import check_again
from fopfem.solvers.analyses.wave_inertia import OtherForm


def with_other_forms(checked: Checked, inputs: CheckInputs, other_forms: Mapping[str, OtherForm], log: Log) -> Checked:
    """Each record becomes the worse of the static and the dynamic one. ``inputs`` hold the other forms."""
    again = check_again(inputs, list(other_forms), log)
    tables = tuple(retitled(table, _ending(other_forms[table.case])) for table in again.tables)
    return worst_of(checked, replace(again, tables=tables))


def _ending(form: OtherForm) -> Message:
    return Message("with the inertia in waves") if form.has_inertia else Message("without the inertia in waves")
