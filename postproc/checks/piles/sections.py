"""Records of the sections down each pile, at their worst station and position."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np

from fopfem.models.constants import GRAVITY, Array
from fopfem.models.errors import InputError
from fopfem.models.limit_states import DETAILING
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.piles import Piles, piles_carry_p_delta
from fopfem.models.schema.checks import Checks
from fopfem.models.schema.model import Model
from fopfem.models.schema.pile_checks import PileChecks
from fopfem.models.schema.site import Site
from fopfem.models.soil import pile_profile
from fopfem.models.steels import design_resistance
from fopfem.models.threads import each
from fopfem.models.wear import wear_at
from fopfem.postproc.checks.engine.records import Checked, CheckTable
from fopfem.postproc.checks.engine.rule_set import Check, RuleSet
from fopfem.postproc.checks.engine.search import Candidates, worst_tables
from fopfem.postproc.checks.engine.suite import CheckInputs
from fopfem.postproc.checks.engine.tables import rule_of
from fopfem.postproc.checks.piles.columns import column_inputs
from fopfem.postproc.checks.piles.ground import pile_gaps
from fopfem.postproc.checks.piles.section_formulas import grouted, plain
from fopfem.postproc.checks.steel.codes import STEEL_CODES
from fopfem.postproc.checks.steel.water import sea_inputs
from fopfem.solvers.foundations.piles.solution import PileSolution
from fopfem.solvers.response.case_response import CaseResponse

OF_A_COLUMN = frozenset({"P", "L_y", "lam_max"})
NOT_OF_A_SECTION = OF_A_COLUMN | {"L_r"}
"""The symbols of a column, and of a shell under pressure."""
DRY = dict.fromkeys(("sealed", "rho", "g", "g_still", "g_wave", "h", "H", "k_w", "d", "p_in"), 0.0)


@dataclass(frozen=True)
class _Stations:
    """The places down each pile at which its section is checked. Arrays are ``(piles, stations)``."""

    node: Array
    row: Array  # of the piles' sections
    at: Array  # share of the pile's length
    tubes: dict[str, Array]  # the inputs that describe the section, by symbol
    hollow: Array  # sealed, and not filled with grout


@dataclass(frozen=True)
class _Rules:
    """A rule set for the sections, with its inputs and the stations at which it applies."""

    rule_set: RuleSet
    inputs: dict[str, Array]
    covered: Array


def section_checks(inputs: CheckInputs, solution: PileSolution, log: Log) -> Checked:
    model, checks, piles = inputs.model, inputs.checks, solution.piles
    settings = checks.piles or PileChecks()
    stations = _stations(model, checks, piles)
    tubes = stations.tubes
    composite = (tubes["E_g"] > 0) & bool(settings.grout_strength)
    rules = [
        _Rules(rule_set, tubes | {key: _strengths(model, piles, stations.row, key, covered)}, covered)
        for rule_set, key, covered in _rule_sets(checks, settings, composite, log)
        if covered.any()
    ]
    responses = inputs.responses
    may_collapse = np.asarray(stations.hollow.any(axis=1)) & (not checks.steel)
    tables: list[CheckTable] = []
    for of_case, collapsing in each(partial(_check_case, inputs, solution, stations, rules), responses):
        tables += of_case
        may_collapse |= collapsing
    no_column_rules = np.zeros(len(piles), bool)
    if not checks.steel:
        for response in responses:
            no_column_rules |= _needs_column(response, len(piles))
    limit = STEEL_CODES[checks.steel].greatest_diameter_ratio if checks.steel else np.inf
    gaps = (
        (
            np.asarray(((tubes["E_g"] > 0) & ~composite).any(axis=1)),
            Message("its grout is not checked without checks.piles.grout_strength"),
            DETAILING,  # the tube is checked as if it carried everything
        ),
        (no_column_rules, Message("the soil does not hold it against buckling. Give checks.steel"), "pile_strength"),
        (
            np.full(len(piles), not piles_carry_p_delta(model)),
            Message("its buckling is not checked. Remove analysis.pile_p_delta"),
            "stability",
        ),
        (may_collapse, Message("water and soil pressure are not checked"), "pile_strength"),
        (
            np.asarray((tubes["D_0"] > limit * tubes["t_0"]).any(axis=1)),
            Message("D/t is above {limit:g}, outside the steel code's range", limit=limit),
            "pile_strength",
        ),
    )
    return Checked(tuple(tables), pile_gaps(piles, gaps))


def _check_case(
    inputs: CheckInputs, solution: PileSolution, stations: _Stations, rules: list[_Rules], response: CaseResponse
) -> tuple[list[CheckTable], Array]:
    """The records, and true for each pile that a bound on the water and soil pressure could collapse."""
    model, checks, piles, case = inputs.model, inputs.checks, solution.piles, response.definition
    settings = checks.piles or PileChecks()
    constants = DRY | {
        "g_s": settings.steel_factor or 1.0,
        "R_g": settings.grout_strength or 0.0,
        "increase": 4 / 3 if case.name in checks.one_third_increase else 1.0,
    }
    needs_column = _needs_column(response, len(piles)) & bool(checks.steel)
    forces = _forces(solution, response, stations.node, of_column=bool(needs_column.any()))

    def search(rule_set: RuleSet, chosen: list[Check], values: dict[str, Any], covered: Array) -> list[CheckTable]:
        by_station = {symbol: value[..., None] if np.ndim(value) else value for symbol, value in values.items()}
        candidates = Candidates(
            np.arange(len(piles)), constants | by_station, forces, covered[..., None], stations.at[..., None]
        )
        return worst_tables(rule_set, [candidates], kind="pile", case=case, names=piles.names, checks=chosen)

    tables = []
    for entry in rules:
        tables += search(entry.rule_set, _of_sections(entry.rule_set), entry.inputs, entry.covered)
    column: dict[str, Array] = {}
    if checks.steel and needs_column.any():
        code = STEEL_CODES[checks.steel]
        covered = np.broadcast_to(needs_column[:, None], stations.row.shape)
        column = column_inputs(model, piles, case, stations.tubes, stations.row)
        strength = {code.strength: _strengths(model, piles, stations.row, code.strength, covered)}
        tables += search(code.tubes, _of_columns(code.tubes), stations.tubes | column | strength, covered)
    may_collapse = np.zeros(len(piles), bool)
    if checks.steel and stations.hollow.any() and case.name in inputs.solved.design_cases:
        rule_set = rules[0].rule_set
        of_sections = _of_sections(rule_set, frozenset() if column else OF_A_COLUMN)
        under_pressure = [check for check in of_sections if "p" in _symbols_of(rule_set, check)]
        pressure = _pressure_bound(model, piles, response, stations.node)
        for table in search(rule_set, under_pressure, rules[0].inputs | pressure | column, stations.hollow):
            may_collapse[table.rows] |= table.utilisation > 1
    return tables, may_collapse


def _pressure_bound(model: Model, piles: Piles, response: CaseResponse, node: Array) -> dict[str, Any]:
    """The inputs of a sealed tube that the soil presses on with its whole vertical stress, and does not support."""
    sea = sea_inputs(model, response.definition) | {"sealed": 1.0}
    sea["rho"] = sea["rho"] or Site.model_fields["water_density"].default
    profiles = [pile_profile(model, name, Log()) for name in piles.names]
    stress = np.concatenate(
        [profile.stress(piles.depth[piles.nodes(number)]) for number, profile in enumerate(profiles)]
    )
    head = sea["d"] + piles.depth + stress / (GRAVITY * sea["rho"])
    return sea | {"h": head[node], "L_r": np.broadcast_to(piles.distance[node[:, -1:]], node.shape)}


def _rule_sets(
    checks: Checks, settings: PileChecks, composite: Array, log: Log
) -> Iterator[tuple[RuleSet, str, Array]]:
    """Each with the key of the steel's strength, and the stations at which it applies."""
    if checks.steel:
        yield STEEL_CODES[checks.steel].tubes, STEEL_CODES[checks.steel].strength, ~composite
        if not settings.steel_factor and not composite.any():
            return
    if settings.steel_factor or not checks.steel:
        if not settings.steel_factor and not composite.all():
            log.assume(
                Message("checks.piles: with no steel_factor and no steel code, the piles' stress is held to fy itself")
            )
        yield plain, "fy", ~composite
    yield grouted, "Ry", composite


@cache
def _of_sections(rule_set: RuleSet, left_out: frozenset[str] = NOT_OF_A_SECTION) -> list[Check]:
    return [check for check in rule_set.checks if left_out.isdisjoint(_symbols_of(rule_set, check))]


def _symbols_of(rule_set: RuleSet, check: Check) -> set[str]:
    return {step.symbol for step in rule_of(rule_set, check).steps}


def _of_columns(rule_set: RuleSet) -> list[Check]:
    return [
        check for check in _of_sections(rule_set, NOT_OF_A_SECTION - OF_A_COLUMN) if check not in _of_sections(rule_set)
    ]


def _needs_column(response: CaseResponse, count: int) -> Array:
    loads = response.definition.pile_euler_loads
    return np.zeros(count, bool) if loads is None else np.isfinite(loads)


def _stations(model: Model, checks: Checks, piles: Piles) -> _Stations:
    """A splice stands twice, once with each section. A short pile is filled up with its tip."""
    by_pile = []
    for number in range(len(piles)):
        node = np.arange(piles.first[number], piles.first[number + 1])
        splice = node[1:][np.diff(piles.sections.segment[node]) != 0]
        by_pile.append(np.array([np.append(splice, node), np.append(splice - 1, node)]))
    most = max(pairs.shape[1] for pairs in by_pile)
    padded = [np.pad(pairs, ((0, 0), (0, most - pairs.shape[1])), mode="edge") for pairs in by_pile]
    node, row = np.stack(padded, axis=1)
    sections = piles.sections
    tubes = {
        "D_0": sections.diameter[row],
        "t_0": sections.wall[row],
        "E": sections.E[row],
        "E_g": sections.grout_E[row],
    }
    tubes["wear"] = wear_at(checks.wear, piles.points[node, 2])
    gone = (tubes["wear"] >= tubes["t_0"]).any(axis=1)
    if gone.any():
        name = piles.names[gone.argmax()]
        raise InputError(f"it takes the whole wall of pile '{name}'", "Check the units", item=("checks", "wear"))
    hollow = np.array([[pile.end == "closed"] for pile in model.piles.values()]) & (tubes["E_g"] == 0)
    return _Stations(node, row, piles.distance[node] / piles.distance[node[:, -1:]], tubes, hollow)


def _strengths(model: Model, piles: Piles, row: Array, key: str, needed: Array) -> Array:
    values = np.ones(row.shape)
    for number, (name, pile) in enumerate(model.piles.items()):
        segment = piles.sections.segment[row[number]]
        materials = [*(length.material or pile.material for length in pile.segments), pile.material]
        for index in np.unique(segment[needed[number]]):
            here = segment == index
            material = model.materials[materials[index]]
            item = ("materials", materials[index])
            value = getattr(material, key)
            if value is None and key == "Ry" and material.grade:
                value = design_resistance(material.grade, piles.sections.wall[row[number, here][0]], (*item, "grade"))
            if value is None:
                raise InputError(f"{key} is missing, and the check of pile '{name}' needs it", f"Give {key}", item=item)
            values[number, here] = value
    return values


def _forces(solution: PileSolution, response: CaseResponse, node: Array, *, of_column: bool) -> dict[str, Array]:
    """N, C, V, T and M ``(piles, stations, states)``. A spectrum doubles the states: N's peak is added, then taken off.

    A column has My and Mz too, and P: the greatest compression from a station down.
    """
    steady, peak = (values[:, 6:] for values in solution.at_nodes(response, slice(None)))
    if response.definition.has_spectrum:
        axial = np.hstack([steady[:, 0] + peak[:, 0], steady[:, 0] - peak[:, 0]])
        steady = np.tile(np.abs(steady) + peak, 2)
        steady[:, 0] = axial
    N, Vy, Vz, T, My, Mz = steady.swapaxes(0, 1)
    forces = {"N": N, "C": -N, "V": np.sqrt(Vy**2 + Vz**2), "T": np.abs(T), "M": np.sqrt(My**2 + Mz**2)}
    if of_column:
        below = [np.maximum.accumulate(-pile[::-1])[::-1] for pile in np.split(N, solution.piles.first[1:-1])]
        forces |= {"P": np.concatenate(below), "My": np.abs(My), "Mz": np.abs(Mz)}
    return {symbol: values[node] for symbol, values in forces.items()}
