"""One module a result, whose ``TOPIC`` holds all that the summary, report, exports and viewer say of it.

Every module here is a topic, unless its name starts with ``_``. A new one needs no entry below: it stands at the
``...`` of each order.
"""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from fopfem.models.errors import unknown_name
from fopfem.postproc.content.selection import TableSelection
from fopfem.postproc.content.table import Table
from fopfem.postproc.content.topic import ResultTable, ResultTopic

OTHERS = "..."

# The order of the topics in each output, by the names of their modules.
SUMMARY_ORDER = (
    "mass modes buckling cases histories reactions piles footing fatigue ... checks limit_states notes verdict"
)
REPORT_ORDER = (
    "verdict model site notes mass loads cases modes spectra histories buckling piles footing ... "
    "checks fatigue reinforcement worked_checks"
)
EXPORT_ORDER = (
    "limit_states checks notes mass model loads workings cases reactions displacements member_forces shells modes "
    "buckling piles footing reinforcement fatigue ..."
)
FIELD_ORDER = "checks reinforcement displacements member_forces loads footing shells ..."
HEADLINE_ORDER = "verdict mass modes checks fatigue buckling ... cases notes"
COMPARISON_ORDER = "mass modes cases buckling piles footing ... checks"


@cache
def _by_name() -> dict[str, ResultTopic]:
    names = [module.name for module in iter_modules(__path__) if not module.name.startswith("_")]
    return {name: import_module(f"{__name__}.{name}").TOPIC for name in names}


def topics(order: str) -> list[ResultTopic]:
    """Every topic, in one of the orders above."""
    names = order.split()
    gap = names.index(OTHERS)
    names[gap : gap + 1] = [name for name in _by_name() if name not in names]
    return [_by_name()[name] for name in names]


def result_tables() -> dict[str, ResultTable]:
    return {table.name: table for topic in topics(EXPORT_ORDER) for table in topic.tables}


def named_table(name: str, selection: TableSelection) -> Table:
    tables = result_tables()
    if name not in tables:
        raise unknown_name("table", str(name), tables)
    selection.require_axes()
    return tables[name](selection)
