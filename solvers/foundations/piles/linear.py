"""Piles on linear springs: their head stiffness, and their response to the motion of the head."""

from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import UnstableError
from fopfem.models.geometry import turning
from fopfem.models.piles import Piles
from fopfem.models.spans import gauss
from fopfem.solvers.assembly import Block
from fopfem.solvers.foundations.piles.condensation import condense, follow_heads, new_workspace, write_line
from fopfem.solvers.foundations.piles.curves import linear_curves, secant
from fopfem.solvers.foundations.piles.springs import PileSprings

KERNEL_ORDER = np.eye(6)[[0, 3, 1, 5, 2, 4]] * np.array([1, 1, 1, 1, 1, -1])[:, None]
"""``[u, twist, v, v', w, w']`` from a member's six unknowns."""


@dataclass(frozen=True)
class LinearPiles:
    stiffness: Array  # (piles, 6, 6) at the heads, global
    lines: Array  # (nodes, 12, 6) displacements and section forces, from the global motion of the head

    def block(self, piles: Piles) -> Block:
        return piles.head[:, None], self.stiffness


def to_kernel(piles: Piles) -> Array:
    """``(piles, 6, 6)``: a head's unknowns in the kernels' order, from its global ones."""
    return KERNEL_ORDER @ turning(piles.axes)


def soil_motion(springs: PileSprings, lines: Array) -> Array:
    """``(nodes, 3, 4, n)`` from ``lines`` ``(nodes, 12, n)``: the slip along the pile and round it, and the deflections
    along y and z, at the two Gauss points below each node and then at the node.
    """
    motion = KERNEL_ORDER @ lines[:, :6]
    ends = np.stack([motion, np.roll(motion, -1, axis=0)], axis=1)
    shares = np.append(gauss(2)[0], 0.0)
    shapes = np.concatenate([springs.shapes, np.broadcast_to(np.eye(1, 4), (len(motion), 1, 4))], axis=1)
    slip, twist = (np.column_stack([1 - shares, shares]) @ ends[:, :, way] for way in range(2))
    across = [shapes @ ends[:, :, first : first + 2].reshape(len(motion), 4, -1) for first in (2, 4)]
    return np.stack([slip, twist * springs.radius[:, None, None], *across], axis=2)


def motion_sizes(motion: Array) -> Array:
    """``(nodes, 3, 3)``: the greatest slips and sideways deflection of a ``soil_motion``, over its last axis."""
    sideways = np.sqrt((motion[:, :, 2] ** 2 + motion[:, :, 3] ** 2).max(axis=-1))
    return np.dstack([np.abs(motion[:, :, :2]).max(axis=-1), sideways])


@dataclass(frozen=True)
class SoilMotion:
    """Where the soil's secants are taken, and the axial force that goes with it."""

    sizes: Array  # as ``motion_sizes``
    tip_bears: Array  # (piles,)
    tension: Array  # (nodes,)
    steady: Array | None = None  # (nodes, 3) the part of the sideways deflection that other loads give

    @classmethod
    def greatest(cls, springs: PileSprings, lines: Array) -> "SoilMotion":
        """Over the positions of ``lines`` ``(nodes, 12, positions)``."""
        bears = (lines[springs.first[1:] - 1, 0] >= 0).all(axis=1)
        return cls(motion_sizes(soil_motion(springs, lines)), bears, lines[:, 6].mean(axis=1))


def _sideways_stiffness(curves: Array, motion: SoilMotion, points: slice) -> Array:
    """The chord from the steady deflection to the whole one, so that the two loads add up to a point on the curve."""
    whole = motion.sizes[:, points, 2].ravel()
    secants = secant(curves, whole)
    if motion.steady is None:
        return secants
    steady = motion.steady[:, points].ravel()
    rise = secants * whole - secant(curves, steady) * steady
    chords = np.divide(rise, whole - steady, out=secants.copy(), where=whole > (1 + 1e-6) * steady)
    return np.clip(chords, 0.0, secants)


def sideways_springs(springs: PileSprings, motion: SoilMotion) -> Array:
    """``(nodes, 2)``: the secants at the Gauss points."""
    return _sideways_stiffness(springs.lateral, motion, slice(2)).reshape(-1, 2)


def soil_secants(lateral: Array, shaft: Array, motion: SoilMotion | None = None) -> Array:
    """``(nodes, 3)`` along x, y and z, from the curves at the nodes. With no ``motion``, the first slopes."""
    motion = motion or SoilMotion(np.zeros((len(lateral), 3, 3)), np.ones(0, bool), np.zeros(len(lateral)))
    sideways = _sideways_stiffness(lateral, motion, slice(2, 3))
    return np.column_stack([secant(shaft, motion.sizes[:, 2, 0].copy()), sideways, sideways])


def linearised(piles: Piles, springs: PileSprings, line: Array | None = None) -> LinearPiles:
    """On the secants at the displacements of ``line`` ``(nodes, 12)``, or on the first slopes."""
    line = np.zeros((len(springs.length), 12)) if line is None else line
    return on_secants(piles, springs, SoilMotion.greatest(springs, line[..., None]))


def on_secants(piles: Piles, springs: PileSprings, motion: SoilMotion) -> LinearPiles:
    """Piles that carry P-delta are softened by the steady axial force too."""
    slip, twist = (motion.sizes[:, :2, way].ravel() for way in range(2))
    springs = springs._replace(
        lateral=linear_curves(sideways_springs(springs, motion).ravel()),
        shaft=linear_curves(secant(springs.shaft, slip)),
        twisted=linear_curves(secant(springs.shaft, twist)),
        tip=linear_curves(secant(springs.tip, motion.sizes[springs.first[1:] - 1, -1, 0]) * motion.tip_bears),
        tip_pulls=True,
        bending=springs.bending + motion.tension[:, None, None] * springs.geometric,
        geometric=np.zeros_like(springs.geometric),
    )
    workspace, lines = new_workspace(springs), np.zeros((6, len(springs.length), 12))
    for unknown in range(6):
        workspace.motion[:] = workspace.step[:] = 0.0
        condense(springs, workspace, 0.0, 0.0, False)
        workspace.step[springs.first[:-1], unknown] = 1.0
        follow_heads(springs, workspace)
        workspace.motion[:] = workspace.step
        condense(springs, workspace, 0.0, 0.0, False)
        write_line(workspace, lines[unknown])
    stiffness = (workspace.head_stiffness + workspace.head_stiffness.swapaxes(1, 2)) / 2
    _require_held(piles, springs, stiffness)
    turn = to_kernel(piles)
    return LinearPiles(turn.swapaxes(1, 2) @ stiffness @ turn, lines.transpose(1, 2, 0) @ turn[piles.pile])


def _require_held(piles: Piles, springs: PileSprings, stiffness: Array) -> None:
    heads = springs.first[:-1]
    scales = (*springs.bars[heads].T, springs.bending[heads, 0, 0])
    for unknown, (scale, way) in enumerate(zip(scales, ("along", "about", "across"), strict=True)):
        loose = ~(stiffness[:, unknown, unknown] > 1e-13 * scale)
        if loose.any():
            raise UnstableError(
                f"the soil does not hold the pile {way} its axis",
                "Give its layers some stiffness",
                item=("piles", piles.names[loose.argmax()]),
            )
