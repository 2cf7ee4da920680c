"""The stress concentration factors of each brace, in each way that it can act."""

from collections.abc import Iterator

import numpy as np

from fopfem.models.columns import find_columns
from fopfem.models.constants import Array
from fopfem.models.joints import Braces, Joints
from fopfem.models.limit_states import DETAILING
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.schema.fatigue import StressFactors
from fopfem.postproc.fatigue import efthymiou
from fopfem.postproc.fatigue.efthymiou import VALID, JointShape

NEAR_K, FAR_K, Y, X = range(4)
"""The order of the load path's shares."""
ACTIONS = {"K": NEAR_K, "Y": Y, "X": X, None: None}


def chord_lengths(mesh: Mesh, braces: Braces, anchors: Array) -> Array:
    """Between the points that hold the chord on either side of the joint."""
    members = mesh.members
    columns = find_columns(mesh, members.E[:, None] * members.properties[:, 1:3], anchors)
    sides = np.where(braces.chord >= 0, braces.chord, braces.chord[:, :1]) // 2
    lengths, numbers = columns.length[sides, 0], columns.column[sides, 0]
    return np.where(numbers[:, 0] == numbers[:, 1], lengths.max(axis=1), lengths.sum(axis=1))


def shape_of(braces: Braces, chord_length: Array) -> JointShape:
    return JointShape(
        braces.d / braces.D, braces.D / braces.T / 2, braces.t / braces.T, 2 * chord_length / braces.D, braces.theta
    )


def efthymiou_factors(joints: Joints, shape: JointShape, fixity: float, action: Array) -> Array:
    """``(braces, 4 actions, 2 sides, 4)``. Outside their range, the greater of the formulas there and at its limit."""
    actual = shape._replace(beta=np.minimum(shape.beta, 1.0))
    return np.maximum(_factors(joints, actual, fixity, action), _factors(joints, shape.within_limits(), fixity, action))


def _factors(joints: Joints, shape: JointShape, fixity: float, action: Array) -> Array:
    braces, pairs, rows = joints.braces, joints.pairs, np.arange(len(action))
    # The pairs of braces on one side of a chord, with their gaps in chord diameters.
    brace, other = pairs.brace[pairs.same_side], pairs.other[pairs.same_side]
    gap = pairs.gap[pairs.same_side] / braces.D[brace]
    nearest = np.full(len(action), np.inf)
    np.minimum.at(nearest, brace, gap)
    scf = np.empty((4, 2, 4, len(action)))

    axial = scf[:, :, :2]
    axial[:] = efthymiou.y_axial(shape, fixity)
    crosses = (action == X) | np.isin(rows, pairs.brace[~pairs.same_side])
    axial[X][..., crosses] = efthymiou.x_axial(shape, fixity)[..., crosses]
    balanced = efthymiou.k_axial(shape.rows(brace), shape.rows(other), np.maximum(gap, 0))
    balanced[1] += efthymiou.overlap_term(shape.rows(brace), shape.rows(other), gap)
    # A wide gap makes two Y joints.
    balanced = np.where(gap > 1, np.maximum(balanced[:, None], axial[Y][..., brace]), balanced[:, None])
    for kind, chosen in ((NEAR_K, gap <= nearest[brace] + 1e-6), (FAR_K, np.ones(len(gap), bool))):
        axial[kind][..., brace] = 0.0
        np.maximum.at(np.moveaxis(axial[kind], -1, 0), brace[chosen], np.moveaxis(balanced, -1, 0)[chosen])

    overlap = -nearest * braces.D / braces.footprint_length
    scf[:, :, 2] = efthymiou.in_plane(shape) * efthymiou.overlap_in_plane(shape, overlap)

    # The axial load path does not say how the braces bend together, so this is the worst that the geometry allows.
    gap = np.maximum(gap, -0.6 * (shape.beta / shape.sine)[brace])
    as_y, as_x = efthymiou.out_of_plane(shape), efthymiou.out_of_plane(shape, balanced_x=True)
    ahead = ((braces.footprint[other] - braces.footprint[brace]) * braces.axis[brace]).sum(axis=1) > 0
    central = np.isin(rows, brace[ahead]) & np.isin(rows, brace[~ahead])
    as_k = np.maximum(as_y, efthymiou.k_out_of_plane(shape, brace, other, gap, central))
    scf[:, :, 3] = np.select([action == Y, action == X], [as_y, as_x], as_k)
    return np.moveaxis(scf, -1, 0)


def stated_factors(stated: StressFactors) -> Array:
    """``(2 sides, 4)``: the model's own."""
    sides = stated.chord, stated.brace
    return np.array([[side.axial_crown, side.axial_saddle, side.in_plane, side.out_of_plane] for side in sides])


def outside_validity(joints: Joints, shape: JointShape) -> Iterator[tuple[Array, Message, str]]:
    """For each way in which braces leave the range of the formulas: those that do, and the limit state left missing.

    The greater of the actual and the limiting factor is no bound for a wide or thick brace, or for a thin chord.
    """
    for key, values in shape._asdict().items():
        low, high = VALID[key]
        text = Message(
            "{parameter} is outside Efthymiou's {low:g} to {high:g}; "
            "the greater of the actual and limiting SCF is used",
            parameter=key,
            low=low,
            high=high,
        )
        below, above = values < low * (1 - 1e-6), values > high * (1 + 1e-6)
        unbounded = above & (key in ("beta", "gamma", "tau"))
        yield unbounded, text, "fatigue"
        yield (below | above) & ~unbounded, text, DETAILING
    overlapping = np.isin(np.arange(len(shape.beta)), joints.pairs.brace[joints.pairs.gap < -efthymiou.TOUCHING])
    yield overlapping, Message("braces overlap, and the weld between them has no fatigue life"), "fatigue"
