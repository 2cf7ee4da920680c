"""Wave kinematics, current and Morison's formula in one pass.

Every inner loop runs over a block of positions, with no branch and no call to a library, so that it compiles to
vector instructions. Its operands are rows of one work array of a fixed shape, which shows the compiler that they
do not overlap.
"""

import math
from typing import NamedTuple

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.kernels import kernel
from fopfem.models.spans import gauss
from fopfem.models.threads import in_parallel

POINTS = 3
BLOCK = 96
ROWS = 18
# The point's share of the member, the piece's wet share, the height, how far stretching lowers it, and the current;
# the first harmonic's angle and decay, and the latest one's; the wave's velocity and acceleration; and the
# current across its own direction.
AT, LENGTH, Z, DROP, CURRENT, COS1, SIN1, RISE1, FALL1, COS, SIN, RISE, FALL, U, W, AU, AW, ACROSS = range(ROWS)


class Flow(NamedTuple):
    """The sea at every position. Heights are from still water."""

    wavenumber: float
    frequency: float
    depth: float
    surface: Array  # harmonics of the elevation; none if nothing is stretched to it
    velocity: Array  # harmonics, as factors on exp(j k z) +- exp(-j k (z + 2 depth))
    wheeler: bool
    spreading: float  # the kinematics factor
    heights: Array  # of the current's rows
    speeds: Array
    across: Array  # speeds a quarter turn anticlockwise from those; none unless the current veers with depth
    turns: Array  # (6, positions) cosine and sine of the heading, the phase, and the current's direction
    phases: int
    thinning: float = 0.0  # the current at the surface falls by this times the elevation's share of the whole depth


class Pieces(NamedTuple):
    """One row a piece. What varies along the member is given at its start, and as the change over its length."""

    span: Array  # (pieces, 2, 1 or positions)
    line: Array  # (pieces, 2, 3) position from still water
    width: Array  # (pieces, 2)
    axes: Array  # (pieces, 3, 3)
    drag: Array  # force on the whole length of the member, per width and squared speed
    inertia: Array  # the same, per squared width and acceleration
    harmonics: Array  # how many of them reach the piece


def morison_forces(flow: Flow, pieces: Pieces) -> Array:
    """``(pieces, points, 2, positions)``: the force at each Gauss point along the member's y and z."""
    force, rule = np.empty((len(pieces.span), POINTS, 2, flow.turns.shape[1])), np.array(gauss(POINTS))
    in_parallel(_fill, len(force), force.size, flow, pieces, rule, force)
    return force


@kernel
def _series(x: float, sign: float) -> tuple[float, float]:
    """cos and sin of x if ``sign`` is -1, cosh and sinh if it is 1; to 1e-9 for x up to 0.9."""
    s = sign * x * x
    even = 1 + s * (1 / 2 + s * (1 / 24 + s * (1 / 720 + s * (1 / 40320 + s * (1 / 3628800)))))
    return even, x + x * s * (1 / 6 + s * (1 / 120 + s * (1 / 5040 + s * (1 / 362880 + s * (1 / 39916800)))))


@kernel
def _fill(begin: int, end: int, flow: Flow, pieces: Pieces, rule: Array, force: Array) -> None:
    """Morison's force on some of the pieces.

    Args:
        begin: The first piece.
        end: One past the last piece.
        flow: The sea at every position.
        pieces: All the pieces.
        rule: ``(2, points)``: the Gauss points from 0 to 1, and their weights.
        force: ``(pieces, points, 2, positions)`` in N, along the member's y and z. It is filled in.
    """
    work = np.empty((ROWS, BLOCK))
    k, depth, turns, positions = flow.wavenumber, flow.depth, flow.turns, force.shape[3]
    span, line, axes, heights, speeds = pieces.span, pieces.line, pieces.axes, flow.heights, flow.speeds
    moving, spreading, phases, thinning = span.shape[2] > 1, flow.spreading, flow.phases, flow.thinning
    stretch, across = 1.0 if flow.wheeler else 0.0, flow.across
    for piece in range(begin, end):
        dx, dy, dz = line[piece, 1, 0], line[piece, 1, 1], line[piece, 1, 2]
        yx, yy, yz = axes[piece, 1, 0], axes[piece, 1, 1], axes[piece, 1, 2]
        zx, zy, zz = axes[piece, 2, 0], axes[piece, 2, 1], axes[piece, 2, 2]
        width, taper = pieces.width[piece, 0], pieces.width[piece, 1]
        for point in range(rule.shape[1]):
            share = rule[0, point]
            drag, inertia = rule[1, point] * pieces.drag[piece], rule[1, point] * pieces.inertia[piece]
            # The point at the first position. At the others it lies within a short piece of here.
            home = span[piece, 0, 0] + share * (span[piece, 1, 0] - span[piece, 0, 0])
            x, y, z = line[piece, 0, 0] + home * dx, line[piece, 0, 1] + home * dy, line[piece, 0, 2] + home * dz
            rise, fall = math.exp(k * z), math.exp(-k * (z + 2 * depth))
            for start in range(0, positions, BLOCK):
                # The angle and height of the point. Unsigned indices need no test for counting from the end.
                first, count = np.uint64(start), np.uint64(min(BLOCK, positions - start))
                for heading in range(start // phases, (start + np.int64(count) - 1) // phases + 1):
                    angle = k * (x * turns[0, heading * phases] + y * turns[1, heading * phases])
                    cos, sin, low = math.cos(angle), math.sin(angle), heading * phases - start
                    for p in range(np.uint64(max(low, 0)), np.uint64(min(low + phases, BLOCK))):
                        work[COS, p], work[SIN, p] = cos, sin
                length = span[piece, 1, 0] - span[piece, 0, 0]
                for p in range(count):
                    cos, sin = turns[2, first + p], turns[3, first + p]
                    work[COS1, p] = work[COS, p] * cos + work[SIN, p] * sin
                    work[SIN1, p] = work[SIN, p] * cos - work[COS, p] * sin
                    work[AT, p], work[LENGTH, p], work[DROP, p], work[CURRENT, p] = home, length, 0.0, speeds[0]
                    work[Z, p], work[RISE1, p], work[FALL1, p] = z, rise, fall
                if moving:
                    for p in range(count):
                        work[LENGTH, p] = span[piece, 1, first + p] - span[piece, 0, first + p]
                        work[AT, p] = span[piece, 0, first + p] + share * work[LENGTH, p]
                        shift = work[AT, p] - home
                        cos, sin = _series(k * shift * (dx * turns[0, first + p] + dy * turns[1, first + p]), -1.0)
                        c, s = work[COS1, p], work[SIN1, p]
                        work[COS1, p], work[SIN1, p], work[Z, p] = c * cos - s * sin, s * cos + c * sin, z + shift * dz

                # The elevation by Clenshaw's recurrence, and the height stretched to it.
                if len(flow.surface):
                    for p in range(count):
                        work[COS, p] = work[SIN, p] = 0.0
                    for j in range(len(flow.surface) - 1, -1, -1):
                        size = flow.surface[j]
                        for p in range(count):
                            c = work[COS, p]
                            work[COS, p], work[SIN, p] = size + 2 * work[COS1, p] * c - work[SIN, p], c
                    for p in range(count):
                        elevation = work[COS, p] * work[COS1, p] - work[SIN, p]
                        per_depth = 1 / (depth + elevation)
                        work[DROP, p] = elevation * (work[Z, p] + depth) * per_depth
                        work[CURRENT, p] -= thinning * work[DROP, p] * per_depth
                if moving or flow.wheeler:
                    for p in range(count):
                        cosh, sinh = _series(k * (work[Z, p] - stretch * work[DROP, p] - z), 1.0)
                        work[RISE1, p], work[FALL1, p] = rise * (cosh + sinh), fall * (cosh - sinh)
                for row in range(len(heights) - 1):
                    bottom, thickness = heights[row], heights[row + 1] - heights[row]
                    shear = (speeds[row + 1] - speeds[row]) / thickness
                    for p in range(count):
                        work[CURRENT, p] += shear * min(max(work[Z, p] - work[DROP, p] - bottom, 0.0), thickness)
                for p in range(count):
                    work[ACROSS, p] = across[0] if len(across) else 0.0
                for row in range(len(across) - 1):
                    bottom, thickness = heights[row], heights[row + 1] - heights[row]
                    shear = (across[row + 1] - across[row]) / thickness
                    for p in range(count):
                        work[ACROSS, p] += shear * min(max(work[Z, p] - work[DROP, p] - bottom, 0.0), thickness)

                # Each harmonic of the kinematics from the one before.
                for p in range(count):
                    work[COS, p] = work[RISE, p] = work[FALL, p] = 1.0
                    work[SIN, p] = work[U, p] = work[W, p] = work[AU, p] = work[AW, p] = 0.0
                for j in range(pieces.harmonics[piece]):
                    size, rate = flow.velocity[j], (j + 1) * flow.frequency
                    for p in range(count):
                        c = work[COS, p] * work[COS1, p] - work[SIN, p] * work[SIN1, p]
                        s = work[SIN, p] * work[COS1, p] + work[COS, p] * work[SIN1, p]
                        up, down = work[RISE, p] * work[RISE1, p], work[FALL, p] * work[FALL1, p]
                        work[COS, p], work[SIN, p], work[RISE, p], work[FALL, p] = c, s, up, down
                        level, upright = size * (up + down), size * (up - down)
                        work[U, p] += level * c
                        work[W, p] += upright * s
                        work[AU, p] += rate * level * s
                        work[AW, p] -= rate * upright * c

                # Morison's formula, on the flow along the member's y and z.
                for p in range(count):
                    cos, sin = spreading * turns[0, first + p], spreading * turns[1, first + p]
                    drift_x, drift_y = turns[4, first + p], turns[5, first + p]
                    u = work[U, p] * cos + work[CURRENT, p] * drift_x - work[ACROSS, p] * drift_y
                    v = work[U, p] * sin + work[CURRENT, p] * drift_y + work[ACROSS, p] * drift_x
                    vy, vz = u * yx + v * yy + work[W, p] * yz, u * zx + v * zy + work[W, p] * zz
                    ay = work[AU, p] * (cos * yx + sin * yy) + work[AW, p] * yz
                    az = work[AU, p] * (cos * zx + sin * zy) + work[AW, p] * zz
                    diameter = width + taper * work[AT, p]
                    by_speed = drag * work[LENGTH, p] * diameter * math.sqrt(vy * vy + vz * vz)
                    by_rate = inertia * work[LENGTH, p] * diameter * diameter
                    work[COS, p], work[SIN, p] = by_speed * vy + by_rate * ay, by_speed * vz + by_rate * az
                for p in range(count):
                    force[piece, point, 0, first + p] = work[COS, p]
                    force[piece, point, 1, first + p] = work[SIN, p]
