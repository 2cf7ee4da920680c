"""Tubular joints, found from the geometry. End ``2 m + e`` is end ``e`` of member ``m``."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.graphs import components
from fopfem.models.joints.cans import given_cans, thick_length, thinnest_wall
from fopfem.models.joints.chords import SAME, Gaps, Tubes, find_chords, tube_ends
from fopfem.models.member_ends import matches
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.schema.joints import LONGEST_CAN, Joint, JointChecks
from fopfem.models.schema.model import Model
from fopfem.models.stated_walls import with_effective_walls
from fopfem.models.steels import is_steel

ONE_PLANE = np.cos(np.radians(15)) - 1e-9
"""Braces this near each other round the chord lie in one plane. NORSOK N-004 6.4.2."""
FLATTEST = np.sin(np.radians(5))
"""A tube at less of an angle to the chord has no footprint on it."""
NEAR_PARALLEL = 0.25
"""The least difference of two braces' cotangents for the crossing of their axes to say anything of the joint."""

ALONG_CHORD = Message("a tube lies along the chord, and its connection is not checked")
OFF_CAN = Message("a brace's footprint runs off the can, so the thinner wall beside it is used. Lengthen the can")


@dataclass(frozen=True)
class Braces:
    """One row for each brace on each chord, by rising node. Sizes are as built, with no wear."""

    node: Array
    end: Array  # of the brace
    chord: Array  # (braces, 2) the chord's ends at the node; the second is -1 where it stops there
    under: Array  # the member of the chord whose wall is T
    axis: Array  # (braces, 3) of the chord, towards its first side
    radial: Array  # (braces, 3) from the chord's axis to the footprint
    normal: Array  # (braces, 3) to the plane of brace and chord: axis x radial
    theta: Array  # between brace and chord, in degrees up to 90
    D: Array  # of the chord's wider side
    T: Array  # the chord's least wall at the node and under the footprint
    d: Array
    t: Array
    footprint: Array  # (braces, 3) its middle, on the chord's crown line
    work_point: Array  # (braces, 3) on the chord's axis, where the brace's passes it
    offset: Array  # between the two axes, out of the plane
    can_length: Array  # twice the way from the footprint's middle to the can's nearer end; infinite with no can
    given_can: Array  # the wall of a can that the members do not show; NaN with none
    nominal_wall: Array  # of the chord beyond the can; T with no can

    def __len__(self) -> int:
        return len(self.node)

    @property
    def sides(self) -> Array:
        """``chord``, with its one end twice where it stops."""
        return _both_sides(self.chord)

    @property
    def footprint_length(self) -> Array:
        return self.d / np.sin(np.radians(self.theta))


@dataclass(frozen=True)
class Pairs:
    """Each brace with every other in its plane, both ways round, by rising ``brace``.

    Braces at two nodes of one chord are paired too, if the nodes are no more than its diameter apart.
    """

    brace: Array
    other: Array
    same_side: Array  # true as in a K, false as in an X
    gap: Array  # between the footprints on one side, negative for an overlap; NaN across the chord
    opened: Array  # true where least_gap has widened the gap
    eccentricity: Array  # of the two axes, as built; 0 between braces of two nodes


@dataclass(frozen=True)
class Joints:
    braces: Braces
    pairs: Pairs
    left_out: Gaps  # nodes of tubes that are no simple joints
    partly: Gaps  # joints with something that a simple joint has not

    @property
    def at_knee(self) -> Array:
        """True for a brace that is alone in its plane at the end of its chord, as a beam on top of a post is."""
        return (self.braces.chord[:, 1] < 0) & ~np.isin(np.arange(len(self.braces)), self.pairs.brace)


def joint_settings(model: Model) -> JointChecks:
    settings = model.checks.joints if model.checks else True
    return JointChecks(check=settings) if isinstance(settings, bool) else settings


def by_brace(mesh: Mesh, settings: JointChecks, node: Array, value: Callable[[Joint], Any]) -> Array:
    """A number from each brace's entry in ``settings.at``; NaN where there is none."""
    values = np.full(len(mesh.points), np.nan)
    for name, joint in settings.at.items():
        stated = value(joint)
        if stated is not None:
            values[mesh.node(name)] = stated
    return values[node]


def find_joints(model: Model, mesh: Mesh) -> Joints:
    settings, mesh = joint_settings(model), with_effective_walls(model, mesh)
    steel = is_steel(model)
    tubes = tube_ends(mesh, steel)
    chords, left_out, partly = find_chords(mesh, tubes, steel, settings.at)
    ends = np.flatnonzero(tubes.welded)
    number, index = matches(tubes.node[chords[:, 0]], tubes.node[ends])
    end, chord = ends[index], chords[number]
    axis = _unit(tubes.away[chord[:, 0]] - tubes.away[chord[:, 1]] * (chord[:, 1:] >= 0))
    steep = np.linalg.norm(np.cross(axis, tubes.away[end]), axis=1) >= FLATTEST
    brace = (end[:, None] != chord).all(axis=1)
    is_brace = brace & steep
    flat = np.unique(tubes.node[end[brace & ~steep]])
    among = np.isin(flat, tubes.node[end[is_brace]])
    partly[ALONG_CHORD], left_out[ALONG_CHORD] = flat[among].tolist(), flat[~among].tolist()
    braces, off_can = _braces(model, mesh, tubes, end[is_brace], chord[is_brace], axis[is_brace])
    partly[OFF_CAN] = np.unique(braces.node[off_can]).tolist()
    pairs = _pairs(mesh, tubes, settings, braces, number[is_brace], chords)
    return Joints(braces, pairs, *({text: rows for text, rows in gaps.items() if rows} for gaps in (left_out, partly)))


def _both_sides(chord: Array) -> Array:
    return np.where(chord >= 0, chord, chord[:, :1])


def _unit(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def _dot(first: Array, other: Array) -> Array:
    return np.einsum("ij,ij->i", first, other)


def _braces(model: Model, mesh: Mesh, tubes: Tubes, end: Array, chord: Array, axis: Array) -> tuple[Braces, Array]:
    settings = joint_settings(model)
    members, node, away = mesh.members, tubes.node[end], tubes.away[end]
    points, sides = members.ends.reshape(-1, 3), _both_sides(chord)
    centre, diameter = points[sides].mean(axis=1), tubes.diameter[sides].max(axis=1)
    cosine = _dot(away, axis)
    radial = _unit(away - cosine[:, None] * axis)
    normal, sine, start = np.cross(axis, radial), _dot(away, radial), points[end] - centre
    work = _dot(start, axis) - _dot(start, radial) * cosine / sine
    middle, half = work + diameter / 2 * cosine / sine, tubes.diameter[end] / (2 * sine)

    # Both sides of the chord at once: the first side of every brace, then the second.
    outward, toward = chord.T.ravel(), np.concatenate([middle, -middle])
    covered = np.maximum(toward + np.tile(half, 2), 0)
    walls, rows = (values.reshape(2, -1) for values in thinnest_wall(members, tubes, outward, covered))
    wall, under = walls.min(axis=0), np.where(walls[0] <= walls[1], rows[0], rows[1])
    off_can = wall < tubes.wall[sides].min(axis=1) - SAME
    off_can &= members.wall[under, 0] == members.wall[under, 1]
    reach = np.maximum(toward + np.tile((settings.full_can or LONGEST_CAN) * diameter / 2, 2), covered)
    nominal = np.minimum(thinnest_wall(members, tubes, outward, reach)[0].reshape(2, -1).min(axis=0), wall)
    spare = (thick_length(members, tubes, outward, reach, np.tile(wall, 2)) - toward).reshape(2, -1).min(axis=0)

    can, length = given_cans(model, mesh, settings, node, sides // 2)
    room = length - np.abs(middle)
    fits = room >= half - SAME
    braces = Braces(
        node=node,
        end=end,
        chord=chord,
        under=under,
        axis=axis,
        radial=radial,
        normal=normal,
        theta=np.degrees(np.arctan2(sine, np.abs(cosine))),
        D=diameter,
        T=np.where(fits, can, wall),
        d=tubes.diameter[end],
        t=tubes.wall[end],
        footprint=centre + middle[:, None] * axis + diameter[:, None] / 2 * radial,
        work_point=centre + work[:, None] * axis,
        offset=np.abs(_dot(start, normal)),
        can_length=2 * np.maximum(np.where(fits, room, spare), 0),
        given_can=can,
        nominal_wall=nominal,
    )
    return braces, np.where(np.isnan(can), off_can, ~fits)


def _pairs(mesh: Mesh, tubes: Tubes, settings: JointChecks, braces: Braces, number: Array, chords: Array) -> Pairs:
    """``number`` is each brace's row in ``chords``."""
    through = np.flatnonzero(tubes.onward >= 0)
    run = components(np.column_stack([through, tubes.onward[through]]) // 2, len(mesh.members))[chords[:, 0] // 2]
    first, two = matches(run, run)
    points, width = mesh.points[tubes.node[chords[:, 0]]], tubes.diameter[_both_sides(chords)].max(axis=1)
    near = np.linalg.norm(points[first] - points[two], axis=1) <= np.minimum(width[first], width[two]) + SAME
    brace, link = matches(number, first[near])
    index, other = matches(two[near][link], number)
    brace = brace[index]
    facing = _dot(braces.radial[brace], braces.radial[other])
    in_plane = (brace != other) & (np.abs(facing) >= ONE_PLANE)
    brace, other, same = brace[in_plane], other[in_plane], facing[in_plane] > 0

    axis, length = braces.axis[brace], braces.footprint_length
    ahead = _dot(braces.footprint[other] - braces.footprint[brace], axis)
    drawn = np.where(same, np.abs(ahead) - (length[brace] + length[other]) / 2, np.nan)
    least = by_brace(mesh, settings, braces.node, lambda joint: joint.least_gap)
    least = np.where(np.isnan(least), np.nan if settings.least_gap is None else settings.least_gap, least)[brace]
    pair, third = matches(brace, brace)
    between = same[third] & (ahead[third] * ahead[pair] > 0) & (np.abs(ahead[third]) < np.abs(ahead[pair]) - SAME)
    least = least + np.bincount(pair[between], (least + length[other])[third[between]], len(brace))
    opened = least > drawn + SAME
    gap = np.where(opened, least, drawn)

    apart = _dot(braces.work_point[other] - braces.work_point[brace], axis)
    apart += np.where(opened, np.copysign(gap - drawn, ahead), 0.0)
    lean = [_dot(tubes.away[braces.end[row]], axis) / np.sin(np.radians(braces.theta[row])) for row in (brace, other)]
    spread = np.abs(lean[0] - lean[1])
    eccentricity = np.abs(apart) / np.where(same & (spread >= NEAR_PARALLEL), spread, 1.0)
    return Pairs(brace, other, same, gap, opened, eccentricity * (braces.node[brace] == braces.node[other]))
