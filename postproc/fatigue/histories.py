"""The damage of time histories, by rainflow counting."""

from collections import defaultdict

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, some
from fopfem.models.log import Log
from fopfem.models.messages import Message, about
from fopfem.models.schema.fatigue import Exposure
from fopfem.models.schema.model import Model
from fopfem.postproc.fatigue.damage import Damage
from fopfem.postproc.fatigue.hot_spots import POINTS, HotSpots
from fopfem.postproc.fatigue.lives import YEAR, Condition, sea_state_name
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.cases import SolvedCases

BLOCK = 2_000_000
"""The stresses that are held at once."""
FEWEST_WAVES = 1000
"""Peak periods of a random sea, about three hours. Fewer give a damage that depends much on the seed."""


def history_damage(spots: HotSpots, response: CaseResponse, exposure: Exposure) -> Damage:
    """In a year, in which the history repeats as often as the ``exposure`` says."""
    name, times = response.definition.name, response.definition.times
    if times is None:
        item = ("fatigue", "histories", name)
        raise InputError("the case has no course in time", "Name a case with a history or a ground_motion", item=item)
    scf = spots.factors(_action_sums(spots, response))
    influence = spots.influence(scf)
    count = max(BLOCK // (POINTS * len(times)), 1)
    blocks = [slice(first, first + count) for first in range(0, len(spots), count)]
    damage = [spots.rainflow_damage(influence[rows] @ response.steady(spots.forces(rows)), rows) for rows in blocks]
    passes = exposure.per_year or (exposure.probability or 0.0) * YEAR / float(times[-1] - times[0])
    return Damage(Condition(name, "histories"), passes * np.concatenate(damage), scf)


def _action_sums(spots: HotSpots, response: CaseResponse) -> Array:
    """``HotSpots.action_sums`` of the axial forces about their mean, window by window."""
    forces = spots.forces()

    def axial(load: LoadResponse) -> Array:
        return forces(load)[:, 0]

    total = sum(window.steady(axial).sum(axis=-1, keepdims=True) for window in response.windows())
    mean = total / response.definition.positions
    return np.sum([spots.action_sums(window.steady(axial) - mean) for window in response.windows()], axis=0)


def short_seas(model: Model, cases: SolvedCases, log: Log) -> set[str]:
    """The histories of fatigue whose sea state holds few waves. All histories of one sea state count together."""
    assert model.fatigue
    load_cases = {name: cases.definitions[name].factors for name in model.fatigue.histories}
    waves: dict[tuple[float, float], float] = defaultdict(float)
    sea_states = {}
    for case in dict.fromkeys(case for held in load_cases.values() for case in held):
        history = model.load_cases[case].history
        if history and history.sea:
            sea_states[case] = history.sea.significant_height, history.sea.peak_period
            waves[sea_states[case]] += (history.duration or 0.0) / history.sea.peak_period
    short = [sea_state for sea_state, count in waves.items() if count < FEWEST_WAVES]
    if short:
        text = Message(
            "the sea of {seas} holds under {count:,} peak periods, so another "
            "seed may give half the life, or twice. Lengthen it, or share its probability among more seeds",
            seas=some([sea_state_name(*sea_state) for sea_state in short], 2),
            count=FEWEST_WAVES,
        )
        log.warn(about("fatigue.histories", text))
    return {name for name, held in load_cases.items() if any(sea_states.get(case) in short for case in held)}
