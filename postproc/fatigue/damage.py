"""Miner's sum over waves, sea states and histories, as the joints' lives and as check records."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.formula import formula
from fopfem.models.log import Step
from fopfem.models.messages import Message
from fopfem.postproc.checks.engine.records import SECONDARY, CheckTable, Rule
from fopfem.postproc.checks.joints.tables import slot_tables
from fopfem.postproc.fatigue.hot_spots import HotSpots
from fopfem.postproc.fatigue.lives import ANGLES, SERVICE_LIFE, Condition, FatigueLives

INPUTS = (
    Step("SCF_c", 0, "", Message("axial stress concentration at the crown")),
    Step("SCF_s", 0, "", Message("axial stress concentration at the saddle")),
    Step("SCF_ip", 0, "", Message("stress concentration in in-plane bending")),
    Step("SCF_op", 0, "", Message("stress concentration in out-of-plane bending")),
    Step("k_t", 0, "", Message("thickness factor on the stress range")),
    Step("m", 0, "", Message("first slope of the S-N curve")),
    Step("log_a", 0, "", Message("its intercept, for MPa")),
    Step("D_1", 0, "", Message("Miner's sum in one year")),
    Step("years", 0, "", Message("service life in years")),
    Step("DFF", 0, "", Message("design fatigue factor")),
)


@formula("D")
def service_damage(D_1: Array, years: float) -> Array:
    """NPD 1987 3.2.1.4: Miner's sum in the service life."""
    return D_1 * years


@formula("U")
def utilisation(D: Array, DFF: Array) -> Array:
    """NPD 1987 3.2.1.4: fatigue at the worst hot spot."""
    return D * DFF


@dataclass(frozen=True)
class Damage:
    """What one condition does in a year.

    Attributes:
        yearly: ``(braces, POINTS)``: Miner's sum at each hot spot.
        scf: ``(braces, 2 sides, 4)``: the stress concentration factors that it was found with.
    """

    condition: Condition
    yearly: Array
    scf: Array


def sum_damage(spots: HotSpots, damages: Sequence[Damage], years: float) -> tuple[FatigueLives, tuple[CheckTable, ...]]:
    """The lives of the braces that are checked, and their records for a service life of ``years``."""
    mesh, rows = spots.mesh, np.flatnonzero(spots.checked)
    total = np.sum([damage.yearly for damage in damages], axis=0)[rows]
    worst_point = total.argmax(axis=1)
    by_condition = np.column_stack([damage.yearly[rows, worst_point] for damage in damages])
    scf = np.array([damages[worst].scf[row] for row, worst in zip(rows, by_condition.argmax(axis=1), strict=True)])
    lives = FatigueLives(
        years=years,
        joints=tuple(mesh.node_names[node] for node in spots.braces.node[rows]),
        braces=tuple(mesh.members.names[row] for row in spots.braces.end[rows] // 2),
        curves=tuple(spots.curves[row].title for row in rows),
        design_factor=spots.design_factor[rows],
        scf=scf.reshape(-1, 2, 4),
        damage=total.reshape(-1, 2, len(ANGLES)),
        conditions=tuple(damage.condition for damage in damages),
        by_condition=by_condition,
    )
    return lives, _tables(spots, lives, worst_point // len(ANGLES))


def _tables(spots: HotSpots, lives: FatigueLives, side: Array) -> tuple[CheckTable, ...]:
    """One rule for each S-N curve. ``side`` is that of each brace's worst hot spot."""
    mesh, rows = spots.mesh, np.flatnonzero(spots.checked)
    yearly, factor = lives.damage.max(axis=(1, 2)), lives.design_factor
    damage = service_damage(yearly, lives.years)
    values = np.column_stack(
        [
            lives.scf[np.arange(len(rows)), side],
            spots.thickness[rows, side],
            [spots.curves[row].m for row in rows],
            [spots.curves[row].log_a for row in rows],
            yearly,
            np.full(len(rows), lives.years),
            factor,
            damage,
        ]
    )
    steps = (*INPUTS, Step(service_damage.symbol, 0, "", service_damage.meaning, service_damage.text()))
    tables = []
    for curve in dict.fromkeys(lives.curves):
        on_curve = np.flatnonzero([title == curve for title in lives.curves])
        title = Message("Fatigue at the worst hot spot: {curve}", curve=curve)
        table = CheckTable(
            Rule("fatigue", utilisation.clause, title, utilisation.text(), steps, source=SECONDARY),
            "member",
            SERVICE_LIFE,
            mesh.members.names,
            rows=spots.braces.end[rows[on_curve]] // 2,
            utilisation=utilisation(damage, factor)[on_curve],
            demand=damage[on_curve],
            capacity=1 / factor[on_curve],
            values=values[on_curve],
            position=np.zeros_like(on_curve),
        )
        tables += slot_tables(table, spots.braces.node[rows[on_curve]], mesh.node_names)
    return tuple(tables)
