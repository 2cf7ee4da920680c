"""The blow of the rising surface on members. NPD 1987 3.2.3.4."""

from dataclasses import dataclass

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.lookup import in_groups, level_directions
from fopfem.loads.npd import RULES
from fopfem.loads.npd.icing import LEVELS, added_width
from fopfem.loads.npd.slam_pulse import dynamic_factor, member_runs
from fopfem.loads.waves.design import design_wave
from fopfem.loads.waves.regular import RegularWave
from fopfem.models.constants import Array
from fopfem.models.errors import Item
from fopfem.models.immersion import outline, site_spans
from fopfem.models.load_arrays import Loads, MemberLoads
from fopfem.models.log import Log
from fopfem.models.mesh import Members, Mesh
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


def slamming_force(
    density: float, coefficient: Array | float, width: Array | float, speed: Array | float
) -> Array | float:
    """On a metre of member, from the speed of the surface normal to it. NPD 1987 3.2.3.4."""
    return density * coefficient * width * speed**2 / 2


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
    at, toward = spans.at((0.5,)), level_directions(headings)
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
    runs, moving = member_runs(mesh), np.maximum(speed, 1e-30)
    rate = runs.frequency[runs.of_member[spans.member], None] * np.maximum(width, 1e-9) / moving
    factor = np.full(speed.shape, slam.dynamic_factor) if slam.dynamic_factor else dynamic_factor(rate)
    size = slamming_force(site.water_density, factor * cs, width, speed) / moving
    late = np.radians(phases) - (wave.wavenumber * points @ toward - angle[:, None])[..., None]
    return Struck(spans, width[:, 0], slope, speed, factor, size[:, None] * across, np.cos(late).argmax(axis=2))


def note_slam(calculation: CalculationRecord, members: Members, density: float, slam: Slamming, struck: Struck) -> None:
    """Of the piece that is struck hardest."""
    sizes = np.linalg.norm(struck.load, axis=1)
    hardest = np.unravel_index(sizes.argmax(), sizes.shape)
    row = struck.spans.member[hardest[0]]
    calculation.given("rho", density, "kg/m3", "density of the water")
    calculation.given(
        "C_s", slam.cs or (ON_TUBES if members.is_tube[row] else ON_FLAT_FACES), "", "slamming coefficient"
    )
    calculation.given("f", float(struck.factor[hardest]), "", "dynamic factor")
    calculation.step(
        "v", struck.speed.max(), "m/s", "greatest speed of the surface normal to a member", "as it arrives"
    )
    calculation.step(
        "q", sizes.max(), "N/m", f"greatest load, on {members.names[row]}", "f rho C_s D v^2 / 2", "3.2.3.4"
    )
    calculation.assume(
        f"{RULES} 3.2.3.4 gives no formula. C_s is defined by rho C_s D v^2 / 2, from a secondary source"
    )


def slamming_loads(
    model: Model, mesh: Mesh, case: LoadCase, headings: Array, phases: Array, log: Log, item: Item
) -> Loads:
    """Each short piece is struck once: at the phase nearest to that at which the surface reaches it."""
    slam, site, members, calculation = (
        case.slamming,
        model.site,
        mesh.members,
        CalculationRecord(RULES, log, (*item, "slamming")),
    )
    assert slam
    assert site
    assert case.wave
    wave, grid = design_wave(case.wave, case.current, site, log, (*item, "wave")), (len(headings), len(phases))
    wanted = in_groups(model, slam.groups, (*calculation.item, "groups"))
    struck = struck_pieces(model, mesh, case, slam, wave, wanted, headings, phases)
    if struck is None:
        calculation.warn("no member lies between the trough and the crest, so none is struck")
        return Loads(grid)
    spans = struck.spans
    now = struck.phase[:, None, :, None] == np.arange(len(phases))
    force = (struck.load[..., None] * now).reshape(len(spans), 1, 2, -1) * spans.lengths(members)[:, None, None, None]
    note_slam(calculation, members, site.water_density, slam, struck)
    calculation.governs("added to Morison's load, at the phase nearest to the entry")
    calculation.record("Slamming", "3.2.3.4")
    span = np.column_stack([spans.start, spans.end])[:, :, None]
    return Loads(grid, (MemberLoads(spans.member, span, force, first=1),))
