"""A pressure on a deck, shared to its beams."""

import numpy as np

from fopfem.loads.direct.panels import TOLERANCE, find_panels
from fopfem.loads.direct.tributary import POINTS, X, area_moments, lever_strips, share_panels, sliver
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, Item, item_text, some, unknown_name
from fopfem.models.load_arrays import Loads, member_loads
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message, about
from fopfem.models.plan import crossings, enclosed_area, sides
from fopfem.models.problem import Problem
from fopfem.models.schema.direct_loads import AreaLoad
from fopfem.models.schema.model import Model
from fopfem.models.spans import Spans, gauss

UNDER_THE_PLATING = "deck_bracing"
"""The group of a deck's plan bracing, which shares its nodes with the beams but carries no floor."""


def area_loads(problem: Problem, load: AreaLoad, item: Item, log: Log) -> Loads:
    """The loads on the beams, with the force and the overturning moments of the pressure."""
    mesh = problem.mesh
    beams = _deck_beams(problem.model, mesh, load, item, log)
    lines = mesh.points[mesh.members.nodes[beams], :2]
    origin = lines.mean(axis=(0, 1))  # map coordinates would cost digits
    lines = lines - origin
    outline = None if load.outline is None else _outline(np.array(load.outline) - origin, (*item, "outline"))
    # Decks are often alike in plan, and each takes several loads.
    panels = problem.cache.call(find_panels, lines)
    if not panels and outline is None:
        raise InputError(
            f"the beams at z = {load.z:g} m enclose no panel, so the pressure has nothing to rest on",
            "Close the deck with edge beams, or use distributed loads",
            item=item,
        )
    beam, ends, area, covered, by_lever = problem.cache.call(share_panels, panels, outline, load.span)
    wanted = covered if outline is None else area_moments(lever_strips(outline, X))
    if outline is not None and wanted[0] - covered[0] > sliver(outline):
        raise InputError(
            f"{wanted[0] - covered[0]:.4g} m2 of the outline's {wanted[0]:.4g} m2 lies on no panel that the beams at "
            f"z = {load.z:g} m enclose",
            "Draw the outline within the beams, or add edge beams",
            item=(*item, "outline"),
        )
    if outline is None:
        log.assume(
            Message(
                "{item} has no outline: it covers all {area:.5g} m2 that the beams enclose.",
                item=item_text(item),
                area=wanted[0],
            )
        )
    if by_lever:
        log.assume(
            about(
                item_text(item),
                Message(
                    "the lever rule in two directions shares the load on the panels that are partly covered or not "
                    "convex ({by_lever} of {panels}).",
                    by_lever=by_lever,
                    panels=len(panels),
                ),
            )
        )
    start = lines[beam, :1]
    chord = lines[beam, 1:] - lines[beam, :1]
    at = (((ends - start) * chord).sum(axis=2) / (chord**2).sum(axis=2)).clip(0, 1)
    backwards = at[:, :1] > at[:, 1:]
    at, area = np.where(backwards, at[:, ::-1], at), np.where(backwards, area[:, ::-1], area)
    has_length = at[:, 1] - at[:, 0] > 1e-12
    spans = Spans(beams[beam], at[:, 0], at[:, 1])[has_length]
    area = _balanced(area[has_length], _between_nodes(mesh, spans)[..., :2] - origin, wanted)
    return _on_members(mesh, spans, -load.pressure * area)


def _deck_beams(model: Model, mesh: Mesh, load: AreaLoad, item: Item, log: Log) -> Array:
    members = mesh.members
    ends = mesh.points[members.nodes]
    chord = ends[:, 1] - ends[:, 0]
    level = members.structural & (abs(chord[:, 2]) <= 2 * TOLERANCE) & (np.hypot(*chord.T[:2]) > TOLERANCE)
    here = (abs(ends[..., 2] - load.z) <= TOLERANCE).all(axis=1)
    groups = [member.group for member in model.members.values()]
    if load.groups is None:
        bracing = np.array([group == UNDER_THE_PLATING for group in groups], bool)
        if (bracing & level & here).any():
            log.assume(
                Message("Area loads that name no groups put no load on the group {group}.", group=UNDER_THE_PLATING)
            )
        level &= ~bracing
    else:
        known = dict.fromkeys([*model.groups, *filter(None, groups)])
        for place, name in enumerate(load.groups):
            if name not in known:
                raise unknown_name("group", name, known, (*item, "groups", place))
        level &= np.array([group in load.groups for group in groups], bool)
    beams = np.flatnonzero(level & here)
    if not len(beams):
        heights = sorted(set(ends[level, 0, 2].round(3).tolist()), key=lambda z: abs(z - load.z))
        raise InputError(
            f"no level structural member{'' if load.groups is None else ' of these groups'} has its nodes at "
            f"z = {load.z:g} m",
            f"The nearest are at z = {some([f'{z:g}' for z in heights], 3)}" if heights else "Add the deck's beams",
            item=(*item, "z"),
        )
    return beams


def _outline(corners: Array, item: Item) -> Array:
    lines = sides(corners)
    area = abs(enclosed_area(lines))
    if len(crossings(lines, lines)) or abs(area_moments(lever_strips(lines, X))[0] - area) > TOLERANCE**2:
        raise InputError("the outline crosses itself", "List its corners in order round the edge", item=item)
    if area <= sliver(lines):
        raise InputError("the outline encloses no area", "Give its corners as [x, y], or use a point load", item=item)
    return lines


def _between_nodes(mesh: Mesh, spans: Spans) -> Array:
    """The Gauss points of spans that are measured from node to node, whatever the offsets."""
    nodes = mesh.points[mesh.members.nodes[spans.member]]
    return nodes[:, :1] + spans.at(gauss(POINTS)[0])[..., None] * (nodes[:, 1:] - nodes[:, :1])


def _balanced(area: Array, points: Array, wanted: Array) -> Array:
    """Spreads the slivers that ``TOLERANCE`` leaves over all the strips, so that none of the load is lost."""
    basis = np.concatenate([np.ones((*area.shape, 1)), points], axis=2).reshape(-1, 3)
    weighted = basis.T * area.ravel()
    change = np.linalg.lstsq(weighted @ basis, wanted - weighted.sum(axis=1), rcond=None)[0]
    return area * (1 + basis @ change).reshape(area.shape)


def _on_members(mesh: Mesh, spans: Spans, upward: Array) -> Loads:
    """Moves forces from the lines between nodes to the members, which may be offset from those lines.

    What lies over a rigid end goes to its node, and a beam that is offset sideways takes the torque.
    """
    members = mesh.members
    nodes = mesh.points[members.nodes[spans.member]]
    if np.array_equal(nodes[..., :2], members.ends[spans.member, :, :2]):
        return Loads(along=(member_loads(members, spans, upward[..., None, None] * np.eye(3)[:, 2:]),))
    shares, weights = gauss(POINTS)
    chord = nodes[:, 1:] - nodes[:, :1]
    faces = ((members.ends[spans.member] - nodes[:, :1]) * chord).sum(axis=2) / (chord**2).sum(axis=2)
    cut = Spans(np.arange(len(spans)), spans.start, spans.end).cut(faces)
    parent = cut.member
    pieces = Spans(spans.member[cut.member], cut.start, cut.end)
    width = (spans.end - spans.start)[parent, None]
    polynomial = np.polynomial.polynomial.polyfit(shares, (upward / weights).T, POINTS - 1)[:, parent, None]
    intensity = np.polynomial.polynomial.polyval(
        (cut.at(shares) - spans.start[parent, None]) / width, polynomial, False
    )
    force = (intensity * weights * (cut.end - cut.start)[:, None] / width)[..., None] * np.eye(3)[2]
    points = _between_nodes(mesh, pieces)

    first, last = faces[parent].T[:, :, None]
    at = (cut.at((0.0, 1.0)) - first) / np.maximum(last - first, 1e-12)
    rigid = abs(at.mean(axis=1) - 0.5) > 0.5
    node = members.nodes[pieces.member, (at.mean(axis=1) > 0.5).astype(int)]
    pieces = Spans(pieces.member, *at.clip(0, 1).T)
    targets = np.where(rigid[:, None, None], mesh.points[node, None], members.points(pieces.member, pieces.at(shares)))
    loads = np.concatenate([force, np.cross(points - targets, force)], axis=2)[..., None]
    nodal = np.zeros((len(mesh.points), 6, 1))
    np.add.at(nodal, node[rigid], loads[rigid].sum(axis=1))
    return Loads(along=(member_loads(members, pieces[~rigid], loads[~rigid]),), nodal=nodal)
