"""The sag of deck beams between their supports."""

from functools import partial

import numpy as np

from fopfem.models.columns import UPRIGHT, Columns
from fopfem.models.constants import Array
from fopfem.models.mesh import Members
from fopfem.postproc.checks.engine.records import CheckTable
from fopfem.postproc.checks.engine.rule_set import RuleSet
from fopfem.postproc.checks.engine.search import Candidates, worst_tables
from fopfem.postproc.checks.steel.sweep import blocks
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.response.case_response import CaseResponse

STATIONS = 41
SAMPLES = 20
"""About so many arrays the size of the stations' forces stand behind their displacements."""

rule_set = RuleSet()
rule_set.given("w", "m", "deflection along z, from the line through the supports, or from a cantilever's root")
rule_set.given("L", "m", "span")
rule_set.given("n", "", "least ratio of span to deflection")


@rule_set.step("w_max", "m")
def allowed_deflection(L: float, n: float) -> float:
    """Deflection that is allowed."""
    return L / n


rule_set.ratio("deflection", "w", "w_max", "The model's limit", "Deflection", source="")


def is_beam(members: Members) -> Array:
    return ~members.is_tube & (np.abs(members.axes[:, 0, 2]) < UPRIGHT)


def deflection_tables(response: CaseResponse, columns: Columns, rows: Array, span_ratio: float) -> list[CheckTable]:
    def candidates(block: Array) -> Candidates:
        at = np.tile(np.linspace(0, 1, STATIONS), (len(block), 1))
        sag = np.abs(response.extreme(partial(_sag, response, columns, block, at)))
        return Candidates(block, {"w": sag, "L": columns.length[block, :1, None], "n": span_ratio}, at=at[..., None])

    in_blocks = map(candidates, blocks(rows, SAMPLES * STATIONS, response))
    return worst_tables(rule_set, in_blocks, kind="member", case=response.definition, names=response.mesh.members.names)


def _sag(response: CaseResponse, columns: Columns, rows: Array, at: Array, load: LoadResponse) -> Array:
    """``(rows, k, positions)``"""
    members = response.mesh.members
    tips = columns.tips[rows, 0]
    loose = columns.loose[rows, 0]
    first, last = members.ends.reshape(-1, 3)[tips].swapaxes(0, 1)[:, :, None]
    share = ((members.points(rows, at) - first) * (last - first)).sum(axis=2) / ((last - first) ** 2).sum(axis=2)
    share = np.where(loose[:, :1] != loose[:, 1:], loose[:, :1], share)[..., None, None]
    moved = load.displacement[:][members.nodes.ravel()[tips], :3]
    relative = response.member_lines(rows, at)(load) - (1 - share) * moved[:, :1] - share * moved[:, 1:]
    return np.einsum("rc,rkcp->rkp", members.axes[rows, 2], relative)
