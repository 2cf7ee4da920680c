"""The range of wave lengths and the dynamic factor of VSN 51.3-85 3.3."""

import numpy as np

from fopfem.loads.calculation import CalculationRecord, blamed_on
from fopfem.loads.cases import case_angles
from fopfem.loads.elastic_response import ElasticResponse
from fopfem.loads.hull import sea_on_shells
from fopfem.loads.lookup import model_of_case
from fopfem.loads.morison import sea_loads
from fopfem.loads.resultants import scaled, total_load
from fopfem.loads.vsn import RULES
from fopfem.loads.vsn.wave import breaks, compare_crest, design_vsn_wave
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, Item
from fopfem.models.load_arrays import Loads, summed
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh, build_mesh
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model

LENGTH_FACTORS = (0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4)
"""3.3.5."""
PERIOD_RATIOS, LOAD_RATIOS = (0.01, 0.1, 0.2, 0.3, 0.4), (0.0, 0.04, 0.1)
TABLE_8 = ((1.0, 1.15, 1.2, 1.3, 1.4), (1.0, 1.12, 1.16, 1.24, 1.32), (1.0, 1.11, 1.15, 1.23, 1.31))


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


def _static(model: Model, mesh: Mesh, case: LoadCase, headings: Array, phases: Array, log: Log, item: Item) -> Loads:
    given = model, mesh, case, headings, phases, log, item
    return summed([sea_loads(*given), *sea_on_shells(*given)])


def _peaks(model: Model, mesh: Mesh, case: LoadCase, headings: Array, phases: Array, item: Item) -> Array:
    """``(2, headings)``: the greatest base shear and overturning moment of the static load."""
    total = total_load(mesh, _static(model, mesh, case, headings, phases, Log(), item))
    return np.hypot(total[[0, 3]], total[[1, 4]]).reshape(2, len(headings), -1).max(axis=2)


def governing_lengths(model: Model, name: str, case: LoadCase, log: Log) -> tuple[float, float, float]:
    """VSN 51.3-85 3.3.5: the length factors of the greatest shear, of the greatest moment, and of the steepest wave."""
    model, item = model_of_case(model, name), ("load_cases", name)
    mesh, (headings, phases) = build_mesh(model), case_angles(case)
    calculation, site, wave = CalculationRecord(RULES, log, (*item, "wave")), model.site, case.wave
    assert wave
    factors = [factor for factor in LENGTH_FACTORS if not (site and breaks(wave, site, factor))] or [LENGTH_FACTORS[-1]]
    peaks = np.array([_peaks(model, mesh, at_length(case, one), headings, phases, item).max(axis=1) for one in factors])
    if factors[0] > LENGTH_FACTORS[0]:
        log.cover("load_range", "missing", f"load_cases.{name}: the shortest waves break, which needs SNiP 2.06.04-82")
        calculation.warn(
            f"below {factors[0]:g} of the mean length the wave breaks, so those lengths of {RULES} 3.3.5 are left out. "
            "Assess breaking waves separately"
        )
    for factor, (shear, moment) in zip(factors, peaks, strict=True):
        calculation.step(
            f"Q, {factor:g}", shear, "N", f"base shear at {factor:g} of the mean length", "static, worst position"
        )
        calculation.step(f"M, {factor:g}", moment, "N m", "overturning moment at that length", "static, worst position")
    by_shear, by_moment = (factors[row] for row in peaks.argmax(axis=0))
    calculation.governs(f"{by_shear:g} of the mean length for base shear, and {by_moment:g} for overturning")
    calculation.record("Range of wave lengths", "3.3.5")
    return by_shear, by_moment, factors[0]


def vsn_sea_loads(
    model: Model,
    mesh: Mesh,
    case: LoadCase,
    headings: Array,
    phases: Array,
    elastic: ElasticResponse | None,
    log: Log,
    item: Item,
) -> Loads:
    """The static load of a ``vsn`` wave and its current, times the dynamic factor of each heading."""
    static = _static(model, mesh, case, headings, phases, log, item)
    wave, calculation = case.wave, CalculationRecord(RULES, log, (*item, "wave"))
    assert wave
    assert model.site
    compare_crest(design_vsn_wave(wave, model.site, calculation.fresh(silent=True)), calculation)
    if wave.dynamic_factor:
        factors = np.full(len(headings), calculation.given("K_d", wave.dynamic_factor, "", "dynamic factor"))
        calculation.governs("as given")
    elif elastic is None:
        return static
    else:
        first = calculation.given("T_c", elastic.sway(calculation.item).periods.max(), "s", "period of the first sway")
        mean = calculation.given("T", wave.period, "s", "mean wave period")
        ratio = calculation.step("T_c/T", first / mean, "", "ratio of the periods", "T_c / T")
        shares = np.zeros(len(headings))
        if case.current:
            alone = case.model_copy(
                update={"wave": None, "current": case.current.model_copy(update={"rules": "vsn-51.3-85"})}
            )
            waves = _peaks(model, mesh, case.model_copy(update={"current": None}), headings, phases, item)[0]
            shares = _peaks(model, mesh, alone, headings, phases[:1], item)[0] / np.maximum(waves, 1e-30)
        with blamed_on(calculation.item):
            factors = np.array([dynamic_factor(ratio, share) for share in shares])
        for heading, share, factor in zip(headings, shares, factors, strict=True):
            calculation.step(
                f"Q_T/Q_b, {heading:g}", share, "", "load of the current over that of the wave", "each alone"
            )
            calculation.step(
                f"K_d, {heading:g}", factor, "", f"dynamic factor at heading {heading:g}", "linear between", "Table 8"
            )
        calculation.governs("Table 8" + ", held at its last row" * bool(shares.max() > LOAD_RATIOS[-1]))
    calculation.record("Dynamic factor of the wave", "3.3.1")
    return scaled(static, np.repeat(factors, len(phases)), static.grid)
