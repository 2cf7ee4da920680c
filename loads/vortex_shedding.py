"""Screens tubes for resonance with their own vortices, in current and wind. NPD 1987 3.2.3.3.

The clause asks for the screening and limits the damping. The reduced velocities of onset are inputs.
"""

from dataclasses import dataclass

import numpy as np

from fopfem.loads.current import free_profile
from fopfem.loads.free_spans import FreeSpans
from fopfem.loads.wind import wind_profile
from fopfem.models.constants import Array
from fopfem.models.errors import some
from fopfem.models.immersion import above_seabed, outline, site_spans
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message, about, joined
from fopfem.models.schema.fatigue import Vortex
from fopfem.models.schema.model import Model
from fopfem.models.schema.sea import AIR_DENSITY

ITEM, KEY = ("fatigue", "vortex"), "fatigue.vortex"
MOST_DAMPING = 0.0015
"""A share of critical, for welded steel."""


@dataclass(frozen=True)
class Shedding:
    """One member in one flow, where its reduced velocity is greatest.

    Attributes:
        flow: ``current`` or ``wind``.
        span: In m, of the free span that the member is part of.
        frequency: In Hz, the span's first.
        diameter: In m, with marine growth.
        speed: Of the flow, in m/s.
        stability: The stability parameter.
        reduced_velocity: The speed over the frequency and the diameter.
        onset: The least reduced velocity at which this member can vibrate.
        vibration: ``in-line``, ``cross-flow``, or empty below the onset.
    """

    member: str
    flow: str
    span: float
    frequency: float
    diameter: float
    speed: float
    stability: float
    reduced_velocity: float
    onset: float
    vibration: str


def stability_parameter(mass: Array, damping: float, density: float, diameter: Array) -> Array:
    """Twice the mass a metre times the logarithmic decrement, over the fluid's density and the diameter squared."""
    return 4 * np.pi * damping * mass / (density * diameter**2)


def screen_members(model: Model, mesh: Mesh, spans: FreeSpans, vortex: Vortex, log: Log) -> tuple[Shedding, ...]:
    """Each exposed tube in each flow, worst first. The flow may come from any side, and so is normal to each."""
    members, site = mesh.members, model.site
    exposed = np.flatnonzero(members.is_tube & ~members.enclosed)
    level = site.water_level if site else 0.0
    pieces = site_spans(members, site, exposed).cut_at_heights(members, [level])
    if site:
        pieces = above_seabed(members, site, pieces)
    at = pieces.at(np.linspace(0, 1, 9))
    height = members.points(pieces.member, at)[..., 2] - level
    width = outline(members, site, pieces, at).width
    wet = height.mean(axis=1, keepdims=True) <= 0
    flows = {}
    if vortex.current and site:
        profile = free_profile(vortex.current, site, log, (*ITEM, "current"))
        flows["current"] = np.abs(np.interp(height, *profile)) * wet, site.water_density
    if vortex.wind_speed:
        flows["wind"] = wind_profile(vortex.wind_speed, height, vortex.averaging) * ~wet, AIR_DENSITY
    member_of_point = np.repeat(pieces.member, at.shape[1])
    tubes = []
    for flow, (speed, density) in flows.items():
        ratio = (speed / width).ravel()
        falling = np.argsort(-ratio, kind="stable")[: np.count_nonzero(ratio)]
        rows, first = np.unique(member_of_point[falling], return_index=True)
        for row, point in zip(rows, falling[first], strict=True):
            diameter, fastest = width.flat[point], speed.flat[point]
            stability = float(stability_parameter(spans.mass[row], vortex.damping, density, diameter))
            reduced = float(fastest / (spans.frequency[row] * diameter))
            onset, vibration = _lock_in(vortex, flow, stability, reduced)
            tubes.append(
                Shedding(
                    member=members.names[row],
                    flow=flow,
                    span=float(spans.length[row]),
                    frequency=float(spans.frequency[row]),
                    diameter=float(diameter),
                    speed=float(fastest),
                    stability=stability,
                    reduced_velocity=reduced,
                    onset=onset,
                    vibration=vibration,
                )
            )
    tubes.sort(key=lambda tube: -tube.reduced_velocity / tube.onset)
    others = [members.names[row] for row in np.flatnonzero(~members.is_tube & ~members.enclosed)]
    _log_screening(tubes, vortex, others, log)
    _warn_of_lock_in(tubes, vortex, log)
    return tuple(tubes)


def _lock_in(vortex: Vortex, flow: str, stability: float, reduced_velocity: float) -> tuple[float, str]:
    """A tube's ``onset`` and ``vibration``."""
    onset = cross_flow = _onset(vortex, flow, "cross-flow")
    if flow == "current" and stability <= (vortex.stability_limit or np.inf):
        onset = min(_onset(vortex, flow, "in-line"), cross_flow)
    if reduced_velocity >= cross_flow:
        return onset, "cross-flow"
    return onset, "in-line" if reduced_velocity >= onset else ""


def _onset(vortex: Vortex, flow: str, vibration: str) -> float:
    cross_flow = vortex.cross_flow if flow == "current" else vortex.cross_wind
    onset = vortex.in_line if vibration == "in-line" else cross_flow
    assert onset
    return float(onset)


def _log_screening(tubes: list[Shedding], vortex: Vortex, others: list[str], log: Log) -> None:
    """``others`` are the exposed members that are not tubes."""
    text = Message("spans are uniform beams with {ends} ends, under their greatest compression", ends=vortex.ends)
    if others:
        text = joined(
            ". ", [text, Message("Members that are not tubes are not screened: {names}", names=some(others, 4))]
        )
    log.assume(about(KEY, text))
    locked = list(dict.fromkeys(tube.member for tube in tubes if tube.vibration))
    if locked:
        note = Message(
            "{members} can lock in. Stiffen it or fit strakes, as its vibration gets no fatigue life",
            members=some(locked, 2),
        )
        log.cover("vortex_shedding", "missing", note)
    else:
        share = max((tube.reduced_velocity / tube.onset for tube in tubes), default=0.0)
        note = Message("the reduced velocity of a tube is at most {share:.2f} of the onset", share=share)
        log.cover("vortex_shedding", "ruled out", note)
    if vortex.damping > MOST_DAMPING:
        text = Message(
            "damping is {damping:.2%}, and NPD 1987 3.2.3.3 allows welded steel {most:.2%}. "
            "Remove damping, unless dampers give the rest",
            damping=vortex.damping,
            most=MOST_DAMPING,
        )
        log.warn(about(KEY, text))


def _warn_of_lock_in(tubes: list[Shedding], vortex: Vortex, log: Log) -> None:
    for flow, vibration in dict.fromkeys((tube.flow, tube.vibration) for tube in tubes if tube.vibration):
        group = [tube for tube in tubes if (tube.flow, tube.vibration) == (flow, vibration)]
        worst = max(group, key=lambda tube: tube.reduced_velocity)
        names = some([tube.member for tube in group], 4)
        if flow == "wind":
            lock_in = Message("the wind can lock {members} into cross-flow vibration", members=names)
        elif vibration == "cross-flow":
            lock_in = Message("the current can lock {members} into cross-flow vibration", members=names)
        else:
            lock_in = Message("the current can lock {members} into in-line vibration", members=names)
        text = Message(
            "{lock_in} (NPD 1987 3.2.3.3). The reduced velocity of {member} is {reduced:.2f} over a "
            "span of {span:.3g} m at {frequency:.3g} Hz, and the onset is {onset:g}. Give buckling_length "
            "if it is held more closely. Otherwise stiffen it, fit strakes, or assess that vibration's fatigue, which "
            "the joints' lives leave out",
            lock_in=lock_in,
            member=worst.member,
            reduced=worst.reduced_velocity,
            span=worst.span,
            frequency=worst.frequency,
            onset=_onset(vortex, flow, vibration),
        )
        log.warn(about(KEY, text))
