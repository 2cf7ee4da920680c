"""The records of the frame's stability, and what the table of limit states says of it."""

from collections.abc import Mapping
from math import inf

from fopfem.models.errors import some
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.postproc.checks.engine.records import Checked
from fopfem.postproc.checks.engine.rule_set import RuleSet
from fopfem.postproc.checks.engine.tables import platform_tables
from fopfem.postproc.text_table import rounded_up
from fopfem.solvers.analyses.buckling_modes import BucklingModes
from fopfem.solvers.analyses.stability.design import DesignStability
from fopfem.solvers.analyses.stability.frame import FIRST_ORDER, Buckle

rule_set = RuleSet()
rule_set.given("lam_cr", "", "factor on the load at which the perfect, elastic structure buckles")


@rule_set.check("frame_buckling", spent="it finds no balance once it has swayed", source="")
def frame_buckling(lam_cr: float) -> float:
    """Elastic buckling: buckling of the frame."""
    return 1 / lam_cr if lam_cr > 0 else inf


def stability_checks(design: DesignStability, buckling: Mapping[str, BucklingModes], log: Log) -> Checked:
    """A record for each case whose factor was worked out, for its stability or under ``analysis.buckling``."""
    tables = []
    for name, stability in design.by_case.items():
        buckles = [stability.buckle] if stability.buckle else []
        asked = buckling.get(name)
        if asked and len(asked.factors):
            buckles.append(Buckle(float(asked.factors[0]), asked.position, asked.places[0]))
        first = min(buckles, key=lambda buckle: buckle.factor, default=None)
        if first:
            tables += platform_tables(rule_set, name, "frame", {"lam_cr": first.factor}, first.position, first.place)
    second_order = [name for name in design.by_case if design.solved.cases.definitions[name].second_order]
    if second_order:
        log.cover("stability", "checked", Message("forces are of second order in {cases}", cases=some(second_order, 3)))
    sways = [stability.sway for name, stability in design.by_case.items() if name not in second_order]
    least = min((factor for factor in sways if factor >= FIRST_ORDER), default=None)
    if least is not None:
        note = Message(
            "a sway that nothing amplifies has a buckling factor of at least {factor:.3g}, "
            "so P-delta would add at most {share:.1%}",
            factor=least,
            share=rounded_up(1 / (least - 1)),
        )
        log.cover("stability", "checked", note)
    return Checked(tuple(tables))
