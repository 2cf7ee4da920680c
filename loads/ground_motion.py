"""Earthquake records as the accelerations of the ground, scaled as the model asks."""

import numpy as np

from fopfem.loads.calculation import CalculationRecord, blamed_on
from fopfem.loads.spectra import rs
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.schema.history import AXES, GroundMotion, Record, RsPeak

STRONGEST = 5 * GRAVITY
"""A record beyond this is more likely in the wrong units than real."""
TAIL = 0.05
"""The share of a record's intensity that comes after its significant duration."""


def record_span(motion: GroundMotion) -> tuple[float, float]:
    """The shortest step and the longest duration of the records."""
    records = motion.records.values()
    return min(one.step for one in records), max(one.step * (len(one.values) - 1) for one in records)


def ground_accelerations(motion: GroundMotion, times: Array, calculation: CalculationRecord) -> Array:
    """``(times, 3)``: linear between the samples, and 0 after a record's end."""
    peaks = {axis: float(np.abs(record.values).max()) for axis, record in motion.records.items()}
    for axis, record in motion.records.items():
        calculation.given(f"a_{axis}", peaks[axis], "m/s2", f"peak of the record along {axis} {record.title}".strip())
    common, found = _to_peak(motion, peaks, calculation), np.zeros((len(times), 3))
    for axis, record in motion.records.items():
        factor = common * motion.scale.get(axis, 1.0)  # type: ignore[call-overload]
        calculation.step(
            f"f_{axis}", factor, "", f"factor on the record along {axis}", "scale" + " f" * bool(motion.peak)
        )
        samples = np.round(times / record.step, 9)
        found[:, AXES.index(axis)] = factor * np.interp(samples, np.arange(len(record.values)), record.values, right=0)
        peak = abs(factor) * peaks[axis]
        if peak > STRONGEST:
            calculation.warn(f"the record along {axis} peaks at {peak / GRAVITY:.3g} g. Check its units and its scale")
    if times[-1] < (length := record_span(motion)[1]) * (1 - 1e-9):
        calculation.warn(f"only {times[-1]:g} s of the record's {length:g} s are used. Remove duration to use all")
        if any(_share_after(record, times[-1]) > TAIL for record in motion.records.values()):
            calculation.log.cover("earthquake", "missing", "a duration that holds the record's strong motion")
    return found


def _share_after(record: Record, time: float) -> float:
    """Of the record's Arias intensity."""
    squares = np.square(record.values)
    return float(squares[int(time / record.step) + 1 :].sum() / (squares.sum() or 1.0))


def _to_peak(motion: GroundMotion, peaks: dict[str, float], calculation: CalculationRecord) -> float:
    target = motion.peak
    if target is None:
        return 1.0
    if isinstance(target, RsPeak):
        with blamed_on((*calculation.item, "peak")):
            k_tau = rs.life_factor(target.life, target.level)
            amplitude = rs.base_amplitude(target.initial_seismicity, target.seismicity)
        calculation.step(
            "k_tau", k_tau, "", f"factor for a life of {target.life:g} years", "by level", "Table 3.1.2.4.8-1"
        )
        calculation.step("A", amplitude, "", "base acceleration, as a share of g", "by seismicity", "Table 3.1.2.4.8-2")
        target = rs.peak_acceleration(k_tau, amplitude)
        calculation.step("a_p", target, "m/s2", "peak acceleration", "k_tau g A", "3.1.2.4.8")
    else:
        calculation.given("a_p", target, "m/s2", "peak acceleration")
    strongest = max([peak for axis, peak in peaks.items() if axis != "z"] or peaks.values())
    if not strongest:
        raise calculation.error("the record is 0 throughout, so no factor brings it to the peak", "Check the record")
    return calculation.step(
        "f", target / strongest, "", "factor on all components", "a_p over the stronger horizontal peak"
    )
