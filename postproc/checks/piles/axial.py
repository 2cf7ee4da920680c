"""Records of the piles' axial capacity."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.log import Log
from fopfem.models.schema.model import Model
from fopfem.models.schema.pile_checks import PileChecks
from fopfem.postproc.checks.engine.records import Checked
from fopfem.postproc.checks.engine.rule_set import FormulaValues
from fopfem.postproc.checks.engine.tables import check_table, unchecked_rows
from fopfem.postproc.checks.piles.axial_formulas import METHODS, common
from fopfem.postproc.piles import PileSolution
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.combinations import weight_factors

CALCULATED = 1.4
"""VSN 51.3-85 5.5: Kn of a capacity that is calculated."""
USES = {"bearing": (False, "SF"), "pull_out": (True, "SF"), "rs_bearing": (False, "g_k"), "rs_pull_out": (True, "g_k")}
"""For each check, whether it is of tension, and the symbol of its factor."""


def axial_checks(
    model: Model,
    settings: PileChecks,
    found: PileSolution,
    responses: Sequence[CaseResponse],
    design: Collection[str],
    log: Log,
) -> Checked:
    piles, tables = found.piles, []
    along = piles.weights(model.site.water_density if model.site else 0.0)[:, :, 0] * piles.length[:, None]
    weights, pulled = np.add.reduceat(along, piles.first[:-1]), np.zeros(len(piles), bool)
    capacities = [found.capacities.get(name) for name in piles.names]
    methods = np.array([one.method if one else "" for one in capacities])
    no_tension = np.array([one is not None and np.isnan(one.tension[one.tip]) for one in capacities])
    for response in responses:
        case = response.definition.name
        factors = {"SF": _safety_factor(settings, case, case in design, log), "g_k": settings.reliability_factor}
        steady, peak = found.at_nodes(response, piles.first[:-1])
        force, peak, weight = (
            steady[:, 6],
            peak[:, 6],
            weights @ weight_factors(model, response.definition),
        )
        pulled |= ((force + peak).max(axis=1) > weight) & (case in design)
        for method in dict.fromkeys(one.method for one in capacities if one):
            rule_set, *clauses = METHODS[method]
            for check in common.checks:
                pulls, symbol = USES[check.name]
                rows = np.flatnonzero((methods == method) & ~(no_tension & pulls))
                if not (len(rows) and (factor := factors[symbol])):
                    continue
                worst = force[rows] + peak[rows] if pulls else force[rows] - peak[rows]
                position = worst.argmax(axis=1) if pulls else worst.argmin(axis=1)
                loads: dict[str, Any] = {"N": worst[range(len(rows)), position], "W": weight[rows], symbol: factor}
                inputs = loads | _soil_inputs(found, rows, factor * (loads["N"] - loads["W"]), pulls)
                table = check_table(
                    rule_set,
                    replace(check, clause=check.clause or clauses[pulls]),
                    FormulaValues(rule_set, inputs),
                    kind="pile",
                    case=case,
                    names=piles.names,
                    rows=rows,
                    position=position,
                    shown=("z_tip", "z_req"),
                )
                tables.append(table)
    gaps = (
        (methods == "", "axial capacity by API is not checked for a drilled pile, or one in a linear bed"),
        (pulled & no_tension, "it is in tension, which is not checked without service_factors.tension"),
    )
    return Checked(tuple(tables), unchecked_rows("pile", piles.names, gaps, partly=True, limit_state="pile_capacity"))


def _safety_factor(settings: PileChecks, case: str, needed: bool, log: Log) -> float | None:
    factor = settings.safety_factors.get(case, settings.safety_factor)
    if factor:
        return factor
    if settings.capacity == "vsn-51.3-85":
        log.assume(f"checks.piles: Kn = {CALCULATED:g} where no safety factor is given, by VSN 51.3-85 5.5")
        return CALCULATED
    if needed and settings.safety_factors:
        raise InputError(
            f"case '{case}' has no safety factor",
            "Add it, or give safety_factor for all other cases",
            item=("checks", "piles", "safety_factors"),
        )
    return None


def _soil_inputs(found: PileSolution, rows: Array, tension: Array, pulls: bool) -> dict[str, Any]:
    """``tension`` is the net pull on each pile, times the factor."""
    capacities = [found.capacities[found.piles.names[row]] for row in rows]
    inputs = {symbol: np.array([one.at_tip[symbol] for one in capacities]) for symbol in capacities[0].at_tip}
    needed = [
        one.penetration(tension=max(pull, 0.0)) if pulls else one.penetration(compression=max(-pull, 0.0))
        for one, pull in zip(capacities, tension.tolist(), strict=True)
    ]
    return inputs | {"z_tip": np.array([one.depth[one.tip] for one in capacities]), "z_req": np.array(needed)}
