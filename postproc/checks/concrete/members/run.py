"""Sorts a model's concrete members into kinds, and checks each along its length."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from fopfem.models.columns import find_columns
from fopfem.models.concrete import FOP
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, some
from fopfem.models.limit_states import DETAILING
from fopfem.models.messages import Message
from fopfem.models.schema.concrete import Rebar
from fopfem.models.schema.sections import Flanged, Rectangle, Tube
from fopfem.models.steels import is_concrete
from fopfem.postproc.checks.concrete.cases import DesignForces, LoadStates, Stretch
from fopfem.postproc.checks.concrete.exposure import head_gradient, zones
from fopfem.postproc.checks.concrete.formulas.common import OF_ANY_SHAPE, SLENDERNESS
from fopfem.postproc.checks.concrete.formulas.detailing import GRADIENTS
from fopfem.postproc.checks.concrete.kinds import NOISE, ConcreteInputs, Kind, alike, batches
from fopfem.postproc.checks.concrete.members.checks import SIGNS_OF_SPECTRUM, MemberStations
from fopfem.postproc.checks.concrete.sections.checks import Checker
from fopfem.postproc.checks.concrete.sections.failure_surface import surfaces
from fopfem.postproc.checks.concrete.sections.shapes import flat_strips, ring_strips
from fopfem.postproc.checks.concrete.unchecked import (
    LATERAL,
    OF_TORSION,
    TWISTED,
    UNREINFORCED,
    steel_joint_gaps,
)
from fopfem.postproc.checks.concrete.worst import GoverningInputs, WorstPoints
from fopfem.postproc.checks.engine.records import Checked
from fopfem.postproc.checks.engine.tables import unchecked_rows

LEAST_STATIONS = 21
"""Between these a parabola rises by at most 0.25 % of its peak."""


def member_checks(job: ConcreteInputs) -> Checked:
    model = job.model
    members = job.mesh.members
    entries = list(job.model.members.values())
    concrete = is_concrete(model, job.mesh, "member")
    reinforced = np.array(
        [getattr(model.sections[member.section], "rebar", None) is not None for member in entries], bool
    )
    for row in np.flatnonzero(reinforced & ~concrete):
        problem = f"its section has rebar, but '{entries[row].material}' is no concrete"
        raise InputError(problem, "Give the material a class, as concrete: B40", item=("members", members.names[row]))
    wanted = members.structural & np.array([setting is not False for setting in model.member_settings("check")], bool)
    left = [
        (concrete & wanted & ~reinforced, UNREINFORCED),
        (concrete & ~wanted & members.structural, Message("it is marked check: false")),
    ]
    loose = [(concrete & ~members.structural, Message("it is not structural"))]
    unchecked = Checked(unchecked=unchecked_rows("member", members.names, left, limit_state="concrete"))
    unchecked += Checked(unchecked=unchecked_rows("member", members.names, loose, limit_state=DETAILING))
    rows = np.flatnonzero(reinforced & wanted)
    if not len(rows):
        return unchecked
    pairs = {
        pair: row for row, pair in enumerate(dict.fromkeys((member.section, member.material) for member in entries))
    }
    tendons = {tendon.member for prestress in job.cases.tendons.values() for tendon in prestress.members}
    heights = members.ends[:, :, 2]
    outer = ~members.enclosed
    walls = np.where(members.is_tube, members.wall[:, 0], np.inf)
    keys: list[Any] = [
        [pairs[member.section, member.material] for member in entries],
        zones(model, job.settings, heights, outer, job.log),
    ]
    keys += [head_gradient(model, heights, walls, GRADIENTS), [name in tendons for name in members.names], *[outer] * 4]
    slenderness = _slenderness(job, rows)
    torsion = np.zeros(len(entries))
    kinds, governing = [], []
    for of_kind, (pair, *place) in alike(rows, np.column_stack(keys)):
        name, material = list(pairs)[pair]
        section = model.sections[name]
        assert isinstance(section, Tube | Rectangle | Flanged) and section.rebar
        element = job.element(material, section.rebar, place)
        if element.core and element.code == FOP:
            problem = "RS FOP II 3.2 has no rules for a steel core"
            raise InputError(problem, "Remove it, or give code: rs-concrete", item=("sections", name, "rebar", "core"))
        kinds.append(Kind(of_kind, element, section.D if isinstance(section, Tube) else section.h))
        governing += _check_kind(job, kinds[-1], section, slenderness, torsion)
    cracked = np.flatnonzero(torsion > 1)
    if len(cracked):
        names = some([members.names[row] for row in cracked], 3)
        job.log.warn(
            Message("checks.concrete: in {names}, {problem}. Size them by other means", names=names, problem=TWISTED)
        )
    twisted = np.flatnonzero((torsion > 0) & (torsion <= 1))
    gaps = [(cracked, TWISTED, "concrete"), (twisted, OF_TORSION, DETAILING)]
    gaps.append((_may_twist_over(job, rows, slenderness), LATERAL, "beam_buckling"))
    gaps += steel_joint_gaps(model, job.mesh, job.settings, rows, members.nodes[rows])
    return job.checked("member", members.names, kinds, governing, gaps) + unchecked


def _may_twist_over(job: ConcreteInputs, rows: Array, slenderness: Array) -> Array:
    """The beams beyond EN 1992-1-1 (5.40a): l / b <= 50 (b / h)^(1/3) and h / b <= 2.5."""
    entries = list(job.model.members.values())
    properties = job.mesh.members.properties
    slender = []
    for row in rows:
        section = job.model.sections[entries[row].section]
        if not isinstance(section, Rectangle | Flanged) or section.shape == "box":
            continue
        width, depth = sorted((section.b, section.h))
        weak = properties[row, 1:3].argmin()
        length = slenderness[row, weak] * np.sqrt(properties[row, 1 + weak] / properties[row, 0])
        # The two limits meet at l h / b^2 = 92, which governs the elastic critical stress of a deeper beam.
        limit = min(50 * (width / depth) ** (1 / 3), 92 * width / depth)
        if depth > width and length / width > limit:
            slender.append(row)
    job.log.cover("beam_buckling", "ruled out", Message("concrete beams are stocky by EN 1992-1-1 5.9"))
    return np.array(slender, int)


def _slenderness(job: ConcreteInputs, rows: Array) -> Array:
    """``(members, 2)``: l0/r about y and z."""
    members = job.mesh.members
    area, inertia = members.properties[:, :1], members.properties[:, 1:3]
    heads = np.array([job.mesh.node(pile.head) for pile in job.model.piles.values()], int)
    columns = find_columns(job.mesh, members.E[:, None] * inertia, heads)
    length, k = (
        np.array([setting or (np.nan, np.nan) for setting in job.model.member_settings(key)])
        for key in ("buckling_length", "k")
    )
    silent = np.isnan(k) & np.isnan(length)
    defaulted = [members.names[row] for row in rows if silent[row, 0]]
    if defaulted:
        job.log.assume(
            Message(
                "checks.concrete: k = 1 between braced points, or 2 where a column can sway: {names}",
                names=some(defaulted, 3),
            )
        )
    k = np.where(silent & columns.sways, 2.0, np.nan_to_num(k, nan=1.0))
    of_sways = [case.definition.sway_lengths for case in job.cases.solved if case.definition.sway_lengths is not None]
    effective = np.max([k * np.where(np.isnan(length), columns.length, length), *of_sways], axis=0)
    return effective / np.sqrt(inertia / area)


def _check_kind(
    job: ConcreteInputs, kind: Kind, section: Tube | Rectangle | Flanged, slenderness: Array, torsion: Array
) -> list[GoverningInputs]:
    """Enters in ``torsion`` each member's greatest stress of torsion, over that which cracks it."""
    strips = ring_strips(kind.element, section) if isinstance(section, Tube) else flat_strips(kind.element, section)
    plastic = () if isinstance(section, Tube) else surfaces(section, strips[0])
    sided = isinstance(section.rebar, Rebar) and section.rebar.side > 0
    stretches = job.cases.stretches(SIGNS_OF_SPECTRUM)
    governing = []
    for rows in batches(kind.rows, _station_count(job), stretches):
        at = stations(job, rows)
        worst = WorstPoints(len(job.cases.names), rows, np.arange(at.size).reshape(at.shape), at.ravel())
        at_stations = np.repeat(slenderness[rows], at.shape[1], axis=0).T[..., None]
        l_b = _as_tabled(at_stations.max(axis=0), section.shape)
        placed = [strip.take(np.zeros(at.size, int)) for strip in strips]
        for states, loading in member_loadings(job, rows, at, stretches):
            twist = MemberStations(
                Checker(job.rule_set, worst, states), placed, at_stations, l_b, plastic, sided
            ).check(loading)
            torsion[rows] = np.maximum(torsion[rows], twist.reshape(at.shape).max(axis=1))
            worst.settle()
        governing += worst.governing()
    return governing


def _as_tabled(slenderness: Array, shape: str) -> Array:
    """The l0/b of RS Concrete App. 2 Table 2.1.1 that goes with an l0/r, running on past the table's end."""
    if shape == "rectangle":
        return slenderness / np.sqrt(12)
    return np.interp(slenderness, OF_ANY_SHAPE, SLENDERNESS) + np.maximum(slenderness - OF_ANY_SHAPE[-1], 0)


def _station_count(job: ConcreteInputs) -> int:
    assert job.model.checks is not None
    return max(job.model.checks.stations, LEAST_STATIONS)


def stations(job: ConcreteInputs, rows: Array) -> Array:
    under_loads = np.unique(np.hstack([case.stations(rows, 2) for case in job.cases.solved]), axis=1)
    return np.hstack([np.tile(np.linspace(0, 1, _station_count(job)), (len(rows), 1)), under_loads])


def member_loadings(
    job: ConcreteInputs, rows: Array, at: Array, stretches: Sequence[Stretch]
) -> Iterator[tuple[LoadStates, DesignForces]]:
    forces = job.cases.solved[0].forces(rows, at)
    area = job.mesh.members.properties[rows, 0].min()
    noise = NOISE * area * np.repeat([1, np.sqrt(area) / 6], 3)
    loading = job.cases.loadings(lambda load: np.moveaxis(forces(load).reshape(at.size, 6, -1), 1, 0), noise)
    return ((stretch.states, loading(stretch)) for stretch in stretches)
