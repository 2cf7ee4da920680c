"""The sets of members that get one size each, and what limits their choice whatever the loads."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, unknown_name
from fopfem.models.graphs import components
from fopfem.models.joints import Braces, find_joints, joint_settings
from fopfem.models.joints.chords import SAME, tube_ends
from fopfem.models.mesh import Mesh
from fopfem.models.schema.model import Model
from fopfem.models.stated_walls import thinned_sections
from fopfem.models.steels import design_resistance
from fopfem.models.wear import greatest_wear
from fopfem.postproc.checks.steel.codes import STEEL_CODES
from fopfem.postproc.checks.steel.cover import covered_members
from fopfem.sizing.catalogue import Catalogue

LEAST_ANNULUS = 0.05
"""The bore stays this much wider than a tube inside it, unless it was tighter to begin with."""


@dataclass(frozen=True)
class SizingGroup:
    """The tubes of one group that have one section in the input."""

    group: str
    section: str
    rows: Array  # of the members
    allowed: Array  # true for the catalogue's tubes that it may take
    tonnes: float  # for each m2 of section

    @property
    def name(self) -> str:
        return f"{self.group} ({self.section})" if self.group else self.section


@dataclass(frozen=True)
class SizingPlan:
    groups: tuple[SizingGroup, ...]
    group_of: Array  # each member's place in ``groups``; -1 if it is kept as it is
    families: tuple[tuple[int, ...], ...]  # groups that share a diameter, as a leg and its cans do; braces first


def plan_groups(
    as_read: Model, model: Model, mesh: Mesh, catalogue: Catalogue, keep: Collection[str], same_diameter: bool
) -> SizingPlan:
    """``as_read`` is the model as read, and ``model`` as it was run."""
    members = mesh.members
    entries = list(model.members.items())
    group_names = dict.fromkeys(member.group for _, member in entries if member.group)
    for name in keep:
        if name not in group_names and name not in model.sections:
            raise unknown_name("group or section", name, [*group_names, *model.sections])
    free = covered_members(model, mesh)[0] & members.is_tube & ~members.is_tapered & ~members.enclosed
    weakened = thinned_sections(model)  # a dent or a loss of wall is no size to choose
    free &= np.array([member.section not in weakened for _, member in entries], bool)
    rows_by_group: dict[tuple[str, str], list[int]] = {}
    for row in np.flatnonzero(free).tolist():
        name, member = entries[row]
        if name in as_read.members and member.group not in keep and member.section not in keep:
            rows_by_group.setdefault((member.group or "", member.section), []).append(row)
    if not rows_by_group:
        raise InputError("there is no tube to size", "Sizing changes the plain steel tubes that the checks cover")
    group_of = np.full(len(members), -1)
    for number, listed in enumerate(rows_by_group.values()):
        group_of[listed] = number

    tubes = tube_ends(mesh, np.ones(len(members), bool))
    ends = np.flatnonzero((tubes.onward >= 0) & (np.abs(tubes.diameter - tubes.diameter[tubes.onward]) < SAME))
    in_line = group_of[np.column_stack([ends, tubes.onward[ends]]) // 2]
    family = components(in_line[(in_line >= 0).all(axis=1)], len(rows_by_group))
    fixed = np.isin(family, family[in_line[(in_line[:, 0] >= 0) & (in_line[:, 1] < 0), 0]]) | same_diameter

    braces = find_joints(model, mesh).braces
    bore = _least_bore(mesh)
    groups = []
    for number, ((group, section), listed) in enumerate(rows_by_group.items()):
        rows = np.array(listed)
        allowed = _within_rules(model, mesh, braces, catalogue, rows) & (
            catalogue.D - 2 * catalogue.t >= bore[rows].max()
        )
        if fixed[number]:
            allowed &= np.abs(catalogue.D - members.diameter[rows[0], 0]) < SAME
            if not allowed.any():
                raise InputError(
                    f"{group or section} must keep its diameter of {members.diameter[rows[0], 0]:g} m, "
                    "and the catalogue has no such tube that suits it",
                    "Add one, or keep the group as it is",
                )
        groups.append(
            SizingGroup(group, section, rows, allowed, float(members.length[rows] @ members.density[rows]) / 1000)
        )
    families = [tuple(np.flatnonzero(family == number).tolist()) for number in np.unique(family)]
    chords = np.bincount(group_of[braces.under] + 1, minlength=len(groups) + 1)[1:]
    families.sort(
        key=lambda numbers: (
            members.diameter[groups[numbers[0]].rows[0], 0],
            chords[list(numbers)].sum(),
            groups[numbers[0]].name,
        )
    )
    return SizingPlan(tuple(groups), group_of, tuple(families))


def _within_rules(model: Model, mesh: Mesh, braces: Braces, catalogue: Catalogue, rows: Array) -> Array:
    """True for the tubes that stay within the ranges of the member and joint formulas, and of their steel's table."""
    checks = model.checks
    settings = joint_settings(model)
    assert checks
    assert checks.steel
    rules = STEEL_CODES[checks.steel]
    wear = greatest_wear(checks.wear, mesh.members.ends[rows, :, 2]).max()
    diameter, wall = catalogue.D - 2 * wear, catalogue.t - wear
    allowed = wall >= max(rules.least_wall, 2 * SAME) - SAME
    allowed &= diameter <= rules.greatest_diameter_ratio * np.maximum(wall, SAME) + SAME
    chord = np.isin(braces.chord // 2, rows).any(axis=1)
    if settings.check and chord.any():
        can = braces.given_can[chord]
        allowed &= ~(catalogue.t[:, None] > can + SAME).any(axis=1)
        if np.isnan(can).any():
            allowed &= (diameter <= 100 * wall + SAME) & (20 * catalogue.t - SAME <= catalogue.D)
    entries = list(model.members.values())
    for name in {entries[row].material for row in rows}:
        material = model.materials[name]
        if rules.strength == "Ry" and material.grade and not material.Ry:
            allowed &= [not np.isnan(resistance_at(material.grade, thickness)) for thickness in catalogue.t]
    return allowed


def resistance_at(grade: str, wall: float) -> float:
    """NaN for a thickness in which the steel is not listed."""
    try:
        return design_resistance(grade, wall)
    except InputError:
        return np.nan


def _least_bore(mesh: Mesh) -> Array:
    """For each tube, what the members inside it need; 0 with none."""
    members = mesh.members
    bore = (members.diameter - 2 * members.wall).min(axis=1)
    least = np.zeros(len(members))
    for row in np.flatnonzero(members.enclosed):
        away = members.ends[:, 0] - members.ends[row, 0]
        along = away @ members.axes[row, 0], (members.ends[:, 1] - members.ends[row, 0]) @ members.axes[row, 0]
        round_it = np.linalg.norm(np.cross(away, members.axes[row, 0]), axis=1) < bore / 2
        round_it &= np.abs(members.axes[:, 0] @ members.axes[row, 0]) > 0.999
        round_it &= (np.maximum(*along) > SAME) & (np.minimum(*along) < members.length[row] - SAME)
        least = np.maximum(least, round_it * np.minimum(members.diameter[row].max() + LEAST_ANNULUS, bore - SAME))
    return least
