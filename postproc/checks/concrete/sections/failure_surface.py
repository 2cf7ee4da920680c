"""The breaking forces of sections whose bars are spread out, from the premises of RS FOP II 3.2.6.1.8.

Each state has a stress block above a neutral axis. Bars near that axis do not yield, so their stresses come from
plane sections. Under two moments the surface is the convex hull of many such states, at every angle and depth.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.schema.concrete import Rebar
from fopfem.models.schema.sections import Flanged, Rectangle
from fopfem.postproc.checks.concrete.sections.equilibrium import OVERHANG, THINNEST_FLANGE
from fopfem.postproc.checks.concrete.sections.strip import SectionStrip

ANGLES, DEPTHS, CELLS, BARS = 37, 51, 48, 12
CRUSHING, BLOCK = 0.0035, 0.8
"""The strain at which concrete crushes, and the block's share of the neutral axis's depth, by EN 1992-1-1 3.1.7."""
LOADS_AT_ONCE = 200


def bar_stress(depth: Array, axis: Array, yield_strain: float) -> Array:
    """As a share of the strength, positive in tension. Both depths are from the fibre that crushes."""
    return np.clip(CRUSHING * (depth / axis - 1) / yield_strain, -1, 1)


def ring_states(ring: SectionStrip, N: Array, M: Array) -> dict[str, Array]:
    """alpha, m_b, n_r and m_r at the load's eccentricity. Past half the ring they run straight to pure compression."""
    assert ring.hoop is not None
    face = {key: float(value[0, 0]) for key, value in ring.faces[0].items()}
    low, high, width = ring.slabs[0].T[..., None]
    y, area = ring.hoop[0].T
    blocks = face["cg"] * np.linspace(1e-4, 1, 4 * DEPTHS) ** 2
    edge = np.clip(blocks - face["cg"], low, high)
    stress = bar_stress(y[:, None] + face["cg"], blocks / BLOCK, face["Rs"] / face["Es"])
    concrete = (width * np.array([edge - low, (low**2 - edge**2) / 2 / face["r_s"]])).sum(axis=1) / face["F"]
    steel = np.array([area, area * y / face["r_s"]]) @ stress / face["Ast"]
    states = np.column_stack([(0, 0, 1, 0), np.vstack([concrete, steel])[:, 1:], (1, 0, -1, 0)])
    crushed, yielded = face["Rb"] * face["F"], face["Rs"] * face["Ast"]
    forces, moments = yielded * states[2] - crushed * states[0], crushed * states[1] + yielded * states[3]
    turn = np.maximum.accumulate(np.arctan2(moments, forces))
    after = np.searchsorted(turn, np.arctan2(M / face["r_s"], N)).clip(1, len(turn) - 1)
    before, other = (forces[at] * M / face["r_s"] - moments[at] * N for at in (after - 1, after))
    share = np.where(before != other, before / (before - other), 0).clip(0, 1)
    crossing = states[:, after - 1] + share * (states[:, after] - states[:, after - 1])
    return dict(zip(("alpha", "m_b", "n_r", "m_r"), crossing, strict=True))


@dataclass(frozen=True)
class FailureSurface:
    """Fibres are rows of y, z and strength in N, on the side y > 0 and mirrored."""

    concrete: Array
    steel: Array
    yield_strain: float
    deepest: float  # the block, as a share of the effective depth square to the neutral axis

    @cached_property
    def faces(self) -> Array:
        """``(faces, 3)``: utilisation for each unit of N, My and the size of Mz."""
        from scipy.spatial import ConvexHull

        (y, z, strength), (y_s, z_s, yields) = self.concrete.T, self.steel.T
        pushes, pulls = -strength * np.array([np.ones(len(y)), z, y]), yields * np.array([np.ones(len(y_s)), z_s, y_s])
        states = []
        for angle in np.linspace(0, np.pi, ANGLES):
            along_y, along_z = np.sin(angle) / np.ptp(y), np.cos(angle) / np.ptp(z)
            heights = along_y * y + along_z * z
            depth, bars = heights.max() - heights, heights.max() - along_y * y_s - along_z * z_s
            far = bars >= min(depth.max() / 2, bars.max())
            axes = depth.max() * np.append(np.linspace(1e-4, 1.2, DEPTHS) ** 1.5, (1.6, 2.0, 3.0, 1e6))
            blocks = np.minimum(BLOCK * axes, self.deepest * np.average(bars[far], weights=yields[far]))
            order = np.argsort(depth, kind="stable")
            sums = np.hstack([np.zeros((3, 1)), np.cumsum(pushes[:, order], axis=1)])
            stress = bar_stress(bars[:, None], axes, self.yield_strain)
            states.append(sums[:, np.searchsorted(depth[order], blocks)] + pulls @ stress)
        half = np.hstack(states).T
        points = np.vstack([half, half * (1, 1, -1)])
        size = np.abs(half).max(axis=0)
        planes = ConvexHull(points / size).equations
        planes = planes[planes[:, 2] > -1e-9]
        return planes[:, :3] / np.maximum(-planes[:, 3:], 1e-12) / size

    def met_by(self, loads: Array) -> Array:
        """The face that each of the ``loads`` ``(3, ...)`` meets as it grows, in their shape."""
        flat = loads.reshape(3, -1).T
        parts = np.array_split(flat, 1 + len(flat) // LOADS_AT_ONCE)
        return self.faces[np.concatenate([(block @ self.faces.T).argmax(axis=1) for block in parts])].T.reshape(
            loads.shape
        )


def surfaces(section: Rectangle | Flanged, upright: SectionStrip) -> tuple[FailureSurface, ...]:
    """With the rules' limits on the block and on overhangs, and with none. A section with no steel has neither."""
    top = {key: float(value[0, 0]) for key, value in upright.faces[0].items()}
    steel = _steel(section, top)
    if not len(steel):
        return ()
    cells, counted = [], []
    for low, high, width in upright.slabs[0]:
        middle = _middles(low, high, CELLS)
        overhang = OVERHANG if high - low >= THINNEST_FLANGE * (top["h"] - top["a"]) else 0.0
        web = (section.b / 2 - section.tw, section.b / 2) if section.shape == "box" else (0.0, top["b"] / 2)
        rest = (0.0, web[0]) if section.shape == "box" else (web[1], width / 2)
        widths = [(web, 1.0), (rest, overhang)] if width > top["b"] else [(web, 1.0)]
        for (start, end), share in widths:
            y, z = (grid.ravel() for grid in np.meshgrid(_middles(start, end, CELLS // 2), middle))
            cells.append(np.column_stack([y, z, np.full(len(y), top["Rb"] * (end - start) * (high - low) / len(y))]))
            counted.append(cells[-1] * (1, 1, share))
    strain = max(top["Rs"], top["Rp"]) / top["Es"]
    return FailureSurface(_mirrored(counted), steel, strain, top["xi_R"]), FailureSurface(
        _mirrored(cells), steel, strain, np.inf
    )


def _steel(section: Rectangle | Flanged, top: dict[str, float]) -> Array:
    """The bars of each face are spread evenly along it, as the model does not say where each one lies."""
    bars = section.rebar
    assert isinstance(bars, Rebar)
    a = bars.axis_distance
    high = top["h"] - top["cg"]
    low = -top["cg"]
    rows = [(top["bt"] / 2 - a, high - a, top["Rs"] * bars.top), (top["bc"] / 2 - a, low + a, top["Rs"] * bars.bottom)]
    if bars.core:
        rows += [(bars.core.b / 2, z, top["Rp"] * top["Ap"]) for z in (high - top["ap"], low + top["ap"])]
    fibres = [[(y, z, force / BARS) for y in _middles(0.0, max(reach, 0.0), BARS // 2)] for reach, z, force in rows] + [
        [(section.b / 2 - a, z, top["Rs"] * bars.side / BARS) for z in _middles(low + a, high - a, BARS)]
    ]
    both = _mirrored([np.array(fibre) for fibre in fibres])
    return both[both[:, 2] > 0]


def _middles(start: float, end: float, count: int) -> Array:
    return start + (end - start) * (np.arange(count) + 0.5) / count


def _mirrored(fibres: list[Array]) -> Array:
    half = np.vstack(fibres)
    return np.vstack([half, half * (-1, 1, 1)])
