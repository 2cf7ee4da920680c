"""Earthquake records as the accelerations of the ground, scaled as the model asks."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fopfem.loads.calculation import CalculationRecord, blamed_on
from fopfem.loads.history.time_grid import record_span, record_time_grid
from fopfem.loads.spectra import rs
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.formula import formula
from fopfem.models.messages import Message, joined
from fopfem.models.schema.history import AXES, GroundMotion, Record, RsPeak
from fopfem.models.series import TimeGrid

STRONGEST = 5 * GRAVITY
"""A record beyond this is more likely in the wrong units than real."""
TAIL = 0.05
"""The share of a record's intensity that comes after its significant duration."""


@formula("f")
def common_factor(a_p: float, a: float) -> float:
    """Factor on all components."""
    return a_p / a


@formula("f_x")
def axis_factor(scale: float, f: float) -> float:
    """Factor on the record along one axis."""
    return scale * f


@dataclass(frozen=True)
class SampledMotion:
    """The scaled records at the steps of their history.

    Attributes:
        accelerations: ``(steps, 3)`` in m/s2. They are linear between a record's samples, and 0 after its end.
    """

    time_grid: TimeGrid
    accelerations: Array


def sample_motion(
    motion: GroundMotion,
    natural_period: float,
    excited_period: float,
    peaks_later: Callable[[float, Array], bool],
    calculation: CalculationRecord,
) -> SampledMotion:
    """Chooses the steps and the duration, and scales the records.

    Args:
        natural_period: The structure's first, in s.
        excited_period: The shortest among the modes that carry the load, in s.
        peaks_later: From the step and the accelerations, whether the response peaks after their end.
    """
    time_grid = record_time_grid(motion, excited_period, calculation)
    accelerations = _accelerations(motion, time_grid.times, calculation)
    if not motion.duration and peaks_later(time_grid.step, accelerations):
        calculation.assume(Message("the history goes on for a natural period after the record, as the peak comes then"))
        longer = motion.model_copy(update={"duration": record_span(motion)[1] + natural_period})
        time_grid = record_time_grid(longer, excited_period, calculation)
        accelerations = np.pad(accelerations, ((0, time_grid.count - len(accelerations)), (0, 0)))
    if "damping" not in motion.model_fields_set:
        calculation.assume(Message("the damping is {damping:.0%} of critical", damping=motion.damping))
    return SampledMotion(time_grid, accelerations)


def _accelerations(motion: GroundMotion, times: Array, calculation: CalculationRecord) -> Array:
    peaks = {axis: float(np.abs(record.values).max()) for axis, record in motion.records.items()}
    for axis, record in motion.records.items():
        meaning = Message("peak of the record along {axis}", axis=axis)
        title = record.title.rstrip()
        calculation.given(f"a_{axis}", peaks[axis], "m/s2", joined(" ", [meaning, title]) if title else meaning)
    if motion.peak is not None:
        _scale_to_peak(motion.peak, peaks, calculation)
    accelerations = np.zeros((len(times), 3))
    for axis, record in motion.records.items():
        factor = _axis_factor(motion, axis, calculation)
        samples = np.round(times / record.step, 9)
        values = np.interp(samples, np.arange(len(record.values)), record.values, right=0)
        accelerations[:, AXES.index(axis)] = factor * values
        peak = abs(factor) * peaks[axis]
        if peak > STRONGEST:
            calculation.warn(
                Message(
                    "the record along {axis} peaks at {peak:.3g} g. Check its units and its scale",
                    axis=axis,
                    peak=peak / GRAVITY,
                )
            )
    _warn_if_cut(motion, times[-1], calculation)
    return accelerations


def _scale_to_peak(target: float | RsPeak, peaks: dict[str, float], calculation: CalculationRecord) -> None:
    """Writes ``f``, which brings the stronger horizontal record to the target; the vertical one if it is alone."""
    if isinstance(target, RsPeak):
        with blamed_on((*calculation.item, "peak")):
            k_tau = rs.life_factor(target.life, target.level)
            amplitude = rs.base_amplitude(target.initial_seismicity, target.seismicity)
        meaning = Message("factor for a life of {life:g} years", life=target.life)
        calculation.describe("k_tau", k_tau, "", meaning, "by level", "Table 3.1.2.4.8-1")
        calculation.describe(
            "A", amplitude, "", "base acceleration, as a share of g", "by seismicity", "Table 3.1.2.4.8-2"
        )
        calculation.compute(rs.peak_acceleration)
    else:
        calculation.given("a_p", target, "m/s2", "peak acceleration")
    axes = [axis for axis in peaks if axis != "z"] or ["z"]
    strongest = max(axes, key=lambda axis: peaks[axis])
    if not peaks[strongest]:
        raise calculation.error("the record is 0 throughout, so no factor brings it to the peak", "Check the record")
    calculation.compute(common_factor, a=f"a_{strongest}")


def _axis_factor(motion: GroundMotion, axis: str, calculation: CalculationRecord) -> float:
    scale = motion.scale.get(axis, 1.0)  # type: ignore[call-overload]
    meaning = Message("factor on the record along {axis}", axis=axis)
    if motion.peak is None:
        return calculation.given(f"f_{axis}", scale, "", meaning)
    calculation.given(f"scale_{axis}", scale, "", Message("scale along {axis}", axis=axis))
    return calculation.compute(axis_factor, f"f_{axis}", meaning=meaning, scale=f"scale_{axis}")


def _warn_if_cut(motion: GroundMotion, duration: float, calculation: CalculationRecord) -> None:
    length = record_span(motion)[1]
    if duration >= length * (1 - 1e-9):
        return
    calculation.warn(
        Message(
            "only {used:g} s of the record's {length:g} s are used. Remove duration to use all",
            used=duration,
            length=length,
        )
    )
    if any(_share_after(record, duration) > TAIL for record in motion.records.values()):
        calculation.log.cover("earthquake", "missing", Message("a duration that holds the record's strong motion"))


def _share_after(record: Record, time: float) -> float:
    """Of the record's Arias intensity."""
    squares = np.square(record.values)
    return float(squares[int(time / record.step) + 1 :].sum() / (squares.sum() or 1.0))
