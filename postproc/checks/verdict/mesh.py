"""Whether a mesh of shells is fine enough for the checks on it.

A coarse mesh finds only a share of the forces at a support. The shares here are lower bounds on those that these
elements find in a clamped plate and at a tank's clamped foot, against Timoshenko's solutions.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.model import Model
from fopfem.postproc.checks.engine.records import CheckTable, Unchecked
from fopfem.postproc.checks.engine.suite import CheckInputs
from fopfem.postproc.shells.patches import KINK
from fopfem.postproc.shells.results import ShellResults
from fopfem.postproc.shells.walls import WallLayout, wall_layout

FEWEST_ACROSS = 4
LONGEST_AT_JUNCTION = 1.0
"""In roots of radius times thickness. Beyond these two limits a mesh may miss the bending altogether."""
NARROW = 1 / 3
"""A span under this share of its wall's widest has a ninth of the moment."""
UNBENT = 0.01
ON_SHEAR = ("shear", "shear_strut", "inclined_cracks")
"""The checks of concrete that rest on the transverse shear."""


def share_in_span(across: Array) -> Array:
    """``(3, n)``: of the moment at the nodes, the shear, and the moment at the centres, with so many elements."""
    return np.array([1 - 2.5 / across**2, 1 - 2.3 / across, 1 - 4.2 / across])


def share_at_junction(length: Array) -> Array:
    """The same, for elements of a ``length`` in roots of radius times thickness."""
    return np.array([1 - 0.32 * length, np.exp(-1.1 * length), np.exp(-1.9 * length)])


def mesh_gaps(inputs: CheckInputs, tables: Sequence[CheckTable], log: Log) -> tuple[Unchecked, ...]:
    """The checked shells whose mesh is too coarse to show that they pass."""
    shells = inputs.mesh.shells
    if not tables:
        return ()
    layout = inputs.problem.cache.call(wall_layout, inputs.mesh)
    checked, utilisation = _utilisations(inputs.model, len(shells), tables)
    judged = checked & ~layout.bedded & (layout.size > shells.thickness)

    across = _elements_across(inputs, layout)
    in_span = _grown(np.array([layout.greatest(row) for row in utilisation]), share_in_span(across))
    few = judged & ((across < FEWEST_ACROSS) | (in_span > 1))
    few &= ~_unbent(inputs, layout, few)

    length = _length_at_junctions(inputs, layout)
    at_junction = _grown(utilisation, share_at_junction(length))
    long = judged & (length > 0) & ((length > LONGEST_AT_JUNCTION) | (at_junction > 1))

    def gap(coarse: Array, rank: Array, figure: Message) -> Unchecked:
        rows = np.flatnonzero(coarse)[np.argsort(-rank[coarse], kind="stable")]
        x, y, z = (round(value, 1) + 0 for value in shells.centre[rows[0]])
        reason = Message(
            "the mesh is too coarse near ({x:g}, {y:g}, {z:g}), {figure}. Refine it", x=x, y=y, z=z, figure=figure
        )
        return Unchecked("shell", tuple(shells.names[row] for row in rows), reason, True, "mesh")

    gaps = []
    if few.any():
        rank = np.where(few, np.minimum(in_span, 1e3) + 1e-3 * utilisation.max(axis=0), -1.0)
        gaps.append(
            gap(few, rank, Message("where a span has {across:.0f} element(s) across it", across=across[rank.argmax()]))
        )
    if long.any():
        rank = np.where(long, at_junction + 1e-3 * length, -1.0)
        size, ratio = layout.size[rank.argmax()], length[rank.argmax()]
        gaps.append(
            gap(
                long,
                rank,
                Message(
                    "where elements of {size:.2g} m at a junction are {ratio:.2g} times sqrt(R t)",
                    size=size,
                    ratio=ratio,
                ),
            )
        )
    if not gaps and utilisation.max() <= 1:
        in_span = np.where(in_span > 1, 0.0, in_span)  # in unbent walls
        bound = np.where(judged, np.maximum(in_span, at_junction), 0.0).max(initial=utilisation.max())
        log.cover(
            "mesh",
            "ruled out",
            Message("a finer mesh may raise the shells' utilisation to about {bound:.2f}", bound=bound),
        )
    return tuple(gaps)


def _grown(utilisation: Array, shares: Array) -> Array:
    """What a fine mesh may find. It is 0 where a check fails already, so that the mesh hides nothing."""
    return np.where(utilisation.max(axis=0) > 1, 0.0, (utilisation / np.maximum(shares, 1e-9)).max(axis=0))


def _utilisations(model: Model, count: int, tables: Iterable[CheckTable]) -> tuple[Array, Array]:
    """Which shells are checked, and their utilisation in the three rows of ``share_in_span``."""
    plated = model.checks.plated if model.checks else None
    at_centres = bool(plated and any(criterion.at == "centre" for criterion in plated.stress))
    checked, utilisation = np.zeros(count, bool), np.zeros((3, count))
    for table in tables:
        if table.rule.check == "detailing":
            continue
        row = 1 if table.rule.check in ON_SHEAR else 2 if at_centres and table.rule.check == "stress" else 0
        checked[table.rows] = True
        utilisation[row, table.rows] = np.maximum(utilisation[row, table.rows], np.minimum(table.utilisation, 1e3))
    return checked, utilisation


def _elements_across(inputs: CheckInputs, layout: WallLayout) -> Array:
    """For each shell, the fewest across any span of its wall that is not narrow."""
    mesh, across = inputs.mesh, layout.across
    nodes = mesh.shells.corner_nodes
    corner_wall = np.repeat(layout.wall, 4)
    place = np.unique(corner_wall * np.int64(len(mesh.points)) + nodes.ravel(), return_inverse=True)[1]
    beside = np.zeros(place.max() + 1)
    np.maximum.at(beside, place, np.repeat(across, 4))
    in_middle = across >= beside[place].reshape(-1, 4).max(axis=1)
    wide = layout.span >= NARROW * layout.greatest(layout.span)
    return -layout.greatest(np.where(in_middle & wide, -across, -layout.greatest(across)))


def _unbent(inputs: CheckInputs, layout: WallLayout, coarse: Array) -> Array:
    """The ``coarse`` shells whose walls have no load across them and no shear, so that their moments are even."""
    shells, responses = inputs.mesh.shells, inputs.design_responses
    results = inputs.problem.cache.call(ShellResults, inputs.mesh)
    pressed = np.zeros(len(shells), bool)
    loads = {name: load for response in responses for name, load in response.sources.items()}
    for load in loads.values():
        if coarse.any() and load.on_shells is not None:
            spread = load.on_shells[:]
            normal = np.abs(np.einsum("nap,na->np", spread, shells.normal)).max(axis=1)
            pressed |= normal > 1e-6 * np.abs(spread).max()
    unbent = coarse & (layout.greatest(pressed.astype(float)) == 0)
    rows = np.flatnonzero(unbent)
    if not len(rows):
        return unbent
    shear, stress = np.zeros((2, len(shells)))
    for window in (window for response in responses for window in response.windows()):
        forces = np.abs(results.extreme(window, results.forces, rows, "centre")).max(axis=(1, 3))
        moment = forces[:, 3:6].max(axis=1) + forces[:, :3].max(axis=1) * shells.thickness[rows] / 6
        shear[rows] = np.maximum(shear[rows], forces[:, 6:].max(axis=1) * layout.size[rows])
        stress[rows] = np.maximum(stress[rows], moment)
    return unbent & (layout.greatest(shear) <= UNBENT * layout.greatest(stress))


def _length_at_junctions(inputs: CheckInputs, layout: WallLayout) -> Array:
    """Of each shell away from a junction at its side, over the root of radius times thickness; 0 if it has none."""
    mesh, sides = inputs.mesh, layout.sides
    shells, (first, second) = mesh.shells, layout.pairs
    junction = layout.supported[sides.nodes[:, 0]] & layout.supported[sides.nodes[:, 1]]
    # A kink or a step in thickness bends a curved wall too.
    shell, neighbour = sides.shell[first], sides.shell[second]
    patch = inputs.problem.cache.call(ShellResults, mesh).patches.of_corner
    parted = patch[shell, sides.corner[first, 0]] != patch[neighbour, sides.corner[second, 1]]
    kinked = np.linalg.norm(np.cross(shells.normal[shell], shells.normal[neighbour]), axis=1) > KINK
    step = parted & (sides.sense(first, second) > 0) & kinked
    step |= ~np.isclose(shells.thickness[shell], shells.thickness[neighbour], rtol=0.05)
    junction[first[step]] = junction[second[step]] = True

    rows, edge = sides.shell[junction], np.diff(mesh.points[sides.nodes[junction]], axis=1)[:, 0]
    width = np.linalg.norm(edge, axis=1)
    curvature = layout.curvature(shells, edge / width[:, None], rows)
    if inputs.footing:
        # A slab on springs of modulus k bends like a cylinder with k = E t / R^2.
        bed = inputs.footing.bed
        equivalent = np.sqrt(bed.modulus[2] / (shells.E[rows] * shells.thickness[rows]))
        curvature = np.where(np.isin(rows, bed.base.shells), equivalent, curvature)
    away = shells.area[rows] * (1 + shells.is_triangle[rows]) / width
    length = np.zeros(len(shells))
    np.maximum.at(length, rows, away * np.sqrt(curvature / shells.thickness[rows]))
    return length
