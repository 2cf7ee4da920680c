"""Sorts a model's concrete shells into kinds, checks them, and sizes their steel."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, some
from fopfem.models.messages import Message
from fopfem.models.schema.concrete import ShellRebar, require_room
from fopfem.models.shells import group_setting
from fopfem.models.steels import is_concrete
from fopfem.models.threads import each
from fopfem.postproc.checks.concrete.cases import LoadStates, Stretch
from fopfem.postproc.checks.concrete.exposure import head_gradient, shell_faces, zones
from fopfem.postproc.checks.concrete.formulas.detailing import GRADIENTS
from fopfem.postproc.checks.concrete.kinds import NOISE, ConcreteInputs, Kind, alike, batches
from fopfem.postproc.checks.concrete.sections.checks import Checker, factors
from fopfem.postproc.checks.concrete.sections.shapes import wall_strips
from fopfem.postproc.checks.concrete.sections.strip import joined
from fopfem.postproc.checks.concrete.shells.buckling import buckling_gaps
from fopfem.postproc.checks.concrete.shells.checks import SIGNS_OF_SPECTRUM, Walls
from fopfem.postproc.checks.concrete.shells.design import required
from fopfem.postproc.checks.concrete.shells.punching import punching_gaps
from fopfem.postproc.checks.concrete.unchecked import UNREINFORCED, Gap, listed_gaps, steel_joint_gaps
from fopfem.postproc.checks.concrete.worst import GoverningInputs, WorstPoints
from fopfem.postproc.checks.engine.records import Checked
from fopfem.postproc.checks.engine.tables import unchecked_rows
from fopfem.postproc.reinforcement import Reinforcement
from fopfem.postproc.shells.patches import turned
from fopfem.postproc.shells.results import ShellResults
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.response.case_response import Quantity

PLATES = Message("checks.concrete: plates count in the checks, but add no stiffness or mass to the shells")


def shell_checks(job: ConcreteInputs) -> Checked:
    model, shells = job.model, job.mesh.shells
    if not len(shells):
        return Checked()
    layouts, which = group_setting(shells.names, shells.groups, model.shell_groups, "rebar")
    concrete = is_concrete(model, job.mesh, "shell")
    for row in np.flatnonzero((which >= 0) & ~concrete):
        problem = f"it has rebar, but '{shells.material_names[shells.material[row]]}' is no concrete"
        raise InputError(problem, "Give the material a class, as concrete: B40", item=("shells", shells.names[row]))
    rows = np.flatnonzero(which >= 0)
    unchecked = unchecked_rows("shell", shells.names, [(concrete & (which < 0), UNREINFORCED)], limit_state="concrete")
    if not len(rows):
        return Checked(unchecked=unchecked)
    sea, wet = shell_faces(job.problem, job.log)
    heights = shells.corners[:, :, 2]
    prestressed = np.zeros(len(shells))
    for tendons in job.cases.tendons.values():
        prestressed[shells.in_groups([tendon.group for tendon in tendons.shells])] = 1
    keys = [
        which,
        shells.material,
        shells.thickness.round(9),
        zones(model, job.settings, heights, sea[:, 0] | sea[:, 1], job.log),
    ]
    keys += [head_gradient(model, heights, shells.thickness, GRADIENTS), prestressed, sea, wet]
    kinds = []
    for of_kind, (layout, material, h, *place) in alike(rows, np.column_stack(keys)):
        _require_fit(job, layouts[int(layout)], h, of_kind)
        kinds.append(
            Kind(of_kind, job.element(shells.material_names[int(material)], layouts[int(layout)], place), float(h))
        )
        if kinds[-1].element.plates:
            job.log.assume(PLATES)
    governing, reinforcement, compression = _check(job, kinds, rows)
    gaps = steel_joint_gaps(model, job.mesh, job.settings, rows, shells.corner_nodes[rows])
    checked = job.checked("shell", shells.names, kinds, governing, gaps)
    bounds = _bounded(job, kinds, checked, compression, sea[:, 0] | sea[:, 1])
    return checked + Checked((), unchecked + listed_gaps("shell", shells.names, bounds), reinforcement)


def _bounded(
    job: ConcreteInputs, kinds: Sequence[Kind], checked: Checked, compression: Array, outside: Array
) -> Iterator[Gap]:
    """Buckling and punching, where their bounds do not rule them out."""
    count = len(job.mesh.shells)
    cases = job.cases
    (Rb, Rbt, depth, utilisation), has_length = np.zeros((4, count)), np.zeros(count, bool)
    numbers = np.arange(len(cases.names))
    safety = np.zeros(len(cases.names))
    each_case = LoadStates(numbers, numbers, numbers, numbers, cases.of_case)
    for kind in kinds:
        bars, faces = kind.element.bars, wall_strips(kind.element, kind.h)[0].faces
        assert isinstance(bars, ShellRebar)
        Rb[kind.rows], Rbt[kind.rows] = (min(face[key].min() for face in faces) for key in ("Rb", "Rbt"))
        depth[kind.rows], has_length[kind.rows] = kind.h - max(bars.axis_distance), bool(bars.buckling_length)
        safety = np.maximum(safety, factors(faces[0], each_case, -1.0)["k_1"].ravel())
    design = {name for name, counts in zip(cases.names, cases.of_case["design"], strict=True) if counts}
    for table in checked.tables:
        if table.rule.check == "normal_section" and table.case in design:
            utilisation[table.rows] = np.maximum(utilisation[table.rows], table.utilisation)
    yield from buckling_gaps(job, Rb, compression, utilisation, has_length)
    yield from punching_gaps(job, Rbt, depth, safety, outside)


def _require_fit(job: ConcreteInputs, bars: ShellRebar, h: float, rows: Array) -> None:
    try:
        for front, back, distance in zip(bars.front, bars.back, bars.axis_distance, strict=True):
            bars.require_inside(distance, h, "the thickness")
            require_room(front + back, h)
        if 2 * max(bars.axis_distance) > h - bars.diameter:
            raise ValueError(f"the bars of the two faces overlap in a wall of {h:g} m. Lower axis_distance")
    except ValueError as error:
        group = next(
            name
            for name, entry in job.model.shell_groups.items()
            if entry.rebar == bars and rows[0] in job.mesh.shells.groups[name]
        )
        problem, _, remedy = str(error).partition(". ")
        where = some([job.mesh.shells.names[row] for row in rows], 3)
        raise InputError(f"in {where}, {problem}", remedy, item=("shell_groups", group, "rebar")) from None


def _check(
    job: ConcreteInputs, kinds: Sequence[Kind], rows: Array
) -> tuple[list[GoverningInputs], Reinforcement, Array]:
    """The last is the greatest compression in each shell, times the safety factor."""
    results = job.problem.cache.call(ShellResults, job.mesh)
    count = len(job.mesh.shells)
    cases = job.cases
    kind_of = np.zeros(count, int)
    patches = results.patches.of_corner
    for number, kind in enumerate(kinds):
        kind_of[kind.rows] = number
    strips = [
        joined(of_direction)
        for of_direction in zip(*(wall_strips(kind.element, kind.h) for kind in kinds), strict=True)
    ]
    angles = np.radians([getattr(kind.element.bars, "angle", 0.0) for kind in kinds])
    stretches = cases.stretches(SIGNS_OF_SPECTRUM)
    sized = [stretch for stretch in stretches if len(stretch.states.where("design"))]
    steel: dict[str, Array] = {key: np.full((count, 2, 2), np.nan) for key in ("given", "strength", "cracks", "all")}
    steel |= {key: np.full(count, np.nan) for key in ("given_links", "links")}
    steel["given"][rows] = np.stack([strip.bars for strip in strips], axis=2)[kind_of[rows]]
    steel["given_links"][rows] = (strips[0].faces[0]["Asw"] / strips[0].faces[0]["s"])[kind_of[rows], 0]
    widths = np.full((count, 2, 2, len(cases.names)), np.nan)
    compression = np.zeros(count)

    def check(batch: Array) -> list[GoverningInputs]:
        # Shells of one kind that meet at a node of a smooth wall share its forces, and so its checks.
        corners = patches[batch] * len(kinds) + kind_of[batch, None]
        _, slots, points = np.unique(corners, return_index=True, return_inverse=True)
        points = points.reshape(-1, 4)
        point_kind = kind_of[batch[slots // 4]]
        placed = [strip.take(point_kind) for strip in strips]
        worst = WorstPoints(len(cases.names), batch, points)
        h = placed[0].faces[0]["h"]
        along_bars = partial(_along_bars, results.forces(batch, "nodes"), slots, angles[point_kind])
        loading = cases.loadings(along_bars, NOISE * np.array([h] * 3 + [h**2 / 6] * 3 + [h] * 2))

        def walls_in(stretch: Stretch) -> Walls:
            return Walls(Checker(job.rule_set, worst, stretch.states), placed, loading(stretch))

        def sweep() -> Iterator[Walls]:
            """One stretch is kept for all the passes of the design. Those of a long history are worked out again."""
            return iter([walls]) if len(stretches) == 1 else map(walls_in, sized)

        for walls in map(walls_in, stretches):
            widths[batch] = np.fmax(widths[batch], walls.check()[points].max(axis=1))
            compression[batch] = np.maximum(compression[batch], walls.compression()[points].max(axis=1))
            worst.settle()
        if sized:
            for key, values in required(placed, sweep, len(sized)).items():
                steel[key][batch] = values[points].max(axis=1)
        return worst.governing()

    by_batch = each(check, [np.sort(batch) for batch in batches(_in_spatial_order(job, rows), 1, stretches)])
    service = cases.of_case["service"] & cases.wanted
    design = cases.of_case["design"]
    by_case = {cases.names[case]: np.ascontiguousarray(widths[..., case]) for case in np.flatnonzero(service)}
    if (service & design).any():
        by_case[""] = widths[..., service & design].max(axis=3)
    return (
        [records for of_batch in by_batch for records in of_batch],
        Reinforcement(**steel, widths=by_case),
        compression,
    )


def _along_bars(averaged: Quantity, slots: Array, angles: Array, load: LoadResponse) -> Array:
    """``(8, points, positions)``, at some of the shells' corners."""
    values = averaged(load)[slots // 4, slots % 4]
    return np.ascontiguousarray(np.moveaxis(turned(values, angles) if angles.any() else values, 1, 0))


def _in_spatial_order(job: ConcreteInputs, rows: Array) -> Array:
    """The rows in an order that keeps each run compact, so that its shells share most of their nodes."""
    centre = job.mesh.shells.centre[rows]
    cells = ((centre - centre.min(axis=0)) / (np.ptp(centre, axis=0).max() or 1) * 1023).astype(np.int64)
    bits = (cells[..., None] >> np.arange(10)) & 1
    return rows[np.argsort((bits << (3 * np.arange(10) + np.arange(3)[:, None])).sum(axis=(1, 2)), kind="stable")]
