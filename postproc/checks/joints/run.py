"""Runs the joint checks that go with the model's steel rules, on every case."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.joints import Braces, Joints, by_brace, find_joints, joint_settings
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.schema.checks import Checks
from fopfem.models.schema.joints import LONGEST_CAN
from fopfem.models.schema.model import Model
from fopfem.models.steels import strengths
from fopfem.models.threads import each
from fopfem.models.wear import greatest_wear
from fopfem.postproc.checks.engine.formula import evaluate
from fopfem.postproc.checks.engine.records import Checked, CheckTable
from fopfem.postproc.checks.engine.rule_set import FormulaValues, RuleSet
from fopfem.postproc.checks.engine.suite import CheckInputs
from fopfem.postproc.checks.engine.tables import check_table
from fopfem.postproc.checks.joints.cover import covered_braces, listed, remarks, said_at
from fopfem.postproc.checks.joints.eccentric import overloaded_by_eccentricity, undrawn_eccentricity
from fopfem.postproc.checks.joints.flags import may_punch
from fopfem.postproc.checks.joints.load_path import Neighbours
from fopfem.postproc.checks.joints.search import JointSearch, Strengths, strengths_of
from fopfem.postproc.checks.joints.tables import slot_tables
from fopfem.postproc.checks.steel.codes import STEEL_CODES
from fopfem.solvers.response.case_response import CaseResponse

API_SAFETY, API_SAFETY_INCREASED = 1.6, 1.2
"""API RP 2A-WSD 4.3.2."""
LEAST_GAP = 0.05
"""In chord diameters. NORSOK N-004 Table 6-3."""
NO_FULL_CAN = Message(
    "Y and X action take the wall beyond the can, which is on the safe side. Give "
    "checks.joints.full_can, from your standard, to count the can"
)
NEEDS_OVERLAP = Message(
    "a brace passes only by the added strength of an overlap, and fails if built with a gap. Give "
    "offsets or checks.joints.least_gap, or check the overlap by other means"
)
PUNCHING = Message(
    "a brace outside the range of the joint formulas passes them, but would punch through the "
    "chord's wall. Thicken the chord, or widen the brace"
)
BENT = Message(
    "with least_gap the braces meet off the chord's axis, and that moment could overload the "
    "joint or its chord. Draw the braces where they will be"
)
_ACTIONS = {"K": 0, "Y": 2, "X": 3, None: None}


@dataclass(frozen=True)
class _Geometry:
    """The inputs of every brace with one factor of safety, and the strengths that follow from them."""

    inputs: dict[str, Array]
    strengths: Strengths


@dataclass(frozen=True)
class _Braces:
    """What is known of the braces before any case. Arrays have a row for each brace.

    Attributes:
        rows: Of the braces that are checked.
        drawn, apart: By API's factor of safety: the joints as they are drawn, and with each overlap opened.
        overlap_gain: The most by which opening its overlap can multiply a brace's utilisation.
        eccentricity: In m, that ``least_gap`` implies and the analysis lacks.
        log: The assumptions that were made.
    """

    joints: Joints
    rule_set: RuleSet
    rows: Array
    search: JointSearch
    drawn: dict[float, _Geometry]
    apart: dict[float, _Geometry]
    overlap_gain: Array
    eccentricity: Array
    log: Log


class _CaseResult(NamedTuple):
    """The records of one case, by brace, and for each checked brace whether it passes them but may fail otherwise."""

    table: CheckTable
    needs_overlap: Array
    punching: Array
    bent: Array


def joint_checks(inputs: CheckInputs, log: Log) -> Checked:
    model, mesh, cache = inputs.model, inputs.mesh, inputs.problem.cache
    settings = joint_settings(model)
    joints = cache.call(find_joints, model, mesh)
    wanted, gaps = cache.call(covered_braces, model, mesh, joints, settings)
    if not wanted.any():
        return Checked(unchecked=gaps)
    braces = cache.call(_prepare, model, mesh, joints, wanted)
    log.extend(braces.log)
    responses = inputs.responses
    nodes = joints.braces.node[braces.rows]
    tables: list[CheckTable] = []
    needs_overlap, punching, bent, failing = np.zeros((4, len(nodes)), bool)
    for result in each(partial(_check_case, inputs, braces), responses):
        tables += slot_tables(result.table, nodes, mesh.node_names)
        needs_overlap |= result.needs_overlap
        punching |= result.punching
        bent |= result.bent
        failing |= result.table.utilisation > 1
    if any(response.definition.has_spectrum for response in responses):
        log.assume(
            Message(
                "checks.joints: a spectrum gives no signs, and so no load path. In its cases each brace takes "
                "the worst of K, Y and X action that its neighbours allow, with both signs of its and the "
                "chord's forces"
            )
        )
    drawn = braces.drawn[API_SAFETY].inputs
    has_can = joints.braces.nominal_wall < joints.braces.T
    uncounted = ((drawn["L_c"] == 0) & has_can & (settings.full_can is None))[braces.rows]
    for say, chosen in ((log.assume, uncounted), (log.warn, uncounted & failing)):
        for gap in listed(mesh, nodes[chosen], NO_FULL_CAN):
            say(said_at(gap))
    for chosen, reason in ((needs_overlap, NEEDS_OVERLAP), (punching, PUNCHING), (bent, BENT)):
        for gap in listed(mesh, nodes[chosen], reason, "joints", partly=True):
            log.warn(said_at(gap))
            gaps += (gap,)
    return Checked(tuple(tables), gaps + remarks(mesh, joints, drawn["wear"], wanted, log))


def _prepare(model: Model, mesh: Mesh, joints: Joints, wanted: Array) -> _Braces:
    assert model.checks and model.checks.steel
    rule_set = STEEL_CODES[model.checks.steel].joints
    neighbours = Neighbours.of(joints)
    log = Log()
    drawn = joint_inputs(model, mesh, joints, neighbours, wanted, log)
    apart, overlap_gain = _built_apart(rule_set, drawn)
    action = by_brace(mesh, joint_settings(model), joints.braces.node, lambda joint: _ACTIONS[joint.action])
    factors = (API_SAFETY, API_SAFETY_INCREASED) if model.checks.one_third_increase else (API_SAFETY,)

    def geometry(inputs: dict[str, Array], factor: float) -> _Geometry:
        inputs = inputs | {"g_M": np.full(len(wanted), factor)}
        return _Geometry(inputs, strengths_of(rule_set, inputs))

    return _Braces(
        joints=joints,
        rule_set=rule_set,
        rows=np.flatnonzero(wanted),
        search=JointSearch.of(mesh, joints, neighbours, action),
        drawn={factor: geometry(drawn, factor) for factor in factors},
        apart={factor: geometry(apart, factor) for factor in factors},
        overlap_gain=overlap_gain,
        eccentricity=undrawn_eccentricity(joints),
        log=log,
    )


def _check_case(inputs: CheckInputs, braces: _Braces, response: CaseResponse) -> _CaseResult:
    name, rule_set, rows = response.definition.name, braces.rule_set, braces.rows
    factor = API_SAFETY_INCREASED if name in inputs.checks.one_third_increase else API_SAFETY

    def governing(geometry: _Geometry) -> tuple[FormulaValues, Array]:
        worst, position = braces.search.worst_states(geometry.strengths, response)
        values = {symbol: value[rows, None] for symbol, value in (geometry.inputs | worst).items()}
        return FormulaValues(rule_set, values), position[rows]

    [check] = rule_set.checks
    values, position = governing(braces.drawn[factor])
    members, at = np.divmod(braces.joints.braces.end[rows], 2)
    names = inputs.mesh.members.names
    table = check_table(
        rule_set, check, values, kind="member", case=name, names=names, rows=members, position=position, at=at
    )
    passing = (table.utilisation <= 1) & (name in inputs.solved.design_cases)
    needs_overlap, bent = np.zeros((2, len(rows)), bool)
    with np.errstate(all="ignore"):
        punching = passing & may_punch(values)
        if braces.eccentricity.any() and passing.any():
            bent = passing & overloaded_by_eccentricity(
                rule_set, values, response, braces.joints, rows, braces.eccentricity
            )
        if (passing & (table.utilisation * braces.overlap_gain[rows] > 1)).any():
            opened, _ = governing(braces.apart[factor])
            needs_overlap = passing & (np.ravel(evaluate(check.formula, opened)) > 1)
    return _CaseResult(table, needs_overlap, punching, bent)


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
    checks = model.checks
    settings = joint_settings(model)
    braces = joints.braces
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
        log.assume(Message("checks.joints: where a steel has no fy, its design resistance Ry is used, which is lower"))
    if checks.steel not in ("norsok-n004", "api-wsd"):
        log.assume(
            Message("checks.joints: with steel: {steel}, joints are checked by NORSOK N-004 6.4", steel=checks.steel)
        )
    tensile = np.array([material.fu or np.nan for material in materials])
    if checks.steel == "api-wsd" and np.isnan(tensile[used[:, :3]]).any():
        log.assume(Message("checks.joints: where a chord's steel has no fu, its fy is taken to be no more than 0.8 fu"))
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
