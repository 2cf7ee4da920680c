"""The accelerations that a spectrum case gives at a structure's periods."""

from collections.abc import Callable

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.spectra import eurocode, iso, npd, rs, vsn
from fopfem.models.constants import Array
from fopfem.models.errors import Item
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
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
    """``(3, periods)`` in m/s2, along x, y and z, with the factors of ``directions``.

    The ``periods`` are in s, and 0 stands for the modes that were left out. A rule puts its working in the ``log``.
    """
    periods = np.asarray(periods, float)
    factors = np.array([spectrum.directions.get(axis, 0.0) for axis in ("x", "y", "z")])
    match spectrum:
        case TableSpectrum():
            return factors[:, None] * _from_table(spectrum, periods, CalculationRecord("", log, item))
        case RsSpectrum():
            calculation, clause = CalculationRecord("RS FOP II", log, item), "3.1.2.4.9"
            curve = rs.accelerations(spectrum, periods, mesh, calculation)
        case VsnSpectrum():
            calculation, clause = CalculationRecord("VSN 51.3-85", log, item), "3.4.5"
            curve = vsn.accelerations(spectrum, periods, model, calculation)
        case NpdSpectrum():
            calculation, clause = CalculationRecord("NPD 1987", log, item), "3.5"
            curve = npd.accelerations(spectrum, periods, calculation)
        case EurocodeSpectrum():
            calculation, clause = CalculationRecord("EN 1998-1", log, item), "3.2.2"
            curve = eurocode.accelerations(spectrum, periods, calculation)
        case IsoSpectrum():
            calculation, clause = CalculationRecord("ISO 19901-2", log, item), "7.1"
            curve = iso.accelerations(spectrum, periods, calculation)
    if isinstance(spectrum, RsSpectrum | VsnSpectrum) and spectrum.damping != STANDARD_DAMPING:
        calculation.warn(
            Message(
                "the curve of {clause} does not depend on damping, so {damping:g} acts only "
                "in CQC. To scale the curve, use the factors under directions",
                clause=calculation.cite(clause),
                damping=spectrum.damping,
            )
        )
    for axis, factor in spectrum.directions.items():
        calculation.given(f"f{axis}", factor, "", Message("factor on the spectrum along {axis}", axis=axis))
    calculation.record(Message("Earthquake spectrum"), clause)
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
    table_periods, values = np.array(spectrum.table).T
    used = periods[(periods > 0) | spectrum.missing_mass]
    ends = (0, 1, used < table_periods[0], np.min), (-1, -2, used > table_periods[-1], np.max)
    for end, next_to_end, outside, furthest in ends:
        if outside.any():
            calculation.warn(
                Message(
                    "a period of {period:.3g} s lies outside the table, {first:g} to {last:g} s, "
                    "and takes its end value of {value:g} m/s2. Extend the table",
                    period=furthest(used),
                    first=table_periods[0],
                    last=table_periods[-1],
                    value=values[end],
                )
            )
        # Where the table still rises toward its end, the true curve goes higher beyond it.
        if (outside & (used > 0)).any() and values[end] > values[next_to_end]:
            note = Message("a table that reaches a period of {period:.3g} s", period=furthest(used[used > 0]))
            calculation.log.cover("earthquake", "missing", note)
    return np.interp(periods, table_periods, values)
