"""Cases in which the bed pulls on the slab, which real soil cannot do."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from fopfem.models.errors import some
from fopfem.models.log import Log
from fopfem.models.messages import Message, joined
from fopfem.models.schema.model import Model
from fopfem.solvers.foundations.slab.solution import FootingSolution
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.cases import SolvedCases
from fopfem.solvers.response.definition import CaseDefinition

SLIGHT = 1e-6
HARMLESS = 0.005
"""A pull of this share of the bed's forces hides 0.6 % of the peak pressure under a rigid rectangle."""
LINEAR = Message("A spectrum is linear, so no gap opens under it, nor under a history. Add ballast, or widen the base")
NO_WEIGHT = Message("Combine it with the platform's weight")
NO_LIFT_OFF = Message("Remove lift_off: false, or add ballast")


def warn_of_tension(model: Model, cases: SolvedCases, footing: FootingSolution, log: Log) -> None:
    """Of the design cases in which the bed pulls on the slab. Unless the pull is slight, their results do not hold."""
    by_cause = defaultdict(list)
    for response in map(cases.response, cases.design_cases):
        pull = max(_pull(footing, window) for window in response.windows())
        if pull.share > SLIGHT and pull.case not in footing.unbalanced:
            by_cause[_cause(model, footing, response.definition)].append(pull)
    for (limit_state, remedy), pulls in by_cause.items():
        worst = max(pulls)
        sentences = [
            Message(
                "footing: the bed pulls on the slab in {case}{position}: {stress:.3g} kPa, "
                "with {area:.0%} of the base in tension.",
                case=worst.case,
                position=worst.place,
                stress=worst.stress / 1e3,
                area=worst.area,
            )
        ]
        others = [pull.case for pull in pulls if pull is not worst]
        if others:
            sentences.append(Message("It pulls in {cases} too.", cases=some(others, 3)))
        log.warn(joined(" ", [*sentences, remedy]))
        if worst.share > HARMLESS:
            note = Message("the bed pulls on the slab in {case}. {remedy}", case=worst.case, remedy=remedy)
            log.cover(limit_state, "missing", note)


class _Pull(NamedTuple):
    """At the position where the springs pull hardest."""

    share: float  # of the pull, in the magnitudes of all the springs' forces
    stress: float
    area: float  # as a share of the base
    case: str
    place: Message


def _pull(footing: FootingSolution, response: CaseResponse) -> _Pull:
    base, pressure = footing.bed.base, footing.pressure(response, -1)
    tension = base.areas @ np.maximum(-pressure, 0.0)
    position = int(tension.argmax())
    pressure = pressure[:, position]
    share = tension[position] / max(base.areas @ np.abs(pressure), 1.0)
    area = base.areas @ (pressure < 0) / base.area
    return _Pull(share, -pressure.min(), area, response.definition.name, response.definition.place(position))


def _cause(model: Model, footing: FootingSolution, definition: CaseDefinition) -> tuple[str, Message]:
    """The limit state that the pull leaves open, and the remedy."""
    load_cases = [model.load_cases[name] for name in definition.factors]
    if definition.has_spectrum or any(case.ground_motion for case in load_cases):
        return "earthquake", LINEAR
    if any(case.timing for case in load_cases):
        return "foundation", LINEAR
    return "foundation", NO_WEIGHT if footing.lift_off else NO_LIFT_OFF
