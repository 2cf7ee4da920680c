"""The accelerations that a spectrum case gives at a structure's periods."""

from collections.abc import Callable

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.models.constants import Array
from fopfem.models.errors import Item
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.schema.model import Model
from fopfem.models.schema.seismic import (
    STANDARD_DAMPING,
    EurocodeSpectrum,
    IsoSpectrum,
    NpdSpectrum,
    RsSpectrum,
    Spectrum,
    TableSpectrum,
    VsnSpectrum,
)

LONGEST_PEAK = 2.0
"""The period in s up to which a curve is searched for its peak."""


def design_spectrum(model: Model, mesh: Mesh, spectrum: Spectrum, periods: Array, log: Log, item: Item) -> Array:
    """Accelerations ``(3, periods)`` along x, y and z. A period of 0 stands for the modes that were left out."""
    periods = np.asarray(periods, float)
    factors = np.array([spectrum.directions.get(axis, 0.0) for axis in ("x", "y", "z")])
    match spectrum:
        case TableSpectrum():
            return factors[:, None] * _from_table(spectrum, periods, CalculationRecord("", log, item))
        case RsSpectrum():
            from fopfem.loads.spectra import rs

            calculation, clause = CalculationRecord("RS FOP II", log, item), "3.1.2.4.9"
            curve = rs.worked(spectrum, periods, mesh, calculation)
        case VsnSpectrum():
            from fopfem.loads.spectra import vsn

            calculation, clause = CalculationRecord("VSN 51.3-85", log, item), "3.4.5"
            curve = vsn.worked(spectrum, periods, model, calculation)
        case NpdSpectrum():
            from fopfem.loads.spectra import npd

            calculation, clause = CalculationRecord("NPD 1987", log, item), "3.5"
            curve = npd.worked(spectrum, periods, calculation)
        case EurocodeSpectrum():
            from fopfem.loads.spectra import eurocode

            calculation, clause = CalculationRecord("EN 1998-1", log, item), "3.2.2"
            curve = eurocode.worked(spectrum, periods, calculation)
        case IsoSpectrum():
            from fopfem.loads.spectra import iso

            calculation, clause = CalculationRecord("ISO 19901-2", log, item), "7.1"
            curve = iso.worked(spectrum, periods, calculation)
    if isinstance(spectrum, RsSpectrum | VsnSpectrum) and spectrum.damping != STANDARD_DAMPING:
        calculation.warn(
            f"the curve of {calculation.rules} {clause} does not depend on damping, so {spectrum.damping:g} acts only "
            "in CQC. To scale the curve, use the factors under directions"
        )
    for axis, factor in spectrum.directions.items():
        calculation.given(f"f{axis}", factor, "", f"factor on the spectrum along {axis}")
    calculation.record("Earthquake spectrum", clause)
    return factors[:, None] * np.array(curve)


def share_in_phase(curve: Callable[[Array], Array], periods: Array, rigid: float) -> Array:
    """``(3, periods)``: the share of each mode's peak that is the ground's own acceleration.

    A mode that is stiffer than the ``curve``'s peak follows the ground, and vibrates about that motion. The share is
    thus the ground's acceleration over the mode's (Lindley and Yow). Below the period ``rigid`` it is 1.
    """
    grid = np.unique(np.concatenate([periods, np.geomspace(rigid, LONGEST_PEAK, 30)]))
    values = curve(np.append(grid, 0.0))
    ground, values = values[:, -1:], values[:, :-1]
    at_peak = values >= (1 - 1e-9) * values.max(axis=1, keepdims=True)
    rising = periods < grid[at_peak.argmax(axis=1), None]
    at_modes = values[:, np.searchsorted(grid, periods)]
    share = np.divide(ground, at_modes, out=np.ones_like(at_modes), where=at_modes > ground)
    return np.where(periods <= rigid, 1.0, share * rising)


def _from_table(spectrum: TableSpectrum, periods: Array, calculation: CalculationRecord) -> Array:
    known, values = np.array(spectrum.table).T
    used = periods[(periods > 0) | spectrum.missing_mass]
    for end, outside, extreme in ((0, used < known[0], np.min), (-1, used > known[-1], np.max)):
        if outside.any():
            calculation.warn(
                f"a period of {extreme(used):.3g} s lies outside the table, {known[0]:g} to {known[-1]:g} s, "
                f"and takes its end value of {values[end]:g} m/s2. Extend the table"
            )
        # Where the table still rises toward its end, the true curve goes higher beyond it.
        if (outside & (used > 0)).any() and values[end] > values[-2 if end else 1]:
            calculation.log.cover(
                "earthquake", "missing", f"a table that reaches a period of {extreme(used[used > 0]):.3g} s"
            )
    return np.interp(periods, known, values)
