"""Records of the piles' movement at the seabed."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.piles import Piles
from fopfem.models.schema.pile_checks import PileLimits
from fopfem.postproc.checks.engine.records import CheckTable
from fopfem.postproc.checks.engine.rule_set import RuleSet
from fopfem.postproc.checks.engine.search import Candidates, worst_tables
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.response.case_response import CaseResponse


def _rule_set(name: str, title: str, unit: str, meaning: str) -> RuleSet:
    rule_set = RuleSet()
    rule_set.given("s", unit, meaning)
    rule_set.given("s_ult", unit, "its limit")
    rule_set.ratio(name, "s", "s_ult", "RS FOP II (4.2.2.3.2), VSN 51.3-85 (31)", title, source="")
    return rule_set


RULE_SETS = (
    _rule_set("settlement", "Settlement", "m", "vertical movement of the head, down or up"),
    _rule_set(
        "differential_settlement",
        "Differential settlement",
        "m",
        "greatest difference between its settlement and another pile's",
    ),
    _rule_set("deflection", "Deflection", "m", "horizontal movement of the head"),
    _rule_set("rotation", "Rotation", "deg", "turn of the head about a horizontal axis"),
)


def limit_tables(limits: PileLimits, piles: Piles, response: CaseResponse) -> list[CheckTable]:
    def differences(load: LoadResponse) -> Array:
        rise = load.displacement[:][piles.head, 2]
        return rise[:, None] - rise

    size = np.abs(response.extreme(lambda load: load.displacement[:][piles.head]))
    moves = {
        "settlement": size[:, 2],
        "differential_settlement": np.abs(response.extreme(differences)).max(axis=1),
        "deflection": np.hypot(size[:, 0], size[:, 1]),
        "rotation": np.degrees(np.hypot(size[:, 3], size[:, 4])),
    }
    tables = []
    for rule_set in RULE_SETS:
        name = rule_set.checks[0].name
        limit = getattr(limits, name)
        if limit:
            candidates = Candidates(np.arange(len(piles)), {"s": moves[name], "s_ult": limit})
            tables += worst_tables(rule_set, [candidates], kind="pile", case=response.definition, names=piles.names)
    return tables
