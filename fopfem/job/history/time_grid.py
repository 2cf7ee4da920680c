"""The steps of a history: short enough for its loads, and for the modes that they excite."""

import math

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.ground_motion import record_span
from fopfem.loads.history import PHASES, HistoryLoads
from fopfem.models.constants import Array
from fopfem.models.schema.history import GroundMotion, History, Timing
from fopfem.models.series import TimeGrid

MOST_STEPS = 5_000_000
FEWEST = 10
"""Steps in a period. With fewer, the samples can miss a peak by more than 5 %."""
USUAL = {"modal": 32, "direct": 64}
"""The same by default: peaks are then within 0.5 %, and Newmark's periods within 0.1 %."""
MOST_PARTS = 8
"""Into which a record's step is cut by default. Modes that are shorter still follow the ground."""
DECAY = 6.0
"""The start of a lasting load has fallen to exp(-DECAY) of itself by time 0."""
LONGEST_LEAD = 300
"""In natural periods."""


def record_clock(motion: GroundMotion, ruling: float, calculation: CalculationRecord) -> TimeGrid:
    """Every sample of the record falls on a step."""
    sample, length = record_span(motion)
    if motion.step and motion.step > sample * (1 + 1e-9):
        raise calculation.error(
            f"a step of {motion.step:g} s skips samples of the record, which are {sample:g} s apart",
            f"Give at most {sample:g} s, or leave step out",
        )
    _require_fine(motion, max(ruling, 2 * sample), "a mode that carries the load", calculation)
    step = motion.step or max(ruling / USUAL[motion.method], sample / MOST_PARTS)
    return _clock(motion, _part_of(sample, step), motion.duration or length, calculation)


def table_clock(
    history: History, ruling: float, ringing: float, first: float, calculation: CalculationRecord
) -> TimeGrid:
    """Rows fall on steps if their times allow; else the shortest row takes twenty steps.

    ``ringing`` is the shortest period whose vibration shows in the force on the base.
    """
    times = np.array(history.table)[:, 0]
    shortest = float(np.diff(times).min())
    if history.step and history.step > shortest * (1 + 1e-9):
        raise calculation.error(
            f"a step of {history.step:g} s skips rows of the table, which are as little as {shortest:g} s apart",
            f"Give at most {shortest:g} s, or leave step out",
        )
    _require_fine(history, ruling, "a mode that carries the load", calculation)
    fitting = (
        shortest / load_responses for load_responses in range(1, 21) if _on_steps(times, shortest / load_responses)
    )
    period = float(np.clip(ringing, ruling / MOST_PARTS, ruling))
    step = history.step or _part_of(next(fitting, shortest / 20), period / USUAL[history.method])
    if history.step and step > ringing / FEWEST:
        calculation.warn(
            f"steps of {step:.3g} s may miss the peak force on the base, which vibrates at {ringing:.3g} s. "
            f"Give a step of {ringing / FEWEST / 1.1:.2g} s, or leave it out"
        )
    if step > shortest / FEWEST and not _on_steps(times, step):
        calculation.warn(
            f"rows of the table fall between steps of {step:.3g} s, which cut their corners. Leave step out"
        )
    if not history.duration:
        calculation.assume("the history goes on for three natural periods after the table, at its last factor")
    elif history.duration < times[-1]:
        calculation.warn(
            f"only {history.duration:g} s of the table's {times[-1]:g} s are used. Remove duration to use all"
        )
    return _clock(history, step, history.duration or times[-1] + 3 * first, calculation)


def lasting_clock(course: HistoryLoads) -> TimeGrid:
    """For waves, ice and gusts. They start before time 0, so that the vibration has settled by then."""
    history, first, calculation, wave = course.history, course.natural_period, course.calculation, course.case.wave
    # The longest period of each load, its shortest, and the steps that this takes by default.
    loads = [(history.sea.peak_period, course.shortest_wave, 12)] if history.sea else []
    loads += [(wave.period, wave.period, PHASES)] if wave else []
    loads += [(course.ice_period, course.ice_period, 64)] if course.case.ice else []
    loads += [(first, first, USUAL[history.method])] if history.gusts else []
    _require_fine(history, min(shortest for _, shortest, _ in loads), "the load's quickest part", calculation)
    step = history.step or min(shortest / count for _, shortest, count in loads)
    if course.repeat:
        from scipy.fft import next_fast_len

        count = math.ceil(course.repeat / step - 1e-9)
        step = course.repeat / (next_fast_len(count, real=True) if history.sea and count < MOST_STEPS else count)
    rise = 3 * max(first, *(longest for longest, _, _ in loads))
    periods = DECAY / (2 * math.pi * history.damping) if history.damping else math.inf
    if periods > LONGEST_LEAD:
        calculation.warn(
            f"with a damping of {history.damping:g} the vibration has not settled by time 0. Check the damping"
        )
    assert history.duration
    return _clock(history, step, history.duration, calculation, rise, min(periods, LONGEST_LEAD) * first)


def _on_steps(times: Array, step: float) -> bool:
    return bool(np.abs(times / step - np.round(times / step)).max() < 1e-6)


def _part_of(whole: float, most: float) -> float:
    return whole / math.ceil(whole / most - 1e-9)


def _require_fine(timing: Timing, period: float, what: str, calculation: CalculationRecord) -> None:
    if timing.step and timing.step > period / FEWEST * (1 + 1e-9):
        raise calculation.error(
            f"a step of {timing.step:g} s is too coarse for the period of {period:.3g} s of {what}",
            f"Give at most {period / FEWEST:.3g} s, or leave step out",
        )


def _clock(
    timing: Timing, step: float, duration: float, calculation: CalculationRecord, rise: float = 0.0, rest: float = 0.0
) -> TimeGrid:
    count, lead = math.ceil(duration / step - 1e-6) + 1, math.ceil((rise + rest) / step)
    if count + lead > MOST_STEPS:
        raise calculation.error(
            f"{duration + rise + rest:g} s in steps of {step:.3g} s are {count + lead:,} steps, over {MOST_STEPS:,}",
            "Shorten the duration, lengthen the step, or space the rows of a table more widely",
        )
    if not timing.step or not math.isclose(step, timing.step):
        calculation.assume(f"the step is {step:.4g} s")
    return TimeGrid(step, count, lead, math.ceil(rise / step))
