"""The steps of a history: short enough for its loads, and for the modes that they excite. All times are in s."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.models.schema.history import GroundMotion, History, Timing
from fopfem.models.series import FEWEST_STEPS, TimeGrid

MOST_STEPS = 5_000_000
USUAL_STEPS = {"modal": 32, "direct": 64}
"""In a period, by default. Peaks are then within 0.5 %, and Newmark's periods within 0.1 %."""
MOST_PARTS = 8
"""Into which a record's step is cut by default. Modes that are shorter still follow the ground."""
DECAY = 6.0
"""The vibration from the start of a lasting load has fallen to exp(-DECAY) of itself by time 0."""
LONGEST_LEAD = 300
"""In natural periods."""


class LoadPeriods(NamedTuple):
    """Of one lasting load."""

    longest: float
    shortest: float
    divisions: int  # the steps in the shortest, by default


def record_span(motion: GroundMotion) -> tuple[float, float]:
    """The shortest step and the longest duration of the records."""
    records = motion.records.values()
    return min(record.step for record in records), max(record.step * (len(record.values) - 1) for record in records)


def record_time_grid(motion: GroundMotion, excited_period: float, calculation: CalculationRecord) -> TimeGrid:
    """Every sample of the record falls on a step.

    ``excited_period`` is the shortest among the modes that carry the load.
    """
    sample, length = record_span(motion)
    if motion.step and motion.step > sample * (1 + 1e-9):
        raise calculation.error(
            f"a step of {motion.step:g} s skips samples of the record, which are {sample:g} s apart",
            f"Give at most {sample:g} s, or leave step out",
        )
    _require_fine(motion, max(excited_period, 2 * sample), "a mode that carries the load", calculation)
    step = motion.step or max(excited_period / USUAL_STEPS[motion.method], sample / MOST_PARTS)
    return _time_grid(motion, _equal_part(sample, step), motion.duration or length, calculation)


def table_time_grid(
    history: History, natural_period: float, excited_period: float, base_period: float, calculation: CalculationRecord
) -> TimeGrid:
    """Rows of the table fall on steps if their times allow. Otherwise the shortest row takes twenty steps.

    ``excited_period`` is the shortest among the modes that carry the load, and ``base_period`` is the shortest whose
    vibration shows in the force on the base.
    """
    times = np.array(history.table)[:, 0]
    shortest = float(np.diff(times).min())
    if history.step and history.step > shortest * (1 + 1e-9):
        raise calculation.error(
            f"a step of {history.step:g} s skips rows of the table, which are as little as {shortest:g} s apart",
            f"Give at most {shortest:g} s, or leave step out",
        )
    _require_fine(history, excited_period, "a mode that carries the load", calculation)
    fitting = (shortest / parts for parts in range(1, 21) if _on_steps(times, shortest / parts))
    period = float(np.clip(base_period, excited_period / MOST_PARTS, excited_period))
    step = history.step or _equal_part(next(fitting, shortest / 20), period / USUAL_STEPS[history.method])
    if history.step and step > base_period / FEWEST_STEPS:
        calculation.warn(
            Message(
                "steps of {step:.3g} s may miss the peak force on the base, which vibrates at {period:.3g} s. "
                "Give a step of {advised:.2g} s, or leave it out",
                step=step,
                period=base_period,
                advised=base_period / FEWEST_STEPS / 1.1,
            )
        )
    if step > shortest / FEWEST_STEPS and not _on_steps(times, step):
        calculation.warn(
            Message(
                "rows of the table fall between steps of {step:.3g} s, which cut their corners. Leave step out",
                step=step,
            )
        )
    if not history.duration:
        calculation.assume(Message("the history goes on for three natural periods after the table, at its last factor"))
    elif history.duration < times[-1]:
        calculation.warn(
            Message(
                "only {used:g} s of the table's {length:g} s are used. Remove duration to use all",
                used=history.duration,
                length=times[-1],
            )
        )
    return _time_grid(history, step, history.duration or times[-1] + 3 * natural_period, calculation)


def lasting_time_grid(
    history: History,
    natural_period: float,
    loads: Sequence[LoadPeriods],
    repeat: float | None,
    calculation: CalculationRecord,
) -> TimeGrid:
    """For waves, ice and gusts. They start before time 0, so that the vibration is steady by then.

    The step divides ``repeat``, the time after which the waves repeat.
    """
    _require_fine(history, min(load.shortest for load in loads), "the load's quickest part", calculation)
    step = history.step or min(load.shortest / load.divisions for load in loads)
    if repeat:
        from scipy.fft import next_fast_len

        count = math.ceil(repeat / step - 1e-9)
        if history.sea and count < MOST_STEPS:
            count = next_fast_len(count, real=True)
        step = repeat / count
    rise = 3 * max(natural_period, *(load.longest for load in loads))
    periods_to_decay = DECAY / (2 * math.pi * history.damping) if history.damping else math.inf
    if periods_to_decay > LONGEST_LEAD:
        calculation.warn(
            Message(
                "with a damping of {damping:g} the vibration has not settled by time 0. Check the damping",
                damping=history.damping,
            )
        )
    assert history.duration
    decay = min(periods_to_decay, LONGEST_LEAD) * natural_period
    return _time_grid(history, step, history.duration, calculation, rise, decay)


def _on_steps(times: Array, step: float) -> bool:
    return bool(np.abs(times / step - np.round(times / step)).max() < 1e-6)


def _equal_part(whole: float, most: float) -> float:
    """The longest step that divides ``whole`` and does not pass ``most``."""
    return whole / math.ceil(whole / most - 1e-9)


def _require_fine(timing: Timing, period: float, what: str, calculation: CalculationRecord) -> None:
    if timing.step and timing.step > period / FEWEST_STEPS * (1 + 1e-9):
        raise calculation.error(
            f"a step of {timing.step:g} s is too coarse for the period of {period:.3g} s of {what}",
            f"Give at most {period / FEWEST_STEPS:.3g} s, or leave step out",
        )


def _time_grid(
    timing: Timing, step: float, duration: float, calculation: CalculationRecord, rise: float = 0.0, decay: float = 0.0
) -> TimeGrid:
    """Before time 0 the loads grow for ``rise``, and then act in full for ``decay``."""
    count = math.ceil(duration / step - 1e-6) + 1
    lead = math.ceil((rise + decay) / step)
    if count + lead > MOST_STEPS:
        raise calculation.error(
            f"{duration + rise + decay:g} s in steps of {step:.3g} s are {count + lead:,} steps, over {MOST_STEPS:,}",
            "Shorten the duration, lengthen the step, or space the rows of a table more widely",
        )
    if not timing.step or not math.isclose(step, timing.step):
        calculation.assume(Message("the step is {step:.4g} s", step=step))
    return TimeGrid(step, count, lead, math.ceil(rise / step))
