"""What single piles on their soil curves cannot show: groups, the bond of grout, and soil past its curves' range."""

from collections.abc import Iterable, Sequence

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.piles import Piles, spacings
from fopfem.models.schema.model import Model
from fopfem.postproc.checks.engine.records import Unchecked
from fopfem.postproc.checks.engine.suite import CheckInputs
from fopfem.postproc.checks.engine.tables import unchecked_rows
from fopfem.solvers.foundations.piles.solution import PileSolution
from fopfem.solvers.response.case_response import CaseResponse

APART_BY_RS, APART = 3.0, 6.0
"""The diameters between piles beyond which each acts alone: by RS FOP II 4.2.2.2.3, and else where O'Neill's
p-multiplier reaches 1 (from secondary sources)."""


def ground_gaps(inputs: CheckInputs, solution: PileSolution, log: Log) -> tuple[Unchecked, ...]:
    model, piles = inputs.model, solution.piles
    in_block = spacings(piles).min(axis=1) <= APART_BY_RS * (1 + 1e-9)
    gaps = [
        (in_block, Message("the axial capacity of its group, as one block, is not checked"), "pile_group"),
        (
            _unreduced_in_groups(model, solution, log),
            Message("it stands in a group. Give p_multiplier or y_multiplier"),
            "pile_group",
        ),
        (
            np.array([pile.drilled is not None for pile in model.piles.values()]),
            Message("the bond between it and the grout in its hole is not checked"),
            "grout_bond",
        ),
        (
            _deflections(solution, inputs.design_responses) > piles.sections.diameter[piles.first[:-1]],
            Message("it moves sideways by more than its diameter, far past the range of p-y curves"),
            "pile_capacity",
        ),
    ]
    return pile_gaps(piles, gaps)


def pile_gaps(piles: Piles, gaps: Iterable[tuple[Array, Message, str]]) -> tuple[Unchecked, ...]:
    """From the piles in which something is not checked, the reason, and the limit state."""
    return tuple(
        gap
        for rows, reason, limit_state in gaps
        for gap in unchecked_rows("pile", piles.names, [(rows, reason)], partly=True, limit_state=limit_state)
    )


def _unreduced_in_groups(model: Model, solution: PileSolution, log: Log) -> Array:
    settings = model.checks.piles if model.checks else None
    by_rs = settings and (settings.capacity == "vsn-51.3-85" or settings.reliability_factor)
    nearest = spacings(solution.piles).min(axis=1)
    apart = APART_BY_RS if by_rs else APART
    close = nearest <= apart * (1 + 1e-9)
    reduced = np.array([(pile.p_multiplier, pile.y_multiplier) != (1, 1) for pile in model.piles.values()])
    if close.any():
        if reduced[close].all():
            log.cover("pile_group", "checked", Message("by the multipliers that are given"))
    elif len(close) > 1:
        log.cover(
            "pile_group",
            "ruled out",
            Message("piles are {nearest:.3g} diameters apart, more than {apart:g}", nearest=nearest.min(), apart=apart),
        )
    return close & ~reduced


def _deflections(solution: PileSolution, responses: Sequence[CaseResponse]) -> Array:
    """The greatest of each head."""
    greatest = np.zeros(len(solution.piles))
    for response in responses:
        steady, peak = solution.at_nodes(response, solution.piles.first[:-1])
        greatest = np.maximum(greatest, np.linalg.norm(np.abs(steady[:, 1:3]) + peak[:, 1:3], axis=1).max(axis=1))
    return greatest
