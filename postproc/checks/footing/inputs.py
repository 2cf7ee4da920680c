"""The inputs of the foundation's checks, as arrays whose last axis is the positions."""

from itertools import pairwise
from typing import Any

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.footing import Base, skirt_tips
from fopfem.models.schema.footing import Penetration
from fopfem.models.shells import Shells
from fopfem.models.shells.surface import surface
from fopfem.solvers.foundations.slab.solution import FootingSolution, plan_states
from fopfem.solvers.response.case_response import CaseResponse

Inputs = dict[str, Any]


def _compass() -> Array:
    angles = np.radians(np.arange(0, 180, 0.5))
    return np.array([np.cos(angles), np.sin(angles)])


def plan_inputs(base: Base, shells: Shells) -> Inputs:
    edges = np.roll(base.corners, -1, axis=0) - base.corners
    across = edges[:, ::-1] * (1, -1) / np.linalg.norm(edges, axis=1, keepdims=True)
    facing = shells.normal[base.skirts, :2] @ base.axes.T * shells.area[base.skirts, None]
    return {
        "A": base.area,
        "I_uu": base.moments[0],
        "I_vv": base.moments[1],
        "D": base.skirt_depth,
        "W": np.ptp(base.corners @ across.T, axis=0).min(),
        "A_face": np.abs(facing @ _compass()).sum(axis=0).min(),
        "D_max": base.centre[2] - shells.corners[base.skirts, :, 2].min(initial=base.centre[2]),
    }


def load_inputs(footing: FootingSolution, response: CaseResponse) -> Inputs:
    """``(vertical signs, moment states, positions)``.

    Under a spectrum the vertical force takes both signs and the moment runs round its envelope, while the
    horizontal force and the torque stay at their greatest.
    """
    bed, base = footing.bed, footing.bed.base
    steady = -bed.resultant(footing.steady_forces(response))
    picks = np.eye(6)

    def in_plan(rows: Array) -> Array:
        return plan_states(response, lambda load: -rows @ bed.resultant(footing.forces(load)), rows @ steady)

    # A moment about +y moves the resultant towards +x, and one about +x towards -y.
    moving = base.axes @ np.array([picks[4], -picks[3]])
    moment, at_tips = in_plan(moving), in_plan(moving + base.skirt_depth * base.axes @ picks[:2])
    peak = response.spectral_peak(lambda load: bed.resultant(footing.forces(load)))
    alpha = np.arctan2(moment[1], moment[0])
    rise = np.stack([np.cos(alpha), np.sin(alpha)], axis=-1) @ (base.corners / base.moments).T
    toe, heel = base.corners[rise.argmax(axis=-1)], base.corners[rise.argmin(axis=-1)]
    return {
        "N": -steady[2] + (0.0 if peak is None else peak[2] * np.array([1.0, -1.0])[:, None, None]),
        "H": np.linalg.norm(in_plan(picks[:2]), axis=0).max(axis=0),
        "T": np.abs(steady[5]) + (0.0 if peak is None else peak[5]),
        **dict(zip(("M_u", "M_v", "M_tu", "M_tv"), (*moment, *at_tips), strict=True)),
        "alpha": alpha,
        **{f"{axis}_toe": toe[..., index] for index, axis in enumerate("uv")},
        **{f"{axis}_heel": heel[..., index] for index, axis in enumerate("uv")},
    }


def penetration_inputs(base: Base, shells: Shells, penetration: Penetration) -> Inputs:
    depths, cone = np.array(penetration.cone).T
    ends, areas = skirt_tips(shells, base.skirts)
    tips = base.centre[2] - ends[:, :, 2].min(axis=1)
    if not len(tips):
        raise InputError(
            "the skirts have no free lower edge", "Remove it", item=("checks", "foundation", "penetration")
        )
    if depths[0] > 0 or depths[-1] < tips.max() - 1e-6:
        raise InputError(
            f"it runs from {depths[0]:g} to {depths[-1]:g} m, and the skirts from 0 to {tips.max():g} m",
            "Extend it",
            item=("checks", "foundation", "penetration", "cone"),
        )
    passed = np.maximum(np.where(depths <= tips[:, None], cone, 0.0).max(axis=1), np.interp(tips, depths, cone))
    # Between its rows the profile is linear, so Gauss points integrate it exactly.
    levels = base.centre[2] - np.append(depths[depths < tips.max()], tips.max() + 1.0)
    bands = [surface(shells, base.skirts, below=top, above=low) for top, low in pairwise(levels)]
    side = np.concatenate([band.area for band in bands])
    on_side = np.interp(base.centre[2] - np.concatenate([band.points[:, 2] for band in bands]), depths, cone)
    return {
        "K": penetration.factor,
        "kp": penetration.kp,
        "kf": penetration.kf,
        "A_tip": areas.sum(),
        "q_tip": areas @ passed / areas.sum(),
        "A_side": 2 * side.sum(),
        "q_side": side @ on_side / side.sum(),
    }
