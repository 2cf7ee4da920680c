"""Records of the piles' movement at the seabed."""

import numpy as np

from fopfem.models.schema.pile_checks import PileLimits
from fopfem.postproc.checks.engine.records import CheckTable
from fopfem.postproc.checks.engine.rule_set import RuleSet
from fopfem.postproc.checks.engine.tables import check_table
from fopfem.postproc.piles import PileSolution
from fopfem.solvers.response.case_response import CaseResponse


def _rule_set(name: str, unit: str, meaning: str) -> RuleSet:
    rule_set, title = RuleSet(), name.replace("_", " ").capitalize()
    rule_set.given("s", unit, meaning)
    rule_set.given("s_ult", unit, "its limit")
    rule_set.ratio(name, "s", "s_ult", "RS FOP II (4.2.2.3.2), VSN 51.3-85 (31)", title, source="")
    return rule_set


BOOKS = (
    _rule_set("settlement", "m", "vertical movement of the head, down or up"),
    _rule_set("differential_settlement", "m", "greatest difference between its settlement and another pile's"),
    _rule_set("deflection", "m", "horizontal movement of the head"),
    _rule_set("rotation", "deg", "turn of the head about a horizontal axis"),
)


def limit_tables(limits: PileLimits, found: PileSolution, response: CaseResponse) -> list[CheckTable]:
    piles = found.piles
    size = np.abs(response.extreme(lambda load: load.displacement[:][piles.head]))
    apart = response.extreme(lambda load: (rise := load.displacement[:][piles.head, 2])[:, None] - rise)
    moves = {
        "settlement": size[:, 2],
        "differential_settlement": np.abs(apart).max(axis=1),
        "deflection": np.hypot(size[:, 0], size[:, 1]),
        "rotation": np.degrees(np.hypot(size[:, 3], size[:, 4])),
    }
    return [
        check_table(
            rule_set,
            check,
            {"s": moves[check.name].max(axis=1), "s_ult": limit},
            kind="pile",
            case=response.definition.name,
            names=piles.names,
            rows=np.arange(len(piles)),
            position=moves[check.name].argmax(axis=1),
        )
        for rule_set in BOOKS
        for check in rule_set.checks
        if (limit := getattr(limits, check.name))
    ]
