"""What the platform weighs."""

from dataclasses import dataclass, field

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.problem import Problem
from fopfem.models.spans import gauss
from fopfem.solvers.foundations.piles.solution import PileSolution


@dataclass(frozen=True)
class Mass:
    """In kg. ``total`` is the structure and the lumped masses, and ``centre`` is theirs. The rest stand apart."""

    total: float
    centre: Array
    structure: float
    lumped: float
    growth: float
    flood: float
    ballast: float
    added: Array | None  # the water that moves with the structure along x, y and z; None if no modes needed it
    from_loads: float
    groups: dict[str, float] = field(default_factory=dict)  # of the structure; "" for what is in no group
    piles: float = 0.0  # below the seabed, with their grout


def summarise_mass(problem: Problem, piles: PileSolution | None) -> Mass:
    model, mesh, masses = problem.model, problem.mesh, problem.masses
    members = mesh.members
    amounts = {kind: np.zeros(3) for kind in ("structure", "lumped", "growth", "flood", "ballast", "added", "loads")}
    for kind, line in masses.lines.items():
        amounts[kind] += np.einsum("nc,nca->a", line.force[:, :, :3, 0].sum(axis=1), members.axes[line.member] ** 2)
    for kind, corners in masses.shells.items():
        amounts[kind] += np.einsum("nkaa->a", corners)
    moment = np.zeros(3)
    for kind, points in masses.points.items():
        amounts[kind] += points.matrices[:, range(3), range(3)].sum(axis=0)
        if kind in ("structure", "lumped"):
            moment += points.matrices[:, 0, 0] @ mesh.points[points.nodes]
            moment += points.matrices[:, (1, 2, 0), (5, 3, 4)].sum(axis=0)
    steel = masses.lines["structure"]
    at_points = steel.force[:, :, 0, 0]
    moment += np.einsum(
        "np,npa->a", at_points, members.points(steel.member, steel.spans.at(gauss(at_points.shape[1])[0]))
    )
    groups: dict[str, float] = {}
    by_member = np.bincount(steel.member, at_points.sum(axis=1), len(members)).tolist()
    for member, mass in zip(model.members.values(), by_member, strict=True):
        groups[member.group or ""] = groups.get(member.group or "", 0.0) + mass
    shells = mesh.shells
    amounts["structure"] += shells.mass.sum()
    moment += (shells.to_nodes(len(mesh.points)) @ shells.mass) @ mesh.points
    # A shell counts in the first group that it names, so that the groups add up.
    for shell, mass in zip(model.shells.values(), shells.mass.tolist(), strict=True):
        group = shell.group[0] if shell.group else ""
        groups[group] = groups.get(group, 0.0) + mass
    kg = {kind: float(amount[2]) for kind, amount in amounts.items()}
    total = kg["structure"] + kg["lumped"]
    return Mass(
        total=total,
        centre=moment / total if total else np.zeros(3),
        structure=kg["structure"],
        lumped=kg["lumped"],
        growth=kg["growth"],
        flood=kg["flood"],
        ballast=kg["ballast"],
        added=amounts["added"] if model.site is None or "added" in masses.lines else None,
        from_loads=kg["loads"],
        groups=groups,
        piles=piles.piles.mass if piles else 0.0,
    )
