"""Morison loads through time, at fixed points of the members, from kinematics synthesised by FFT."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.current import current_profile
from fopfem.loads.morison import LEAST_LENGTH_RATIO
from fopfem.loads.morison.bare_piles import exposed_lengths
from fopfem.loads.waves.irregular import Waves
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, some
from fopfem.models.immersion import above_seabed, morison_coefficients, outline, site_spans
from fopfem.models.kernels import kernel
from fopfem.models.load_arrays import Loads, MemberLoads
from fopfem.models.mesh import Members, Mesh
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.schema.site import Site
from fopfem.models.series import TimeGrid, Varying, few_patterns, scratch
from fopfem.models.spans import Spans
from fopfem.models.threads import in_parallel

POINTS = 2
TOLERANCE = 1e-3
"""On the stored load at any point and step, per width and length, as a share of the greatest."""
HIGHEST_CREST = 6.0
"""In standard deviations of the surface."""


@dataclass(frozen=True)
class SeaPoints:
    """The flow at the Gauss points of pieces, through one period of the waves."""

    spans: Spans
    at: Array  # (pieces, POINTS)
    area: Array  # (points,) width times length
    flow: (
        Array  # (rows, points, steps): the force along y and z, or the inertia force, the velocity and the drag factor
    )

    def forces(self, clock: TimeGrid) -> Iterator[Array]:
        """Blocks ``(steps, 2 x points)`` on a structure that stands still."""
        for _, steps in clock.blocks():
            yield self._during(steps).reshape(len(steps), -1)

    def law(self, steps: Array) -> Callable[[int, Array], Array]:
        """The forces at one of these steps, from the velocities of the points."""
        flow = self._during(steps)

        def forces(index: int, velocity: Array) -> Array:
            found = np.empty(len(velocity))
            _relative(flow[index], velocity, found)
            return found

        return forces

    def varying(self, forces: Iterable[Array], clock: TimeGrid) -> Varying:
        area = np.tile(self.area, 2)
        patterns, factors = few_patterns((block / area for block in forces), clock.total, TOLERANCE)
        for rows, steps in clock.blocks():
            factors[rows] *= clock.ramp(steps)[:, None]
        force = np.ascontiguousarray((patterns * area).reshape(-1, 2, len(self.spans), POINTS).transpose(2, 3, 1, 0))
        pieces = MemberLoads(self.spans.member, self.spans.at((0.0, 1.0))[:, :, None], force, first=1)
        return Varying(Loads((1, len(patterns)), (pieces,)), factors)

    def _during(self, steps: Array) -> Array:
        return np.ascontiguousarray(self.flow.take(steps % self.flow.shape[2], axis=2).transpose(2, 0, 1))


@kernel
def _relative(flow: Array, velocity: Array, found: Array) -> None:
    count = flow.shape[1]
    for point in range(count):
        vy, vz = flow[2, point] - velocity[point], flow[3, point] - velocity[count + point]
        drag = flow[4, point] * np.sqrt(vy * vy + vz * vz)
        found[point], found[count + point] = flow[0, point] + drag * vy, flow[1, point] + drag * vz


def sea_points(
    model: Model, mesh: Mesh, case: LoadCase, waves: Waves, heading: float, count: int, calculation: CalculationRecord
) -> SeaPoints | None:
    """At ``count`` steps in the period of the waves. The ``heading`` is in radians. None if no member is wet."""
    site, members, table = model.site, mesh.members, morison_coefficients(model)
    assert site
    assert case.history
    if exposed_lengths(model):
        note = "a sea history does not load piles that scour lays bare. Write the scour as deeper water"
        calculation.log.cover("load_range", "missing", note)
    spans = _pieces(members, site, np.flatnonzero((table[:, 4] > 0) & ~members.enclosed), waves)
    if not len(spans):
        return None
    at, metres = spans.sampled(members, POINTS)
    shape, given = outline(members, site, spans, at), table[spans.member]
    cd, cm = np.where(shape.thickness > 0, given[:, 2:4], given[:, :2]).T
    missing = np.isnan(cd + cm)
    if missing.any():
        raise InputError(
            "the sea loads it, and it lacks a Morison coefficient",
            "Give cd and cm under morison, for the site, the member's group or the member",
            item=("members", members.names[spans.member[missing.argmax()]]),
        )
    _check_widths(members, spans, shape.width.max(axis=1), waves, calculation)
    scale = site.water_density * given[:, 4:5] * metres * shape.width
    drag, inertia = (scale * cd[:, None] / 2).ravel(), (scale * cm[:, None] * np.pi / 4 * shape.width).ravel()
    places = members.points(spans.member, at).reshape(-1, 3) - (0.0, 0.0, site.water_level)
    # Each point is wet by the share of its own stretch of the piece that is under water.
    stretches = spans.heights(members, np.linspace(0, 1, POINTS + 1)) - site.water_level
    bottom, rise = np.minimum(stretches[:, 1:], stretches[:, :-1]).ravel(), np.abs(np.diff(stretches)).ravel()
    axes = np.repeat(members.axes[spans.member, 1:], POINTS, axis=0)
    profile = (
        current_profile(case.current, site, calculation.log, (*calculation.item[:2], "current"))
        if case.current
        else None
    )
    drift = heading + np.radians(case.current.angle if case.current else 0.0)
    flow = scratch((5 if case.history.relative_velocity else 2, len(places), count), np.float32)

    def fill(first: int, last: int) -> None:
        for point in range(first, last):
            turn, z = waves.at(*places[point, :2]), float(places[point, 2])
            surface = waves.series(waves.surface * turn * (waves.stretching != "none"), count)
            wet = np.clip((surface - np.float32(bottom[point] - 1e-6)) / np.float32(max(rise[point], 1e-9)), 0, 1)
            if not wet.any():
                continue
            surface = np.maximum(surface, np.float32(max(z, -0.99 * waves.depth)))
            stretched = (z - surface) * waves.depth / (waves.depth + surface)
            height = stretched if waves.stretching == "wheeler" else np.full(count, z, np.float32)
            found = _kinematics(waves, turn, axes[point], height)
            if profile:
                found[:2] += (axes[point, :, :2] @ (np.cos(drift), np.sin(drift)))[:, None] * np.interp(
                    stretched, *profile
                )
            found[2:] *= np.float32(inertia[point]) * wet
            wet *= np.float32(drag[point])
            if len(flow) == 2:
                flow[:, point] = found[2:] + wet * np.sqrt(found[0] ** 2 + found[1] ** 2) * found[:2]
            else:
                flow[:2, point], flow[2:4, point], flow[4, point] = found[2:], found[:2], wet

    in_parallel(fill, len(places), len(places) * count // 20)
    return SeaPoints(spans, at, np.maximum(metres * shape.width, 1e-12).ravel(), flow)


def _kinematics(waves: Waves, turn: Array, axes: Array, height: Array) -> Array:
    """``(4, steps)``: the velocity, then the acceleration, along the two ``axes``, at a ``height`` that varies.

    The decay with depth is a Chebyshev series over the heights that the point meets, with one FFT for each term.
    """
    low, high, k, depth = float(height.min()), float(height.max()), waves.wavenumber, waves.depth
    middle, half = (low + high) / 2, (high - low) / 2
    reach = half * min(k.max(), 5 / max(-high, 1e-9))  # shorter waves have died away there
    terms = int(np.ceil(2 + 2 * np.sqrt(reach))) if half else 1
    nodes = chebyshev.chebpts1(terms)
    z, fit = middle + half * nodes[:, None], np.linalg.inv(chebyshev.chebvander(nodes, terms - 1))
    rising, falling = fit @ np.exp(k * z), fit @ np.exp(-k * (z + 2 * depth))
    level = waves.spreading * axes[:, :2] @ np.array([np.cos(waves.direction), np.sin(waves.direction)])
    velocity = (rising + falling)[:, None] * level + 1j * (rising - falling)[:, None] * axes[:, 2:]
    velocity *= waves.velocity * turn / (1 + np.exp(-2 * k * depth))
    series = waves.series(np.concatenate([velocity, 1j * waves.rate * velocity], axis=1), len(height))
    if terms == 1:
        return series[0]
    twice = 2 * (height - middle) / half
    for term in range(terms - 1, 1, -1):  # Clenshaw's recurrence
        series[term - 1] += twice * series[term]
        series[term - 2] -= series[term]
    return series[0] + twice / 2 * series[1]


def _ruling_length(waves: Waves) -> float:
    return float(2 * np.pi / waves.wavenumber[np.abs(waves.surface).argmax()])


def _pieces(members: Members, site: Site, rows: Array, waves: Waves) -> Spans:
    """Short where the surface passes, and longer with depth, as the short waves die away."""
    size, length = np.abs(waves.surface), _ruling_length(waves)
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
    length = _ruling_length(waves)
    wide = LEAST_LENGTH_RATIO * width > length
    if wide.any():
        calculation.warn(
            f"too wide for Morison's formula: {some([members.names[row] for row in np.unique(spans.member[wide])])}. "
            f"The wave length at the peak is {length / width.max():.2f} diameters, and NPD 1987 3.2.3.1 asks for "
            f"diffraction theory below {LEAST_LENGTH_RATIO:g}. Take cm from a diffraction analysis"
        )
