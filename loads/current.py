"""The current over the depth."""

from collections.abc import Callable

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.npd import RULES
from fopfem.loads.npd.sea import tidal_profile
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, Item, item_text
from fopfem.models.log import Log
from fopfem.models.messages import Message, about
from fopfem.models.schema.sea import Current
from fopfem.models.schema.site import Site

SAME_HEIGHT = 1e-6


class SummedCurrent(Current):
    """Currents that flow together. Where their sum veers with depth, its profile is complex: the imaginary part
    flows a quarter turn anticlockwise from ``angle``.
    """

    parts: tuple[Current, ...] = ()


def summed_current(parts: list[Current]) -> Current:
    if len(parts) == 1:
        return parts[0]
    rules = next((part.rules for part in parts if part.rules), None)
    return SummedCurrent.model_construct(parts=tuple(parts), angle=parts[0].angle, rules=rules)


def along_heading(speeds: Array, angle: float) -> Array:
    """The part of a profile that flows with the wave, from its ``angle`` in degrees."""
    return (speeds * np.exp(1j * np.radians(angle))).real


def _sum(current: SummedCurrent, profile: Callable[[Current], tuple[Array, Array]]) -> tuple[Array, Array]:
    profiles = [profile(part) for part in current.parts]
    heights = np.unique(np.concatenate([rows for rows, _ in profiles]))
    heights = heights[np.append(True, np.diff(heights) > SAME_HEIGHT)]
    turns = np.exp(1j * np.radians([part.angle - current.angle for part in current.parts]))
    return heights, np.real_if_close(turns @ [np.interp(heights, *rows) for rows in profiles])


def current_profile(current: Current, site: Site, log: Log, item: Item) -> tuple[Array, Array]:
    """Rising heights from still water, from ``-site.depth`` to 0, and the speeds there after blockage."""
    if isinstance(current, SummedCurrent):
        return _sum(current, lambda part: current_profile(part, site, log, item))
    heights, speeds = free_profile(current, site, log, item)
    return heights, current.blockage * speeds


def free_profile(current: Current, site: Site, log: Log, item: Item) -> tuple[Array, Array]:
    """As ``current_profile``, but away from the structure: with no blockage."""
    if isinstance(current, SummedCurrent):
        return _sum(current, lambda part: free_profile(part, site, log, item))
    if current.tidal is not None:
        return tidal_profile(current, site, CalculationRecord(RULES, log, item))
    if current.profile is None:
        return np.array([-site.depth, 0.0]), np.full(2, current.speed, float)
    z, speed = np.array(sorted(current.profile)).T
    seabed = -site.water_depth
    where = item_text(item)
    low, high = sorted((0.0, site.water_level))
    # A profile may be written for mean sea level or for still water: its top row says which.
    surface = float(np.clip(z[-1], low, high))
    if z[0] >= 0 > seabed or z[0] >= surface or z[-1] <= seabed:
        raise InputError(
            f"the profile runs from z = {z[0]:g} to {z[-1]:g} m, and the water from {seabed:g} to "
            f"{site.water_level:g} m",
            "Give heights from mean sea level, negative downward",
            item=(*item, "profile"),
        )
    ends = (
        (
            0,
            z[0] - seabed,
            seabed,
            Message("short of the seabed at {seabed:g} m", seabed=seabed),
            Message("the profile runs past the seabed"),
        ),
        (
            -1,
            surface - z[-1],
            low,
            Message("short of the surface at {low:g} m", low=low),
            Message("the profile runs past the surface"),
        ),
    )
    for end, gap, level, short, runs_past in ends:
        if gap > SAME_HEIGHT:
            log.warn(
                about(
                    where,
                    Message(
                        "the profile stops at z = {z:g} m, {short}, so its {speed:g} m/s is carried on to there. Add "
                        "a row at z = {level:g}",
                        z=z[end],
                        short=short,
                        speed=speed[end],
                        level=level,
                    ),
                )
            )
        elif gap < -SAME_HEIGHT:
            log.assume(
                about(
                    where, Message("{runs_past}, to z = {z:g} m, and is cut off there", runs_past=runs_past, z=z[end])
                )
            )
    if abs(surface - site.water_level) > SAME_HEIGHT:
        log.assume(
            about(
                where,
                Message(
                    "the profile up to z = {surface:g} m is scaled over the depth to still water at z = "
                    "{water_level:g} m",
                    surface=surface,
                    water_level=site.water_level,
                ),
            )
        )
    marks = np.array([seabed, *z[(z > seabed + SAME_HEIGHT) & (z < surface - SAME_HEIGHT)], surface])
    return (marks - surface) / (surface - seabed) * site.depth, np.interp(marks, z, speed)
