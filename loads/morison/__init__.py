"""Wave and current loads on slender members, by Morison's formula."""

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.current import current_profile
from fopfem.loads.morison.bare_piles import bare_pile_loads
from fopfem.loads.morison.kernel import Flow, Pieces, morison_forces
from fopfem.loads.morison.pieces import harmonic_sizes, moving_parts, profile_bends, swept_by, wet_pieces
from fopfem.loads.morison.slanted import projected_forces, projected_members
from fopfem.loads.npd import icing
from fopfem.loads.vsn import RULES
from fopfem.loads.vsn import flow as vsn
from fopfem.loads.waves.design import design_wave
from fopfem.loads.waves.regular import RegularWave
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, Item, item_text, some
from fopfem.models.immersion import morison_coefficients, outline
from fopfem.models.load_arrays import Loads, MemberLoads
from fopfem.models.log import Log
from fopfem.models.mesh import Members, Mesh
from fopfem.models.messages import Message, about
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.schema.site import Site
from fopfem.models.spans import Spans

LEAST_LENGTH_RATIO = 5.0
"""Wave length over diameter: NPD 1987 3.2.3.1."""
FAINTEST_HARMONIC = 1e-7


def sea_loads(model: Model, mesh: Mesh, case: LoadCase, headings: Array, phases: Array, log: Log, item: Item) -> Loads:
    """The wave and current of the case at ``item``, at every heading and phase, in degrees, as a static load."""
    site, members = model.site, mesh.members
    if site is None:
        raise InputError(
            "there is no water, as the model has no site",
            "Add a site with its water_depth",
            item=(*item, "wave" if case.wave else "current"),
        )
    wave = design_wave(case.wave, case.current, site, log, (*item, "wave")) if case.wave else None
    headings = np.radians(np.asarray(headings, float))
    phases = np.radians(np.asarray(phases, float))
    table = model_table = morison_coefficients(model)
    by_vsn = CalculationRecord(RULES, log, item) if vsn.follows_vsn(case) else None
    if by_vsn:
        site = vsn.grown_site(site, by_vsn)
        table = vsn.with_rule_coefficients(table, members, by_vsn)
    flow = _flow(case, wave, site, headings, phases, log, item)
    spans = wet_pieces(members, site, np.flatnonzero((table[:, 4] > 0) & ~members.enclosed), wave, flow.heights)
    if case.icing:
        spans = spans.cut_at_heights(members, site.water_level + np.array(icing.LEVELS))
    on_piles = bare_pile_loads(model, mesh, site, flow, table)
    if not len(spans):
        if on_piles is None and not (mesh.shells.corners[..., 2] < site.water_level).any():
            log.warn(
                about(
                    item_text(item), Message("the sea loads no member. Check the heights: z is up from mean sea level")
                )
            )
        return Loads((len(headings), len(phases)), nodal=on_piles)
    ice = icing.added_width(model, case, members, spans, spans.at((0.0, 1.0)))
    pieces = _pieces(members, site, spans, table, wave, ice)
    if wave:
        too_wide = _check_widths(members, spans, pieces, wave, log, item)
        if too_wide and by_vsn:
            log.cover(
                "load_range",
                "missing",
                about(item_text(item), Message("a member is too wide for {rules} (18)", rules=RULES)),
            )
    if wave and by_vsn:
        widths = pieces.width[:, 0] + pieces.width[:, 1] * spans.at((0.5,))[:, 0]
        by_vsn.given("b_max", widths.max(), "m", "width of the widest member")
        by_vsn.given("lam", wave.length, "m", "wave length")
        by_vsn.compute(vsn.size_factor, b="b_max")
        size = vsn.size_factor(widths, wave.length)
        pieces = pieces._replace(drag=pieces.drag * size**2, inertia=pieces.inertia * size)
    projected = (
        projected_members(model_table, members, spans.member, by_vsn) if by_vsn else np.zeros(len(members), bool)
    )
    _record(case, site, flow, by_vsn, log, item)
    parts = []
    moves = np.zeros(len(spans), bool)
    if wave and wave.stretching != "none":
        bends = profile_bends(flow.heights, flow.speeds + 1j * flow.across if len(flow.across) else flow.speeds)
        moves |= swept_by(members, site, spans, wave, np.append(bends, 0.0)).any(axis=1)
        piece, span = moving_parts(members, site, spans[moves], wave, bends, headings, phases)
        parts.append((np.flatnonzero(moves)[piece], span))
    parts.append((np.flatnonzero(~moves), pieces.span[~moves]))
    along = []
    for rows, span in parts:
        slanted = projected[spans.member[rows]]
        for selected, forces, first in ((~slanted, morison_forces, 1), (slanted, projected_forces, 0)):
            if selected.any():
                own_span = np.ascontiguousarray(span if selected.all() else span[selected])
                chosen = Pieces(own_span, *(column[rows[selected]] for column in pieces[1:]))
                along.append(MemberLoads(spans.member[rows[selected]], chosen.span, forces(flow, chosen), first=first))
    return Loads((len(headings), len(phases)), tuple(along), on_piles)


def _flow(
    case: LoadCase, wave: RegularWave | None, site: Site, headings: Array, phases: Array, log: Log, item: Item
) -> Flow:
    heights, speeds = np.zeros((2, 1))
    if case.current:
        heights, speeds = current_profile(case.current, site, log, (*item, "current"))
    angle = case.current.angle if case.current else 0.0
    thinning = 0.0
    if case.current and vsn.follows_vsn(case):
        heights, speeds = vsn.linear_current(heights, speeds, angle, CalculationRecord(RULES, log, (*item, "current")))
        angle = 0.0
        thinning = float(speeds.sum())
    sheared = bool((speeds != speeds[0]).any()) or thinning != 0
    if not sheared:
        heights, speeds = heights[:1], speeds[:1]
    heading, phase = np.repeat(headings, len(phases)), np.tile(phases, len(headings))
    drift = heading + np.radians(angle)
    turns = np.array([function(turn) for turn in (heading, phase, drift) for function in (np.cos, np.sin)])
    none = np.zeros(0)
    profile = heights, np.array(speeds.real), np.array(speeds.imag) if np.iscomplexobj(speeds) else none
    calm = Flow(0.0, 0.0, float(site.depth), none, none, False, 1.0, *profile, turns, len(phases), thinning)
    if not (wave and case.wave):
        return calm
    wheeler = wave.stretching == "wheeler"
    order = np.arange(1, len(wave.velocity) + 1)
    return calm._replace(
        wavenumber=float(wave.wavenumber),
        frequency=float(wave.frequency),
        surface=np.array(wave.surface) if wheeler or (sheared and wave.stretching == "surface") else none,
        velocity=wave.velocity / (1 + np.exp(-2 * order * wave.wavenumber * wave.depth)),
        wheeler=wheeler,
        spreading=float(case.wave.kinematics_factor),
    )


def _pieces(members: Members, site: Site, spans: Spans, table: Array, wave: RegularWave | None, ice: Array) -> Pieces:
    """``ice`` is the added width at both ends of each span. An iced member is rough, as a fouled one is."""
    shape = outline(members, site, spans, np.tile((0.0, 1.0), (len(spans), 1)))
    coefficients = table[spans.member]
    cd, cm = np.where(
        (shape.thickness > 0) | ice.any(axis=1, keepdims=True), coefficients[:, 2:4], coefficients[:, :2]
    ).T
    harmonics = np.zeros(len(spans), np.int64)
    if wave:
        top = spans.heights(members).max(axis=1) - site.water_level
        reaches = harmonic_sizes(wave, top) > FAINTEST_HARMONIC
        harmonics[:] = (reaches * np.arange(1, reaches.shape[1] + 1)).max(axis=1)
    else:
        cm = np.zeros(len(spans))
    for key, values in (("cd", cd), ("cm", cm)):
        missing = np.isnan(values)
        if missing.any():
            raise InputError(
                f"the sea loads it, and it has no Morison coefficient {key}",
                f"Give {key} under morison, for the site, the member's group or the member",
                item=("members", members.names[spans.member[missing.argmax()]]),
            )
    ends = members.ends[spans.member]
    thinner = np.diff(ice) / (spans.end - spans.start)[:, None]
    width = shape.width + ice[:, :1] + thinner * ((0.0, 1.0) - spans.start[:, None])
    scale = site.water_density * coefficients[:, 4] * members.length[spans.member]
    return Pieces(
        span=np.column_stack([spans.start, spans.end])[:, :, None],
        line=np.stack([ends[:, 0] - (0.0, 0.0, site.water_level), ends[:, 1] - ends[:, 0]], axis=1),
        width=np.column_stack([width[:, 0], np.diff(width)]),
        axes=members.axes[spans.member],
        drag=scale * cd / 2,
        inertia=scale * cm * np.pi / 4,
        harmonics=harmonics,
    )


def _check_widths(members: Members, spans: Spans, pieces: Pieces, wave: RegularWave, log: Log, item: Item) -> bool:
    """True if any is too wide."""
    width = (pieces.width[:, :1] + pieces.width[:, 1:] * spans.at((0.0, 1.0))).max(axis=1)
    wide = LEAST_LENGTH_RATIO * width > wave.length
    if wide.any():
        names = [members.names[row] for row in np.unique(spans.member[wide])]
        log.warn(
            about(
                item_text(item),
                Message(
                    "too wide for Morison's formula: {names}. Wave length over diameter is {ratio:.2f}, and NPD 1987 "
                    "3.2.3.1 asks for diffraction theory below {limit:g}. Take the loads, or a cm for this wave, from "
                    "a diffraction analysis",
                    names=some(names),
                    ratio=wave.length / width.max(),
                    limit=LEAST_LENGTH_RATIO,
                ),
            )
        )
    return bool(wide.any())


def _record(case: LoadCase, site: Site, flow: Flow, by_vsn: CalculationRecord | None, log: Log, item: Item) -> None:
    """``by_vsn`` holds the lines that the VSN's coefficients add, if the case follows that rule."""
    calculation = CalculationRecord("", log, item)
    calculation.given("rho", site.water_density, "kg/m3", "density of the water")
    if case.wave:
        calculation.given("f", flow.spreading, "", "kinematics factor, on the wave's horizontal motion")
        method = Message("rho Cd D |v| v / 2 + rho Cm pi D^2 a / 4, normal to each member")
    else:
        method = Message("rho Cd D |v| v / 2, normal to each member")
    if case.current:
        calculation.given("b", case.current.blockage, "", "blockage factor")
        calculation.given("angle", case.current.angle, "deg", "of the current, from the heading")
        calculation.describe("U_top", flow.speeds[-1], "m/s", "current at the surface", "b times the free current")
        calculation.describe("U_bed", flow.speeds[0], "m/s", "current at the seabed", "b times the free current")
    if by_vsn:
        calculation.inputs += by_vsn.inputs
        calculation.steps += by_vsn.steps
        calculation.governs(Message("{method}, with Cd = C_v K_v^2 and Cm = C_i K_v", method=method))
        calculation.branches += by_vsn.branches
    else:
        calculation.governs(method)
    calculation.record(Message("Morison load"), f"{RULES} 3.3.10, 3.3.11" if by_vsn else "NPD 1987 3.2.3")
