"""The working of a history: its method and step, and the Rayleigh damping of a direct integration."""

import math

from fopfem.loads.calculation import CalculationRecord
from fopfem.models.formula import formula
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.history import GroundMotion, Timing
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.series import FEWEST_STEPS

OVERDAMPED = 1.25
"""A mode's damping over the one asked for, beyond which it is warned of."""


@formula("a_M", "1/s")
def mass_factor(zeta: float, w1: float, w2: float) -> float:
    """Damping, on the mass."""
    return 2 * zeta * w1 * w2 / (w1 + w2)


@formula("a_K", "s")
def stiffness_factor(zeta: float, w1: float, w2: float) -> float:
    """Damping, on the stiffness."""
    return 2 * zeta / (w1 + w2)


def start_working(name: str, case: LoadCase, log: Log) -> CalculationRecord:
    """The empty working of the history ``name``."""
    key, rules = ("ground_motion", "RS FOP II") if case.ground_motion else ("history", "")
    calculation = CalculationRecord(rules, log, ("load_cases", name, key))
    if case.headings:
        raise calculation.error("combine would turn it through headings, and a history has one", "Give it kind: none")
    return calculation


def finish_working(timing: Timing, step: float, mode_count: int, calculation: CalculationRecord) -> None:
    """Adds the method and its ``step``, in s, and puts the working in the log."""
    if timing.method == "modal":
        calculation.given("zeta", timing.damping, "", "share of critical damping")
        calculation.governs(Message("{count} modes in exact steps, with a static correction", count=mode_count))
    elif timing.alpha:
        calculation.governs(Message("direct integration, HHT with alpha = {alpha:g}", alpha=timing.alpha))
    else:
        calculation.governs(Message("direct integration, Newmark"))
    calculation.given("dt", step, "s", "step")
    if isinstance(timing, GroundMotion):
        calculation.record(Message("Earthquake record"), "3.1.2.4.6")
    else:
        calculation.record(Message("Time history"), Message("linear analysis"))


def rayleigh_damping(
    timing: Timing, natural_period: float, excited_period: float, calculation: CalculationRecord
) -> tuple[float, float]:
    """The factors on the mass, in 1/s, and on the stiffness, in s.

    By default the damping is as asked at the first ``natural_period``, and at the shortest ``excited_period`` or a
    third of the first, whichever is less.
    """
    periods = timing.rayleigh or (natural_period, min(excited_period, natural_period / 3))
    calculation.given("zeta", timing.damping, "", "share of critical damping")
    calculation.given("w1", 2 * math.pi / periods[0], "1/s", "first circular frequency with that damping")
    calculation.given("w2", 2 * math.pi / periods[1], "1/s", "second circular frequency with that damping")
    on_mass, on_stiffness = calculation.compute(mass_factor), calculation.compute(stiffness_factor)
    if not timing.rayleigh:
        calculation.assume(
            Message(
                "Rayleigh damping is {damping:g} at periods of {first:.3g} and {second:.3g} s, and falls "
                "to {least:.2g} between them",
                damping=timing.damping,
                first=periods[0],
                second=periods[1],
                least=math.sqrt(on_mass * on_stiffness),
            )
        )
    for period in (natural_period, excited_period):
        damping = on_mass * period / (4 * math.pi) + on_stiffness * math.pi / period
        if damping > OVERDAMPED * timing.damping:
            calculation.warn(
                Message(
                    "the mode of {period:.3g} s gets a damping of {damping:.2g}, not {asked:g}, which lowers its "
                    "response. Give rayleigh periods on either side of it",
                    period=period,
                    damping=damping,
                    asked=timing.damping,
                )
            )
    return on_mass, on_stiffness


def warn_of_long_steps(step: float, natural_period: float, calculation: CalculationRecord) -> None:
    """In a direct integration."""
    if step > natural_period / FEWEST_STEPS:
        calculation.warn(
            Message(
                "steps of {step:.3g} s do not follow vibration at the natural period of {period:.3g} s. "
                "Give a step of {advised:.2g} s, or method: modal",
                step=step,
                period=natural_period,
                advised=natural_period / 20,
            )
        )
