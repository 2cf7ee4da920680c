"""Piles and their soil springs as the arrays that the kernels take."""

from typing import NamedTuple

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.piles import Piles, piles_carry_p_delta
from fopfem.models.schema.model import Model
from fopfem.models.soil import Profile
from fopfem.models.spans import gauss
from fopfem.solvers.foundations.piles.curves import lateral_curves, shaft_curves, stacked, tip_curve


class PileSprings(NamedTuple):
    """One row a node, for the element below it, with springs at that element's two Gauss points.

    The kernels order a node's unknowns ``[u, twist, v, v', w, w']`` in the pile's axes, so that both planes of
    bending share one matrix.
    """

    first: Array  # (piles + 1,)
    length: Array
    bars: Array  # (nodes, 2) EA and GJ over the length
    radius: Array
    bending: Array  # (nodes, 4, 4)
    geometric: Array  # (nodes, 4, 4) for a unit tension; zero without P-delta
    shapes: Array  # (nodes, 2, 4)
    lateral: Array  # (2 nodes, rows, 2)
    shaft: Array  # (2 nodes, rows, 2)
    twisted: Array  # the same curves, for the slip round the pile
    tip: Array  # (piles, rows, 2)
    tip_pulls: bool  # as a linear spring does
    weights: Array  # (nodes, 2, 3)


def soil_curves(model: Model, piles: Piles, profiles: list[Profile], shares: Array) -> tuple[Array, Array]:
    """p-y and t-z at the given shares of the element below each node, as ``(nodes x shares, rows, 2)``."""
    made: dict[tuple[object, ...], tuple[Array, Array]] = {}
    curves = []
    for number, (pile, profile) in enumerate(zip(model.piles.values(), profiles, strict=True)):
        top, diameter = piles.depth[piles.nodes(number)], piles.sections.diameter[piles.nodes(number)]
        settings = (pile.soil, pile.scour, pile.loading, pile.p_multiplier, pile.y_multiplier)
        key = (*settings, top.round(9).tobytes(), diameter.tobytes())
        if key not in made:
            depth = (top[:, None] + np.diff(top, append=top[-1])[:, None] * shares).ravel()
            layer = np.minimum(profile.layer_at(depth), profile.layer_at(top[-1:], above=True))
            place = (depth, layer, np.repeat(diameter, len(shares)))
            made[key] = lateral_curves(profile, pile, *place), shaft_curves(profile, *place)
        curves.append(made[key])
    lateral, shaft = zip(*curves, strict=True)
    return stacked(lateral), stacked(shaft)


def build_springs(model: Model, piles: Piles, profiles: list[Profile]) -> PileSprings:
    sections, length = piles.sections, piles.length
    lateral, shaft = soil_curves(model, piles, profiles, gauss(2)[0])
    inside = (
        shaft[:, :, 1].max(axis=1).reshape(-1, 2).mean(axis=1) * length * (1 - 2 * sections.wall / sections.diameter)
    )
    tips = []
    for number, (pile, profile) in enumerate(zip(model.piles.values(), profiles, strict=True)):
        last = piles.first[number + 1] - 1
        hollow = sections.grout_E[piles.nodes(number)] == 0
        friction = inside[piles.nodes(number)] @ hollow if pile.end == "open" and hollow[-1] else None
        tips.append(tip_curve(profile, piles.depth[last], sections.diameter[last], sections.wall[last], friction))
    span = np.where(length > 0, length, 1.0)
    shear = 12 * sections.EI / (sections.GAs * span**2) * (model.analysis.beam == "timoshenko")
    slopes = _shapes(span, shear, gauss(3)[0], derivative=True)
    return PileSprings(
        first=piles.first,
        length=length,
        bars=np.column_stack([sections.EA, sections.GJ]) / span[:, None],
        radius=sections.diameter / 2,
        bending=_bending(span, shear, sections.EI),
        geometric=np.einsum("g,ngi,ngj,n->nij", gauss(3)[1], slopes, slopes, piles_carry_p_delta(model) / span).copy(),
        shapes=_shapes(span, shear, gauss(2)[0]),
        lateral=lateral,
        shaft=shaft,
        twisted=shaft,
        tip=stacked(tips),
        tip_pulls=False,
        weights=piles.weights(model.site.water_density if model.site else 0.0),
    )


def _bending(length: Array, shear: Array, rigidity: Array) -> Array:
    euler = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    turning = np.outer((0, 1, 0, -1), (0, 1, 0, -1))
    scale = length[:, None] ** np.array([0, 1, 0, 1])
    factor = rigidity / (length**3 * (1 + shear))
    return factor[:, None, None] * (euler + shear[:, None, None] * turning) * scale[:, :, None] * scale[:, None]


def _shapes(length: Array, shear: Array, at: Array, *, derivative: bool = False) -> Array:
    """``(nodes, at, 4)``: Timoshenko's static shapes, or their slopes on a unit length."""
    hermite = np.array([[1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1]])
    sheared = np.array([[1, -1, 0, 0], [0, 0.5, -0.5, 0], [0, 1, 0, 0], [0, -0.5, 0.5, 0]])
    powers = np.arange(4)
    basis = powers * at[:, None] ** np.maximum(powers - 1, 0) if derivative else at[:, None] ** powers
    shapes = (basis @ hermite.T + shear[:, None, None] * (basis @ sheared.T)) / (1 + shear[:, None, None])
    return shapes * length[:, None, None] ** np.array([0, 1, 0, 1])
