"""Where the nodes go along the walls: closer near a shaft, and where two walls all but meet."""

from math import ceil, pi

import numpy as np
from scipy.spatial import KDTree

from fopfem.models.constants import Array
from fopfem.models.gravity.walls import Wall, WallSegment, in_plan

FEWEST_ROUND_A_CIRCLE = 32
FINEST = 0.2
"""A narrow gap makes the spacing no less than this share of the element size."""


def divided(joints: Array, pieces: list[WallSegment], size: float) -> tuple[Array, list[list[int]]]:
    """The points in plan, and each piece as a chain of them."""
    samples = [piece.points(ceil(piece.length / _usual_step(piece.wall, size) / FINEST)) for piece in pieces]
    cloud, owner = np.concatenate(samples), np.repeat(np.arange(len(pieces)), [len(sample) for sample in samples])
    ends, tree = np.array([piece.joints for piece in pieces])[owner], KDTree(in_plan(cloud))
    a, b = tree.query_pairs(size / 2, output_type="ndarray").T
    apart = (ends[a, :, None] != ends[b, None, :]).all(axis=(1, 2))
    gap = np.full(len(cloud), np.inf)
    for near in (a, b):
        np.minimum.at(gap, near[apart], np.abs(cloud[a] - cloud[b])[apart])
    step = np.clip(2 * gap, FINEST * size, size)
    for shaft in {piece.wall for piece in pieces if piece.wall.key == "shafts"}:
        step = np.minimum(step, _usual_step(shaft, size) + np.abs(np.abs(cloud - shaft.start) - shaft.radius) / 2)
    used = {joint: row for row, joint in enumerate(sorted({joint for piece in pieces for joint in piece.joints}))}
    points, chains = list(joints[list(used)]), []
    for number, piece in enumerate(pieces):
        # A shaft's spacing runs up its whole height, so it stays even.
        local = np.minimum(step[owner == number], _usual_step(piece.wall, size))
        between = list(
            _spaced(piece, np.full(2, _usual_step(piece.wall, size)) if piece.wall.key == "shafts" else local)
        )
        chains.append([used[piece.joints[0]], *range(len(points), len(points) + len(between)), used[piece.joints[1]]])
        points += between
    return np.array(points), chains


def _usual_step(wall: Wall, size: float) -> float:
    return min(size, 2 * pi * wall.radius / FEWEST_ROUND_A_CIRCLE) if wall.radius else size


def _spaced(piece: WallSegment, steps: Array) -> Array:
    """The inner points. Edges come in pairs where there is room, since only then can a face be all quads."""
    count = np.cumsum([0.0, *(1 / steps[1:] + 1 / steps[:-1])]) * piece.length / (2 * len(steps) - 2)
    edges = 1 if count[-1] < 1 + 1e-6 else 2 * ceil(count[-1] / 2 - 1e-6)
    return piece.wall.at(
        np.interp(np.linspace(0, count[-1], edges + 1)[1:-1], count, np.linspace(*piece.along, len(steps)))
    )
