"""Slam as a local load: on each run of members, at the phases nearest to those at which the surface meets it."""

from dataclasses import dataclass

import numpy as np

from fopfem.loads.npd.slam_pulse import ENTRY_DEPTH, member_runs
from fopfem.loads.npd.slamming import Struck, struck_pieces
from fopfem.loads.waves.regular import RegularWave
from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads, MemberLoads
from fopfem.models.mesh import Mesh
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.schema.sea import Slamming

UPRIGHT = np.cos(np.radians(25.0))
"""The surface climbs a steeper member without a blow, unless the wave breaks."""
SPREAD = np.radians(22.5)
"""How far the crest may lie from square to the heading: half the step between eight headings."""


@dataclass(frozen=True)
class LocalSlam:
    """The slam of one wave, as loads for the checks of members."""

    loads: Loads
    members: Array  # the rows of those that are struck
    struck: Struck


def local_slam(
    model: Model,
    mesh: Mesh,
    case: LoadCase,
    slam: Slamming,
    wave: RegularWave,
    wanted: Array,
    headings: Array,
    phases: Array,
) -> LocalSlam | None:
    """On the members that are ``wanted``; None if the surface meets none. Angles are in degrees.

    A run that the surface may lie along is struck all at once. Any other is struck where it is entering the water,
    on the stretch over which the first blow has the pulse's whole force.
    """
    members = mesh.members
    wanted = wanted & (np.abs(members.axes[:, 0, 2]) < UPRIGHT)
    struck = struck_pieces(model, mesh, case, slam, wave, wanted, headings, phases)
    if struck is None:
        return None
    runs = member_runs(mesh)
    run, direction = runs.of_member, runs.direction
    member, piece_run = struck.spans.member, run[struck.spans.member]
    along = np.einsum("nki,ni->nk", members.points(member, struck.spans.at((0.0, 1.0))), direction[piece_run])
    low, high = np.full(len(direction), np.inf), np.full(len(direction), -np.inf)
    np.minimum.at(low, piece_run, along.min(axis=1))
    np.maximum.at(high, piece_run, along.max(axis=1))
    # The stretch that each piece stands for when it is the hardest struck of its run.
    low, high = low[piece_run, None], high[piece_run, None]
    tilt = np.maximum(_least_tilt(direction[piece_run], struck.slope, headings), 1e-9)
    length = np.minimum(ENTRY_DEPTH * struck.width[:, None] / tilt, high - low)
    start = np.clip(along.mean(axis=1, keepdims=True) - length / 2, low, high - length)

    rows = np.flatnonzero(np.isin(run, piece_run) & wanted)
    piece = _hardest(struck, piece_run, len(direction), len(phases))[run[rows]]  # (rows, headings, phases)
    ends = np.einsum("nki,ni->nk", members.ends[rows], direction[run[rows]])[..., None, None]
    heading = np.arange(len(headings))[:, None]
    stretch = np.stack([start[piece, heading], (start + length)[piece, heading]], axis=1)
    span = np.sort(np.clip((stretch - ends[:, :1]) / np.diff(ends, axis=1), 0.0, 1.0), axis=1) * (piece >= 0)[:, None]
    per_metre = members.axes[member, 1:].swapaxes(1, 2) @ struck.load  # (pieces, 3, headings), global
    chosen = per_metre[piece, :, heading]
    force = np.einsum("nci,nhpi->nchp", members.axes[rows, 1:], chosen)
    force *= np.diff(span, axis=1) * members.length[rows, None, None, None]
    pieces = MemberLoads(rows, span.reshape(len(rows), 2, -1), force.reshape(len(rows), 1, 2, -1), first=1)
    loads = Loads((len(headings), len(phases)), (pieces,))
    return LocalSlam(loads, rows, struck)


def _least_tilt(direction: Array, slope: Array, headings: Array) -> Array:
    """``(pieces, headings)``: the sine of the least angle between each piece and the surface that meets it."""
    bearing = np.arctan2(direction[:, 1:2], direction[:, :1]) - np.radians(headings)
    off = np.abs(np.angle(np.exp(1j * bearing)))
    in_plan = slope[:, None] * np.hypot(direction[:, :1], direction[:, 1:2])
    most, least = (in_plan * np.cos(np.clip(off + turn, 0.0, np.pi)) + direction[:, 2:] for turn in (-SPREAD, SPREAD))
    return np.maximum(np.maximum(least, -most), 0.0) / np.hypot(1, slope)[:, None]


def _hardest(struck: Struck, run: Array, runs: int, phases: int) -> Array:
    """``(runs, headings, phases)``: the piece that is struck hardest; -1 where none is struck."""
    hardest = np.full((runs, struck.phase.shape[1], phases), -1)
    for heading, sizes in enumerate(np.linalg.norm(struck.load, axis=1).T):
        order = np.argsort(-sizes, kind="stable")
        cells, first = np.unique((run * phases + struck.phase[:, heading])[order], return_index=True)
        hardest[cells // phases, heading, cells % phases] = order[first]
    return hardest
