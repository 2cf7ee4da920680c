"""Runs the checks of the platform as a whole: the air gap, and those that a model asks for."""

from collections.abc import Iterable

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, unknown_name
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.schema.checks import Checks
from fopfem.models.schema.platform import Overturning, Sway
from fopfem.postproc.checks.engine.records import Checked, CheckTable, Unchecked
from fopfem.postproc.checks.engine.rule_set import FormulaValues
from fopfem.postproc.checks.engine.search import Candidates, worst_tables
from fopfem.postproc.checks.engine.suite import CheckInputs
from fopfem.postproc.checks.engine.tables import checks_with_inputs
from fopfem.postproc.checks.platform.clearance import clearance_checks
from fopfem.postproc.checks.platform.lifting import lifting_checks
from fopfem.postproc.checks.platform.rules import rule_set
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.definition import CaseDefinition

ITEM = ("checks", "platform")


def platform_checks(inputs: CheckInputs, log: Log) -> Checked:
    settings = inputs.checks.platform
    checked = clearance_checks(inputs, settings.clearance if settings else None, log)
    if settings is None:
        return checked
    tables = _sway(inputs, settings.sway, log) if settings.sway else []
    if settings.overturning:
        tables += _overturning(inputs, settings.overturning, log)
        reason = Message("sliding, and the bearing of mudmats, are not checked while it stands unpiled")
        checked += Checked(unchecked=(Unchecked("platform", ("block",), reason, True, "foundation"),))
    if settings.lifting:
        checked += lifting_checks(inputs, settings.lifting, log)
    return checked + Checked(tuple(tables))


def service_cases(checks: Checks) -> Iterable[str]:
    return checks.platform.sway.cases if checks.platform and checks.platform.sway else ()


def _block_tables(candidates: Candidates, case: CaseDefinition) -> list[CheckTable]:
    checks = checks_with_inputs(rule_set, candidates.inputs)
    return worst_tables(rule_set, [candidates], kind="platform", case=case, names=("block",), checks=checks)


def _sway(inputs: CheckInputs, sway: Sway, log: Log) -> list[CheckTable]:
    mesh = inputs.mesh
    item = (*ITEM, "sway")
    nodes = np.array([mesh.node(name, (*item, "top", index)) for index, name in enumerate(sway.top)])
    height = mesh.points[nodes, 2].mean() - sway.bottom
    if height <= 0:
        raise InputError("bottom is not below the top nodes", "Give it as a height, z up", item=(*item, "bottom"))
    tables = []
    for response in inputs.named_responses(sway.cases, (*item, "cases")):
        if any(abs(factor) not in (0, 1) for factor in response.definition.factors.values()):
            log.warn(
                Message(
                    "checks.platform.sway: '{case}' has load factors, but VSN 51.3-85 1.2.8 takes none",
                    case=response.definition.name,
                )
            )
        moves = np.linalg.norm(response.extreme(lambda load: load.displacement[:][nodes, :2]), axis=1)
        candidates = Candidates(np.zeros(1, int), {"u": moves, "h": height}, parts=np.array(sway.top)[:, None])
        tables += _block_tables(candidates, response.definition)
    return tables


def _overturning(inputs: CheckInputs, overturning: Overturning, log: Log) -> list[CheckTable]:
    model, mesh, solved = inputs.model, inputs.mesh, inputs.solved
    item = (*ITEM, "overturning")
    start, end = _edges(mesh, overturning, log)
    along = mesh.points[end] - mesh.points[start]
    along /= np.linalg.norm(along, axis=1, keepdims=True)
    # The outline runs anticlockwise, so a positive moment about an edge lifts the inside.
    levers = np.column_stack([np.cross(along, mesh.base_point - mesh.points[start]), along])

    def tipping(response: CaseResponse) -> Array:
        return response.extreme(lambda load: levers @ load.base, 1)

    still = {}
    weight, lift = np.zeros((2, len(start)))
    for index, name in enumerate(overturning.weights):
        case = model.load_cases.get(name)
        if case is None or name not in solved.definitions:
            raise unknown_name("load case", name, model.load_cases, (*item, "weights", index))
        if solved.definitions[name].positions > 1 or (
            case.buoyancy and case.model_fields_set - {"buoyancy", "kind", "water_level"}
        ):
            problem = f"only weight takes the factor 0.9, and '{name}' holds more than weight or buoyancy alone"
            raise InputError(problem, "Give the buoyancy a case of its own", item=(*item, "weights", index))
        if name not in still:
            still[name] = tipping(solved.response(name))[:, 0]
            if case.buoyancy:
                lift += still[name]
            else:
                weight -= still[name]
    if model.site and not any(model.load_cases[name].buoyancy for name in still):
        raise InputError("none of them holds the buoyancy", "Add a case with buoyancy: true", item=(*item, "weights"))
    values = {"M_G": weight[:, None], "M_B": lift[:, None]}
    holding = FormulaValues(rule_set, values)["M_h"]
    # If the weight does not hold it about some edge, the worst of those is recorded.
    edges = (holding.min() > 0) | (np.arange(len(holding))[:, None] == holding.argmin())
    names = mesh.node_names
    about = [[Message("about {start} to {end}", start=names[i], end=names[j])] for i, j in zip(start, end, strict=True)]
    tables = []
    for response in inputs.named_responses(overturning.cases, (*item, "cases")):
        factors = response.definition.factors
        for name in factors.keys() - still.keys():
            if model.load_cases[name].self_weight or model.load_cases[name].buoyancy:
                problem = f"'{name}' has weight or buoyancy, and is not among the weights"
                raise InputError(
                    problem, "Keep weight apart from the sea's loads, and name its case", item=(*item, "cases")
                )
        moments = tipping(response) - sum(factors.get(name, 0.0) * moment[:, None] for name, moment in still.items())
        candidates = Candidates(
            np.zeros(1, int),
            values | {"M_o": moments},
            covered=edges,
            parts=np.array(about, object),
            tie_break=moments / np.where(holding > 0, holding, 1.0),
        )
        tables += _block_tables(candidates, response.definition)
    return tables


def _edges(mesh: Mesh, overturning: Overturning, log: Log) -> tuple[Array, Array]:
    """The nodes at the two ends of each edge of the feet's outline, anticlockwise from above."""
    from scipy.spatial import ConvexHull, QhullError

    item = (*ITEM, "overturning", "feet")
    if overturning.feet:
        feet = np.array([mesh.node(name, (*item, index)) for index, name in enumerate(overturning.feet)])
    else:
        feet = np.flatnonzero(mesh.held[:, 2] | (mesh.springs[:, 2] > 0))
        log.assume(Message("checks.platform.overturning: the block stands on the nodes that are held vertically"))
    try:
        outline = feet[ConvexHull(mesh.points[feet, :2]).vertices]
    except (QhullError, ValueError):
        raise InputError(
            "the feet enclose no area in plan", "Name three or more that are not in line", item=item
        ) from None
    return outline, np.roll(outline, -1)
