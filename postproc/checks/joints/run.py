"""Runs the joint checks that go with the model's steel rules, on every case."""

from collections.abc import Sequence

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.joints import Braces, Joints, by_brace, find_joints, joint_settings
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.schema.checks import Checks
from fopfem.models.schema.joints import LONGEST_CAN
from fopfem.models.schema.model import Model
from fopfem.models.steels import strengths
from fopfem.models.wear import greatest_wear
from fopfem.postproc.checks.engine.cases import design_responses
from fopfem.postproc.checks.engine.formula import evaluate
from fopfem.postproc.checks.engine.records import Checked, CheckTable
from fopfem.postproc.checks.engine.rule_set import FormulaValues, RuleSet
from fopfem.postproc.checks.engine.tables import check_table
from fopfem.postproc.checks.joints.cover import covered_braces, listed, remarks, said_at
from fopfem.postproc.checks.joints.eccentric import overloaded_by_eccentricity, undrawn_eccentricity
from fopfem.postproc.checks.joints.flags import may_punch
from fopfem.postproc.checks.joints.load_path import Neighbours
from fopfem.postproc.checks.joints.search import worst_states
from fopfem.postproc.checks.joints.tables import slot_tables
from fopfem.postproc.checks.steel.codes import STEEL_CODES
from fopfem.solvers.response.case_response import CaseResponse

API_SAFETY, API_SAFETY_INCREASED = 1.6, 1.2
"""API RP 2A-WSD 4.3.2."""
LEAST_GAP = 0.05
"""In chord diameters. NORSOK N-004 Table 6-3."""
NO_FULL_CAN = (
    "Y and X action take the wall beyond the can, which is on the safe side. "
    "Give checks.joints.full_can, from your standard, to count the can"
)
LEANING = (
    "a brace passes only by the added strength of an overlap, and fails if built with a gap. "
    "Give offsets or checks.joints.least_gap, or check the overlap by other means"
)
PUNCHING = (
    "a brace outside the range of the joint formulas passes them, but would punch through the chord's wall. "
    "Thicken the chord, or widen the brace"
)
BENT = (
    "with least_gap the braces meet off the chord's axis, and that moment could overload the joint or its chord. "
    "Draw the braces where they will be"
)
_ACTIONS = {"K": 0, "Y": 2, "X": 3, None: None}


def joint_checks(model: Model, mesh: Mesh, responses: Sequence[CaseResponse], log: Log) -> Checked:
    checks, settings = model.checks, joint_settings(model)
    if checks is None or checks.steel is None or not mesh.members.is_tube.any():
        return Checked()
    joints = find_joints(model, mesh)
    braces = joints.braces
    wanted, gaps = covered_braces(model, mesh, joints, settings)
    if not wanted.any():
        return Checked(unchecked=gaps)
    neighbours = Neighbours.of(joints)
    inputs = joint_inputs(model, mesh, joints, neighbours, wanted, log)
    action = by_brace(mesh, settings, braces.node, lambda joint: _ACTIONS[joint.action])
    rule_set, rows = STEEL_CODES[checks.steel].joints, np.flatnonzero(wanted)
    tables: list[CheckTable] = []
    leaning, punching, bent, failing = np.zeros((4, len(braces)), bool)
    apart, overlap_gain = _built_apart(rule_set, inputs)
    eccentricity = undrawn_eccentricity(joints)
    design = {response.definition.name for response in design_responses(responses)}

    def governing(given: dict[str, Array], response: CaseResponse) -> tuple[FormulaValues, Array]:
        increased = response.definition.name in checks.one_third_increase
        given = given | {"g_M": np.full(len(braces), API_SAFETY_INCREASED if increased else API_SAFETY)}
        worst, position = worst_states(rule_set, given, response, joints, neighbours, action)
        return FormulaValues(
            rule_set, {symbol: values[rows, None] for symbol, values in (given | worst).items()}
        ), position

    for response in responses:
        name = response.definition.name
        sheet, position = governing(inputs, response)
        members, at = np.divmod(braces.end[rows], 2)
        table = check_table(
            rule_set,
            rule_set.checks[0],
            sheet,
            kind="member",
            case=name,
            names=mesh.members.names,
            rows=members,
            position=position[rows],
            at=at,
        )
        passing = (table.utilisation <= 1) & (name in design)
        with np.errstate(all="ignore"):
            punching[rows] |= passing & may_punch(sheet)
            if eccentricity.any() and passing.any():
                bent[rows] |= passing & overloaded_by_eccentricity(
                    rule_set, sheet, response, joints, rows, eccentricity
                )
            if (passing & ~leaning[rows] & (table.utilisation * overlap_gain[rows] > 1)).any():
                opened = evaluate(rule_set.checks[0].formula, governing(apart, response)[0])
                leaning[rows] |= passing & (np.ravel(opened) > 1)
        failing[rows] |= table.utilisation > 1
        tables += slot_tables(table, braces.node[rows], mesh.node_names)
        if response.definition.has_spectrum:
            log.assume(
                "checks.joints: a spectrum gives no signs, and so no load path. In its cases each brace takes the "
                "worst of K, Y and X action that its neighbours allow, with both signs of its and the chord's forces"
            )
    uncounted = wanted & (inputs["L_c"] == 0) & (braces.nominal_wall < braces.T) & (settings.full_can is None)
    for say, these in ((log.assume, uncounted), (log.warn, uncounted & failing)):
        for gap in listed(mesh, braces.node[these], NO_FULL_CAN):
            say(said_at(gap))
    for these, reason in ((leaning, LEANING), (punching, PUNCHING), (bent, BENT)):
        for gap in listed(mesh, braces.node[these], reason, "joints", partly=True):
            log.warn(said_at(gap))
            gaps += (gap,)
    return Checked(tuple(tables), gaps + remarks(mesh, joints, inputs["wear"], wanted, log))


def _built_apart(rule_set: RuleSet, inputs: dict[str, Array]) -> tuple[dict[str, Array], Array]:
    """The inputs with each overlap opened to the least gap that owes nothing to one.

    Then the most by which that can multiply each brace's utilisation.
    """
    drawn = FormulaValues(rule_set, inputs)
    apart = inputs | {gap: np.where(inputs[gap] < 0, LEAST_GAP * drawn["D"], inputs[gap]) for gap in ("g_1", "g_2")}
    opened = FormulaValues(rule_set, apart)
    with np.errstate(all="ignore"):
        return apart, np.fmax(np.fmax(drawn["Qg_1"] / opened["Qg_1"], drawn["Qg_2"] / opened["Qg_2"]), 1.0)


def joint_inputs(
    model: Model, mesh: Mesh, joints: Joints, neighbours: Neighbours, wanted: Array, log: Log
) -> dict[str, Array]:
    """What the formulas are given about each brace, apart from the forces."""
    checks, settings, braces = model.checks, joint_settings(model), joints.braces
    assert checks
    chord = np.column_stack([braces.sides // 2, braces.under])
    yielding, tensile = _steels(model, checks, np.column_stack([chord, braces.end // 2])[wanted], log)
    full = settings.full_can or LONGEST_CAN
    counted = np.minimum(braces.can_length, full * braces.D)
    if settings.full_can is None:
        counted *= braces.can_length >= full * braces.D
    return {
        "D_0": braces.D,
        "D_n": mesh.members.diameter.ravel()[braces.sides].min(axis=1),
        "T_0": braces.T,
        "d_0": braces.d,
        "t_0": braces.t,
        "wear": joint_wear(mesh, checks, braces, wanted),
        "theta": braces.theta,
        "T_n": braces.nominal_wall,
        "L_c": counted,
        "n_c": np.full(len(braces), full),
        # With no brace beside it, a gap that is too wide to add anything.
        "g_1": np.where(np.isinf(neighbours.gaps[:, 0]), braces.D, neighbours.gaps[:, 0]),
        "g_2": np.where(np.isinf(neighbours.gaps[:, 1]), braces.D, neighbours.gaps[:, 1]),
        "fy_c": yielding[chord].min(axis=1),
        "fy_b": yielding[braces.end // 2],
        "fu": tensile[chord].min(axis=1),
    }


def _steels(model: Model, checks: Checks, used: Array, log: Log) -> tuple[Array, Array]:
    """The yield stress and tensile strength of the members ``used``."""
    needed = np.bincount(used.ravel(), minlength=len(model.members)) > 0
    materials = [model.materials[member.material] for member in model.members.values()]
    bare = needed & np.array([material.fy is None for material in materials]) & (checks.steel == "vsn-51.3-85")
    yielding = strengths(model, "fy", needed & ~bare, "the check of joints")
    if bare.any():
        yielding[bare] = strengths(model, "Ry", bare, "the check of joints")[bare]
        log.assume("checks.joints: where a steel has no fy, its design resistance Ry is used, which is lower")
    if checks.steel not in ("norsok-n004", "api-wsd"):
        log.assume(f"checks.joints: with steel: {checks.steel}, joints are checked by NORSOK N-004 6.4")
    tensile = np.array([material.fu or np.nan for material in materials])
    if checks.steel == "api-wsd" and np.isnan(tensile[used[:, :3]]).any():
        log.assume("checks.joints: where a chord's steel has no fu, its fy is taken to be no more than 0.8 fu")
    return yielding, np.where(np.isnan(tensile), yielding / 0.8, tensile)


def joint_wear(mesh: Mesh, checks: Checks, braces: Braces, wanted: Array) -> Array:
    """The greatest allowance at the node and along the footprint."""
    rise = np.abs(braces.axis[:, 2]) * braces.footprint_length / 2
    heights = np.column_stack([mesh.points[braces.node, 2], braces.footprint[:, 2, None] + np.outer(rise, [-1, 1])])
    wear = greatest_wear(checks.wear, heights) * wanted
    gone = wear >= np.minimum(braces.nominal_wall, braces.t)
    if gone.any():
        name = mesh.node_names[braces.node[gone.argmax()]]
        raise InputError(f"it takes a whole wall at joint '{name}'", "Check the units", item=("checks", "wear"))
    return wear
