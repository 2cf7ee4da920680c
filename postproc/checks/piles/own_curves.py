"""What a pile carries on the curves that it is solved on, with its tip at every depth."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.checks.piles.shaft import PileShaft
from fopfem.solvers.foundations.piles.curves import FAR, end_bearing, shaft_curves, stacked
from fopfem.solvers.foundations.piles.limit_load import Slices

JOINED = 10
"""The capacity's slices that are solved as one."""
TRIAL_TIPS = 4
"""The joined slices between the tips that are solved. The loss is interpolated between them."""
NO_LOSS = 1e-9


def carried(shaft: PileShaft) -> tuple[Array, Array]:
    """In compression and in tension; infinite where a linear bed, or a layer with no curve, sets no limit."""
    curves = shaft_curves(shaft.profile, shaft.middle, shaft.layer, shaft.diameter)
    endless = (curves[:, :, 0] >= FAR).any(axis=1) & (curves[:, -1, 1] > 0)
    peaks = np.where(endless, np.inf, curves[:, :, 1].max(axis=1)) * shaft.length
    bearing = _tip_curves(shaft, np.cumsum(np.where(shaft.hollow, peaks, 0.0) * (1 - 2 * shaft.wall / shaft.diameter)))
    tension = np.cumsum(peaks)
    compression = tension + np.nan_to_num(bearing[:, :, 1].max(axis=1), nan=np.inf)
    solved = int(np.isfinite(tension).sum())
    if not solved or not any((np.diff(some[:solved, :, 1]) < 0).any() for some in (curves, bearing)):
        return compression, tension
    slices, feet = _joined(shaft, curves[:solved])
    is_mark = (feet == shaft.tip) | (np.diff(shaft.layer, append=-1)[feet] != 0) | (feet == feet[-1])
    tips = np.flatnonzero(is_mark | np.roll(is_mark, 1) | (np.arange(len(feet)) % TRIAL_TIPS == 0))

    def reduced(summed: Array, on_tip: Array | None) -> Array:
        known = tips[np.isfinite(summed[feet[tips]])]
        if not len(known):
            return summed
        at = feet[known]
        on_tip = None if on_tip is None else on_tip[at]
        peak = np.cumsum(slices.shaft[:, :, 1].max(axis=1) * slices.length)[known]
        peak += 0.0 if on_tip is None else on_tip[:, :, 1].max(axis=1)
        loss = peak - slices.limit_loads(known, on_tip)
        return summed - np.interp(shaft.foot, shaft.foot[at], np.where(loss > NO_LOSS * peak, loss, 0.0))

    return reduced(compression, bearing), reduced(tension, None)


def _tip_curves(shaft: PileShaft, inside: Array) -> Array:
    """Q-z as a force, as ``tip_curve`` gives it, under each slice. The forces are NaN where a layer has none."""
    tables = []
    for index in np.unique(shaft.layer):
        feet = shaft.foot[shaft.layer == index]
        unit = end_bearing(shaft.profile, shaft.profile.layers[index], feet, shaft.diameter[shaft.layer == index, None])
        tables.append(np.tile([[0.0, np.nan], [1.0, np.nan]], (len(feet), 1, 1)) if unit is None else unit)
    curves = stacked(tables)
    gross, wall = np.pi / 4 * shaft.diameter**2, np.pi * shaft.wall * (shaft.diameter - shaft.wall)
    plug = inside / np.maximum(curves[:, :, 1].max(axis=1), 1e-30)
    curves[:, :, 1] *= np.where(shaft.hollow, np.minimum(gross, wall + plug), gross)[:, None]
    return curves


def _joined(shaft: PileShaft, curves: Array) -> tuple[Slices, Array]:
    """Longer slices, which end at the tip and at each change of layer or section, and the last row of each."""
    rows = np.arange(len(curves))
    changes = np.diff([shaft.layer[rows], shaft.stiffness[rows], shaft.diameter[rows]], append=-1).any(axis=0)
    feet = np.flatnonzero(changes | (rows == shaft.tip) | (rows % JOINED == JOINED - 1))
    first = np.append(0, feet[:-1] + 1)
    length = np.add.reduceat(shaft.length[rows], first)
    mean = np.add.reduceat(curves * shaft.length[rows, None, None], first) / length[:, None, None]
    return Slices(length, shaft.stiffness[first], mean), feet
