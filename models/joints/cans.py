"""The walls along a tube, outward from a joint, and the cans that a model gives."""

from collections.abc import Iterator

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, Item, unknown_name
from fopfem.models.joints.chords import SAME, Tubes
from fopfem.models.mesh import Members, Mesh
from fopfem.models.schema.joints import Can, JointChecks
from fopfem.models.schema.model import Model


def given_cans(model: Model, mesh: Mesh, settings: JointChecks, node: Array, chord: Array) -> tuple[Array, Array]:
    """The wall and length of the can that the model gives each ``chord`` ``(n, 2)`` of members; NaN with none."""
    entries, sizes = list(model.members.values()), np.full((len(node), 2), np.nan)
    stated: list[tuple[Array, Can, Item]] = []
    for name, can in sorted(settings.cans.items(), key=lambda entry: (entry[0] in model.sections, -entry[1].t)):
        item = ("checks", "joints", "cans", name)
        is_named = np.array([name in (member.section, member.group) for member in entries])
        if not is_named.any() and name not in model.sections:
            known = {label for member in entries for label in (member.section, member.group) if label}
            raise unknown_name("member with the section or group", name, sorted(known), item)
        stated.append((np.asarray(is_named[chord].any(axis=1)), can, item))
    for name, joint in settings.at.items():
        if joint.can:
            stated.append((node == mesh.node(name), joint.can, ("checks", "joints", "at", name, "can")))
    source = np.full(len(node), -1)
    for number, (rows, can, _) in enumerate(stated):
        sizes[rows], source[rows] = (can.t, can.length), number
    members = mesh.members
    wall, room = members.wall[chord].min(axis=(1, 2)), members.diameter[chord].min(axis=(1, 2)) / 2
    wrong = (sizes[:, 0] < wall - SAME) | (sizes[:, 0] > room)
    if wrong.any():
        row = wrong.argmax()
        raise InputError(
            f"t = {sizes[row, 0]:g} m is not between the wall of the chord at '{mesh.node_names[node[row]]}', "
            f"{wall[row]:g} m, and half its diameter",
            "Check the value and its unit",
            item=stated[source[row]][2],
        )
    return sizes[:, 0], sizes[:, 1]


def _pieces(members: Members, tubes: Tubes, ends: Array, reach: Array) -> Iterator[tuple[Array, Array, Array, Array]]:
    """The members met within ``reach`` of the ``ends``, in turn: whose each is, its row, distance and least wall."""
    index = np.flatnonzero(ends >= 0)
    end, start = ends[index], np.zeros(len(index))
    while len(index):
        length, near, far = members.length[end // 2], tubes.wall[end], tubes.wall[end ^ 1]
        share = np.clip((reach[index] - start) / length, 0, 1)
        yield index, end // 2, start, np.minimum(near, near + share * (far - near))
        end, start = tubes.onward[end ^ 1], start + length
        goes_on = (end >= 0) & (start < reach[index] - SAME)
        index, end, start = index[goes_on], end[goes_on], start[goes_on]


def thinnest_wall(members: Members, tubes: Tubes, ends: Array, reach: Array) -> tuple[Array, Array]:
    """The least wall within ``reach`` of each end, and its member. An end of -1 has an infinite wall."""
    wall, member = np.full(len(ends), np.inf), np.zeros(len(ends), int)
    for index, rows, _, here in _pieces(members, tubes, ends, reach):
        member[index] = np.where(here < wall[index] - SAME, rows, member[index])
        wall[index] = np.minimum(wall[index], here)
    return wall, member


def thick_length(members: Members, tubes: Tubes, ends: Array, reach: Array, wall: Array) -> Array:
    """How far from each end the tube keeps at least ``wall``; infinite if it does so for all of ``reach``."""
    length = np.full(len(ends), np.inf)
    for index, _, start, here in _pieces(members, tubes, ends, reach):
        length[index] = np.minimum(length[index], np.where(here < wall[index] - SAME, start, np.inf))
    return length
