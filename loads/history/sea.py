"""Morison loads through time, at fixed points of the members, from kinematics synthesised by FFT."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.context import LoadContext
from fopfem.loads.current import current_profile
from fopfem.loads.morison import LEAST_LENGTH_RATIO
from fopfem.loads.morison.bare_piles import exposed_lengths
from fopfem.loads.waves.irregular import Waves
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, some
from fopfem.models.immersion import above_seabed, morison_coefficients, outline, site_spans
from fopfem.models.kernels import kernel
from fopfem.models.load_arrays import Loads, MemberLoads
from fopfem.models.mesh import Members
from fopfem.models.messages import Message
from fopfem.models.schema.site import Site
from fopfem.models.series import TimeGrid, VaryingLoad, few_patterns, scratch
from fopfem.models.spans import Spans
from fopfem.models.threads import in_parallel

POINTS = 2
"""Gauss points in each piece of a member."""
TOLERANCE = 1e-3
"""On the stored load at any point and step, per width and length, as a share of the greatest."""
HIGHEST_CREST = 6.0
"""In standard deviations of the surface."""


@dataclass(frozen=True)
class SeaPoints:
    """The flow at the Gauss points of pieces of members, through one period of the waves.

    Attributes:
        spans: The pieces.
        at: ``(pieces, POINTS)``: shares of the members' lengths.
        area: ``(points,)`` in m2: the width times the length that each point stands for.
        flow: ``(2, points, steps)``: the force in N along local y and z. With relative velocity it is
            ``(5, points, steps)``: the inertia force along y and z, the water's velocity along them, and the drag
            force over the velocity squared.
    """

    spans: Spans
    at: Array
    area: Array
    flow: Array

    @property
    def members(self) -> Array:
        """``(points,)``: the row of each point's member."""
        return np.repeat(self.spans.member, POINTS)

    def forces(self, time_grid: TimeGrid) -> Iterator[Array]:
        """Blocks ``(steps, 2 x points)`` on a structure that stands still."""
        for _, steps in time_grid.blocks():
            yield self._during(steps).reshape(len(steps), -1)

    def law(self, steps: Array) -> Callable[[int, Array], Array]:
        """The forces at one of these steps, from its index and the velocities of the points."""
        flow = self._during(steps)

        def forces_at(index: int, velocity: Array) -> Array:
            forces = np.empty(len(velocity))
            _relative_forces(flow[index], velocity, forces)
            return forces

        return forces_at

    def varying_load(self, forces: Iterable[Array], time_grid: TimeGrid) -> VaryingLoad:
        """The blocks of ``forces``, compressed to a few patterns and ramped."""
        area = np.tile(self.area, 2)
        patterns, factors = few_patterns((block / area for block in forces), time_grid.total, TOLERANCE)
        for rows, steps in time_grid.blocks():
            factors[rows] *= time_grid.ramp(steps)[:, None]
        force = np.ascontiguousarray((patterns * area).reshape(-1, 2, len(self.spans), POINTS).transpose(2, 3, 1, 0))
        pieces = MemberLoads(self.spans.member, self.spans.at((0.0, 1.0))[:, :, None], force, first=1)
        return VaryingLoad(Loads((1, len(patterns)), (pieces,)), factors)

    def _during(self, steps: Array) -> Array:
        return np.ascontiguousarray(self.flow.take(steps % self.flow.shape[2], axis=2).transpose(2, 0, 1))


@kernel
def _relative_forces(flow: Array, velocity: Array, forces: Array) -> None:
    """Morison's formula with the drag on the relative velocity.

    Args:
        flow: ``(5, points)``: one step of ``SeaPoints.flow``.
        velocity: ``(2 x points,)`` of the members, in m/s: along local y at all points, then along z.
        forces: ``(2 x points,)``, filled in the same order, in N.
    """
    count = flow.shape[1]
    for point in range(count):
        vy = flow[2, point] - velocity[point]
        vz = flow[3, point] - velocity[count + point]
        drag = flow[4, point] * np.sqrt(vy * vy + vz * vz)
        forces[point] = flow[0, point] + drag * vy
        forces[count + point] = flow[1, point] + drag * vz


def sea_points(context: LoadContext, waves: Waves, count: int, calculation: CalculationRecord) -> SeaPoints | None:
    """At ``count`` steps in the period of the waves. None if no member is wet."""
    model, case = context.model, context.case
    site, members = model.site, context.mesh.members
    table = morison_coefficients(model)
    assert site
    assert case.history
    if exposed_lengths(model):
        note = Message("a sea history does not load piles that scour lays bare. Write the scour as deeper water")
        calculation.log.cover("load_range", "missing", note)
    spans = _pieces(members, site, np.flatnonzero((table[:, 4] > 0) & ~members.enclosed), waves)
    if not len(spans):
        return None
    at, metres = spans.sampled(members, POINTS)
    shape = outline(members, site, spans, at)
    coefficients = table[spans.member]
    cd, cm = np.where(shape.thickness > 0, coefficients[:, 2:4], coefficients[:, :2]).T
    missing = np.isnan(cd + cm)
    if missing.any():
        raise InputError(
            "the sea loads it, and it lacks a Morison coefficient",
            "Give cd and cm under morison, for the site, the member's group or the member",
            item=("members", members.names[spans.member[missing.argmax()]]),
        )
    _check_widths(members, spans, shape.width.max(axis=1), waves, calculation)
    scale = site.water_density * coefficients[:, 4:5] * metres * shape.width
    drag = (scale * cd[:, None] / 2).ravel()
    inertia = (scale * cm[:, None] * np.pi / 4 * shape.width).ravel()
    places = members.points(spans.member, at).reshape(-1, 3) - (0.0, 0.0, site.water_level)
    # Each point is wet by the share of its own stretch of the piece that is under water.
    stretches = spans.heights(members, np.linspace(0, 1, POINTS + 1)) - site.water_level
    bottom = np.minimum(stretches[:, 1:], stretches[:, :-1]).ravel()
    rise = np.abs(np.diff(stretches)).ravel()
    axes = np.repeat(members.axes[spans.member, 1:], POINTS, axis=0)
    profile, drift = None, np.radians(case.history.heading or 0.0)
    if case.current:
        profile = current_profile(case.current, site, calculation.log, (*context.item, "current"))
        drift += np.radians(case.current.angle)
    relative = case.history.relative_velocity
    flow = scratch((5 if relative else 2, len(places), count), np.float32)

    def fill(first: int, last: int) -> None:
        for point in range(first, last):
            phasors, z = waves.at(*places[point, :2]), float(places[point, 2])
            surface = waves.series(waves.surface * phasors * (waves.stretching != "none"), count)
            wet = np.clip((surface - np.float32(bottom[point] - 1e-6)) / np.float32(max(rise[point], 1e-9)), 0, 1)
            if not wet.any():
                continue
            surface = np.maximum(surface, np.float32(max(z, -0.99 * waves.depth)))
            stretched = (z - surface) * waves.depth / (waves.depth + surface)
            height = stretched if waves.stretching == "wheeler" else np.full(count, z, np.float32)
            velocity, force = np.split(_kinematics(waves, phasors, axes[point], height), 2)
            if profile:
                along_current = axes[point, :, :2] @ (np.cos(drift), np.sin(drift))
                velocity += along_current[:, None] * np.interp(stretched, *profile)
            force *= np.float32(inertia[point]) * wet  # it was the acceleration
            drag_factor = wet * np.float32(drag[point])
            if relative:
                flow[:2, point], flow[2:4, point], flow[4, point] = force, velocity, drag_factor
            else:
                flow[:, point] = force + drag_factor * np.sqrt(velocity[0] ** 2 + velocity[1] ** 2) * velocity

    in_parallel(fill, len(places), len(places) * count // 20)
    return SeaPoints(spans, at, np.maximum(metres * shape.width, 1e-12).ravel(), flow)


def _kinematics(waves: Waves, phasors: Array, axes: Array, height: Array) -> Array:
    """``(4, steps)``: the velocity, then the acceleration, along the two ``axes``, at a ``height`` that varies.

    ``phasors`` are ``Waves.at`` the point. The decay with depth is a Chebyshev series over the heights that the point
    meets, with one FFT for each term.
    """
    low, high = float(height.min()), float(height.max())
    k, depth = waves.wavenumber, waves.depth
    middle, half = (low + high) / 2, (high - low) / 2
    reach = half * min(k.max(), 5 / max(-high, 1e-9))  # shorter waves have died away there
    terms = int(np.ceil(2 + 2 * np.sqrt(reach))) if half else 1
    nodes = chebyshev.chebpts1(terms)
    z = middle + half * nodes[:, None]
    fit = np.linalg.inv(chebyshev.chebvander(nodes, terms - 1))
    rising, falling = fit @ np.exp(k * z), fit @ np.exp(-k * (z + 2 * depth))
    horizontal = waves.spreading * axes[:, :2] @ np.array([np.cos(waves.direction), np.sin(waves.direction)])
    velocity = (rising + falling)[:, None] * horizontal + 1j * (rising - falling)[:, None] * axes[:, 2:]
    velocity *= waves.velocity * phasors / (1 + np.exp(-2 * k * depth))
    series = waves.series(np.concatenate([velocity, 1j * waves.rate * velocity], axis=1), len(height))
    if terms == 1:
        return series[0]
    twice = 2 * (height - middle) / half
    for term in range(terms - 1, 1, -1):  # Clenshaw's recurrence
        series[term - 1] += twice * series[term]
        series[term - 2] -= series[term]
    return series[0] + twice / 2 * series[1]


def _peak_length(waves: Waves) -> float:
    """Of the highest of the waves, in m."""
    return float(2 * np.pi / waves.wavenumber[np.abs(waves.surface).argmax()])


def _pieces(members: Members, site: Site, rows: Array, waves: Waves) -> Spans:
    """Short where the surface passes, and longer with depth, as the short waves die away."""
    size, length = np.abs(waves.surface), _peak_length(waves)
    deviation = np.sqrt(size @ size / 2)
    crest = min(HIGHEST_CREST * deviation, size.sum()) * (waves.stretching != "none")
    shortest = min(length / 64, site.depth / 12)
    levels = -shortest * np.append(0.0, 2.0 ** np.arange(1, 12))
    spans = above_seabed(members, site, site_spans(members, site, rows))
    spans = spans.cut_at_heights(members, site.water_level + np.append(levels, crest))
    spans = spans[spans.heights(members).mean(axis=1) <= site.water_level + crest + 1e-9]
    below = site.water_level - spans.heights(members).max(axis=1) - min(2 * deviation, crest)
    longest = np.clip(below / 2, shortest, min(length / 16, site.depth / 4))
    return spans.divided(np.maximum(np.ceil(spans.lengths(members) / longest - 1e-9), 1).astype(int))


def _check_widths(members: Members, spans: Spans, width: Array, waves: Waves, calculation: CalculationRecord) -> None:
    length = _peak_length(waves)
    wide = LEAST_LENGTH_RATIO * width > length
    if wide.any():
        calculation.warn(
            Message(
                "too wide for Morison's formula: {members}. The wave length at the peak is {ratio:.2f} diameters, "
                "and NPD 1987 3.2.3.1 asks for diffraction theory below {least:g}. Take cm from a diffraction analysis",
                members=some([members.names[row] for row in np.unique(spans.member[wide])]),
                ratio=length / width.max(),
                least=LEAST_LENGTH_RATIO,
            )
        )
