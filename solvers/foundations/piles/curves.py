"""Every soil spring as a table of displacement and resistance, linear between rows and level beyond the last."""

from collections.abc import Callable, Sequence

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.messages import Message, joined
from fopfem.models.schema.piles import Pile
from fopfem.models.schema.soils import AxialCurve, LateralCurve, LinearBed, Sand, SoftClay, SoilLayer
from fopfem.models.soil import Profile, along_layer, layer_title
from fopfem.solvers.foundations.piles import api

FAR = 1e6
"""Metres to which a linear spring's table reaches."""
LEAST_RESIDUAL = 0.7
# Close enough that the chords stay within 0.06 % of the limit. Clay starts as API's table does: straight to 0.1 yc.
CLAY_RATIOS = np.concatenate(
    [[0], np.geomspace(0.1, 1, 13)[:-1], np.geomspace(1, 2.986, 9), np.geomspace(3, 8, 8), [15]]
)
CLAY_RATIOS[21] = (2 * api.CYCLIC_PLATEAU) ** 3
SAND_RATIOS = np.concatenate(
    [[0, 0.02], np.linspace(0.15, 1.6, 19), [1.72, 1.86, 2.02, 2.2, 2.42, 2.7, 3.1, 3.7, 5, 8]]
)


def _table(displacement: Array | float, resistance: Array) -> Array:
    return np.stack(np.broadcast_arrays(displacement, resistance), axis=-1)


def linear_curves(stiffness: Array) -> Array:
    return _table(np.array([0.0, FAR]), stiffness[..., None] * (0.0, FAR))


def stacked(tables: Sequence[Array]) -> Array:
    """Tables ``(n, rows, 2)`` as one, with the shorter ones continued level."""
    rows = max(table.shape[1] for table in tables)
    padded = [table[:, np.minimum(np.arange(rows), table.shape[1] - 1)] for table in tables]
    for table, short in zip(padded, tables, strict=True):
        table[:, short.shape[1] :, 0] += np.arange(1, rows - short.shape[1] + 1)
    return np.ascontiguousarray(np.concatenate(padded))


def resistance(curves: Array, displacement: Array) -> Array:
    """Each of the curves ``(n, rows, 2)`` at its own displacements ``(n, ...)``, which are not negative."""
    return np.array([np.interp(moved, *curve.T) for curve, moved in zip(curves, displacement, strict=True)])


def secant(curves: Array, displacement: Array) -> Array:
    moved, rows = np.maximum(displacement, curves[:, 1, 0]), np.arange(len(curves))
    upper = np.minimum((curves[:, :, 0] < moved[:, None]).sum(axis=1), curves.shape[1] - 1)
    (start, before), (end, after) = curves[rows, upper - 1].T, curves[rows, upper].T
    share = np.divide(moved - start, end - start, out=np.ones(len(curves)), where=moved < end)
    return (before + share * (after - before)) / moved


def _users(curves: Sequence[LateralCurve | AxialCurve], depth: Array) -> Array:
    rows = [np.array([(0.0, 0.0), *(row for row in curve.curve if row[0] > 0)]) for curve in curves]
    displacement = np.unique(np.concatenate([row[:, 0] for row in rows]))
    values = np.array([np.interp(displacement, *row.T) for row in rows])
    depths = [curve.depth or 0.0 for curve in curves]
    return _table(displacement, np.column_stack([np.interp(depth, depths, column) for column in values.T]))


def _by_layer(profile: Profile, depth: Array, layer: Array, make: Callable[[SoilLayer, Array], Array]) -> Array:
    """``make`` takes a layer and the rows of ``depth`` that lie in it."""
    order = np.argsort(layer, kind="stable")
    curves = stacked([make(profile.layers[index], np.flatnonzero(layer == index)) for index in np.unique(layer)])
    curves[order] = curves.copy()
    curves[depth < profile.surface - 1e-9, :, 1] = 0.0
    return curves


def lateral_curves(profile: Profile, pile: Pile, depth: Array, layer: Array, diameter: Array) -> Array:
    """p-y at each depth, in the layers numbered ``layer``, with the pile's multipliers."""

    def make(soil: SoilLayer, rows: Array) -> Array:
        here, width, cyclic = depth[rows], diameter[rows], pile.loading != "static"
        stress, cover = profile.stress(here), profile.cover(here)
        if soil.py:
            return _users(soil.py, here)
        if isinstance(soil, SoftClay):
            state = (along_layer(soil, soil.su, here), stress, cover, width, soil.J)
            share = api.clay_lateral_share(CLAY_RATIOS, api.clay_shallowness(*state)[:, None] if cyclic else None)
            return _table(
                2.5 * soil.eps50 * width[:, None] * CLAY_RATIOS, api.clay_lateral_limit(*state)[:, None] * share
            )
        if isinstance(soil, Sand):
            limit = api.sand_lateral_limit(soil.phi, stress, cover, width, cyclic)
            reach = np.maximum(limit / (soil.k * np.maximum(cover, 1e-9)), 1e-9)
            return _table(reach[:, None] * SAND_RATIOS, limit[:, None] * np.tanh(SAND_RATIOS))
        assert isinstance(soil, LinearBed)
        if soil.modulus:
            return linear_curves(along_layer(soil, soil.modulus, here))
        assert soil.K and soil.gamma_c
        return linear_curves(soil.K * cover * api.design_width(width) / soil.gamma_c)

    return _by_layer(profile, depth, layer, make) * (pile.y_multiplier, pile.p_multiplier)


def shaft_curves(profile: Profile, depth: Array, layer: Array, diameter: Array) -> Array:
    """t-z as a force on each metre of pile."""

    def make(soil: SoilLayer, rows: Array) -> Array:
        here, width = depth[rows], diameter[rows, None]
        if soil.tz:
            unit = _users(soil.tz, here)
        elif isinstance(soil, SoftClay):
            shares = np.append(api.CLAY_SHAFT[:-1, 1], soil.residual or LEAST_RESIDUAL)
            peak = api.clay_friction(along_layer(soil, soil.su, here), profile.stress(here))
            unit = _table(width * api.CLAY_SHAFT[:, 0], peak[:, None] * shares)
        elif isinstance(soil, Sand):
            peak = api.sand_friction(soil.beta, soil.f_limit, profile.stress(here))
            unit = _table(np.array([0.0, api.SAND_SLIP]), peak[:, None] * (0.0, 1.0))
        else:
            assert isinstance(soil, LinearBed)
            return linear_curves(along_layer(soil, soil.axial_modulus, here))
        unit[..., 1] *= np.pi * width
        return unit

    return _by_layer(profile, depth, layer, make)


def end_bearing(profile: Profile, soil: SoilLayer, depth: Array, diameter: Array | float) -> Array | None:
    """Q-z as a stress, with the tip at each depth; None if the layer has no such curve."""
    if soil.qz:
        return _users(soil.qz, depth)
    if isinstance(soil, SoftClay):
        peak = api.clay_bearing(along_layer(soil, soil.su, depth))
    elif isinstance(soil, Sand):
        peak = api.sand_bearing(soil.Nq, soil.q_limit, profile.stress(depth))
    else:
        return None
    return _table(diameter * api.TIP[:, 0], peak[:, None] * api.TIP[:, 1])


def tip_curve(profile: Profile, depth: float, diameter: float, wall: float, inner_friction: float | None) -> Array:
    """Q-z ``(1, rows, 2)`` as a force. An open end bears on its wall, and on as much of its plug as the friction
    inside holds; ``inner_friction`` is None for a closed one.
    """
    here = np.array([depth])
    index = int(profile.layer_at(here, above=True)[0])
    soil = profile.layers[index]
    unit = end_bearing(profile, soil, here, diameter)
    if unit is None:
        if isinstance(soil, LinearBed):
            return linear_curves(np.array([soil.tip_stiffness]))
        raise InputError(
            f"a pile ends in {layer_title(index, soil)}, which has no qz",
            "Give its end bearing, or qz: [[1, 0]] for none",
            item=("soils", profile.name, index),
        )
    area, peak = np.pi / 4 * diameter**2, unit[0, :, 1].max()
    if inner_friction is not None and peak > 0:
        area = min(area, np.pi * wall * (diameter - wall) + inner_friction / peak)
    return unit * (1.0, area)


def variant(soil: SoilLayer, pile: Pile) -> Message:
    """Which p-y, t-z and Q-z curves a layer gives this pile."""
    loading = Message("static") if pile.loading == "static" else Message("cyclic")
    tip = Message("API")
    if isinstance(soil, SoftClay):
        lateral = Message("API soft clay, {loading}", loading=loading)
        shaft = Message("API clay, residual {share:g}", share=soil.residual or LEAST_RESIDUAL)
    elif isinstance(soil, Sand):
        lateral, shaft = Message("API sand, {loading}", loading=loading), Message("API sand")
    else:
        lateral = shaft = Message("linear")
        tip = Message("linear") if isinstance(soil, LinearBed) else Message("none")
    users = Message("the user's")
    curves = (
        Message("p-y {curves}", curves=users if soil.py else lateral),
        Message("t-z {curves}", curves=users if soil.tz else shaft),
        Message("Q-z {curves}", curves=users if soil.qz else tip),
    )
    return joined("; ", curves)
