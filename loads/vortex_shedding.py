"""Screens tubes for resonance with their own vortices, in current and wind. NPD 1987 3.2.3.3.

The clause asks for the screening and limits the damping. The reduced velocities of onset are inputs.
"""

from dataclasses import dataclass

import numpy as np

from fopfem.loads.current import free_profile
from fopfem.loads.free_spans import FreeSpans
from fopfem.loads.wind import wind_speed
from fopfem.models.constants import Array
from fopfem.models.errors import some
from fopfem.models.immersion import above_seabed, outline, site_spans
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.schema.fatigue import Vortex
from fopfem.models.schema.model import Model
from fopfem.models.schema.sea import AIR_DENSITY

CLAUSE, ITEM = "NPD 1987 3.2.3.3", ("fatigue", "vortex")
MOST_DAMPING = 0.0015


@dataclass(frozen=True)
class Shedding:
    """One member in one flow, where its reduced velocity is greatest."""

    member: str
    flow: str  # current or wind
    span: float
    frequency: float
    diameter: float  # with growth
    speed: float
    stability: float
    reduced_velocity: float
    onset: float  # the least reduced velocity at which this member can vibrate
    vibration: str  # in-line, cross-flow, or empty below the onset


def stability_parameter(mass: Array, damping: float, density: float, diameter: Array) -> Array:
    """Twice the mass a metre times the logarithmic decrement, over the fluid's density and the diameter squared."""
    return 4 * np.pi * damping * mass / (density * diameter**2)


def screen_members(model: Model, mesh: Mesh, spans: FreeSpans, given: Vortex, log: Log) -> tuple[Shedding, ...]:
    """Worst first. The flow may come from any side, and so meets each tube square."""
    members, site = mesh.members, model.site
    exposed = members.is_tube & ~members.enclosed
    span, mass, frequency = spans.length, spans.mass, spans.frequency
    level = site.water_level if site else 0.0
    pieces = site_spans(members, site, np.flatnonzero(exposed)).cut_at_heights(members, [level])
    pieces = above_seabed(members, site, pieces) if site else pieces
    at = pieces.at(np.linspace(0, 1, 9))
    height, width = members.points(pieces.member, at)[..., 2] - level, outline(members, site, pieces, at).width
    wet, flows = height.mean(axis=1, keepdims=True) <= 0, {}
    if given.current and site:
        profile = free_profile(given.current, site, log, (*ITEM, "current"))
        flows["current"] = np.abs(np.interp(height, *profile)) * wet, site.water_density
    if given.wind_speed:
        flows["wind"] = wind_speed(given.wind_speed, height, given.averaging) * ~wet, AIR_DENSITY
    found = []
    for flow, (speed, density) in flows.items():
        ratio, owner = (speed / width).ravel(), np.repeat(pieces.member, at.shape[1])
        order = np.argsort(-ratio, kind="stable")[: np.count_nonzero(ratio)]
        for row, point in zip(*np.unique(owner[order], return_index=True), strict=True):
            diameter, fastest = width.flat[order[point]], speed.flat[order[point]]
            stability = stability_parameter(mass[row], given.damping, density, diameter)
            reduced = fastest / (frequency[row] * diameter)
            across = _onset(given, flow, "cross-flow")
            in_line = flow == "current" and stability <= (given.stability_limit or np.inf)
            onset = min(_onset(given, flow, "in-line"), across) if in_line else across
            values = map(float, (span[row], frequency[row], diameter, fastest, stability, reduced, onset))
            way = "cross-flow" if reduced >= across else "in-line" if reduced >= onset else ""
            found.append(Shedding(members.names[row], flow, *values, vibration=way))  # type: ignore[arg-type, misc]
    found.sort(key=lambda one: -one.reduced_velocity / one.onset)
    _say(found, given, [members.names[row] for row in np.flatnonzero(~members.is_tube & ~members.enclosed)], log)
    return tuple(found)


def _onset(given: Vortex, flow: str, way: str) -> float:
    onset = given.in_line if way == "in-line" else given.cross_flow if flow == "current" else given.cross_wind
    assert onset
    return onset


def _say(found: list[Shedding], given: Vortex, others: list[str], log: Log) -> None:
    log.assume(
        f"fatigue.vortex: spans are uniform beams with {given.ends} ends, under their greatest compression"
        + (f". Members that are not tubes are not screened: {some(others, 4)}" if others else "")
    )
    locked = list(dict.fromkeys(tube.member for tube in found if tube.vibration))
    if locked:
        note = f"{some(locked, 2)} can lock in. Stiffen it or fit strakes, as its vibration gets no fatigue life"
        log.cover("vortex_shedding", "missing", note)
    else:
        share = max((tube.reduced_velocity / tube.onset for tube in found), default=0.0)
        log.cover("vortex_shedding", "ruled out", f"the reduced velocity of a tube is at most {share:.2f} of the onset")
    if given.damping > MOST_DAMPING:
        log.warn(
            f"fatigue.vortex: damping is {given.damping:.2%}, and {CLAUSE} allows welded steel {MOST_DAMPING:.2%}. "
            "Remove damping, unless dampers give the rest"
        )
    for flow, way in dict.fromkeys((one.flow, one.vibration) for one in found if one.vibration):
        group = [one for one in found if (one.flow, one.vibration) == (flow, way)]
        worst = max(group, key=lambda one: one.reduced_velocity)
        onset = _onset(given, flow, way)
        log.warn(
            f"fatigue.vortex: the {flow} can lock {some([one.member for one in group], 4)} into {way} vibration "
            f"({CLAUSE}). The reduced velocity of {worst.member} is {worst.reduced_velocity:.2f} over a "
            f"span of {worst.span:.3g} m at {worst.frequency:.3g} Hz, and the onset is {onset:g}. Give buckling_length "
            "if it is held more closely. Otherwise stiffen it, fit strakes, or assess that vibration's fatigue, which "
            "the joints' lives leave out"
        )
