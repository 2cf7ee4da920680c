"""The records of the frame's stability, and what the table of limit states says of it."""

from math import inf

from fopfem.models.errors import some
from fopfem.models.log import Log
from fopfem.postproc.checks.engine.records import Checked
from fopfem.postproc.checks.engine.rule_set import RuleSet
from fopfem.postproc.checks.engine.tables import platform_tables
from fopfem.postproc.solution import Solution
from fopfem.postproc.stability.analysis import FIRST_ORDER, Buckle, Stability
from fopfem.postproc.text_table import rounded_up

rule_set = RuleSet()
rule_set.given("lam_cr", "", "factor on the load at which the perfect, elastic structure buckles")


@rule_set.check("frame_buckling", spent="it finds no balance once it has swayed", source="")
def frame_buckling(lam_cr: float) -> float:
    """Elastic buckling: buckling of the frame."""
    return 1 / lam_cr if lam_cr > 0 else inf


def stability_checks(solution: Solution, by_case: dict[str, Stability], log: Log) -> Checked:
    """A record for each case whose factor was worked out, here or under ``analysis.buckling``."""
    tables = []
    for name, stability in by_case.items():
        buckles = [stability.buckle] if stability.buckle else []
        asked = solution.buckling.get(name)
        if asked and len(asked.factors):
            buckles.append(Buckle(float(asked.factors[0]), asked.position, asked.places[0]))
        first = min(buckles, key=lambda buckle: buckle.factor, default=None)
        if first:
            tables += platform_tables(rule_set, name, "frame", {"lam_cr": first.factor}, first.position, first.place)
    second_order = [name for name in by_case if solution.cases[name].second_order]
    if second_order:
        log.cover("stability", "checked", f"forces are of second order in {some(second_order, 3)}")
    factors = [one.sway for name, one in by_case.items() if name not in second_order and one.sway >= FIRST_ORDER]
    if factors:
        log.cover(
            "stability",
            "checked",
            f"a sway that nothing amplifies has a buckling factor of at least {min(factors):.3g}, "
            f"so P-delta would add at most {rounded_up(1 / (min(factors) - 1)):.1%}",
        )
    return Checked(tuple(tables))
