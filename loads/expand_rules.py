"""Turns the keys that name a rule into the plain cases, combinations and site that a stored model shows."""

from fopfem.loads import npd, vsn
from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.combinations import with_combinations
from fopfem.loads.earthquake_cases import with_record_variants, with_turned_spectra
from fopfem.loads.lookup import model_of_case, required_site
from fopfem.loads.npd.sea import wave_of, with_npd_site
from fopfem.loads.rs_waves.lone_legs import with_lone_legs
from fopfem.loads.situations import in_situation
from fopfem.loads.vsn.caspian import caspian_wave
from fopfem.loads.vsn.lengths import with_lengths
from fopfem.models.log import Log
from fopfem.models.pile_members import with_pile_members
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.schema.sea import Wave


def is_damaged(model: Model) -> bool:
    """Whether it loses members. Ask before ``expand_rules``, which removes the situation."""
    return bool(model.situation and model.situation.lost)


def expand_rules(model: Model, log: Log) -> Model:
    """A model that gives the same results, and has no ``situation``, ``combine`` or other such key left."""
    damaged = is_damaged(model)
    if model.situation:
        model = in_situation(model, model.situation, log)
    if model.site and model.site.npd:
        model = with_npd_site(model, model.site, model.site.npd, log)
    model = _with_waves(with_pile_members(model, log), log)
    designed = bool(model.combine or model.checks)
    if model.combine:
        model = _with_waves(with_combinations(model, model.combine, log, damaged=damaged), log)
    if designed and not all(case.is_static for case in model.load_cases.values()):
        model = with_turned_spectra(model, log)
        model = with_record_variants(model, log) if model.checks else model
    if model.checks and any(case.rs_wave for case in model.load_cases.values()):
        model = with_lone_legs(model, log)
    if any(case.wave and case.wave.theory == "vsn" for case in model.load_cases.values()):
        model = with_lengths(model, log)
    return model


def _with_cases(model: Model, cases: dict[str, LoadCase]) -> Model:
    return model.model_copy(update={"load_cases": model.load_cases | cases}) if cases else model


def _with_waves(model: Model, log: Log) -> Model:
    """Sea states and Caspian regions as waves."""
    cases = {
        name: case.model_copy(update={"sea_state": None, "caspian_wave": None, "wave": _wave(model, name, log)})
        for name, case in model.load_cases.items()
        if case.sea_state or case.caspian_wave
    }
    return _with_cases(model, cases)


def _wave(model: Model, name: str, log: Log) -> Wave:
    case = model.load_cases[name]
    item = ("load_cases", name, "sea_state" if case.sea_state else "caspian_wave")
    site = required_site(model_of_case(model, name), item)
    if case.caspian_wave:
        return caspian_wave(case.caspian_wave, site, CalculationRecord(vsn.RULES, log, item))
    assert case.sea_state
    return wave_of(case.sea_state, site, CalculationRecord(npd.RULES, log, item))
