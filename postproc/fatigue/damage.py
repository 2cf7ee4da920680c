"""The damage of waves, sea states and histories, and the lives and check records that follow from it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.log import Step
from fopfem.postproc.checks.engine.records import SECONDARY, CheckTable, Rule
from fopfem.postproc.checks.joints.tables import slot_tables
from fopfem.postproc.fatigue.hot_spots import POINTS, HotSpots
from fopfem.postproc.fatigue.lives import ANGLES, SERVICE_LIFE, Condition, FatigueLives
from fopfem.solvers.response.case_response import CaseResponse

BLOCK = 2_000_000
"""The stresses that are held at once."""
RULE = Rule(
    check="fatigue",
    clause="NPD 1987 3.2.1.4",
    title="Fatigue at the worst hot spot",
    formula="D * DFF",
    steps=(
        Step("SCF_c", 0, "", "axial stress concentration at the crown"),
        Step("SCF_s", 0, "", "axial stress concentration at the saddle"),
        Step("SCF_ip", 0, "", "stress concentration in in-plane bending"),
        Step("SCF_op", 0, "", "stress concentration in out-of-plane bending"),
        Step("k_t", 0, "", "thickness factor on the stress range"),
        Step("m", 0, "", "first slope of the S-N curve"),
        Step("log_a", 0, "", "its intercept, for MPa"),
        Step("D_1", 0, "", "Miner's sum in one year"),
        Step("years", 0, "", "service life in years"),
        Step("DFF", 0, "", "design fatigue factor"),
        Step("D", 0, "", "Miner's sum in the service life", "D_1 * years"),
    ),
    source=SECONDARY,
)


@dataclass(frozen=True)
class Damage:
    """What one condition does in a year."""

    condition: Condition
    yearly: Array  # (braces, POINTS)
    scf: Array  # (braces, 2 sides, 4)


def periodic_damage(spots: HotSpots, forces: Array) -> tuple[Array, Array]:
    """The damage of one period of ``forces`` ``(braces, 3, phases)``, and the factors that it was found with."""
    scf = spots.factors(spots.action_sums(forces[:, 0] - forces[:, 0].mean(axis=-1, keepdims=True)))
    return spots.counted(spots.influence(scf) @ forces), scf


def history_damage(spots: HotSpots, response: CaseResponse) -> tuple[Array, Array]:
    """As ``periodic_damage``, of a whole history."""
    steps, forces = response.definition.positions, spots.forces()
    mean = (
        sum(one.steady(lambda load: forces(load)[:, 0]).sum(axis=-1, keepdims=True) for one in response.windows())
        / steps
    )
    sums = [spots.action_sums(one.steady(lambda load: forces(load)[:, 0]) - mean) for one in response.windows()]
    scf = spots.factors(np.sum(sums, axis=0))
    influence, count = spots.influence(scf), max(BLOCK // (POINTS * steps), 1)
    blocks = [slice(first, first + count) for first in range(0, len(spots), count)]
    found = [spots.counted(influence[rows] @ response.steady(spots.forces(rows)), rows) for rows in blocks]
    return np.concatenate(found), scf


def summed(spots: HotSpots, damages: Sequence[Damage], years: float) -> tuple[FatigueLives, tuple[CheckTable, ...]]:
    rows, mesh = np.flatnonzero(spots.wanted), spots.mesh
    total = np.sum([one.yearly for one in damages], axis=0)[rows]
    point, member = total.argmax(axis=1), spots.braces.end[rows] // 2
    parts = np.column_stack([one.yearly[rows, point] for one in damages])
    scf = np.array([damages[worst].scf[row] for row, worst in zip(rows, parts.argmax(axis=1), strict=True)])
    lives = FatigueLives(
        years=years,
        joints=tuple(mesh.node_names[node] for node in spots.braces.node[rows]),
        braces=tuple(mesh.members.names[row] for row in member),
        curves=tuple(spots.curves[row].title for row in rows),
        design_factor=spots.design_factor[rows],
        scf=scf.reshape(-1, 2, 4),
        damage=total.reshape(-1, 2, len(ANGLES)),
        conditions=tuple(one.condition for one in damages),
        by_condition=parts,
    )
    side, yearly, each = point // len(ANGLES), total.max(axis=1), np.arange(len(rows))
    slopes = np.reshape([(spots.curves[row].m, spots.curves[row].log_a) for row in rows], (-1, 2))
    factor, damage = lives.design_factor, yearly * years
    values = [lives.scf[each, side], spots.thickness[rows, side], slopes, yearly, 0 * each + years, factor, damage]
    tables = []
    for title in dict.fromkeys(lives.curves):
        own = np.flatnonzero([one == title for one in lives.curves])
        rule = replace(RULE, title=f"{RULE.title}: {title}")
        table = CheckTable(
            rule,
            "member",
            SERVICE_LIFE,
            mesh.members.names,
            rows=member[own],
            utilisation=(damage * factor)[own],
            demand=damage[own],
            capacity=1 / factor[own],
            values=np.column_stack(values)[own],
            position=0 * own,
        )
        tables += slot_tables(table, spots.braces.node[rows[own]], mesh.node_names)
    return lives, tuple(tables)
