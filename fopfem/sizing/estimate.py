"""What the checks would give with other tubes under the same forces: their records, evaluated again."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.joints import find_joints
from fopfem.models.joints.chords import SAME
from fopfem.models.log import Log
from fopfem.models.section_properties import tube_properties
from fopfem.postproc.checks.engine.formula import evaluate
from fopfem.postproc.checks.engine.records import CheckTable, Rule
from fopfem.postproc.checks.steel.codes import STEEL_CODES
from fopfem.postproc.checks.steel.inputs import member_inputs
from fopfem.postproc.results import Results
from fopfem.sizing.catalogue import Catalogue
from fopfem.sizing.groups import SizingPlan, resistance_at

MOST_RECORDS = 120
"""Of each rule, the worst so many in a group are evaluated again. The next analysis finds any that were missed."""
LEAST_BETA = 0.2
GAP = 0.05
"""In chord diameters: the least at which the gap factor owes nothing to an overlap."""


@dataclass(frozen=True)
class RuleRecords:
    """Those of one rule in all design cases, worst first."""

    rule: Rule
    rows: Array  # of the members, or of the braces
    utilisation: Array
    values: Array

    def inputs(self, wanted: Array) -> tuple[Array, dict[str, Any]]:
        """The rows of the worst records among the ``wanted``, and their inputs ``(records, 1)``."""
        index = np.flatnonzero(wanted[self.rows])[:MOST_RECORDS]
        steps = enumerate(self.rule.steps)
        return self.rows[index], {step.symbol: self.values[index, n, None] for n, step in steps if not step.formula}

    def evaluated(self, values: dict[str, Any], count: int) -> Array:
        """``(count,)``: the worst utilisation with each tube."""
        for step in self.rule.steps:
            if step.formula:
                values[step.symbol] = evaluate(step.formula, values)
        utilisation = np.nan_to_num(evaluate(self.rule.formula, values), nan=np.inf, posinf=np.inf)
        return np.broadcast_to(np.atleast_2d(utilisation).max(axis=0), count)


class UtilisationEstimate:
    """From one analysis. ``D`` and ``t`` hold each member's size, and change as groups are chosen."""

    def __init__(self, results: Results, plan: SizingPlan, catalogue: Catalogue) -> None:
        self.model = results.model
        self.plan = plan
        self.catalogue = catalogue
        mesh = results._solution.mesh
        checks = results.model.checks
        assert checks
        assert checks.steel
        self.members = mesh.members
        self.braces = find_joints(self.model, mesh).braces
        self.D = self.members.diameter.max(axis=1)
        self.t = self.members.wall.min(axis=1)
        self.settled = plan.group_of < 0
        braces = self.braces
        self.chord = np.column_stack(
            [np.where(braces.chord >= 0, braces.chord, braces.chord[:, :1]) // 2, braces.under]
        )
        self.canned = np.abs(braces.given_can - braces.T) < SAME
        lengths = member_inputs(self.model, mesh, STEEL_CODES[checks.steel], ~self.settled, Log()).values
        self.buckling_length = np.maximum(lengths["k_y"] * lengths["L_y"], lengths["k_z"] * lengths["L_z"])

        names = zip(braces.node.tolist(), (braces.end // 2).tolist(), strict=True)
        brace_rows = {(node, self.members.names[member]): row for row, (node, member) in enumerate(names)}
        alike: dict[tuple[str, Rule], list[tuple[Array, CheckTable]]] = {}
        for table in results._verdict.tables:
            symbols = {step.symbol for step in table.rule.steps}
            if table.kind == "member" and "D_0" in symbols:
                alike.setdefault((table.kind, table.rule), []).append((table.rows, table))
            elif table.kind == "joint" and table.rule.check == "joint":
                rows = np.array([brace_rows[key] for key in zip(table.rows.tolist(), table.parts, strict=True)])
                alike.setdefault((table.kind, table.rule), []).append((rows, table))
        self.records: dict[str, list[RuleRecords]] = {"member": [], "joint": []}
        for (kind, rule), tables in alike.items():
            columns = zip(*((rows, table.utilisation, table.values[:]) for rows, table in tables), strict=True)
            rows, used, values = map(np.concatenate, columns)
            order = np.argsort(-used, kind="stable")
            self.records[kind].append(RuleRecords(rule, rows[order], used[order], values[order]))

    def _governed_braces(self, number: int) -> Array:
        """True for the braces whose joints a group must make pass: as their chord, or on a chord that cannot change."""
        group_of = self.plan.group_of
        fixed_chord = (group_of[self.chord] < 0).any(axis=1) | self.canned
        return (group_of[self.chord] == number).any(axis=1) | (fixed_chord & (group_of[self.braces.end // 2] == number))

    def actual(self, number: int) -> tuple[float, str]:
        """A group's worst utilisation in the analysis, and the name of that check."""
        candidates = [(0.0, "")]
        for kind, wanted in (("member", self.plan.group_of == number), ("joint", self._governed_braces(number))):
            for records in self.records[kind]:
                candidates += [
                    (float(used), records.rule.check) for used in records.utilisation[wanted[records.rows]][:1]
                ]
        return max(candidates)

    def utilisation(self, number: int, family: tuple[int, ...]) -> Array:
        """A group's worst with each tube of the catalogue, while its ``family`` takes that tube's diameter too."""
        count = len(self.catalogue.D)
        in_group = self.plan.group_of == number
        worst = np.zeros(count)
        for records in self.records["member"]:
            rows, values = records.inputs(in_group)
            if len(rows):
                worst = np.maximum(worst, records.evaluated(values | self._member_changes(rows, values), count))
        for records in self.records["joint"]:
            rows, values = records.inputs(self._governed_braces(number))
            if len(rows):
                changes = self._joint_changes(rows, values, in_group, np.isin(self.plan.group_of, family))
                worst = np.maximum(worst, records.evaluated(values | changes, count))
                # An overlap raises the formulas' capacity, but is not checked in full: no size may rest on it.
                if (values["g_1"] < 0).any():
                    apart = {
                        gap: np.where(values[gap] < 0, GAP * changes["D_0"], values[gap]) for gap in ("g_1", "g_2")
                    }
                    worst = np.maximum(worst, records.evaluated(values | changes | apart, count))
        return worst

    def _member_changes(self, rows: Array, values: dict[str, Any]) -> dict[str, Any]:
        D = self.catalogue.D
        t = self.catalogue.t
        wear = values["wear"]
        changes = {"D_0": D, "t_0": t}
        if "EI_y" in values:
            now, then = (
                self.members.E[rows, None] * tube_properties(diameter - 2 * wear, np.maximum(wall - wear, 1e-9), 0.3).Iy
                for diameter, wall in ((values["D_0"], values["t_0"]), (D, t))
            )
            for symbol in ("EI_y", "EI_z"):
                # A can is not the least stiff piece of its column, which follows the diameter alone.
                column = values[symbol]
                beside = np.minimum(then, column * (D / values["D_0"]) ** 3)
                changes[symbol] = np.where(column > 0.9 * now, column * then / now, beside)
        if "Ry" in values:
            materials = [self.model.materials[self.model.members[self.members.names[row]].material] for row in rows]
            graded = {material.grade for material in materials if material.grade and not material.Ry}
            by_wall = {grade: np.array([resistance_at(grade, wall) for wall in t]) for grade in graded}
            changes["Ry"] = np.array(
                [
                    np.full(len(t), material.Ry) if material.Ry else by_wall[material.grade or ""]
                    for material in materials
                ]
            )
        return changes

    def _joint_changes(self, rows: Array, values: dict[str, Any], in_group: Array, in_family: Array) -> dict[str, Any]:
        D = self.catalogue.D
        t = self.catalogue.t
        chord = self.chord[rows]
        brace = self.braces.end[rows] // 2
        sides = np.where(in_family[chord[:, :2], None], D, self.D[chord[:, :2], None])
        is_chord = in_group[chord].any(axis=1, keepdims=True)
        wall = np.where(is_chord & ~self.canned[rows, None], t, values["T_0"])
        beyond = np.where(is_chord & self.canned[rows, None], t, values["T_n"])
        return {
            "D_0": sides.max(axis=1),
            "D_n": sides.min(axis=1),
            "T_0": wall,
            "T_n": np.where(values["T_n"] < values["T_0"] - SAME, np.minimum(beyond, wall), wall),
            "d_0": np.where(in_family[brace, None], D, self.D[brace, None]),
            "t_0": np.where(in_group[brace, None], t, self.t[brace, None]),
        }

    def fits(self, number: int, family: tuple[int, ...], slenderness: float) -> Array:
        """True for the tubes with which a group is not too slender, and chords stay chords."""
        group_of = self.plan.group_of
        catalogue = self.catalogue
        braces = self.braces
        gyration = np.hypot(catalogue.D, catalogue.D - 2 * catalogue.t) / 4
        fits = self.plan.groups[number].allowed & (
            slenderness * gyration >= self.buckling_length[group_of == number].max()
        )
        brace = braces.end // 2
        in_family = np.isin(group_of, family)
        # A chord that ends at the node, or meets a beam, is known as one by being the wider.
        step = np.where(braces.d < braces.D - SAME, SAME, -SAME)
        carried = (group_of[self.chord] == number).any(axis=1) & ~in_family[brace] & self.settled[brace]
        fits &= (self.D[brace] + step)[carried].max(initial=0) <= catalogue.D
        resting = (group_of[brace] == number) & ~in_family[self.chord].any(axis=1)
        width = self.D[self.chord].min(axis=1)
        fits &= (width - step)[resting & self.settled[self.chord].all(axis=1)].min(initial=np.inf) >= catalogue.D
        return fits & (LEAST_BETA * width[resting].max(initial=0) - SAME <= catalogue.D)

    def settle(self, number: int, tube: int) -> None:
        rows = self.plan.groups[number].rows
        self.D[rows] = self.catalogue.D[tube]
        self.t[rows] = self.catalogue.t[tube]
        self.settled[rows] = True
