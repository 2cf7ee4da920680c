"""Records of the piles' axial capacity."""

from dataclasses import replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.pile_checks import PileChecks
from fopfem.postproc.checks.engine.records import Checked, CheckTable
from fopfem.postproc.checks.engine.rule_set import Check, FormulaValues
from fopfem.postproc.checks.engine.search import Candidates, find_worst
from fopfem.postproc.checks.engine.suite import CheckInputs
from fopfem.postproc.checks.engine.tables import check_table, unchecked_rows
from fopfem.postproc.checks.piles.axial_formulas import METHODS, common
from fopfem.solvers.foundations.piles.solution import PileSolution
from fopfem.solvers.response.combinations import weight_factors

CALCULATED = 1.4
"""VSN 51.3-85 5.5: Kn of a capacity that is calculated."""
USES = {"bearing": (False, "SF"), "pull_out": (True, "SF"), "rs_bearing": (False, "g_k"), "rs_pull_out": (True, "g_k")}
"""For each check, whether it is of tension, and the symbol of its factor."""


def axial_checks(inputs: CheckInputs, settings: PileChecks, solution: PileSolution, log: Log) -> Checked:
    model, piles, design = inputs.model, solution.piles, inputs.solved.design_cases
    along = piles.weights(model.site.water_density if model.site else 0.0)[:, :, 0] * piles.length[:, None]
    weights = np.add.reduceat(along, piles.first[:-1])
    capacities = [solution.capacities.get(name) for name in piles.names]
    methods = np.array([capacity.method if capacity else "" for capacity in capacities])
    no_tension = np.array([bool(capacity and np.isnan(capacity.tension[capacity.tip])) for capacity in capacities])
    pulled = np.zeros(len(piles), bool)
    tables = []
    for response in inputs.responses:
        case = response.definition
        factors = {
            "SF": _safety_factor(settings, case.name, case.name in design, log),
            "g_k": settings.reliability_factor,
        }
        steady, peak = solution.at_nodes(response, piles.first[:-1])
        most, least = steady[:, 6] + peak[:, 6], steady[:, 6] - peak[:, 6]
        weight = weights @ weight_factors(model, case)
        pulled |= (most.max(axis=1) > weight) & (case.name in design)
        for method in dict.fromkeys(capacity.method for capacity in capacities if capacity):
            for check in common.checks:
                pulls, symbol = USES[check.name]
                rows = np.flatnonzero((methods == method) & ~(no_tension & pulls))
                factor = factors[symbol]
                if len(rows) and factor:
                    force = most if pulls else least
                    tables.append(_table(solution, method, check, case.name, rows, force[rows], weight[rows], factor))
    gaps = (
        (methods == "", Message("axial capacity by API is not checked for a drilled pile, or one in a linear bed")),
        (pulled & no_tension, Message("it is in tension, which is not checked without service_factors.tension")),
    )
    return Checked(tuple(tables), unchecked_rows("pile", piles.names, gaps, partly=True, limit_state="pile_capacity"))


def _table(
    solution: PileSolution,
    method: str,
    check: Check,
    case: str,
    rows: Array,
    force: Array,
    weight: Array,
    factor: float,
) -> CheckTable:
    """``force`` is ``(rows, positions)`` in N, tension positive, and ``weight`` is that of each pile."""
    rule_set, *clauses = METHODS[method]
    pulls, factor_symbol = USES[check.name]
    names = solution.piles.names
    capacities = [solution.capacities[names[row]] for row in rows]
    soil = {symbol: np.array([[capacity.at_tip[symbol]] for capacity in capacities]) for symbol in capacities[0].at_tip}
    loads = {"N": force, "W": weight[:, None], factor_symbol: factor}
    [worst] = find_worst(rule_set, [check], Candidates(rows, soil | loads, tie_break=force if pulls else -force))
    net_pulls = (factor * (worst.inputs["N"] - weight)).tolist()
    needed = [
        capacity.penetration(tension=max(pull, 0.0)) if pulls else capacity.penetration(compression=max(-pull, 0.0))
        for capacity, pull in zip(capacities, net_pulls, strict=True)
    ]
    depths = {"z_tip": np.array([capacity.depth[capacity.tip] for capacity in capacities]), "z_req": np.array(needed)}
    values = FormulaValues(rule_set, worst.inputs | depths)
    cited = replace(check, clause=check.clause or clauses[pulls])
    return check_table(
        rule_set,
        cited,
        values,
        kind="pile",
        case=case,
        names=names,
        rows=rows,
        position=worst.state,
        shown=tuple(depths),
    )


def _safety_factor(settings: PileChecks, case: str, needed: bool, log: Log) -> float | None:
    factor = settings.safety_factors.get(case, settings.safety_factor)
    if factor:
        return factor
    if settings.capacity == "vsn-51.3-85":
        log.assume(
            Message(
                "checks.piles: Kn = {factor:g} where no safety factor is given, by VSN 51.3-85 5.5", factor=CALCULATED
            )
        )
        return CALCULATED
    if needed and settings.safety_factors:
        raise InputError(
            f"case '{case}' has no safety factor",
            "Add it, or give safety_factor for all other cases",
            item=("checks", "piles", "safety_factors"),
        )
    return None
