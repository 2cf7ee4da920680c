"""Where the sea loads the members: pieces on which the load is smooth enough for three Gauss points.

Most pieces are fixed. Those that the surface passes, or a bend of the current's profile as it rises and falls with
the surface, are cut afresh at each position.
"""

import numpy as np

from fopfem.loads.morison.clip import clip_to_water
from fopfem.loads.waves.regular import RegularWave
from fopfem.models.constants import Array
from fopfem.models.immersion import above_seabed, site_spans
from fopfem.models.mesh import Members
from fopfem.models.schema.site import Site
from fopfem.models.spans import Spans

AWASH = 1e-9
"""An axis less than this above the surface is wet, so that rounding does not decide."""
PIECE_ANGLE = 0.4
"""The longest piece, in radians of the wave."""
SLIGHT_BEND = 0.002
"""A row of a profile needs no cut if it is this near the straight line, as a share of the highest speed."""


def profile_bends(heights: Array, speeds: Array) -> Array:
    """The heights of the inner rows that shape a profile: the furthest from the line through those so far, in turn."""
    is_bend = np.isin(heights, heights[[0, -1]])
    while True:
        gap = np.abs(speeds - np.interp(heights, heights[is_bend], speeds[is_bend]))
        if gap.max() <= SLIGHT_BEND * np.abs(speeds).max():
            return heights[is_bend][1:-1]
        is_bend[gap.argmax()] = True


def wet_pieces(members: Members, site: Site, rows: Array, wave: RegularWave | None, profile: Array) -> Spans:
    """Pieces of the members in ``rows`` that the sea reaches.

    ``profile`` holds the heights of the current's rows from still water, and only one if it is uniform.
    """
    spans = above_seabed(members, site, site_spans(members, site, rows))
    if wave and wave.stretching != "none":
        trough = wave.trough
        crest = wave.crest
        cuts = np.array([wave.trough, wave.crest])
    else:
        trough = 0.0
        crest = 0.0
        cuts = np.append(profile, 0.0)
    spans = spans.cut_at_heights(members, site.water_level + cuts)
    heights = spans.heights(members) - site.water_level
    wet = heights.mean(axis=1) <= crest + AWASH
    spans, heights = spans[wet], heights[wet]
    if wave is None:
        return spans
    top = heights.max(axis=1)
    # Far down the wave has died away, but a sheared current still rises and falls with the surface.
    relief = np.exp(np.clip(wave.wavenumber * (trough - top) / 8, 0.0, 0.8 if len(profile) > 1 else 20.0))
    # Where the surface can graze a member, a small error in its height is a large one in the wet length.
    steepest = wave.wavenumber * np.abs(wave.surface) @ np.arange(1, len(wave.surface) + 1)
    relief[(top > trough + AWASH) & (np.abs(members.axes[spans.member, 0, 2]) < steepest)] = 0.5
    # Under a long wave the flow can still reverse within the depth, and drag is not smooth where it does.
    longest = np.minimum(PIECE_ANGLE * relief / _ruling_wavenumber(wave, top), site.depth / 4)
    return spans.divided(np.ceil(spans.lengths(members) / longest).astype(int))


def harmonic_sizes(wave: RegularWave, height: Array) -> Array:
    """``(heights, harmonics)``: about how large each harmonic of the velocity is, as a share of the first."""
    decay = np.exp(wave.wavenumber * np.outer(height, np.arange(len(wave.velocity))))
    return np.abs(wave.velocity / wave.velocity[0]) * decay


def _ruling_wavenumber(wave: RegularWave, height: Array) -> Array:
    """The wavenumber of a sine that is as hard to follow with a parabola as the wave's acceleration."""
    order = np.arange(1.0, len(wave.velocity) + 1)
    sizes = harmonic_sizes(wave, height) * order
    return wave.wavenumber * np.cbrt((sizes * order**3).sum(axis=1) / sizes.sum(axis=1))


def swept_by(members: Members, site: Site, spans: Spans, wave: RegularWave, levels: Array) -> Array:
    """``(pieces, levels)``: whether a level, given from still water and stretched to the surface, passes the piece."""
    heights = np.sort(spans.heights(members)) - site.water_level
    share = 1 + levels / site.depth
    margin = 2 * AWASH  # for pieces that were cut at the trough
    return (heights[:, 1:] > levels + share * wave.trough + margin) & (
        heights[:, :1] < levels + share * wave.crest + margin
    )


def moving_parts(
    members: Members, site: Site, spans: Spans, wave: RegularWave, bends: Array, headings: Array, phases: Array
) -> tuple[Array, Array]:
    """The wet parts of pieces, cut at the ``bends``: each one's piece, and its span ``(parts, 2, positions)``.

    Angles are in radians. A part has no length at some positions; one that has none at any is left out.
    """
    ends = members.points(spans.member, spans.at((0.0, 1.0)))
    travel = ends[..., :1] * np.cos(headings) + ends[..., 1:2] * np.sin(headings)
    elevation, slope = wave.surface_at(travel, phases)
    shape = (len(spans), 2, len(headings) * len(phases))
    elevation = elevation.reshape(shape)
    rise = (slope * np.diff(travel, axis=1)[..., None]).reshape(shape)
    height = ends[..., 2:] - site.water_level

    def under(level: float, rows: Array | slice) -> Array:
        share = 1 + level / site.depth
        cover = share * elevation[rows] + (level + AWASH - height[rows])
        stretches = np.zeros((len(cover), 2, *shape[1:]))
        clip_to_water(cover, share * rise[rows] - np.diff(height[rows], axis=1), stretches)
        return stretches

    wet = under(0.0, slice(None))
    piece, stretch = np.nonzero((wet[:, :, 1] > wet[:, :, 0]).any(axis=2))
    parts = wet[piece, stretch]
    for level, swept in zip(bends, swept_by(members, site, spans, wave, bends).T, strict=True):
        marks = under(level, swept).reshape(-1, 4, shape[2])
        for mark in marks.transpose(1, 0, 2):
            piece, parts = _cut(piece, parts, np.flatnonzero(swept), mark)
    order = np.argsort(piece, kind="stable")
    start, end = spans.start[piece[order], None, None], spans.end[piece[order], None, None]
    return piece[order], np.minimum(start + (end - start) * parts[order], end)


def _cut(piece: Array, parts: Array, marked: Array, mark: Array) -> tuple[Array, Array]:
    """Cut the parts of the ``marked`` pieces, which are in order, at ``mark`` ``(marked, positions)``."""
    rows = np.flatnonzero(np.isin(piece, marked[((mark > 0) & (mark < 1)).any(axis=1)]))
    start, end = parts[rows, 0], parts[rows, 1]
    at = np.clip(mark[np.searchsorted(marked, piece[rows])], start, end)
    inside = ((at > start) & (at < end)).any(axis=1)
    rows = rows[inside]
    if not len(rows):
        return piece, parts
    parts[rows, 1] = at[inside]
    return np.append(piece, piece[rows]), np.concatenate([parts, np.stack([at[inside], end[inside]], axis=1)])
