"""Which members the steel rules cover, and what they leave out."""

from collections.abc import Iterable, Sequence

import numpy as np

from fopfem.loads.rigging import slings_of
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.errors import some
from fopfem.models.limit_states import DETAILING
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.schema.model import Model
from fopfem.models.steels import is_steel, strengths
from fopfem.postproc.checks.engine.records import CheckTable, Unchecked
from fopfem.postproc.checks.engine.tables import unchecked_rows
from fopfem.postproc.checks.steel.bounds import UNREDUCED, cone_junctions, plate_slenderness, twisting_stress
from fopfem.postproc.checks.steel.codes import STEEL_CODES, SteelCode
from fopfem.postproc.checks.steel.deflection import is_beam
from fopfem.postproc.checks.steel.inputs import MemberInputs, thinnest
from fopfem.solvers.response.case_response import CaseResponse

Gap = tuple[Array, Message, str]
"""Which members, what is not checked in them, and the limit state that this leaves missing."""
STOCKY = Message("plates are of class 3, and stresses under 4 % of those of lateral-torsional and torsional buckling")
LEAST_ALLOWED = 0.6
"""The least share of the yield stress that any of the rule sets allows in tension: that of API RP 2A-WSD 3.2.1."""


def covered_members(model: Model, mesh: Mesh) -> tuple[Array, tuple[Unchecked, ...]]:
    """True for each member that is checked, and the reasons for the rest."""
    members = mesh.members
    left = is_steel(model)
    gaps = []
    marked = np.array([setting is False for setting in model.member_settings("check")], bool)
    is_grout = np.array([member.group == "grout" for member in model.members.values()], bool)
    for rows, reason, limit_state in (
        (
            marked & np.isin(members.names, slings_of(model)),
            Message("it is a sling, which counts as lifting gear"),
            DETAILING,
        ),
        (marked & is_grout, Message("it is the grout round a pile"), "grout_bond"),
        (marked & members.structural, Message("it is marked check: false"), "members"),
        (~members.structural, Message("it is not structural"), DETAILING),
        (_shapes(model) == "general", Message("a general section has no outline to find stresses on"), "members"),
    ):
        gaps.append((left & rows, reason, limit_state))
        left = left & ~rows
    return left, _listed(members.names, gaps, partly=False)


def partial_cover(
    model: Model, inputs: MemberInputs, rules: SteelCode, checked: Array, tables: Sequence[CheckTable], log: Log
) -> tuple[Unchecked, ...]:
    """The ways of failing that the checks of the ``checked`` members leave out, and that no bound rules out."""
    names = inputs.members.names
    pressed, utilisation, stress = np.zeros(len(names), bool), np.zeros(len(names)), np.zeros(len(names))
    for table in tables:
        pressed[table.rows] |= table.rule.check == "hoop"
        utilisation[table.rows] = np.maximum(utilisation[table.rows], table.utilisation)
        if table.rule.check == "strength":
            stress[table.rows] = np.maximum(stress[table.rows], table.demand)
    if pressed.any():
        log.assume(
            Message(
                "checks: sealed tubes are checked for water pressure in every case, with the wave's crest "
                "above them. Still water takes the factor on the buoyancy if it is above 1, and the wave's "
                "head that on the wave"
            )
        )
    outside = [(rows & checked, reason, limit_state) for rows, reason, limit_state in _outside_range(inputs, rules)]
    for gap in _listed(names, outside, partly=True):
        log.warn(
            Message(
                "checks: {reason}: {names}. Change the section, or check it by other means",
                reason=gap.reason,
                names=some(gap.items, 4),
            )
        )
    gaps = [
        *outside,
        *_beam_buckling(model, inputs, inputs.values[rules.strength], checked, stress, log),
        *_left_out(model, inputs, rules, pressed, utilisation),
    ]
    return _listed(names, [(rows & checked, reason, limit_state) for rows, reason, limit_state in gaps], partly=True)


def _listed(names: tuple[str, ...], gaps: Iterable[Gap], *, partly: bool) -> tuple[Unchecked, ...]:
    return tuple(
        entry
        for rows, reason, limit_state in gaps
        for entry in unchecked_rows("member", names, [(rows, reason)], partly=partly, limit_state=limit_state)
    )


def _beam_buckling(
    model: Model, inputs: MemberInputs, strength: Array, checked: Array, stress: Array, log: Log
) -> Iterable[Gap]:
    members = inputs.members
    beams = checked & ~members.is_tube
    if not beams.any():
        return
    sections = np.array([member.section for member in model.members.values()])
    twists, slender = np.zeros((2, len(members)), bool)
    for name in np.unique(sections[beams]):
        section = model.sections[name]
        rows = np.flatnonzero(beams & (sections == name))
        slender[rows] = plate_slenderness(section) * np.sqrt(strength[rows] / 235e6) > 1
        if section.shape != "box":
            # Nothing is known to hold it against twisting between the ends of its run, and one of those may be free.
            critical = twisting_stress(section, 2 * inputs.columns.run[rows], members.E[rows], members.G[rows])
            twists[rows] = stress[rows] > UNREDUCED * critical
    log.cover("beam_buckling", "ruled out", STOCKY)
    yield twists, Message("lateral-torsional and torsional buckling, and warping, are not checked"), "beam_buckling"
    yield slender, Message("local buckling of flanges and webs is not checked"), "beam_buckling"


def _left_out(
    model: Model, inputs: MemberInputs, rules: SteelCode, pressed: Array, utilisation: Array
) -> Iterable[Gap]:
    members = inputs.members
    if model.checks and not model.checks.deflection:
        yield is_beam(members), Message("deflection is not checked, as checks.deflection gives no limit"), DETAILING
    if rules.pressure_note:
        yield pressed, rules.pressure_note, DETAILING
    ringed = np.array([bool(spacing) for spacing in model.member_settings("ring_spacing")])
    yield pressed & ringed, Message("rings are not checked"), "shell_buckling"
    low, high = np.sort(members.ends[:, :, 2], axis=1).T
    wet = (inputs.values["sealed"] > 0) & (low < inputs.water_level)
    yield (_shapes(model) == "box") & wet, Message("water pressure on a sealed box is not checked"), "plating"
    yield (
        _may_burst(model, inputs, inputs.values[rules.strength], utilisation),
        Message("the pressure of the liquid inside is not checked where it exceeds that of the sea"),
        "members",
    )
    worn = np.zeros(len(members), bool)
    for zone in inputs.zones:
        worn |= (low <= zone.top) & (high >= zone.bottom)
    yield worn & ~members.is_tube, Message("wear is not taken off sections other than tubes"), "members"


def _may_burst(model: Model, inputs: MemberInputs, strength: Array, utilisation: Array) -> Array:
    """Where the liquid inside presses harder than the sea, unless a tube has room for that hoop stress as well."""
    members, (level, weight) = inputs.members, inputs.ballast
    low, high = np.sort(members.ends[:, :, 2], axis=1).T
    outside = GRAVITY * model.site.water_density if model.site else 0.0
    heights = np.clip(np.column_stack([low, np.full(len(low), inputs.water_level)]), low[:, None], high[:, None])
    inner = weight[:, None] * np.maximum(level[:, None] - heights, 0)
    pressure = (inner - outside * np.maximum(inputs.water_level - heights, 0)).max(axis=1)
    bursts = pressure > 1
    tubes = np.flatnonzero(bursts & members.is_tube)
    if len(tubes):
        diameter, wall = thinnest(members, inputs.zones, tubes)
        hoop = pressure[tubes] * (diameter / (2 * wall)).max(axis=1)
        bursts[tubes] = utilisation[tubes] + hoop / (LEAST_ALLOWED * strength[tubes]) > 1
    return bursts


def cone_cover(model: Model, mesh: Mesh, responses: Iterable[CaseResponse], log: Log) -> tuple[Unchecked, ...]:
    """The cones whose junctions a bound does not rule out."""
    members = mesh.members
    is_cone = members.diameter[:, 0] != members.diameter[:, 1]
    if not (model.checks and model.checks.steel and is_cone.any()):
        return ()
    is_cone &= covered_members(model, mesh)[0]
    cones = np.flatnonzero(is_cone)
    rules = STEEL_CODES[model.checks.steel]
    if not len(cones):
        return ()
    strength = strengths(model, rules.strength, is_cone, rules.title)
    bound = cone_junctions(members, cones, strength, model.checks.wear, responses)
    log.cover(
        "cones", "ruled out", Message("a bound on the utilisation of their junctions is {bound:.2f}", bound=bound.max())
    )
    gap = cones[bound > 1], Message("the junctions at the ends of a cone are not checked"), "cones"
    return _listed(members.names, [gap], partly=True)


def _shapes(model: Model) -> Array:
    return np.array([model.sections[member.section].shape for member in model.members.values()])


def _outside_range(inputs: MemberInputs, code: SteelCode) -> Iterable[Gap]:
    members = inputs.members
    diameter, wall = thinnest(members, inputs.zones, np.arange(len(members)))
    slender = (diameter > code.greatest_diameter_ratio * (1 + 1e-9) * np.maximum(wall, 1e-12)).any(axis=1)
    thin = (wall < code.least_wall - 1e-9).any(axis=1)
    strong = inputs.values[code.strength] > code.greatest_yield
    for rows, problem, limit_state in (
        (slender, Message("D/t is above {limit:g}", limit=code.greatest_diameter_ratio), "shell_buckling"),
        (thin, Message("the wall is under {limit:g} mm", limit=1000 * code.least_wall), "members"),
        (strong, Message("fy is above {limit:g} MPa", limit=code.greatest_yield / 1e6), "members"),
    ):
        reason = Message(
            "{problem}, outside the range of {code}, whose formulas were stretched", problem=problem, code=code.title
        )
        yield rows & members.is_tube, reason, limit_state
