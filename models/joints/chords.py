"""Which tube is the chord at each node. End ``2 m + e`` is end ``e`` of member ``m``."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.graphs import components
from fopfem.models.member_ends import away_from_nodes, matches, meetings, onward_ends
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.schema.joints import Joint

IN_LINE = np.cos(np.radians(20))
"""A chord may be kinked this much at a joint, as where a battered leg meets a deck leg."""
SAME = 1e-6
"""Sizes that differ by less, in m, are equal."""
LONGEST_LINK = 3.0
"""In chord diameters: a longer rigid link is not taken to stand for the way from a chord's axis to its wall."""

NO_CHORD = Message("no tube runs through it, and none is wider than the rest: it is not a simple joint. Name its chord")
MITRE = Message("equal tubes meet in a mitre, at the corner of a plane frame: it is not a simple joint")
ON_BEAM = Message("tubes meet a member that is not a steel tube: it is not a simple joint")
SLIDES = Message("a tube is free to slide there, so it is not welded")
LINKED = Message("a rigid link joins its tube to others. Draw a welded brace to the chord's node, with offsets")
BUTTED = Message("a rigid link joins its tube to others, and that connection is not checked")
WITH_LINK = Message("tubes on a rigid link to it are left out of its check and of its load path")
WITH_BEAM = Message("the connections of the members that are not steel tubes are not checked")
CHORD_ENDS = Message("the chord ends at the node, and is taken to run on past the braces")
UNCHECKED_WELDS = (NO_CHORD, LINKED, WITH_LINK)
"""Of these, those where a brace is welded to the wall of a tube. The rest are detailing."""

Gaps = dict[Message, list[int]]
"""Nodes, by what is wrong with them."""


@dataclass(frozen=True)
class Tubes:
    """One row for each end of each member."""

    node: Array
    away: Array  # (ends, 3) along the member, from the node
    diameter: Array
    wall: Array
    welded: Array  # true for the ends that joints are made of
    onward: Array  # the end that carries the tube on through the node; -1 if there is none


def tube_ends(mesh: Mesh, steel: Array) -> Tubes:
    members = mesh.members
    node, diameter = members.nodes.ravel(), members.diameter.ravel()
    away = away_from_nodes(members)
    slides = members.released.reshape(-1, 6)[:, :3].any(axis=1)
    welded = np.repeat(members.is_tube & steel & members.structural & ~members.enclosed, 2) & ~slides
    end, other = meetings(node, np.flatnonzero(welded))
    straight = -np.einsum("ij,ij->i", away[end], away[other])
    end, other, straight = (values[straight >= IN_LINE] for values in (end, other, straight))
    order = np.lexsort((-straight, np.abs(diameter[end] - diameter[other]).round(6)))
    onward = onward_ends(len(node), end[order], other[order])
    return Tubes(node, away, diameter, members.wall.ravel(), welded, onward)


def find_chords(mesh: Mesh, tubes: Tubes, steel: Array, settings: Mapping[str, Joint]) -> tuple[Array, Gaps, Gaps]:
    """``(chords, 2)`` ends, the second -1 where the chord stops; the nodes left out; and those covered in part."""
    members, count = mesh.members, len(mesh.points)
    bearing = np.repeat(members.structural & ~members.enclosed, 2)
    tubular = bearing & np.repeat(members.is_tube & steel, 2)

    def at_nodes(ends: Array) -> Array:
        return np.bincount(tubes.node[ends], minlength=count)

    welded, beams, sliding = at_nodes(tubes.welded), at_nodes(bearing & ~tubular), at_nodes(tubular & ~tubes.welded)
    plain = (welded < 2) | ((welded == 2) & (at_nodes(tubes.onward >= 0) == 2))
    left: Gaps = defaultdict(list)
    partly: Gaps = defaultdict(list)
    body = components(mesh.links, count)
    linked = (welded > 0) & (np.bincount(body, welded)[body] > welded) & (welded != 2)
    named = {mesh.node(name, ("checks", "joints", "at", name)): name for name in settings}
    hung, askew, holders = _on_links(mesh, tubes, body, [node for node, name in named.items() if settings[name].chord])
    plain[hung] = linked[hung] = True
    left[ON_BEAM] += np.flatnonzero(plain & (welded + sliding > 0) & (beams > 0)).tolist()
    left[SLIDES] += np.flatnonzero(plain & (beams == 0) & (sliding > 0) & (welded + sliding > 1)).tolist()
    on_links = np.flatnonzero(plain & (beams == 0) & (sliding == 0) & linked)
    left[LINKED] += np.intersect1d(on_links, askew).tolist()
    left[BUTTED] += np.setdiff1d(on_links, askew).tolist()

    for node, name in named.items():
        if plain[node] and settings[name].check:
            problem = "no steel tubes meet at an angle at this node"
            raise InputError(problem, "Name a joint's node", item=("checks", "joints", "at", name))
    ends = np.flatnonzero(tubes.welded & ~plain[tubes.node])
    by_node: dict[int, list[int]] = defaultdict(list)
    for end, node in zip(ends.tolist(), tubes.node[ends].tolist(), strict=True):
        by_node[node].append(end)
    sizes = (tubes.diameter.round(6).tolist(), tubes.wall.round(6).tolist(), tubes.onward.tolist())
    chords = []
    for node, here in sorted(by_node.items()):
        chosen = settings[named[node]].chord if node in named else None
        if chosen:
            pairs = [_named_chord(mesh, tubes, here, chosen, named[node])]
        else:
            pairs = _chords_at(here, *sizes)
            if beams[node] and not _carries_all(pairs, here, sizes[0]):
                pairs = []
        if not pairs:
            flat = np.linalg.matrix_rank(tubes.away[here], tol=0.1) < 3
            left[ON_BEAM if beams[node] else MITRE if flat else NO_CHORD].append(node)
            continue
        chords += pairs
        remarks = ((beams[node], WITH_BEAM), (pairs[0][1] < 0, CHORD_ENDS), (sliding[node], SLIDES))
        for holds, text in (*remarks, (node in holders, WITH_LINK)):
            if holds:
                partly[text].append(node)
    return np.array(chords, int).reshape(-1, 2), left, partly


def _on_links(mesh: Mesh, tubes: Tubes, body: Array, chords: list[int]) -> tuple[Array, Array, set[int]]:
    """The nodes where tubes end on a short link to a wider tube, so that none of them is a chord.

    Then those of them where a tube is at an angle to the wider one, as a brace is; and the nodes that hold these.
    """
    width = np.zeros(len(body))
    np.maximum.at(width, tubes.node, tubes.diameter * tubes.welded)
    nodes = np.flatnonzero((width > 0) & (np.bincount(body)[body] > 1))
    ending = np.setdiff1d(nodes, [*tubes.node[tubes.onward >= 0], *chords]) if len(nodes) else nodes
    first, other = matches(body[ending], body[nodes])
    first, other = ending[first], nodes[other]
    near = np.linalg.norm(mesh.points[first] - mesh.points[other], axis=1) <= LONGEST_LINK * width[other]
    near &= width[first] < width[other] - SAME
    first, other = first[near], other[near]
    ends = np.flatnonzero(tubes.welded)
    axis = np.zeros((len(body), 3))
    widest = ends[tubes.diameter[ends] == width[tubes.node[ends]]]
    axis[tubes.node[widest]] = tubes.away[widest]
    link, end = matches(first, tubes.node[ends])
    askew = link[np.abs(np.einsum("ij,ij->i", tubes.away[ends[end]], axis[other[link]])) < IN_LINE]
    return first, first[askew], set(other[askew].tolist())


def _chords_at(ends: list[int], diameter: list[float], wall: list[float], onward: list[int]) -> list[tuple[int, int]]:
    """The widest tube, then the thickest. Of tubes that cross and are alike, each is a chord in turn."""
    runs = [(end, onward[end]) for end in ends if onward[end] > end]
    sizes = [(min(diameter[a], diameter[b]), max(diameter[a], diameter[b]), min(wall[a], wall[b])) for a, b in runs]
    best = max(sizes, default=(0.0,))
    most = max(diameter[end] for end in ends)
    widest = [end for end in ends if diameter[end] == most]
    if len(widest) == 1:
        end, other = widest[0], onward[widest[0]]
        rest = max((diameter[third] for third in ends if third not in (end, other)), default=0.0)
        return [(end, other if other >= 0 and diameter[other] >= rest else -1)]
    return [run for run, size in zip(runs, sizes, strict=True) if size == best]


def _carries_all(chords: list[tuple[int, int]], ends: list[int], diameter: list[float]) -> bool:
    """True if one chord runs through and is wider than its braces, so that they are welded to it and not to a beam."""
    if len(chords) != 1 or chords[0][1] < 0:
        return False
    return min(diameter[end] for end in chords[0]) > max(diameter[end] for end in ends if end not in chords[0])


def _named_chord(mesh: Mesh, tubes: Tubes, here: list[int], names: tuple[str, ...], node: str) -> tuple[int, int]:
    item = ("checks", "joints", "at", node, "chord")
    by_member = {end // 2: end for end in here}
    ends = []
    for name in names:
        row = mesh.member(name, item)
        if row not in by_member:
            known = ", ".join(mesh.members.names[row] for row in by_member)
            raise InputError(f"member '{name}' is not a tube welded at this node", f"Choose from {known}", item=item)
        ends.append(by_member[row])
    if len(ends) == 1:
        return ends[0], int(tubes.onward[ends[0]])
    if -tubes.away[ends[0]] @ tubes.away[ends[1]] < IN_LINE:
        raise InputError("the two members are not in line within 20 degrees", "Name one of them", item=item)
    return ends[0], ends[1]
