"""The range of wave lengths and the dynamic factor of VSN 51.3-85 3.3."""

from dataclasses import replace

import numpy as np

from fopfem.loads.calculation import CalculationRecord, blamed_on
from fopfem.loads.context import LoadContext
from fopfem.loads.lookup import model_of_case
from fopfem.loads.resultants import scaled, total_load
from fopfem.loads.sea import sea_on_structure
from fopfem.loads.vsn import RULES
from fopfem.loads.vsn.wave import breaks, compare_crest, design_vsn_wave
from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.formula import formula
from fopfem.models.load_arrays import Loads, summed
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.mesh import build_mesh
from fopfem.models.messages import Message, about
from fopfem.models.problem import Problem
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model

LENGTH_FACTORS = (0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4)
"""3.3.5."""
PERIOD_RATIOS, LOAD_RATIOS = (0.01, 0.1, 0.2, 0.3, 0.4), (0.0, 0.04, 0.1)
TABLE_8 = ((1.0, 1.15, 1.2, 1.3, 1.4), (1.0, 1.12, 1.16, 1.24, 1.32), (1.0, 1.11, 1.15, 1.23, 1.31))


@formula("T_c/T")
def sway_period_ratio(T_c: float, T: float) -> float:
    """Ratio of the periods."""
    return T_c / T


def dynamic_factor(period_ratio: float, load_ratio: float) -> float:
    """K_d, from T_c over the mean period, and the current's load over the wave's. VSN 51.3-85 3.3.1, Table 8.

    A stronger current than the last row's keeps that row, as the factor falls with it.
    """
    if period_ratio > PERIOD_RATIOS[-1]:
        raise InputError(
            f"the first period is {period_ratio:.3g} of the wave's, and {RULES} 3.3.1 Table 8 ends at 0.4",
            "Stiffen the structure, or give a dynamic_factor from a dynamic analysis",
        )
    return float(np.interp(load_ratio, LOAD_RATIOS, [np.interp(period_ratio, PERIOD_RATIOS, row) for row in TABLE_8]))


def at_length(case: LoadCase, factor: float) -> LoadCase:
    assert case.wave
    return case.model_copy(update={"wave": case.wave.model_copy(update={"length_factor": factor})})


def _peaks(context: LoadContext, case: LoadCase, phases: Array) -> Array:
    """``(2, headings)``: the greatest base shear and overturning moment of the static load of a trial ``case``."""
    headings = context.headings
    loads = sea_on_structure(replace(context, case=case, log=Log()), headings, phases)
    total = total_load(context.mesh, summed(loads))
    return np.hypot(total[[0, 3]], total[[1, 4]]).reshape(2, len(headings), -1).max(axis=2)


def governing_lengths(model: Model, name: str, case: LoadCase, log: Log) -> tuple[float, float, float]:
    """VSN 51.3-85 3.3.5: the length factors of the greatest shear, of the greatest moment, and of the steepest wave."""
    model = model_of_case(model, name)
    context = LoadContext(Problem(model, build_mesh(model), Masses()), case, ("load_cases", name), log)
    calculation = CalculationRecord(RULES, log, (*context.item, "wave"))
    site, wave = model.site, case.wave
    assert wave
    factors = [factor for factor in LENGTH_FACTORS if not (site and breaks(wave, site, factor))] or [LENGTH_FACTORS[-1]]
    peaks = np.array([_peaks(context, at_length(case, factor), context.phases).max(axis=1) for factor in factors])
    if factors[0] > LENGTH_FACTORS[0]:
        note = Message("the shortest waves break, which needs SNiP 2.06.04-82")
        log.cover("load_range", "missing", about(f"load_cases.{name}", note))
        calculation.warn(
            Message(
                "below {factor:g} of the mean length the wave breaks, so those lengths of VSN 51.3-85 3.3.5 are left "
                "out. Assess breaking waves separately",
                factor=factors[0],
            )
        )
    for factor, (shear, moment) in zip(factors, peaks, strict=True):
        meaning = Message("base shear at {factor:g} of the mean length", factor=factor)
        calculation.describe(f"Q, {factor:g}", shear, "N", meaning, "static, worst position")
        calculation.describe(
            f"M, {factor:g}", moment, "N m", "overturning moment at that length", "static, worst position"
        )
    by_shear, by_moment = (factors[row] for row in peaks.argmax(axis=0))
    calculation.governs(
        Message(
            "{shear:g} of the mean length for base shear, and {moment:g} for overturning",
            shear=by_shear,
            moment=by_moment,
        )
    )
    calculation.record(Message("Range of wave lengths"), "3.3.5")
    return by_shear, by_moment, factors[0]


def vsn_sea_loads(context: LoadContext) -> list[Loads]:
    """The static load of a ``vsn`` wave and its current, times the dynamic factor of each heading."""
    headings, phases = context.headings, context.phases
    static = summed(sea_on_structure(context, headings, phases))
    wave, site = context.case.wave, context.model.site
    assert wave
    assert site
    calculation = CalculationRecord(RULES, context.log, (*context.item, "wave"))
    compare_crest(design_vsn_wave(wave, site, calculation.fresh(silent=True)), calculation)
    if wave.dynamic_factor:
        factors = np.full(len(headings), calculation.given("K_d", wave.dynamic_factor, "", "dynamic factor"))
        calculation.governs(Message("as given"))
    elif context.elastic is None:
        return [static]
    else:
        calculation.given("T_c", context.elastic.sway(calculation.item).periods.max(), "s", "period of the first sway")
        calculation.given("T", wave.period, "s", "mean wave period")
        factors = _tabulated_factors(context, calculation)
    calculation.record(Message("Dynamic factor of the wave"), "3.3.1")
    return [scaled(static, np.repeat(factors, len(phases)), static.grid)]


def _tabulated_factors(context: LoadContext, calculation: CalculationRecord) -> Array:
    """K_d ``(headings,)`` from Table 8."""
    case, headings, phases = context.case, context.headings, context.phases
    ratio = calculation.compute(sway_period_ratio)
    shares = np.zeros(len(headings))
    if case.current:
        current = case.current.model_copy(update={"rules": "vsn-51.3-85"})
        of_wave = _peaks(context, case.model_copy(update={"current": None}), phases)[0]
        of_current = _peaks(context, case.model_copy(update={"wave": None, "current": current}), phases[:1])[0]
        shares = of_current / np.maximum(of_wave, 1e-30)
    with blamed_on(calculation.item):
        factors = np.array([dynamic_factor(ratio, share) for share in shares])
    for heading, share, factor in zip(headings, shares, factors, strict=True):
        calculation.describe(
            f"Q_T/Q_b, {heading:g}", share, "", "load of the current over that of the wave", "each alone"
        )
        meaning = Message("dynamic factor at heading {heading:g}", heading=heading)
        calculation.describe(f"K_d, {heading:g}", factor, "", meaning, "linear between", "Table 8")
    is_held = shares.max() > LOAD_RATIOS[-1]
    calculation.governs(Message("Table 8, held at its last row") if is_held else Message("Table 8"))
    return factors
