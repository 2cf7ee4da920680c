"""The frequencies of a spectral analysis: those at which waves are solved, and those of the integrals."""

import numpy as np

from fopfem.loads.waves.airy import linear_wavenumber
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.errors import InputError
from fopfem.models.mesh import Mesh
from fopfem.models.schema.fatigue import Scatter
from fopfem.models.schema.site import Site

LOWEST, HIGHEST = 0.5, 4.0
"""The range of frequencies, over those of the spectra's peaks."""
SHORTEST_WAVE = 1.0
"""In Hz. Shorter waves count only in seas that peak near them."""
WIDEST_STEP, FINE_STEP = 0.1, 0.02
"""As shares of the frequency: between solved waves, and in the integrals."""
MOST_FREQUENCIES = 1000


def frequency_range(scatter: Scatter, natural: Array) -> tuple[float, float]:
    """The lowest and highest that count, in Hz. The highest lies past the first of the ``natural`` frequencies."""
    periods = [row.peak_period for row in scatter.table if row.probability]
    high = max(min(HIGHEST / min(periods), SHORTEST_WAVE), 2.5 / min(periods))
    high = max([high, *(1.25 * frequency for frequency in natural[:3] if frequency <= SHORTEST_WAVE)])
    return LOWEST / max(periods), 1 / scatter.shortest_period if scatter.shortest_period else high


def _reached(mesh: Mesh, site: Site, depth: float) -> Array:
    """In plan, the ends of what lies between still water and that depth."""
    ends = mesh.members.ends
    low, high = site.water_level - depth, site.water_level
    ends = ends[(ends[..., 2].max(axis=1) >= low) & (ends[..., 2].min(axis=1) <= high)]
    rise = np.diff(ends[..., 2])
    clipped = (np.clip(ends[..., 2], low, high) - ends[:, :1, 2]) / np.where(rise, rise, 1)
    shares = np.where(rise == 0, (0.0, 1.0), clipped)
    points = ends[:, :1] + shares[..., None] * np.diff(ends, axis=1)
    corners = mesh.shells.corners.reshape(-1, 3)
    return np.concatenate([points.reshape(-1, 3), corners[(corners[:, 2] >= low) & (corners[:, 2] <= high)]])[:, :2]


def solved_frequencies(mesh: Mesh, site: Site, low: float, high: float) -> tuple[Array, Array]:
    """Frequencies that follow each cancellation between legs, and the centre in plan from which phases are taken.

    Between two, the wave's phase changes by at most an eighth of a cycle at the furthest member that it reaches.
    """
    reached = (_reached(mesh, site, depth) for depth in (1e-3, site.depth / 4, site.depth))
    centre = next((points for points in reached if len(points)), mesh.points[:, :2]).mean(axis=0)
    solved = [low]
    while solved[-1] < high:
        if len(solved) > MOST_FREQUENCIES:
            raise InputError(
                f"waves as short as {1 / high:.3g} s would need over {MOST_FREQUENCIES} frequencies on this structure",
                f"Give a shortest_period of at least {1.01 / solved[-2]:.3g} s, and check the peak periods",
                item=("fatigue", "scatter"),
            )
        k = linear_wavenumber(1 / solved[-1], site.depth)
        radius = np.linalg.norm(_reached(mesh, site, 4 / k) - centre, axis=1).max(initial=1e-3)
        k += np.pi / 4 / radius
        frequency = np.sqrt(GRAVITY * k * np.tanh(k * site.depth)) / (2 * np.pi)
        solved.append(min(frequency, solved[-1] * (1 + WIDEST_STEP)))
    return np.array(solved), centre


def fine_frequencies(solved: Array, high: float, natural: Array, damping: float) -> Array:
    """For the integrals: three to each solved step, and from a fifth of the half-power width round each resonance."""
    between = np.interp(np.arange(3 * len(solved) - 2) / 3, np.arange(len(solved)), solved)
    even = np.geomspace(solved[0], high, int(np.log(high / solved[0]) / FINE_STEP) + 2)
    offsets = damping * np.sinh(np.arange(-40, 41) * 0.2)
    near_resonance = np.outer(natural, 1 + offsets[np.abs(offsets) < 0.15]).ravel()
    fine = np.unique(np.concatenate([between, even, near_resonance]))
    return fine[(fine >= solved[0]) & (fine <= high)]
