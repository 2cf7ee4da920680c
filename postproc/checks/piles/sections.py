"""Records of the sections down each pile, at their worst station and position."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np

from fopfem.models.constants import GRAVITY, Array
from fopfem.models.errors import InputError
from fopfem.models.limit_states import DETAILING
from fopfem.models.log import Log
from fopfem.models.piles import Piles, piles_carry_p_delta
from fopfem.models.schema.checks import Checks
from fopfem.models.schema.model import Model
from fopfem.models.schema.pile_checks import PileChecks
from fopfem.models.schema.site import Site
from fopfem.models.soil import pile_profile
from fopfem.models.steels import design_resistance
from fopfem.models.wear import wear_at
from fopfem.postproc.checks.engine.cases import design_responses
from fopfem.postproc.checks.engine.formula import evaluate
from fopfem.postproc.checks.engine.records import Checked, CheckTable
from fopfem.postproc.checks.engine.rule_set import Check, FormulaValues, RuleSet
from fopfem.postproc.checks.engine.tables import check_table, rule_of
from fopfem.postproc.checks.piles.columns import column_inputs
from fopfem.postproc.checks.piles.ground import pile_gaps
from fopfem.postproc.checks.steel.codes import STEEL_CODES
from fopfem.postproc.checks.steel.water import sea_inputs
from fopfem.postproc.piles import PileSolution
from fopfem.solvers.response.case_response import CaseResponse

OF_A_COLUMN = frozenset({"P", "L_y", "lam_max"})
NOT_OF_A_SECTION = OF_A_COLUMN | {"L_r"}
"""The symbols of a column, and of a shell under pressure."""
DRY = dict.fromkeys(("sealed", "rho", "g", "g_still", "g_wave", "h", "H", "k_w", "d", "p_in"), 0.0)


def section_checks(
    model: Model, checks: Checks, found: PileSolution, responses: Sequence[CaseResponse], log: Log
) -> Checked:
    piles, settings = found.piles, checks.piles or PileChecks()
    node, row = _stations(piles)
    at = piles.distance[node] / piles.distance[node[:, -1:]]
    own = piles.sections
    inputs = {"D_0": own.diameter[row], "t_0": own.wall[row], "E": own.E[row], "E_g": own.grout_E[row]}
    inputs["wear"] = wear_at(checks.wear, piles.points[node, 2])
    gone = (inputs["wear"] >= inputs["t_0"]).any(axis=1)
    if gone.any():
        name = piles.names[gone.argmax()]
        raise InputError(f"it takes the whole wall of pile '{name}'", "Check the units", item=("checks", "wear"))
    composite = (inputs["E_g"] > 0) & bool(settings.grout_strength)
    shared = DRY | {"g_s": settings.steel_factor or 1.0, "R_g": settings.grout_strength or 0.0}
    rule_sets = [
        (rule_set, inputs | {key: _strengths(model, piles, row, key, where)}, where)
        for rule_set, key, where in _rule_sets(checks, settings, composite, log)
        if where.any()
    ]
    hollow = np.array([[pile.end == "closed"] for pile in model.piles.values()]) & (inputs["E_g"] == 0)
    may_collapse = hollow.any(axis=1) & (not checks.steel)
    no_column_rules = np.zeros(len(piles), bool)
    design = {response.definition.name for response in design_responses(responses)}
    tables: list[CheckTable] = []
    for response in responses:
        case = shared | {"increase": 4 / 3 if response.definition.name in checks.one_third_increase else 1.0}
        forces = _Forces(found, response, node)
        for rule_set, values, where in rule_sets:
            tables += _tables(rule_set, values, case, forces, where, at, response, piles.names, _of_sections(rule_set))
        needs_column = _needs_column(response, len(piles))
        column: dict[str, Array] = {}
        if checks.steel and needs_column.any():
            rules, forces = STEEL_CODES[checks.steel], _Forces(found, response, node, of_column=True)
            where = np.broadcast_to(needs_column[:, None], row.shape)
            column = column_inputs(model, piles, response.definition, inputs, row)
            values = inputs | column | {rules.strength: _strengths(model, piles, row, rules.strength, where)}
            chosen = _of_columns(rules.tubes)
            tables += _tables(rules.tubes, values, case, forces, where, at, response, piles.names, chosen)
        elif not checks.steel:
            no_column_rules |= needs_column
        if checks.steel and hollow.any() and response.definition.name in design:
            rule_set, values, _ = rule_sets[0]
            sea, along = _pressure_bound(model, piles, response, node)
            case = {symbol: value for symbol, value in (case | sea).items() if symbol not in along}
            chosen = _of_sections(rule_set, frozenset() if column else OF_A_COLUMN)
            for table in _tables(
                rule_set, values | along | column, case, forces, hollow, at, response, piles.names, chosen
            ):
                if any(step.symbol == "p" for step in table.rule.steps):
                    may_collapse[table.rows] |= table.utilisation > 1
    thin = STEEL_CODES[checks.steel].valid.get("D/t", np.inf) if checks.steel else np.inf
    gaps = (
        (
            np.any((inputs["E_g"] > 0) & ~composite, axis=1),
            "its grout is not checked without checks.piles.grout_strength",
            DETAILING,  # the tube is checked as if it carried everything
        ),
        (no_column_rules, "the soil does not hold it against buckling. Give checks.steel", "pile_strength"),
        (
            np.full(len(piles), not piles_carry_p_delta(model)),
            "its buckling is not checked. Remove analysis.pile_p_delta",
            "stability",
        ),
        (may_collapse, "water and soil pressure are not checked", "pile_strength"),
        (
            np.any(inputs["D_0"] > thin * inputs["t_0"], axis=1),
            f"D/t is above {thin:g}, outside the steel code's range",
            "pile_strength",
        ),
    )
    return Checked(tuple(tables), pile_gaps(piles, gaps))


def _pressure_bound(
    model: Model, piles: Piles, response: CaseResponse, node: Array
) -> tuple[dict[str, float], dict[str, Array]]:
    """The inputs of a sealed tube that the soil presses on with its whole vertical stress, and does not support."""
    sea = sea_inputs(model, response.definition) | {"sealed": 1.0}
    sea["rho"] = sea["rho"] or Site.model_fields["water_density"].default
    profiles = [pile_profile(model, name, Log()) for name in piles.names]
    stress = np.concatenate([one.stress(piles.depth[piles.nodes(number)]) for number, one in enumerate(profiles)])
    head = sea["d"] + piles.depth + stress / (GRAVITY * sea["rho"])
    return sea, {"h": head[node], "L_r": np.broadcast_to(piles.distance[node[:, -1:]], node.shape)}


def _rule_sets(
    checks: Checks, settings: PileChecks, composite: Array, log: Log
) -> Iterator[tuple[RuleSet, str, Array]]:
    """Each with the key of the steel's strength, and the stations at which it applies."""
    if checks.steel:
        yield STEEL_CODES[checks.steel].tubes, STEEL_CODES[checks.steel].strength, ~composite
        if not settings.steel_factor and not composite.any():
            return
    from fopfem.postproc.checks.piles.section_formulas import grouted, plain

    if settings.steel_factor or not checks.steel:
        if not settings.steel_factor and not composite.all():
            log.assume("checks.piles: with no steel_factor and no steel code, the piles' stress is held to fy itself")
        yield plain, "fy", ~composite
    yield grouted, "Ry", composite


@cache
def _of_sections(rule_set: RuleSet, left_out: frozenset[str] = NOT_OF_A_SECTION) -> list[Check]:
    return [one for one in rule_set.checks if left_out.isdisjoint(step.symbol for step in rule_of(rule_set, one).steps)]


def _of_columns(rule_set: RuleSet) -> list[Check]:
    return [one for one in _of_sections(rule_set, NOT_OF_A_SECTION - OF_A_COLUMN) if one not in _of_sections(rule_set)]


def _needs_column(response: CaseResponse, count: int) -> Array:
    loads = response.definition.pile_euler_loads
    return np.zeros(count, bool) if loads is None else np.isfinite(loads)


def _stations(piles: Piles) -> tuple[Array, Array]:
    """``(piles, k)``: the nodes, and the rows of their sections. A splice stands twice, and the tip fills up."""
    lists = []
    for number in range(len(piles)):
        node = np.arange(piles.first[number], piles.first[number + 1])
        splice = node[1:][np.diff(piles.sections.segment[node]) != 0]
        lists.append(np.array([np.append(splice, node), np.append(splice - 1, node)]))
    most = max(one.shape[1] for one in lists)
    node, row = np.stack([np.pad(one, ((0, 0), (0, most - one.shape[1])), mode="edge") for one in lists], axis=1)
    return node, row


def _strengths(model: Model, piles: Piles, row: Array, key: str, needed: Array) -> Array:
    values = np.ones(row.shape)
    for number, (name, pile) in enumerate(model.piles.items()):
        segment = piles.sections.segment[row[number]]
        materials = [*(one.material or pile.material for one in pile.segments), pile.material]
        for index in np.unique(segment[needed[number]]):
            here, material, item = segment == index, model.materials[materials[index]], ("materials", materials[index])
            value = getattr(material, key)
            if value is None and key == "Ry" and material.grade:
                value = design_resistance(material.grade, piles.sections.wall[row[number, here][0]], (*item, "grade"))
            if value is None:
                raise InputError(f"{key} is missing, and the check of pile '{name}' needs it", f"Give {key}", item=item)
            values[number, here] = value
    return values


class _Forces:
    """N, C, V, T and M at the stations ``node``. A spectrum doubles the states: N's swing is added, then taken off.

    A column has My and Mz too, and P: the greatest compression from a station down.
    """

    def __init__(self, found: PileSolution, response: CaseResponse, node: Array, *, of_column: bool = False) -> None:
        steady, peak = (values[:, 6:] for values in found.at_nodes(response, slice(None)))
        if response.definition.has_spectrum:
            axial = np.hstack([steady[:, 0] + peak[:, 0], steady[:, 0] - peak[:, 0]])
            steady = np.tile(np.abs(steady) + peak, 2)
            steady[:, 0] = axial
        self._node, self._values = node, steady
        N, Vy, Vz, T, My, Mz = steady.swapaxes(0, 1)
        squares = {"V": Vy**2 + Vz**2, "T": T**2, "M": My**2 + Mz**2}
        most = {symbol: np.sqrt(values.max(axis=1)) for symbol, values in squares.items()}
        most |= {"N": N.max(axis=1), "C": -N.min(axis=1)}
        self._column: dict[str, Array] = {}
        if of_column:
            below = [np.maximum.accumulate(-part[::-1])[::-1] for part in np.split(N, found.piles.first[1:-1])]
            self._column = {"P": np.concatenate(below), "My": np.abs(My), "Mz": np.abs(Mz)}
            most |= {symbol: values.max(axis=1) for symbol, values in self._column.items()}
        self.greatest = {symbol: values[node] for symbol, values in most.items()}

    def at(self, pile: Array, station: Array) -> dict[str, Array]:
        """``(stations, states)``"""
        N, Vy, Vz, T, My, Mz = self._values[self._node[pile, station]].swapaxes(0, 1)
        column = {symbol: values[self._node[pile, station]] for symbol, values in self._column.items()}
        return column | {"N": N, "C": -N, "V": np.sqrt(Vy**2 + Vz**2), "T": np.abs(T), "M": np.sqrt(My**2 + Mz**2)}


def _utilisation(check: Check, sheet: FormulaValues, covered: Array) -> Array:
    """-1 where the check does not apply. What cannot be worked out has no capacity."""
    used = evaluate(check.formula, sheet)
    applies = np.logical_and(covered, evaluate(check.when, sheet)) if check.when else covered
    return np.where(applies, np.where(np.isnan(used), np.inf, used), -1.0)


def _tables(
    rule_set: RuleSet,
    sections: dict[str, Array],
    case: dict[str, float],
    forces: _Forces,
    covered: Array,
    at: Array,
    response: CaseResponse,
    names: tuple[str, ...],
    chosen: list[Check],
) -> Iterator[CheckTable]:
    """A check on a station's greatest forces bounds it there, so few stations need every state worked out."""
    bounds, every = FormulaValues(rule_set, sections | case | forces.greatest), np.arange(len(at))

    def in_all_states(check: Check, pile: Array, station: Array) -> Array:
        own = forces.at(pile, station)
        sheet = FormulaValues(
            rule_set, {symbol: values[pile, station, None] for symbol, values in sections.items()} | case | own
        )
        where = covered[pile, station, None].repeat(own["N"].shape[1], axis=1)
        return _utilisation(check, sheet, where & evaluate(check.within, sheet) if check.within else where)

    for check in chosen:
        bound = _utilisation(check, bounds, covered) * check.slack
        if bound.max() < 0:
            continue
        worst, responses, likely = np.full(at.shape, -1.0), np.zeros(at.shape, int), bound.argmax(axis=1)
        used = in_all_states(check, every, likely)
        worst[every, likely], responses[every, likely] = used.max(axis=1), used.argmax(axis=1)
        rivals = bound > worst.max(axis=1, keepdims=True)
        rivals[every, likely] = False
        if rivals.any():
            used = in_all_states(check, *np.nonzero(rivals))
            worst[rivals], responses[rivals] = used.max(axis=1), used.argmax(axis=1)
        rows = np.flatnonzero(worst.max(axis=1) >= 0)
        if len(rows):
            place = (rows, worst[rows].argmax(axis=1))
            inputs: dict[str, Any] = {symbol: values[place] for symbol, values in sections.items()}
            inputs |= {symbol: one[range(len(rows)), responses[place]] for symbol, one in forces.at(*place).items()}
            yield check_table(
                rule_set,
                check,
                FormulaValues(rule_set, inputs | case),
                kind="pile",
                case=response.definition.name,
                names=names,
                rows=rows,
                position=responses[place] % response.definition.positions,
                at=at[place],
            )
