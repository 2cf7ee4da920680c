"""From the model's piles and soils to a foundation that can be solved."""

import numpy as np

from fopfem.models.errors import some
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.piles import Piles, spacings
from fopfem.models.schema.model import Model
from fopfem.models.schema.soils import Sand, SoftClay
from fopfem.models.soil import Profile
from fopfem.solvers.foundations.piles.curves import LEAST_RESIDUAL, variant
from fopfem.solvers.foundations.piles.linear import linearised, soil_secants
from fopfem.solvers.foundations.piles.solution import PileFoundation, PileLayer, PileSolution
from fopfem.solvers.foundations.piles.springs import build_springs, soil_curves

APART = 3.0
"""RS FOP II 4.2.2.2.3: the diameters between piles beyond which each acts alone."""


def build_foundation(model: Model, piles: Piles, profiles: list[Profile], log: Log) -> PileFoundation:
    """On the small-strain stiffness, with no case solved. ``profiles`` has the soil of each pile."""
    springs = build_springs(model, piles, profiles)
    small_strain = linearised(piles, springs)
    lateral, shaft = soil_curves(model, piles, profiles, np.zeros(1))
    solution = PileSolution(
        piles=piles,
        layers=tuple(_layers(model, piles, number, profile, log) for number, profile in enumerate(profiles)),
        lateral=lateral,
        shaft=shaft,
        tip=springs.tip,
        initial=small_strain.stiffness,
        dynamic=small_strain,
        dynamic_soil=soil_secants(lateral, shaft),
        dynamic_basis=Message("small strain"),
        lines={},
    )
    _warn_of_groups(piles, log)
    if model.analysis.p_delta and model.analysis.pile_p_delta is False:
        log.warn(Message("analysis.p_delta: the piles below the seabed stay of first order. Set pile_p_delta: true"))
    return PileFoundation(springs, small_strain, solution)


def _layers(model: Model, piles: Piles, number: int, profile: Profile, log: Log) -> tuple[PileLayer, ...]:
    pile, depth = model.piles[piles.names[number]], piles.depth[piles.nodes(number)]
    top, bottom = max(depth[0], profile.surface), depth[-1] - 1e-6
    layers = [layer for layer in profile.layers if layer.bottom > top and layer.top < bottom]
    if pile.loading is None and any(isinstance(layer, SoftClay | Sand) and not layer.py for layer in layers):
        log.assume(Message("piles: with no loading given, p-y curves are the cyclic ones"))
    if any(isinstance(layer, SoftClay) and not layer.tz and layer.residual is None for layer in layers):
        log.assume(
            Message(
                "soils: with no residual given, clay keeps {share:g} of its peak shaft friction", share=LEAST_RESIDUAL
            )
        )
    return tuple(PileLayer(layer.top, layer.bottom, layer.name or layer.type, variant(layer, pile)) for layer in layers)


def _warn_of_groups(piles: Piles, log: Log) -> None:
    distances = spacings(piles)
    close = np.argwhere(np.triu(distances <= APART * (1 + 1e-9), 1))
    if not len(close):
        return
    pairs = [
        Message("{first} and {second}", first=piles.names[row], second=piles.names[column]) for row, column in close
    ]
    log.warn(
        Message(
            "piles: {pairs} are no more than {limit:g} diameters apart (the least is {least:.2g}), so RS FOP II "
            "4.2.2.2.3 asks for their mutual influence. Each is solved alone: give p_multiplier and y_multiplier, and "
            "check the group's axial capacity",
            pairs=some(pairs, 3),
            limit=APART,
            least=distances.min(),
        )
    )
