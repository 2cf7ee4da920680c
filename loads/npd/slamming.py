"""The blow of the rising surface on members. NPD 1987 3.2.3.4."""

from dataclasses import dataclass

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.context import LoadContext
from fopfem.loads.lookup import in_groups, level_directions
from fopfem.loads.npd import RULES
from fopfem.loads.npd.icing import LEVELS, added_width
from fopfem.loads.npd.slam_pulse import dynamic_factor, member_runs
from fopfem.loads.waves.design import design_wave
from fopfem.loads.waves.regular import RegularWave
from fopfem.models.constants import Array
from fopfem.models.formula import formula
from fopfem.models.immersion import outline, site_spans
from fopfem.models.load_arrays import Loads, MemberLoads
from fopfem.models.mesh import Members, Mesh
from fopfem.models.messages import Message
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.schema.sea import Slamming
from fopfem.models.spans import Spans

FRONT = np.linspace(0.0, np.pi, 721)
PIECES_A_LENGTH, PIECES_A_HEIGHT = 72, 16
ON_TUBES, ON_FLAT_FACES = 5.15, 2 * np.pi
"""C_s at first contact, as secondary sources give those of DNV-RP-C205."""


@dataclass(frozen=True)
class Struck:
    """Short pieces of members between the trough and the crest, as the front of the wave arrives."""

    spans: Spans
    width: Array
    slope: Array  # of the surface
    speed: Array  # (pieces, headings) of the surface, normal to the member
    factor: Array  # (pieces, headings) the dynamic one
    load: Array  # (pieces, 2, headings) on a metre, along the member's y and z
    phase: Array  # (pieces, headings) the number of the phase that is nearest to that moment


@formula("q", "N/m")
def slamming_force(
    f: Array | float, rho: float, C_s: Array | float, D: Array | float, v: Array | float
) -> Array | float:
    """NPD 1987 3.2.3.4: load on a metre of member.

    ``v`` is the speed of the surface normal to the member, and ``f`` the dynamic factor.
    """
    return f * rho * C_s * D * v**2 / 2


def struck_pieces(
    model: Model,
    mesh: Mesh,
    case: LoadCase,
    slam: Slamming,
    wave: RegularWave,
    wanted: Array,
    headings: Array,
    phases: Array,
) -> Struck | None:
    """Of the members that are ``wanted``; None if the surface meets none. Angles are in degrees."""
    site, members = model.site, mesh.members
    assert site
    spans = site_spans(members, site, np.flatnonzero(wanted & ~members.enclosed))
    spans = spans.cut_at_heights(members, site.water_level + np.array([wave.trough, wave.crest, *LEVELS]))
    middle = spans.heights(members).mean(axis=1) - site.water_level
    spans = spans[(middle > wave.trough) & (middle < wave.crest)]
    if not len(spans):
        return None
    rise = np.ptp(spans.heights(members), axis=1) * PIECES_A_HEIGHT / wave.height
    spans = spans.divided(np.ceil(np.maximum(spans.lengths(members) * PIECES_A_LENGTH / wave.length, rise)).astype(int))
    at = spans.at((0.5,))
    toward = level_directions(headings)
    points = members.points(spans.member, at)[:, 0]
    profile = wave.elevation(FRONT)
    angle = np.interp(site.water_level - points[:, 2], -np.minimum.accumulate(profile), FRONT)
    slope = wave.wavenumber * np.maximum(np.interp(angle, FRONT, -np.gradient(profile, FRONT)), 0.0)
    # The front moves along its own normal at the wave's speed times the sine of its slope. A current carries it too.
    celerity = wave.length / (case.wave.period if case.wave and case.wave.doppler else wave.period)
    normal = (slope[:, None, None] * toward + np.array([[0.0], [0.0], [1.0]])) / np.hypot(1, slope)[:, None, None]
    across = members.axes[spans.member, 1:] @ (celerity * (slope / np.hypot(1, slope))[:, None, None] * normal)
    speed = np.linalg.norm(across, axis=1)
    width = outline(members, site, spans, at).width + added_width(model, case, members, spans, at)
    cs = slam.cs or np.where(members.is_tube[spans.member, None], ON_TUBES, ON_FLAT_FACES)
    runs = member_runs(mesh)
    moving = np.maximum(speed, 1e-30)
    rate = runs.frequency[runs.of_member[spans.member], None] * np.maximum(width, 1e-9) / moving
    factor = np.full(speed.shape, slam.dynamic_factor) if slam.dynamic_factor else dynamic_factor(rate)
    size = slamming_force(factor, site.water_density, cs, width, speed) / moving
    lag = np.radians(phases) - (wave.wavenumber * points @ toward - angle[:, None])[..., None]
    return Struck(spans, width[:, 0], slope, speed, factor, size[:, None] * across, np.cos(lag).argmax(axis=2))


def note_slam(calculation: CalculationRecord, members: Members, density: float, slam: Slamming, struck: Struck) -> None:
    """Writes the working for the piece that is struck hardest."""
    sizes = np.linalg.norm(struck.load, axis=1)
    piece, heading = np.unravel_index(sizes.argmax(), sizes.shape)
    row = struck.spans.member[piece]
    coefficient = slam.cs or (ON_TUBES if members.is_tube[row] else ON_FLAT_FACES)
    calculation.given("rho", density, "kg/m3", "density of the water")
    calculation.given("C_s", coefficient, "", "slamming coefficient")
    calculation.given("f", float(struck.factor[piece, heading]), "", "dynamic factor")
    calculation.given("D", float(struck.width[piece]), "m", "width where the load is greatest")
    calculation.describe(
        "v", struck.speed.max(), "m/s", "greatest speed of the surface normal to a member", "as it arrives"
    )
    calculation.describe(
        "v_q", float(struck.speed[piece, heading]), "m/s", "that speed where the load is greatest", "as it arrives"
    )
    meaning = Message("greatest load, on {member}", member=members.names[row])
    calculation.compute(slamming_force, meaning=meaning, v="v_q")
    calculation.assume(
        Message("NPD 1987 3.2.3.4 gives no formula. C_s is defined by rho C_s D v^2 / 2, from a secondary source")
    )


def slamming_loads(context: LoadContext) -> list[Loads]:
    """Each short piece is struck once: at the phase nearest to that at which the surface reaches it."""
    model, mesh, case = context.model, context.mesh, context.case
    slam, site = case.slamming, model.site
    assert slam
    assert site
    assert case.wave
    calculation = CalculationRecord(RULES, context.log, (*context.item, "slamming"))
    headings, phases = context.headings, context.phases
    grid = (len(headings), len(phases))
    wave = design_wave(case.wave, case.current, site, context.log, (*context.item, "wave"))
    wanted = in_groups(model, slam.groups, (*calculation.item, "groups"))
    struck = struck_pieces(model, mesh, case, slam, wave, wanted, headings, phases)
    if struck is None:
        calculation.warn(Message("no member lies between the trough and the crest, so none is struck"))
        return [Loads(grid)]
    spans = struck.spans
    at_phase = struck.phase[:, None, :, None] == np.arange(len(phases))
    per_metre = (struck.load[..., None] * at_phase).reshape(len(spans), 1, 2, -1)
    force = per_metre * spans.lengths(mesh.members)[:, None, None, None]
    note_slam(calculation, mesh.members, site.water_density, slam, struck)
    calculation.governs(Message("added to Morison's load, at the phase nearest to the entry"))
    calculation.record(Message("Slamming"), "3.2.3.4")
    span = np.column_stack([spans.start, spans.end])[:, :, None]
    return [Loads(grid, (MemberLoads(spans.member, span, force, first=1),))]
